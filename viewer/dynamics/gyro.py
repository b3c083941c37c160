"""Steps an attitude method through recorded body rates, so that methods can be compared on a gyro log."""

from dataclasses import replace

from viewer.dynamics.angles import Quaternion, active_sequence, principal_angles
from viewer.dynamics.checks import ZERO
from viewer.dynamics.model import Model
from viewer.dynamics.parameters import Body, Integrator
from viewer.dynamics.simulation import EventState, Snapshot
from viewer.dynamics.state import State
from viewer.dynamics.step import reseed, step
from viewer.geometry.arrays import Array

# A sphere with no dampers accelerates by exactly its torque, so the torque can steer it along any recorded rates.
_SPHERE = Body(inertia=(1.0, 1.0, 1.0), damping=ZERO)


class GyroDrive:
    """Rates run in a straight line from each sample to the next, over the log's own uneven steps."""

    def __init__(self, times_s: Array, rates_rad_s: Array) -> None:
        self.extend(times_s, rates_rad_s)

    def extend(self, times_s: Array, rates_rad_s: Array) -> None:
        """Take the same samples, with more after them."""
        self._times_s, self._rates_rad_s = times_s, rates_rad_s

    def snapshot_at(self, index: int, q_WB: Quaternion, integrator: Integrator) -> Snapshot:
        # The feedback gain is set by dt, and must stay stable over the longest step.
        longest_s = float((self._times_s[1:] - self._times_s[:-1]).max(initial=1e-9))
        model = Model(_SPHERE, replace(integrator, dt=min(longest_s, 1e6)))
        angles_a, angles_b = principal_angles(q_WB, "A"), principal_angles(q_WB, "B")
        p, q, r = self._rates_rad_s[index].tolist()
        time_s = float(self._times_s[index])
        state = State(index, time_s, active_sequence(angles_a[1]), q_WB, (p, q, r), angles_a, angles_b, ZERO, ())
        return Snapshot(reseed(model, state), EventState(model))

    def advance(self, snapshot: Snapshot) -> Snapshot:
        state, event_state = snapshot
        end_s = float(self._times_s[state.step + 1])
        dt = end_s - state.time_s
        x, y, z = ((self._rates_rad_s[state.step + 1] - state.rates_rad_s) / dt).tolist()
        return Snapshot(step(event_state.model, state, (x, y, z), dt, end_s), event_state)
