"""The Test tab."""

import csv

import numpy as np
import pytest

from tests.support import from_ypr, last_state, rotation
from viewer.analysis.pulse import sweep


@pytest.fixture
def user(new_user):
    user = new_user()
    user.click("Test")
    return user


def tap(user, keys, wait_s=1):
    for key in keys:
        user.press(key)
        user.wait(wait_s)


def exported(user, tmp_path):
    user.click("Export the presses…")
    user.type("table\n")
    with (tmp_path / "table.csv").open() as file:
        return list(csv.DictReader(file))


def test_every_press_gets_its_verdict_while_the_last_is_still_dying_away(user, tmp_path):
    user.click("Banked")
    tap(user, "edwq")
    rows = exported(user, tmp_path)
    assert [(row["axis"], row["verdict"]) for row in rows] == [
        (axis, "pass") for axis in ("plus z", "plus x", "plus y", "minus z")
    ]
    assert [float(row["measured_deg"]) for row in rows] == pytest.approx(np.degrees([0.1, 0.1, 0.2 / 3, 0.1]), abs=1e-3)
    assert [float(rows[0][f"{name}_deg"]) for name in ("yaw", "pitch", "roll")] == pytest.approx([-40, 25, 55])


def test_the_verdict_is_what_the_body_on_show_goes_on_to_do(user):
    user.click("Simulator", "Mystery 4", "Inverted")
    before = rotation(user.lab.view.guest.q_WB)
    tap(user, "e", wait_s=10)
    shown_deg = (before.inv() * rotation(user.lab.view.guest.q_WB)).as_rotvec(degrees=True)
    assert user.lab.view.tested.row(-1).case.measured_deg == pytest.approx(shown_deg, abs=1e-3)
    assert user.numbers["failures"] == 1


@pytest.mark.parametrize(
    ("place", "sequence"), [("Pitch 44°, in A", "A"), ("Pitch 45°, in B", "B"), ("Straight up", "B")]
)
def test_one_click_goes_to_a_telling_attitude(user, place, sequence):
    user.click(place)
    assert user.lab.display.state.sequence == sequence
    assert user.numbers["sin_pitch"] > 0.69


def test_one_key_stops_both_bodies_and_is_recorded(user):
    user.click("Simulator", "Mystery 3")
    tap(user, "e", wait_s=0.3)
    tap(user, "x", wait_s=0.1)
    stopped = user.flight.state.q_WB, user.lab.view.guest.q_WB
    user.wait(1)
    assert (user.flight.state.q_WB, user.lab.view.guest.q_WB) == (pytest.approx(stopped[0]), pytest.approx(stopped[1]))
    assert user.flight.events[-1].stop
    assert last_state(user.flight.recording()) == user.flight.state


def test_a_rewind_takes_presses_off_the_table_and_a_branch_replaces_them(user):
    user.click("Simulator", "Mystery 1")
    user.wait(1)
    tap(user, "www")
    user.click("timeline", across=1.6 / user.numbers["time"])
    assert user.numbers["presses"] == 1
    user.press("d", "period")
    assert (user.numbers["presses"], user.numbers["failures"]) == (2, 1)


def test_the_four_torques_add_up_to_the_change_of_momentum(user):
    events = '[[event]]\nautopilot = { mode = "attitude", roll_deg = 30 }\n[[event]]\ntorque = [0, 2, 1]\nduration = 9'
    user.open_text(
        f'integrator.scheme = "rk4"\nview = {{ name = "torque-test", below = "torques", plots = true }}\n{events}'
    )
    user.wait(1)
    torques = user.lab.source.torques(0, 1)
    _, commanded = torques.pop("Commanded")
    assert commanded[-1].tolist() == [0, 2, 1]
    history = user.lab.source.history(0, 1)
    change = np.gradient(history.rates_rad_s * (0.6, 1, 1.5), history.times_s, axis=0)
    total = sum(parts for _, parts in torques.values()) + commanded[-1]
    np.testing.assert_allclose(total[2:-1], change[2:-1], atol=0.01)
    assert all(np.abs(parts).max() > 0.05 for _, parts in torques.values())


