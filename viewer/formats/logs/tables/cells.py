"""Reads the text of a cell as a number or a time, however a logger or a spreadsheet spelled it."""

import csv
import math
import re
import unicodedata
from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from viewer.formats.logs.conventions import unit_from_text
from viewer.geometry.arrays import Array

COMMENT_MARKS = ("#", "%", "//")
BLANKS = ("", "NA", "N/A", "n/a", "null", "NULL", "None", "nan", "NaN")
_MOST_LABELS = 100
_PLAIN = str.maketrans(
    {"−": "-", "–": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "’": "'", "\u200b": "", "\ufeff": ""}
)
_NUMBER = re.compile(r"[-+]?(\d+([.,]\d+|\.)?|[.,]\d+)([eE][-+]?\d+)?")
_WITH_UNIT = re.compile(r"[-+−]?[\d.,]*\d(?:[eE][-+]?\d+)?\s?([^\d\s.,][^\s]{0,11})")
_OTHER_UNITS = ("g", "m", "mm", "m/s", "m/s²", "m/s^2", "uT", "µT", "%", "V", "°C")
_LEDGER_NEGATIVE = re.compile(r"\((\d.*)\)|(\d.*)-")
_GROUPED = {
    decimal: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{group} ']\d{{3}})+([{decimal}]\d+)?")
    for decimal, group in ((".", ","), (",", "."))
}
_STAMP = re.compile(
    r"(?:(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)[T _]+|[^:]{0,30}[ T_])?"
    r"(?:(?P<hour>\d{1,4}):)?(?P<minute>\d\d?):(?P<second>\d\d?)(?:(?P<mark>[.,:])(?P<fraction>\d{1,18}))?"
    r" ?(?P<half>[AP]M)? ?(?:Z|UTC|GMT)?(?:(?P<zone>[-+]\d\d):?(?P<zone_minute>\d\d)?)?",
    re.IGNORECASE,
)
_PLAIN_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d{1,9})?Z?")


def split_cells(line: str, delimiter: str | None) -> list[str]:
    """None stands for any run of spaces."""
    if '"' not in line:
        return line.split(delimiter)
    try:
        text = line if delimiter else " ".join(line.split())
        return next(csv.reader([text], delimiter=delimiter or " ", skipinitialspace=True))
    except csv.Error:
        return [line]


def unit_in(cell: str) -> str:
    """Return the unit after a number, as in "0.1 sec" or "12.5°", or else nothing."""
    found = _WITH_UNIT.fullmatch(cell.strip())
    return found[1] if found and (unit_from_text(found[1]) or found[1] in _OTHER_UNITS) else ""


def parse_number(cell: str, decimal: str | None) -> float:
    """Return NaN for anything but a number. `decimal` is the file's mark, which settles 1,234 and 1.234.

    This is the slow path, for the cells that numpy's parser refuses.
    """
    text = cell.translate(_PLAIN).strip().strip("'[]")
    text = text.removesuffix(unit_in(text)).rstrip()
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text)
    if text.endswith(("-", ")")) and (negative := _LEDGER_NEGATIVE.fullmatch(text)):
        text = f"-{negative[1] or negative[2]}"
    simple = _NUMBER.fullmatch(text)
    marks = decimal or ""
    if not simple:
        marks += ".,"  # It can only be a number in groups of thousands, whatever the file's mark.
    for mark in marks:
        if _GROUPED[mark].fullmatch(text):
            return float(re.sub(rf"[^-\d{mark}]", "", text).replace(",", "."))
    return float(text.replace(",", ".")) if simple else math.nan


def decimal_mark(cells: list[str]) -> str | None:
    """Return the decimal mark that the cells show beyond doubt, or None for neither or both."""
    marks = set()
    for text in (cell.strip(" \t()-−") for cell in cells):
        for mark, other in (".,", ",."):
            may_be_decimal = mark in text and (_NUMBER.fullmatch(text) or _GROUPED[mark].fullmatch(text))
            if may_be_decimal and not _GROUPED[other].fullmatch(text):
                marks.add(mark)
    return marks.pop() if len(marks) == 1 else None


def is_stamp(cell: str) -> bool:
    return ":" in cell and _STAMP.fullmatch(cell.strip()) is not None


class NumberCells:
    """Reads a time column of plain numbers, and is the base of the other readers of a column.

    Each gives `dtype` for numpy's parser, `convert` for its result, and `parse` for one cell.
    """

    dtype = "f8"
    origin: float = 0  # Taken off every time, in the column's own unit.
    is_calendar = False
    period_s: float | None = None  # After which the clock starts again.

    def __init__(self, decimal: str | None) -> None:
        self._decimal = decimal

    def convert(self, cells: NDArray[Any]) -> Array:
        return cells

    def parse(self, cell: str) -> float:
        return parse_number(cell, self._decimal)


