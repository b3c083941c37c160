"""What every attitude method provides."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from viewer.dynamics.angles import Quaternion
from viewer.dynamics.checks import Numbers, Vector
from viewer.dynamics.state import State
from viewer.geometry.arrays import Array
from viewer.geometry.quaternion import matrix_from_quaternion

# (body rates, carried numbers, commanded torque) -> angular acceleration
Accelerate = Callable[[Vector, Numbers, Vector], Vector]
_MAX_DEFECT = 1e6


class Method(ABC):
    integrates: str | None = None  # The sequence whose angles are the carried numbers, if any.
    is_plain_quaternion = False  # Whether its rate is ½ q ⊗ ω and no more, for which RK4 has a quick form.

    @abstractmethod
    def seed(self, state: State) -> Numbers:
        """Return fresh numbers for the state's attitude."""

    @abstractmethod
    def rate(self, carried: Numbers, rates: Vector, acceleration: Vector) -> Numbers:
        """Return the time derivative of the carried numbers."""

    @abstractmethod
    def quaternion(self, carried: Numbers) -> Quaternion:
        """Return the unit q_WB that the numbers stand for, with either sign."""

    def resume(self, state: State, accelerate: Accelerate, torque: Vector, dt: float) -> Numbers:
        """Return the numbers that the next step starts from."""
        return state.carried

    def shift(self, carried: Numbers, rate: Numbers, dt: float) -> Numbers:
        return tuple([value + dt * slope for value, slope in zip(carried, rate, strict=True)])

    def settle(self, carried: Numbers) -> tuple[Numbers, Quaternion]:
        """End a step: return the corrected numbers, and their q_WB. Raises ArithmeticError if they have diverged."""
        carried = self.upkeep(carried)
        if not self.defect(carried) < _MAX_DEFECT:
            raise OverflowError
        return carried, self.quaternion(carried)

    def upkeep(self, carried: Numbers) -> Numbers:
        return carried

    def defect(self, carried: Numbers) -> float:
        """Return how far the numbers are from a rotation."""
        return 0.0

    def matrix(self, carried: Numbers) -> Array:
        """Return R_WB as carried, so that drift skews or swells what is drawn with it."""
        return np.asarray(matrix_from_quaternion(self.quaternion(carried)))
