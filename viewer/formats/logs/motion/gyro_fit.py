"""Tests a way of decoding the attitude against the file's own gyro."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from viewer.formats.logs.motion.kinematics import lengths, step_rates
from viewer.geometry.arrays import Array
from viewer.geometry.quaternion import conjugate_quaternion

# Turns rows of values, (N, columns), into q_VS, (N, 4): the attitude in the file's own frames.
Decoder = Callable[[Array], Array]

_MOST_STEPS = 4000


def inverted(decode: Decoder) -> Decoder:
    return lambda rows: conjugate_quaternion(decode(rows))


@dataclass(frozen=True)
class GyroFit:
    """How well the turning of a decoded attitude matches the gyro. All zero where there is nothing to compare.

    Where the header leaves a unit or an order open, `fit_gyro` is tried with each and the one that fits is taken.
    """

    likeness: float = 0.0  # The cosine between the two sets of rates: 1 when they differ only by scale.
    scale: float = 0.0  # The radians a second that the attitude turns for one unit of the gyro.
    speed_rad_s: float = 0.0  # The attitude's, as a root mean square.

    def suits(self, unit_rad_s: float) -> bool:
        return self.likeness > 0.8 and 0.7 < self.scale / unit_rad_s < 1.4


def fit_gyro(time_s: Array, values: Array, gyro: Array | None, decode: Decoder) -> GyroFit:
    """`values` is (columns, N), and `gyro` is (3, N) in any unit."""
    if gyro is None:
        return GyroFit()
    rows = np.arange(0, len(time_s) - 1, len(time_s) // _MOST_STEPS + 1)
    measured = (gyro[:, rows] + gyro[:, rows + 1]).T / 2
    known = np.isfinite(measured).all(axis=1)
    rows = rows[known]
    measured = measured[known]
    if len(rows) < 5:
        return GyroFit()
    steps_s = time_s[rows + 1] - time_s[rows]
    turning_rad_s = step_rates(decode(values[:, rows].T), decode(values[:, rows + 1].T), steps_s)

    # An estimator's resets are jumps that no gyro saw.
    speeds_rad_s = lengths(turning_rad_s)
    usual = speeds_rad_s <= np.quantile(speeds_rad_s, 0.98)
    turning_rad_s = turning_rad_s[usual]
    measured = measured[usual]

    product = float((turning_rad_s * measured).sum())
    turning_squares = float((turning_rad_s**2).sum())
    measured_squares = float((measured**2).sum())
    speed_rad_s = (turning_squares / len(turning_rad_s)) ** 0.5
    if turning_squares * measured_squares == 0:
        return GyroFit(speed_rad_s=speed_rad_s)
    return GyroFit(
        likeness=product / (turning_squares * measured_squares) ** 0.5,
        scale=product / measured_squares,
        speed_rad_s=speed_rad_s,
    )
