"""Finds the sets of columns whose names differ only by an axis, and says what each set measures."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from viewer.formats.logs.columns import names
from viewer.formats.logs.columns.names import Name, parse_name
from viewer.formats.logs.conventions import ANGLE_UNITS, GYRO_UNITS

_FAMILIES: dict[str, dict[str, int]] = {
    "xyz": {"x": 0, "y": 1, "z": 2, "w": -1, "i": 0, "j": 1, "k": 2, "scalar": -1, "real": -1},
    "rpy": names.ANGLE_AXES,
    "pqr": {"p": 0, "q": 1, "r": 2},
    "index": {str(digit): digit for digit in range(10)},
}
_HEADINGS = {"heading", "hding", "hdg"}
_NORTHS = ("true", "compass", "magnetic", "mag")
_KNOWN = names.QUATERNION_WORDS | names.EULER_WORDS | names.RATE_WORDS | names.PLAIN_WORDS | {"g", "w"}
_GYRO_WORDS = {"gyro", "gyros", "gyr", "gyroscope", "gyroskop", "omega"}
_OTHER_UNITS = {"g", "m", "mm", "ft", "m/s", "ft/s", "ut", "gauss", "n", "nm", "v", "%"}


@dataclass(frozen=True)
class Group:
    """The three or four columns that hold one quantity: a quaternion, Euler angles or a gyro.

    They are in the order w, x, y, z or roll, pitch, yaw where the family names axes, else by their index.
    """

    kind: str  # "quaternion", "euler" or "gyro".
    family: str  # One of _FAMILIES, or "listed" for columns that only the user put in order.
    columns: tuple[int, ...]
    stem: tuple[str, ...] = ()  # The words that the names share.
    signs: tuple[float, ...] = ()  # One to a column, if the user listed them.
    has_repeated_name: bool = False

    @property
    def doubt(self) -> int:
        """Zero when every word of the name is understood."""
        return int(any(word not in _KNOWN for word in self.stem))


class AxisName(NamedTuple):
    """One way to read a column's name as an axis of some quantity."""

    family: str
    stem: tuple[str, ...]
    axis: int  # -1 is a quaternion's scalar.
    rank: int  # The lowest wins the axis, which puts yaw before heading.


class _Claim(NamedTuple):
    rank: int
    column: int


def find_groups(header: Sequence[str], file_name: str = "") -> list[Group]:
    parsed = [parse_name(text) for text in header]
    claims: dict[tuple[str, tuple[str, ...], bool], dict[int, list[_Claim]]] = defaultdict(lambda: defaultdict(list))
    for column, name in enumerate(parsed):
        is_rate = name.unit in GYRO_UNITS  # Keeps "roll (deg/s)" apart from "roll (deg)".
        for family, stem, axis, rank in axis_names(name):
            claims[family, stem, is_rate][axis].append(_Claim(rank, column))
    groups = []
    for (family, stem, _), by_axis in claims.items():
        axes = sorted(by_axis)
        ranked = [sorted(by_axis[axis]) for axis in axes]
        columns = tuple(rivals[0].column for rivals in ranked)
        # Apps that write one file to a sensor call its columns x, y and z.
        bare = stem in ((), ("xyz",)) and family in ("xyz", "index") and len(columns) == 3
        words = _gyro_in_file_name(file_name) if bare else stem
        if kind := _kind(family, words, axes, [parsed[column] for column in columns]):
            repeated = any(
                len(rivals) > 1 and parsed[rivals[0].column] == parsed[rivals[1].column] for rivals in ranked
            )
            groups.append(Group(kind, family, columns, stem, has_repeated_name=repeated))
    return groups


def axis_names(name: Name) -> Iterator[AxisName]:
    for place, word in enumerate(name.words):
        for family, axes in _FAMILIES.items():
            if word in axes:
                stem = name.words[:place] + name.words[place + 1 :]
                rank = 0
                if word in _HEADINGS:
                    rank = 1 + max((_NORTHS.index(other) for other in stem if other in _NORTHS), default=0)
                    stem = tuple(other for other in stem if other not in _NORTHS)
                yield AxisName(family, stem, axes[word], rank)


def _gyro_in_file_name(file_name: str) -> tuple[str, ...]:
    words = set(parse_name(file_name).words)
    says_gyro = words & {"gyro", "gyr", "gyroscope"} or words >= {"angular", "velocity"}
    return ("gyro",) if says_gyro and not words & names.FOREIGN_WORDS else ()


def _kind(family: str, stem: tuple[str, ...], axes: list[int], parsed: list[Name]) -> str | None:
    """Return what a set of columns measures, or None if it is not the motion."""
    words = set(stem)
    if words & names.FOREIGN_WORDS or _marked_by_a_letter(stem):
        return None
    if any(name.remark in _OTHER_UNITS or name.remark.endswith("2") for name in parsed):
        return None
    if axes == [-1, 0, 1, 2]:
        return None if words & names.RATE_WORDS else "quaternion"
    if family == "index" and axes in ([0, 1, 2, 3], [1, 2, 3, 4]):
        return "quaternion" if words & names.QUATERNION_WORDS or stem == ("e",) else None
    if axes == [0, 1, 2] or (family == "index" and axes == [1, 2, 3]):
        return _kind_of_three(family, stem, parsed)
    return None


def _kind_of_three(family: str, stem: tuple[str, ...], parsed: list[Name]) -> str | None:
    words = set(stem)
    if all(name.unit in GYRO_UNITS for name in parsed):
        # The rates of Euler angles are not body rates, and numbered speeds may be those of motors.
        only_numbered = family == "index" and not words & (names.RATE_WORDS | {"w"})
        return None if "euler" in words or only_numbered else "gyro"
    if family == "rpy":
        if words & names.RATE_WORDS:
            return None if "euler" in words else "gyro"
        return "euler"
    if family == "pqr":
        return "gyro" if not stem or words & names.RATE_WORDS else None
    turning = words & {"angular", "ang", "rotation", "rot", "body"} and words & names.RATE_WORDS
    if words & _GYRO_WORDS or stem in (("g",), ("w",), ("rate",)):
        # Three numbered gyros are three sensors, not three axes.
        return "gyro" if not words & {"x", "y", "z"} else None
    if turning and (words & {"rate", "rates"} or "body" not in words or words & {"angular", "ang"}):
        return "gyro"
    if family == "xyz" and words & names.EULER_WORDS and not words & (names.RATE_WORDS | {"vector", "vec"}):
        angular = all(name.unit in ANGLE_UNITS for name in parsed) or words & {"euler", "eul", "angle", "angles"}
        return "euler" if angular else None
    return None


def _marked_by_a_letter(stem: tuple[str, ...]) -> bool:
    """q_d is desired, roll_c commanded, d_roll a change and b_w a bias."""
    return bool({"d", "c", "qd", "bw", "bg"} & set(stem)) or stem[:2] in (("b", "w"), ("b", "g"))
