"""Moves a view's numeric options smoothly to new values."""

from typing import Any


def _between(start: Any, end: Any, part: float) -> Any:
    if part >= 1:
        return end
    if isinstance(end, tuple) and len(start) == len(end):
        return tuple(_between(a, b, part) for a, b in zip(start, end, strict=True))
    return start + (end - start) * part if isinstance(end, float) else start


class Glide:
    def __init__(self, options: object, targets: dict[str, Any], seconds: float) -> None:
        self._options, self._targets, self._seconds = options, targets, seconds
        self._starts = {key: getattr(options, key) for key in targets}
        self._last = dict(self._starts)
        self.elapsed_s = 0.0

    def advance(self, seconds: float) -> bool:
        """Return whether it goes on. It gives way as soon as a person changes one of its options."""
        if any(getattr(self._options, key) != value for key, value in self._last.items()):
            return False
        self.elapsed_s += seconds
        part = min(self.elapsed_s / self._seconds, 1) if self._seconds else 1
        for key, end in self._targets.items():
            self._last[key] = _between(self._starts[key], end, part)
            setattr(self._options, key, self._last[key])
        return part < 1
