"""Commands that move through a lesson."""

from enum import Enum, auto

from viewer.app.commands import command
from viewer.app.commands.dialogs import GalleryDialog
from viewer.app.commands.kept_scene import KeptScene
from viewer.app.commands.messages import ShowDialog
from viewer.app.commands.replacing import start_flight
from viewer.app.commands.view_table import apply_view_table, read_targets
from viewer.app.lab import Lab, Offer
from viewer.app.lessons.run import LessonRun
from viewer.app.state.notices import MISTAKE
from viewer.app.state.tween import Tween
from viewer.formats.errors import suggest
from viewer.formats.scenarios.formula import read_formula
from viewer.formats.scenarios.lesson import Lesson, LessonStep


@command
class ShowLessonStep:
    """Set a step up afresh, so that it shows the same whatever was done with the controls before."""

    lesson: Lesson
    index: int
    plays_itself: bool = False  # For a picture or a video, where nobody clicks.

    def apply(self, lab: Lab) -> None:
        step = self.lesson.steps[self.index]
        if not lab.lesson:
            lab.before_lesson = KeptScene(lab)
        flight = start_flight(lab, step.scenario, f"{self.lesson.title}, step {self.index + 1}", step.view)
        autopilots = filter(None, (event.autopilot for event in step.scenario.events))
        lab.source.has_lessons_autopilot = any(autopilot.mode != "off" for autopilot in autopilots)
        flight.seek_time(step.start_s)
        apply_view_table(lab, step.view)
        lab.playback.speed = step.speed
        lab.playback.wait_at_stop()
        lab.lesson = run = LessonRun(self.lesson, self.index, lab.view, read_targets(step.animate, type(lab.view)))
        run.is_revealed = self.plays_itself
        if self.plays_itself or not step.run_s:
            start_run(lab, run)
        lab.update_view()  # The text has its numbers even if the next command leaves this view.
        _point_out_unknown_numbers(lab, step)


def _point_out_unknown_numbers(lab: Lab, step: LessonStep) -> None:
    known = lab.view.values()
    named = [*(read_formula(step.formula).live_names() if step.formula else ()), *(lab.view_layout.numbers or ())]
    if unknown := [name for name in named if name not in known]:
        lab.notices.warn(f"This view has no live number '{unknown[0][:60]}'. {suggest(unknown[0], known)}", MISTAKE)


def start_run(lab: Lab, run: LessonRun) -> None:
    """From wherever it has got to."""
    step = run.step
    if step.run_s:
        lab.playback.resume()
        lab.playback.stop_at_s = step.start_s + step.run_s
    if run.targets:
        lab.tween = Tween(vars(lab.view.options), run.targets, step.run_s / step.speed)


def _finish_run(lab: Lab, run: LessonRun) -> None:
    if not run.has_run:
        lab.source.show_time(run.step.start_s + run.step.run_s)
        lab.playback.wait_at_stop()
        lab.tween = None
        lab.view.change_options(**run.targets)
    run.is_revealed = True


class Move(Enum):
    RUN = auto()
    FINISH = auto()
    REVEAL = auto()
    MOVE_ON = auto()


def next_move(lab: Lab, run: LessonRun) -> Move:
    """What Next will do. It never passes over a run or an answer."""
    is_under_way = (lab.is_playing or lab.tween is not None) and not run.has_strayed
    if not run.has_run and not is_under_way:
        return Move.RUN
    if run.hides_answer:
        return Move.REVEAL
    return Move.MOVE_ON if run.has_run else Move.FINISH


class GoOn:
    """Run the step, then reveal its answer, then move to the next."""

    def apply(self, lab: Lab) -> None:
        run = lab.lesson
        if not run:
            ShowGallery().apply(lab)
            return
        lab.update_view()  # A click may have come earlier in this frame.
        move = next_move(lab, run)
        if move is Move.MOVE_ON:
            if not run.is_last:
                ShowLessonStep(run.lesson, run.index + 1).apply(lab)
            return
        if run.has_strayed:
            ShowLessonStep(run.lesson, run.index).apply(lab)
            run = lab.lesson or run
        if move is Move.RUN:
            start_run(lab, run)
        else:
            _finish_run(lab, run)


class GoBack:
    def apply(self, lab: Lab) -> None:
        if lab.lesson:
            ShowLessonStep(lab.lesson.lesson, max(lab.lesson.index - 1, 0)).apply(lab)


class ShowGallery:
    def apply(self, lab: Lab) -> None:
        ShowDialog(GalleryDialog()).apply(lab)


class LeaveLesson:
    """What was there before comes back. Its own scene is offered, without what it hid or added to make its point."""

    def apply(self, lab: Lab) -> None:
        lab.layout.overlays = {}
        for view_layout in lab.layout.of_views.values():
            view_layout.numbers = None
        own_scene = KeptScene(lab)
        if lab.lesson and lab.before_lesson:
            lab.before_lesson.apply(lab)
            lab.before_lesson = None
            lab.notices.tell("This is what you had before the lesson.", Offer("Keep the lesson's flight", own_scene))
