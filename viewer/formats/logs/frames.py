"""The axes that logs use, and the turn from each to NED and FRD."""

from dataclasses import dataclass

import numpy as np

from viewer.geometry.arrays import Array
from viewer.geometry.quaternion import conjugate_quaternion, multiply_quaternions, quaternion_from_matrix


@dataclass(frozen=True)
class Frame:
    """V is the file's world and S its sensor; W is NED and B is FRD."""

    world: str
    body: str
    meaning: str
    yaw_pitch_roll: str = "ZYX"  # The axis that each of the named angles turns about.

    def __str__(self) -> str:
        return f"{self.world}/{self.body}, {self.meaning}"

    @property
    def R_BS(self) -> Array:
        return _axes(self.body, "FRD", "BLU")

    def to_ned(self) -> Array:
        """Return the 4x4 matrix M for which q_WB = q_VS @ M."""
        q_WV = quaternion_from_matrix(_axes(self.world, "NED", "SWU"))
        q_SB = conjugate_quaternion(quaternion_from_matrix(self.R_BS))
        return multiply_quaternions(multiply_quaternions(q_WV, np.eye(4)), q_SB)


def _axes(letters: str, positive: str, negative: str) -> Array:
    return np.array(
        [[(x == plus) - (x == minus) for x in letters] for plus, minus in zip(positive, negative, strict=True)],
        dtype=float,
    )


FRAMES = {
    "ned": Frame("NED", "FRD", "x forward, y right, z down"),
    "nwu": Frame("NWU", "FLU", "x forward, y left, z up"),
    "enu": Frame("ENU", "FLU", "x forward, y left, z up"),
    "phone": Frame("ENU", "RFU", "x right, y to the top, z out of the screen", "ZXY"),
    "camera": Frame("ENU", "RDF", "x right, y down, z along the lens"),
    "y-up": Frame("EUS", "RUB", "x right, y up, z backward", "YXZ"),
}
