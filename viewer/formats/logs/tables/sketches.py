"""The lines that well-known example programs print, whose meaning is known though they do not say it."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from viewer.formats.logs.columns.dialects import Dialect
from viewer.geometry.arrays import Array
from viewer.geometry.euler import matrix_from_euler, quaternion_from_euler

_ANGLES = ("yaw (deg)", "pitch (deg)", "roll (deg)")
_WXYZ = ("qw", "qx", "qy", "qz")
CHIP = Dialect(
    "Arduino sketch",
    frame="nwu",
    body="board",
    unknown=("Heading", "these are the chip's own axes, with z up. Nothing shows north, or which edge is the nose."),
)
_VECTORNAV = Dialect("VectorNav", frame="ned", body="board")


def _vector(name: str, unit: str = "") -> tuple[str, ...]:
    return tuple(f"{name} {axis}{unit and f' ({unit})'}" for axis in "xyz")


@dataclass(frozen=True)
class Sketch:
    """`pattern` matches a whole line, with # for a number. `decode` turns the numbers (count, N) into `names`.

    With none, the numbers are those already.
    """

    pattern: str
    names: tuple[str, ...]
    dialect: Dialect
    decode: Callable[[Array], Array] | None = None
    has_time_steps: bool = False  # Its first number is the time since the line before.
    unless: str = ""  # The tag of other lines that show it to be another program's.

    def matches(self, line: str) -> bool:
        return re.fullmatch(self.pattern.replace("#", r"[-+]?(?:\d+(?:\.\d+)?|nan|inf|ovf)"), line.strip()) is not None


def _chip(name: str) -> Dialect:
    return replace(CHIP, name=name)


def _mpu6050_angles(ypr_deg: Array) -> Array:
    """Its yaw is atan2(R₀₁, R₀₀), and its pitch runs on past 90°. So they are no Euler angles."""
    printed_yaw, printed_pitch, roll = np.radians(ypr_deg)
    pitch = -np.arcsin(np.sin(printed_pitch))
    tilt = matrix_from_euler(np.column_stack([0 * roll, pitch, roll]))
    cosine, sine = np.cos(printed_yaw), np.sin(printed_yaw)
    yaw = np.arctan2(tilt[:, 0, 1] * cosine - tilt[:, 0, 0] * sine, tilt[:, 1, 1] * cosine - tilt[:, 1, 0] * sine)
    north = np.cos(yaw)[:, None] * tilt[:, 0] - np.sin(yaw)[:, None] * tilt[:, 1]
    is_opposite = north[:, 0] * cosine + north[:, 1] * sine < 0
    return np.degrees([yaw + np.pi * is_opposite, pitch, roll])


def _inverse_of_angles(angles_deg: Array) -> Array:
    return np.asarray((quaternion_from_euler(np.radians(angles_deg.T)) * (1, -1, -1, -1)).T)


def _with_scalar(values: Array) -> Array:
    return np.vstack([np.sqrt(np.maximum(1 - (values[:3] ** 2).sum(axis=0), 0)), values[:3]])


_SENSORS = (*_vector("mag"), *_vector("accel"), *_vector("gyro", "rad/s"))
SKETCHES = (
    Sketch(r"ypr(\t#){3}", _ANGLES, _chip("MPU6050 DMP, ypr"), _mpu6050_angles),
    Sketch(r"euler(\t#){3}", _WXYZ, _chip("MPU6050 DMP, euler"), _inverse_of_angles),
    Sketch(r"quat(\t#){4}", _WXYZ, _chip("MPU6050 DMP, quat")),
    Sketch(
        r"a/g:(\t-?\d+){6}",
        (*_vector("accel"), *_vector("gyro", "deg/s")),
        _chip("MPU6050 raw, at its usual 131 counts to a degree a second"),
        lambda counts: counts / np.repeat([16384, 131], 3)[:, None],
    ),
    Sketch(r"Quaternion: #(, #){3}", _WXYZ, _chip("Adafruit sketch")),
    Sketch(r"Uni:#(,#){8}", (*_vector("accel"), *_vector("gyro", "rad/s"), *_vector("mag")), _chip("Adafruit sketch")),
    Sketch(
        r"Orientation: \d+\.\d+,? #,? #",
        _ANGLES,
        _chip("Madgwick or Mahony sketch, which prints yaw + 180°, pitch and roll"),
        lambda angles_deg: angles_deg - [[180], [0], [0]],
        unless="Calibration",
    ),
    Sketch(r".*Rotation Vector - r: # i: # j: # k: #", _WXYZ, _chip("Adafruit BNO08x")),
    Sketch(
        r"\d{3,7}\t[0-3](\t-?\d+\.\d\d){3}",
        ("time (us)", "status", *_ANGLES),
        _chip("Adafruit BNO08x, whose first number is the time since the last line"),
        lambda values: np.vstack([np.cumsum(values[0]), values[1:]]),
        has_time_steps=True,
    ),
    Sketch(r"Q1:# Q2:# Q3:#( Accuracy:#)?", _WXYZ, _chip("SparkFun ICM-20948"), _with_scalar),
    Sketch(r"\$VNYPR(,#){3}\*\w+", _ANGLES, _VECTORNAV),
    Sketch(r"\$VNYMR(,#){12}\*\w+", (*_ANGLES, *_SENSORS), _VECTORNAV),
    Sketch(r"\$VNQTN(,#){4}\*\w+", (*_WXYZ[1:], "qw"), _VECTORNAV),
    Sketch(r"\$VNQMR(,#){13}\*\w+", (*_WXYZ[1:], "qw", *_SENSORS), _VECTORNAV),
)


def sketch_of(line: str) -> Sketch | None:
    return next((sketch for sketch in SKETCHES if sketch.matches(line[:400])), None)
