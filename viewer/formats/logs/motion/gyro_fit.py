"""Tests a way of decoding the attitude against the file's own gyro."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from viewer.formats.logs.motion.kinematics import step_rates
from viewer.formats.logs.samples.rows import Samples
from viewer.geometry.arrays import Array
from viewer.geometry.quaternion import conjugate_quaternion
from viewer.geometry.unchecked import norm

# Turns rows of values, (N, columns), into q_VS, (N, 4): the attitude in the file's own frames.
Decoder = Callable[[Array], Array]

_MOST_STEPS = 4000
_LONG_STEP_ROWS = 30


def inverted(decode: Decoder) -> Decoder:
    return lambda rows: conjugate_quaternion(decode(rows))


@dataclass(frozen=True)
class GyroFit:
    """How well the turning of a decoded attitude matches the gyro. All zero where there is nothing to compare.

    Where the header leaves a unit or an order open, `fit_gyro` is tried with each and the one that fits is taken.
    Times are in the file's own unit, which may be one of the things that are open.
    """

    likeness: float = 0.0  # The cosine between the two sets of rates: 1 when they differ only by scale.
    scale_rad: float = 0.0  # How far the attitude turns in one unit of time, for one unit of the gyro.
    speed_rad: float = 0.0  # How far it turns in one unit of time, as a root mean square.

    def suits(self, gyro_unit_rad_s: float, time_unit_s: float) -> bool:
        return self.likeness > 0.8 and 0.7 < self.scale_rad / (gyro_unit_rad_s * time_unit_s) < 1.4


def paired_rates(samples: Samples, decode: Decoder, span: int = 1) -> tuple[Array, Array]:
    """Return the attitude's rates and the gyro's over some steps of `span` rows, each (M, 3)."""
    if samples.gyro is None:
        return np.empty((0, 3)), np.empty((0, 3))
    elapsed, values = samples.elapsed, samples.values
    rows = np.arange(0, len(elapsed) - span, len(elapsed) // _MOST_STEPS + 1)
    measured = np.mean([samples.gyro[:, rows + offset].T for offset in range(span + 1)], axis=0)
    known = np.isfinite(measured).all(axis=1)
    rows = rows[known]
    if len(rows) < 5:
        return np.empty((0, 3)), np.empty((0, 3))
    ends = rows + span
    turning = step_rates(decode(values[:, rows].T), decode(values[:, ends].T), elapsed[ends] - elapsed[rows])
    # An estimator's resets are jumps that no gyro saw.
    speeds, measured_speeds = norm(turning), norm(measured[known])
    usual = (speeds <= np.quantile(speeds, 0.98)) | ((len(rows) < 50) & (measured_speeds > 0.5 * measured_speeds.max()))
    return turning[usual], measured[known][usual]


def fit_gyro(samples: Samples, decode: Decoder) -> GyroFit:
    fit = fit_rates(*paired_rates(samples, decode))
    if fit.likeness > 0.5 or len(samples.elapsed) < 30 * _LONG_STEP_ROWS:
        return fit
    # Over one row, the noise of motion capture or of a shaking gyro can hide the turning.
    longer = fit_rates(*paired_rates(samples, decode, _LONG_STEP_ROWS))
    return longer if longer.likeness > 0.5 else fit


def fit_rates(turning: Array, measured: Array) -> GyroFit:
    product = float((turning * measured).sum())
    turning_squares = float((turning**2).sum())
    measured_squares = float((measured**2).sum())
    speed_rad = (turning_squares / max(len(turning), 1)) ** 0.5
    if turning_squares * measured_squares == 0:
        return GyroFit(speed_rad=speed_rad)
    return GyroFit(product / (turning_squares * measured_squares) ** 0.5, product / measured_squares, speed_rad)
