"""Mahony's filter: an attitude from a gyro, with its tilt corrected by an accelerometer."""

from math import atan2, cos, hypot, sin

from viewer.dynamics.angles import Quaternion, quaternion_from_angles
from viewer.dynamics.checks import ZERO, Numbers, Vector


class MahonyFilter:
    """In NED and FRD. Call `step` for each sample, and read `q_WB`.

    Gravity shows the tilt and never the heading, which goes on drifting.
    """

    def __init__(self, kp: float = 1.0, ki: float = 0.05) -> None:
        """The gains are in 1/s and 1/s²."""
        self._kp, self._ki = kp, ki
        self.q_WB: Quaternion = (1.0, 0.0, 0.0, 0.0)
        self.bias_rad_s: Vector = ZERO

    def start_from(self, force_B: Numbers) -> None:
        """Take the tilt that an accelerometer at rest shows, facing north."""
        x, y, z = force_B
        if hypot(x, y, z) > 0:
            self.q_WB = quaternion_from_angles((0.0, atan2(x, hypot(y, z)), atan2(-y, -z)), "A")

    def _tilt_error(self, force_B: Numbers) -> Vector:
        """The measured down, crossed with the estimated one."""
        size = hypot(*force_B)
        if not size > 0:
            return ZERO
        w, x, y, z = self.q_WB
        down_x, down_y, down_z = 2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)
        a, b, c = (-part / size for part in force_B)
        return b * down_z - c * down_y, c * down_x - a * down_z, a * down_y - b * down_x

    def step(self, rates_rad_s: Numbers, force_B: Numbers, dt: float) -> Quaternion:
        """`force_B` points up at rest, in any unit. Where it is zero or NaN, the gyro alone is integrated."""
        error = self._tilt_error(force_B)
        bias_x, bias_y, bias_z = (bias - self._ki * e * dt for bias, e in zip(self.bias_rad_s, error, strict=True))
        self.bias_rad_s = bias_x, bias_y, bias_z
        p, q, r = (
            rate - bias + self._kp * e for rate, bias, e in zip(rates_rad_s, self.bias_rad_s, error, strict=True)
        )
        speed = hypot(p, q, r)
        if speed:
            scale = sin(speed * dt / 2) / speed
            a, b, c, d = cos(speed * dt / 2), scale * p, scale * q, scale * r
            w, x, y, z = self.q_WB
            self.q_WB = (
                w * a - x * b - y * c - z * d,
                w * b + x * a + y * d - z * c,
                w * c - x * d + y * a + z * b,
                w * d + x * c - y * b + z * a,
            )
        return self.q_WB
