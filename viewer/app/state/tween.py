"""Moves a view's numeric options smoothly to new values."""

from collections.abc import Mapping
from typing import Any


def _between(start: Any, end: Any, part: float) -> Any:
    if part >= 1:
        return end
    if isinstance(end, tuple) and len(start) == len(end):
        return tuple(_between(a, b, part) for a, b in zip(start, end, strict=True))
    return start + (end - start) * part if isinstance(end, float) else start


class Tween:
    """Add to `elapsed_s`, and read `values`, until it `is_done`."""

    def __init__(self, starts: Mapping[str, Any], targets: Mapping[str, Any], duration_s: float) -> None:
        self.targets = targets
        self.elapsed_s = 0.0
        self._starts = starts
        self._duration_s = duration_s

    @property
    def is_done(self) -> bool:
        return self.elapsed_s >= self._duration_s

    def values(self) -> dict[str, Any]:
        part = 1.0 if self.is_done else self.elapsed_s / self._duration_s
        return self.values_at(part)

    def values_at(self, part: float) -> dict[str, Any]:
        return {name: _between(self._starts[name], end, part) for name, end in self.targets.items()}

    def part_done(self, options: object) -> float:
        """Return how far these options have come, judged by the first number that moves."""
        for name, end in self.targets.items():
            start = self._starts[name]
            if isinstance(end, float) and end != start:
                return float((getattr(options, name) - start) / (end - start))
        return 1.0
