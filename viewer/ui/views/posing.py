"""Parts shared by the views in which an attitude is set by hand."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import radians
from typing import Annotated, Literal

import numpy as np

from viewer.app.lab import Lab
from viewer.app.readouts.live_numbers import Quantity, quantities
from viewer.app.views.view_model import Playable
from viewer.dynamics.checks import Vector
from viewer.formats.tables import Range
from viewer.geometry.arrays import Array, as_unit
from viewer.geometry.euler import SEQUENCES, intrinsic_axes
from viewer.scene.camera import Framing
from viewer.scene.floor import floor
from viewer.scene.palette import Colour, Palette
from viewer.scene.rig import Gimbal, Rig
from viewer.scene.shapes import Shape
from viewer.ui.views import option_controls
from viewer.ui.widgets import controls, text

TaitBryan = Literal["ZYX", "ZXY", "YXZ", "YZX", "XYZ", "XZY"]
SequenceName = Literal[TaitBryan, "ZXZ", "ZYZ", "YXY", "YZY", "XYX", "XZX"]
TurnsDone = Annotated[float, Range(0, 3)]

THREE_TURNS = Playable("progress", 0.0, 3.0, 6.0, "Rotations")
OPEN_FRAMING = Framing(1.9, 2.25, (0, 0, 0.33))
_AIRCRAFT_NAMES = {"X": "roll", "Y": "pitch", "Z": "yaw"}


@dataclass(frozen=True)
class HandSetAngles:
    """Options that start with a yaw, a pitch and a roll of sequence A."""

    yaw_deg: Annotated[float, Range(-180, 180)] = 20.0
    pitch_deg: Annotated[float, Range(-90, 90)] = 30.0
    roll_deg: Annotated[float, Range(-180, 180)] = 25.0

    @property
    def angles_rad(self) -> Array:
        return np.radians([self.yaw_deg, self.pitch_deg, self.roll_deg])

    def quantities(self) -> dict[str, Quantity]:
        return quantities("yaw pitch roll", np.degrees(self.angles_rad), "°")


def triple(values: Sequence[float]) -> Vector:
    return float(values[0]), float(values[1]), float(values[2])


def parts_done(turns_done: float) -> Array:
    """How far each of three turns has got, from 0 to 1, when they are made one after another."""
    return np.asarray(np.clip(turns_done - np.arange(3), 0, 1))


def angle_names(sequence: str) -> list[str]:
    if sequence[0] != sequence[2]:
        return [f"{_AIRCRAFT_NAMES[letter]} {letter}" for letter in sequence]
    return [f"{place} {letter}" for place, letter in zip(("1st", "2nd", "3rd"), sequence, strict=True)]


def angle_colours(sequence: str, palette: Palette) -> Sequence[Colour]:
    """Each axis keeps its colour. A sequence that repeats an axis is coloured by place instead."""
    return palette.angles if sequence[0] == sequence[2] else [palette.axes["XYZ".index(letter)] for letter in sequence]


def posed_rig(
    angles_deg: Sequence[float],
    sequence: str,
    extrinsic: bool,
    names: Sequence[str],
    colours: Sequence[Colour],
    is_z_up: bool,
) -> Rig:
    """Turns about fixed axes nest the other way round: the last is the outer ring."""
    order = slice(None, None, -1 if extrinsic else 1)
    parts = ([radians(angle) for angle in angles_deg][order], names[order], colours[order])
    return Rig(list(map(Gimbal, intrinsic_axes(sequence, extrinsic), *parts)), is_z_up)


def choose_sequence(sequence: str, extrinsic: bool) -> tuple[str, bool] | None:
    chosen = controls.dropdown("Sequence", sequence, SEQUENCES)
    kind = controls.choice("Axes", extrinsic, {"intrinsic": False, "extrinsic": True})
    return None if chosen is None and kind is None else (chosen or sequence, extrinsic if kind is None else kind)


def direction_or_down(vector: Vector) -> Array:
    """Sliders can pass through a zero vector, which has no direction."""
    return as_unit(vector if max(map(abs, vector)) > 1e-9 else (0, 0, 1), 3, "direction")


def direction_sliders(lab: Lab, name: str, labels: Sequence[str]) -> None:
    option_controls.sliders(lab, name, labels, limit=1, shown="%.2f")
    if not any(getattr(lab.view.options, name)):
        text.warning("A zero vector has no direction, so down is used.")


def ground(lab: Lab) -> list[Shape]:
    return [] if "floor" in lab.look.hidden else list(floor(lab.palette))
