"""The worked examples and the classic figures, against their check values."""

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.transform import Rotation

from tests.support import from_ypr
from viewer.scene.shapes import Label, Solid


def numbers(user, names):
    return np.array([user.numbers[name] for name in names.split()])


def arrow_tips(stage):
    return {shape.text: shape.rim[0] for shape in stage.shapes if isinstance(shape, Label)}


@pytest.mark.parametrize("pitch_deg", [-20, 60, 88])
def test_the_drawn_euler_rates_lie_along_their_pivots_and_add_up_to_omega(user, pitch_deg):
    user.open_view(f'name = "rates", yaw_deg = 40, pitch_deg = {pitch_deg}, roll_deg = 25, rates_deg_s = [5, 11, 7]')
    by_body, by_rings = map(arrow_tips, user.screen.stage_area.stages)
    omega_W = from_ypr(40, pitch_deg, 25).apply([5, 11, 7])
    assert (by_body["p"] + by_body["q"] + by_body["r"]) == approx(by_body["ω"])
    scale = np.linalg.norm(by_rings["ω"]) / np.linalg.norm(omega_W)
    assert by_rings["ω"] == approx(scale * omega_W)
    pivots_W = np.array([[0, 0, 1], from_ypr(40, 0, 0).apply([0, 1, 0]), from_ypr(40, pitch_deg, 0).apply([1, 0, 0])])
    rates_deg_s = np.linalg.solve(pivots_W.T, omega_W)
    assert numbers(user, "yaw_rate pitch_rate roll_rate") == approx(rates_deg_s)
    for name, pivot_W, rate in zip(("yaw", "pitch", "roll"), pivots_W, rates_deg_s, strict=True):
        if f"{name} rate" in by_rings or name != "pitch":
            assert by_rings[f"{name} rate"] == approx(scale * rate * pivot_W)


def test_the_launch_has_its_check_values_at_50_s(user):
    user.click("Frames", "Velocity, ft/s")
    assert numbers(user, "inertial_vx inertial_vy inertial_vz") == approx([1350, 2500, 0], abs=1e-9)
    assert numbers(user, "earth_vx earth_vy earth_vz") == approx([1358.07, 967.21, 0], abs=0.005)
    assert numbers(user, "launch_x launch_y launch_z") == approx([0, 62500, -36250], abs=1e-6)


def test_the_launch_is_flown_from_the_pad(user):
    user.open_view('name = "earth", time_s = 0')
    assert numbers(user, "site_x site_y site_z") == approx([0, 0, 0], abs=1e-6)
    user.click("pause")
    user.wait(5)
    t = user.numbers["time"]
    assert t == approx(350)
    assert numbers(user, "launch_y launch_z") == approx([25 * t**2, -100 * t - 12.5 * t**2])
    user.click("pause", "a whole day", "pause")
    user.wait_for_rest()
    assert user.numbers["turn"] == approx(360)
    user.picture()


@pytest.mark.parametrize("frame", ["inertial", "earth", "launch", "site"])
def test_each_velocity_is_the_slope_of_that_frames_position(user, frame):
    def at(time_s, mark=""):
        user.open_view(f'name = "earth", time_s = {time_s}, latitude_deg = 48, longitude_deg = 11, up_ft_s2 = 40')
        return numbers(user, " ".join(f"{frame}_{mark}{axis}" for axis in "xyz"))

    assert at(300, "v") == approx((at(300.01) - at(299.99)) / 0.02, abs=1e-4)


def test_the_wind_axes_have_their_check_values(user):
    user.open_view('name = "wind", bank_deg = 0').click("Velocity: u, v and w", "How fast the wind axes rotate")
    assert numbers(user, "p_wind q_wind r_wind") == approx([8.42781, 1.56023, -10.17897], abs=5e-6)
    u, v, w = numbers(user, "u v w")
    assert (np.degrees(np.arctan2(w, u)), np.degrees(np.arcsin(v / 200)), np.linalg.norm([u, v, w])) == approx(
        (20, 10, 200)
    )


