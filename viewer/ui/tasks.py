"""Slow work, such as reading a long log, done beside the window so that it stays alive."""

import sys
import threading
from collections.abc import Callable
from typing import Generic, TypeVar

T = TypeVar("T")
Report = Callable[[float], None]


class _CancelledError(Exception):
    pass


class Task(Generic[T]):
    """`work` runs in a thread and must touch nothing of the lab's. `then` runs in the window's own loop."""

    def __init__(self, title: str, work: Callable[[Report], T], then: Callable[[T], None], is_essential: bool = False):
        self.title, self.fraction, self.is_essential = title, 0.0, is_essential
        self._then, self._is_cancelled = then, False
        self._results: list[T] = []
        self._error: Exception | None = None
        self._thread = threading.Thread(target=self._run, args=(work,), daemon=True)
        self._thread.start()

    def _run(self, work: Callable[[Report], T]) -> None:
        # Each of a frame's many GL calls waits this long to get the interpreter back.
        sys.setswitchinterval(0.0005)
        try:
            self._results.append(work(self._report))
        except _CancelledError:
            pass
        except Exception as error:
            self._error = error

    def _report(self, fraction: float) -> None:
        if self._is_cancelled:
            raise _CancelledError
        self.fraction = fraction

    def cancel(self) -> None:
        self._is_cancelled = True

    @property
    def is_done(self) -> bool:
        return not self._thread.is_alive()

    def finish(self) -> None:
        """Wait for the work, then hand on its result or raise its error."""
        self._thread.join()
        if self._error and not self._is_cancelled:
            raise self._error
        if self._results and not self._is_cancelled:
            self._then(self._results[0])
