"""Puts samples on a timeline that starts at zero and only goes forward, whatever the sender's clock does."""

import numpy as np

from viewer.geometry.arrays import Array

_LEAST_STEP_S = 1e-6
_FIRST_STEP_S = 1e-3
_MOST_LATE_S = 0.5  # A clock that goes back further has started again.
_MOST_LATE_SAMPLES = 20
_MOST_LEAP_S = 3600.0


class Timeline:
    """Give it each run of samples, by the sender's clock or by their arrival."""

    def __init__(self) -> None:
        self._now_s: float | None = None
        self._arrived_s = 0.0
        self._offset_s: float | None = None  # From the sender's clock to ours.
        self._late = 0
        self._step_s = _FIRST_STEP_S

    def _next_s(self, arrived_s: float) -> float:
        return 0.0 if self._now_s is None else self._now_s + max(arrived_s - self._arrived_s, _FIRST_STEP_S)

    def by_sender(self, sent_s: Array, arrived_s: float) -> Array:
        """Return NaN for a sample that is late or repeated."""
        times_s = []
        for each_s in sent_s.tolist():
            step_s = np.inf if self._offset_s is None else each_s + self._offset_s - (self._now_s or 0.0)
            if -_MOST_LATE_S < step_s < _LEAST_STEP_S and self._late < _MOST_LATE_SAMPLES:
                self._late += 1
                times_s.append(np.nan)
                continue
            if self._offset_s is not None and _LEAST_STEP_S <= step_s < _MOST_LEAP_S + arrived_s - self._arrived_s:
                self._now_s, self._step_s = each_s + self._offset_s, min(step_s, 1.0)
                self._late = 0  # Until then a clock that has stopped gives way to arrival.
            else:
                self._now_s = self._next_s(arrived_s)
                self._offset_s = self._now_s - each_s
            self._arrived_s = arrived_s
            times_s.append(self._now_s)
        return np.array(times_s)

    def by_arrival(self, count: int, first_s: float, last_s: float) -> Array:
        """Samples come in bunches, so they are spread evenly over the time since those before."""
        if self._now_s is None:
            self._step_s = max((last_s - first_s) / max(count - 1, 1), _LEAST_STEP_S)
            times_s = self._step_s * np.arange(count)
        else:
            span_s = max(last_s - self._arrived_s, count * _LEAST_STEP_S)
            step_s = min(span_s / count, max(4 * self._step_s, 0.02))  # Any more is a silence before them.
            times_s = self._now_s + span_s - step_s * np.arange(count)[::-1]
            self._step_s += 0.1 * (step_s - self._step_s)
        self._now_s, self._arrived_s, self._offset_s = float(times_s[-1]), last_s, None
        return np.asarray(times_s, float)

    def by_rate(self, count: int, rate_hz: float) -> Array:
        times_s = (0.0 if self._now_s is None else self._now_s + 1 / rate_hz) + np.arange(count) / rate_hz
        self._now_s, self._offset_s = float(times_s[-1]), None
        return times_s
