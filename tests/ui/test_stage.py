"""What surrounds the picture: notices, the compass, the floor, Play, the plots and the large angles."""

import numpy as np
import pytest
from pytest import approx

from tests.drawn_text import texts_drawn
from tests.support import from_ypr
from viewer.scene.shapes import Patch
from viewer.ui.views import view_types


def words(user):
    return [each.words for each in texts_drawn(user)]


def stage(user):
    return user.screen.stage_area.stages[0]


def write_log(path, times_s, ypr_deg):
    np.savetxt(
        path, np.column_stack([times_s, ypr_deg]), "%.6f", ",", header="time_s,yaw_deg,pitch_deg,roll_deg", comments=""
    )
    return path


def test_a_notice_leaves_the_picture_as_it_is_and_goes_with_its_view(user):
    user.press("space")
    before, rect = user.picture(), stage(user).rect
    user.press("ctrl+c")
    assert "Copied the attitude as a quaternion, body to NED" in words(user)
    np.testing.assert_array_equal(user.picture()[: int(rect.bottom)], before[: int(rect.bottom)])
    user.open_text("body = 3", is_refused=True)
    assert "dropped.toml" in user.notices
    assert stage(user).rect.bottom <= min(each.letters[0, 1] for each in texts_drawn(user) if each.window == "status")
    user.click("Pose")
    assert not user.notices


def test_plain_news_replaces_the_last_and_leaves_a_warning(user):
    user.open_text("body = 3", is_refused=True)
    user.press("ctrl+c")
    user.save("Export trace…", "trace.csv")
    assert "dropped.toml" in user.notices and "trace.csv" in user.notices
    assert "Copied" not in user.notices


def test_a_notice_goes_with_its_lesson_step(user):
    user.open_built_in("keystroke").press("ctrl+c")
    assert user.notices
    user.click("Next ›")
    assert not user.notices


@pytest.mark.parametrize("axis", range(3))
def test_a_click_on_the_compass_looks_from_that_side_and_another_from_the_other_side(user, axis):
    home, direction_W = user.lab.view.orbit, np.eye(3)[axis]
    for side in (1, -1):
        right, up, _ = stage(user).camera.R_EW @ direction_W
        x, y = user.find("compass").point()
        user.rest()
        user.drag((x + 30 * right, y - 30 * up))
        assert stage(user).camera.R_EW[2] == approx(side * direction_W, abs=1e-6)
    user.click("usual camera")
    assert user.lab.view.orbit == home
    user.drag((x, y), (x + 10, y))
    assert user.lab.view.orbit.azimuth_deg < home.azimuth_deg


@pytest.mark.parametrize("name", ["fly", "compare", "free-body", "torque-test", "check", "turns", "rates", "reading"])
def test_the_aircraft_has_a_floor_which_the_menu_switches(user, name):
    def has_floor():
        return any(isinstance(shape, Patch) and shape.is_backdrop for shape in stage(user).shapes)

    user.show(name)
    assert has_floor()
    user.click("View", "Show", "Floor")
    assert not has_floor()


def test_the_underside_stands_out_from_the_dark_theme(user):
    """3 to 1 is the contrast that WCAG asks of a graphic."""

    def luminance(pixels):
        return ((pixels / 255 + 0.055) / 1.055) ** 2.4 @ (0.2126, 0.7152, 0.0722)

    hidden = '["floor", "body axes", "world axes"]'
    user.open_text(f'start.euler_deg.roll = 180\nview = {{ name = "free-body", ellipsoid = false, hide = {hidden} }}')
    x, y, width, height = map(int, stage(user).rect)
    pixels = user.picture()[y : y + height, x + 2 : x + width]
    body = pixels[(pixels != pixels[0, -1]).any(axis=2)]
    assert (np.quantile(luminance(body), 0.2) + 0.05) / (luminance(pixels[0, -1]) + 0.05) > 3


