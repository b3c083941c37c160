"""The instant that is being shown, from a simulation or from a log."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from viewer.dynamics.angles import Quaternion, follow_angles, principal_angles
from viewer.dynamics.checks import ZERO, Vector
from viewer.dynamics.simulation import Snapshot
from viewer.dynamics.state import Divergence, State
from viewer.geometry.arrays import Array
from viewer.geometry.quaternion import matrix_from_quaternion, matrix_from_unit_quaternion

_LARGEST_SWELL = 1.8


@dataclass(frozen=True)
class DisplayState:
    state: State
    drift: Array | None = None  # In body axes: the carried matrix is R_WB @ drift.
    pulses: Vector = ZERO  # Signed strengths of the arrows about the body axes.
    whole_step: State | None = None  # The integrator's own state, where `state` lies between two steps.

    @cached_property
    def R_WB(self) -> Array:
        return matrix_from_unit_quaternion(self.state.q_WB)

    @property
    def drawn_matrix(self) -> Array:
        return self.R_WB if self.drift is None else self.R_WB @ self.drift

    @property
    def divergence(self) -> Divergence | None:
        return self.state.divergence

    def angles(self, sequence: str, continuous: bool) -> Vector:
        """Return (yaw, pitch, roll) in radians."""
        if continuous:
            return self.state.angles_a_rad if sequence == "A" else self.state.angles_b_rad
        return principal_angles(self.state.q_WB, sequence)


def drift_of(snapshot: Snapshot) -> Array | None:
    """Return how the method's own matrix skews and swells the body, held to a size that stays in view."""
    state, method = snapshot.state, snapshot.event_state.model.method(snapshot.state.sequence)
    if method.defect(state.carried) < 1e-4:
        return None
    drift = matrix_from_quaternion(state.q_WB).T @ method.matrix(state.carried)
    return np.asarray(drift * min(_LARGEST_SWELL / float(np.abs(drift).max()), 1))


def between(before: State, after: State, part: float) -> State:
    """Return a state to draw between two steps. Only its attitude, rates and time lie between."""
    if part >= 1 or before is after:
        return after
    sign = 1 if sum(a * b for a, b in zip(before.q_WB, after.q_WB, strict=True)) >= 0 else -1
    w, x, y, z = (a + part * (sign * b - a) for a, b in zip(before.q_WB, after.q_WB, strict=True))
    norm = (w * w + x * x + y * y + z * z) ** 0.5
    q_WB: Quaternion = (w / norm, x / norm, y / norm, z / norm)
    p, q, r = (a + part * (b - a) for a, b in zip(before.rates_rad_s, after.rates_rad_s, strict=True))
    nearer = after if part > 0.5 else before
    angles = follow_angles(q_WB, "A", nearer.angles_a_rad), follow_angles(q_WB, "B", nearer.angles_b_rad)
    time_s = before.time_s + part * (after.time_s - before.time_s)
    return State(after.step, time_s, after.sequence, q_WB, (p, q, r), *angles, after.torque, (), after.divergence)
