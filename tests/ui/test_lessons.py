"""Walks every step of every lesson as a clicker does, and checks what the step says against the running numbers."""

from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.transform import Rotation

from tests.support import built_in, degrees_apart, from_ypr, rotation
from viewer.analysis.pulse.trial import try_pulse
from viewer.cli.main import main
from viewer.formats.scenarios.document import built_in_lessons
from viewer.ui.widgets import text


def orders_apart(v):
    backward = Rotation.from_euler("XYZ", (v.roll, v.pitch, v.yaw), degrees=True)
    return degrees_apart(from_ypr(v.yaw, v.pitch, v.roll), backward)


def posed(v):
    return from_ypr(v.angle_1, v.angle_2, v.angle_3)


def flown(v):
    return from_ypr(v.yaw, v.pitch, v.roll)


def swing_deg(v, entrant):
    """The amplitude of the pitch pendulum, from its energy."""
    state = v.lab.view.comparison.standing.entrants[entrant].state
    return np.degrees(np.arccos(np.cos(state.angles_a_rad[1]) - state.rates_rad_s[1] ** 2 / 20))


def recent_rates(v):
    return np.degrees(v.lab.source.history(v.time - 10, v.time).rates_rad_s)


def is_steady(rates_deg_s, axis):
    """The spin keeps within 5°/s of 120, and the wobble is no larger in the second half than in the first."""
    first, second = (np.abs(half).max(axis=0) for half in np.array_split(np.delete(rates_deg_s, axis, axis=1), 2))
    return np.abs(rates_deg_s[:, axis] - 120).max() < 5 and second == approx(first, rel=0.01)


def nearest_to_lock_deg(v):
    states = [v.flight.snapshot_at(count).state for count in range(0, v.flight.state.step, 20)]
    middles = [state.angles_a_rad[1] if state.sequence == "A" else state.angles_b_rad[2] for state in states]
    return np.degrees(np.arcsin(np.abs(np.cos(middles)))).min()


def cosine_of_yaw_and_roll_arrows(v):
    yaw, _, roll = v.lab.view.options.euler_parts_W()
    return yaw @ roll / np.linalg.norm(yaw) / np.linalg.norm(roll)


def passes(v, q_WB=None):
    """Whether a pulse about each axis passes, by default from where the step starts."""
    first = v.flight.snapshot_at(0)
    simulator = v.lab.view.guest.simulator
    return [
        try_pulse(simulator, first.event_state.model, q_WB or first.state.q_WB, tuple(pulse)).passed
        for pulse in 0.2 * np.eye(3)
    ]


def last_turn_deg(v):
    return np.array(v.lab.view.tested.row(-1).case.measured_deg)


def guests_angles_deg(v):
    return rotation(v.lab.view.guest.q_WB).as_euler("ZYX", degrees=True)


def kicks(v):
    return [event.impulse for event in v.flight.played_events()]


def furthest_from_kick(v):
    """How far the kicked axis has strayed at any step."""
    (axis,) = np.array(kicks(v))
    return max(np.linalg.norm(rotation(state.q_WB).apply(axis) - axis) for state in v.flight.states_so_far())


