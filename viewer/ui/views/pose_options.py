"""An attitude set by hand, in any convention."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import remainder
from typing import Annotated, Any, Literal

import numpy as np

from viewer.dynamics.checks import store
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


@dataclass(frozen=True)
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
            store(self, sequence=PRESETS[self.preset].sequence, extrinsic=False)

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

    def with_angle(self, place: int, angle_deg: float) -> "Pose":
        angles_deg = list(self.angles_deg)
        angles_deg[place] = remainder(angle_deg, 360)
        return replace(self, angles_deg=triple(angles_deg))

    def with_attitude(self, q_WB: Array) -> "Pose":
        angles_deg = np.degrees(euler_from_quaternion(q_WB, self.sequence, extrinsic=self.extrinsic))
        is_out_of_reach = self.preset == "T" and abs(angles_deg[2]) > 1e-9  # That preset has only two angles.
        return replace(self, angles_deg=triple(angles_deg.tolist()), preset="none" if is_out_of_reach else self.preset)

    def with_sequence(self, sequence: Any, extrinsic: bool) -> "Pose":
        return replace(self, sequence=sequence, extrinsic=extrinsic, preset="none").with_attitude(self.q_WB)

    def with_frame(self, frame: Literal["NED", "NWU", "ENU"]) -> "Pose":
        return replace(self, frame=frame).with_attitude(convert_attitude(self.q_WB, self.frame, frame))

    def with_preset(self, name: Any) -> "Pose":
        pose = replace(self.with_sequence(PRESETS[name].sequence, extrinsic=False), preset=name)
        if name in PRESET_BODIES:
            pose = replace(pose, frame="ENU")
        elif self.preset in PRESET_BODIES:
            pose = replace(pose, frame="NED")
        return pose.with_angle(2, 0.0) if name == "T" else pose

    def shown(self, value_deg: float, per: str = "") -> str:
        return f"{fixed(value_deg)}°{per}" if self.unit == "degrees" else f"{fixed(np.radians(value_deg), 3)} rad{per}"
