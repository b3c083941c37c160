"""Turns flight keys into pulses: one for each press, and ten a simulated second while a key is held."""

import time
from collections.abc import Callable
from dataclasses import dataclass

from viewer.dynamics.checks import Vector
from viewer.dynamics.flight import Flight

# The delay is real time, so that a tap stays one pulse in fast forward.
REPEAT_DELAY_S = 0.35
REPEAT_PERIOD_S = 0.1


@dataclass
class _Held:
    direction: Vector
    since_s: float
    owed_s: float = REPEAT_PERIOD_S


class Pilot:
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self.held: dict[str, _Held] = {}

    def hold(self, key: str, direction: Vector) -> None:
        self.held[key] = _Held(direction, self._clock())

    def release(self, key: str) -> None:
        self.held.pop(key, None)

    def release_all(self) -> None:
        self.held.clear()

    def repeat(self, flight: Flight, dt: float, now_s: float) -> None:
        """Call before each step. `now_s` is when the keyboard was last read, since a key may have risen since."""
        for held in self.held.values():
            if now_s - held.since_s >= REPEAT_DELAY_S:
                while held.owed_s >= REPEAT_PERIOD_S - 1e-9:
                    held.owed_s -= REPEAT_PERIOD_S
                    flight.pulse(held.direction)
                held.owed_s += min(dt, 1.0)

    def now(self) -> float:
        return self._clock()
