"""An attitude set by hand, in any convention."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np

from viewer.formats.tables import Range
from viewer.geometry.arrays import Array
from viewer.geometry.euler import euler_from_quaternion, quaternion_from_euler
from viewer.geometry.frames import convert_attitude
from viewer.geometry.presets import PRESETS
from viewer.scene.numbers import fixed
from viewer.scene.palette import Colour, Palette
from viewer.ui.views.base import Angles
from viewer.ui.views.posing import SequenceName, angle_colours, angle_names, triple

Rate = Annotated[float, Range(-1000, 1000)]
# The presets that are not aircraft have a body of their own, whose z axis is up.
PRESET_BODIES = {"C": "camera", "T": "picture", "G": "flywheel"}


@dataclass
class Pose:
    """`angles_deg` are in the order of the sequence's letters, and in the axes that `frame` names."""

    angles_deg: Angles = (30.0, 20.0, 25.0)
    sequence: SequenceName = "ZYX"
    extrinsic: bool = False
    preset: Literal["none", "A", "B", "C", "T", "G"] = "none"
    frame: Literal["NED", "NWU", "ENU"] = "NED"
    unit: Literal["degrees", "radians"] = "degrees"
    rates_deg_s: tuple[Rate, Rate, Rate] = (0.0, 0.0, 10.0)

    def __post_init__(self) -> None:
        if self.preset != "none":
            self.sequence, self.extrinsic = PRESETS[self.preset].sequence, False  # type: ignore[assignment]

    @property
    def q_WB(self) -> Array:
        return quaternion_from_euler(np.radians(self.angles_deg), self.sequence, extrinsic=self.extrinsic)

    @property
    def names(self) -> list[str]:
        """Only the angles that may be moved are named."""
        if self.preset == "none":
            return angle_names(self.sequence)
        preset = PRESETS[self.preset]
        return [
            f"{name.removesuffix(' frame')} {s}" for name, s in zip(preset.angle_names, preset.symbols, strict=True)
        ]

    @property
    def body_axes(self) -> str:
        return PRESET_BODIES.get(self.preset, "FRD body" if self.frame == "NED" else "FLU body")

    def colours(self, palette: Palette) -> Sequence[Colour]:
        """A camera looks along y, so its pitch and roll are not about the axes that an aircraft's are."""
        return palette.angles if self.preset == "C" else angle_colours(self.sequence, palette)

    def set_attitude(self, q_WB: Array) -> None:
        angles_deg = np.degrees(euler_from_quaternion(q_WB, self.sequence, extrinsic=self.extrinsic))
        self.angles_deg = triple(angles_deg.tolist())
        if self.preset == "T" and abs(self.angles_deg[2]) > 1e-9:
            self.preset = "none"  # Two angles cannot reach this attitude.

    def set_sequence(self, sequence: str, extrinsic: bool) -> None:
        q_WB = self.q_WB
        self.sequence, self.extrinsic, self.preset = sequence, extrinsic, "none"  # type: ignore[assignment]
        self.set_attitude(q_WB)

    def set_frame(self, frame: Literal["NED", "NWU", "ENU"]) -> None:
        q_WB = convert_attitude(self.q_WB, self.frame, frame)
        self.frame = frame
        self.set_attitude(q_WB)

    def set_preset(self, name: str) -> None:
        if name in PRESET_BODIES or self.preset in PRESET_BODIES:
            self.frame = "ENU" if name in PRESET_BODIES else "NED"
        self.set_sequence(PRESETS[name].sequence, False)
        self.preset = name  # type: ignore[assignment]
        if name == "T":
            self.angles_deg = (*self.angles_deg[:2], 0.0)

    def shown(self, value_deg: float, per: str = "") -> str:
        return f"{fixed(value_deg)}°{per}" if self.unit == "degrees" else f"{fixed(np.radians(value_deg), 3)} rad{per}"
