"""One attitude as a matrix, a quaternion, and an axis and angle."""

from math import degrees

from viewer.app.lab import Lab
from viewer.geometry.axis_angle import axis_angle_from_quaternion
from viewer.scene.numbers import fixed
from viewer.ui.panels.base import Panel
from viewer.ui.widgets import readouts, text


def _draw(lab: Lab) -> None:
    display = lab.display
    text.note("DCM: NED world to body" + (", as carried" if display.drift is not None else ""))
    readouts.matrix(display.drawn_matrix.T)
    text.note("Quaternion: Hamilton, body to world")
    readouts.numbers_row("wxyz", [fixed(part, 4) for part in display.state.q_WB])
    axis, angle_rad = axis_angle_from_quaternion(display.state.q_WB)
    text.note("Axis and angle: right-handed, from level")
    readouts.numbers_row((*"xyz", "angle"), [*(fixed(part, 4) for part in axis), f"{fixed(degrees(angle_rad), 2)}°"])


ATTITUDE_PANEL = Panel("attitude", "Matrix, quaternion and axis", _draw)
