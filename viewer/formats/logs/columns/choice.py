"""Chooses the columns to read, from the header and the user's overrides."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from viewer.formats.errors import InputError, suggest
from viewer.formats.logs.columns.dialects import Dialect, without_ignored
from viewer.formats.logs.columns.groups import Group, all_groups, axis_names
from viewer.formats.logs.columns.names import FOREIGN_WORDS, RATE_WORDS, TIME_WORDS, Name, listing, parse_name, squashed
from viewer.formats.logs.conventions import GYRO_UNITS, TIME_UNITS
from viewer.formats.logs.options import COLUMN_COUNTS, KINDS, LogOptions
from viewer.formats.logs.questions import MOST_ANSWERS, Answer, Question

# Takes the groups that were found by name, and returns those that the first rows bear out or add.
ByContent = Callable[[list[Group]], list[Group]]

OVER_NAMES = "="  # Before a list of Euler columns, it makes their order hold whatever they are called.
_WITNESSES = ("quaternion", "euler", "matrix", "accelerometer", "magnetometer")
# Where the yaw, the pitch and the roll stand.
_ANGLE_ORDERS = {
    "Yaw, pitch, roll": (0, 1, 2),
    "Roll, pitch, yaw": (2, 1, 0),
    "Yaw, roll, pitch": (0, 2, 1),
    "Pitch, roll, yaw": (2, 0, 1),
}
_ATTITUDE_WORDS = {
    *("quat", "quaternion", "euler", "attitude", "orientation", "dcm", "roll", "pitch", "yaw", "heading")
}
_CLOCK_QUALIFIERS = {
    "boot",
    "since",
    "sample",
    "fine",
    "unix",
    "header",
    "field",
    "date",
    "sim",
    "real",
    "log",
    "of",
    "day",
}
_NOT_CLOCKS = (FOREIGN_WORDS - {"reference"}) | {
    "step",
    "interval",
    "period",
    "zone",
    "relative",
    "week",
    "remaining",
    "start",
}


@dataclass(frozen=True)
class ColumnChoice:
    """One way to play a table: the columns of the motion, and others that are read beside them."""

    played: Group
    gyro: Group | None  # Gives the rates of an attitude, and tests how it was read.
    # These only bear witness to how the played columns should be read, so their first rows are enough.
    witnesses: Mapping[str, Group]  # By kind: the sensors, and the attitude in its other forms.
    passed_over: tuple[int, ...]  # Columns that look like an attitude.

    @property
    def groups(self) -> list[Group]:
        return [self.played, self.gyro] if self.gyro else [self.played]

    @property
    def columns(self) -> list[int]:
        return [column for group in self.groups for column in group.columns]


def column_choices(
    header: Sequence[str], dialect: Dialect, file_name: str, options: LogOptions, by_content: ByContent
) -> Iterator[ColumnChoice]:
    """Yield the ways to play a table, best first, or raise InputError if there is none.

    Each is worked out only when asked for, so that doubtful Euler angles do not stop a good quaternion.
    """
    usable = without_ignored(header, dialect)
    groups = [*_dialects_quaternion(header, dialect), *all_groups(usable, file_name)]
    if not any(group.kind == "quaternion" for group in groups) or options.use == "matrix":
        groups = by_content(groups)

    def group_of(kind: str) -> Group | None:
        if kind == "quaternion" and (text := options.rotation_vector_columns):
            return replace(_parse_list("rotation_vector", text, header), kind=kind, family="rotation vector")
        if kind in KINDS and (text := options.columns(kind)):
            return _listed_group(kind, text, header, options)
        return _best_group(kind, groups, header)

    def spare_group_of(kind: str) -> Group | None:
        """Doubt about columns that are not played is no reason to stop, unless the user listed them."""
        try:
            return group_of(kind)
        except InputError:
            if kind in KINDS and options.columns(kind):
                raise
            return None

    found_any = False
    for kind in _kinds_to_try(options):
        if played := group_of(kind):
            found_any = True
            gyro = spare_group_of("gyro") if kind != "gyro" else None
            witnesses = {
                other: group
                for other in _WITNESSES
                if other != kind and (other != "matrix" or kind == "euler") and (group := spare_group_of(other))
            }
            yield ColumnChoice(played, gyro, witnesses, _passed_over(usable, played, groups))
    if not found_any:
        raise _no_motion_error(header, groups, options)


def _dialects_quaternion(header: Sequence[str], dialect: Dialect) -> list[Group]:
    keys = [squashed(name) for name in header]
    if not dialect.quaternion_names or not set(keys).issuperset(dialect.quaternion_names):
        return []
    return [Group("quaternion", "index", tuple(map(keys.index, dialect.quaternion_names)))]


def _kinds_to_try(options: LogOptions) -> Sequence[str]:
    if options.use or options.rotation_vector_columns:
        return [options.use or "quaternion"]
    # Listed gyro columns do not choose the gyro, since they may be meant to go beside an attitude.
    return next(([kind] for kind in ("quaternion", "euler", "matrix") if options.columns(kind)), KINDS)


def _no_motion_error(header: Sequence[str], groups: Sequence[Group], options: LogOptions) -> InputError:
    kinds = [options.use] if options.use else KINDS
    flags = " or ".join(f"--{kind}-columns" for kind in kinds)
    where = f"among: {listing(header, range(len(header)))}" if any(header) else f"in its {len(header)} unnamed columns"
    strays = _attitude_like_columns(header)
    passed_over = f" [{listing(header, strays)}] look like an attitude, but are not a whole one." if strays else ""
    words = f"found no measured {' or '.join(kinds)} data {where}.{passed_over}"
    advice = f"If it is there, give its names, or numbers from 1, with {flags}."
    three = _three_bare_columns(header)
    if not three or groups or options.use:
        return Question(words, [], advice) if len(header) >= 3 else InputError(f"{words} {advice}")
    answers = [*angle_orders(three), Answer("A gyro's x, y and z", {"gyro_columns": numbers_of(three)})]
    answers.append(Answer("A rotation vector", {"rotation_vector_columns": numbers_of(three)}))
    return Question(f"{words} What are [{listing(header, three)}]?", answers, advice)


def _three_bare_columns(header: Sequence[str]) -> list[int]:
    """Return those of a file that has three values to a row, with names that are no more than x, y, z or 1, 2, 3."""
    if not any(header):
        return list(range(len(header)))[-3:] if len(header) <= 4 else []
    clocks = {column for clock in time_candidates(header) for column in clock}
    rest = [column for column, name in enumerate(header) if name and column not in clocks]
    return rest if "".join(header[column][-1] for column in rest).lower() in ("xyz", "123") else []


def angle_orders(columns: Sequence[int]) -> list[Answer]:
    """For three angles whose names do not say which is which."""
    return [
        Answer(label, {"euler_columns": numbers_of(columns[place] for place in places)})
        for label, places in _ANGLE_ORDERS.items()
    ]


def _best_group(kind: str, groups: Sequence[Group], header: Sequence[str]) -> Group | None:
    """Return the one best group of a kind, None if there is none, or raise a Question between equals."""
    rivals = [group for group in groups if group.kind == kind]
    if not rivals:
        return None
    least_doubt = min(group.doubt for group in rivals)
    best = [group for group in rivals if group.doubt == least_doubt]
    sets = [columns for group in best for columns in (group.columns, *group.rivals)]
    if len(sets) == 1:
        return best[0]
    if kind not in KINDS:
        return None
    answers = []
    for columns in sets[:MOST_ANSWERS]:
        place = f" (from column {min(columns) + 1})" if best[0].rivals else ""
        answers.append(Answer(listing(header, columns, 4) + place, {f"{kind}_columns": numbers_of(columns)}))
    titles = " or ".join(f"[{answer.label}]" for answer in answers)
    raise Question(f"more than one set of columns could be the {kind} data: {titles}. Which is it?", answers)


def numbers_of(columns: Iterable[int]) -> str:
    """As the flags that list columns take them."""
    return ",".join(str(column + 1) for column in columns)


def _listed_group(kind: str, text: str, header: Sequence[str], options: LogOptions) -> Group:
    """Return the columns that the user listed, in the order of the list or of their names."""
    as_listed = _parse_list(kind, text.removeprefix(OVER_NAMES), header)
    if kind == "matrix" or (kind == "quaternion" and len(as_listed.columns) == 3):
        return as_listed
    by_name = _in_axis_order(as_listed, header)
    if kind == "quaternion":
        return as_listed if options.quaternion_order else by_name
    # Roll, pitch and yaw mean what they say in any order; x, y and z may be listed in order to swap them.
    repeats_an_axis = options.sequence and options.sequence[0] == options.sequence[2]
    if kind == "euler" and by_name.family == "rpy" and not repeats_an_axis and not text.startswith(OVER_NAMES):
        return by_name
    return as_listed


def _parse_list(kind: str, text: str, header: Sequence[str]) -> Group:
    """A minus sign before a column negates it."""
    flag = f"--{kind.replace('_', '-')}-columns"
    columns = []
    signs = []
    for item in map(str.strip, text.split(",")):
        negated = item.startswith("-") and item not in header
        columns.append(find_column(item[1:] if negated else item, header, flag))
        signs.append(-1.0 if negated else 1.0)
    count = 3 if kind == "quaternion" and len(columns) == 3 else COLUMN_COUNTS.get(kind, 3)
    if len(columns) != count or len(set(columns)) != count:
        raise InputError(f"{flag} needs {count} different columns joined by commas, got '{text}'.")
    return Group(kind, "listed", tuple(columns), signs=tuple(signs))


def _in_axis_order(group: Group, header: Sequence[str]) -> Group:
    """Put listed columns in the order of their axes, where their names give one axis each."""
    wanted = [-1, 0, 1, 2] if group.kind == "quaternion" else [0, 1, 2]
    for family in ("rpy", "xyz"):
        axes = []
        for column in group.columns:
            named = [each.axis for each in axis_names(parse_name(header[column])) if each.family == family]
            if named:
                axes.append(named[-1])
        if sorted(axes) == wanted:
            order = [axes.index(axis) for axis in wanted]
            columns = tuple(group.columns[place] for place in order)
            signs = tuple(group.signs[place] for place in order)
            return replace(group, family=family, columns=columns, signs=signs)
    return group


def find_column(text: str, header: Sequence[str], flag: str) -> int:
    """Return the column that `text` names, comparing ever more loosely, or else the one that it numbers."""
    for key in (str.strip, squashed, lambda name: "".join(parse_name(name).words)):
        matches = [column for column, name in enumerate(header) if key(text) and key(name) == key(text)]
        if len(matches) == 1:
            return matches[0]
        if matches:
            numbers = " and ".join(str(column + 1) for column in matches[:4])
            raise InputError(f"{flag}: '{text}' names columns {numbers}. Give the number of one.")
    if text.isdecimal() and len(text) < 9 and 1 <= int(text) <= len(header):
        return int(text) - 1
    hint = suggest(text, [name[:60] for name in header[:100] if name]) if any(header) else ""
    raise InputError(f"{flag}: there is no column '{text}' among the {len(header)}. {hint}".strip())


def time_candidates(header: Sequence[str]) -> list[tuple[int, ...]]:
    """Return the clocks, likeliest first. Each is one column, or whole seconds with their nanoseconds."""
    parsed = [parse_name(text) for text in header]
    ranked: list[tuple[int, int, tuple[int, ...]]] = []
    for column, name in enumerate(parsed):
        if not _may_be_time(name):
            continue
        words = set(name.words)
        # A date alone may hold no time of day, so it ranks with the names that are not fully understood.
        doubt = 1 if words == {"date"} else len(words - TIME_WORDS - _CLOCK_QUALIFIERS)
        # Among equals, a split stamp comes first, then a name with a unit or a ROS header's, then the rest.
        fraction = next((other for other in (column + 1, column - 1) if _is_split_stamp(name, parsed, other)), None)
        if fraction is not None:
            ranked.append((doubt, 0, (column, fraction)))
        elif not words:  # A unit alone, such as `second`, may be only one part of a date.
            ranked.append((doubt, 3, (column,)))
        elif name.unit is not None or "header" in words:
            ranked.append((doubt, 1, (column,)))
        else:
            ranked.append((doubt, 2, (column,)))
    return [columns for _, _, columns in sorted(ranked)]


def _may_be_time(name: Name) -> bool:
    words = set(name.words)
    if words & _NOT_CLOCKS or name.unit not in (None, *TIME_UNITS):
        return False
    if "t" in words and len(words) > 1 and name.unit is None:
        return False  # Such as t_x, a translation.
    unit_alone = not words and name.unit in TIME_UNITS and name.unit not in ("min", "h", "day")
    return bool(words & TIME_WORDS) or unit_alone or words == {"date"}


def _is_split_stamp(whole: Name, parsed: Sequence[Name], other: int) -> bool:
    """ROS writes a time as whole seconds and nanoseconds."""
    is_stamp = not whole.words or "stamp" in whole.words
    return is_stamp and whole.unit == "s" and parsed[other : other + 1] == [replace(whole, unit="ns")]


def _passed_over(header: Sequence[str], played: Group, groups: Sequence[Group]) -> tuple[int, ...]:
    whole = {column for group in groups if group.kind in ("quaternion", "euler", "matrix") for column in group.columns}
    others = {column for group in groups for column in group.columns} - whole
    return tuple(sorted(whole.union(_attitude_like_columns(header)) - others - set(played.columns)))


def _attitude_like_columns(header: Sequence[str]) -> list[int]:
    """Return the columns that are named as parts of an attitude, whether or not they make a whole one."""
    columns = []
    for column, text in enumerate(header):
        name = parse_name(text)
        is_other = (FOREIGN_WORDS | RATE_WORDS).intersection(name.words) or name.unit in GYRO_UNITS
        if not is_other and (_ATTITUDE_WORDS.intersection(name.words) or re.fullmatch("q[0-4wxyz]", squashed(text))):
            columns.append(column)
    return columns if len(columns) > 1 else []
