"""From one pose to another by interpolated angles and by slerp."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from viewer.app.lab import Lab
from viewer.app.readouts.live_numbers import Quantity, quantities
from viewer.app.views.view_model import Playable, ShownAttitude
from viewer.geometry.arrays import Array
from viewer.geometry.euler import interpolate_euler, quaternion_from_euler
from viewer.geometry.quaternion import angle_between_attitudes, matrix_from_quaternion, slerp
from viewer.scene.camera import Rect, Stage
from viewer.scene.overlays import nose_directions
from viewer.scene.shapes import Label, Shape, polyline, solid
from viewer.ui.panels.angles import NAMES
from viewer.ui.panels.base import Panel
from viewer.ui.views import option_controls, posing
from viewer.ui.views.base import Angles, Fraction, View
from viewer.ui.widgets import readouts, text

_NAMES = ("Interpolated angles", "Slerp")


@dataclass(frozen=True)
class Journey:
    """Both ends are (yaw, pitch, roll) of sequence A."""

    from_deg: Angles = (-20.0, 55.0, -50.0)
    to_deg: Angles = (140.0, 35.0, 70.0)
    fraction: Fraction = 0.5


def _attitudes(from_deg: Angles, to_deg: Angles, fraction: Array | float) -> tuple[Array, Array]:
    start, end = np.radians([from_deg, to_deg])
    by_angles = quaternion_from_euler(interpolate_euler(start, end, fraction))
    return by_angles, slerp(quaternion_from_euler(start), quaternion_from_euler(end), fraction)


@lru_cache(maxsize=1)
def _paths(from_deg: Angles, to_deg: Angles) -> list[tuple[Array, float]]:
    """Each way's nose directions, and how far in degrees the body turns along it."""
    return [
        (nose_directions(path[::4]), float(np.degrees(angle_between_attitudes(path[:-1], path[1:]).sum())))
        for path in _attitudes(from_deg, to_deg, np.linspace(0, 1, 257))
    ]


def _end_panel(key: str, title: str) -> Panel:
    return Panel(key, title, lambda lab: option_controls.sliders(lab, f"{key}_deg", NAMES, lab.palette.angles))


class SlerpView(View[Journey]):
    name = "slerp"
    title = "Slerp"
    group = "Pose"
    tab_order = 130
    Options = Journey
    panels = (_end_panel("from", "First pose, ZYX"), _end_panel("to", "Second pose, ZYX"))
    playable = Playable("fraction", 0.0, 1.0, 4.0, "Fraction")

    def stages(self, lab: Lab, rect: Rect) -> list[Stage]:
        journey, palette = self.options, lab.palette
        stages = []
        noses = [1.3 * path for path, _ in _paths(journey.from_deg, journey.to_deg)]
        now = matrix_from_quaternion(_attitudes(journey.from_deg, journey.to_deg, journey.fraction))
        for place, (cell, R_WB) in enumerate(zip(rect.cells(2), now, strict=True)):
            shapes: list[Shape] = [*posing.ground(lab), solid(lab.look.body, 1.3 * R_WB)]
            shapes.append(polyline(noses[place], palette.series[place], 3.5))
            shapes.append(polyline(noses[1 - place], palette.series[1 - place], 1.5, 0.6))
            shapes += [Label(1.15 * noses[0][end], name, palette.text) for end, name in ((0, "from"), (-1, "to"))]
            stage = self.stage(lab, cell, shapes, R_WB, posing.OPEN_FRAMING)
            stage.title = _NAMES[place]
            stage.colour = palette.series[place]
            stages.append(stage)
        return stages

    def draw_readouts(self, lab: Lab) -> None:
        option_controls.slider(lab, "fraction", "Fraction", "%.2f")
        readouts.heading("", "total rotation")
        for name, colour, turn in zip(_NAMES, lab.palette.series, lab.numbers.values(), strict=False):
            readouts.row(name, turn.text, colour=colour)
        text.note("Slerp rotates about one fixed axis at a steady rate, by the least angle. The lines follow the nose.")

    def shown_attitude(self) -> ShownAttitude:
        return ShownAttitude(_attitudes(self.options.from_deg, self.options.to_deg, self.options.fraction)[1])

    def values(self) -> dict[str, Quantity]:
        turns_deg = [turn for _, turn in _paths(self.options.from_deg, self.options.to_deg)]
        return quantities("turn_by_angles turn_by_slerp", turns_deg, "°")