WOBBLING_ENERGY = np.radians([2, 120, 2]) ** 2 @ (0.6, 1, 1.5) / 2
CLAIMS = {
    "order": [
        lambda v: posed(v).magnitude() == 0,
        lambda v: np.allclose(v.lab.view.options.matrix(), from_ypr(60, 40, 50).as_matrix()),
        lambda v: v.apart == 0 and v.yaw == 60,
        lambda v: v.apart == approx(orders_apart(v)) and v.apart > 60,
        lambda v: v.apart == approx(orders_apart(v)) and v.apart == approx(67.5 * 0.05**2, rel=0.2),
    ],
    "axes": [
        lambda v: degrees_apart(flown(v), from_ypr(60, 40, 50)) < 1e-9,
        lambda v: flown(v).magnitude() == 0,
        lambda v: (
            (v.yaw, v.pitch, v.roll) == approx((60, 40, 50))
            and degrees_apart(flown(v), Rotation.from_euler("xyz", (v.angle_1, v.angle_2, v.angle_3), True)) < 1e-9
        ),
        lambda v: degrees_apart(flown(v), Rotation.from_euler("ZXZ", (60, 40, 50), True)) < 1e-9,
        lambda v: v.from_lock == approx(40),
        lambda v: v.from_lock == 0 and degrees_apart(rotation(v.lab.view.options.q_WB), from_ypr(110, 0, 0)) < 1e-9,
    ],
    "dcm": [
        lambda v: (v.c_11, v.c_12, v.c_13) == approx(flown(v).apply([1, 0, 0])),
        lambda v: v.read_yaw == approx(v.yaw) and v.c_12 / v.c_11 == approx(np.tan(np.radians(40))),
        lambda v: (v.yaw, v.read_yaw) == approx((130, -50)),
        lambda v: (v.read_yaw, v.read_pitch) == approx((50, v.pitch)),
        lambda v: v.read_yaw == approx(130) and v.miss < 1e-9,
    ],
    "quaternion": [
        lambda v: (v.angle, v.w, v.x, v.y, v.z) == approx((60, 3**0.5 / 2, 0, 0, 0.5)),
        lambda v: v.angle * np.array([v.axis_x, v.axis_y, v.axis_z]) == approx(flown(v).as_rotvec(degrees=True)),
        lambda v: (v.w, v.x, v.y, v.z) == (1, 0, 0, 0),
        lambda v: (v.w, v.x, v.y, v.z) == approx((-1, 0, 0, 0)) and flown(v).magnitude() < 1e-12,
        lambda v: v.lab.view.sheet(v.lab)[::3] == ("The quaternion's rate", "being integrated") and v.spin > 20,
    ],
    "rates": [
        lambda v: (v.r, v.yaw_rate, v.yaw) == approx((10, 10, 30)),
        lambda v: (v.pitch, v.p, v.q, v.r) == approx((60, 0, 0, 10)),
        lambda v: (v.yaw_rate, v.roll_rate) == approx((20, 10 * 3**0.5)),
        lambda v: v.r == approx(10) and degrees_apart(flown(v), from_ypr(0, 60, 0) * from_ypr(90, 0, 0)) < 1e-6,
        lambda v: np.allclose(v.lab.view.options.euler_parts_W().sum(axis=0), flown(v).apply([v.p, v.q, v.r])),
        lambda v: min(v.yaw_rate, v.roll_rate) > 5 * v.spin and cosine_of_yaw_and_roll_arrows(v) < -0.99,
    ],
    "keystroke": [
        lambda v: (v.spin, v.yaw, v.pitch, v.roll) == approx((0, -15, 20, 35)),
        lambda v: v.flight.events[0].impulse == (0, 0.2, 0) and v.flight.scenario.body.damping[1] == 3,
        lambda v: (
            v.pulse_turn == approx(3.8197, abs=0.001)
            and v.pulse_off_axis < 0.01
            and min(abs(v.yaw + 15), abs(v.pitch - 20), abs(v.roll - 35)) > 0.5
        ),
        lambda v: (v.pulse_turn, v.roll_b) == approx((5.7296, 5.7296), abs=0.001) and v.pulse_off_axis < 0.01,
    ],
    "gimbal-lock": [
        lambda v: v.from_lock == approx(90),
        lambda v: v.from_lock < 1e-9 and v.angle_2 == 90,
        lambda v: v.angle_1 == 80 and degrees_apart(posed(v), from_ypr(0, 90, 0)) < 1e-9,
        lambda v: (v.rate_1, v.rate_3) == approx((10 / np.cos(np.radians(89)), 10 * np.tan(np.radians(89)))),
        lambda v: v.yaw == approx(90) and v.roll_b == approx(np.degrees(0.6 * 2 / 2), abs=0.2),
    ],
    "switch": [
        lambda v: v.sequence == 0 and v.switches == 0,
        lambda v: (
            v.sequence == 1
            and v.switches == 1
            and 0.7 < v.sin_pitch < 0.73
            and v.lab.view.sheet(v.lab).title[-1] == "B"
        ),
        lambda v: (
            v.yaw_rate > 4 * v.q and abs(v.yaw_rate_b) < 0.1 and v.pitch_b > 90 and v.lab.view.sheet(v.lab).swell > 4
        ),
        lambda v: v.switches == 4 and degrees_apart(flown(v), from_ypr(0, 0, 12)) < 1 and nearest_to_lock_deg(v) > 44,
    ],
    "four-methods": [
        lambda v: max(v.error_1, v.error_2, v.error_3, v.error_4) == 0,
        lambda v: v.error_1 == approx(1.4, abs=0.05) and max(v.error_2, v.error_3, v.error_4) < 1e-6,
        lambda v: v.error_1 > 40 and max(v.error_2, v.error_3, v.error_4) < 1e-3,
        lambda v: v.error_1 > 10 and v.error_2 < 1e-6,
    ],
    "drift": [
        lambda v: max(v.defect_1, v.defect_3) < 1e-15,
        lambda v: v.defect_1 > 1 and v.defect_3 == approx((1 + (0.02 * np.radians(v.spin)) ** 2) ** 100 - 1),
        lambda v: v.defect_2 < 1e-4 and v.defect_4 < 1e-15,
        lambda v: v.error_2 > 1 and v.error_4 > 0.2,
    ],
    "schemes": [
        lambda v: swing_deg(v, 0) == approx(6),
        lambda v: swing_deg(v, 1) > 30 and swing_deg(v, 0) == approx(6, abs=0.5) and v.error_3 < 1e-4,
        lambda v: v.flight.snapshot.event_state.model.decay_per_s * 0.05 == approx(2.5),
        lambda v: v.error_1 == v.error_2 == np.inf and v.error_3 < 1e-6,
    ],
    "autopilot": [
        lambda v: v.flight.upcoming.event_state.model.autopilot.mode == "attitude",
        lambda v: v.roll == approx(20, abs=1) and 8 < v.pitch < 10 and v.yaw_rate > 10,
        lambda v: (v.yaw, v.roll) == approx((60, 0), abs=1),
        lambda v: v.spin > 5 and np.ptp(recent_rates(v), axis=0).max() > 5,
    ],
    "flip": [
        lambda v: is_steady(recent_rates(v), axis=0),
        lambda v: is_steady(recent_rates(v), axis=2),
        lambda v: v.q == approx(120),
        lambda v: v.q < -119 and (v.energy, v.momentum_east) == approx((WOBBLING_ENERGY, np.radians(120))),
        lambda v: v.q > 119 and v.energy == approx(WOBBLING_ENERGY),
    ],
    "gyro": [
        lambda v: (v.roll, v.tilt) == (0, 0),
        lambda v: (v.roll, v.outer, v.inner, v.tilt) == approx((30, -30, 0, 0), abs=1e-9),
        lambda v: (v.pitch, v.outer, v.inner, v.tilt) == approx((25, -30, -25, 0), abs=1e-9),
        lambda v: (v.yaw, v.outer, v.inner, v.tilt) == approx((70, -30, -25, 0), abs=1e-9),
    ],
    "earth": [
        lambda v: (v.inertial_x, v.inertial_y, v.launch_z) == approx((2.0973364e7 + 36250, 62500, -36250)),
        lambda v: (v.earth_x, v.earth_y) == approx((21009702.37, -13893.36), abs=0.01),
        lambda v: (v.inertial_vy, v.earth_vy) == approx((2500, 967.21), abs=0.01) and v.inertial_vx > 1000,
        lambda v: v.turn == approx(2.5) and v.site_y > 7e6 and v.site_z < -4e6,
        lambda v: (v.longitude, v.latitude, v.inertial_z) == approx((30, 45, 2.0973364e7 / 2**0.5)),
    ],
    "wind": [
        lambda v: (v.drag, v.side, v.lift) == approx((14.933, -14.321, 97.020), abs=5e-4),
        lambda v: (v.alpha_effective, v.beta_effective) == approx((20, 0)),
        lambda v: (v.alpha_effective, v.beta_effective) == approx((0, 20), abs=1e-9),
        lambda v: v.side == approx(90) and abs(v.lift) < 5,
    ],
    "cameras": [
        lambda v: v.convergence > 5,
        lambda v: v.tilt == 0 and v.elevation == 18,
        lambda v: v.tilt == -v.elevation and v.convergence < 1e-9,
        lambda v: v.miss < 1e-12 and v.lab.view.options.fitted().shape == (3, 3),
        lambda v: v.miss < 1e-12 and v.lab.view.options.fitted().shape == (3, 4),
    ],
    "guess-the-bug": [
        lambda v: v.verdict and v.test_turn == approx(np.degrees(0.2 / 3), abs=0.001),
        lambda v: v.presses == 0 and not v.lab.view.options.revealed,
        lambda v: not v.verdict and v.test_turn == approx(-v.test_expected, abs=0.001) and passes(v) == [1, 0, 1],
        lambda v: passes(v, (1, 0, 0, 0)) == [1, 1, 1] and passes(v) == [0, 0, 0] and not v.lab.view.options.revealed,
        lambda v: (
            np.allclose(from_ypr(-40, 25, 55).apply(last_turn_deg(v)), (0, 0, 5.7296), atol=0.001)
            and v.test_off_axis > 4
        ),
        lambda v: passes(v) == [1, 0, 0],
        lambda v: np.allclose(guests_angles_deg(v), (-40, 25 + 3.8197, 55), atol=0.002) and v.test_off_axis > 3,
    ],
    "principal-axes": [
        lambda v: (
            v.spin == 0 and v.flight.scenario.body.products == (0, 0.6, 0) and not any(v.flight.scenario.body.damping)
        ),
        lambda v: v.roll > 60 and v.yaw > 15 and v.pitch < -10 and kicks(v) == [(0.2, 0, 0)],
        lambda v: (
            (v.momentum_north, v.momentum_east, v.momentum_down) == approx((0.2, 0, 0), abs=1e-3)
            and v.r / v.p == approx(0.6 / 1.7, rel=1e-3)
            and v.spin_to_momentum == approx(np.degrees(np.arctan(0.6 / 1.7)), abs=0.01)
        ),
        lambda v: v.principal_tilt == approx(np.degrees(np.arctan(2 * 0.6 / (1.7 - 0.8))) / 2),
        lambda v: v.spin > 60 and v.spin_to_momentum < 1e-9 and furthest_from_kick(v) < 1e-9,
        lambda v: v.roll > 45 and (v.yaw, v.pitch) == (0, 0) and kicks(v) == [(0.2, 0, 0)],
    ],
    # A bias of 1.5 and 1°/s for 40 s is 72°, and one of 1.5°/s is 60°, less what the rocking cancels.
    "gyro-drift": [
        lambda v: v.gyro_tilt == 0,
        lambda v: 66 < v.gyro_tilt < 72.2,
        lambda v: v.filter_tilt < 1 < 66 < v.gyro_tilt,
        lambda v: v.filter_tilt < 1 and 55 < v.filter_heading < 60.5,
    ],
}


