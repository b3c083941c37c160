import tomllib
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.linalg import eigh
from scipy.spatial.transform import Rotation

from tests.support import degrees_apart, from_ypr, last_state, rotation, start
from viewer.dynamics import Body, DivergedError, Event, Integrator, Scenario
from viewer.dynamics.comparison import energy_and_momentum
from viewer.dynamics.flight import Flight
from viewer.dynamics.methods import METHODS
from viewer.dynamics.model import Model, scenario_warnings
from viewer.dynamics.schemes import SCHEMES
from viewer.dynamics.torque_history import torque_history
from viewer.formats.scenarios.document import load_document
from viewer.formats.scenarios.scenario import scenario_text

AEROSONDE = Body(inertia=(0.8244, 1.135, 1.759), products=(0, 0.1204, 0))
FREE = replace(AEROSONDE, damping=(0, 0, 0))
LARGE = Body(inertia=(6, 10, 15))
LARGE_PRODUCTS = {"products": (0, 2, 0)}  # Too large for the default inertia.
SMALL_INERTIA = {"inertia": (1, 1, 1)}  # Too small for those products.


def random_body(seed):
    """Six point masses: the products come from their definition, and the tensor from its own."""
    random = np.random.default_rng(seed)
    points = random.normal(scale=0.4, size=(6, 3))
    x, y, z = points.T
    inertia = (y @ y + z @ z, x @ x + z @ z, x @ x + y @ y)
    body = Body(inertia=inertia, products=(x @ y, x @ z, y @ z), damping=random.uniform(0, 0.5, 3))
    return body, sum(point @ point * np.eye(3) - np.outer(point, point) for point in points)


@pytest.mark.parametrize("method", METHODS)
def test_the_aerosonde_tumbles_as_in_scipy_and_mujoco(method):
    integrator = Integrator(method=method, scheme="rk4", dt=0.005)
    end = last_state(Scenario(body=FREE, start=start(rates=(60, 0, 0)), integrator=integrator))
    np.testing.assert_allclose(np.degrees(end.rates_rad_s), (57.195562, 12.718440, 11.976544), rtol=0, atol=1e-6)
    assert degrees_apart(rotation(end.q_WB), from_ypr(-8.599353, -13.992291, -113.050769)) < 1e-6


@pytest.mark.parametrize("method", METHODS)
def test_a_roll_kick_also_yaws_and_the_dampers_undo_it(method):
    integrator = Integrator(method=method, scheme="rk4", dt=1e-6)
    kicked = Scenario(duration=1e-6, body=FREE, integrator=integrator, events=[Event(impulse=(0.2, 0, 0))])
    np.testing.assert_allclose(np.degrees(last_state(kicked).rates_rad_s), (14.04035, 0, 0.96103), rtol=0, atol=1e-5)
    # The figures are for an ideal impulse, so only the steps after the kick are of the usual length.
    events = [*kicked.events, Event(time=1e-6, integrator={"dt": 0.01})]
    damped = replace(kicked, duration=15, body=AEROSONDE, events=events)
    turn_deg = rotation(last_state(damped).q_WB).as_rotvec(degrees=True)
    np.testing.assert_allclose(turn_deg, (5.72954, -0.00445, 0.00001), rtol=0, atol=1e-5)


def test_the_aerosondes_principal_axes():
    moments, R_BP = AEROSONDE.principal
    assert moments == pytest.approx((0.809139, 1.135, 1.774261), abs=1e-6)
    assert Rotation.from_matrix(R_BP).as_rotvec(degrees=True) == pytest.approx((0, -7.22402, 0), abs=1e-5)


@pytest.mark.parametrize("seed", range(20))
def test_the_tensor_and_its_axes_are_those_of_the_masses(seed):
    body, J = random_body(seed)
    moments, R_BP = body.principal
    np.testing.assert_allclose(body.tensor, J, atol=1e-14)
    np.testing.assert_allclose(R_BP @ np.diag(moments) @ R_BP.T, J, atol=1e-13)
    assert np.linalg.det(R_BP) == pytest.approx(1)
    assert Model(body).decay_per_s == pytest.approx(eigh(np.diag(body.damping), J, eigvals_only=True)[-1])
    assert not list(Model(body).warnings())


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("seed", range(3))
def test_every_method_and_scheme_converges_on_scipy_at_its_order(method, scheme, seed):
    body, J = random_body(seed)
    torque, rates_deg_s = np.array([0.3, 0.2, -0.4]), (50, -10, 30)

    def slope(_, state):
        w, R = state[:3], state[3:].reshape(3, 3)
        return [*np.linalg.solve(J, torque - body.damping * w - np.cross(w, J @ w)), *np.cross(R, w).ravel()]

    first = [*np.radians(rates_deg_s), *np.eye(3).ravel()]
    truth = solve_ivp(slope, (0, 1), first, "DOP853", rtol=1e-13, atol=1e-13).y[:, -1]
    scenario = Scenario(
        duration=1, body=body, start=start(rates=rates_deg_s), events=[Event(torque=torque, duration=1)]
    )

    def error(dt):
        end = last_state(replace(scenario, integrator=Integrator(method=method, scheme=scheme, dt=dt)))
        return np.linalg.norm([*end.rates_rad_s, *rotation(end.q_WB).as_matrix().ravel()] - truth)

    assert np.log2(error(0.02) / error(0.01)) == pytest.approx(4 if scheme == "rk4" else 1, abs=0.1)


