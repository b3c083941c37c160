"""Paces a flight against the clock, at a fixed dt whatever the frame rate."""

import time
from math import copysign

from viewer.dynamics.checks import Vector
from viewer.dynamics.comparison import Comparison
from viewer.dynamics.flight import Flight
from viewer.dynamics.pulse_test import PulseTest
from viewer.dynamics.simulation import advance
from viewer.scene.display_state import DisplayState, between, drift_of
from viewer.ui.pilot import Pilot
from viewer.ui.source import HISTORY_POINTS, History, Playback, Source

_WORK_BUDGET_S = 0.03  # Past this in one frame the flight falls behind the clock, and the window stays alive.
_ARROW_S = 0.45
_MOST_STEPS_AHEAD = 1500  # Scrubbing into time not yet flown moves at most this far in a frame.


class FlightSource(Source):
    def __init__(self, flight: Flight, name: str, pilot: Pilot) -> None:
        self.flight, self.name, self._pilot = flight, name, pilot
        self.switch_times_s = flight.switch_times_s
        self.pulse_test = PulseTest(flight)
        self._owed_s = 0.0
        self._comparison: Comparison | None = None
        flight.on_branch.append(lambda state: self._comparison.drop_after(state) if self._comparison else None)

    @property
    def end_s(self) -> float:
        return max(self.flight.frontier.state.time_s, self.flight.scenario.duration)

    def play(self, seconds: float, playback: Playback, pause_at_switch: bool) -> None:
        flight, keys_read_s, deadline_s = self.flight, self._pilot.now(), time.perf_counter() + _WORK_BUDGET_S
        self._owed_s += seconds
        while not playback.paused:
            course = flight.upcoming.course
            dt = course.model.integrator.dt
            if playback.stop_at_s is not None and course.step_at(playback.stop_at_s) <= flight.state.step:
                playback.has_arrived()
            elif self._owed_s < dt:
                return
            elif time.perf_counter() > deadline_s:
                self._owed_s %= dt
            else:
                self._pilot.repeat(flight, dt, keys_read_s)
                flight.step()
                self._owed_s -= dt
                if pause_at_switch and flight.state.sequence != flight.previous_state.sequence:
                    playback.pause()
        self.settle()

    def settle(self) -> None:
        self._owed_s, self.flight.previous_state = 0.0, self.flight.state

    def reading(self) -> DisplayState:
        flight = self.flight
        upcoming = flight.upcoming
        if flight.previous_state is flight.state or upcoming.state is not flight.state:
            state = upcoming.state
        else:
            part = self._owed_s / flight.snapshot.course.model.integrator.dt
            state = between(flight.previous_state, flight.state, part)
        return DisplayState(state, drift_of(upcoming), self._pulses(state.time_s))

    def _pulses(self, now_s: float) -> Vector:
        """A press shows at once, even while it waits for the next step."""
        state, course = self.flight.upcoming
        strengths = [0.0, 0.0, 0.0]
        held = [(torque, 1.0) for torque, end in course.held if end > state.step]
        recent = self.flight.events[max(course.next_event - 12, 0) : course.next_event]
        pressed = [(event.impulse, 1 - (now_s - event.time) / _ARROW_S) for event in recent if event.impulse]
        for vector, strength in pressed + held:
            for axis, part in enumerate(vector):
                if part and strength > 0:
                    strengths[axis] = copysign(min(strength, 1), part)
        return strengths[0], strengths[1], strengths[2]

    def history(self, start_s: float, end_s: float) -> History:
        times_s, rows = self.flight.samples.between(start_s, end_s, HISTORY_POINTS)
        wide = rows.astype(float)
        return History(times_s, wide[:, :4], wide[:, 4:7], wide[:, 7:10])

    def step_by(self, steps: int) -> None:
        self.flight.seek_step(self.flight.state.step + steps)
        self.settle()

    def seek(self, time_s: float) -> None:
        self.flight.seek_time(time_s, _MOST_STEPS_AHEAD)
        self.settle()

    def show_time(self, time_s: float) -> None:
        """Go to any time, however far, and read between the steps on each side of it."""
        flight = self.flight
        flight.seek_time(time_s)
        self.settle()
        dt = flight.snapshot.course.model.integrator.dt
        if abs(flight.state.time_s - time_s) > 1e-6 * dt:
            if flight.state.time_s > time_s:
                flight.seek_step(flight.state.step - 1)
            flight.step()
            self._owed_s = max(time_s - flight.previous_state.time_s, 0)

    def reset(self) -> None:
        self.flight.reset()

    def start_comparison(self, lineup: str, from_beginning: bool) -> Comparison:
        flight = self.flight
        origin = flight.snapshot_at(0) if from_beginning else flight.snapshot
        self._comparison = Comparison(origin, lambda snapshot: advance(snapshot, flight.events), lineup)
        return self._comparison
