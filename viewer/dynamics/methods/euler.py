"""Euler angles as the integrated state."""

from math import atan2, copysign, cos, hypot, pi, remainder, sin

from viewer.dynamics.angles import Quaternion, angle_rates, quaternion_from_angles
from viewer.dynamics.checks import Numbers, Vector
from viewer.dynamics.methods.base import Accelerate, Method
from viewer.dynamics.state import State

# Inside this, the plain rates are a ratio of two rounding errors.
_POLE_COSINE = 1e-8


class EulerMethod(Method):
    def __init__(self, sequence: str) -> None:
        self.integrates = self._sequence = sequence

    def seed(self, state: State) -> Numbers:
        return state.angles_a_rad if self._sequence == "A" else state.angles_b_rad

    def resume(self, state: State, accelerate: Accelerate, torque: Vector, dt: float) -> Numbers:
        return self.seed(state)

    def rate(self, carried: Numbers, rates: Vector, acceleration: Vector) -> Numbers:
        return angle_rates(carried, rates, self._sequence)

    def quaternion(self, carried: Numbers) -> Quaternion:
        return quaternion_from_angles(carried, self._sequence)


class PoleAwareEulerMethod(EulerMethod):
    """Sequence A alone, with the limits of its rates at pitch ±90°. They do not rescue a near miss."""

    def __init__(self) -> None:
        super().__init__("A")

    def resume(self, state: State, accelerate: Accelerate, torque: Vector, dt: float) -> Numbers:
        yaw, pitch, roll = state.angles_a_rad
        if abs(cos(pitch)) >= _POLE_COSINE:
            return yaw, pitch, roll
        # At the pole roll can be traded for yaw. The limits need the split that lays the pitch axis along the motion.
        _, q, r = state.rates_rad_s
        _, q_dot, r_dot = accelerate(state.rates_rad_s, state.angles_a_rad, torque)
        if hypot(q, r) <= 1e-3 * dt * hypot(q_dot, r_dot):
            q, r = q_dot, r_dot
        trade = remainder(atan2(-r, q) - roll, pi) if q or r else 0.0
        return yaw + copysign(1, sin(pitch)) * trade, pitch, roll + trade

    def rate(self, carried: Numbers, rates: Vector, acceleration: Vector) -> Numbers:
        _, pitch, roll = carried
        if abs(cos(pitch)) >= _POLE_COSINE:
            return angle_rates(carried, rates, "A")
        p, q, r = rates
        pitch_rate = q * cos(roll) - r * sin(roll)
        sideways = acceleration[1] * sin(roll) + acceleration[2] * cos(roll)
        bend = sideways / (2 * pitch_rate) if abs(pitch_rate) > 1e-9 else 0.0
        return -copysign(1, sin(pitch)) * (p / 2 + bend), pitch_rate, p / 2 - bend
