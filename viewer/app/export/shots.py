"""Pictures and videos that the lab wants drawn. The screen draws them between its own frames."""

import queue
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Generic, Literal, TypeVar

from viewer.app.state.tasks import Progress
from viewer.formats.errors import InputError
from viewer.formats.media.pictures import Pixels
from viewer.formats.settings import Theme

LabT = TypeVar("LabT")
CommandT = TypeVar("CommandT")
Background = Literal["theme", "clear"]

MAX_FRAMES = 200_000
_FRAMES_AHEAD = 4
_ANSWER_S = 4


@dataclass(frozen=True)
class Shot:
    """The scene, with none of the controls."""

    size_px: tuple[int, int] = (1920, 1080)
    background: Background = "theme"
    theme: Theme | None = None  # None stands for the window's.
    has_equations: bool = False
    has_caption: bool = False  # A lesson's words and formula, or else a verdict.
    has_labels: bool = True


@dataclass(frozen=True)
class PictureRequest(Generic[CommandT]):
    shot: Shot | None  # None stands for the whole window, as it is.
    then: Callable[[Pixels], CommandT]


def frame_times_s(length_s: float, speed: float, frames_per_s: float) -> list[float]:
    """Return the simulated time of each frame of a video, from its start. Raises InputError."""
    count = int(length_s / speed * frames_per_s + 1e-9) + 1
    if count > MAX_FRAMES:
        raise InputError(f"{count:,} frames are past the limit of {MAX_FRAMES:,}. Make the video shorter.")
    return [speed * frame / frames_per_s for frame in range(count)]


def answer_held(times_s: list[float], frames_per_s: float) -> list[float]:
    """A lesson's answer comes with the last frame, so that is repeated until it can have been read."""
    return times_s + times_s[-1:] * round(_ANSWER_S * frames_per_s)


class VideoExport(Generic[LabT]):
    """Hands frames from the screen, which draws a copy of the lab, to the thread that writes them.

    While it `wants_frame`, the screen draws `next_scene` and calls `add`.
    """

    def __init__(self, lab_at: Callable[[float], LabT], times_s: list[float], shot: Shot) -> None:
        self.shot = shot
        self.is_over = False
        self._lab_at = lab_at
        self._times_s = times_s
        self._drawn = 0
        self._waiting: queue.Queue[Pixels] = queue.Queue()

    @property
    def wants_frame(self) -> bool:
        return not self.is_over and self._drawn < len(self._times_s) and self._waiting.qsize() < _FRAMES_AHEAD

    def next_scene(self) -> LabT:
        return self._lab_at(self._times_s[self._drawn])

    def add(self, pixels: Pixels) -> None:
        self._drawn += 1
        self._waiting.put(pixels)

    def frames(self, progress: Progress) -> Iterator[Pixels]:
        """For the writing thread. It reports progress while it waits too, so that it can be cancelled."""
        written = 0
        while written < len(self._times_s):
            progress(written / len(self._times_s))
            try:
                pixels = self._waiting.get(timeout=0.05)
            except queue.Empty:
                continue
            yield pixels
            written += 1
