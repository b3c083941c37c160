"""A free gyro in the gimbals of sequence G. Its flywheel keeps its axis as the base is turned."""

from dataclasses import dataclass
from functools import cache
from math import sin, tau
from typing import Annotated

import numpy as np

from viewer.app.lab import Lab
from viewer.app.readouts.live_numbers import Quantity, quantities, quantity
from viewer.app.views.view_model import Playable
from viewer.formats.tables import Range
from viewer.geometry.arrays import Array
from viewer.geometry.euler import euler_from_matrix, matrix_from_euler
from viewer.scene.bodies import BODIES
from viewer.scene.camera import Framing, Orbit, Rect, Stage
from viewer.scene.floor import FLOOR_DEPTH
from viewer.scene.mesh import Mesh
from viewer.scene.palette import Colour
from viewer.scene.rig import RING_PARTS, Gimbal, Rig
from viewer.scene.shapes import Shape, dashed, named_arrow, placed, solid
from viewer.scene.surfaces import box
from viewer.ui.views import option_controls, posing
from viewer.ui.views.base import Fraction, View
from viewer.ui.widgets import layout, readouts, text

_SPIN_RAD_S = 1.1 * tau  # Slow enough for the eye to follow at a low frame rate.
_DOWN = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True)
class Base(posing.HandSetAngles):
    """The angles are the base's. `tour` rocks it about them, and ends where it began."""

    yaw_deg: Annotated[float, Range(-180, 180)] = 0.0
    pitch_deg: Annotated[float, Range(-60, 60)] = 0.0
    roll_deg: Annotated[float, Range(-180, 180)] = 0.0
    tour: Fraction = 0.0
    spinning: bool = True

    @property
    def angles_rad(self) -> Array:
        rocking_deg = [size * sin(tau * turns * self.tour) for size, turns in ((50, 1), (25, 2), (30, 3))]
        return np.asarray(super().angles_rad + np.radians(rocking_deg))


@cache
def _plate(colour: Colour) -> Mesh:
    return box((-2.05, -0.6, FLOOR_DEPTH - 0.02), (2.05, 0.6, FLOOR_DEPTH + 0.04), [colour])


class GyroView(View[Base]):
    name = "gyro"
    title = "Gyro"
    group = "Frames"
    tab_order = 220
    Options = Base
    home = Orbit(58, -20)
    playable = Playable("tour", 0.0, 1.0, 14.0, "Base motion")

    @property
    def moves_by_itself(self) -> bool:
        return self.options.spinning

    def _gimbal_angles_rad(self) -> Array:
        """Whatever the rings must do for the flywheel to go on turning about the vertical."""
        R_WS = matrix_from_euler(self.options.angles_rad)
        R_WB = matrix_from_euler([_SPIN_RAD_S * self.own_time_s, 0, 0])
        return euler_from_matrix(R_WS.T @ R_WB, "XYZ")

    def stages(self, lab: Lab, rect: Rect) -> list[Stage]:
        palette, hidden = lab.palette, lab.look.hidden
        R_WS = matrix_from_euler(self.options.angles_rad)
        rig = Rig(list(map(Gimbal, range(3), self._gimbal_angles_rad(), ("outer", "inner", ""), palette.axes)))
        on_base: list[Shape] = [solid(BODIES["flywheel"](), 1.1 * rig.frames[3]), rig.stand(palette)]
        on_base.append(solid(_plate(palette.stand)))
        on_base += named_arrow((2.05, 0, FLOOR_DEPTH), (2.6, 0, FLOOR_DEPTH), "nose", palette.text)
        on_base += rig.rings(palette, hidden, inner_ring=False)
        if "arcs" not in hidden:
            on_base += rig.arcs({*hidden, RING_PARTS[2]})
        shapes = [*placed(on_base, R_WS), dashed(1.3 * _DOWN, 1.9 * _DOWN, palette.accent, 2, 4)]
        shapes += named_arrow(-1.3 * _DOWN, -2.0 * _DOWN, "spin axis", palette.accent, 3)
        return [self.stage(lab, rect, shapes, R_WS, Framing(2.9, 2.8, (0, 0, 0.45)))]

    def draw_readouts(self, lab: Lab) -> None:
        values = lab.numbers
        text.subtitle("Rotate the base")
        option_controls.yaw_pitch_roll(lab)
        option_controls.choice(lab, "spinning", "Flywheel", {"spinning": True, "frozen": False})
        layout.gap()
        text.subtitle("What its rings read")
        readouts.large_angles(
            ("outer α", "inner β"), (values["outer"].text, values["inner"].text), lab.palette.axes[:2], 38.0
        )
        text.note(
            "The pivots pass on no torque, so the spin axis stays vertical and the rings measure the base's tilt."
        )

    def values(self) -> dict[str, Quantity]:
        gimbal_angles_rad = self._gimbal_angles_rad()
        axis_W = matrix_from_euler(self.options.angles_rad) @ matrix_from_euler(gimbal_angles_rad, "XYZ")[:, 2]
        return {
            **self.options.quantities(),
            **quantities("outer inner flywheel", np.degrees(gimbal_angles_rad), "°"),
            "tilt": quantity(np.degrees(np.arctan2(np.hypot(*axis_W[:2]), axis_W[2])), "°"),
        }
