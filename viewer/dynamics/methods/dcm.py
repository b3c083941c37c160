"""The direction cosine matrix C = R_BW as the integrated state, held column by column."""

from math import hypot

import numpy as np

from viewer.dynamics.angles import Quaternion
from viewer.dynamics.checks import Numbers, Vector
from viewer.dynamics.methods.base import Method
from viewer.dynamics.state import State
from viewer.geometry.arrays import Array
from viewer.geometry.quaternion import matrix_from_quaternion


def _shortfall(columns: Numbers) -> Numbers:
    """Return the upper triangle of I - C Cᵀ."""
    a, b, c, d, e, f, g, h, i = columns
    return (
        *(1 - (a * a + d * d + g * g), -(a * b + d * e + g * h), -(a * c + d * f + g * i)),
        *(1 - (b * b + e * e + h * h), -(b * c + e * f + h * i), 1 - (c * c + f * f + i * i)),
    )


class DcmMethod(Method):
    size = 9

    def __init__(self, upkeep: str) -> None:
        self._corrects = upkeep == "correct"

    def columns(self, carried: Numbers) -> Numbers:
        return carried

    def seed(self, state: State) -> Numbers:
        return tuple(matrix_from_quaternion(state.q_WB).ravel().tolist()[: self.size])

    def rate(self, carried: Numbers, rates: Vector, acceleration: Vector) -> Numbers:
        p, q, r = rates
        rate: Numbers = ()
        for first in range(0, self.size, 3):
            x, y, z = carried[first : first + 3]
            rate += (y * r - z * q, z * p - x * r, x * q - y * p)
        return rate

    def upkeep(self, carried: Numbers) -> Numbers:
        if not self._corrects:
            return carried
        xx, xy, xz, yy, yz, zz = _shortfall(self.columns(carried))
        correction: Numbers = ()
        for first in range(0, self.size, 3):
            x, y, z = carried[first : first + 3]
            correction += (xx * x + xy * y + xz * z, xy * x + yy * y + yz * z, xz * x + yz * y + zz * z)
        # Without the half, the correction only changes the error's sign.
        return self.shift(carried, correction, 0.5)

    def defect(self, carried: Numbers) -> float:
        xx, xy, xz, yy, yz, zz = _shortfall(self.columns(carried))
        return hypot(xx, yy, zz, xy, xy, xz, xz, yz, yz)

    def matrix(self, carried: Numbers) -> Array:
        return np.array(self.columns(carried)).reshape(3, 3)

    def quaternion(self, carried: Numbers) -> Quaternion:
        columns = self.columns(carried)
        if self.defect(carried) > 1e-9:
            # A drifted matrix stands for the rotation nearest to it. The formula below would jump between its cases.
            left, _, right = np.linalg.svd(self.matrix(carried))
            columns = tuple((left @ right).ravel().tolist())
        a, b, c, d, e, f, g, h, i = columns
        _, w, x, y, z = max(
            (a + e + i, 1 + a + e + i, h - f, c - g, d - b),
            (a - e - i, h - f, 1 + a - e - i, b + d, c + g),
            (e - a - i, c - g, b + d, 1 - a + e - i, f + h),
            (i - a - e, d - b, c + g, f + h, 1 - a - e + i),
        )
        norm = hypot(w, x, y, z)
        return w / norm, x / norm, y / norm, z / norm


class SixEquationDcmMethod(DcmMethod):
    """Integrates two columns and takes the third as their cross product."""

    size = 6

    def columns(self, carried: Numbers) -> Numbers:
        a, b, c, d, e, f = carried
        return a, b, c, d, e, f, b * f - c * e, c * d - a * f, a * e - b * d
