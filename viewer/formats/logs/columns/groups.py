"""Finds the sets of columns whose names differ only by an axis, and says what each set measures."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from viewer.formats.logs.columns import names
from viewer.formats.logs.columns.names import Name, parse_name
from viewer.formats.logs.conventions import ANGLE_UNITS, GYRO_UNITS
from viewer.formats.logs.options import KINDS

_FAMILIES: dict[str, dict[str, int]] = {
    "xyz": {"x": 0, "y": 1, "z": 2, "w": -1, "i": 0, "j": 1, "k": 2, "scalar": -1, "real": -1},
    "rpy": names.ANGLE_AXES,
    "pqr": {"p": 0, "q": 1, "r": 2},
    "index": {spelling: digit for digit in range(10) for spelling in (str(digit), f"0{digit}")},
}
_HEADINGS = {"heading", "hding", "hdg"}
_NORTHS = ("true", "compass", "magnetic", "mag")
_KNOWN = names.QUATERNION_WORDS | names.EULER_WORDS | names.RATE_WORDS | names.PLAIN_WORDS | {"g", "w"}
_GYRO_WORDS = {"gyro", "gyros", "gyr", "gyroscope", "gyroskop", "omega"}
_ORDER_WORDS = frozenset(("rpy", "ypr"))
_NUMBERED_ANGLE_WORDS = _ORDER_WORDS | {"euler", "eul", "orientation", "attitude", "angles"}
_SENSOR_WORDS = {
    "accelerometer": {"acc", "accel", "accelerometer", "acceleration"},
    "magnetometer": {"mag", "magn", "magnetometer", "magnetic", "magnet"},
}
_SENSOR_LETTERS: dict[tuple[str, ...], str] = {("a",): "accelerometer", ("m",): "magnetometer"}
# Such a reading has lost its gravity, or is not in the sensor's own axes.
_NOT_A_READING = (names.FOREIGN_WORDS - {"linear"}).difference(*_SENSOR_WORDS.values()) | {
    *("free", "user", "angular", "earth", "world", "global", "ned", "enu", "nwu")
}
_SENSOR_AXIS = re.compile("(a|m|magn)[xyz]")
_ROTATION_VECTOR = re.compile("rot(ation)?vec|^rvec$|axisangle|angleaxis")
_ELEMENT = re.compile(r"(.*?)(\d\d|[xyz][xyz])")
_OTHER_UNITS = {"g", "m", "mm", "ft", "m/s", "ft/s", "ut", "gauss", "n", "nm", "v", "%"}


@dataclass(frozen=True)
class Group:
    """The columns that hold one quantity.

    They are in the order w, x, y, z or roll, pitch, yaw where the family names axes, else by their index.
    A matrix goes row by row.
    """

    kind: str  # One of KINDS, "accelerometer" or "magnetometer".
    # One of _FAMILIES; "listed" where only the user put them in order; "content" where their values show what they are.
    # A quaternion in three columns lacks its w, or is a "rotation vector", or is a "vector" that may be either.
    family: str
    columns: tuple[int, ...]
    stem: tuple[str, ...] = ()  # The words that the names share.
    signs: tuple[float, ...] = ()  # One to a column, if the user listed them.
    rivals: tuple[tuple[int, ...], ...] = ()  # Other sets of columns that have the very same names.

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


def find_groups(header: Sequence[str]) -> list[Group]:
    """Return those that could be played."""
    return [group for group in all_groups(header) if group.kind in KINDS]


def all_groups(header: Sequence[str], file_name: str = "") -> list[Group]:
    parsed = [parse_name(text) for text in header]
    claims: dict[tuple[str, tuple[str, ...], bool], dict[int, list[_Claim]]] = defaultdict(lambda: defaultdict(list))
    for column, name in enumerate(parsed):
        is_rate = name.unit in GYRO_UNITS  # Keeps "roll (deg/s)" apart from "roll (deg)".
        for family, stem, axis, rank in dict.fromkeys(axis_names(name)):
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
            groups.append(_in_named_order(Group(kind, family, columns, stem, rivals=_namesakes(ranked, parsed))))
    groups += _run_together_quaternions(parsed, groups) + _matrices(header, parsed)
    groups = [*{frozenset(group.columns): group for group in reversed(groups)}.values()][::-1]
    if any(group.kind in ("quaternion", "euler", "matrix") for group in groups):
        return groups
    return groups + [
        Group("quaternion", "vector", tuple(min(by_axis[axis]).column for axis in sorted(by_axis)), stem)
        for (family, stem, _), by_axis in claims.items()
        if family in ("xyz", "index") and len(by_axis) == 3 and _ROTATION_VECTOR.search("".join(stem))
    ]


def _namesakes(claims_by_axis: list[list[_Claim]], parsed: list[Name]) -> tuple[tuple[int, ...], ...]:
    """Where only some axes are named again, those are another quantity's, such as a position's beside a quaternion."""
    alike = [
        [claim.column for claim in claims if parsed[claim.column] == parsed[claims[0].column]]
        for claims in claims_by_axis
    ]
    sets = range(1, max(map(len, alike)))
    return tuple(tuple(columns[min(place, len(columns) - 1)] for columns in alike) for place in sets)


def _in_named_order(group: Group) -> Group:
    """The names rpy[0] and ypr[0] say which angle comes first."""
    if group.kind == "euler" and group.family == "index" and (letters := _ORDER_WORDS.intersection(group.stem)):
        return replace(group, family="rpy", columns=group.columns[:: 1 if "rpy" in letters else -1])
    return group


def _run_together_quaternions(parsed: list[Name], known: list[Group]) -> list[Group]:
    """Four short names that differ by w, x, y and z at one end, such as wo, xo, yo and zo."""
    taken = {column for group in known for column in group.columns}
    by_stem: dict[tuple[str, ...], dict[str, int]] = defaultdict(dict)
    for column, name in enumerate(parsed):
        if column not in taken and len(name.words) == 1 and len(word := name.words[0]) > 1:
            by_stem["", word[1:]].setdefault(word[0], column)
            by_stem[word[:-1], ""].setdefault(word[-1], column)
    return [
        Group("quaternion", "xyz", tuple(by_letter[letter] for letter in "wxyz"), stem)
        for stem, by_letter in by_stem.items()
        if by_letter.keys() >= set("wxyz") and not names.FOREIGN_WORDS.intersection(stem)
    ]


def _matrices(header: Sequence[str], parsed: list[Name]) -> list[Group]:
    """Nine names that end in a row and a column: R11, dcm[0][2] or XY Element."""
    by_stem: dict[str, dict[str, int]] = defaultdict(dict)
    for column, text in enumerate(header):
        element = _ELEMENT.fullmatch(names.squashed(text[:200]).removesuffix("element"))
        if element and not names.FOREIGN_WORDS.intersection(parsed[column].words):
            by_stem[element[1]].setdefault(element[2], column)
    groups = []
    for stem, by_place in by_stem.items():
        for labels in ("012", "123", "xyz"):
            places = [row + column for row in labels for column in labels]
            if by_place.keys() >= set(places):
                groups.append(
                    Group("matrix", "index", tuple(by_place[place] for place in places), parse_name(stem).words)
                )
                break
    return groups


def axis_names(name: Name) -> Iterator[AxisName]:
    if len(name.words) == 1 and _SENSOR_AXIS.fullmatch(word := name.words[0]):
        yield AxisName("xyz", (word[:-1],), "xyz".index(word[-1]), 0)
    for place, word in enumerate(name.words):
        for family, axes in _FAMILIES.items():
            if word in axes:
                stem = name.words[:place] + name.words[place + 1 :]
                rank = 0
                if family == "rpy":  # A name may say it in every way, as in "Roll | Phi | X".
                    same = {other for other in axes if axes[other] == axes[word]} - _HEADINGS | {"xyz"[axes[word]]}
                    stem = tuple(other for other in stem if other not in same)
                if word in _HEADINGS:
                    rank = 1 + max((_NORTHS.index(other) for other in stem if other in _NORTHS), default=0)
                    stem = tuple(other for other in stem if other not in _NORTHS)
                yield AxisName(family, stem, axes[word], rank)


def _gyro_in_file_name(file_name: str) -> tuple[str, ...]:
    words = set(parse_name(file_name).words)
    says_gyro = words & {"gyro", "gyr", "gyroscope"} or words >= {"angular", "velocity"}
    return ("gyro",) if says_gyro and not words & names.FOREIGN_WORDS else ()


def _kind(family: str, stem: tuple[str, ...], axes: list[int], parsed: list[Name]) -> str | None:
    """Return what a set of columns measures, or None if it is of no use here."""
    words = set(stem)
    is_three = axes == [0, 1, 2] or (family == "index" and axes == [1, 2, 3])
    if is_three and family in ("xyz", "index") and (sensor := _sensor(stem)):
        return sensor
    if words & names.FOREIGN_WORDS or _marked_by_a_letter(stem):
        return None
    if any(name.remark in _OTHER_UNITS or name.remark.endswith("2") for name in parsed):
        return None
    if axes == [-1, 0, 1, 2]:
        return None if words & names.RATE_WORDS else "quaternion"
    if family == "index" and axes in ([0, 1, 2, 3], [1, 2, 3, 4]):
        return "quaternion" if words & names.QUATERNION_WORDS or stem == ("e",) else None
    return _kind_of_three(family, stem, parsed) if is_three else None


def _sensor(stem: tuple[str, ...]) -> str | None:
    if _NOT_A_READING.intersection(stem):
        return None
    return next((kind for kind, words in _SENSOR_WORDS.items() if words.intersection(stem)), _SENSOR_LETTERS.get(stem))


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
    if family == "index" and words & _NUMBERED_ANGLE_WORDS and not words & names.RATE_WORDS:
        return "euler"
    if family == "xyz" and words & names.EULER_WORDS and not words & (names.RATE_WORDS | {"vector", "vec"}):
        angular = all(name.unit in ANGLE_UNITS for name in parsed) or words & {"euler", "eul", "angle", "angles"}
        return "euler" if angular else None
    return None


def _marked_by_a_letter(stem: tuple[str, ...]) -> bool:
    """q_d is desired, roll_c commanded, d_roll a change and b_w a bias."""
    is_part_of_a_model = len(stem) > 2 and any(map(str.isdecimal, stem))  # As in gyroscope_bmi160_c.
    return (bool({"d", "c", "qd", "bw", "bg"} & set(stem)) and not is_part_of_a_model) or stem[:2] in (
        ("b", "w"),
        ("b", "g"),
    )
