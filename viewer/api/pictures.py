"""Draws logs to a picture or an animation, with no display."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path

from viewer.app.commands.checking import CheckAgainst
from viewer.app.commands.timeline import SkipAhead
from viewer.app.export.shots import Shot, frame_times_s
from viewer.app.lab import Lab
from viewer.app.sources.base import LogImport
from viewer.app.sources.log import LogSource
from viewer.app.testing.references import Reference
from viewer.formats.logs import LogOptions, read_log
from viewer.formats.media.pictures import VIDEO_KINDS, Pixels, save_png
from viewer.ui.views import view_types
from viewer.ui.views.base import shown_view
from viewer.window.headless import HeadlessRenderer

_MOST_SIDE_PX = 4096


@cache
def _renderer() -> HeadlessRenderer:
    """One serves every call, so that a notebook gathers no OpenGL contexts."""
    return HeadlessRenderer()


def _lab_showing(paths: list[Path], frame: str) -> Lab:
    options = LogOptions(frame=frame, no_invert=True, time_unit="s")
    log_import = LogImport(paths[-1], options, read_log(paths[-1], options))
    lab = Lab(view_types())
    lab.use_source(LogSource(log_import))
    if len(paths) == 2:
        lab.request(CheckAgainst(Reference(paths[0], options)))
    lab.advance(0)
    while lab.tasks:
        lab.tasks[0].wait()
        lab.advance(0)
    lab.source.log_import = None  # Or the verdict would speak of the window's buttons.
    return lab


def draw(paths: list[Path], frame: str, output: Path, size_px: tuple[int, int], longest_s: float | None = None) -> str:
    """The last path is played, and a first one is its reference. A picture shows the end. Return words for it.

    A motion of more than `longest_s` is played faster.
    """
    video = VIDEO_KINDS.get(output.suffix.lower())
    if not video and output.suffix.lower() != ".png":
        raise ValueError(f"{output}: the name must end in .png, .gif or .mp4.")
    if len(size_px) != 2 or not all(1 <= side <= _MOST_SIDE_PX for side in size_px):
        raise ValueError(f"size needs a width and a height of 1 to {_MOST_SIDE_PX} pixels, got {size_px}.")
    lab, renderer = _lab_showing(paths, frame), _renderer()
    length_s, shot = lab.source.end_s, Shot(size_px, has_caption=len(paths) == 2)
    speed = max(length_s / longest_s, 1) if longest_s else 1

    def frames(times_s: list[float]) -> Iterator[Pixels]:
        for time_s in times_s:
            lab.request(SkipAhead(0, time_s))
            yield renderer.scene(lab, shot)

    # The caller may have made another context current since the last call.
    renderer.ctx.__enter__()  # type: ignore[no-untyped-call]
    if video:
        video.save(output, frames(frame_times_s(length_s, speed, video.usual_rate)), size_px, video.usual_rate)
    else:
        save_png(output, next(frames([length_s])))
    verdict = shown_view(lab).verdict(lab)
    return f"{verdict.headline} {verdict.detail}" if verdict else "An aircraft in its gimbal rings"
