"""One attitude as a matrix, a quaternion, and an axis and angle."""

from math import degrees
from typing import TYPE_CHECKING

from viewer.geometry.axis_angle import axis_angle_from_quaternion
from viewer.scene.numbers import fixed
from viewer.ui import widgets
from viewer.ui.panels import Panel

if TYPE_CHECKING:
    from viewer.ui.lab import Lab


def _draw(lab: "Lab") -> None:
    reading = lab.reading
    widgets.note("DCM: NED world to body" + (", as carried" if reading.drift is not None else ""))
    widgets.matrix(reading.drawn_matrix.T)
    widgets.note("Quaternion: Hamilton, body to world")
    widgets.numbers_row("wxyz", [fixed(part, 4) for part in reading.state.q_WB])
    axis, angle_rad = axis_angle_from_quaternion(reading.state.q_WB)
    widgets.note("Axis and angle: right-handed, from level")
    widgets.numbers_row((*"xyz", "angle"), [*(fixed(part, 4) for part in axis), f"{fixed(degrees(angle_rad), 2)}°"])


ATTITUDE_PANEL = Panel("attitude", "Matrix, quaternion and axis", _draw)
