"""The pose view's panels: the same attitude in every form, to read, copy, type or paste."""

from collections.abc import Callable, Iterable

import numpy as np

from viewer.app.commands.attitudes import TakeAttitude
from viewer.app.commands.messages import CopyText
from viewer.app.lab import Lab
from viewer.formats import attitude_text
from viewer.formats.attitude_text import Attitude
from viewer.geometry.arrays import Array
from viewer.geometry.axis_angle import axis_angle_from_quaternion
from viewer.geometry.euler import alternate_euler, distance_from_lock, euler_from_quaternion
from viewer.geometry.presets import PRESETS
from viewer.geometry.quaternion import matrix_from_quaternion
from viewer.geometry.rates import euler_rates_from_body_rates
from viewer.scene.numbers import fixed
from viewer.ui.panels.base import Panel
from viewer.ui.views import option_controls
from viewer.ui.views.pose_options import Pose
from viewer.ui.views.posing import choose_sequence
from viewer.ui.widgets import controls, layout, readouts, text


def _pose(lab: Lab) -> Pose:
    pose: Pose = lab.view.options
    return pose


def euler_rates_deg_s(pose: Pose) -> Array:
    angles_rad, rates_rad_s = np.radians(pose.angles_deg), np.radians(pose.rates_deg_s)
    return np.degrees(euler_rates_from_body_rates(angles_rad, rates_rad_s, pose.sequence, extrinsic=pose.extrinsic))


def from_lock_deg(pose: Pose) -> float:
    return float(np.degrees(distance_from_lock(pose.q_WB, pose.sequence, extrinsic=pose.extrinsic)))


def request_pose(lab: Lab, pose: Pose) -> None:
    option_controls.request_change(lab, **vars(pose))


def _exchange(lab: Lab, name: str, numbers: Iterable[float], parse: Callable[[str], Attitude]) -> None:
    """A field to type in, and buttons that copy and paste at full precision."""
    with layout.scope(name):
        typed = controls.text_field(name, "", -112, f"type {name}")
        layout.same_line()
        clicked = controls.button_row("Copy", "Paste")
    if typed is not None:
        lab.request(TakeAttitude(parse, typed))
    if clicked == "Paste":
        lab.request(TakeAttitude(parse))
    elif clicked == "Copy":
        lab.request(CopyText(", ".join(f"{number:z.15g}" for number in numbers)))


def _convention(lab: Lab) -> None:
    pose = _pose(lab)
    titles = {preset.title: name for name, preset in PRESETS.items()}
    if title := controls.dropdown("Preset", PRESETS[pose.preset].title if pose.preset != "none" else "none", titles):
        request_pose(lab, pose.with_preset(titles[title]))
    if chosen := choose_sequence(pose.sequence, pose.extrinsic):
        request_pose(lab, pose.with_sequence(*chosen))
    if frame := controls.choice("World", pose.frame, ("NED", "NWU", "ENU")):
        request_pose(lab, pose.with_frame(frame))
    option_controls.choice(lab, "unit", "Unit")


def _triples(lab: Lab) -> None:
    pose = _pose(lab)
    sequence, extrinsic = pose.sequence, pose.extrinsic
    in_degrees = pose.unit == "degrees"
    principal = euler_from_quaternion(pose.q_WB, sequence, extrinsic=extrinsic)
    both = np.degrees([principal, alternate_euler(principal, sequence)]).T
    readouts.heading("", "principal", "alternate")
    for name, colour, pair in zip(pose.names, pose.colours(lab.palette), both, strict=False):
        readouts.row(name, *map(pose.shown, pair), colour=colour)

    def parse(words: str) -> Attitude:
        return attitude_text.parse_euler(words, sequence, extrinsic=extrinsic, degrees=in_degrees)

    _exchange(lab, "three angles", both[:, 0] if in_degrees else principal, parse)


def _quaternion(lab: Lab) -> None:
    pose = _pose(lab)
    text.note(f"Hamilton, {pose.body_axes} to {pose.frame} world")
    readouts.numbers_row("wxyz", [fixed(part, 4) for part in pose.q_WB])
    _exchange(lab, "w, x, y, z", pose.q_WB, attitude_text.parse_quaternion)


def _matrix(lab: Lab) -> None:
    pose = _pose(lab)
    R_BW = matrix_from_quaternion(pose.q_WB).T
    text.note(f"{pose.frame} world to {pose.body_axes}")
    readouts.matrix(R_BW)
    _exchange(lab, "nine, by rows", R_BW.ravel(), attitude_text.parse_dcm)


def _axis(lab: Lab) -> None:
    pose = _pose(lab)
    axis, angle_rad = axis_angle_from_quaternion(pose.q_WB)
    in_degrees = pose.unit == "degrees"
    text.note(f"Right-handed, from the {pose.frame} axes")
    readouts.numbers_row("xyz", [fixed(part, 4) for part in axis])
    readouts.row("angle", pose.shown(float(np.degrees(angle_rad))))
    numbers = [*axis, np.degrees(angle_rad) if in_degrees else angle_rad]
    _exchange(lab, "x, y, z, angle", numbers, lambda words: attitude_text.parse_axis_angle(words, degrees=in_degrees))


def _rates(lab: Lab) -> None:
    pose = _pose(lab)
    readouts.row("distance from lock", pose.shown(from_lock_deg(pose)))
    option_controls.number_fields(lab, "rates_deg_s", "p, q, r in °/s")
    text.note("Those body rates need these Euler rates:")
    colours = pose.colours(lab.palette)
    for name, colour, rate in zip(pose.names, colours, euler_rates_deg_s(pose), strict=False):
        readouts.row(name, pose.shown(rate, "/s"), colour=colour)


AXIS_PANEL = Panel("axis", "Axis and angle", _axis)
POSE_PANELS = (
    Panel("convention", "Sequence, frame and unit", _convention),
    Panel("angles", "Both angle triples", _triples),
    Panel("quaternion", "Quaternion", _quaternion),
    Panel("matrix", "Direction cosine matrix", _matrix),
    AXIS_PANEL,
    Panel("rates", "Euler rates near lock", _rates),
)
