"""The three turns of a sequence, one after another, with the frames between them."""

from dataclasses import dataclass

import numpy as np

from viewer.app.lab import Lab
from viewer.app.readouts.live_numbers import Quantity, quantities
from viewer.app.views.view_model import ShownAttitude
from viewer.geometry.arrays import Array
from viewer.geometry.euler import euler_from_matrix, matrix_from_euler
from viewer.geometry.matrix import elementary_dcm
from viewer.geometry.quaternion import quaternion_from_matrix
from viewer.scene.camera import Framing, Orbit, Rect, Stage
from viewer.scene.numbers import fixed
from viewer.scene.shapes import Shape, angle_arc, solid, triad
from viewer.ui.panels.base import Panel
from viewer.ui.views import option_controls, posing
from viewer.ui.views.base import Angles, View, floor_under
from viewer.ui.widgets import readouts, text
from viewer.ui.widgets.style import SMALL

_MARKS = ("₁", "₂", "₃")


@dataclass(frozen=True)
class Turns:
    angles_deg: Angles = (50.0, 30.0, 40.0)
    sequence: posing.SequenceName = "ZYX"
    extrinsic: bool = False
    progress: posing.TurnsDone = 0.0

    def so_far_deg(self, progress: float | None = None) -> Array:
        done = posing.parts_done(self.progress if progress is None else progress)
        return np.asarray(self.angles_deg * done)

    def matrix(self, progress: float | None = None) -> Array:
        return matrix_from_euler(np.radians(self.so_far_deg(progress)), self.sequence, extrinsic=self.extrinsic)


def _set_up(lab: Lab) -> None:
    turns: Turns = lab.view.options
    if chosen := posing.choose_sequence(turns.sequence, turns.extrinsic):
        option_controls.request_change(lab, sequence=chosen[0], extrinsic=chosen[1])
    colours = posing.angle_colours(turns.sequence, lab.palette)
    option_controls.sliders(lab, "angles_deg", posing.angle_names(turns.sequence), colours)


def _product(lab: Lab) -> None:
    turns: Turns = lab.view.options
    text.note(f"World to body: {' · '.join(turns.sequence if turns.extrinsic else turns.sequence[::-1])}")
    readouts.matrix(turns.matrix().T, 3)


class TurnsView(View[Turns]):
    name = "turns"
    title = "Step by step"
    group = "Pose"
    tab_order = 110
    Options = Turns
    panels = (Panel("angles", "Sequence and angles", _set_up), Panel("product", "Their product, the DCM", _product))
    home = Orbit(80, -27)
    playable = posing.THREE_TURNS

    def stages(self, lab: Lab, rect: Rect) -> list[Stage]:
        turns, palette = self.options, lab.palette
        frames = [turns.matrix(min(turns.progress, done)) for done in range(4)]
        shapes: list[Shape] = [*floor_under(lab, 1.55), solid(lab.look.body, 1.5 * frames[3])]
        shapes += triad(frames[0], ("north", "east", "down"), palette.dim, 1.75, width=1.2)
        colours = posing.angle_colours(turns.sequence, palette)
        for place, (angle_deg, colour) in enumerate(zip(turns.so_far_deg(), colours, strict=True)):
            if turns.progress <= place:
                break
            about, axis = frames[0 if turns.extrinsic else place], "XYZ".index(turns.sequence[place])
            swept = 1.6 * about[:, 1 if axis == 0 else 0]
            quarter = np.cross(about[:, axis], swept)
            shapes += angle_arc(swept, quarter, np.radians(angle_deg), colour, f"{fixed(angle_deg, 0)}°", 0.45)
            # About moving axes, the axis of a turn is one that the frame before it has drawn already.
            names = [letter + _MARKS[place] if turns.extrinsic or i != axis else "" for i, letter in enumerate("xyz")]
            if not turns.extrinsic or turns.progress <= place + 1:  # No turn about fixed axes needs an earlier frame.
                shapes += triad(frames[place + 1], names, colour, 1.75)
        return [self.stage(lab, rect, shapes, frames[3], Framing(2.0, 1.92))]

    def draw_readouts(self, lab: Lab) -> None:
        turns = self.options
        option_controls.slider(lab, "progress", "Progress", "%.2f")
        colours = posing.angle_colours(turns.sequence, lab.palette)
        for place, (letter, angle_deg, colour) in enumerate(
            zip(turns.sequence, turns.so_far_deg(), colours, strict=True)
        ):
            about = f"fixed {letter.lower()}" if turns.extrinsic or not place else letter.lower() + _MARKS[place - 1]
            whole = "" if turns.progress >= place + 1 else f" of {turns.angles_deg[place]:.0f}°"
            text.subtitle(f"{place + 1}.  {letter}({fixed(angle_deg)}°{whole}), passive, about {about}", colour, SMALL)
            dcm = elementary_dcm(letter, np.radians(angle_deg))
            readouts.matrix(dcm, 3, None if turns.progress > place else lab.palette.dim)

    def shown_attitude(self) -> ShownAttitude:
        return ShownAttitude(quaternion_from_matrix(self.options.matrix()))

    def values(self) -> dict[str, Quantity]:
        yaw_pitch_roll_deg = np.degrees(euler_from_matrix(self.options.matrix()))
        so_far = quantities("angle_1 angle_2 angle_3", self.options.so_far_deg(), "°")
        return so_far | quantities("yaw pitch roll", yaw_pitch_roll_deg, "°")
