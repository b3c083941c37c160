from dataclasses import replace
from decimal import Decimal
from itertools import product

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.spatial.transform import Rotation

from tests.support import ROOT, built_in, degrees_apart, from_ypr, last_state, rotation, start
from viewer.dynamics import Autopilot, Body, DivergedError, Event, Integrator, Scenario, simulate
from viewer.dynamics.comparison import Standing
from viewer.dynamics.methods import METHODS
from viewer.dynamics.model import Model, scenario_warnings
from viewer.dynamics.schemes import SCHEMES, rk4
from viewer.dynamics.simulation import Snapshot, advance

NASA_FILE = ROOT.parent / "shared" / "reference" / "nesc" / "Atmos_02_sim_01.csv"
SPHERE = Body(inertia=(1, 1, 1), damping=(0, 0, 0))


def using(scenario, **settings):
    return replace(scenario, integrator=replace(scenario.integrator, **settings))


def dop853(scenario, torque):
    """Euler's equations with a rotation matrix, written apart from the product's."""
    J, d = np.array(scenario.body.inertia), np.array(scenario.body.damping)

    def slope(_, state):
        w, R = state[:3], state[3:].reshape(3, 3)
        return np.concatenate([(torque - d * w - np.cross(w, J * w)) / J, np.cross(R, w).ravel()])

    R = from_ypr(*vars(scenario.start.euler_deg).values()).as_matrix()
    first = np.concatenate([np.radians(scenario.start.rates_deg_s), R.ravel()])
    end = solve_ivp(slope, (0, scenario.duration), first, "DOP853", rtol=1e-13, atol=1e-13).y[:, -1]
    return end[:3], Rotation.from_matrix(end[3:].reshape(3, 3))


@pytest.mark.parametrize("method", METHODS)
def test_the_brick_ends_at_nasas_values(method):
    end = last_state(using(built_in("brick").scenario, method=method))
    rates = (12.6183907759, -17.3974747616, 31.1195888869)
    np.testing.assert_allclose(np.degrees(end.rates_rad_s), rates, rtol=0, atol=1e-6)
    assert degrees_apart(rotation(end.q_WB), from_ypr(-4.2976935005, -3.8102667405, -56.0259821312)) < 1e-6


@pytest.mark.skipif(not NASA_FILE.exists(), reason="NASA's check case is not beside the checkout")
@pytest.mark.parametrize("method", METHODS)
def test_the_brick_follows_nasas_whole_file(method):
    file = np.genfromtxt(NASA_FILE, delimiter=",", names=True)
    states = list(simulate(using(built_in("brick").scenario, method=method)))[::10]
    np.testing.assert_allclose([state.time_s for state in states], file["time"], atol=1e-9)
    rates = np.column_stack([file[f"bodyAngularRateWrtEi_deg_s_{axis}"] for axis in ("Roll", "Pitch", "Yaw")])
    np.testing.assert_allclose(np.degrees([state.rates_rad_s for state in states]), rates, rtol=0, atol=1e-6)
    angles = np.column_stack([file[f"eulerAngle_deg_{axis}"] for axis in ("Yaw", "Pitch", "Roll")])
    earth = Rotation.from_rotvec(np.outer(7.292115e-5 * file["time"] + np.radians(file["longitude_deg"]), (1, 0, 0)))
    theirs = earth * Rotation.from_euler("ZYX", angles, degrees=True)
    assert degrees_apart(rotation([state.q_WB for state in states]), theirs).max() < 1e-6


def measured_order(**settings):
    scenario = Scenario(duration=2, body=Body(damping=(0.2, 0.1, 0.3)), start=start(20, 10, -30, (40, -25, 60)))
    scenario = replace(scenario, events=[Event(torque=(0.3, 0.2, -0.4), duration=2)])
    truth = dop853(scenario, np.array([0.3, 0.2, -0.4]))[1]
    coarse, fine = (
        degrees_apart(rotation(last_state(using(scenario, dt=dt, **settings)).q_WB), truth) for dt in (0.01, 0.005)
    )
    return np.log2(coarse / fine)


@pytest.mark.parametrize(("method", "scheme"), list(product(METHODS, SCHEMES)))
def test_order_of_accuracy(method, scheme):
    assert measured_order(method=method, scheme=scheme) == pytest.approx(4 if scheme == "rk4" else 1, abs=0.1)


def test_feedback_lowers_rk4_to_third_order_and_six_equations_do_not():
    assert measured_order(method="quaternion", scheme="rk4", quaternion_upkeep="feedback") == pytest.approx(3, abs=0.3)
    assert measured_order(method="dcm", scheme="rk4", dcm_form="six") == pytest.approx(4, abs=0.1)


