"""The Euler sequences that have a use of their own, with the usual name and symbol of each angle."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType


@dataclass(frozen=True)
class Preset:
    """An intrinsic sequence. Names and symbols are in the order of its letters, from the outer ring inward.

    A preset with only two names leaves the third angle at zero.
    """

    title: str
    sequence: str
    angle_names: tuple[str, ...]
    symbols: tuple[str, ...]


PRESETS: Mapping[str, Preset] = MappingProxyType(
    {
        "A": Preset("Aircraft A", "ZYX", ("yaw", "pitch", "roll"), ("ψ", "θ", "φ")),
        "B": Preset("Aircraft B", "ZXY", ("yaw", "roll", "pitch"), ("ψ", "φ", "θ")),
        "C": Preset("Camera", "ZXY", ("azimuth", "elevation", "roll"), ("γ", "α", "β")),
        "T": Preset("Tilted image", "XZY", ("tilt", "swing"), ("δ", "ε")),
        "G": Preset("Gyro", "XYZ", ("outer frame", "inner frame", "flywheel"), ("α", "β", "γ")),
    }
)
