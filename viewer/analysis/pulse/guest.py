"""Flies another simulator beside a flight, under the same events."""

import time
from collections import deque
from collections.abc import Sequence
from functools import partial
from math import inf
from typing import NamedTuple

from viewer.analysis.pulse.patience import Patience
from viewer.analysis.pulse.running.code import SimulatorError
from viewer.analysis.pulse.simulator import Motion, Simulator
from viewer.dynamics.angles import Quaternion, active_sequence, principal_angles
from viewer.dynamics.checkpoints import Checkpoints
from viewer.dynamics.checks import ZERO, Vector
from viewer.dynamics.model import Model
from viewer.dynamics.press import MOST_PRESSES, Press, drop_presses_from, presses_taken
from viewer.dynamics.scenario import Event
from viewer.dynamics.simulation import Snapshot, advance, take_due_events
from viewer.dynamics.state import State
from viewer.dynamics.torques import autopilot_torque

_MOST_CHECKPOINTS = 2048


class _Pair(NamedTuple):
    ours: Snapshot  # It takes the events, and so gives the torque.
    guest: Motion
    q_WB: Quaternion  # The guest's.
    problem: str = ""  # Why the guest stands still. A reset lets it try again.


class GuestFlight:
    """Follows a flight from `origin`, forward and back: `go_to` a step, then read `q_WB`, `problem` and `presses`."""

    def __init__(self, simulator: Simulator, origin: Snapshot, events: Sequence[Event]) -> None:
        self.simulator = simulator
        self.origin = origin.state
        self.presses: deque[Press] = deque(maxlen=MOST_PRESSES)
        self.is_orphaned = False  # Set once the origin itself lies in a replaced future.
        self._events = events
        self._patience = Patience[tuple[Motion, Quaternion] | str](simulator.is_remote)
        self._now = self._restarted(origin)
        self._checkpoints = Checkpoints(self._now, lambda pair: pair.ours.state, _MOST_CHECKPOINTS)
        self.furthest_step = self.step

    @property
    def step(self) -> int:
        return self._now.ours.state.step

    @property
    def problem(self) -> str:
        return self._upcoming(self._now).problem

    @property
    def q_WB(self) -> Quaternion:
        return self._upcoming(self._now).q_WB

    def _restarted(self, ours: Snapshot) -> _Pair:
        state = ours.state
        return _Pair(ours, self.simulator.start(ours.event_state.model, state.q_WB, state.rates_rad_s), state.q_WB)

    def _upcoming(self, pair: _Pair) -> _Pair:
        ours = take_due_events(pair.ours, self._events)
        taken = self._events[pair.ours.event_state.next_event : ours.event_state.next_event]
        if any(event.restarts for event in taken):
            return self._restarted(ours)
        if any(event.stop for event in taken):
            return pair._replace(ours=ours, guest=pair.guest._replace(rates_rad_s=ZERO))
        return pair._replace(ours=ours)

    def go_to(self, count: int, deadline_s: float = inf) -> None:
        """Give up for now once `time.perf_counter` passes the deadline."""
        self._now = self._checkpoints.start_for(count, self._now)
        while self.step < count and self._take_step(deadline_s) and time.perf_counter() < deadline_s:
            pass

    def _take_step(self, deadline_s: float) -> bool:
        """Return False, with nothing changed, if the guest has not answered by the deadline."""
        before = self._now
        upcoming = moved = self._upcoming(before)
        after = advance(before.ours, self._events)
        if not upcoming.problem:
            model = upcoming.ours.event_state.model
            x, y, z = after.state.torque
            a, b, c = ZERO if model.autopilot.mode == "off" else _autopilot_torque(model, upcoming.q_WB)
            arguments = model, upcoming.guest, (x + a, y + b, z + c)
            answer = self._patience.answer(arguments, partial(self._stepped, *arguments), deadline_s)
            if answer is None:
                return False
            moved = upcoming._replace(problem=answer) if isinstance(answer, str) else _Pair(after, *answer)
        if after.state.step > self.furthest_step:
            self.furthest_step = after.state.step
            pressed = presses_taken(before.ours, upcoming.ours, self._events)
            self.presses += [press._replace(q_WB=upcoming.q_WB) for press in pressed]
        self._now = moved._replace(ours=after)
        self._checkpoints.offer(self._now)
        return True

    def _stepped(self, model: Model, guest: Motion, torque: Vector) -> tuple[Motion, Quaternion] | str:
        """Return the next motion and its attitude, or what went wrong."""
        try:
            with self.simulator.session():
                guest = self.simulator.step(model, guest, torque)
            return guest, self.simulator.q_WB(guest)
        except SimulatorError as error:
            return str(error)

    def drop_after(self, state: State) -> None:
        """Forget a future that a new branch has replaced."""
        self.is_orphaned |= state.step < self.origin.step
        self._checkpoints.drop_after(state.step)
        drop_presses_from(state.step, self.presses)
        self.furthest_step = min(self.furthest_step, state.step)
        if self.step > state.step:
            self._now = self._checkpoints.before_step(state.step)


def _autopilot_torque(model: Model, q_WB: Quaternion) -> Vector:
    sequence = active_sequence(principal_angles(q_WB, "A")[1])
    return autopilot_torque(model.autopilot, principal_angles(q_WB, sequence))
