"""The quaternion as the product of three half-angle turns, and as the one turn about one axis that they come to."""

from dataclasses import dataclass
from functools import reduce
from math import atan2
from typing import Annotated

import numpy as np

from viewer.app.lab import Lab
from viewer.app.readouts.live_numbers import Quantity, quantities, quantity
from viewer.app.readouts.sheets import Sheet, bracketed, live_matrix, steady, steady_elements
from viewer.app.views.view_model import ShownAttitude
from viewer.formats.tables import Range
from viewer.geometry.arrays import Array
from viewer.geometry.quaternion import matrix_from_quaternion, multiply_quaternions
from viewer.scene.camera import Framing, Orbit, Rect, Stage
from viewer.scene.overlays import rotation_axis
from viewer.scene.shapes import Shape, arc_points, headed, solid
from viewer.ui.views import option_controls, posing
from viewer.ui.views.base import View, floor_under
from viewer.ui.widgets import layout, readouts, text

_TURNS = (("yaw", r"\psi", 3), ("pitch", r"\theta", 2), ("roll", r"\phi", 1))  # With the place of each one's sine.
_IN_SYMBOLS = r" \otimes ".join(
    bracketed(
        [[rf"\cos \text{{½}}{symbol}"], *([rf"\sin \text{{½}}{symbol}" if row == place else "0"] for row in (1, 2, 3))]
    )
    for _, symbol, place in _TURNS
)
_IN_NUMBERS = r" \otimes ".join(live_matrix(name, 4, 1, [[name]] * 4) for name, _, _ in _TURNS)
_LINES = (
    rf"""\begin{{aligned}}
    \mathbf{{q}} &= {_IN_SYMBOLS} \\
    &= {_IN_NUMBERS} \\
    &= (\live{{q_11}}, \live{{q_21}}, \live{{q_31}}, \live{{q_41}}) \\
    &= (\cos \text{{½}}\eta, \mathbf{{n}} \sin \text{{½}}\eta), \quad \eta = \textcolor{{accent}}{{\live{{angle}}}}
    \end{{aligned}}""",
)


@dataclass(frozen=True)
class HalfAngles(posing.HandSetAngles):
    yaw_deg: Annotated[float, Range(-360, 360)] = 60.0
    progress: posing.TurnsDone = 3.0

    def factors(self) -> Array:
        """Rows are the quaternions of the yaw, the pitch and the roll, as far as each has gone."""
        halves_rad = self.angles_rad * posing.parts_done(self.progress) / 2
        return np.column_stack([np.cos(halves_rad), np.fliplr(np.diag(np.sin(halves_rad)))])

    @property
    def q_WB(self) -> Array:
        return np.asarray(reduce(multiply_quaternions, self.factors()))

    def axis_and_angle(self) -> tuple[Array, float]:
        """The angle runs to a whole turn, so that it tells q from -q."""
        q_WB = self.q_WB
        sine = float(np.linalg.norm(q_WB[1:]))
        return q_WB[1:] / sine if sine > 1e-9 else np.eye(3)[2], 2 * atan2(sine, q_WB[0])


class HalfAnglesView(View[HalfAngles]):
    name = "half-angles"
    title = "Half angles"
    group = "Theory"
    tab_order = 180
    Options = HalfAngles
    home = Orbit(8, -36)
    playable = posing.THREE_TURNS

    def stages(self, lab: Lab, rect: Rect) -> list[Stage]:
        palette, body = lab.palette, lab.look.body
        R_WB = matrix_from_quaternion(self.options.q_WB)
        axis_W, angle_rad = self.options.axis_and_angle()
        shapes: list[Shape] = [*floor_under(lab, 1.45), solid(body, 1.45 * R_WB)]
        if angle_rad > 0.05:
            nose_W = np.array([1.55, 0, 0])
            centre_W = axis_W * (axis_W @ nose_W)
            path_W = arc_points(nose_W - centre_W, np.cross(axis_W, nose_W), angle_rad, centre_W)
            shapes.append(solid(body, 1.44 * np.eye(3), opacity=0.22, tint=palette.paint(palette.dim)))
            shapes += [headed(path_W, palette.accent, 3), *rotation_axis(0.9 * axis_W, "axis n", palette.accent)]
        return [self.stage(lab, rect, shapes, R_WB, Framing(1.75, 1.9))]

    def sheet(self, lab: Lab) -> Sheet:
        numbers = steady_elements("q", self.options.q_WB) | {"angle": steady(lab.numbers["angle"].value, "°")}
        for (name, _, _), factor in zip(_TURNS, self.options.factors(), strict=True):
            numbers |= steady_elements(name, factor)
        return Sheet("Three rotations, by half angles", _LINES, numbers)

    def draw_readouts(self, lab: Lab) -> None:
        values = lab.numbers
        option_controls.slider(lab, "progress", "Progress", "%.2f")
        option_controls.yaw_pitch_roll(lab)
        layout.gap()
        text.note("One rotation about the axis n does the same")
        readouts.large_angles(["angle η"], [values["angle"].text], [lab.palette.accent], 38.0)
        readouts.numbers_row(("north", "east", "down"), [values[f"axis_{letter}"].text for letter in "xyz"])

    def shown_attitude(self) -> ShownAttitude:
        return ShownAttitude(self.options.q_WB)

    def values(self) -> dict[str, Quantity]:
        axis_W, angle_rad = self.options.axis_and_angle()
        return {
            **self.options.quantities(),
            **quantities("w x y z axis_x axis_y axis_z", [*self.options.q_WB, *axis_W], "", 3),
            "angle": quantity(np.degrees(angle_rad), "°"),
        }
