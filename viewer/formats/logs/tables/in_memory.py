"""A table that was parsed whole as its file was opened."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from viewer.formats.errors import InputError
from viewer.formats.logs.columns.dialects import Dialect
from viewer.formats.logs.log import Report
from viewer.formats.logs.progress import Cancelled, Progress, carried_past_handlers
from viewer.formats.logs.tables.cells import NumberCells
from viewer.formats.logs.tables.source import check_rows
from viewer.geometry.arrays import Array

Column = tuple[str, NDArray[Any]]  # A name, and numbers or the text of time stamps.
CUT_SHORT = "The file is cut short in the middle of a message."


@dataclass
class ArrayTable:
    """A `Table` of columns that are all of one length."""

    columns: Sequence[Column]
    dialect: Dialect
    tag: str | None = None
    notes: Sequence[str] = ()
    preamble: str = ""
    other_tags: Sequence[str] = ()
    has_set_point: bool = False  # In a topic of its own.
    warnings: Sequence[str] = ()
    header_assumed: bool = False
    decimal: str | None = "."
    header: tuple[str, ...] = field(init=False)

    def __post_init__(self) -> None:
        self.header = tuple(name for name, _ in self.columns)
        check_rows(len(self.columns[0][1]))

    def first_cells(self, column: int) -> list[str]:
        return [
            str(value).removesuffix(".0") if isinstance(value, float) else str(value)
            for value in self.columns[column][1][:200].tolist()
        ]

    def read(
        self,
        columns: Sequence[int],
        readers: Mapping[int, NumberCells],
        report: Report,
        progress: Progress,
        enough_rows: float = inf,
    ) -> Array:
        for warning in self.warnings:
            report.warn(warning)
        rows = []
        for column in columns:
            cells = self.columns[column][1]
            if column in readers:
                rows.append(_converted(readers[column], cells))
            else:
                rows.append(np.full(len(cells), np.nan) if cells.dtype.kind == "U" else cells)
        return np.array(rows, dtype=float)


def _converted(reader: NumberCells, cells: NDArray[Any]) -> Array:
    if cells.dtype.kind == "U" and np.dtype(reader.dtype).kind != "U":
        return np.array([reader.parse(cell) for cell in cells.tolist()])
    return reader.convert(cells.astype(np.int64) if cells.dtype.kind == "u" else cells)


@contextmanager
def library_errors(noun: str, progress: Progress, advice: str = "") -> Iterator[Progress]:
    """A damaged file can fail anywhere inside a library. Yield the progress to use there, so that it can cancel."""
    try:
        yield carried_past_handlers(progress)
    except Cancelled as cancelled:
        raise cancelled.args[0] from None
    except (InputError, ImportError, PermissionError):
        raise
    except Exception as error:
        cause = str(error).strip("(),'.")[:100] if str(error).startswith("(") else str(error)[:100]
        raise InputError(f"this {noun} is damaged and cannot be read ({cause}). {advice}".strip()) from None


def at_times(times: Array, own_times: Array, values: Array) -> Array:
    """Interpolate a sensor that keeps its own times, with NaN beyond its ends."""
    order = np.argsort(own_times, kind="stable")
    return np.asarray(np.interp(times, own_times[order], values[order], left=np.nan, right=np.nan))
