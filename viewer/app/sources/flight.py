"""Paces a flight against the clock, at a fixed dt whatever the frame rate."""

import time
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from math import copysign, inf
from pathlib import Path
from typing import Any
from weakref import WeakSet

from viewer.analysis.pulse.guest import GuestFlight
from viewer.analysis.pulse.last_pulse import LastPulse
from viewer.analysis.pulse.simulator import Simulator
from viewer.app.sources.base import HISTORY_POINTS, Source, TraceMaker, TraceWriter
from viewer.app.state.key_repeater import KeyRepeater
from viewer.app.state.playback import Playback
from viewer.app.state.tasks import Progress
from viewer.dynamics import DivergedError, Integrator, Scenario, Start, State
from viewer.dynamics.checks import FieldError, Vector
from viewer.dynamics.comparison import Comparison
from viewer.dynamics.flight import Flight, History
from viewer.dynamics.model import Model
from viewer.dynamics.simulation import Snapshot, advance, take_due_events
from viewer.dynamics.torque_history import Torques, torque_history
from viewer.formats.atomic import replacing
from viewer.formats.errors import InputError
from viewer.formats.trace import write_simulation
from viewer.geometry.arrays import Array
from viewer.geometry.quaternion import matrix_from_quaternion
from viewer.scene.display_state import DisplayState, between, drift_of

_WORK_BUDGET_S = 0.03  # Past this in one frame the flight falls behind the clock, and the window stays alive.
_ARROW_S = 0.45
_MOST_STEPS_AHEAD = 1500  # Scrubbing into time not yet flown moves at most this far in a frame.