@pytest.mark.parametrize("method", METHODS)
def test_the_near_miss(method):
    end = last_state(using(built_in("near-miss").scenario, method=method))
    error_deg = degrees_apart(rotation(end.q_WB), Rotation.from_rotvec((0, 180, 0.15), degrees=True))
    assert error_deg == pytest.approx(1.4, abs=0.05) if method == "euler" else error_deg < 1e-6


@pytest.mark.parametrize(("method", "sign", "roll_deg"), list(product(METHODS, (1, -1), (0, 30))))
def test_an_exact_pass_through_a_pole(method, sign, roll_deg):
    first = from_ypr(20, 0, roll_deg)
    rates = from_ypr(0, 0, roll_deg).inv().apply((0, 60 * sign, 0))
    scenario = Scenario(duration=3, body=SPHERE, start=start(20, 0, roll_deg, rates))
    end = last_state(using(scenario, method=method, scheme="rk4"))
    assert degrees_apart(rotation(end.q_WB), first * Rotation.from_rotvec(3 * rates, degrees=True)) < 1e-6


@pytest.mark.parametrize(("scheme", "sign"), list(product(SCHEMES, (1, -1))))
def test_euler_passes_exactly_through_a_pole_under_every_scheme(scheme, sign):
    rates = from_ypr(0, 0, 30).inv().apply((0, 60 * sign, 0))
    end = last_state(
        using(Scenario(duration=3, body=SPHERE, start=start(0, 0, 30, rates)), method="euler", scheme=scheme)
    )
    assert degrees_apart(rotation(end.q_WB), from_ypr(0, 180, 30)) < 1e-6


@pytest.mark.parametrize("sign", [1, -1])
def test_the_limit_rates_at_each_pole_are_those_of_a_path_through_it(sign):
    """Choose the angles' own motion, and work out from it the body rates that the method is given."""
    angle_rates = np.array([0.4, 0.9, -0.7])

    def body_rates(t):
        _, pitch, roll = np.array([0.3, sign * np.pi / 2, 0.5]) + t * angle_rates
        yaw_rate, pitch_rate, roll_rate = angle_rates
        q = pitch_rate * np.cos(roll) + yaw_rate * np.cos(pitch) * np.sin(roll)
        r = yaw_rate * np.cos(pitch) * np.cos(roll) - pitch_rate * np.sin(roll)
        return np.array([roll_rate - yaw_rate * np.sin(pitch), q, r])

    acceleration = (body_rates(1e-6) - body_rates(-1e-6)) / 2e-6
    found = (
        Model(integrator=Integrator(method="euler"))
        .method("A")
        .rate((0.3, sign * np.pi / 2, 0.5), body_rates(0), acceleration)
    )
    np.testing.assert_allclose(found, angle_rates, atol=1e-8)


@pytest.mark.parametrize("pitch_deg", [90, -90])
def test_euler_leaves_a_pole_sideways_only_with_its_limits(pitch_deg):
    scenario = Scenario(duration=1, body=SPHERE, start=start(10, pitch_deg, 0, (0, 0, 20)))
    truth = from_ypr(10, pitch_deg, 0) * Rotation.from_rotvec((0, 0, 20), degrees=True)
    kept, bare = (last_state(using(scenario, method="euler", pole_limits=limits)) for limits in (True, False))
    assert degrees_apart(rotation(kept.q_WB), truth) < 1e-6
    assert degrees_apart(rotation(bare.q_WB), truth) > 1


@pytest.mark.parametrize("seed", range(8))
def test_random_bodies_agree_with_dop853(seed):
    random = np.random.default_rng(seed)
    body = Body(inertia=random.uniform(0.8, 1.5, 3), damping=random.uniform(0, 1, 3))
    torque, first = random.uniform(-1, 1, 3), start(*random.uniform(-180, 180, 3), random.uniform(-60, 60, 3))
    scenario = Scenario(duration=3, body=body, start=first, events=[Event(torque=torque, duration=3)])
    rates, truth = dop853(scenario, torque)
    for method in ("euler-ab", "dcm", "quaternion"):
        end = last_state(using(scenario, method=method, scheme="rk4", dt=0.005))
        assert degrees_apart(rotation(end.q_WB), truth) < 1e-6
        np.testing.assert_allclose(end.rates_rad_s, rates, rtol=0, atol=1e-8)

    # The comparison's reference must beat RK4 by far, even at a coarse step.
    coarse = using(scenario, scheme="rk4", dt=0.05, method="quaternion")
    reference = Standing.from_snapshot(Snapshot.first(Model.of(coarse)), "methods").reference
    for _ in range(60):
        reference = advance(reference, coarse.events)
    plain_error = degrees_apart(rotation(last_state(coarse).q_WB), truth)
    assert degrees_apart(rotation(reference.state.q_WB), truth) < plain_error / 1000


