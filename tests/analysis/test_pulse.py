"""The pulse test, on simulators written here in each of the three forms, with scipy where it can do the work."""

import numpy as np
import pytest
from numpy import cos, sin, tan
from scipy.spatial.transform import Rotation

from tests.support import built_in
from viewer.analysis import SimulatorError, pulse_test
from viewer.analysis.pulse import sweep
from viewer.analysis.pulse.mistakes import MISTAKES
from viewer.dynamics import Integrator, Scenario
from viewer.dynamics.methods import METHODS
from viewer.dynamics.model import Model

# Three times the usual step, for speed. The command's own tests use the usual one.
QUICK = Scenario(integrator=Integrator(dt=0.03))


def cross(a, b):
    return np.array([a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]])


def next_rates(w, torque, dt, body, gyroscopic=1, damping=1):
    return w + dt * (torque - damping * body.damping * w - gyroscopic * cross(w, body.inertia * w)) / body.inertia


def skew(w):
    return np.array([[0, -w[2], w[1]], [w[2], 0, -w[0]], [-w[1], w[0], 0]])


def hamilton(a, b):
    return np.array([a[0] * b[0] - a[1:] @ b[1:], *(a[0] * b[1:] + b[0] * a[1:] + cross(a[1:], b[1:]))])


def euler_rates(angles, w, sign=-1):
    (_, theta, phi), (p, q, r) = angles, w
    across = q * sin(phi) + r * cos(phi)
    return np.array([across / cos(theta), q * cos(phi) + sign * r * sin(phi), p + across * tan(theta)])


RATE = {
    "euler": euler_rates,
    "quaternion": lambda q, w: hamilton(q, np.array([0, *w])) / 2,
    "dcm": lambda C, w: -skew(w) @ C,
}


def simulator(form, rate=None, rates=next_rates, used=lambda w: w):
    def step(attitude, w, torque, dt, body):
        w = rates(w, torque, dt, body)
        return attitude + dt * (rate or RATE[form])(attitude, used(w)), w

    return step, form


def with_scipy(q, w, torque, dt, body):
    """Exact turns at the old rates, and arguments changed in place."""
    turned = Rotation.from_quat(q, scalar_first=True) * Rotation.from_rotvec(w * dt)
    w += next_rates(w, torque, dt, body) - w
    return turned.as_quat(scalar_first=True).tolist(), w


@pytest.fixture(autouse=True)
def fewer_attitudes(request, monkeypatch):
    if "whole" not in request.node.name:
        monkeypatch.setattr(sweep, "_SPREAD_COUNT", 0)
        monkeypatch.setattr(sweep, "_OTHER_EXTREMES", ())
        monkeypatch.setattr(sweep, "TELLING_ATTITUDES", {"banked": (30, 20, 60), "up": (0, 90, 0)})


@pytest.mark.parametrize(
    ("code", "causes"),
    [
        (simulator("quaternion"), ()),
        (simulator("dcm"), ()),
        (simulator("euler"), ("gimbal-lock",)),
    ],
)
def test_right_code_passes_the_whole_sweep_or_fails_only_by_gimbal_lock(code, causes):
    result = pulse_test(*code, scenario=QUICK)
    assert (result.causes, result.passed) == (causes, not causes)
    assert all(abs(case.attitude_deg[1]) > 70 for case in result.failed)
    pitches = {round(case.attitude_deg[1]) for case in result.cases}
    assert {90, -90, 44, 45, -44, -45} <= pitches


def test_so_does_code_that_uses_scipy():
    assert pulse_test(with_scipy, scenario=QUICK).passed


def in_any_form(cause, hint, **mistake):
    return [pytest.param(simulator(form, **mistake), cause, hint, id=f"{form} {hint}") for form in RATE]


def in_world_axes(angles, w):
    return euler_rates(angles, Rotation.from_euler("ZYX", angles).inv().apply(w))


