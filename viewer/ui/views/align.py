"""Aligns the body's z axis with a given normal."""

from dataclasses import dataclass

import numpy as np

from viewer.app.lab import Lab
from viewer.app.readouts.live_numbers import Quantity, quantities, quantity
from viewer.app.views.view_model import Playable, ShownAttitude
from viewer.geometry.arrays import Array
from viewer.geometry.euler import matrix_from_euler, nearest_euler
from viewer.geometry.quaternion import matrix_from_quaternion, quaternion_from_matrix
from viewer.geometry.vectors import angle_between_vectors, quaternion_aligning_z
from viewer.scene.camera import Rect, Stage
from viewer.scene.overlays import body_axes
from viewer.scene.shapes import ORIGIN, Shape, arc_points, band, named_arrow, polyline, solid
from viewer.ui.panels.angles import NAMES
from viewer.ui.views import option_controls, posing
from viewer.ui.views.base import Direction, Fraction, View
from viewer.ui.widgets import readouts, text


@dataclass(frozen=True)
class Alignment:
    normal: Direction = (0.45, 0.3, 0.8)
    progress: Fraction = 1.0

    @property
    def unit_normal(self) -> Array:
        return posing.direction_or_down(self.normal)

    def angles_rad(self) -> Array:
        """The yaw and then the pitch, as far as they have got."""
        x, y, z = self.unit_normal
        whole = nearest_euler(quaternion_aligning_z(self.unit_normal), [np.arctan2(y, x), np.arccos(z), 0])
        return np.asarray(whole * posing.parts_done(2 * self.progress))


class AlignView(View[Alignment]):
    name = "align"
    title = "Align"
    group = "Pose"
    tab_order = 140
    Options = Alignment
    playable = Playable("progress", 0.0, 1.0, 4.0, "Progress")

    def stages(self, lab: Lab, rect: Rect) -> list[Stage]:
        palette, normal = lab.palette, self.options.unit_normal
        R_WB = matrix_from_euler(self.options.angles_rad())
        along, across, _ = 1.45 * matrix_from_quaternion(quaternion_aligning_z(normal)).T
        rim = arc_points(along, across, 2 * np.pi)
        shapes: list[Shape] = [*posing.ground(lab), solid(lab.look.body, 1.2 * R_WB), polyline(rim, palette.accent)]
        shapes += [band(0.6 * rim, rim, palette.accent, 0.2, 0), *body_axes(R_WB, palette, (1.7, 1.7, 1.2))]
        shapes += named_arrow(ORIGIN, 1.75 * normal, "normal", palette.accent, 3)
        return [self.stage(lab, rect, shapes, R_WB, posing.OPEN_FRAMING)]

    def draw_readouts(self, lab: Lab) -> None:
        values = lab.numbers
        readouts.large_angles(NAMES, [values[name].text for name in NAMES], lab.palette.angles, 42.0)
        readouts.row("body z to the normal", values["apart"].text)
        text.note("The normal, in world axes")
        posing.direction_sliders(lab, "normal", ("north", "east", "down"))
        option_controls.slider(lab, "progress", "Progress", "%.2f")

    def shown_attitude(self) -> ShownAttitude:
        return ShownAttitude(quaternion_from_matrix(matrix_from_euler(self.options.angles_rad())))

    def values(self) -> dict[str, Quantity]:
        angles_rad = self.options.angles_rad()
        apart_rad = angle_between_vectors(matrix_from_euler(angles_rad)[:, 2], self.options.unit_normal)
        return quantities("yaw pitch roll", np.degrees(angles_rad), "°") | {
            "apart": quantity(float(np.degrees(apart_rad)), "°")
        }
