"""Works out a text table's separator, header and decimal mark from its first lines."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from viewer.formats.errors import InputError
from viewer.formats.logs.columns.dialects import TUM_HEADER
from viewer.formats.logs.columns.groups import find_groups
from viewer.formats.logs.conventions import unit_from_text
from viewer.formats.logs.tables.cells import BLANKS, COMMENT_MARKS, decimal_mark, is_stamp, parse_number, split_cells

MAX_COLUMNS = 4000
MAX_HEAD_LINES = 2000
_DELIMITERS = ("\t", ";", "|", ",", None)
_SAMPLE_CELLS = 4000


@dataclass(frozen=True)
class Layout:
    delimiter: str | None  # None is any run of spaces.
    decimal: str | None
    header: tuple[str, ...]  # One name to a cell of a row; empty names if the file has none.
    header_assumed: bool
    first_row_line: int  # From 0.
    preamble: str
    sample: list[list[str]]


def find_layout(lines: Sequence[str]) -> Layout:
    filled = [line for line in lines if line.strip(' \t,;|"') and not is_comment(line)]
    if not filled:
        raise InputError("there are no rows in it. Is it the right file?")
    probes = filled[:: -max(1, len(filled) // 30, len(filled[-1]) * len(filled) // 20_000)]
    delimiter = _find_delimiter(probes)
    rows = [cells for line in probes if _is_row(cells := split_cells(line, delimiter))]
    if not rows:
        raise InputError(
            "not a log: found no rows of numbers. Expected a table of quaternions, Euler angles or gyro rates."
        )
    width = Counter(map(len, reversed(rows))).most_common(1)[0][0]
    if width > MAX_COLUMNS:
        raise InputError(f"wider than the limit of {MAX_COLUMNS} columns. A log has one sample to a row.")
    filled_width = max(len(_trimmed(row)) for row in rows if len(row) == width)
    names, header_line, start = _find_header(lines, delimiter, width, filled_width)
    body = [line for line in lines[start:] if line.strip() and not is_comment(line)][: max(20, _SAMPLE_CELLS // width)]
    sample = [cells for line in body if len(cells := split_cells(line, delimiter)) == width] or [
        row for row in rows if len(row) == width
    ]
    decimal = decimal_mark([cell for row in sample + rows for cell in row][: _SAMPLE_CELLS * 2])
    preamble = "\n".join(lines[:header_line])
    assumed = not names and delimiter in (None, "\t") and _is_trajectory(sample, decimal, preamble)
    header = (*(TUM_HEADER if assumed else names), *[""] * width)[:width]
    return Layout(delimiter, decimal, header, assumed, start, preamble, sample)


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


def _find_header(
    lines: Sequence[str], delimiter: str | None, width: int, filled_width: int
) -> tuple[list[str], int, int]:
    """Return the names, their line, and the line where the rows start."""
    best: tuple[bool, int, list[str]] = (False, -1, [])
    misfit, first_row, run = None, None, 0
    for number, line in enumerate(lines[:MAX_HEAD_LINES]):
        cells = split_cells(line, delimiter)
        if not is_comment(line) and _is_row(cells):
            first_row = number if first_row is None else first_row
            run += len(cells) == width
            if run > 20 or (best[0] and run):
                break
            continue
        for names in _readings(line, delimiter):
            meaningful = bool(find_groups(names))
            fits = filled_width <= len(names) <= width or (
                delimiter is not None and len(names) > width and not is_comment(line)
            )
            named = sum(map(bool, names)) >= max(3, filled_width / 2) and not is_comment(line) and not _is_units(names)
            if fits and (meaningful or (named and not best[0] and not run)):
                best, first_row, run = (meaningful, number, names), None, 0
                break
            if meaningful and not is_comment(line):
                misfit = (number, len(names))
    meaningful, number, names = best
    if misfit and not meaningful:
        raise InputError(
            f"line {misfit[0] + 1} names {misfit[1]} columns, but the rows have {filled_width}. "
            "Give every column one name, and do not use the separator as a decimal mark."
        )
    if not names:
        return [], first_row or 0, first_row or 0
    start = max(first_row or 0, number + 1)
    # A rule under the header is not a row, but a row with missing values is.
    while start > number + 1 and any(map(str.isdigit, lines[start - 1])) and not is_comment(lines[start - 1]):
        start -= 1
    units = _trimmed(split_cells(lines[number + 1].lstrip("#% "), delimiter)) if number + 1 < len(lines) else []
    if _is_units(units):
        units += [""] * len(names)
        return (
            [f"{name} ({unit.strip('()[]')})" if unit else name for name, unit in zip(names, units, strict=False)],
            number,
            max(start, number + 2),
        )
    return names, number, start


def _is_units(cells: Sequence[str]) -> bool:
    return any(unit_from_text(cell) for cell in cells) and not any(map(_is_value, cells)) and not find_groups(cells)


def _readings(line: str, delimiter: str | None) -> list[list[str]]:
    """Return the ways in which a line may be a list of names."""
    text = line.lstrip("#%/ ") if is_comment(line) and not line.lstrip().startswith('"') else line
    readings = [split_cells(text, delimiter)]
    if delimiter is None:
        # Between spaces, a unit in brackets belongs to the name before it.
        readings += [re.findall(r"[^\s(\[]+(?:\s*[(\[][^)\]]{0,60}[)\]])*", text), re.split(r"\s{2,}|\t", text.strip())]
    if is_comment(line):
        unlabelled = re.sub(r"^[\w ]{1,30}:", "", text)
        readings = [split_cells(unlabelled, delimiter), *readings, unlabelled.split(","), unlabelled.split()]
    return [names for cells in readings if 3 <= len(names := _trimmed(cells)) <= MAX_COLUMNS]


def _is_trajectory(sample: list[list[str]], decimal: str | None, preamble: str) -> bool:
    """Eight bare columns that end in a unit quaternion are the TUM format, unless a comment puts w first."""
    rows = [row for row in map(_trimmed, sample) if len(row) == len(TUM_HEADER)]
    unit = sum(abs(math.hypot(*(parse_number(cell, decimal) for cell in row[4:])) - 1) < 0.01 for row in rows)
    return unit > 0.8 * len(sample) and not re.search(r"w\W*q?_?x\W*q?_?y\W*q?_?z", preamble.lower())
