"""Decides when the window draws and how long it then rests, so that a still picture costs next to nothing."""

from viewer.app.lab import Lab
from viewer.app.state.tasks import TORQUE_TEST_PURPOSES
from viewer.ui.views.base import shown_view

_BUSY_FRAME_S = 0.1  # While a file is read or written, few frames leave it most of the machine.
_CLOCK_FRAME_S = 0.32  # While time runs and nothing else moves.
_WATCHFUL_TURN_S = 0.04  # For work that goes on with nothing to draw, and for a motion that may start by itself.
_IDLE_TURN_S = 0.25  # For autosaves and signals. Input does not wait for it.
_SETTLE_S = 0.6  # Frames go on this long after any other change, for tooltips and panels that size themselves.
_LEAST_MOTION = 1e-4  # Of a quaternion, this is a tenth of a pixel on the outer ring.


class Pacing:
    """In each turn of the loop, `note` what happened, and then ask `is_frame_due` and `rest_s`."""

    def __init__(self, lab: Lab, now_s: float) -> None:
        self._lab = lab
        self._changed_s = now_s
        self._numbers: list[float] = []
        self._is_lively = True

    def note(self, now_s: float, has_changed: bool) -> None:
        if has_changed:
            self._changed_s = now_s
        # A motion needs one frame for each step that would show, so frames thin out as it dies away.
        self._is_lively = self._has_moved() or now_s <= self._changed_s + _SETTLE_S

    def _has_moved(self) -> bool:
        """It is measured from where it last moved, so a creep adds up until it would show."""
        if not self._lab.is_playing:
            return False
        numbers = shown_view(self._lab).moving_numbers(self._lab)
        changes = (abs(now - then) for now, then in zip(numbers, self._numbers, strict=False))
        if len(numbers) == len(self._numbers) and max(changes, default=0) < _LEAST_MOTION:
            return False
        self._numbers = numbers
        return True

    def is_frame_due(self, since_last_s: float, had_input: bool) -> bool:
        if self._lab.tasks and not had_input:
            is_only_testing = all(task.purpose in TORQUE_TEST_PURPOSES for task in self._lab.tasks)
            return since_last_s > _BUSY_FRAME_S or (is_only_testing and self._is_lively)
        has_clock = self._lab.is_time_running or self._lab.source.is_growing
        return self._is_lively or (has_clock and since_last_s > _CLOCK_FRAME_S)

    def rest_s(self, is_visible: bool, is_waiting: bool) -> float:
        """How long to wait after a turn that drew nothing. `is_waiting` is for something that sends no event."""
        lab = self._lab
        is_watchful = is_waiting or lab.tasks or (lab.is_moving and (is_visible or self._is_lively))
        return _WATCHFUL_TURN_S if is_watchful else _IDLE_TURN_S