@pytest.mark.parametrize("name", built_in_lessons())
def test_every_step_makes_good_its_claim(name, user):
    lab = user.lab
    user.click("Lessons", built_in(name).lesson.title)
    for step, claim in zip(lab.lesson.lesson.steps, CLAIMS[name], strict=True):
        assert lab.lesson.step is step
        if step.during:
            assert lab.lesson.text()[:3] == step.during[:3] and "{" not in lab.lesson.text()
        user.play_step()
        user.picture()
        assert lab.lesson.has_run and lab.lesson.title() == step.title
        assert set(lab.view_layout.numbers) <= set(user.numbers)
        assert claim(SimpleNamespace(lab=lab, flight=user.flight, **user.numbers)), step.title
        assert "{" not in lab.lesson.text()
        user.press("pagedown")
    user.press("pageup")
    assert lab.lesson.index == len(CLAIMS[name]) - 2


@pytest.mark.parametrize("name", built_in_lessons())
def test_no_key_or_tab_takes_the_numbers_out_of_a_lessons_text(name, user):
    user.open_built_in(name)
    for number in range(len(CLAIMS[name])):
        user.click(str(number + 1))
        for leave in (lambda: user.press("d"), lambda: user.click("Frames"), lambda: user.click("Fly")):
            leave()
            assert "{" not in user.lab.lesson.text()


