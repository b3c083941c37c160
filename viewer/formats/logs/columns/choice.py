"""Chooses the columns to read, from the header and the user's overrides."""

from collections.abc import Sequence
from dataclasses import replace

from viewer.formats.errors import InputError, suggest
from viewer.formats.logs.columns.groups import Group, axes_of
from viewer.formats.logs.columns.names import FOREIGN_WORDS, TIME_WORDS, parse_name, squashed
from viewer.formats.logs.conventions import TIME_UNITS
from viewer.formats.logs.options import COLUMN_COUNTS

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


def listing(header: Sequence[str], columns: Sequence[int], most: int = 12) -> str:
    shown = [
        "".join(filter(str.isprintable, header[column][:60])) or f"column {column + 1}" for column in columns[:most]
    ]
    return ", ".join(shown) + (", ..." if len(columns) > most else "")


def choose_group(kind: str, groups: Sequence[Group], header: Sequence[str]) -> Group | None:
    """Return the one best group of a kind, None if there is none, or raise InputError between equals."""
    rivals = [group for group in groups if group.kind == kind]
    best = [group for group in rivals if group.doubt == min(other.doubt for other in rivals)]
    if len(best) > 1 or (best and best[0].twin):
        sets = " or ".join(f"[{listing(header, group.columns)}]" for group in best[:4])
        numbers = ",".join(str(column + 1) for column in best[0].columns)
        raise InputError(
            f"more than one set of columns could be the {kind} data: {sets}{' twice' if best[0].twin else ''}. "
            f"Choose by name or number, such as --{kind}-columns {numbers}."
        )
    return best[0] if best else None


def listed_group(kind: str, text: str, header: Sequence[str]) -> Group:
    """Return the columns that the user listed. A minus sign before one negates it."""
    flag, count = f"--{kind}-columns", COLUMN_COUNTS[kind]
    items = [item.strip() for item in text.split(",")]
    negated = [item.startswith("-") and item not in header for item in items]
    columns = [find_column(item[minus:], header, flag) for item, minus in zip(items, negated, strict=True)]
    if len(columns) != count or len(set(columns)) != count:
        raise InputError(f"{flag} needs {count} different columns joined by commas, got '{text}'.")
    return Group(kind, "listed", tuple(columns), signs=tuple(-1.0 if minus else 1.0 for minus in negated))


def by_axis(group: Group, header: Sequence[str]) -> Group:
    """Put listed columns in the order of their axes, where their names give one axis each."""
    wanted = list(range(3 - len(group.columns), 3))
    for family in ("rpy", "xyz"):
        found = [
            [axis for other, _, axis, _ in axes_of(parse_name(header[c])) if other == family] for c in group.columns
        ]
        axes = [options[-1] for options in found if options]
        if group.family == "listed" and sorted(axes) == wanted:
            order = [axes.index(axis) for axis in wanted]
            columns, signs = tuple(group.columns[i] for i in order), tuple(group.signs[i] for i in order)
            return replace(group, family=family, columns=columns, signs=signs)
    return group


def find_column(text: str, header: Sequence[str], flag: str) -> int:
    for same in (str.strip, squashed, lambda name: "".join(parse_name(name).words)):
        matches = [column for column, name in enumerate(header) if same(text) and same(name) == same(text)]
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
    ranked: list[tuple[tuple[int, int], tuple[int, ...]]] = []
    for column, name in enumerate(parsed):
        words = set(name.words)
        unit_alone = not words and name.unit in TIME_UNITS and name.unit not in ("min", "h", "day")
        if not (words & TIME_WORDS or unit_alone or words == {"date"}) or words & _NOT_CLOCKS:
            continue
        if name.unit not in (None, *TIME_UNITS) or ("t" in words and len(words) > 1 and name.unit is None):
            continue
        strange = len(words - TIME_WORDS - _CLOCK_QUALIFIERS) + (words == {"date"})
        after = parsed[column + 1] if column + 1 < len(parsed) else None
        if (
            name.unit == "s"
            and after
            and after.unit == "ns"
            and after.words == name.words
            and words <= {"header", "stamp", "field"}
        ):
            ranked.append(((strange, -1), (column, column + 1)))
        else:
            ranked.append(((strange, name.unit is None and "header" not in words), (column,)))
    return [columns for _, columns in sorted(ranked)]
