"""Commands that export pictures and films."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from viewer.app.commands.lessons import ShowLessonStep
from viewer.app.commands.messages import ShowDialog
from viewer.app.commands.timeline import PlayOrPause, SkipAhead
from viewer.app.dialogs import ExportDialog
from viewer.app.exporting import Filming, PictureRequest, Shot, answer_held, frame_times_s
from viewer.app.files_in_use import refuse_if_in_use
from viewer.app.lab import Lab
from viewer.app.preferences import Preferences
from viewer.app.tasks import Progress, Purpose, Task
from viewer.app.view_table import apply_view_table, view_table_of
from viewer.formats.lesson import Lesson
from viewer.formats.pictures import FILM_KINDS, Pixels, save_png


@dataclass(frozen=True)
class AskHowToExport:
    is_film: bool

    def apply(self, lab: Lab) -> None:
        ShowDialog(ExportDialog(self.is_film)).apply(lab)


@dataclass(frozen=True)
class ExportPicture:
    """Waits for the next frame, which has no dialog over it."""

    shot: Shot | None
    path: Path

    def apply(self, lab: Lab) -> None:
        refuse_if_in_use(lab, self.path)
        lab.picture_requests.append(PictureRequest(self.shot, partial(_WritePicture, self.path)))


@dataclass(frozen=True)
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


def usual_span(lab: Lab) -> Span | None:
    """The lesson's step, the whole timeline, or what Play does. None where nothing moves."""
    if span := _span_of_step(lab):
        return span
    if lab.view.follows_time:
        return Span(0.0, lab.source.end_s)
    if lab.view.playable:
        return Span(0.0, lab.view.playable.duration_s)
    return None


@dataclass(frozen=True)
class ExportFilm:
    """It is drawn from a twin of the lab, so the person can carry on meanwhile."""

    shot: Shot
    span: Span
    path: Path

    def apply(self, lab: Lab) -> None:
        refuse_if_in_use(lab, self.path)
        kind = FILM_KINDS[self.path.suffix.lower()]
        twin, origin_s = _twin_of(lab)
        first_s = self.span.start_s - origin_s
        times_s = frame_times_s(self.span.end_s - self.span.start_s, twin.playback.speed, kind.usual_rate)
        if self.shot.has_caption and twin.lesson and twin.lesson.hides_answer and self.span == _span_of_step(lab):
            times_s = answer_held(times_s, kind.usual_rate)

        def twin_at(time_s: float) -> Lab:
            twin.request(SkipAhead(origin_s, first_s + time_s))
            twin.advance(0)
            return twin

        filming = Filming(twin_at, times_s, self.shot)

        def write(progress: Progress) -> None:
            try:
                kind.save(self.path, filming.frames(progress), self.shot.size_px, kind.usual_rate)
            finally:
                filming.is_over = True

        lab.filmings.append(filming)
        lab.tasks.append(
            Task(
                f"Writing {self.path.name}", Purpose.FILM, self.path, write, lambda _: lab.notices.tell_saved(self.path)
            )
        )


def _empty_twin(lab: Lab) -> Lab:
    return Lab([type(view) for view in lab.views.values()], Preferences(lab.settings))


def lab_at_end_of(lab: Lab, lesson: Lesson, index: int) -> Lab:
    """Return another lab, with the same settings, that has played one step of a lesson."""
    twin, step = _empty_twin(lab), lesson.steps[index]
    twin.request(ShowLessonStep(lesson, index, plays_itself=True))
    twin.request(SkipAhead(step.start_s, step.run_s))
    twin.advance(0)
    return twin


def _twin_of(lab: Lab) -> tuple[Lab, float]:
    """Return a lab that shows the same, and the time from which its run counts."""
    twin = _empty_twin(lab)
    twin.user_model = lab.user_model
    if lab.lesson and (span := _span_of_step(lab)):
        ShowLessonStep(lab.lesson.lesson, lab.lesson.index, plays_itself=True).apply(twin)
        twin.view.orbit = lab.view.orbit
        return twin, span.start_s
    twin.use_source(lab.source.twin(twin.key_repeater))
    twin.bench.code = lab.bench.code and lab.bench.code.unwatched()
    if checked := lab.bench.check_of(lab.source):
        twin.bench.against = checked.reference
        twin.bench.checked = replace(checked, source=twin.source, revision=twin.source.revision)
    apply_view_table(twin, view_table_of(lab))
    if lab.view.follows_time:
        twin.playback.speed = lab.playback.speed
    elif playable := lab.view.playable:
        twin.view.change_options(**{playable.option: playable.start})
        PlayOrPause().apply(twin)
    if lab.lesson:
        twin.lesson = lab.lesson.shown_in(twin.view)
    return twin, 0.0