def test_a_lessons_numbers_keep_their_meaning_in_another_view(user):
    user.open_built_in("gimbal-lock").press("pagedown", "pagedown")
    user.wait(2)
    user.press("d")
    user.show("turns")  # It has an angle_2 of its own.
    assert user.lab.lesson.text().startswith("At a pitch of 45.0° the roll axis is 45.0° from the yaw axis.")
    user.click("Back to this step")
    assert (user.lab.view.name, user.numbers["angle_2"], user.lab.lesson.index) == ("pose", 0, 1)


def test_lessons_are_listed_one_a_line_name_first(capsys):
    assert main(["lessons"]) == 0
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines()] == list(CLAIMS)


def test_a_teachers_text_stays_text(user):
    def shown(words):
        user.open_text(f"[lesson]\ntitle = '{words}'\n[[lesson.step]]\ntitle = '{words}'\ntext = '{words}'")
        return user.lab.lesson.text(), user.picture()

    words, pixels = shown("100%s %n {0} {yaw.real} {yaw} ##one")
    assert words == "100%s %n {0} {yaw.real} 0.0° ##one"
    changed_rows = np.flatnonzero((pixels != shown("100%s %n {0} {yaw.real} {yaw} ##two")[1]).any(axis=(1, 2)))
    assert (np.diff(changed_rows) > 1).sum() == 2  # All three lines show what follows the ##.