SPOILT = [
    *in_any_form("wrong-sign", "about body y is reversed", used=lambda w: w * (1, -1, 1)),
    *in_any_form("wrong-sign", "every axis is reversed", rates=lambda w, T, *rest: next_rates(w, -T, *rest)),
    *in_any_form("wrong-sign", "grows", rates=lambda *all: next_rates(*all, damping=-1)),
    *in_any_form("wrong-axis", "about x rotates it about z", used=lambda w: w[::-1]),
    *in_any_form(
        "wrong-axis", "about y rotates it about x", rates=lambda w, T, *rest: next_rates(w, T[[1, 0, 2]], *rest)
    ),
    *in_any_form("wrong-size", "degrees are used", used=np.degrees),
    *in_any_form("wrong-size", "converted as if", used=np.radians),
    *in_any_form("wrong-size", "never ends", rates=lambda *all: next_rates(*all, damping=0)),
    *in_any_form("gyroscopic-term", "has the wrong sign", rates=lambda *all: next_rates(*all, gyroscopic=-1)),
    *in_any_form("gyroscopic-term", "is missing", rates=lambda *all: next_rates(*all, gyroscopic=0)),
    (simulator("quaternion", used=lambda w: 2 * w), "wrong-size", "the ½"),
    (simulator("quaternion", lambda q, w: hamilton(np.array([0, *w]), q) / 2), "world-axes", "½ q (0, ω)"),
    (
        simulator("quaternion", lambda q, w: np.roll(RATE["quaternion"](np.roll(q, 1), w), -1)),
        "wrong-axis",
        "(x, y, z, w)",
    ),
    (
        simulator("quaternion", lambda q, w: RATE["quaternion"](q, w) - (0, 0, q[3] * w[0], 0)),
        "wrong-sign",
        "quaternion's y, the term with p",
    ),
    (simulator("dcm", lambda C, w: -C @ skew(w)), "world-axes", "[ω]× C"),
    (simulator("dcm", lambda C, w: C @ skew(w)), "inverse", "a matrix that rotates body to world"),
    (
        simulator("dcm", lambda C, w: -(skew(w) * [[1, -1, 1], [1, 1, 1], [1, 1, 1]]) @ C),
        "wrong-sign",
        "opposite signs",
    ),
    (simulator("euler", in_world_axes), "world-axes", "the world's"),
    (simulator("euler", lambda _, w: w[::-1]), "body-rates-as-euler-rates", "one Euler angle alone"),
    (simulator("euler", lambda _, w: w), "body-rates-as-euler-rates", "swapped"),
    (simulator("euler", lambda angles, w: euler_rates(angles, w, sign=1)), "wrong-sign", "r of the pitch rate"),
    (simulator("euler", lambda angles, w: euler_rates(angles[::-1], w)[::-1]), "wrong-axis", "(roll, pitch, yaw)"),
    (simulator("dcm", rates=lambda w, T, dt, body: w + dt * (T - body.damping * w)), "wrong-size", "impulse/J"),
    (simulator("euler", lambda angles, w: euler_rates(angles / 2, w)), "unknown", "wrong in its terms with q and r"),
]


@pytest.mark.parametrize(("code", "cause", "hint"), SPOILT)
def test_a_mistake_is_named_first(code, cause, hint):
    result = pulse_test(*code, scenario=QUICK)
    assert result.causes[:1] == (cause,)
    assert hint in result.verdict


@pytest.mark.parametrize("name", MISTAKES)
def test_each_built_in_mistake_is_the_one_that_its_name_says(name):
    assert sweep.sweep(MISTAKES[name], Model.of(QUICK), lambda _: None).causes == (name,)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("scheme", "dt"), [("false-euler", 0.1), ("explicit-euler", 0.03), ("rk4", 0.1)])
def test_our_own_methods_pass_the_whole_sweep_but_for_plain_euler_angles(method, scheme, dt):
    result = pulse_test(scenario=Scenario(integrator=Integrator(method=method, scheme=scheme, dt=dt)))
    assert result.causes == (("gimbal-lock",) if method == "euler" else ())


@pytest.mark.parametrize("name", ["brick", "top", "near-miss"])
def test_a_body_with_no_dampers_can_be_tested_too(name):
    scenario = built_in(name).scenario
    assert pulse_test(*simulator("quaternion"), scenario=scenario).passed
    assert pulse_test(*simulator("quaternion", used=np.negative), scenario=scenario).causes == ("wrong-sign",)


def test_the_expected_turn_is_the_impulse_over_the_damper():
    roll, _, pitch = pulse_test(scenario=QUICK).cases[:3]
    assert (roll.expected_deg, pitch.expected_deg) == (pytest.approx((5.729578, 0, 0)), pytest.approx((0, 3.819719, 0)))
    assert roll.turn_deg == pytest.approx(5.729578, abs=5e-4)


def test_code_that_hangs_at_the_pole_is_interrupted_and_that_is_gimbal_lock():
    def step(angles, w, torque, dt, body):
        angles, w = simulator("euler")[0](angles, w, torque, dt, body)
        while angles[0] > np.pi:
            angles[0] -= 2 * np.pi
        return angles, w

    result = pulse_test(step, "euler", scenario=QUICK)
    assert result.causes == ("gimbal-lock",)
    assert "does not return" in result.worst.problem


def test_a_step_too_long_for_the_dampers_is_refused():
    with pytest.raises(SimulatorError, match="unstable"):
        pulse_test(scenario=Scenario(integrator=Integrator(dt=1)))
