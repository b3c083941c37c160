"""One step of one body."""

from dataclasses import replace
from math import hypot, radians

from viewer.dynamics.angles import active_sequence, follow_angles, principal_angles, quaternion_from_angles
from viewer.dynamics.checks import ZERO, Vector
from viewer.dynamics.model import Model
from viewer.dynamics.parameters import MAX_RATE_RAD_S
from viewer.dynamics.state import Divergence, State

_MAX_RATE_SQUARED = MAX_RATE_RAD_S**2


def start_state(model: Model, before: State | None = None) -> State:
    """Return the model's start. After `before`, time runs on and the quaternion keeps its sign."""
    euler = model.start.euler_deg
    angles_a = (radians(euler.yaw), radians(euler.pitch), radians(euler.roll))
    q_WB = quaternion_from_angles(angles_a, "A")
    if before and sum(a * b for a, b in zip(q_WB, before.q_WB, strict=True)) < 0:
        q_WB = (-q_WB[0], -q_WB[1], -q_WB[2], -q_WB[3])
    p, q, r = map(radians, model.start.rates_deg_s)
    active = active_sequence(angles_a[1])
    count, time_s = (before.step, before.time_s) if before else (0, 0.0)
    sequence = model.method(active).integrates or active
    state = State(count, time_s, sequence, q_WB, (p, q, r), angles_a, principal_angles(q_WB, "B"), ZERO, ())
    return reseed(model, state)


def reseed(model: Model, state: State) -> State:
    """Hand the state's attitude to the model's method."""
    return replace(state, carried=model.method(state.sequence).seed(state))


def step(model: Model, state: State, torque: Vector, dt: float, end_time_s: float) -> State:
    """Return the next state. A diverged state keeps its last finite numbers while time runs on."""
    if state.divergence:
        return replace(state, step=state.step + 1, time_s=end_time_s)
    active = active_sequence(state.angles_a_rad[1])
    scheme, method, accelerate = model.pieces[active]
    try:
        carried = method.resume(state, accelerate, torque, dt)
        rates, carried = scheme(accelerate, method, state.rates_rad_s, carried, torque, dt)
        carried, q_WB = method.settle(carried)
        p, q, r = rates
        w, x, y, z = q_WB
        if not (p * p + q * q + r * r < _MAX_RATE_SQUARED and w == w):  # Written so that NaN fails too.
            raise OverflowError
    except (ArithmeticError, ValueError):
        divergence = Divergence(end_time_s, _likely_cause(model, state, torque))
        return replace(state, step=state.step + 1, time_s=end_time_s, divergence=divergence)

    was = state.q_WB
    if w * was[0] + x * was[1] + y * was[2] + z * was[3] < 0.0:
        q_WB = (-w, -x, -y, -z)
    own = method.integrates
    angles_a = (carried[0], carried[1], carried[2]) if own == "A" else follow_angles(q_WB, "A", state.angles_a_rad)
    angles_b = (carried[0], carried[1], carried[2]) if own == "B" else follow_angles(q_WB, "B", state.angles_b_rad)
    return State(state.step + 1, end_time_s, own or active, q_WB, rates, angles_a, angles_b, torque, carried)


def _likely_cause(model: Model, state: State, torque: Vector) -> str:
    if instability := model.instability():
        return instability
    dt = model.integrator.dt
    turn_rad = hypot(*state.rates_rad_s) * dt
    if turn_rad > 0.5:
        return "the body rotated too far in each step for this scheme to follow; take a smaller dt"
    if hypot(*torque) * dt / min(model.body.principal.moments) > 1e-2 * MAX_RATE_RAD_S:
        return "the torque is far too large for this inertia"
    if model.method(state.sequence).defect(state.carried) > 1:
        return "the attitude drifted far from a rotation; switch its correction on or take a smaller dt"
    return f"the rates passed {MAX_RATE_RAD_S:g} rad/s; check the torques, the autopilot's gains and dt"
