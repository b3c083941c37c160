"""A flight: a scenario that a person adds to, rewinds and branches."""

from array import array
from bisect import bisect_left
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from math import nextafter
from typing import Any, NamedTuple

from viewer.dynamics.checkpoints import Checkpoints
from viewer.dynamics.checks import Vector
from viewer.dynamics.model import Model
from viewer.dynamics.parameters import Autopilot, Body
from viewer.dynamics.press import MOST_PRESSES, Press, drop_presses_from, presses_taken
from viewer.dynamics.scenario import CHANGEABLE, Event, Scenario, check_body_changes
from viewer.dynamics.series import Series
from viewer.dynamics.simulation import Snapshot, advance, take_due_events
from viewer.dynamics.state import State
from viewer.geometry.arrays import Array

_MOST_CHECKPOINTS = 2048
_SAMPLE_S = 0.0199
_TENSOR_KEYS = {"inertia", "products"}


class History(NamedTuple):
    """Samples of a motion, for plots and trails."""

    times_s: Array
    q_WB: Array
    rates_rad_s: Array
    angles_a_rad: Array
    angles_b_rad: Array


class _Input(NamedTuple):
    """What a person did at `step`: the events `added` at `place`, and the rest of the script if they replaced it."""

    step: int
    place: int
    added: tuple[Event, ...]
    removed: tuple[Event, ...]

    @property
    def is_pulse(self) -> bool:
        return self.added[0].impulse is not None

    def undo(self, events: list[Event]) -> None:
        events[self.place : self.place + len(self.added)] = self.removed


