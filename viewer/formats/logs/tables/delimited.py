"""Reads delimited text: numpy's parser for each clean run of lines, and cell by cell for the rest."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing

import numpy as np

from viewer.formats.errors import InputError
from viewer.formats.logs.columns.dialects import recognise
from viewer.formats.logs.columns.names import squashed
from viewer.formats.logs.log import Report
from viewer.formats.logs.progress import Progress
from viewer.formats.logs.tables import source
from viewer.formats.logs.tables.cells import BLANKS, NumberCells, parse_number, split_cells
from viewer.formats.logs.tables.layout import Layout, is_comment
from viewer.geometry.arrays import Array

_FEW_LINES = 32


class TextTable:
    """A `Table` of delimited text.

    Its layout comes from the first lines alone. Each `read` then goes through the file.
    """

    tag: str | None = None
    notes: Sequence[str] = ()
    other_tags: Sequence[str] = ()

    def __init__(self, read_chunks: Callable[[], source.Chunks], layout: Layout) -> None:
        self._read_chunks = read_chunks
        self._layout = layout
        self.header = layout.header
        self.header_assumed = layout.header_assumed
        self.preamble = layout.preamble
        self.decimal = layout.decimal
        self.dialect = recognise(self.header, self.preamble, self.header_assumed)

    def first_cells(self, column: int) -> list[str]:
        return [row[column] for row in self._layout.first_rows]

    def read(
        self,
        columns: Sequence[int],
        readers: Mapping[int, NumberCells],
        report: Report,
        progress: Progress,
        enough_rows: float = math.inf,
    ) -> Array:
        parser = _Parser(self._layout, columns, readers)
        blocks = [np.empty((len(columns), 0))]
        rows = 0
        lines_to_skip = self._layout.first_row_line
        recent_lines: list[str] = []
        with closing(self._read_chunks()) as chunks:
            for text, fraction in chunks:
                ended = text.endswith("\n")
                if lines_to_skip:
                    *skipped, text = text.split("\n", lines_to_skip)
                    lines_to_skip -= len(skipped)
                if not ended and text and not lines_to_skip and parser.is_cut(text, recent_lines, report):
                    report.note("Skipped 1 row: the last line is cut off.")
                elif text and not lines_to_skip:
                    blocks.append(parser.parse(text))
                    recent_lines = text.rsplit("\n", 21)[-21:-1]
                    rows += blocks[-1].shape[1]
                    source.check_rows(rows)
                progress(fraction)
                if rows >= enough_rows:
                    break
        return np.concatenate(blocks, axis=1)


class _Parser:
    """Turns runs of whole lines into the numbers of the wanted columns, shape (columns, rows).

    Ask `is_cut` about a last line that has no line end before giving it to `parse`.
    """

    def __init__(self, layout: Layout, columns: Sequence[int], readers: Mapping[int, NumberCells]) -> None:
        self._layout = layout
        self._columns = columns
        self._readers = readers
        self._numbers = NumberCells(layout.decimal)
        # Naming every column makes numpy check each row's length. One letter of an unwanted cell costs little.
        types = dict.fromkeys(columns, "f8") | {column: reader.dtype for column, reader in readers.items()}
        self._dtype = np.dtype([(str(column), types.get(column, "U1")) for column in range(len(layout.header))])
        self._names = [squashed(name) for name in layout.header]

    def parse(self, text: str) -> Array:
        plain = text
        if self._layout.decimal == "," and "." in text:
            return self._parse_by_cell(text.split("\n"))  # These points may group thousands.
        if self._layout.decimal == "," and self._layout.delimiter != ",":
            plain = text.replace(",", ".")
        elif self._layout.decimal == ",":
            # Commas separate the cells too, so only those inside quotes are decimal.
            parts = text.split('"')
            if "\n" not in "".join(parts[1::2]):
                parts[1::2] = [part.replace(",", ".") for part in parts[1::2]]
                plain = '"'.join(parts)
        lines = plain.split("\n")
        if "#" in text or "%" in text or "/" in text:
            lines = [line for line in lines if not is_comment(line)]
        return self._parse_by_halves(list(filter(None, lines)), fill_blanks=True)

    def _parse_by_halves(self, lines: list[str], fill_blanks: bool = False) -> Array:
        """Corner a few bad lines by halves, so that they do not slow the good ones around them."""
        if not any(map(str.strip, lines)):
            return self._parse_by_cell([])
        try:
            return self._parse_with_numpy(lines)
        except (ValueError, OverflowError):
            pass
        if fill_blanks and (delimiter := self._layout.delimiter):
            rows = [line for line in lines if line.strip(f" {delimiter}")]
            if '"' not in (text := "\n".join(rows)):
                rows = _blanks_as_nan(text, delimiter).split("\n")
            return self._parse_by_halves(rows)
        if len(lines) <= _FEW_LINES:
            return self._parse_by_cell(lines)
        half = len(lines) // 2
        return np.concatenate([self._parse_by_halves(lines[:half]), self._parse_by_halves(lines[half:])], axis=1)

    def _parse_with_numpy(self, lines: list[str]) -> Array:
        rows = np.loadtxt(lines, self._dtype, comments=None, delimiter=self._layout.delimiter, quotechar='"', ndmin=1)
        if len(rows) != len(lines):
            raise ValueError("an open quote swallowed lines")
        columns = {column: rows[str(column)] for column in self._columns}
        columns |= {column: reader.convert(columns[column]) for column, reader in self._readers.items()}
        return np.stack([columns[column] for column in self._columns])

    def _parse_by_cell(self, lines: list[str]) -> Array:
        rows = [self._parse_row(line) for line in lines if line.strip(' \t,;|"\u00a0') and not is_comment(line)]
        return np.array([row for row in rows if row], dtype=float).reshape(-1, len(self._columns)).T

    def _parse_row(self, line: str) -> list[float] | None:
        cells = self._cells(line)
        if cells is None:
            row = [math.nan] * len(self._columns)
        else:
            row = [self._readers.get(column, self._numbers).parse(cells[column]) for column in self._columns]
        is_unreadable = all(
            math.isnan(value) for value, column in zip(row, self._columns, strict=True) if column not in self._readers
        )
        return None if is_unreadable and self._is_repeated_header(line) else row

    def _cells(self, line: str) -> list[str] | None:
        """Return None for a row of the wrong length, since any of its cells may be under the wrong name."""
        if '"' not in line:
            line = line.partition(" # ")[0]
        cells = split_cells(line, self._layout.delimiter)
        width = len(self._names)
        if len(cells) == width - 1 and not self._names[-1] and any(self._names):
            cells.append("")
        if len(cells) < width or any(cell.strip() not in ("", "nan") for cell in cells[width:]):
            return None
        return cells[:width]

    def _is_repeated_header(self, line: str) -> bool:
        names = [squashed(cell) for cell in split_cells(line, self._layout.delimiter)]
        wanted = {column: self._names[column] for column in self._columns if self._names[column]}
        if len(set(wanted.values()) & set(names)) < 3:
            return False
        if any(names[column : column + 1] != [name] for column, name in wanted.items()):
            raise InputError("a second header further down has other columns. Split the file there.")
        return True

    def is_cut(self, line: str, recent_lines: list[str], report: Report) -> bool:
        """Judge a last line that has no line end, by its length and by the digits of its last number."""
        if is_comment(line) or not line.strip(' \t,;|"'):
            return False
        cells = self._cells(line)
        if cells is None:
            return True
        last_column = len(cells) - 1
        if last_column not in self._columns:
            return False
        if math.isnan(parse_number(cells[-1], None)) and last_column not in self._readers:
            return True
        length = _fraction_length(cells[-1])
        earlier = {_fraction_length(row[-1]) for text in recent_lines if (row := self._cells(text))}
        if len(recent_lines) < 10 or not earlier or length >= min(earlier):
            return False
        # Only a column with a fixed number of decimals proves a cut.
        if len(earlier) == 1:
            return min(earlier) > 2
        if length < min(earlier) - 2:
            report.note("The last line has no line end and ends in a short number. It was kept, but may be cut off.")
        return False


def _blanks_as_nan(text: str, delimiter: str) -> str:
    text = f"\n{text}\n"
    for blank in BLANKS:
        if blank.lower() != "nan" and blank in text:
            # Neighbouring blanks share a separator, so those between separators take two passes.
            for before, after in ((delimiter, delimiter), (delimiter, delimiter), (delimiter, "\n"), ("\n", delimiter)):
                text = text.replace(f"{before}{blank}{after}", f"{before}nan{after}")
    return text[1:-1]


def _fraction_length(cell: str) -> int:
    """Count the characters from the decimal mark on, the mark included."""
    return len(re.sub(r"^[^.,]*", "", cell.strip()))
