"""Repeats the pulse of a flight key that is held, ten times a simulated second."""

from collections.abc import Iterator
from dataclasses import dataclass

from viewer.app.state.clock import Clock
from viewer.dynamics.checks import Vector

# The delay is real time, so that a tap stays one pulse in fast forward.
REPEAT_DELAY_S = 0.35
REPEAT_PERIOD_S = 0.1


@dataclass
class _HeldKey:
    direction: Vector
    since_s: float
    owed_s: float = REPEAT_PERIOD_S


class KeyRepeater:
    """Tell it of each key with `hold` and `release`, and ask for `due_pulses` before each step."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self.held: dict[str, _HeldKey] = {}

    def hold(self, key: str, direction: Vector) -> None:
        self.held[key] = _HeldKey(direction, self._clock.now_s)

    def release(self, key: str) -> None:
        self.held.pop(key, None)

    def release_all(self) -> None:
        self.held.clear()

    def due_pulses(self, dt: float) -> Iterator[Vector]:
        for held in self.held.values():
            if self._clock.now_s - held.since_s < REPEAT_DELAY_S:
                continue
            while held.owed_s >= REPEAT_PERIOD_S - 1e-9:
                held.owed_s -= REPEAT_PERIOD_S
                yield held.direction
            held.owed_s += min(dt, 1.0)