class Flight:
    """A scenario in progress, which `step` flies and `seek_step` or `seek_time` rewinds.

    `pulse`, `act`, `reset` and `fly_from` add events. Playing on after a rewind replays the stored future, and the
    first new input replaces that with a new branch.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.events = list(scenario.events)
        self.snapshot = Snapshot.first(Model.of(scenario))
        self.frontier = self.snapshot  # The furthest that this branch has been flown.
        self.previous_state = self.snapshot.state  # The one that the last step started from.
        self.samples = Series(13)
        self.switch_times_s = array("d")  # An autopilot can switch hundreds of times a second.
        self.presses: deque[Press] = deque(maxlen=MOST_PRESSES)
        self.commanded = Series(3)  # The torque from each time at which it changes.
        self.models = [(0.0, self.snapshot.event_state.model)]  # Likewise.
        self.on_new_state: list[Callable[[State], None]] = []
        self.on_branch: list[Callable[[State], None]] = []
        self.before_losing_input: list[Callable[[], None]] = []  # Told before a branch drops what a person did.
        self.revision = 0
        self._upcoming = self.snapshot, -1, self.snapshot
        self._inputs: list[_Input] = []
        self._checkpoints = Checkpoints(self.snapshot, lambda snapshot: snapshot.state, _MOST_CHECKPOINTS)
        self._sample(self.snapshot.state)

    @property
    def state(self) -> State:
        return self.snapshot.state

    @property
    def has_input(self) -> bool:
        return bool(self._inputs)

    @property
    def upcoming(self) -> Snapshot:
        """The present with the events of the coming step applied, so that a change shows even while paused."""
        snapshot, revision, upcoming = self._upcoming
        if snapshot is not self.snapshot or revision != self.revision:
            upcoming = take_due_events(self.snapshot, self.events)
            self._upcoming = self.snapshot, self.revision, upcoming
        return upcoming

    def step(self) -> None:
        was_at = self.snapshot
        upcoming = self.upcoming
        self.previous_state = before = upcoming.state
        self.snapshot = advance(self.snapshot, self.events)
        state = self.snapshot.state
        self._checkpoints.offer(self.snapshot)
        if state.step <= self.frontier.state.step:
            return
        self.frontier = self.snapshot
        if upcoming is not was_at:
            self._note_events(was_at, upcoming)
        if state.torque != was_at.state.torque:
            self.commanded.append(before.time_s, state.torque)
        if state.sequence != before.sequence:
            self.switch_times_s.append(before.time_s)
        if state.time_s >= self.samples.last_time_s + _SAMPLE_S:
            self._sample(state)
        for listener in self.on_new_state:
            listener(state)

    def _note_events(self, before: Snapshot, upcoming: Snapshot) -> None:
        self.presses.extend(presses_taken(before, upcoming, self.events))
        if upcoming.event_state.model is not before.event_state.model:
            self.models.append((upcoming.state.time_s, upcoming.event_state.model))

    def _sample(self, state: State) -> None:
        row = (*state.q_WB, *state.rates_rad_s, *state.angles_a_rad, *state.angles_b_rad)
        self.samples.append(state.time_s, row)

    def history(self, start_s: float, end_s: float, most: int) -> History:
        times_s, rows = self.samples.between(start_s, end_s, most)
        wide = rows.astype(float)
        return History(times_s, wide[:, :4], wide[:, 4:7], wide[:, 7:10], wide[:, 10:])

    def snapshot_at(self, count: int) -> Snapshot:
        """Return the exact snapshot at a step that has been flown."""
        snapshot = self._checkpoints.before_step(count)
        while snapshot.state.step < count:
            snapshot = advance(snapshot, self.events)
            self._checkpoints.offer(snapshot)
        return snapshot

    def states_so_far(self) -> Iterator[State]:
        snapshot = self._checkpoints.first
        yield snapshot.state
        while snapshot.state.step < self.frontier.state.step:
            snapshot = advance(snapshot, self.events)
            yield snapshot.state

    def seek_step(self, count: int) -> None:
        self.snapshot = self.snapshot_at(min(max(count, 0), self.frontier.state.step))
        while self.state.step < count:
            self.step()
        self.previous_state = self.state

    def seek_time(self, time_s: float, most_new_steps: int | None = None) -> None:
        """Go to the step nearest to a time, flying on to it if need be."""
        checkpoint = self._checkpoints.before_time(time_s)
        if self.state.step < checkpoint.state.step or self.state.time_s > time_s:
            self.snapshot = checkpoint
        last = None if most_new_steps is None else self.frontier.state.step + most_new_steps
        while self.state.step != last and self.state.step < self.upcoming.event_state.step_at(time_s):
            self.step()
        self.previous_state = self.state

    def act(self, **action: Any) -> None:
        """Add an event with these fields, to act on the coming step."""
        event = Event(**action)  # A bad value raises here or just below, before anything has changed.
        if event.body:
            check_body_changes(self._body_after(event), self._script_ahead())
        index, time_s = self._prepare_input()
        self._splice(index, index, [replace(event, time=time_s)])

    def _body_after(self, event: Event) -> Body:
        """Raises FieldError if the event does not suit the body in force."""
        return self.upcoming.event_state.model.after(event).body

    def _script_ahead(self) -> list[Event]:
        """Return the events that would still follow a new input, without branching yet."""
        events = list(self.events)
        for entry in reversed(self._inputs):
            if entry.step > self.state.step:
                entry.undo(events)
        return events[self.upcoming.event_state.next_event :]

    def pulse(self, direction: Vector) -> None:
        self._branch()
        size = self.upcoming.event_state.model.keys.impulse
        self.act(impulse=tuple(size * part for part in direction))

    def reset(self) -> None:
        """Go back to the start and run the scenario's own events again. Other panel settings are kept."""
        index, time_s = self._prepare_input()
        scripted = self.scenario.events
        restored: dict[str, Any] = {}
        for table in CHANGEABLE:
            touched = {key for event in scripted for key in getattr(event, table) or ()}
            restored[table] = {key: getattr(getattr(self.scenario, table), key) for key in sorted(touched)} or None
        if _TENSOR_KEYS & set(restored["body"] or ()):
            # The script was checked against its own tensor, and half of another might not suit it.
            first, now = vars(self.scenario.body), vars(self.upcoming.event_state.model.body)
            restored["body"] |= {key: first[key] for key in sorted(_TENSOR_KEYS) if first[key] != now[key]}
        if any(event.autopilot for event in scripted):
            restored["autopilot"] = Autopilot()
        if self.upcoming.event_state.model.start != self.scenario.start:
            restored["start"] = self.scenario.start
        again = [replace(event, time=time_s + event.time) for event in scripted]
        self._splice(index, len(self.events), [Event(time=time_s, reset=True, **restored), *again])

    def fly_from(self, **action: Any) -> None:
        """Like `act`, but the rest of the script is dropped, since it was written for another start."""
        event = Event(**action)
        self._body_after(event)
        index, time_s = self._prepare_input()
        self._splice(index, len(self.events), [replace(event, time=time_s)])

    def _prepare_input(self) -> tuple[int, float]:
        """Return the place and time for a new event: after all that are due, and in order of time as a file is read."""
        self._branch()
        index = self.upcoming.event_state.next_event
        return index, max(self.state.time_s, self.events[index - 1].time if index else 0.0)

    def _splice(self, start: int, stop: int, added: Sequence[Event]) -> None:
        before = self.upcoming
        self._inputs.append(_Input(self.state.step, start, tuple(added), tuple(self.events[start:stop])))
        self.events[start:stop] = added
        self.revision += 1
        self._upcoming = self.snapshot, self.revision, take_due_events(before, self.events)

    def _branch(self) -> None:
        """After a rewind, drop the stored future, but nothing that is on show."""
        state = self.state
        if state.step == self.frontier.state.step:
            return
        if self._inputs and self._inputs[-1].step > state.step:
            for keep in self.before_losing_input:
                keep()
        undone = self._undo_inputs_from(state.step)
        self.frontier = self.snapshot
        self.revision += 1
        # A new start, a reset or a setting shows at its own step. Only a pulse has yet to move the body.
        for entry in undone:
            if entry.step == state.step and not entry.is_pulse:
                place = self.upcoming.event_state.next_event
                self._splice(place, len(self.events) if entry.removed else place, entry.added)
        self._checkpoints.drop_after(state.step)
        del self.switch_times_s[bisect_left(self.switch_times_s, state.time_s) :]
        self.samples.drop_after(state.time_s)
        self.commanded.drop_after(nextafter(state.time_s, -1))
        self.models[1:] = [change for change in self.models[1:] if change[0] < state.time_s]
        drop_presses_from(state.step, self.presses)
        for listener in self.on_branch:
            listener(state)

    def _undo_inputs_from(self, step: int) -> list[_Input]:
        """Return what was undone, earliest first."""
        undone = []
        while self._inputs and self._inputs[-1].step >= step:
            entry = self._inputs.pop()
            entry.undo(self.events)
            undone.append(entry)
        return undone[::-1]

    def played_events(self) -> list[Event]:
        """Return this branch's events so far, with those that wait for the coming step."""
        return self.events[: take_due_events(self.frontier, self.events).event_state.next_event]

    def recording(self) -> Scenario:
        return replace(self.scenario, duration=self.frontier.state.time_s, events=tuple(self.played_events()))
