"""Joins the progress of a read's stages into one fraction."""

from collections.abc import Callable

Progress = Callable[[float], None]


class Meter:
    """The fraction never falls, even when a file is read twice."""

    def __init__(self, progress: Progress | None) -> None:
        self._progress, self._done = progress, 0.0
        self.cancellation: BaseException | None = None

    def stage(self, start: float, end: float) -> Progress:
        def report(fraction: float) -> None:
            self._done = max(self._done, start + (end - start) * fraction)
            try:
                if self._progress:
                    self._progress(self._done)
            except BaseException as error:
                self.cancellation = error
                raise

        return report
