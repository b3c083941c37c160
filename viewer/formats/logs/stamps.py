"""Reads a time column's cells: plain numbers, integers too long for a float, dates, and times of day."""

import math
import re
from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from viewer.formats.logs.cells import parse_number
from viewer.geometry.arrays import Array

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
