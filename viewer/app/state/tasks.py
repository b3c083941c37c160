"""Slow work, such as reading a long log, done beside the window so that it stays alive."""

import sys
import threading
from collections.abc import Callable
from enum import Enum, auto
from pathlib import Path
from typing import Generic, TypeVar

T = TypeVar("T")
Progress = Callable[[float], None]


class Purpose(Enum):
    READ_SOURCE = auto()
    READ_MODEL = auto()
    LOAD_CODE = auto()
    SWEEP = auto()
    CHECK = auto()
    EXPORT = auto()
    VIDEO = auto()  # Unlike other exports, it needs the window.


# The keys go on being flown beside these, and the verdict shows their progress.
TORQUE_TEST_PURPOSES = (Purpose.LOAD_CODE, Purpose.SWEEP)


class _CancelledError(BaseException):
    """It passes through readers that take any Exception for a damaged file."""


class Task(Generic[T]):
    """`work` starts at once in a thread, and must touch nothing of the lab's.

    Once it `is_done`, `finish` passes its result to `then`, between frames. A cancelled task passes on nothing.
    """

    def __init__(
        self, title: str, purpose: Purpose, path: Path | None, work: Callable[[Progress], T], then: Callable[[T], None]
    ) -> None:
        self.title = title
        self.purpose = purpose
        self.path = path  # The file that it reads or writes.
        self.fraction = 0.0
        self.is_cancelled = False
        self._then = then
        self._results: list[T] = []
        self._error: Exception | None = None
        self._thread = threading.Thread(target=self._run, args=(work,), daemon=True)
        self._thread.start()

    def _run(self, work: Callable[[Progress], T]) -> None:
        # Each of a frame's many GL calls waits this long to get the interpreter back.
        sys.setswitchinterval(0.0005)
        try:
            self._results.append(work(self._note_progress))
        except _CancelledError:
            pass
        except Exception as error:
            self._error = error

    def _note_progress(self, fraction: float) -> None:
        if self.is_cancelled:
            raise _CancelledError
        self.fraction = fraction

    def cancel(self) -> None:
        self.is_cancelled = True

    @property
    def is_done(self) -> bool:
        return not self._thread.is_alive()

    def wait(self, longest_s: float | None = None) -> None:
        self._thread.join(longest_s)

    def finish(self) -> None:
        """Wait for the work, then hand on its result or raise its error."""
        self.wait()
        if self.is_cancelled:
            return
        if self._error:
            raise self._error
        self._then(self._results[0])