def test_the_sweep_leads_to_its_worst_case(user, monkeypatch):
    monkeypatch.setattr(sweep, "_SPREAD_COUNT", 0)
    user.open_text('integrator = { method = "euler", dt = 0.05 }').click("Test", "Sweep", "Run the sweep")
    user.wait_for_tasks()
    user.click("Go to the worst case")
    assert abs(user.numbers["pitch"]) > 89
    user.wait(0.2)
    assert (user.numbers["presses"], user.numbers["failures"]) == (1, 1)
    user.click("map")
    assert (user.numbers["yaw"], user.numbers["pitch"]) == pytest.approx((0, 0), abs=1e-9)


def test_a_simulator_that_joins_a_long_flight_is_judged_on_the_presses_before_it(new_user):
    user = new_user(is_live=True)
    user.click("Test", "Banked")
    tap(user, "wd")
    user.wait(70)
    user.click("Simulator", "Mystery 1")
    view = user.lab.view
    while view.is_busy:
        user.frame()
    assert view.guest.origin.step > 6000
    assert (user.numbers["presses"], user.numbers["failures"]) == (2, 1)


def test_no_drop_scenario_or_open_dialog_runs_code(user, tmp_path):
    (tmp_path / "mine.py").write_text('open("ran", "w").close()')
    user.drop(tmp_path / "mine.py")
    assert "never runs it" in user.notices
    user.press("ctrl+o")
    user.type("mine.py\n")
    user.click("Close")
    for simulator in ("yours", "mine.py"):
        user.open_text(f'view = {{ name = "torque-test", simulator = "{simulator}" }}', is_refused=simulator != "yours")
    assert not (tmp_path / "ran").exists()


def test_a_pass_with_a_body_that_hides_terms_says_so(user, monkeypatch):
    said = []
    monkeypatch.setattr("viewer.ui.widgets.text.paragraph", lambda words, *_, **__: said.append(words))
    user.open_built_in("near-miss").show("torque-test")
    user.click("Sweep", "Run the sweep")
    user.wait_for_tasks()
    assert any("cannot test the dampers or the gyroscopic term" in words for words in said)


@pytest.mark.parametrize(
    ("body", "expected_deg"),
    [
        ("damping = [0.02, 3, 2]", np.degrees(10 * -np.expm1(-14.995 * 0.02 / 0.6))),
        ("inertia = [0.1, 0.1, 0.1]\ndamping = [0, 0, 0]", np.degrees(2 * 3.995)),
    ],
)
def test_a_rotation_of_over_half_a_turn_is_judged_and_drawn_as_it_is(user, body, expected_deg):
    user.open_text(f"[body]\n{body}").click("Test")
    tap(user, "d")
    assert (user.numbers["verdict"], user.numbers["test_turn"]) == (True, pytest.approx(expected_deg, rel=2e-3))
    [stage] = user.screen.stage_area.stages
    assert (stage.caption[:4], stage.footnote) == ("Pass", "")


@pytest.mark.parametrize("lesson", ["four-methods", "autopilot", "principal-axes"])
def test_ours_passes_after_a_lesson_with_no_autopilot_left(new_user, lesson):
    user = new_user().open_built_in(lesson)
    while not user.sees("Done"):
        user.press("pagedown")
    user.click("Done", "Keep the lesson's flight", "Test")
    user.press("r")
    user.wait(1)
    tap(user, ["right"])
    assert (user.numbers["verdict"], user.lab.source.model.autopilot.mode) == (True, "off")


def test_the_fly_views_follow_the_same_press_as_it_dies_away(new_user):
    user = new_user().open_text("start.euler_deg = { yaw = 30, pitch = 90 }")
    user.click("Torque test of the last press")
    assert np.isnan(user.numbers["pulse_turn"])
    user.press("q", "space")
    user.press(*["period"] * 10)
    early_deg = (from_ypr(30, 90, 0).inv() * rotation(user.flight.state.q_WB)).as_rotvec(degrees=True)[2]
    assert -1 < early_deg == pytest.approx(user.numbers["pulse_turn"])
    user.press("space")
    user.wait(12)
    assert (user.numbers["pulse_turn"], user.numbers["pulse_expected"]) == pytest.approx((-5.7296, -5.7296), abs=1e-4)
