"""Turns the body about any line, whether or not it passes through the body."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from viewer.geometry.arrays import Array
from viewer.geometry.vectors import rotate_about_line
from viewer.scene.camera import Orbit, Rect, Stage
from viewer.scene.shapes import ORIGIN, Label, Shape, dashed, named_arrow, polyline, solid
from viewer.ui import controls, widgets
from viewer.ui.views import posing
from viewer.ui.views.base import Angle, Direction, Quantity, View, quantities

if TYPE_CHECKING:
    from viewer.ui.lab import Lab

_AXES = ("north", "east", "down")
_NOSE = np.array([0.8, 0, 0])


@dataclass
class Hinge:
    point: Direction = (0.3, 0.6, 0.0)
    direction: Direction = (0.35, 0.0, -1.0)
    angle_deg: Angle = 120.0

    @property
    def unit_direction(self) -> Array:
        return posing.direction_or_down(self.direction)

    def turned(self, points: Array, part: Array | float = 1.0) -> Array:
        return rotate_about_line(points, self.point, self.unit_direction, np.radians(self.angle_deg) * part)


class LineView(View[Hinge]):
    name, title, group, Options = "line", "Line", "Pose", Hinge
    home = Orbit(40, -36)
    playable = ("angle_deg", 0.0, 360.0, 6.0)

    def stages(self, lab: "Lab", rect: Rect) -> list[Stage]:
        hinge, palette, body = self.options, lab.palette, lab.look.body
        point, direction, centre = np.array(hinge.point), hinge.unit_direction, hinge.turned(ORIGIN)
        R_WB = (hinge.turned(np.eye(3)) - centre).T
        foot = point - direction * (point @ direction)
        shapes: list[Shape] = [*posing.ground(lab), solid(body, 0.8 * R_WB, centre)]
        shapes += [solid(body, 0.79 * np.eye(3), opacity=0.25, tint=palette.dim), Label(point, "p", palette.accent)]
        shapes += named_arrow(point - 1.5 * direction, point + 1.5 * direction, "n", palette.accent, 3)
        shapes += [dashed(foot, end, palette.dim, dashes=7) for end in (ORIGIN, centre)]
        for start, colour in ((ORIGIN, palette.series[0]), (_NOSE, palette.series[2])):
            shapes.append(polyline(hinge.turned(start, np.linspace(0, 1, 64)), colour, 2.2))
        return [self.stage(lab, rect, shapes, R_WB, posing.OPEN_FRAMING)]

    def draw_readouts(self, lab: "Lab") -> None:
        hinge = self.options
        controls.option_slider(hinge, "angle_deg", "Angle η")
        posing.play_button(lab)
        widgets.note("A point p on the line, in metres")
        hinge.point = posing.triple_sliders(hinge.point, [f"p {axis}" for axis in _AXES], [None] * 3, 1, "%.2f m")
        widgets.note("Its direction n")
        hinge.direction = posing.triple_sliders(hinge.direction, [f"n {axis}" for axis in _AXES], [None] * 3, 1, "%.2f")
        if not any(hinge.direction):
            widgets.warning("A zero vector has no direction, so down is used.")
        widgets.text("The centre is now at", lab.palette.series[0])
        widgets.numbers_row(_AXES, [value.text for value in self.values(lab).values()])

    def values(self, lab: "Lab") -> dict[str, Quantity]:
        return quantities("north east down", self.options.turned(ORIGIN), " m", 3)
