"""The rigid body that a simulator is judged against."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import exp, expm1, hypot

import numpy as np

from viewer.analysis.pulse.measuring.measurement import Measurement
from viewer.analysis.pulse.running.code import SimulatorError
from viewer.analysis.pulse.simulator import Motion, Simulator
from viewer.dynamics.angles import Quaternion
from viewer.dynamics.checks import ZERO, Numbers, Vector
from viewer.dynamics.methods.base import Accelerate
from viewer.dynamics.methods.quaternion import QuaternionMethod
from viewer.dynamics.model import Model
from viewer.dynamics.parameters import MAX_RATE_RAD_S, Body
from viewer.dynamics.schemes import SCHEMES, quickest_form, reference_scheme
from viewer.geometry.arrays import Array

_QUATERNION = QuaternionMethod("normalise", 1.0)
_STIFF = 0.2  # The rotation or the decay in one step from which RK4 takes it in parts.


def scaled_torque(moments: Numbers, body: Body, commanded: Vector, rates_rad_s: Vector) -> Vector:
    """Return the whole torque for a body with these moments about x, y and z, under the keys and dampers of ours.

    Each axis is scaled by the ratio of the two moments. So a key rotates a satellite as far as it does a toy drone.
    """
    parts = zip(moments, body.inertia, commanded, body.damping, rates_rad_s, strict=True)
    x, y, z = (theirs / ours * (torque - damper * rate) for theirs, ours, torque, damper, rate in parts)
    return x, y, z


def measured_inertia(measured: Measurement) -> Array:
    """Where no body fits the equations, one that is about as heavy stands in, so that they can still be flown."""
    if measured.inertia is not None:
        return measured.inertia
    probes_N_m = measured.response.probe_N_m
    return np.diag(np.where(probes_N_m > 0, probes_N_m, probes_N_m.max() or 1.0))


@dataclass(frozen=True)
class TrueBody(Simulator):
    """J ω' = T - D ω - ω × Jω, where T follows the command with a first-order lag. J and D are given by rows.

    If it `is_measured`, T is the `scaled_torque`. Otherwise T is the command, and D holds our dampers.
    """

    inertia: Numbers
    damping: Numbers
    lag_s: float = 0.0
    is_measured: bool = False
    scheme: str = "rk4"

    @cached_property
    def tensor(self) -> Array:
        return np.reshape(self.inertia, (3, 3))

    @cached_property
    def _decay_per_s(self) -> float:
        return float(np.abs(np.linalg.eigvals(np.linalg.solve(self.tensor, np.reshape(self.damping, (3, 3))))).max())

    @cached_property
    def _accelerate(self) -> Accelerate:
        inverse = tuple(np.linalg.inv(self.tensor).ravel().tolist())

        def accelerate(rates: Vector, carried: Numbers, torque: Vector) -> Vector:
            p, q, r = rates
            hx, hy, hz = _times(self.inertia, p, q, r)
            dx, dy, dz = _times(self.damping, p, q, r)
            tx, ty, tz = torque
            return _times(inverse, tx - dx - q * hz + r * hy, ty - dy - r * hx + p * hz, tz - dz - p * hy + q * hx)

        return accelerate

    def start(self, model: Model, q_WB: Quaternion, rates_rad_s: Vector = ZERO) -> Motion:
        return Motion((q_WB, ZERO), rates_rad_s)

    def step(self, model: Model, motion: Motion, torque: Vector) -> Motion:
        (q_WB, applied), rates_rad_s = motion
        dt = model.integrator.dt
        if self.is_measured:
            torque = scaled_torque(self.inertia[::4], model.body, torque, rates_rad_s)
        if self.lag_s:
            torque, applied = self._lagged(applied, torque, dt)
        scheme = quickest_form(SCHEMES[self.scheme].step, _QUATERNION)
        if self.scheme == "rk4" and dt * (self._decay_per_s + hypot(*rates_rad_s)) > _STIFF:
            scheme = reference_scheme(self._decay_per_s)
        rates_rad_s, carried = scheme(self._accelerate, _QUATERNION, rates_rad_s, q_WB, torque, dt)
        if not hypot(*rates_rad_s) < MAX_RATE_RAD_S:
            raise SimulatorError("a true rigid body diverges with these settings.")
        return Motion((_QUATERNION.quaternion(carried), applied), rates_rad_s)

    def _lagged(self, applied: Vector, wanted: Vector, dt: float) -> tuple[Vector, Vector]:
        """Return the torque that this scheme holds over the step, and the one at its end."""
        left_at_end = exp(-dt / self.lag_s)
        left_on_average = -expm1(-dt / self.lag_s) * self.lag_s / dt
        left = {"rk4": left_on_average, "false-euler": left_at_end, "explicit-euler": 1.0}[self.scheme]
        return _between(wanted, applied, left), _between(wanted, applied, left_at_end)

    def q_WB(self, motion: Motion) -> Quaternion:
        q_WB: Quaternion = motion.state[0]
        return q_WB


def _times(matrix: Numbers, x: float, y: float, z: float) -> Vector:
    a, b, c, d, e, f, g, h, i = matrix
    return a * x + b * y + c * z, d * x + e * y + f * z, g * x + h * y + i * z


def _between(start: Vector, end: Vector, part: float) -> Vector:
    x, y, z = (a + part * (b - a) for a, b in zip(start, end, strict=True))
    return x, y, z


def _by_rows(matrix: Array) -> Numbers:
    return tuple(matrix.ravel().tolist())


@lru_cache(maxsize=16)
def true_body_for(measured: Measurement | None, body: Body) -> TrueBody:
    """Return the measured body if there is one, and otherwise ours."""
    if not measured:
        return TrueBody(_by_rows(body.tensor), _by_rows(np.diag(body.damping)))
    inertia = measured_inertia(measured)
    # A term that feeds the spin is a fault, and no part of the true body.
    feeds_spin = any(finding.cause in ("wrong-sign", "unknown") for finding in measured.rate_findings)
    damping = -inertia @ measured.motion.linear * (not feeds_spin)
    return TrueBody(_by_rows(inertia), _by_rows(damping), measured.response.lag_s, is_measured=True)
