"""Several integrators under the same torques, measured against a far more accurate reference."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import atan2, degrees, dist, hypot
from typing import Any, NamedTuple

from viewer.dynamics.angles import Quaternion
from viewer.dynamics.checkpoints import Checkpoints
from viewer.dynamics.checks import Vector
from viewer.dynamics.methods import METHODS
from viewer.dynamics.parameters import Body
from viewer.dynamics.schemes import SCHEMES
from viewer.dynamics.series import Series
from viewer.dynamics.simulation import Snapshot
from viewer.dynamics.state import State
from viewer.dynamics.step import reseed

# Each line-up maps a label to the integrator settings that its entrant keeps, whatever the events say.
LINEUPS: dict[str, dict[str, Mapping[str, Any]]] = {
    "methods": {method: {"method": method} for method in METHODS},
    "schemes": {scheme: {"scheme": scheme} for scheme in SCHEMES},
    "upkeep": {
        "dcm, drifting": {"method": "dcm", "dcm_upkeep": "none"},
        "dcm, corrected": {"method": "dcm", "dcm_upkeep": "correct"},
        "quaternion, drifting": {"method": "quaternion", "quaternion_upkeep": "none"},
        "quaternion, corrected": {"method": "quaternion", "quaternion_upkeep": "normalise"},
    },
}
REFERENCE = {"method": "quaternion", "quaternion_upkeep": "normalise", "scheme": "rk4"}
_MOST_CHECKPOINTS = 512
_SAMPLE_S = 0.0399


class Errors(NamedTuple):
    """Drifts are differences from the reference, as fractions of the largest value that it has had."""

    attitude_deg: float
    defect: float
    energy_drift: float
    momentum_drift: float


def _angle_deg(a: Quaternion, b: Quaternion) -> float:
    apart, together = dist(a, b), dist(a, (-b[0], -b[1], -b[2], -b[3]))
    return degrees(4 * atan2(min(apart, together), max(apart, together)))


def energy_and_momentum(state: State, body: Body) -> tuple[float, Vector]:
    """Return the kinetic energy and the angular momentum in world axes."""
    p, q, r = state.rates_rad_s
    a, b, c = body.momentum_B(state.rates_rad_s)
    w, x, y, z = state.q_WB
    d, e, f = 2 * (y * c - z * b), 2 * (z * a - x * c), 2 * (x * b - y * a)
    momentum_W = (a + w * d + y * f - z * e, b + w * e + z * d - x * f, c + w * f + x * e - y * d)
    return (a * p + b * q + c * r) / 2, momentum_W


@dataclass(frozen=True, slots=True)
class Standing:
    """The reference and the entrants at one step."""

    reference: Snapshot
    entrants: tuple[Snapshot, ...]
    peak_energy: float = 1e-300
    peak_momentum: float = 1e-300

    @staticmethod
    def from_snapshot(snapshot: Snapshot, lineup: str) -> "Standing":
        def entrant(settings: Mapping[str, Any], is_reference: bool = False) -> Snapshot:
            model = snapshot.event_state.model.pin(settings, is_reference)
            return Snapshot(reseed(model, snapshot.state), snapshot.event_state.with_model(model))

        return Standing.of(entrant(REFERENCE, True), tuple(map(entrant, LINEUPS[lineup].values())))

    @staticmethod
    def of(reference: Snapshot, entrants: tuple[Snapshot, ...], before: "Standing | None" = None) -> "Standing":
        energy, momentum_W = energy_and_momentum(reference.state, reference.event_state.model.body)
        before = before or Standing(reference, entrants)
        peaks = max(before.peak_energy, energy), max(before.peak_momentum, hypot(*momentum_W))
        return Standing(reference, entrants, *peaks)

    def errors(self) -> list[Errors]:
        truth, body = self.reference.state, self.reference.event_state.model.body
        true_energy, true_momentum_W = energy_and_momentum(truth, body)
        found = []
        for state, event_state in self.entrants:
            energy, momentum_W = energy_and_momentum(state, body)
            found.append(
                Errors(
                    _angle_deg(state.q_WB, truth.q_WB),
                    event_state.model.method(state.sequence).defect(state.carried),
                    min(abs(energy - true_energy) / self.peak_energy, 1e30),
                    min(dist(momentum_W, true_momentum_W) / self.peak_momentum, 1e30),
                )
            )
        return found


class Comparison:
    """Follows a flight or a gyro log from `origin`, forward and back. `advance` moves any snapshot on by one step."""

    def __init__(self, origin: Snapshot, advance: Callable[[Snapshot], Snapshot], lineup: str) -> None:
        self.lineup, self.labels = lineup, list(LINEUPS[lineup])
        self.origin = origin.state
        self.standing = Standing.from_snapshot(origin, lineup)
        self.samples = Series(len(Errors._fields) * len(self.labels))
        self.is_orphaned = False  # Set once the origin itself lies in a replaced future.
        self._advance = advance
        self.furthest_step = self.step
        self._checkpoints = Checkpoints(self.standing, lambda standing: standing.reference.state, _MOST_CHECKPOINTS)

    @property
    def step(self) -> int:
        return self.standing.reference.state.step

    def go_to(self, count: int, deadline_s: float = float("inf")) -> None:
        """Move to a step at or after the origin, giving up for now once `time.perf_counter` passes the deadline."""
        self.standing = self._checkpoints.start_for(count, self.standing)
        while self.step < count:
            before = self.standing
            entrants = tuple(map(self._advance, before.entrants))
            self.standing = Standing.of(self._advance(before.reference), entrants, before)
            self._checkpoints.offer(self.standing)
            self.furthest_step = max(self.furthest_step, self.step)
            time_s = self.standing.reference.state.time_s
            if time_s >= self.samples.last_time_s + _SAMPLE_S:
                self.samples.append(time_s, [value for errors in self.standing.errors() for value in errors])
            if time.perf_counter() > deadline_s:
                return

    def drop_after(self, state: State) -> None:
        """Forget a future that a new branch has replaced."""
        self.is_orphaned |= state.step < self.origin.step
        self._checkpoints.drop_after(state.step)
        self.furthest_step = min(self.furthest_step, state.step)
        self.samples.drop_after(state.time_s)
        if self.step > state.step:
            self.standing = self._checkpoints.before_step(state.step)
