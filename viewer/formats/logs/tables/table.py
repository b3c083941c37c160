"""What the reader needs of any log file: named columns of numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from viewer.formats.logs.columns.dialects import Dialect
from viewer.formats.logs.log import Report
from viewer.formats.logs.progress import Progress
from viewer.formats.logs.tables.cells import NumberCells
from viewer.geometry.arrays import Array


@dataclass(frozen=True)
class Clock:
    """A time column, and the way to read its cells."""

    column: int
    cells: NumberCells


class Table(Protocol):
    """A log file as named columns, whatever its format.

    Choose columns by `header`, ask `clock` about the time column, then `read` them all in one pass.
    """

    header: tuple[str, ...]
    header_assumed: bool  # The file has no names, so these come from its shape.
    dialect: Dialect
    preamble: str  # The text above the header.

    def clock(self, column: int) -> Clock | None:
        """Return None unless the column holds times."""

    def first_values(self, column: int) -> list[float]:
        """Return a column's first few values, without reading the whole file."""

    def read(self, columns: Sequence[int], clock: Clock | None, report: Report, progress: Progress) -> Array:
        """Return shape (len(columns), rows). A missing value is NaN, and so is the whole of a broken row."""
