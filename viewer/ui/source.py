"""What the time-bound views draw from: a simulated flight or a log."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from viewer.dynamics.comparison import Comparison
from viewer.geometry.arrays import Array
from viewer.scene.display_state import DisplayState

HISTORY_POINTS = 320  # About one for each pixel of a plot.
SPEEDS = (0.05, 0.1, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0)


class History(NamedTuple):
    times_s: Array
    q_WB: Array
    rates_rad_s: Array
    angles_a_rad: Array


@dataclass
class Playback:
    paused: bool = False
    speed: float = 1.0  # Simulated seconds to a real one. It never changes dt.
    stop_at_s: float | None = None
    is_waiting: bool = False  # Paused by a lesson, so that a flight key may take over.

    def pause(self, waiting: bool = False) -> None:
        self.paused, self.is_waiting = True, waiting

    def has_arrived(self) -> None:
        self.stop_at_s = None
        self.pause(waiting=True)

    def change_speed(self, notches: int) -> None:
        nearest = min(range(len(SPEEDS)), key=lambda index: abs(SPEEDS[index] - self.speed))
        self.speed = SPEEDS[min(max(nearest + notches, 0), len(SPEEDS) - 1)]


class Source(ABC):
    name: str
    switch_times_s: Sequence[float] = ()
    gaps_s: Sequence[Sequence[float]] = ()

    @property
    @abstractmethod
    def end_s(self) -> float:
        """How far the timeline reaches."""

    @abstractmethod
    def reading(self) -> DisplayState: ...

    @abstractmethod
    def history(self, start_s: float, end_s: float) -> History: ...

    @abstractmethod
    def play(self, seconds: float, playback: Playback, pause_at_switch: bool) -> None:
        """Move on by simulated seconds."""

    @abstractmethod
    def settle(self) -> None:
        """Come to rest on a whole step."""

    @abstractmethod
    def step_by(self, steps: int) -> None: ...

    @abstractmethod
    def seek(self, time_s: float) -> None: ...

    @abstractmethod
    def reset(self) -> None: ...

    @abstractmethod
    def start_comparison(self, lineup: str, from_beginning: bool) -> Comparison:
        """Start all entrants from the first attitude or from the present one."""