def test_banked_wind_axes_turn_as_their_attitude_does(user):
    def wind_axes(t):
        body = Rotation.from_rotvec(t * np.array([10, 5, -4]), degrees=True)
        return body * Rotation.from_euler("ZYX", [-(10 - 3 * t), 20 + 2 * t, 35], degrees=True).inv()

    user.open_view('name = "wind", bank_deg = 35')
    turn_deg = (wind_axes(-1e-5).inv() * wind_axes(1e-5)).as_rotvec(degrees=True)
    assert numbers(user, "p_wind q_wind r_wind") == approx(turn_deg / 2e-5)


def test_the_wind_matrix_is_shown_in_either_direction(user, monkeypatch):
    drawn = []
    monkeypatch.setattr("viewer.ui.widgets.readouts.matrix", drawn.append)
    R_VB = Rotation.from_euler("ZYX", [-10, 20, 10], degrees=True).as_matrix()
    user.click("Frames", "Wind", "Matrix")
    assert drawn[-1] == approx(R_VB.T)
    user.click("Body to wind")
    assert drawn[-1] == approx(R_VB)


def test_the_flywheel_spins_and_keeps_its_axis_as_the_base_is_turned(user):
    user.click("Frames", "Gyro", "pause")
    spins_deg = []
    for _ in range(12):
        user.wait(1.1)
        flywheel = next(shape for shape in user.screen.stage_area.stages[0].shapes if isinstance(shape, Solid))
        assert flywheel.matrix[:, 2] == approx([0, 0, 1.1], abs=1e-12)
        assert numbers(user, "outer inner") == approx(-numbers(user, "roll pitch"), abs=1e-9)
        assert np.abs(numbers(user, "yaw pitch roll")).max() > 5
        spins_deg.append(np.degrees(np.arctan2(flywheel.matrix[1, 0], flywheel.matrix[0, 0])))
    assert np.diff(spins_deg) % 360 == approx(1.1 * 1.1 * 360 - 360)


def drawn_axes(user):
    """The world's x, y and z in the parallel picture, as complex numbers."""
    origin, *tips = user.screen.stage_area.stages[2].project(np.vstack([np.zeros(3), np.eye(3)])) @ (1, -1j)
    return np.array(tips) - origin


def test_isometric_and_cabinet(user):
    user.click("Cameras", "Isometric")
    x, y, z = drawn_axes(user)
    assert np.abs([x / z, y / z]) == approx(1) and np.angle([x, y, z], deg=True) == approx([-30, 30, 90])
    assert numbers(user, "scale_x scale_y scale_z") == approx((2 / 3) ** 0.5)
    user.click("Cabinet")
    x, y, z = drawn_axes(user)
    assert (y / x, z / x) == approx((0.5 * np.exp(0.25j * np.pi), 1j))


def test_the_angle_plot_offers_b_and_only_angle_plots_mark_the_switches(user, monkeypatch):
    plotted = {}
    monkeypatch.setattr("viewer.ui.widgets.plots.linear_plot", lambda _, title, *rest: plotted.update({title: rest}))
    user.open_built_in("loop").wait(3)
    if not user.lab.view_layout.has_plots:
        user.click("Plots")
    user.click("Angles of B")
    _, times_s, curves, marks_s = plotted["Angles of B (°)"]
    last_plotted = user.flight.snapshot_at(round(times_s[-1] / 0.01)).state
    yaw, roll, pitch = Rotation.from_quat(last_plotted.q_WB, scalar_first=True).as_euler("ZXY", True)
    assert [values[-1] for *_, values in curves] == approx([yaw, pitch, roll], abs=1e-3) and times_s[-1] > 2.9
    assert len(marks_s) == 1 and not plotted["Body rates (°/s)"][-1]
