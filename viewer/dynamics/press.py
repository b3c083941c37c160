"""A pulse that a flight has taken."""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from viewer.dynamics.angles import Quaternion
from viewer.dynamics.checks import Vector
from viewer.dynamics.model import Model
from viewer.dynamics.scenario import Event
from viewer.dynamics.simulation import Snapshot

MOST_PRESSES = 2000  # That a flight remembers.


class Press(NamedTuple):
    step: int  # The one that it acted on starts here.
    time_s: float
    q_WB: Quaternion
    impulse: Vector
    model: Model


def presses_taken(before: Snapshot, upcoming: Snapshot, events: Sequence[Event]) -> list[Press]:
    """Return those among the events between a snapshot and the same one with its due events applied."""
    state, event_state = upcoming
    presses: list[Press] = []
    for event in events[before.event_state.next_event : event_state.next_event]:
        if event.halts:
            presses.clear()
        if event.impulse and any(event.impulse):
            presses.append(Press(state.step, state.time_s, state.q_WB, event.impulse, event_state.model))
    return presses


def drop_presses_from(step: int, presses: deque[Press]) -> None:
    while presses and presses[-1].step >= step:
        presses.pop()
