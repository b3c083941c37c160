"""The views that are set by hand, driven through ImGui's own mouse and keyboard."""

import numpy as np
import pytest
from imgui_bundle import imgui
from scipy.spatial.transform import Rotation

from tests.support import degrees_apart, from_ypr, make_lab, rotation
from viewer.geometry import SEQUENCES
from viewer.scene.rig_parts import RADII
from viewer.ui.actions import press

SIZE = (1280, 720)


def settle(studio, lab):
    for _ in range(4):
        studio.screen.lay_out(lab, SIZE, 0.2)


def drag(studio, lab, start, end):
    io = imgui.get_io()
    for event in (start, True, end, False):
        io.add_mouse_button_event(0, event) if isinstance(event, bool) else io.add_mouse_pos_event(*map(float, event))
        settle(studio, lab)


@pytest.mark.parametrize(("level", "carried"), [(0, (0, 0.8, -0.6)), (1, (-0.8, 0.6, 0)), (2, (0.26, 0, -0.966))])
def test_a_dragged_ring_follows_the_mouse(studio, level, carried):
    lab = make_lab(view='name = "pose", angles_deg = [0, 0, 0]')
    settle(studio, lab)
    point, turn = RADII[level] * np.array(carried), 8 * np.eye(3)[level]
    stage = studio.screen.stage_area.stages[0]
    drag(studio, lab, stage.project(point), stage.project(from_ypr(*turn).apply(point)))
    np.testing.assert_allclose(lab.view.options.angles_deg, turn, atol=1.5)
    assert lab.view.orbit == lab.view.home


def test_a_drag_on_the_background_orbits(studio):
    lab = make_lab(view='name = "pose"')
    settle(studio, lab)
    before = lab.view.options.angles_deg
    drag(studio, lab, (1200, 200), (1100, 200))
    assert lab.view.orbit.azimuth_deg == pytest.approx(lab.view.home.azimuth_deg + 35)
    assert lab.view.options.angles_deg == before


def test_a_dragged_corner_refits_the_map(studio):
    lab = make_lab(view='name = "fit"')
    settle(studio, lab)
    stage = studio.screen.stage_area.stages[1]
    drag(studio, lab, *stage.project(np.array([(0.55, 0.5, 0), (0.9, 0.9, 0)])))
    f, h, w = lab.view.options.fitted() @ (1, 1, 1)
    assert (f / w, h / w) == pytest.approx((0.9, 0.9), abs=0.01)


@pytest.mark.parametrize(
    ("panel", "y", "text"),
    [
        ("angles", 426, "90, 0, 0"),
        ("quaternion", 404, "[0.7071, 0, 0, 0.7071]"),
        ("matrix", 428, "[[0, 1, 0], [-1, 0, 0], [0, 0, 1]]"),
        ("axis", 426, "0 0 2 90"),
    ],
)
def test_any_form_can_be_typed(studio, panel, y, text):
    lab = make_lab(view=f'name = "pose", panels = ["{panel}"]')
    settle(studio, lab)
    drag(studio, lab, (80, y), (80, y))
    io = imgui.get_io()
    assert io.want_text_input
    io.add_input_characters_utf8(text)
    io.add_key_event(imgui.Key.enter, True)
    io.add_key_event(imgui.Key.enter, False)
    settle(studio, lab)
    np.testing.assert_allclose(lab.view.options.angles_deg, (90, 0, 0), atol=1e-9)


def test_changing_convention_keeps_the_attitude_and_a_key_flies_on_from_it():
    lab = make_lab(view='name = "pose", angles_deg = [30, 20, 10]')
    pose = lab.view.options
    pose.set_frame("ENU")
    assert pose.angles_deg == pytest.approx((60, -20, 10))
    for sequence in SEQUENCES:
        pose.set_sequence(sequence, extrinsic=True)
        shown = Rotation.from_euler(sequence.lower(), pose.angles_deg, degrees=True)
        assert degrees_apart(shown, from_ypr(60, -20, 10)) < 1e-9
    press(lab, "D")
    assert lab.view.name == "fly"
    assert degrees_apart(rotation(lab.flight.upcoming.state.q_WB), from_ypr(30, 20, 10)) < 1e-9
    assert lab.flight.events[-1].impulse == (0.2, 0, 0)


@pytest.mark.parametrize("normal", [[0.3, -0.5, -0.7], [0, 0, -1], [0, 0, 1], [1, 0, 0], [0, 0, 0]])
def test_the_align_view_ends_on_its_normal(normal):
    lab = make_lab(view=f'name = "align", normal = {normal}')
    values = lab.view.values(lab)
    body_z = from_ypr(*(values[name].value for name in ("yaw", "pitch", "roll"))).apply((0, 0, 1))
    np.testing.assert_allclose(body_z, normal / np.linalg.norm(normal) if any(normal) else (0, 0, 1), atol=1e-12)


def test_the_button_makes_the_verticals_parallel_whatever_the_roll():
    lab = make_lab(view='name = "projection", roll_deg = 20, elevation_deg = 25')
    assert lab.view.values(lab)["convergence"].value > 5
    lab.view.options.stand_plane_upright()
    assert lab.view.values(lab)["convergence"].value < 1e-9


def test_slerp_turns_by_the_least_angle():
    lab = make_lab(view='name = "slerp", from_deg = [-20, 55, -50], to_deg = [140, 35, 70]')
    values = lab.view.values(lab)
    assert values["turn_by_slerp"].value == pytest.approx(degrees_apart(from_ypr(-20, 55, -50), from_ypr(140, 35, 70)))
    assert values["turn_by_angles"].value > values["turn_by_slerp"].value + 5
