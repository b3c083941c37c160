"""What the reader needs of any log file: named columns of numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

from viewer.formats.logs.columns.dialects import Dialect
from viewer.formats.logs.log import Report
from viewer.formats.logs.progress import Progress
from viewer.formats.logs.tables.cells import NumberCells, clock_cells, parse_number
from viewer.geometry.arrays import Array


@dataclass(frozen=True)
class Clock:
    """A time column, and the way to read its cells."""

    column: int
    cells: NumberCells


class Table(Protocol):
    """A log file as named columns, whatever its format.

    Choose columns by `header` and by their `first_cells`, then `read` them all in one pass.
    """

    header: tuple[str, ...]
    header_assumed: bool  # The file has no names, so these come from its shape.
    dialect: Dialect
    preamble: str  # The text above the header.
    decimal: str | None
    tag: str | None  # Of the lines or messages that were taken, in a file that has several kinds.
    other_tags: Sequence[str]  # Those that hold a motion too.
    notes: Sequence[str]  # On how the file was opened.

    def first_cells(self, column: int) -> list[str]:
        """Return a column's first few cells, without reading the whole file."""

    def read(
        self,
        columns: Sequence[int],
        readers: Mapping[int, NumberCells],
        report: Report,
        progress: Progress,
        enough_rows: float = ...,
    ) -> Array:
        """Return shape (len(columns), rows). A missing value is NaN, and so is the whole of a broken row.

        `readers` are for the columns that hold times or labels. It may stop once it has `enough_rows`.
        """


def first_values(table: Table, column: int, most: int | None = None) -> list[float]:
    return [parse_number(cell, table.decimal) for cell in table.first_cells(column)[:most]]


def clock_of(table: Table, column: int) -> Clock | None:
    """Return None unless the column holds times."""
    cells = clock_cells(table.first_cells(column), table.decimal)
    return Clock(column, cells) if cells else None
