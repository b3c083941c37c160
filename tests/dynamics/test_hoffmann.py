from itertools import pairwise

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tests.support import REFERENCE, degrees_apart, from_ypr, last_state, read_trace, rotation, start
from viewer.cli.main import main
from viewer.dynamics import Autopilot, Event, Integrator, Scenario, simulate
from viewer.formats.scenarios.document import load_document


@pytest.mark.parametrize("name", ["attitude-hold", "banked-climb", "heading-hold", "loop", "pulses"])
def test_simulate_matches_the_published_routine(name, capsys):
    assert main(["simulate", str(REFERENCE / f"{name}.toml")]) == 0
    ours, theirs = read_trace(capsys.readouterr().out), read_trace((REFERENCE / f"{name}.csv").read_text())
    assert list(ours["sequence"]) == list(theirs["sequence"])
    for column in set(theirs.dtype.names) - {"sequence"}:
        np.testing.assert_allclose(ours[column], theirs[column], rtol=0, atol=1e-9, err_msg=column)


def assert_never_jumps(scenario):
    states = list(simulate(scenario))
    attitudes = rotation([state.q_WB for state in states])
    turns = np.radians(degrees_apart(attitudes[:-1], attitudes[1:]))
    allowed = np.linalg.norm([state.rates_rad_s for state in states[1:]], axis=1) * scenario.integrator.dt
    assert (turns <= 1.3 * allowed + 1e-12).all()
    assert all(np.dot(a.q_WB, b.q_WB) > 0 for a, b in pairwise(states))
    by_a = Rotation.from_euler("ZYX", [state.angles_a_rad for state in states])
    by_b = Rotation.from_euler("ZXY", np.array([state.angles_b_rad for state in states])[:, [0, 2, 1]])
    assert max(degrees_apart(attitudes, by_a).max(), degrees_apart(attitudes, by_b).max()) < 1e-9
    for before, after in pairwise(states):
        assert after.sequence == ("A" if abs(np.sin(before.angles_a_rad[1])) < 0.7 else "B")
    return {state.sequence for state in states}


def test_the_flight_that_flips_the_published_routine_does_not_flip():
    assert assert_never_jumps(load_document(REFERENCE / "flip.toml").scenario) == {"A", "B"}


def test_random_flights_never_jump():
    random, seen = np.random.default_rng(7), set()
    for _ in range(40):
        events = [Event(time=t, torque=2.0 * random.integers(-1, 2, 3), duration=2) for t in range(0, 60, 2)]
        seen |= assert_never_jumps(Scenario(duration=60, integrator=Integrator(dt=0.1), events=events))
    assert seen == {"A", "B"}


ATTITUDES = [(0, 0, 0), (0, 90, 0), (40, -90, 25), (10, 44.4, 80), (0, 0, 90)]
ATTITUDES += Rotation.random(15, rng=3).as_euler("ZYX", degrees=True).tolist()


@pytest.mark.parametrize(("axis", "expected_deg"), [(0, 5.7296), (1, 3.8197), (2, 5.7296)])
def test_a_pulse_turns_the_body_about_that_axis_alone(axis, expected_deg):
    for angles in ATTITUDES:
        end = last_state(Scenario(duration=12, start=start(*angles), events=[Event(impulse=0.2 * np.eye(3)[axis])]))
        turn = (from_ypr(*angles).inv() * rotation(end.q_WB)).as_rotvec(degrees=True)
        assert turn[axis] == pytest.approx(expected_deg, abs=0.01)
        assert np.linalg.norm(np.delete(turn, axis)) < 0.01


def test_the_autopilot_leaves_level_flight_alone_when_it_reads_180_180_180():
    events = [Event(autopilot=Autopilot(mode="attitude"))]
    end = last_state(Scenario(duration=5, start=start(180.1, 180, 180.1), events=events))
    assert degrees_apart(rotation(end.q_WB), from_ypr(0, 0, 0)) < 0.5


def test_a_right_bank_turns_right():
    end = last_state(Scenario(duration=5, events=[Event(autopilot=Autopilot(mode="attitude", roll_deg=20))]))
    assert 20 < np.degrees(end.angles_a_rad[0]) < 90


@pytest.mark.parametrize(("pitch_deg", "settles"), [(-80, True), (40, True), (50, False)])
def test_the_stated_limits_of_heading_mode(pitch_deg, settles):
    events = [Event(autopilot=Autopilot(mode="heading", pitch_deg=pitch_deg, yaw_deg=60))]
    states = list(simulate(Scenario(duration=200, integrator=Integrator(dt=0.1), events=events)))
    assert (max(np.linalg.norm(state.rates_rad_s) for state in states[-200:]) < 0.01) == settles


def test_events_start_on_the_nearest_step_and_add():
    events = [Event(time=0.14, torque=(1, 0, 0), duration=0.26), Event(time=0.16, impulse=(0.2, 0.1, 0))]
    states = simulate(Scenario(duration=0.5, integrator=Integrator(dt=0.1), events=events))
    assert [state.torque for state in states] == [(0, 0, 0), (0, 0, 0), (1, 0, 0), (3, 1, 0), (1, 0, 0), (0, 0, 0)]


def test_a_held_torque_keeps_its_length_when_dt_changes():
    events = [Event(torque=(1, 0, 0), duration=1), Event(time=0.5, integrator={"dt": 0.01})]
    states = list(simulate(Scenario(duration=2, integrator=Integrator(dt=0.1), events=events)))
    assert len(states) == 1 + 5 + 150
    assert max(state.time_s for state in states if state.torque[0]) == 1.0
