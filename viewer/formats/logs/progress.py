"""Tells a caller how far a long job has come, which is also the caller's chance to cancel it."""

from collections.abc import Callable, Iterator

Progress = Callable[[float], None]

BLOCK_ROWS = 16384


def unwatched(fraction: float) -> None:
    """The progress of work that nobody waits for."""


class StagedProgress:
    """Joins the progress of a read's stages into one fraction that never falls, even when a file is read twice.

    Hand each stage its own `stage(start, end)`, which it calls with 0 to 1, and call `finish` after the last.
    """

    def __init__(self, progress: Progress | None) -> None:
        self._progress = progress
        self._done = 0.0
        self.cancellation: BaseException | None = None  # What the caller's function raised, if anything.

    def stage(self, start: float, end: float) -> Progress:
        def advance(fraction: float) -> None:
            self._done = max(self._done, start + (end - start) * fraction)
            try:
                if self._progress:
                    self._progress(self._done)
            except BaseException as error:
                self.cancellation = error
                raise

        return advance

    def finish(self) -> None:
        self.stage(1, 1)(1)


class Cancelled(BaseException):
    """Carries an exception from `progress` past a library's handlers for damaged files."""


def carried_past_handlers(progress: Progress) -> Progress:
    def report(fraction: float) -> None:
        try:
            progress(fraction)
        except Exception as error:
            raise Cancelled(error) from None

    return report


def blocks(start: int, stop: int, progress: Progress) -> Iterator[slice]:
    """Yield runs of rows short enough to stay in cache, and report progress before each."""
    for first in range(start, stop, BLOCK_ROWS):
        progress(first / stop)
        yield slice(first, min(first + BLOCK_ROWS, stop))
