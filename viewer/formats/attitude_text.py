"""Attitudes as people type or paste them. Angles are degrees unless told otherwise. Mistakes raise InputError."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from viewer.formats.errors import InputError
from viewer.geometry import (
    nearest_rotation,
    quaternion_from_axis_angle,
    quaternion_from_euler,
    quaternion_from_matrix,
)
from viewer.geometry.arrays import Array, as_unit

QUATERNION_ORDERS = ("wxyz", "xyzw")
MAX_CHARACTERS = 10_000

# Below this a quaternion or matrix is as exact as floating point leaves it, and mending it deserves no note.
_ROUNDING = 1e-12

# Other minus signs and dashes, and the ordinal and ring that pass for a degree sign.
_PLAIN = str.maketrans("−–‐‑－º˚", "-----°°")
_TOKEN = re.compile(
    r"""
      dtype \s* = \s* [\w.]+
    | (?P<label> [^\W\d] \w* ) (?: \[\d\] ){0,2} ["']? \s* [=:]
    | (?: [a-z_] \w* \. )* (?: (?:as)?array | mat | quat | vec | tensor | euler | float | int ) \w* \(  # np.array(
    | (?P<number> [-+]? (?: \d+ (?: \.\d* )? | \.\d+ ) (?: e [-+]? \d+ )? )
      (?: \s* (?P<unit> ° | deg(?:rees?)? | rad(?:ians?)? ) )?
      (?= $ | [\s,;&|()\[\]{}<>"'] )
    | [\s,;&|()\[\]{}<>"']
    | (?P<other> [^\s,;&|()\[\]{}<>"']+ )
    """,
    re.VERBOSE | re.IGNORECASE,
)


class Attitude(NamedTuple):
    q_WB: Array
    note: str | None = None  # A sentence for the user, when the numbers had to be normalised.


class _Entry(NamedTuple):
    value: float
    label: str
    unit: str


def _entries(text: str) -> list[_Entry]:
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"expected a few numbers, got {len(text):,} characters. Paste only the attitude.")
    entries, label = [], ""
    for token in _TOKEN.finditer(text.translate(_PLAIN)):
        # Skipping what is not understood would turn 1/2 or sqrt(2) into other numbers without a word.
        if token["other"] or (token["number"] and not math.isfinite(float(token["number"]))):
            raise InputError(f"expected a finite number such as -0.5 or 1e-3, got '{token[0][:40]}'.")
        if token["label"]:
            label = token["label"].lower()
        elif token["number"]:
            entries.append(_Entry(float(token["number"]), label, (token["unit"] or "").lower()))
            label = ""
    return entries


def parse_numbers(text: str) -> list[float]:
    """Return the numbers in the text as they stand, passing over brackets, separators, labels and angle units."""
    return [entry.value for entry in _entries(text)]


def attitude_from_euler(
    angles: Sequence[float], sequence: str = "ZYX", *, extrinsic: bool = False, degrees: bool = True
) -> Attitude:
    """Read three angles in the order of the sequence's letters."""
    _check_count(angles, 3, "Euler angles")
    with _as_input_error():
        return Attitude(quaternion_from_euler([_radians(a, degrees) for a in angles], sequence, extrinsic=extrinsic))


def attitude_from_quaternion(numbers: Sequence[float], order: str = "wxyz") -> Attitude:
    """Read q_WB of any non-zero length. Its sign is kept."""
    if order not in QUATERNION_ORDERS:
        raise InputError(f"expected the order wxyz or xyzw, got '{order}'.")
    _check_count(numbers, 4, f"a quaternion ({', '.join(order)})")
    if not any(numbers):
        raise InputError("a zero quaternion is no attitude. For no turn, set w to 1.")
    with _as_input_error():
        q_WB = as_unit([numbers[order.index(letter)] for letter in "wxyz"], 4, "quaternion")
    length = math.hypot(*numbers)
    if abs(length - 1) <= _ROUNDING:
        return Attitude(q_WB)
    return Attitude(q_WB, f"The quaternion was normalised: its length was {length:.13g}.")


def attitude_from_dcm(numbers: Sequence[float]) -> Attitude:
    """Read the nine numbers of R_BW by rows. A rounded matrix gives the nearest rotation."""
    _check_count(numbers, 9, "a matrix (by rows)")
    given = np.reshape(numbers, (3, 3))
    with _as_input_error(" Check the signs and the order of the nine numbers."):
        R_BW = nearest_rotation(given)
    change = np.abs(R_BW - given).max()
    note = f"The matrix was normalised to the nearest rotation: its elements moved by up to {change:.2g}."
    return Attitude(quaternion_from_matrix(R_BW.T), note if change > _ROUNDING else None)


def attitude_from_axis_angle(numbers: Sequence[float], *, degrees: bool = True) -> Attitude:
    """Read x, y, z and the angle. The axis is only a direction, so its length earns no note."""
    _check_count(numbers, 4, "an axis and angle (x, y, z, angle)")
    if not any(numbers[:3]):
        raise InputError("a zero axis has no direction. Give one such as 0 0 1.")
    with _as_input_error():
        return Attitude(quaternion_from_axis_angle(numbers[:3], _radians(numbers[3], degrees)))


def parse_euler(text: str, sequence: str = "ZYX", *, extrinsic: bool = False, degrees: bool = True) -> Attitude:
    """Read Euler angles from text. A unit beside an angle outranks `degrees`.

    The labels yaw, pitch and roll, when all three are there, put the angles with z, y and x whatever their order.
    """
    by_axis = {"X": "roll", "Y": "pitch", "Z": "yaw"}
    entries = _by_label(_entries(text), [by_axis.get(letter, letter) for letter in sequence.upper()])
    angles_rad = [_entry_radians(entry, degrees) for entry in entries]
    return attitude_from_euler(angles_rad, sequence, extrinsic=extrinsic, degrees=False)


def parse_quaternion(text: str, order: str = "wxyz") -> Attitude:
    """Read q_WB from text. The labels w, x, y, z or qw, qx, qy, qz, when all four are there, outrank `order`."""
    entries = _by_label(_by_label(_entries(text), list(order)), [f"q{letter}" for letter in order])
    return attitude_from_quaternion([entry.value for entry in entries], order)


def parse_dcm(text: str) -> Attitude:
    """Read R_BW, by rows, from text."""
    return attitude_from_dcm(parse_numbers(text))


def parse_axis_angle(text: str, *, degrees: bool = True) -> Attitude:
    """Read x, y, z and the angle from text. A unit beside the angle outranks `degrees`."""
    entries = _entries(text)
    if entries and entries[0].label == "angle":
        entries.append(entries.pop(0))
    numbers = [entry.value for entry in entries[:3]] + [_entry_radians(entry, degrees) for entry in entries[3:]]
    return attitude_from_axis_angle(numbers, degrees=False)


def _by_label(entries: list[_Entry], labels: list[str]) -> list[_Entry]:
    """Put the entries in the order of `labels` if they carry exactly those, each once."""
    if len(set(labels)) < len(labels) or sorted(entry.label for entry in entries) != sorted(labels):
        return entries
    return sorted(entries, key=lambda entry: labels.index(entry.label))


def _entry_radians(entry: _Entry, degrees: bool) -> float:
    return _radians(entry.value, not entry.unit.startswith("rad") if entry.unit else degrees)


def _radians(angle: float, degrees: bool) -> float:
    # Whole turns come off exactly in degrees, and would not in radians.
    return math.radians(math.remainder(angle, 360)) if degrees and math.isfinite(angle) else angle


def _check_count(numbers: Sequence[float], count: int, name: str) -> None:
    if len(numbers) != count:
        raise InputError(f"expected {count} numbers for {name}, got {len(numbers)}.")


@contextmanager
def _as_input_error(mend: str = "") -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise InputError(f"{error}.{mend}") from None
