"""Runs events through the step function. The window, `simulate`, replay and rewind all go through here."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from viewer.dynamics.checks import ZERO, Vector
from viewer.dynamics.model import Model
from viewer.dynamics.scenario import Event, Scenario
from viewer.dynamics.state import State
from viewer.dynamics.step import reseed, start_state, step


class DivergedError(ArithmeticError):
    """A run left the finite numbers. The message gives the time and the likely cause."""


@dataclass(frozen=True, slots=True)
class EventState:
    """What the events so far have left in force."""

    model: Model
    next_event: int = 0
    held: tuple[tuple[Vector, int], ...] = ()  # Each torque, and the first step without it.
    epoch_step: int = 0  # Where dt last changed. Time is counted from there, so rounding cannot build up.
    epoch_time_s: float = 0.0
    restart_step: int = 0  # Where the body was last put back to its start.

    def with_model(self, model: Model) -> "EventState":
        return replace(self, model=model)

    def held_torque(self) -> Vector:
        tx, ty, tz = ZERO
        for (x, y, z), _ in self.held:
            tx, ty, tz = tx + x, ty + y, tz + z
        return tx, ty, tz

    def step_at(self, time_s: float) -> int:
        return self.epoch_step + round((time_s - self.epoch_time_s) / self.model.integrator.dt)

    def time_at(self, count: int) -> float:
        if not self.epoch_step and (steps_per_s := self.model.round_steps_per_s):
            return count / steps_per_s  # The same number as below, in a tenth of the time.
        # Fifteen digits make three steps of 0.1 read 0.3.
        return float(f"{self.epoch_time_s + (count - self.epoch_step) * self.model.integrator.dt:.15g}")


class Snapshot(NamedTuple):
    """All that is needed to carry on exactly."""

    state: State
    event_state: EventState

    @staticmethod
    def first(model: Model) -> "Snapshot":
        return Snapshot(start_state(model), EventState(model))


def _apply(event: Event, state: State, event_state: EventState) -> Snapshot:
    old, model, held = event_state.model, event_state.model.after(event), event_state.held
    epoch = event_state.epoch_step, event_state.epoch_time_s
    if model.integrator.dt != old.integrator.dt:
        ratio = old.integrator.dt / model.integrator.dt
        held = tuple((torque, state.step + round((end - state.step) * ratio)) for torque, end in held)
        epoch = state.step, state.time_s
    if event.restarts:
        state, held = start_state(model, state), ()
    elif model is not old and type(model.method("A")) is not type(old.method("A")):
        state = reseed(model, state)
    if event.stop:
        state = replace(state, rates_rad_s=ZERO)
        held = ()
    if event.torque and event.duration:
        held = (*held, (event.torque, state.step + round(event.duration / model.integrator.dt)))
    restart_step = state.step if event.restarts else event_state.restart_step
    return Snapshot(state, EventState(model, event_state.next_event + 1, held, *epoch, restart_step))


def take_due_events(snapshot: Snapshot, events: Sequence[Event]) -> Snapshot:
    """Apply the events that act on the coming step."""
    while (index := snapshot.event_state.next_event) < len(events):
        if snapshot.event_state.step_at(events[index].time) > snapshot.state.step:
            break
        snapshot = _apply(events[index], *snapshot)
    return snapshot


def advance(snapshot: Snapshot, events: Sequence[Event]) -> Snapshot:
    """Return the snapshot one step later."""
    first = snapshot.event_state.next_event
    state, event_state = take_due_events(snapshot, events)
    dt = event_state.model.integrator.dt
    if event_state.held and any(end <= state.step for _, end in event_state.held):
        event_state = replace(event_state, held=tuple(entry for entry in event_state.held if entry[1] > state.step))
    tx, ty, tz = event_state.held_torque()
    for index in range(first, event_state.next_event):
        event = events[index]
        if event.halts:
            # Presses made before a reset or a stop must not act after it.
            tx, ty, tz = event_state.held_torque()
        if event.impulse:
            tx, ty, tz = tx + event.impulse[0] / dt, ty + event.impulse[1] / dt, tz + event.impulse[2] / dt
    return Snapshot(step(event_state.model, state, (tx, ty, tz), dt, event_state.time_at(state.step + 1)), event_state)


def is_over(snapshot: Snapshot, events: Sequence[Event], duration_s: float) -> bool:
    return take_due_events(snapshot, events).event_state.step_at(duration_s) <= snapshot.state.step


def _next_change(event_state: EventState, events: Sequence[Event], duration_s: float) -> int:
    """Return the first step on which an event acts, a held torque ends or the run is over."""
    coming_s = events[event_state.next_event].time if event_state.next_event < len(events) else duration_s
    return min([event_state.step_at(min(coming_s, duration_s)), *(end for _, end in event_state.held)])


def simulate(scenario: Scenario) -> Iterator[State]:
    """Yield the state at t = 0 and after each step, one at a time.

    A run that diverges yields all its finite states, those after a later reset too, and then raises DivergedError.
    A state is in seconds and radians. Its q_WB has four numbers, and each of its vectors three.

    >>> *_, last = simulate(Scenario(duration=12, events=[Event(time=0, impulse=(0, 0, 0.2))]))
    >>> last.step, round(last.angles_a_rad[0], 3)
    (1200, 0.1)
    """
    return simulate_with(Model.of(scenario), scenario)


def simulate_with(first_model: Model, scenario: Scenario) -> Iterator[State]:
    """The same, with a model in place of the scenario's own settings."""
    events = scenario.events
    last_restart = max((index for index, event in enumerate(events) if event.restarts), default=-1)
    snapshot, divergence = Snapshot.first(first_model), None
    yield snapshot.state
    while not is_over(snapshot, events, scenario.duration):
        state, event_state = advance(snapshot, events)
        # Until the next change `advance` would only repeat itself, at half as much again as a step costs.
        model, torque, dt = event_state.model, event_state.held_torque(), event_state.model.integrator.dt
        for count in range(state.step + 1, _next_change(event_state, events, scenario.duration) + 1):
            if state.divergence:
                break
            yield state
            state = step(model, state, torque, dt, event_state.time_at(count))
        snapshot = Snapshot(state, event_state)
        if not state.divergence:
            yield state
            continue
        divergence = divergence or state.divergence
        if event_state.next_event > last_restart:
            break
    if divergence:
        raise DivergedError(str(divergence))
