"""Turns the body about any line, whether or not it passes through the body."""

from dataclasses import dataclass

import numpy as np

from viewer.app.lab import Lab
from viewer.app.readouts.live_numbers import Quantity, quantities
from viewer.app.views.view_model import Playable, ShownAttitude
from viewer.geometry.arrays import Array
from viewer.geometry.quaternion import quaternion_from_matrix
from viewer.geometry.vectors import rotate_about_line
from viewer.scene.camera import Orbit, Rect, Stage
from viewer.scene.shapes import ORIGIN, Label, Shape, dashed, named_arrow, polyline, solid
from viewer.ui.views import option_controls, posing
from viewer.ui.views.base import Angle, Direction, View
from viewer.ui.widgets import readouts, text

_AXES = ("north", "east", "down")
_NOSE = np.array([0.8, 0, 0])


@dataclass(frozen=True)
class Hinge:
    point: Direction = (0.3, 0.6, 0.0)
    direction: Direction = (0.35, 0.0, -1.0)
    angle_deg: Angle = 120.0

    @property
    def unit_direction(self) -> Array:
        return posing.direction_or_down(self.direction)

    @property
    def R_WB(self) -> Array:
        return (self.turned(np.eye(3)) - self.turned(ORIGIN)).T

    def turned(self, points: Array, part: Array | float = 1.0) -> Array:
        return rotate_about_line(points, self.point, self.unit_direction, np.radians(self.angle_deg) * part)


class LineView(View[Hinge]):
    name = "line"
    title = "Line"
    group = "Pose"
    tab_order = 150
    Options = Hinge
    home = Orbit(40, -36)
    playable = Playable("angle_deg", 0.0, 360.0, 6.0, "Angle")

    def stages(self, lab: Lab, rect: Rect) -> list[Stage]:
        hinge, palette, body = self.options, lab.palette, lab.look.body
        point = np.array(hinge.point)
        direction = hinge.unit_direction
        centre = hinge.turned(ORIGIN)
        R_WB = hinge.R_WB
        foot = point - direction * (point @ direction)
        shapes: list[Shape] = [*posing.ground(lab), solid(body, 0.8 * R_WB, centre)]
        shapes += [solid(body, 0.79 * np.eye(3), opacity=0.25, tint=palette.dim), Label(point, "p", palette.accent)]
        shapes += named_arrow(point - 1.5 * direction, point + 1.5 * direction, "n", palette.accent, 3)
        shapes += [dashed(foot, end, palette.dim, dashes=7) for end in (ORIGIN, centre)]
        for start, colour in ((ORIGIN, palette.series[0]), (_NOSE, palette.series[2])):
            shapes.append(polyline(hinge.turned(start, np.linspace(0, 1, 64)), colour, 2.2))
        return [self.stage(lab, rect, shapes, R_WB, posing.OPEN_FRAMING)]

    def draw_readouts(self, lab: Lab) -> None:
        option_controls.slider(lab, "angle_deg", "Angle η")
        text.note("A point p on the line, in metres")
        option_controls.sliders(lab, "point", [f"p {axis}" for axis in _AXES], limit=1, shown="%.2f m")
        text.note("Its direction n")
        posing.direction_sliders(lab, "direction", [f"n {axis}" for axis in _AXES])
        text.paragraph("The centre is now at", lab.palette.series[0])
        readouts.numbers_row(_AXES, [value.text for value in lab.numbers.values()])

    def shown_attitude(self) -> ShownAttitude:
        return ShownAttitude(quaternion_from_matrix(self.options.R_WB))

    def values(self) -> dict[str, Quantity]:
        return quantities("north east down", self.options.turned(ORIGIN), " m", 3)
