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

# Below this a quaternion or matrix is as exact as floating point leaves it, and correcting it deserves no note.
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


_NUMBER = r"(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?"
_TERM = re.compile(rf"\s*([-+]?)\s*(-?{_NUMBER})?\s*[*·]?\s*([ijk]?)\s*", re.IGNORECASE)
_CELL = re.compile(r"\s*[-+]?\d+(?:,\d+)?(?:e[-+]?\d+)?\s*°?\s*", re.IGNORECASE)
_ROS_QUATERNION = re.compile(r"in Quaternion\s*(?:\(xyzw\))?\s*\[([^\]]*)\]", re.IGNORECASE)
_ROS_ANGLES = re.compile(r"in RPY\s*\((radian|degree)\)\s*\[([^\]]*)\]", re.IGNORECASE)
_FRAME_NOTE = re.compile(r"\(body to (NED|NWU|ENU)\)")


class Attitude(NamedTuple):
    q_WB: Array
    note: str | None = None  # A sentence for the user, when the numbers had to be normalised.
    assumed_order: str = ""  # Of a quaternion's parts, where the text did not say.
    frame: str | None = None  # Where the text said.

    @property
    def assumption(self) -> str | None:
        if not self.assumed_order:
            return None
        users = (
            "SciPy and ROS put w last" if self.assumed_order == "wxyz" else "MATLAB and Eigen's constructor put w first"
        )
        return f"Read as {', '.join(self.assumed_order)}. {users}."

    def in_other_order(self) -> "Attitude | None":
        if not self.assumed_order:
            return None
        is_scalar_first = self.assumed_order == "wxyz"
        q_WB = np.roll(self.q_WB, 1 if is_scalar_first else -1)
        return self._replace(q_WB=q_WB, assumed_order="xyzw" if is_scalar_first else "wxyz")


class _Entry(NamedTuple):
    value: float
    label: str
    unit: str


def _plain(text: str) -> str:
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"expected a few numbers, got {len(text):,} characters. Paste only the attitude.")
    text = text.translate(_PLAIN)
    # A spreadsheet's cells have tabs, semicolons or line ends between them, so a comma inside one is a decimal comma.
    cells = [cell for cell in re.split(r"[\t;\r\n]", text) if cell.strip()]
    if ("\t" in text or len(cells) in (3, 4, 9)) and len(cells) > 1 and all(map(_CELL.fullmatch, cells)):
        return text.replace(",", ".")
    return text


def _entries(text: str) -> list[_Entry]:
    entries, label = [], ""
    for token in _TOKEN.finditer(_plain(text)):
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
    _check_count(numbers, 4, f"a quaternion ({', '.join(order)})")
    if not any(numbers):
        raise InputError("a zero quaternion is no attitude. For no rotation, set w to 1.")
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
    if ros := _ROS_ANGLES.search(_plain(text)):
        return attitude_from_euler(parse_numbers(ros[2])[::-1], degrees=ros[1].lower() == "degree")
    by_axis = {"X": "roll", "Y": "pitch", "Z": "yaw"}
    entries = _by_label(_entries(text), [by_axis.get(letter, letter) for letter in sequence.upper()])
    angles_rad = [_entry_radians(entry, degrees) for entry in entries]
    return attitude_from_euler(angles_rad, sequence, extrinsic=extrinsic, degrees=False)


def parse_quaternion(text: str) -> Attitude:
    """Read q_WB from text, with w first unless labels, a sum in i, j and k, or ROS's tf_echo say otherwise."""
    text = _plain(text)
    if ros := _ROS_QUATERNION.search(text):
        return attitude_from_quaternion(parse_numbers(ros[1]), "xyzw")
    if parts := _parts_of_sum(text):
        return attitude_from_quaternion(parts)
    frame = _FRAME_NOTE.search(text)
    given = _entries(_FRAME_NOTE.sub("", text))
    entries = _by_label(_by_label(given, ["w", "x", "y", "z"]), ["qw", "qx", "qy", "qz"])
    attitude = attitude_from_quaternion([entry.value for entry in entries])
    return attitude._replace(assumed_order="wxyz" if entries is given else "", frame=frame[1] if frame else None)


def quaternion_text(q_WB: Array, frame: str) -> str:
    """Write it at full precision, with all that is needed to read it rightly."""
    parts = ", ".join(f"{letter}={part:z.15g}" for letter, part in zip("wxyz", q_WB.tolist(), strict=True))
    return f"{parts} (body to {frame})"


def _parts_of_sum(text: str) -> list[float] | None:
    """Return w, x, y and z of a sum such as 0.95 + 0.04i - 0.19j, or None if the text is not one."""
    text = re.sub(r"^\s*\w+\s*=", "", text).strip().strip("()")
    parts: dict[str, float] = {}
    place = 0
    while place < len(text):
        term = _TERM.match(text, place)
        assert term  # Every part of the pattern is optional.
        sign, number, unit = term[1], term[2], term[3].lower()
        if not (number or unit) or unit in parts or (parts and not sign):
            return None
        parts[unit] = float(number or 1) * (-1 if sign == "-" else 1)
        place = term.end()
    return [parts.get(unit, 0.0) for unit in ("", "i", "j", "k")] if parts.keys() - {""} else None


def parse_any(text: str, sequence: str = "ZYX", *, extrinsic: bool = False, degrees: bool = True) -> Attitude:
    """Tell the form from the text: three numbers are Euler angles, four a quaternion, and nine a matrix.

    Four are an axis and an angle instead if they say so, by a label or a unit.
    """
    text = _plain(text)
    if _ROS_QUATERNION.search(text) or _FRAME_NOTE.search(text) or _parts_of_sum(text):
        return parse_quaternion(text)
    entries = [] if _ROS_ANGLES.search(text) else _entries(text)
    if len(entries) == 3 or _ROS_ANGLES.search(text):
        return parse_euler(text, sequence, extrinsic=extrinsic, degrees=degrees)
    if len(entries) == 4 and any(entry.unit or entry.label in ("angle", "axis") for entry in entries):
        return parse_axis_angle(text, degrees=degrees)
    if len(entries) == 4:
        return parse_quaternion(text)
    if len(entries) == 9:
        return parse_dcm(text)
    raise InputError(f"expected 3 angles, a quaternion's 4 numbers or a matrix's 9, got {len(entries)} numbers.")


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
def _as_input_error(fix: str = "") -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise InputError(f"{error}.{fix}") from None
