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

from viewer.geometry.arrays import Array

COMMENT_MARKS = ("#", "%", "//")
BLANKS = ("", "NA", "N/A", "n/a", "null", "NULL", "None", "nan", "NaN")
_PLAIN = str.maketrans(
    {"−": "-", "–": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "’": "'", "\u200b": "", "\ufeff": ""}
)
_NUMBER = re.compile(r"[-+]?(\d+([.,]\d+|\.)?|[.,]\d+)([eE][-+]?\d+)?")
_LEDGER_NEGATIVE = re.compile(r"\((\d.*)\)|(\d.*)-")
_GROUPED = {
    decimal: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{group} ']\d{{3}})+([{decimal}]\d+)?")
    for decimal, group in ((".", ","), (",", "."))
}


def split_cells(line: str, delimiter: str | None) -> list[str]:
    """None stands for any run of spaces."""
    if '"' not in line:
        return line.split(delimiter)
    try:
        text = line if delimiter else " ".join(line.split())
        return next(csv.reader([text], delimiter=delimiter or " ", skipinitialspace=True))
    except csv.Error:
        return [line]


def parse_number(cell: str, decimal: str | None) -> float:
    """Return NaN for anything but a number. `decimal` is the file's mark, which settles 1,234 and 1.234."""
    text = cell.translate(_PLAIN).strip().strip("'[]").removesuffix("°")
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text)
    if text.endswith(("-", ")")) and (negative := _LEDGER_NEGATIVE.fullmatch(text)):
        text = f"-{negative[1] or negative[2]}"
    simple = _NUMBER.fullmatch(text)
    for mark in (decimal or "") if simple else (decimal or "") + ".,":
        if _GROUPED[mark].fullmatch(text):
            return float(re.sub(rf"[^-\d{mark}]", "", text).replace(",", "."))
    return float(text.replace(",", ".")) if simple else math.nan


def decimal_mark(cells: list[str]) -> str | None:
    """Return the decimal mark that the cells show beyond doubt, or None for neither or both."""
    marks = set()
    for text in (cell.strip(" \t()-−") for cell in cells):
        for mark, other in (".,", ",."):
            if mark in text and (_NUMBER.fullmatch(text) or _GROUPED[mark].fullmatch(text)):
                marks |= set() if _GROUPED[other].fullmatch(text) else {mark}
    return marks.pop() if len(marks) == 1 else None


_STAMP = re.compile(
    r"(?:(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)[T _]+|[^:]{0,30}[ T_])?"
    r"(?:(?P<hour>\d{1,4}):)?(?P<minute>\d\d?):(?P<second>\d\d?)(?:(?P<mark>[.,:])(?P<fraction>\d{1,18}))?"
    r" ?(?P<half>[AP]M)? ?(?:Z|UTC|GMT)?(?:(?P<zone>[-+]\d\d):?(?P<zone_minute>\d\d)?)?",
    re.IGNORECASE,
)
_PLAIN_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d{1,9})?Z?")


def is_stamp(cell: str) -> bool:
    return ":" in cell and _STAMP.fullmatch(cell.strip()) is not None


class NumberCells:
    """Each kind of clock gives `dtype` for numpy's parser, `convert` for its result, and `parse` for one cell."""

    dtype = "f8"
    origin: float = 0
    is_calendar = False
    period_s: float | None = None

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
        return (int(text) if text.isdecimal() and len(text) < 20 else super().parse(cell)) - self.origin


class CalendarCells(NumberCells):
    """Seconds from the first stamp. A date that does not start with its year is ambiguous, so it is left out."""

    dtype = "U64"
    is_calendar = True

    def __init__(self, first: str) -> None:
        match = _STAMP.fullmatch(first)
        assert match
        self.period_s = None if match["year"] else 86400 if match["hour"] else 3600
        self._first = _seconds(match, dated=self.period_s is None) or (0, 0.0)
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
        return seconds[0] - self._first[0] + (seconds[1] - self._first[1]) if seconds else math.nan


def clock_cells(sample: Sequence[str], decimal: str | None) -> NumberCells | None:
    """Return the reader that suits a column's first cells, or None if they are not times."""
    cells = [cell.strip() for cell in sample]
    stamps = [cell for cell in cells if is_stamp(cell)]
    numbers = [cell for cell in cells if math.isfinite(parse_number(cell, decimal))]
    if len(stamps) > len(numbers):
        return CalendarCells(stamps[0])
    if numbers and numbers[0].isdecimal() and len(numbers[0]) < 20 and 2**53 < int(numbers[0]) < 2**63:
        return LongIntegerCells(decimal, int(numbers[0]))
    return NumberCells(decimal) if numbers else None


def _seconds(match: re.Match[str], dated: bool) -> tuple[int, float] | None:
    hour = int(match["hour"] or 0)
    if match["half"]:
        hour = hour % 12 + 12 * (match["half"].upper() == "PM")
    whole = 3600 * hour + 60 * int(match["minute"]) + int(match["second"])
    if match["zone"]:
        whole -= 3600 * int(match["zone"]) + 60 * int(match["zone"][0] + (match["zone_minute"] or "0"))
    if dated:
        try:
            whole += 86400 * date(int(match["year"] or 0), int(match["month"] or 0), int(match["day"] or 0)).toordinal()
        except ValueError:
            return None
    # After a third colon comes a count of milliseconds, which may lack its leading zeros.
    digits = (match["fraction"] or "0").zfill(3 if match["mark"] == ":" else 0)
    return whole, float(f"0.{digits}")
