"""The same three angles taken in two orders, and how they agree when the angles are small."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from viewer.app.lab import Lab
from viewer.app.readouts.live_numbers import Quantity, quantities, quantity
from viewer.formats.tables import Range
from viewer.geometry.arrays import Array
from viewer.geometry.euler import matrix_from_euler
from viewer.geometry.matrix import small_angle_dcm
from viewer.geometry.quaternion import angle_between_attitudes, quaternion_from_matrix
from viewer.scene.camera import Framing, Rect, Stage
from viewer.scene.gimbal_scene import gimbal_scene
from viewer.scene.numbers import significant
from viewer.ui.panels.angles import NAMES
from viewer.ui.panels.base import Panel
from viewer.ui.views import option_controls, posing
from viewer.ui.views.base import Angles, View
from viewer.ui.widgets import readouts, text


@dataclass(frozen=True)
class Orders:
    """`angles_deg` are about z, y and x in both orders. `size` scales all three."""

    angles_deg: Angles = (60.0, 40.0, 50.0)
    first: posing.TaitBryan = "ZYX"
    second: posing.TaitBryan = "XYZ"
    size: Annotated[float, Range(0.001, 1)] = 1.0
    progress: posing.TurnsDone = 3.0

    def turns_deg(self, sequence: str) -> Array:
        angles = np.array([self.angles_deg["ZYX".index(letter)] for letter in sequence])
        return np.asarray(self.size * angles * posing.parts_done(self.progress))

    def matrices(self) -> list[Array]:
        return [matrix_from_euler(np.radians(self.turns_deg(order)), order) for order in (self.first, self.second)]

    def apart_deg(self) -> float:
        return float(np.degrees(angle_between_attitudes(*quaternion_from_matrix(self.matrices()))))

    def linearised(self) -> Array:
        turns_rad = np.radians(self.turns_deg(self.first))
        return small_angle_dcm([turns_rad[self.first.index(letter)] for letter in "XYZ"])

    def linear_error(self) -> float:
        return float(np.abs(self.linearised() - self.matrices()[0].T).max())


def _matrices(lab: Lab) -> None:
    orders: Orders = lab.view.options
    for order, R_WB in zip((orders.first, orders.second), orders.matrices(), strict=True):
        text.note(f"DCM of {order}, world to body")
        readouts.matrix(R_WB.T)
    text.note("Linearised: I − [δ]×")
    readouts.matrix(orders.linearised())
    readouts.row(f"largest gap to {orders.first}", significant(orders.linear_error()))


def _set_up(lab: Lab) -> None:
    option_controls.dropdown(lab, "first", "Left")
    option_controls.dropdown(lab, "second", "Right")
    option_controls.sliders(lab, "angles_deg", NAMES, lab.palette.angles)
    option_controls.slider(lab, "progress", "Progress", "%.2f")


class OrdersView(View[Orders]):
    name = "orders"
    title = "Orders"
    group = "Pose"
    tab_order = 120
    Options = Orders
    panels = (
        Panel("angles", "Orders and angles", _set_up),
        Panel("matrices", "Against the linearised matrix", _matrices),
    )
    playable = posing.THREE_TURNS

    def stages(self, lab: Lab, rect: Rect) -> list[Stage]:
        orders = self.options
        stages = []
        for order, cell in zip((orders.first, orders.second), rect.cells(2), strict=True):
            names = [name.split()[0] for name in posing.angle_names(order)]
            colours = posing.angle_colours(order, lab.palette)
            rig = posing.posed_rig(orders.turns_deg(order).tolist(), order, False, names, colours, is_z_up=False)
            shapes = gimbal_scene(rig, rig.frames[3], lab.look)
            stage = self.stage(lab, cell, shapes, rig.frames[3], Framing(2.15, 2.5, (0, 0, 0.15)))
            stage.title = f"{order}: {', then '.join(names)}"
            stages.append(stage)
        return stages

    def draw_readouts(self, lab: Lab) -> None:
        readouts.large_angles(["angle apart"], [lab.numbers["apart"].text], [lab.palette.accent], 42.0)
        option_controls.slider(lab, "size", "Scale angles", "%.3f", log=True)

    def values(self) -> dict[str, Quantity]:
        orders = self.options
        return {
            **quantities("yaw pitch roll", np.multiply(orders.angles_deg, orders.size), "°"),
            "apart": quantity(orders.apart_deg(), "°", None),
            "linear_error": quantity(orders.linear_error(), "", None),
        }
