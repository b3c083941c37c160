"""Commands that export pictures and videos."""

from dataclasses import replace
from functools import partial
from math import ceil, floor
from pathlib import Path
from typing import NamedTuple

import numpy as np

from viewer.app.commands import command
from viewer.app.commands.dialogs import ExportDialog
from viewer.app.commands.files_in_use import refuse_if_in_use
from viewer.app.commands.lessons import ShowLessonStep
from viewer.app.commands.messages import ShowDialog
from viewer.app.commands.timeline import PlayOrPause, SkipAhead
from viewer.app.commands.view_table import apply_view_table, view_table_of
from viewer.app.export.shots import PictureRequest, Shot, VideoExport, answer_held, frame_times_s
from viewer.app.lab import Lab
from viewer.app.state.preferences import Preferences
from viewer.app.state.tasks import Progress, Purpose, Task
from viewer.formats.media.pictures import VIDEO_KINDS, Pixels, save_png
from viewer.formats.scenarios.lesson import Lesson

_STILL_RAD_S = 0.005
_LEAD_S = 0.5
_MOST_SAMPLES = 20_000


@command
class AskHowToExport:
    is_video: bool

    def apply(self, lab: Lab) -> None:
        ShowDialog(ExportDialog(self.is_video)).apply(lab)


@command
class ExportPicture:
    """Waits for the next frame, which has no dialog over it."""

    shot: Shot | None
    path: Path

    def apply(self, lab: Lab) -> None:
        refuse_if_in_use(lab, self.path)
        lab.picture_requests.append(PictureRequest(self.shot, partial(_WritePicture, self.path)))


@command
class _WritePicture:
    path: Path
    pixels: Pixels

    def apply(self, lab: Lab) -> None:
        save_png(self.path, self.pixels)
        lab.notices.tell_saved(self.path)


class Span(NamedTuple):
    start_s: float
    end_s: float


def _span_of_step(lab: Lab) -> Span | None:
    """That of the lesson's step, if it runs and the person has left it as it is."""
    run = lab.lesson
    if not run or not run.step.run_s or run.has_strayed or lab.source.has_input:
        return None
    start_s = run.step.start_s if lab.view.follows_time else 0.0
    return Span(start_s, start_s + run.step.run_s)


def whole_span(lab: Lab) -> Span | None:
    """The lesson's step, the whole timeline, or what Play does. None where nothing moves."""
    if span := _span_of_step(lab):
        return span
    if lab.view.follows_time:
        return Span(0.0, lab.source.end_s)
    if lab.view.playable:
        return Span(0.0, lab.view.playable.duration_s)
    return None


def moving_part(lab: Lab, whole: Span) -> Span:
    """A flight by hand is mostly waiting, before the first key and after the last."""
    if not (lab.view.follows_time and lab.source.has_input):
        return whole
    history = lab.source.history(*whole, _MOST_SAMPLES)
    moving_s = history.times_s[np.abs(history.rates_rad_s).max(axis=1) > _STILL_RAD_S]
    if not len(moving_s):
        return whole
    return Span(max(floor(moving_s[0] - _LEAD_S), whole.start_s), min(ceil(moving_s[-1] + _LEAD_S), whole.end_s))


@command
class ExportVideo:
    """It is drawn from a copy of the lab, so the person can carry on meanwhile."""

    shot: Shot
    span: Span
    path: Path

    def apply(self, lab: Lab) -> None:
        refuse_if_in_use(lab, self.path)
        kind = VIDEO_KINDS[self.path.suffix.lower()]
        other, origin_s = _copy_of(lab)
        first_s = self.span.start_s - origin_s
        times_s = frame_times_s(self.span.end_s - self.span.start_s, other.playback.speed, kind.usual_rate)
        if self.shot.has_caption and other.lesson and other.lesson.hides_answer and self.span == _span_of_step(lab):
            times_s = answer_held(times_s, kind.usual_rate)

        def lab_at(time_s: float) -> Lab:
            other.request(SkipAhead(origin_s, first_s + time_s))
            other.advance(0)
            return other

        export = VideoExport(lab_at, times_s, self.shot)

        def write(progress: Progress) -> None:
            try:
                kind.save(self.path, export.frames(progress), self.shot.size_px, kind.usual_rate)
            finally:
                export.is_over = True

        lab.video_exports.append(export)
        lab.tasks.append(
            Task(
                f"Writing {self.path.name}",
                Purpose.VIDEO,
                self.path,
                write,
                lambda _: lab.notices.tell_saved(self.path),
            )
        )


def _empty_lab(lab: Lab) -> Lab:
    return Lab([type(view) for view in lab.views.values()], Preferences(lab.settings))


def lab_at_end_of(lab: Lab, lesson: Lesson, index: int) -> Lab:
    """Return another lab, with the same settings, that has played one step of a lesson."""
    other, step = _empty_lab(lab), lesson.steps[index]
    other.request(ShowLessonStep(lesson, index, plays_itself=True))
    other.request(SkipAhead(step.start_s, step.run_s))
    other.advance(0)
    return other


def _copy_of(lab: Lab) -> tuple[Lab, float]:
    """Return a lab that shows the same, and the time from which its run counts."""
    other = _empty_lab(lab)
    other.user_model = lab.user_model
    if lab.lesson and (span := _span_of_step(lab)):
        ShowLessonStep(lab.lesson.lesson, lab.lesson.index, plays_itself=True).apply(other)
        other.view.orbit = lab.view.orbit
        return other, span.start_s
    other.use_source(lab.source.copy(other.key_repeater))
    other.bench.code = lab.bench.code and lab.bench.code.unwatched()
    if checked := lab.bench.check_of(lab.source):
        other.bench.against = checked.reference
        other.bench.checked = replace(checked, source=other.source, revision=other.source.revision)
    apply_view_table(other, view_table_of(lab))
    if lab.view.follows_time:
        other.playback.speed = lab.playback.speed
    elif playable := lab.view.playable:
        other.view.change_options(**{playable.option: playable.start})
        PlayOrPause().apply(other)
    if lab.lesson:
        other.lesson = lab.lesson.shown_in(other.view)
    return other, 0.0
