"""What a simulation knows at one instant."""

from dataclasses import dataclass

from viewer.dynamics.angles import Quaternion
from viewer.dynamics.checks import Numbers, Vector


@dataclass(frozen=True, slots=True)
class Divergence:
    time_s: float
    cause: str

    def __str__(self) -> str:
        return f"diverged at t = {self.time_s:g} s: {self.cause}"


# Not frozen, since that would add a tenth to every step. Nothing changes a state once it is made.
@dataclass(slots=True)
class State:
    """One row of a trace, in radians. Treat it as read-only.

    `sequence` ("A" or "B") and `torque` (commanded, N m, body axes) belong to the step that ended at `time_s`.
    `q_WB` is unit, scalar first, with no sign jumps. Both angle triples are (yaw, pitch, roll), continuous.
    `carried` is the method's own numbers, drift included.
    """

    step: int
    time_s: float
    sequence: str
    q_WB: Quaternion
    rates_rad_s: Vector
    angles_a_rad: Vector
    angles_b_rad: Vector
    torque: Vector
    carried: Numbers
    divergence: Divergence | None = None