class FlightSource(Source):
    """A simulated flight. `play` takes whole steps and carries the rest over, and what is drawn lies between steps."""

    noun = "A flight"
    can_fly = True
    is_integrated = True

    def __init__(self, flight: Flight, name: str, key_repeater: KeyRepeater, is_live: bool) -> None:
        self.flight = flight
        self.name = name
        self.switch_times_s = flight.switch_times_s
        self.presses = flight.presses
        self._is_blank = flight.scenario == Scenario()
        self._key_repeater = key_repeater
        self._work_budget_s = _WORK_BUDGET_S if is_live else inf
        self._last_pulse: LastPulse | None = None
        self._owed_s = 0.0
        self._comparison: Comparison | None = None
        self._guests: WeakSet[GuestFlight] = WeakSet()
        flight.on_branch.append(self._cut_followers)

    @property
    def end_s(self) -> float:
        return max(self.flight.frontier.state.time_s, self.flight.scenario.duration)

    @property
    def timeline_s(self) -> float:
        """A blank flight has nothing ahead of it, so its handle stays at the end rather than hopping along."""
        flight = self.flight
        if not self._is_blank:
            return self.end_s
        # What is drawn lies within the last step, so at the frontier the timeline ends where that step began.
        return (flight.previous_state if flight.snapshot is flight.frontier else flight.frontier.state).time_s

    @property
    def known_until_s(self) -> float:
        return self.flight.frontier.state.time_s

    @property
    def has_input(self) -> bool:
        return self.flight.has_input

    @property
    def revision(self) -> int:
        return self.flight.revision

    @property
    def has_ended(self) -> bool:
        return False

    @property
    def model(self) -> Model:
        return self.flight.upcoming.event_state.model

    @property
    def integrator(self) -> Integrator:
        return self.model.integrator

    def play(self, seconds: float, playback: Playback, pause_at_switch: bool) -> None:
        flight = self.flight
        deadline_s = time.perf_counter() + self._work_budget_s
        self._owed_s += seconds
        while not playback.paused:
            event_state = flight.upcoming.event_state
            dt = event_state.model.integrator.dt
            if playback.stop_at_s is not None and event_state.step_at(playback.stop_at_s) <= flight.state.step:
                playback.wait_at_stop()
            elif self._owed_s < dt:
                return
            elif time.perf_counter() > deadline_s:
                self._owed_s %= dt
            else:
                for direction in self._key_repeater.due_pulses(dt):
                    flight.pulse(direction)
                flight.step()
                self._owed_s -= dt
                if pause_at_switch and flight.state.sequence != flight.previous_state.sequence:
                    playback.pause()
        self.settle()

    def settle(self) -> None:
        self._owed_s = 0.0
        self.flight.previous_state = self.flight.state

    def display_state(self) -> DisplayState:
        flight = self.flight
        upcoming = flight.upcoming
        if flight.previous_state is flight.state or upcoming.state is not flight.state:
            state = upcoming.state
        else:
            part = self._owed_s / flight.snapshot.event_state.model.integrator.dt
            state = between(flight.previous_state, flight.state, part)
        return DisplayState(state, drift_of(upcoming), self._arrow_strengths(state.time_s), upcoming.state)

    def _arrow_strengths(self, now_s: float) -> Vector:
        """A press shows at once, even while it waits for the next step."""
        state, event_state = self.flight.upcoming
        strengths = [0.0, 0.0, 0.0]
        held = [(torque, 1.0) for torque, end in event_state.held if end > state.step]
        recent = self.flight.events[max(event_state.next_event - 12, 0) : event_state.next_event]
        pressed = [(event.impulse, 1 - (now_s - event.time) / _ARROW_S) for event in recent if event.impulse]
        for vector, strength in pressed + held:
            for axis, part in enumerate(vector):
                if part and strength > 0:
                    strengths[axis] = copysign(min(strength, 1), part)
        return strengths[0], strengths[1], strengths[2]

    def history(self, start_s: float, end_s: float, most: int = HISTORY_POINTS) -> History:
        return self.flight.history(start_s, end_s, most)

    def step_by(self, steps: int) -> None:
        self.flight.seek_step(self.flight.state.step + steps)
        self.settle()

    def seek(self, time_s: float) -> None:
        self.flight.seek_time(time_s, _MOST_STEPS_AHEAD)
        self.settle()

    def show_time(self, time_s: float) -> None:
        flight = self.flight
        flight.seek_time(time_s)
        self.settle()
        dt = flight.snapshot.event_state.model.integrator.dt
        if abs(flight.state.time_s - time_s) > 1e-6 * dt:
            if flight.state.time_s > time_s:
                flight.seek_step(flight.state.step - 1)
            flight.step()
            self._owed_s = max(time_s - flight.previous_state.time_s, 0)

    def reset(self) -> None:
        self.flight.reset()

    def pulse(self, direction: Vector) -> None:
        self.flight.pulse(direction)

    def act(self, fields: Mapping[str, Any]) -> None:
        try:
            self.flight.act(**fields)
        except FieldError as error:
            raise InputError(f"{error}.") from None

    def change_integrator(self, changes: Mapping[str, Any]) -> None:
        self.act({"integrator": changes})

    def fly_from(self, start: Start) -> None:
        self.flight.fly_from(start=start)

    def last_pulse(self) -> LastPulse | None:
        press = next((each for each in reversed(self.presses) if each.step < self.flight.state.step), None)
        if not press or self.has_restarted_since(press.step):
            return None
        if not (self._last_pulse and self._last_pulse.press is press):
            self._last_pulse = LastPulse(press)
        return self._last_pulse

    def recording(self) -> Scenario:
        try:
            return self.flight.recording()
        except FieldError as error:
            raise InputError(f"This flight cannot be saved, since it could not be opened again: {error}.") from None

    def trace_writer(self) -> TraceWriter:
        scenario = self.recording()

        def write(path: Path, progress: Progress) -> None:
            with (
                replacing(path) as scratch,
                scratch.open("w", encoding="utf-8", newline="\n") as file,
                suppress(DivergedError),
            ):
                write_simulation(scenario, file, progress)

        return write

    def _whole_scenario(self) -> Scenario:
        """With no input it is the script to its end, however little has been played."""
        return self.recording() if self.has_input else self.flight.scenario

    def trace_maker(self) -> TraceMaker:
        from viewer.analysis.check.inputs import trace_of_scenario

        return partial(trace_of_scenario, self._whole_scenario(), self.name or "this flight")

    def copy(self, key_repeater: KeyRepeater) -> "FlightSource":
        return FlightSource(Flight(self._whole_scenario()), self.name, key_repeater, is_live=False)

    def _origin(self, from_beginning: bool) -> Snapshot:
        return self.flight.snapshot_at(0) if from_beginning else self.flight.snapshot

    def start_comparison(self, lineup: str, from_beginning: bool) -> Comparison:
        flight = self.flight
        origin = self._origin(from_beginning)
        self._comparison = Comparison(origin, lambda snapshot: advance(snapshot, flight.events), lineup)
        return self._comparison

    def start_guest(self, simulator: Simulator, from_beginning: bool) -> GuestFlight:
        guest = GuestFlight(simulator, self._origin(from_beginning), self.flight.events)
        self._guests.add(guest)
        return guest

    def _cut_followers(self, state: State) -> None:
        if self._comparison:
            self._comparison.drop_after(state)
        for guest in self._guests:
            guest.drop_after(state)

    def torques(self, start_s: float, end_s: float) -> Torques:
        return torque_history(self.flight, start_s, end_s)

    def has_restarted_since(self, step: int) -> bool:
        return self.flight.upcoming.event_state.restart_step > step

    def entrant_matrix(self, entrant: Snapshot, display: DisplayState) -> Array:
        """An entrant keeps its offset from the flight's own step, so it moves as smoothly as the flight does."""
        flight = self.flight
        entrant = take_due_events(entrant, flight.events)
        R_WB = matrix_from_quaternion(entrant.state.q_WB)
        is_between_steps = display.state is not flight.upcoming.state
        if is_between_steps and entrant.state.step == flight.state.step:
            R_WB = R_WB @ matrix_from_quaternion(flight.state.q_WB).T @ display.R_WB
        drift = drift_of(entrant)
        return R_WB if drift is None else R_WB @ drift