def test_next_runs_then_reveals_then_moves_on_and_no_timer_does(user):
    lab = user.open_built_in("four-methods").lab
    user.click("Next ›")
    user.wait(10)
    assert user.numbers["time"] == 0
    user.click("Run ›")
    user.wait(10)
    assert user.numbers["time"] == approx(3) and "Watch the four errors" in lab.lesson.text()
    user.click("Reveal ›")
    assert "are 1.43° off" in lab.lesson.text()
    user.click("timeline", across=0.2)
    assert "Watch the four errors" in lab.lesson.text()
    user.click("4")
    assert lab.lesson.index == 3 and user.sees("Done")


@pytest.mark.parametrize("name", ["four-methods", "gimbal-lock"])
def test_a_hasty_next_skips_no_answer(user, name):
    user.open_built_in(name).click("2")
    user.play_step()
    answer = user.lab.lesson.text()
    user.click("2")
    user.press("pagedown", "pagedown")
    assert (user.lab.lesson.index, user.lab.lesson.text(), user.lab.is_moving) == (1, answer, False)


def test_a_steps_text_stays_true_in_the_torque_test_which_starts_another_flight(user):
    user.open_built_in("autopilot").click("2")
    user.play_step()
    answer = user.lab.lesson.text()
    user.click("Test")
    user.press("d")
    user.wait(1)
    assert user.lab.lesson.text() == answer


def test_the_gallery_has_every_lesson_under_a_topic_with_a_picture_of_its_own(new_user):
    user = new_user(size=(1280, 1100))
    user.click("Lessons")
    while user.screen.is_unfinished:
        user.frame()
    pixels, scale = user.picture(), user.screen.scale
    pictures = set()
    for name in built_in_lessons():
        assert built_in(name).lesson.topic
        left, top, right, _ = (round(scale * edge) for edge in user.find(built_in(name).lesson.title).box)
        picture = pixels[top + 8 : top + 108, left + 8 : right - 8]
        assert len(np.unique(picture.reshape(-1, 3), axis=0)) > 200
        pictures.add(picture.tobytes())
    assert len(pictures) == len(built_in_lessons())


def test_a_question_keeps_its_answer_off_the_screen_until_it_is_asked_for(user, monkeypatch):
    written = []
    put = text.put
    for module in ("text", "readouts"):
        monkeypatch.setattr(f"viewer.ui.widgets.{module}.put", lambda *a, **k: (written.append(a[2]), put(*a, **k)))
    user.open_built_in("earth")
    assert any("62,500" in words for words in written) and not any("13,893" in words for words in written)
    user.click("Show controls")
    assert any("13,893" in words for words in written)


def test_a_presentation_gives_the_sidebars_room_to_the_picture_unless_a_panel_is_open(user):
    user.press("f5")
    assert user.screen.stage_area.stages[0].rect.x < 210
    user.click("Esc: all controls", "Autopilot")
    user.press("f5")
    assert user.sees("heading")


def test_the_three_large_angles_stay_in_sight_as_panels_open(user):
    user.press("space")
    user.click("Sequences A and B")
    before = user.picture()[50:230, :310]
    user.click("Body rates and Euler rates", "Autopilot", "Body and pulse size", "Method, scheme and dt")
    np.testing.assert_array_equal(user.picture()[50:230, :310], before)


def test_a_step_looks_the_same_however_its_letters_came_into_the_atlas(new_user):
    def last_picture(*chords):
        text._measure.cache_clear()
        user = new_user().open_built_in("axes")
        user.press(*chords)
        user.wait_for_rest()
        if not user.lab.layout.is_presenting:
            user.press("f5")
        return user.picture()

    np.testing.assert_array_equal(last_picture("f5"), last_picture())


def test_an_answer_is_taken_back_when_the_pose_that_it_describes_is_left(user):
    lab = user.open_built_in("gimbal-lock").lab
    user.click("2", "Run ›", "Reveal ›")
    assert "only two degrees" in lab.lesson.text()
    user.press("r")
    assert "only two degrees" not in lab.lesson.text() and user.sees("Run ›")


def test_the_equations_beside_four_methods_are_those_of_the_one_that_fails(user):
    user.open_built_in("four-methods").click("2", "Equations")
    user.click("timeline", across=0.5)
    sheet = user.lab.view.sheet(user.lab)
    assert sheet.title == "Euler rates of A" and "Euler angles" in sheet.status and sheet.swell > 20