def test_play_is_in_one_place_in_every_view_that_plays(user):
    box = user.find("pause").box
    for kind in view_types():
        user.show(kind.name)
        if kind.follows_time or kind.playable:
            was_moving = user.lab.is_moving
            assert user.find("pause").box == box
            user.click("pause")
            assert user.lab.is_moving != was_moving


@pytest.mark.parametrize("keys", [("space", "p"), ("p",)], ids=["paused", "playing"])
def test_plots_show_the_whole_log_and_zoom_and_pan(user, tmp_path, keys):
    times_s = np.arange(0, 100.01, 0.05)
    user.drop(write_log(tmp_path / "long.csv", times_s, np.outer(np.sin(times_s), [30, 20, 10])))
    user.press(*keys)

    def span_s():
        return user.lab.view.time_axis(user.lab).span_s

    assert span_s() == (0, 12)
    user.click("Whole record")
    assert span_s() == approx((0, 100))
    plot = user.find("plot of angles")
    user.input.on_mouse_motion(*user.in_window(plot.point(0.75)), 0, 0)
    user.input.on_mouse_scroll(*user.in_window(plot.point(0.75)), 0, 2)
    user.settle()
    start_s, end_s = span_s()
    assert (end_s - start_s, start_s + 0.75 * (end_s - start_s)) == approx((100 / 1.4**2, 75), abs=0.5)
    user.drag(plot.point(0.25), plot.point(0.75))
    assert span_s()[0] == approx(start_s - (end_s - start_s) / 2, abs=0.5)
    user.click("plot of angles")
    assert user.numbers["time"] == approx(np.mean(span_s()), abs=0.5)
    user.click("Latest")
    assert span_s()[1] == user.numbers["time"]


def test_the_whole_flight_is_plotted_as_it_grows(user):
    user.press("d", "p")
    user.click("Whole record")
    user.wait(20)
    assert user.lab.view.time_axis(user.lab).span_s == approx((0, 20), abs=0.02)


def test_a_logs_large_angles_and_rings_are_the_files_own_however_steep(user, tmp_path):
    user.drop(write_log(tmp_path / "steep.csv", [0, 1, 2], [(-23, 67, 169)] * 3))
    assert {"−23.0°", "67.0°", "169.0°", "pitch 67°", "roll 169°"} <= set(words(user))
    assert from_ypr(-23, 67, 169).as_euler("ZXY", degrees=True)[2] > 90  # So B would say otherwise.


def test_between_a_logs_rows_the_active_rig_follows_the_attitude_on_show(user, tmp_path):
    user.drop(write_log(tmp_path / "sparse.csv", [0, 1, 2], [(0, 0, 0), (0, 60, 0), (0, 60, 0)]))
    user.show("rigs")
    user.click("timeline", across=0.45)
    assert user.numbers["sin_pitch"] > 0.7 and user.numbers["time"] < 1
    assert "Gimbal B, active" in words(user)


def test_the_horizon_has_its_pitch_numbers(user):
    user.open_view("show = ['horizon']")
    assert words(user).count("30°") == 2


def test_the_bar_moves_what_the_lessons_step_animates(user):
    user.open_built_in("quaternion")
    while user.lab.lesson.index < 3:
        user.press("pagedown")
    user.click("timeline", across=0.5)
    assert (user.lab.view.options.yaw_deg, user.lab.view.options.progress) == approx((180, 3), abs=1)


def test_a_logs_warning_goes_with_the_log(user, tmp_path):
    times_s = np.arange(200) * 0.02
    columns = np.column_stack([times_s, 40 * np.sin(3 * times_s), np.zeros((200, 4)), 90 * np.cos(17 * times_s)])
    header = "time_s,roll_deg,pitch_deg,yaw_deg,gx (deg/s),gy (deg/s),gz (deg/s)"
    np.savetxt(tmp_path / "log.csv", columns, delimiter=",", header=header, comments="")
    user.drop(tmp_path / "log.csv")
    assert "gyro" in user.notices
    user.click("File", "New flight")
    assert not user.notices
