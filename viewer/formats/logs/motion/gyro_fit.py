"""Tests a reading of the attitude against the file's own gyro."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from viewer.formats.logs.motion.kinematics import lengths, step_rates
from viewer.geometry.arrays import Array

_MOST_STEPS = 4000


@dataclass(frozen=True)
class Fit:
    likeness: float  # The cosine between the two sets of rates: 1 when they differ only by scale.
    scale: float  # The radians a second that the attitude turns for one unit of the gyro.
    speed_rad_s: float

    def suits(self, unit_rad_s: float) -> bool:
        return self.likeness > 0.8 and 0.7 < self.scale / unit_rad_s < 1.4


def fit_gyro(time_s: Array, values: Array, gyro: Array | None, reading: Callable[[Array], Array]) -> Fit:
    """`reading` turns rows of `values`, shape (k, N), into quaternions. `gyro` is (3, N) in any unit."""
    if gyro is None:
        return Fit(0.0, 0.0, 0.0)
    rows = np.arange(0, len(time_s) - 1, len(time_s) // _MOST_STEPS + 1)
    measured = (gyro[:, rows] + gyro[:, rows + 1]).T / 2
    known = np.isfinite(measured).all(axis=1)
    rows, measured = rows[known], measured[known]
    if len(rows) < 5:
        return Fit(0.0, 0.0, 0.0)
    turning = step_rates(reading(values[:, rows].T), reading(values[:, rows + 1].T), time_s[rows + 1] - time_s[rows])
    # An estimator's resets are jumps that no gyro saw.
    usual = lengths(turning) <= np.quantile(lengths(turning), 0.98)
    turning, measured = turning[usual], measured[usual]
    product, own, other = float((turning * measured).sum()), float((turning**2).sum()), float((measured**2).sum())
    speed_rad_s = (own / len(turning)) ** 0.5
    return (
        Fit(product / (own * other) ** 0.5, product / other, speed_rad_s) if own * other else Fit(0.0, 0.0, speed_rad_s)
    )
