"""Reading yaw, pitch and roll out of a DCM or a quaternion, and what a function that knows no quadrants makes of it."""

from dataclasses import dataclass
from math import asin, atan2, copysign, hypot
from typing import Annotated, Literal

import numpy as np

from viewer.app.lab import Lab
from viewer.app.readouts.live_numbers import Quantity, quantities, quantity
from viewer.app.readouts.sheets import Sheet, live_matrix, steady, steady_elements
from viewer.app.views.view_model import Playable, ShownAttitude
from viewer.formats.tables import Range
from viewer.geometry.arrays import Array
from viewer.geometry.euler import matrix_from_euler, quaternion_from_euler
from viewer.geometry.quaternion import angle_between_attitudes
from viewer.scene.camera import Framing, Orbit, Rect, Stage
from viewer.scene.quadrants import quadrant_stage
from viewer.scene.shapes import ORIGIN, Shape, named_arrow, solid
from viewer.ui.views import option_controls, posing
from viewer.ui.views.base import View, floor_under
from viewer.ui.widgets import layout, readouts, text

_COLOURS = [["yaw", "yaw", "pitch"], ["dim", "dim", "roll"], ["dim", "dim", "roll"]]
_SOURCES = {
    "dcm": rf"C = {live_matrix('c', 3, 3, _COLOURS)}",
    "quaternion": r"""\begin{aligned}
        (w, x) &= (\live{q_11}, \live{q_21}) \\ (y, z) &= (\live{q_31}, \live{q_41}) \\
        C_{11} &= 1 - 2(y^2 + z^2) = \textcolor{yaw}{\live{c_11}} \\
        C_{12} &= 2(xy + wz) = \textcolor{yaw}{\live{c_12}} \\
        C_{13} &= 2(xz - wy) = \textcolor{pitch}{\live{c_13}} \\
        C_{23} &= 2(yz + wx) = \textcolor{roll}{\live{c_23}} \\
        C_{33} &= 1 - 2(x^2 + y^2) = \textcolor{roll}{\live{c_33}}
        \end{aligned}""",
}
_ELEMENTS = r"""\begin{aligned}
    C_{11} &= \cos\theta\cos\psi \quad C_{12} = \cos\theta\sin\psi \\
    C_{33} &= \cos\theta\cos\phi \quad C_{23} = \cos\theta\sin\phi \\
    C_{13} &= -\sin\theta \end{aligned}"""
_READERS = {
    "atan2": (
        r"\text{atan2}(C_{12}, C_{11})",
        r"\text{atan2}(-C_{13}, \sqrt{C_{11}^2 + C_{12}^2})",
        r"\text{atan2}(C_{23}, C_{33})",
    ),
    "arctan": (r"\arctan(C_{12} / C_{11})", r"\arcsin(-C_{13})", r"\arctan(C_{23} / C_{33})"),
    "arcsin": (r"\arcsin(C_{12} / \cos\theta)", r"\arcsin(-C_{13})", r"\arcsin(C_{23} / \cos\theta)"),
}


@dataclass(frozen=True)
class Reading(posing.HandSetAngles):
    yaw_deg: Annotated[float, Range(-180, 180)] = 130.0
    pitch_deg: Annotated[float, Range(-89, 89)] = 20.0
    form: Literal["dcm", "quaternion"] = "dcm"
    reader: Literal["atan2", "arctan", "arcsin"] = "atan2"

    @property
    def R_BW(self) -> Array:
        return matrix_from_euler(self.angles_rad).T

    def read_rad(self) -> Array:
        C = self.R_BW
        cos_pitch = hypot(C[0, 0], C[0, 1])

        def read(sine: float, cosine: float) -> float:
            if self.reader == "arcsin":
                return asin(min(max(sine / cos_pitch, -1), 1))
            if self.reader == "arctan":
                return atan2(
                    sine * copysign(1, cosine), abs(cosine)
                )  # arctan(sine / cosine), with no division by zero.
            return atan2(sine, cosine)

        return np.array([read(C[0, 1], C[0, 0]), atan2(-C[0, 2], cos_pitch), read(C[1, 2], C[2, 2])])

    def miss_deg(self) -> float:
        return float(np.degrees(angle_between_attitudes(*quaternion_from_euler([self.angles_rad, self.read_rad()]))))


