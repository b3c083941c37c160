"""The quaternion q_WB as the integrated state."""

from math import hypot

from viewer.dynamics.angles import Quaternion
from viewer.dynamics.checks import Numbers, Vector
from viewer.dynamics.methods.base import Method
from viewer.dynamics.state import State
from viewer.geometry.arrays import Array


class QuaternionMethod(Method):
    def __init__(self, upkeep: str, dt: float) -> None:
        self._normalises = upkeep == "normalise"
        self.feedback_gain = 0.5 / dt if upkeep == "feedback" else 0.0
        self.is_plain_quaternion = not self.feedback_gain

    def seed(self, state: State) -> Numbers:
        return state.q_WB

    def rate(self, carried: Numbers, rates: Vector, acceleration: Vector) -> Numbers:
        w, x, y, z = carried
        p, q, r = rates
        rate = (
            -0.5 * (x * p + y * q + z * r),
            0.5 * (w * p + y * r - z * q),
            0.5 * (w * q + z * p - x * r),
            0.5 * (w * r + x * q - y * p),
        )
        if self.feedback_gain:
            return self.shift(rate, carried, self.feedback_gain * (1 - (w * w + x * x + y * y + z * z)))
        return rate

    def quaternion(self, carried: Numbers) -> Quaternion:
        w, x, y, z = carried
        scale = 1.0 / hypot(w, x, y, z)
        return w * scale, x * scale, y * scale, z * scale

    def settle(self, carried: Numbers) -> tuple[Numbers, Quaternion]:
        if not self._normalises:
            return super().settle(carried)
        q_WB = self.quaternion(carried)
        return q_WB, q_WB

    def defect(self, carried: Numbers) -> float:
        return abs(hypot(*carried) - 1.0)

    def matrix(self, carried: Numbers) -> Array:
        # q v q* scales a vector by |q|².
        return hypot(*carried) ** 2 * super().matrix(carried)