class LongIntegerCells(NumberCells):
    """Nanoseconds since 1970 need 61 bits, so the first is taken off before they become floats."""

    dtype = "i8"

    def __init__(self, decimal: str | None, origin: int) -> None:
        super().__init__(decimal)
        self.origin = origin

    def convert(self, cells: NDArray[Any]) -> Array:
        return np.asarray(cells - self.origin, dtype=float)

    def parse(self, cell: str) -> float:
        text = cell.strip()
        if text.isdecimal() and len(text) < 20:
            return int(text) - self.origin
        return super().parse(cell) - self.origin


class CalendarCells(NumberCells):
    """Seconds from the first stamp. A date that does not start with its year is ambiguous, so it is left out."""

    dtype = "U64"
    is_calendar = True

    def __init__(self, first: str) -> None:
        match = _STAMP.fullmatch(first)
        assert match
        if not match["year"]:
            self.period_s = 86400 if match["hour"] else 3600
        self._first_whole_s, self._first_fraction_s = _seconds(match, dated=self.period_s is None) or (0, 0.0)
        self.origin = self._first_whole_s + self._first_fraction_s
        self._first_iso = first.removesuffix("Z") if _PLAIN_ISO.fullmatch(first) else None

    def convert(self, cells: NDArray[Any]) -> Array:
        if self._first_iso:
            texts = np.strings.rstrip(np.strings.strip(cells), "Z")
            zoned = (
                (np.strings.rfind(texts, "-") != 7)
                | (np.strings.find(texts, "+") >= 0)
                | (np.strings.str_len(texts) < 19)
            )
            if not zoned.any():
                elapsed = texts.astype("datetime64[ns]") - np.datetime64(self._first_iso, "ns")
                return np.asarray(elapsed / np.timedelta64(1, "s"))
        return np.array([self.parse(cell) for cell in cells.tolist()])

    def parse(self, cell: str) -> float:
        match = _STAMP.fullmatch(cell.strip())
        seconds = match and _seconds(match, dated=self.period_s is None)
        if not seconds:
            return math.nan
        whole_s, fraction_s = seconds
        return whole_s - self._first_whole_s + (fraction_s - self._first_fraction_s)


class LabelCells(NumberCells):
    """Reads a column that may say whose row each is, as the place of its text in `labels`."""

    def __init__(self, sample: Sequence[str]) -> None:
        super().__init__(None)
        # Numbers are parsed and sorted several times as fast as text.
        self.dtype = "f8" if all(re.fullmatch(r"\s*\d{0,15}\s*", cell) for cell in sample) else "U48"
        self._places: dict[str, int] = {}

    @property
    def labels(self) -> list[str]:
        return list(self._places)

    def convert(self, cells: NDArray[Any]) -> Array:
        if len(cells) and (cells == cells[0]).all():
            return np.full(len(cells), self.parse(str(cells[0])))
        texts, places = np.unique(cells, return_inverse=True)
        return np.array([self.parse(str(text)) for text in texts.tolist()])[places]

    def parse(self, cell: str) -> float:
        label = cell[:48].strip().removesuffix(".0")
        is_counter = len(self._places) > _MOST_LABELS and label not in self._places
        return math.nan if label in BLANKS or is_counter else self._places.setdefault(label, len(self._places))


def clock_cells(sample: Sequence[str], decimal: str | None) -> NumberCells | None:
    """Return the reader that suits a column's first cells, or None if they are not times."""
    cells = [cell.strip() for cell in sample]
    stamps = [cell for cell in cells if is_stamp(cell)]
    numbers = [cell for cell in cells if math.isfinite(parse_number(cell, decimal))]
    if len(stamps) > len(numbers):
        return CalendarCells(stamps[0])
    if not numbers:
        return None
    first = numbers[0]
    if first.isdecimal() and len(first) < 20 and 2**53 < int(first) < 2**63:
        return LongIntegerCells(decimal, int(first))
    return NumberCells(decimal)


def _seconds(match: re.Match[str], dated: bool) -> tuple[int, float] | None:
    """Return whole seconds and their fraction apart, since one float cannot hold a date to the nanosecond."""
    hour = int(match["hour"] or 0)
    if match["half"]:
        hour %= 12
        if match["half"].upper() == "PM":
            hour += 12
    whole_s = 3600 * hour + 60 * int(match["minute"]) + int(match["second"])
    if match["zone"]:
        sign = match["zone"][0]
        whole_s -= 3600 * int(match["zone"]) + 60 * int(sign + (match["zone_minute"] or "0"))
    if dated:
        try:
            day = date(int(match["year"] or 0), int(match["month"] or 0), int(match["day"] or 0))
        except ValueError:
            return None
        whole_s += 86400 * (day - date(1970, 1, 1)).days
    digits = match["fraction"] or "0"
    if match["mark"] == ":":
        # After a third colon comes a count of milliseconds, which may lack its leading zeros.
        digits = digits.zfill(3)
    return whole_s, float(f"0.{digits}")
