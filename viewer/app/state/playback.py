"""Whether time runs, and how fast."""

from dataclasses import dataclass

SPEEDS = (0.05, 0.1, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0)


@dataclass
class Playback:
    paused: bool = False
    speed: float = 1.0  # Simulated seconds to a real one. It never changes dt.
    stop_at_s: float | None = None  # Where a lesson step ends.
    is_waiting: bool = False  # Paused by a lesson, so that a flight key may take over.

    def pause(self) -> None:
        self.paused = True
        self.is_waiting = False

    def resume(self) -> None:
        self.paused = False
        self.is_waiting = False

    def wait_at_stop(self) -> None:
        self.stop_at_s = None
        self.paused = True
        self.is_waiting = True

    def change_speed(self, notches: int) -> None:
        nearest = min(range(len(SPEEDS)), key=lambda index: abs(SPEEDS[index] - self.speed))
        self.speed = SPEEDS[min(max(nearest + notches, 0), len(SPEEDS) - 1)]