def test_energy_momentum_and_the_plotted_torque_use_the_whole_tensor():
    body, J = random_body(0)
    flight = Flight(Scenario(body=body, start=start(20, 30, 40, rates=(50, -10, 30))))
    w = np.radians([50, -10, 30])
    energy, momentum_W = energy_and_momentum(flight.state, body)
    assert energy == pytest.approx(w @ J @ w / 2)
    assert momentum_W == pytest.approx(from_ypr(20, 30, 40).apply(J @ w))
    assert torque_history(flight, 0, 1)["Gyroscopic"][1][0] == pytest.approx(-np.cross(w, J @ w), abs=1e-6)


def test_a_step_that_only_the_products_make_unstable_is_warned_of():
    body = Body(inertia=(1, 1, 1), damping=(2, 2, 2), products=(0, 0.995, 0))
    scenario = Scenario(body=body, events=[Event(impulse=(0.2, 0, 0))])
    assert "dt·d/J is 4," in scenario_warnings(scenario)[0]
    with pytest.raises(DivergedError, match=r"take dt below 0\.005 s"):
        last_state(scenario)


def test_the_warning_of_an_unreal_body_goes_by_the_principal_moments():
    (warning,) = Model(Body(inertia=(1, 1, 1), products=(0.6, 0, 0))).warnings()
    assert "1.6 exceeds the sum of the other two, 1.4" in warning


@pytest.mark.parametrize(
    ("products", "cause"),
    [
        ((0, 0, -1.5), "Jyz = -1.5 is too large for Jy = 1 and Jz = 1; keep its size below 1,"),
        ((1, 0, 0), "Jxy = 1 is too large"),
        ((0.6, 0.6, 0.6), "together the products leave a principal moment of -0.2;"),
        ((0.5, 0.5, 0.5), "together"),
    ],
)
def test_a_tensor_that_is_not_positive_definite_is_refused_with_its_cause(products, cause):
    with pytest.raises(ValueError, match=f"positive definite, but {cause}"):
        Body(inertia=(1, 1, 1), products=products)


def test_an_event_is_judged_against_the_body_in_force():
    events = [Event(time=1, body=LARGE_PRODUCTS), Event(time=2, body=SMALL_INERTIA)]
    flight = Flight(Scenario(body=LARGE, events=events[:1]))
    flight.seek_time(1.5)
    assert flight.snapshot.event_state.model.body.tensor[0, 2] == -2
    with pytest.raises(ValueError, match=r"at t = 1 s.*Jxz = 2"):
        Scenario(events=events[:1])
    with pytest.raises(ValueError, match=r"at t = 2 s.*Jx = 1 "):
        Scenario(body=LARGE, events=events)


@pytest.mark.parametrize("add", [Flight.act, Flight.fly_from])
def test_a_refused_change_keeps_the_flight_and_its_stored_future(add):
    flight = Flight(Scenario())
    flight.seek_time(1)
    flight.pulse((1, 0, 0))
    flight.seek_time(2)
    before = flight.recording()
    flight.seek_time(0.5)
    with pytest.raises(ValueError, match="Jxz = 2"):
        add(flight, body=LARGE_PRODUCTS)
    assert flight.recording() == before


def test_a_change_must_suit_the_script_ahead_but_not_the_input_that_it_replaces():
    scripted = Flight(Scenario(body=LARGE, events=[Event(time=2, body=SMALL_INERTIA)]))
    with pytest.raises(ValueError, match="at t = 2 s"):
        scripted.act(body=LARGE_PRODUCTS)
    flown = Flight(Scenario(body=LARGE))
    flown.seek_time(2)
    flown.act(body=SMALL_INERTIA)
    flown.seek_time(1)
    flown.act(body=LARGE_PRODUCTS)
    flown.seek_time(3)
    assert flown.snapshot.event_state.model.body == replace(LARGE, **LARGE_PRODUCTS)


def test_a_reset_restores_the_whole_tensor_for_a_script_that_changes_half():
    flight = Flight(Scenario(events=[Event(time=1, body={"inertia": LARGE.inertia})]))
    flight.seek_time(2)
    flight.act(body=LARGE_PRODUCTS)
    flight.reset()
    assert flight.upcoming.event_state.model.body == Body()


def test_products_are_saved_and_read_back(tmp_path):
    scenario = Scenario(body=replace(LARGE, products=(0.1, -0.2, 0.3)), events=[Event(time=1, body=LARGE_PRODUCTS)])
    (tmp_path / "saved.toml").write_text(scenario_text(scenario, {}), encoding="utf-8")
    assert load_document(tmp_path / "saved.toml").scenario == scenario


def test_a_flight_with_no_products_is_saved_without_the_key():
    flight = Flight(Scenario(events=[Event(time=1, body=SMALL_INERTIA)]))
    flight.seek_time(2)
    flight.reset()
    saved = tomllib.loads(scenario_text(flight.recording(), {}))
    assert list(saved["body"]) == ["inertia", "damping"]
    assert [list(event["body"]) for event in saved["event"]] == [["inertia"], ["inertia"]]