def test_the_dcm_correction_squares_the_error():
    method = Model(integrator=Integrator(method="dcm")).method("A")
    columns = tuple((from_ypr(10, 20, 30).as_matrix() @ np.diag([1.001, 1, 1])).ravel())
    once = method.upkeep(columns)
    defects = [method.defect(numbers) for numbers in (columns, once, method.upkeep(once))]
    assert defects == pytest.approx([2e-3, 3e-6, 6.8e-12], rel=0.02)


def test_without_upkeep_the_drift_follows_its_closed_form():
    scenario = Scenario(duration=2, body=SPHERE, start=start(rates=(np.degrees(2), 0, 0)))
    norms = {
        upkeep: np.linalg.norm(last_state(using(scenario, method="quaternion", quaternion_upkeep=upkeep)).carried)
        for upkeep in ("none", "feedback", "normalise")
    }
    assert norms == pytest.approx({"none": 1.0001**100, "feedback": 1.00005, "normalise": 1}, abs=1e-8)
    for form, size in (("nine", 9), ("six", 6)):
        carried = last_state(using(scenario, method="dcm", dcm_upkeep="none", dcm_form=form)).carried
        assert len(carried) == size
        assert np.linalg.norm(carried[3:6]) == pytest.approx(1.0004**100, abs=1e-12)


def test_changing_method_in_flight_does_not_move_the_body():
    changes = [{"method": new} for old, new in product(METHODS, repeat=2) for new in (old, new)]
    changes += [{"method": "dcm", "dcm_form": "six"}, {"dcm_form": "nine"}]
    events = [Event(time=0.1 * count, integrator=change) for count, change in enumerate(changes)]
    scenario = Scenario(duration=3.5, body=SPHERE, start=start(rates=(20, 30, 25)), events=events)
    states = list(simulate(using(scenario, scheme="rk4")))
    truth = Rotation.from_rotvec(np.outer([state.time_s for state in states], (20, 30, 25)), degrees=True)
    assert degrees_apart(rotation([state.q_WB for state in states]), truth).max() < 1e-6


def test_the_top_precesses_about_a_vertical_momentum_at_the_closed_form_rate():
    end = last_state(built_in("top").scenario)
    nose, turned = (
        rotation(end.q_WB).apply((1, 0, 0)),
        np.radians(np.hypot(1.2 * 60.62177826491071, 0.7 * 60)) / 0.7 * 12,
    )
    np.testing.assert_allclose(nose, (np.cos(turned) / 2, -np.sin(turned) / 2, -(0.75**0.5)), atol=1e-7)


@pytest.mark.parametrize(("method", "scheme"), list(product(METHODS, SCHEMES)))
def test_an_unstable_run_is_warned_of_and_stops_with_finite_states(method, scheme):
    scenario = Scenario(duration=200, start=start(rates=(1, 1, 1)))
    assert not scenario_warnings(using(scenario, scheme=scheme, dt=0.59))
    scenario = using(scenario, method=method, scheme=scheme, dt=1)
    assert "unstable" in scenario_warnings(scenario)[0]
    states = []
    with pytest.raises(DivergedError, match=r"diverged at t = \d+ s: dt·d/J is 3.33"):
        states.extend(simulate(scenario))
    assert len(states) > 2
    assert np.isfinite([state.q_WB + state.angles_a_rad + state.angles_b_rad for state in states]).all()


def test_an_impossible_inertia_is_warned_of():
    assert "no real body" in scenario_warnings(Scenario(body=Body(inertia=(1, 1, 3))))[0]


def test_the_written_out_quaternion_rk4_gives_the_bits_of_the_general_one():
    random = np.random.default_rng(0)
    piloted = Model(integrator=Integrator(method="quaternion", scheme="rk4"), autopilot=Autopilot(mode="heading"))
    quick, method, accelerate = piloted.pieces["A"]
    assert quick is not rk4
    for rates, q_WB, torque in (map(tuple, np.split(row, [3, 7])) for row in random.normal(size=(50, 10))):
        assert quick(accelerate, method, rates, q_WB, torque, 0.03) == rk4(
            accelerate, method, rates, q_WB, torque, 0.03
        )


@pytest.mark.parametrize("dt", ["0.01", "0.1", "0.002", "0.003", "0.0625", "1e-6", "2"])
def test_times_are_the_decimals_that_a_person_would_write(dt):
    states = simulate(Scenario(duration=300 * float(dt), integrator=Integrator(dt=float(dt)), body=SPHERE))
    assert [state.time_s for state in states] == [float(count * Decimal(dt)) for count in range(301)]
