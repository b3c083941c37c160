"""The three turns of a sequence, one after another, with the frames between them."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

import numpy as np

from viewer.formats.tables import Range
from viewer.geometry.arrays import Array
from viewer.geometry.euler import matrix_from_euler
from viewer.geometry.matrix import elementary_dcm
from viewer.scene.camera import Rect, Stage
from viewer.scene.gimbal_scene import gimbal_scene
from viewer.scene.numbers import fixed
from viewer.scene.shapes import triad
from viewer.ui import controls, widgets
from viewer.ui.panels import Panel
from viewer.ui.style import SMALL
from viewer.ui.views import posing
from viewer.ui.views.base import Angles, Quantity, View, quantities

if TYPE_CHECKING:
    from viewer.ui.lab import Lab

_PRIMES = ("′", "″")


@dataclass
class Turns:
    angles_deg: Angles = (50.0, 30.0, 40.0)
    sequence: posing.SequenceName = "ZYX"
    extrinsic: bool = False
    progress: Annotated[float, Range(0, 3)] = 0.0

    def so_far_deg(self, progress: float | None = None) -> Array:
        done = np.clip((self.progress if progress is None else progress) - np.arange(3), 0, 1)
        return np.asarray(self.angles_deg * done)

    def matrix(self, progress: float | None = None) -> Array:
        return matrix_from_euler(np.radians(self.so_far_deg(progress)), self.sequence, extrinsic=self.extrinsic)


def _set_up(lab: "Lab") -> None:
    turns: Turns = lab.view.options
    if chosen := posing.choose_sequence(turns.sequence, turns.extrinsic):
        turns.sequence, turns.extrinsic = chosen  # type: ignore[assignment]
    colours = posing.angle_colours(turns.sequence, lab.palette)
    turns.angles_deg = posing.triple_sliders(turns.angles_deg, posing.angle_names(turns.sequence), colours)


def _product(lab: "Lab") -> None:
    turns: Turns = lab.view.options
    widgets.note(f"World to body: {' · '.join(turns.sequence if turns.extrinsic else turns.sequence[::-1])}")
    widgets.matrix(turns.matrix().T, 3)


class TurnsView(View[Turns]):
    name, title, group, Options = "turns", "Turns", "Pose", Turns
    panels = (Panel("angles", "Sequence and angles", _set_up), Panel("product", "Their product, the DCM", _product))
    playable = ("progress", 0.0, 3.0, 6.0)

    def stages(self, lab: "Lab", rect: Rect) -> list[Stage]:
        turns, palette, look = self.options, lab.palette, lab.look
        names, colours = posing.angle_names(turns.sequence), posing.angle_colours(turns.sequence, palette)
        rig = posing.posed_rig(turns.so_far_deg().tolist(), turns.sequence, turns.extrinsic, names, palette, False)
        shapes = gimbal_scene(rig, rig.frames[3], look)
        for done, prime in enumerate(_PRIMES, 1):
            if turns.progress > done:
                labels = [letter + prime for letter in "xyz"]
                shapes += triad(turns.matrix(done), labels, colours[done - 1], 1.95 - 0.2 * done, width=1.6)
        return [self.stage(lab, rect, shapes, rig.frames[3])]

    def draw_readouts(self, lab: "Lab") -> None:
        turns = self.options
        posing.play_button(lab)
        controls.option_slider(turns, "progress", "Turns done", "%.2f")
        colours = posing.angle_colours(turns.sequence, lab.palette)
        for place, (letter, angle_deg, colour) in enumerate(
            zip(turns.sequence, turns.so_far_deg(), colours, strict=True)
        ):
            about = f"fixed {letter.lower()}" if turns.extrinsic or not place else letter.lower() + _PRIMES[place - 1]
            widgets.text(f"{place + 1}.  {letter}({fixed(angle_deg)}°), passive, about {about}", colour, SMALL, True)
            dcm = elementary_dcm(letter, np.radians(angle_deg))
            widgets.matrix(dcm, 3, None if turns.progress > place else lab.palette.dim)

    def values(self, lab: "Lab") -> dict[str, Quantity]:
        return quantities("angle_1 angle_2 angle_3", self.options.so_far_deg(), "°")
