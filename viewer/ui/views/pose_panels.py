"""The pose view's panels: the same attitude in every form, to read, copy, type or paste."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

import numpy as np
from imgui_bundle import imgui

from viewer.formats import attitude_text
from viewer.formats.attitude_text import Attitude
from viewer.geometry.arrays import Array
from viewer.geometry.axis_angle import axis_angle_from_quaternion
from viewer.geometry.euler import alternate_euler, distance_from_lock, euler_from_quaternion
from viewer.geometry.presets import PRESETS
from viewer.geometry.quaternion import matrix_from_quaternion
from viewer.geometry.rates import euler_rates_from_body_rates
from viewer.scene.numbers import fixed
from viewer.ui import controls, widgets
from viewer.ui.panels import Panel
from viewer.ui.views.pose_options import Pose
from viewer.ui.views.posing import choose_sequence, triple

if TYPE_CHECKING:
    from viewer.ui.lab import Lab


def _pose(lab: "Lab") -> Pose:
    pose: Pose = lab.view.options
    return pose


def euler_rates_deg_s(pose: Pose) -> Array:
    angles_rad, rates_rad_s = np.radians(pose.angles_deg), np.radians(pose.rates_deg_s)
    return np.degrees(euler_rates_from_body_rates(angles_rad, rates_rad_s, pose.sequence, extrinsic=pose.extrinsic))


def from_lock_deg(pose: Pose) -> float:
    return float(np.degrees(distance_from_lock(pose.q_WB, pose.sequence, extrinsic=pose.extrinsic)))


def _exchange(lab: "Lab", name: str, numbers: Iterable[float], parse: Callable[[str], Attitude]) -> None:
    """A field to type in, and buttons that copy and paste at full precision."""
    imgui.push_id(name)
    typed = controls.text_field(name, "", -112, f"type {name}")
    imgui.same_line(0, 3)
    clicked = controls.buttons("Copy", "Paste")
    imgui.pop_id()
    if clicked == "Copy":
        imgui.set_clipboard_text(", ".join(f"{number:z.15g}" for number in numbers))
        lab.notices.tell("Copied")
    elif clicked == "Paste":
        typed = imgui.get_clipboard_text()
    if typed is not None:
        attitude = parse(typed)
        _pose(lab).set_attitude(attitude.q_WB)
        if attitude.note:
            lab.notices.tell(attitude.note)


def _convention(lab: "Lab") -> None:
    pose = _pose(lab)
    titles = {preset.title: name for name, preset in PRESETS.items()}
    if title := controls.dropdown("Preset", PRESETS[pose.preset].title if pose.preset != "none" else "none", titles):
        pose.set_preset(titles[title])
    if chosen := choose_sequence(pose.sequence, pose.extrinsic):
        pose.set_sequence(*chosen)
    if frame := controls.choice("World", pose.frame, ("NED", "NWU", "ENU")):
        pose.set_frame(frame)
    controls.option_choice(pose, "unit", "Unit")


def _triples(lab: "Lab") -> None:
    pose = _pose(lab)
    sequence, extrinsic, in_degrees = pose.sequence, pose.extrinsic, pose.unit == "degrees"
    principal = euler_from_quaternion(pose.q_WB, sequence, extrinsic=extrinsic)
    both = np.degrees([principal, alternate_euler(principal, sequence)]).T
    widgets.heading("", "principal", "alternate")
    for name, colour, pair in zip(pose.names, pose.colours(lab.palette), both, strict=False):
        widgets.row(name, *map(pose.shown, pair), colour=colour)

    def parse(words: str) -> Attitude:
        return attitude_text.parse_euler(words, sequence, extrinsic=extrinsic, degrees=in_degrees)

    _exchange(lab, "three angles", both[:, 0] if in_degrees else principal, parse)


def _quaternion(lab: "Lab") -> None:
    pose = _pose(lab)
    widgets.note(f"Hamilton, {pose.body_axes} to {pose.frame} world")
    widgets.numbers_row("wxyz", [fixed(part, 4) for part in pose.q_WB])
    _exchange(lab, "w, x, y, z", pose.q_WB, attitude_text.parse_quaternion)


def _matrix(lab: "Lab") -> None:
    pose = _pose(lab)
    R_BW = matrix_from_quaternion(pose.q_WB).T
    widgets.note(f"{pose.frame} world to {pose.body_axes}")
    widgets.matrix(R_BW)
    _exchange(lab, "nine, by rows", R_BW.ravel(), attitude_text.parse_dcm)


def _axis(lab: "Lab") -> None:
    pose = _pose(lab)
    (axis, angle_rad), in_degrees = axis_angle_from_quaternion(pose.q_WB), pose.unit == "degrees"
    widgets.note(f"Right-handed, from the {pose.frame} axes")
    widgets.numbers_row("xyz", [fixed(part, 4) for part in axis])
    widgets.row("angle", pose.shown(float(np.degrees(angle_rad))))
    numbers = [*axis, np.degrees(angle_rad) if in_degrees else angle_rad]
    _exchange(lab, "x, y, z, angle", numbers, lambda words: attitude_text.parse_axis_angle(words, degrees=in_degrees))


def _rates(lab: "Lab") -> None:
    pose = _pose(lab)
    widgets.row("distance from lock", pose.shown(from_lock_deg(pose)))
    if rates := controls.number_fields("p, q, r in °/s", pose.rates_deg_s):
        pose.rates_deg_s = triple([min(max(rate, -1000), 1000) for rate in rates])
    widgets.note("Those body rates need these Euler rates:")
    colours = pose.colours(lab.palette)
    for name, colour, rate in zip(pose.names, colours, euler_rates_deg_s(pose), strict=False):
        widgets.row(name, pose.shown(rate, "/s"), colour=colour)


AXIS_PANEL = Panel("axis", "Axis and angle", _axis)
POSE_PANELS = (
    Panel("convention", "Sequence, frame and unit", _convention),
    Panel("angles", "Both angle triples", _triples),
    Panel("quaternion", "Quaternion", _quaternion),
    Panel("matrix", "Direction cosine matrix", _matrix),
    AXIS_PANEL,
    Panel("rates", "Euler rates near lock", _rates),
)
