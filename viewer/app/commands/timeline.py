"""Commands that play, pause, step and rewind."""

from viewer.app.commands import command
from viewer.app.commands.lessons import Move, next_move, start_run
from viewer.app.lab import Lab
from viewer.app.state.tween import Tween
from viewer.app.views.view_model import Playable


class PlayOrPause:
    def apply(self, lab: Lab) -> None:
        run = lab.lesson
        if run and not run.has_strayed and next_move(lab, run) is Move.RUN:
            start_run(lab, run)
        elif lab.view.follows_time:
            self._toggle_source(lab)
        elif lab.tween:
            lab.tween = None
        elif lab.view.playable:
            self._play_option(lab, lab.view.playable)

    def _toggle_source(self, lab: Lab) -> None:
        if not lab.playback.paused:
            lab.playback.pause()
            lab.source.settle()
            return
        if lab.source.has_ended:
            lab.source.reset()
        lab.playback.resume()

    def _play_option(self, lab: Lab, playable: Playable) -> None:
        option, start, end, duration_s, _ = playable
        if not start <= getattr(lab.view.options, option) < end:
            lab.view.change_options(**{option: start})
        part_left = (end - getattr(lab.view.options, option)) / (end - start)
        lab.tween = Tween(vars(lab.view.options), {option: end}, part_left * duration_s)


@command
class StepBy:
    steps: int

    def apply(self, lab: Lab) -> None:
        if lab.view.follows_time:
            lab.playback.pause()
            lab.source.step_by(self.steps)


@command
class Seek:
    time_s: float

    def apply(self, lab: Lab) -> None:
        lab.playback.pause()
        lab.source.seek(self.time_s)


@command
class SkipAhead:
    """Jump to where a run that began at `start_s` will be, with no clock involved."""

    start_s: float
    run_s: float

    def apply(self, lab: Lab) -> None:
        lab.source.show_time(self.start_s + self.run_s)
        lab.view.own_time_s = self.run_s
        lab.move_tween_to(self.run_s / lab.playback.speed + 1e-12)


@command
class ChangeSpeed:
    notches: int

    def apply(self, lab: Lab) -> None:
        lab.playback.change_speed(self.notches)


class Reset:
    def apply(self, lab: Lab) -> None:
        lab.tween = None
        lab.playback.stop_at_s = None
        if lab.view.follows_time:
            lab.source.reset()
        else:
            lab.view.reset()
