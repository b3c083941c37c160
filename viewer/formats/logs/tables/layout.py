"""Works out a text table's separator, header and decimal mark from its first lines."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from viewer.formats.errors import InputError
from viewer.formats.logs.columns.dialects import KITTI_HEADER, TUM_HEADER
from viewer.formats.logs.columns.groups import find_groups
from viewer.formats.logs.conventions import unit_from_text
from viewer.formats.logs.tables.cells import (
    BLANKS,
    COMMENT_MARKS,
    decimal_mark,
    is_stamp,
    parse_number,
    split_cells,
    unit_in,
)
from viewer.formats.logs.tables.source import MAX_HEAD_LINES
from viewer.formats.logs.tables.stacked_header import joined_with_parents, joined_with_rows_above

MAX_COLUMNS = 4000
_DELIMITERS = ("\t", ";", "|", ",", None)
_SAMPLE_CELLS = 4000
_BEFORE_NAMES = re.compile(r"^(Output in form |<LABELS> *,)")  # In SparkFun's examples, and on JSBSim's socket.


@dataclass(frozen=True)
class Layout:
    """How a text table is written: all that a parser must know before it reads the rows.

    `find_layout` works it out once, from the file's first lines.
    """

    delimiter: str | None  # None is any run of spaces.
    decimal: str | None
    header: tuple[str, ...]  # One name to a cell of a row; empty names if the file has none.
    header_assumed: bool
    first_row_line: int  # From 0.
    preamble: str
    first_rows: list[list[str]]


class _Header(NamedTuple):
    names: list[str]  # Empty if the file has none.
    line: int
    first_row_line: int


def find_layout(lines: Sequence[str]) -> Layout:
    filled = [line for line in lines if line.strip(' \t,;|"') and not is_comment(line)]
    if not filled:
        raise InputError("there are no rows in it. Is it the right file?")
    # About 30 lines, or fewer if they are long, taken from the end, where titles are least likely.
    stride = max(1, len(filled) // 30, len(filled[-1]) * len(filled) // 20_000)
    probes = filled[::-stride]
    delimiter = _find_delimiter(probes)
    rows = [cells for line in probes if _is_row(cells := split_cells(line, delimiter))]
    if not rows:
        raise InputError(
            "not a log: found no rows of numbers. Expected a table of quaternions, Euler angles or gyro rates."
        )
    width = Counter(map(len, reversed(rows))).most_common(1)[0][0]
    if width > MAX_COLUMNS:
        raise InputError(f"wider than the limit of {MAX_COLUMNS} columns. A log has one sample to a row.")
    whole_rows = [row for row in rows if len(row) == width]
    filled_width = max(len(_trimmed(row)) for row in whole_rows)
    names, header_line, first_row_line = _find_header(lines, delimiter, width, filled_width)
    first_rows = _first_rows(lines[first_row_line:], delimiter, width) or whole_rows
    decimal = decimal_mark([cell for row in first_rows + rows for cell in row][: _SAMPLE_CELLS * 2])
    preamble = "\n".join(lines[:header_line])
    assumed = [] if names or delimiter not in (None, "\t") else _names_by_shape(first_rows, decimal, preamble)
    assumed = assumed if names or delimiter != "," else _names_of_ros_echo(first_rows)
    header = tuple((joined_with_parents(names, first_rows) or assumed) + [""] * width)[:width]
    header = tuple(_with_unit_of_cells(name, [row[column] for row in first_rows]) for column, name in enumerate(header))
    return Layout(delimiter, decimal, header, bool(assumed), first_row_line, preamble, first_rows)


def _with_unit_of_cells(name: str, cells: Sequence[str]) -> str:
    units = {unit_from_text(unit) or unit for cell in cells if (unit := unit_in(cell))}
    if len(units) > 1:
        raise InputError(f"the column '{name[:60]}' mixes the units {' and '.join(sorted(units))}. Write it in one.")
    return f"{name} ({units.pop()})" if units and name else name


def _first_rows(lines: Sequence[str], delimiter: str | None, width: int) -> list[list[str]]:
    filled = [line for line in lines if line.strip() and not is_comment(line)]
    count = max(20, _SAMPLE_CELLS // width)
    return [cells for line in filled[:count] if len(cells := split_cells(line, delimiter)) == width]


def is_comment(line: str) -> bool:
    text = line.lstrip(' \t"')
    return text.startswith(COMMENT_MARKS) and not text.startswith(("#N/A", "#VALUE!", "#DIV/0!", "#NUM!"))


def _is_value(cell: str) -> bool:
    return not math.isnan(parse_number(cell, None)) or is_stamp(cell)


def _is_row(cells: Sequence[str]) -> bool:
    values = sum(map(_is_value, cells[:200]))
    # In a table merged from several sensors, most rows hold a time and little else.
    blanks = sum(cell.strip() in BLANKS for cell in cells[:200])
    return values >= 3 or (values > 0 and values + blanks == len(cells) >= 3)


def _trimmed(cells: Sequence[str]) -> list[str]:
    names = [cell.strip().strip("'\ufeff") for cell in cells]
    while names and not names[-1]:
        names.pop()
    return names


def _find_delimiter(lines: Sequence[str]) -> str | None:
    """Take the one that leaves the most digits inside whole numbers, and the earlier of two that do alike."""
    scores = []
    for delimiter in _DELIMITERS:
        rows = [cells for line in lines if _is_row(cells := split_cells(line[:10_000], delimiter))]
        scores.append(sum(sum(map(str.isdigit, cell)) for cells in rows for cell in cells if _is_value(cell)))
    return next(delimiter for delimiter, score in zip(_DELIMITERS, scores, strict=True) if score >= 0.9 * max(scores))


def _find_header(lines: Sequence[str], delimiter: str | None, width: int, filled_width: int) -> _Header:
    """Take the last line of names above the rows, and prefer one whose names are recognised."""
    header: list[str] = []
    header_line = -1
    header_recognised = False
    first_row_line = None
    rows_seen = 0
    misfit = None  # What is wrong with a line of recognised names that does not match the rows.
    for number, line in enumerate(lines[:MAX_HEAD_LINES]):
        cells = split_cells(line, delimiter)
        commented = is_comment(line)
        if not commented and _is_row(cells):
            if first_row_line is None:
                first_row_line = number
            if len(cells) == width:
                rows_seen += 1
            if rows_seen > 20 or (header_recognised and rows_seen):
                break
            continue
        for names in _name_lists(line, delimiter):
            recognised = bool(find_groups(names))
            may_be_longer = delimiter is not None and not commented
            # The last columns may have their names in a row above.
            is_as_wide = not commented and len(cells) == width and len(names) > width / 2
            fits = is_as_wide or filled_width <= len(names) <= width or (may_be_longer and len(names) > width)
            plausible = sum(map(bool, names)) >= max(3, filled_width / 2) and not commented and _may_be_names(names)
            # Metadata may have a line of numbers among it, and words that look like an attitude's names.
            is_lower = delimiter is not None and len(names) == filled_width and number > header_line + 1
            replaces = (is_lower and rows_seen <= bool(header)) or not (header_recognised or rows_seen)
            if fits and (recognised or (plausible and replaces)):
                header = names
                header_line = number
                header_recognised = recognised
                first_row_line = None
                rows_seen = 0
                break
            if recognised and not commented:
                misfit = f"line {number + 1} names {len(names)} columns, but the rows have {filled_width}"
    if misfit and not header_recognised:
        raise InputError(f"{misfit}. Give every column one name, and do not use the separator as a decimal mark.")
    start = first_row_line or 0
    if not header:
        return _Header([], start, start)
    start = max(start, header_line + 1)
    # A rule under the header is not a row, but a row with missing values is.
    while start > header_line + 1 and any(map(str.isdigit, lines[start - 1])) and not is_comment(lines[start - 1]):
        start -= 1
    above = [
        split_cells(line, delimiter) for line in lines[max(header_line - 6, 0) : header_line] if not is_comment(line)
    ]
    names = joined_with_rows_above(header, [cells for cells in above if delimiter and len(cells) <= width + 1])
    below = _trimmed(split_cells(lines[header_line + 1], delimiter)) if header_line + 1 < len(lines) else []
    if (
        len(below) == 1
        and delimiter
        and lines[header_line + 1].count(delimiter) == width - 1
        and not _is_value(below[0])
    ):
        names[0] = below[0]  # pandas gives the name of its index a row of its own.
    return _with_row_of_units(_Header(names, header_line, start), lines, delimiter)


def _may_be_names(cells: Sequence[str]) -> bool:
    """A line such as "OBJECT_NAME = SAT 1" or "Rate,100,Units,m" is metadata."""
    is_setting = any(cell == "=" for cell in cells) or cells[0].endswith((":", "="))
    return not is_setting and not _is_units(cells) and sum(map(_is_value, cells[:200])) < len(cells) / 4


def _with_row_of_units(header: _Header, lines: Sequence[str], delimiter: str | None) -> _Header:
    """If the line under the header holds units, put each in brackets after its name."""
    units_line = header.line + 1
    if units_line >= len(lines):
        return header
    units = _trimmed(split_cells(lines[units_line].lstrip("#% "), delimiter))
    if not _is_units(units):
        return header
    units += [""] * len(header.names)
    names = [
        f"{name} ({unit.strip('()[]')})" if unit else name for name, unit in zip(header.names, units, strict=False)
    ]
    return _Header(names, header.line, max(header.first_row_line, units_line + 1))


def _is_units(cells: Sequence[str]) -> bool:
    """Few units are known here, so one is enough where cells repeat, as names seldom do."""
    known = sum(bool(unit_from_text(cell)) for cell in cells)
    is_enough = known >= len(cells) / 4 or (known > 0 and len(set(cells)) < len(cells))
    return is_enough and not any(map(_is_value, cells)) and not find_groups(cells)


def _name_lists(line: str, delimiter: str | None) -> list[list[str]]:
    """Return the ways in which a line may be a list of names."""
    text = line.lstrip("#%/ ") if is_comment(line) and not line.lstrip().startswith('"') else line
    splits = [split_cells(_BEFORE_NAMES.sub("", text), delimiter)]
    if delimiter is None:
        # Between spaces, a unit in brackets belongs to the name before it.
        splits += [re.findall(r"[^\s(\[]+(?:\s*[(\[][^)\]]{0,60}[)\]])*", text), re.split(r"\s{2,}|\t", text.strip())]
    if is_comment(line):
        unlabelled = re.sub(r"^[\w ]{1,30}:", "", text)
        unlabelled = re.sub(r"%\w+\((\w+)\)", r"\1", unlabelled.strip(' "'))  # As in %float(GyroX).
        splits = [split_cells(unlabelled, delimiter), *splits, unlabelled.split(","), unlabelled.split()]
    return [names for cells in splits if 3 <= len(names := _trimmed(cells)) <= MAX_COLUMNS]


def _names_by_shape(first_rows: list[list[str]], decimal: str | None, preamble: str) -> list[str]:
    if _is_trajectory(first_rows, decimal, preamble):
        return list(TUM_HEADER)
    poses = [[parse_number(cell, decimal) for cell in row] for row in map(_trimmed, first_rows[:20]) if len(row) == 12]
    has_unit_rows = all(abs(math.hypot(*pose[start : start + 3]) - 1) < 0.01 for pose in poses for start in (0, 4, 8))
    return list(KITTI_HEADER) if poses and has_unit_rows else []


def _names_of_ros_echo(first_rows: list[list[str]]) -> list[str]:
    """`ros2 topic echo --csv` prints no header. An Imu is a stamp, a frame's name and 37 numbers."""
    is_imu = all(len(row) == 40 and (row[0] + row[1]).isdecimal() and not _is_value(row[2]) for row in first_rows)
    if not is_imu:
        return []
    names = ["header.stamp.sec", "header.stamp.nanosec", "header.frame_id"]
    for vector, axes in (("orientation", "xyzw"), ("angular_velocity", "xyz"), ("linear_acceleration", "xyz")):
        is_missing = parse_number(first_rows[0][len(names) + len(axes)], ".") == -1  # So says its covariance.
        names += ["" if is_missing else f"{vector}.{axis}" for axis in axes] + [""] * 9
    return names


def _is_trajectory(first_rows: list[list[str]], decimal: str | None, preamble: str) -> bool:
    """Eight bare columns that end in a unit quaternion are the TUM format, unless a comment puts w first."""
    rows = [row for row in map(_trimmed, first_rows) if len(row) == len(TUM_HEADER)]
    lengths = [math.hypot(*(parse_number(cell, decimal) for cell in row[4:])) for row in rows]
    unit_rows = sum(abs(length - 1) < 0.01 for length in lengths)
    says_scalar_first = re.search(r"w\W*q?_?x\W*q?_?y\W*q?_?z", preamble.lower())
    return unit_rows > 0.8 * len(first_rows) and not says_scalar_first