class ReadingView(View[Reading]):
    name = "reading"
    title = "Reading angles"
    group = "Theory"
    tab_order = 175
    Options = Reading
    home = Orbit(10, -42)
    playable = Playable("yaw_deg", -180.0, 180.0, 12.0, "Yaw")

    def stages(self, lab: Lab, rect: Rect) -> list[Stage]:
        reading, palette = self.options, lab.palette
        R_WB, read_rad = reading.R_BW.T, reading.read_rad()
        shapes: list[Shape] = [*floor_under(lab, 1.4), solid(lab.look.body, 1.5 * R_WB)]
        if reading.miss_deg() > 0.01:
            R_WR = matrix_from_euler(read_rad)
            shapes.append(solid(lab.look.body, 1.52 * R_WR, opacity=0.45, tint=palette.paint(palette.warning)))
            shapes += named_arrow(ORIGIN, 1.6 * R_WR[:, 0], f"as {reading.reader} reads it", palette.warning)
        dial = rect.inset(top=0.58 * rect.height)
        return [
            self.stage(lab, rect.inset(bottom=dial.height), shapes, R_WB, Framing(1.7, 1.65, (0, 0, 0.2))),
            quadrant_stage(dial, reading.angles_rad[0], read_rad[0], palette),
        ]

    def sheet(self, lab: Lab) -> Sheet:
        reading = self.options
        values = lab.numbers
        rows = []
        for name, reader in zip(("yaw", "pitch", "roll"), _READERS[reading.reader], strict=True):
            is_wrong = abs((values[f"read_{name}"].value - values[name].value + 180) % 360 - 180) > 0.01
            symbol = {"yaw": r"\psi", "pitch": r"\theta", "roll": r"\phi"}[name]
            rows.append(
                rf"{symbol} &= {reader} = \textcolor{{{'warning' if is_wrong else name}}}{{\live{{read_{name}}}}}"
            )
        readings = r"\begin{aligned}" + r" \\ ".join(rows) + r"\end{aligned}"
        numbers = steady_elements("c", reading.R_BW) | steady_elements("q", quaternion_from_euler(reading.angles_rad))
        numbers |= {name: steady(value.value, "°") for name, value in values.items() if name.startswith("read_")}
        if reading.form == "dcm":
            return Sheet("Angles from the DCM", (_SOURCES["dcm"], _ELEMENTS, readings), numbers)
        return Sheet("Angles from the quaternion", (_SOURCES["quaternion"], readings), numbers)

    def draw_readouts(self, lab: Lab) -> None:
        option_controls.yaw_pitch_roll(lab)
        layout.gap()
        option_controls.choice(lab, "form", "From", {"DCM": "dcm", "Quaternion": "quaternion"})
        option_controls.choice(lab, "reader", "Read with")
        readouts.large_angles(["error"], [lab.numbers["miss"].text], [lab.palette.text], 38.0)
        text.note(
            "A sine, or a ratio, is shared by two quadrants. Only atan2 sees both signs, and so tells them apart."
        )

    def shown_attitude(self) -> ShownAttitude:
        return ShownAttitude(quaternion_from_euler(self.options.angles_rad))

    def values(self) -> dict[str, Quantity]:
        reading = self.options
        names = " ".join(f"c_{row}{column}" for row in "123" for column in "123")
        return {
            **reading.quantities(),
            **quantities("read_yaw read_pitch read_roll", np.degrees(reading.read_rad()), "°"),
            **quantities(names, reading.R_BW.ravel(), "", 3),
            "miss": quantity(reading.miss_deg(), "°"),
        }
