"""Reads delimited text: numpy's parser for each clean run of lines, and cell by cell for the rest."""

import math
import re
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

import numpy as np

from viewer.formats.errors import InputError
from viewer.formats.logs.columns.dialects import recognise
from viewer.formats.logs.columns.names import squashed
from viewer.formats.logs.log import Report
from viewer.formats.logs.progress import Progress
from viewer.formats.logs.tables import source
from viewer.formats.logs.tables.cells import BLANKS, clock_cells, parse_number, split_cells
from viewer.formats.logs.tables.layout import MAX_HEAD_LINES, Layout, find_layout, is_comment
from viewer.formats.logs.tables.table import Clock
from viewer.geometry.arrays import Array

_FEW_LINES = 32


class TextTable:
    def __init__(self, path: Path, head: bytes, progress: Progress) -> None:
        self._path, self._encoding = path, source.text_encoding(head)
        text = ""
        with closing(source.read_chunks(path, self._encoding)) as chunks:
            for chunk, _ in chunks:
                text += chunk
                if len(text) > source.CHUNK_CHARS / 2 and (text.count("\n") > MAX_HEAD_LINES or len(text) > 2**20):
                    break
                progress(0.0)
        self._layout = layout = find_layout(text.split("\n"))
        source.refuse_long_file(path, head, progress)
        self.header, self.header_assumed, self.preamble = layout.header, layout.header_assumed, layout.preamble
        self.dialect = recognise(layout.header)

    def clock(self, column: int) -> Clock | None:
        cells = clock_cells([row[column] for row in self._layout.sample], self._layout.decimal)
        return Clock(column, cells) if cells else None

    def first_values(self, column: int) -> list[float]:
        return [parse_number(row[column], self._layout.decimal) for row in self._layout.sample]

    def read(self, columns: Sequence[int], clock: Clock | None, report: Report, progress: Progress) -> Array:
        parser = _Parser(self._layout, columns, clock)
        blocks, rows = [np.empty((len(columns), 0))], 0
        to_skip = self._layout.first_row_line
        recent: list[str] = []
        with closing(source.read_chunks(self._path, self._encoding)) as chunks:
            for text, fraction in chunks:
                ended = text.endswith("\n")
                if to_skip:
                    *skipped, text = text.split("\n", to_skip)
                    to_skip -= len(skipped)
                if not ended and text and not to_skip and parser.is_cut(text, recent, report):
                    report.note("Skipped 1 row: the last line is cut off.")
                elif text and not to_skip:
                    blocks.append(parser.parse(text))
                    recent = text.rsplit("\n", 21)[-21:-1]
                    rows += blocks[-1].shape[1]
                    source.check_rows(rows)
                progress(fraction)
        return np.concatenate(blocks, axis=1)


class _Parser:
    def __init__(self, layout: Layout, columns: Sequence[int], clock: Clock | None) -> None:
        self._layout, self._columns, self._clock = layout, columns, clock
        # Naming every column makes numpy check each row's length. One letter of an unwanted cell costs little.
        types = dict.fromkeys(columns, "f8") | ({clock.column: clock.cells.dtype} if clock else {})
        self._dtype = np.dtype([(str(column), types.get(column, "U1")) for column in range(len(layout.header))])
        self._names = [squashed(name) for name in layout.header]

    def parse(self, text: str) -> Array:
        delimiter, plain = self._layout.delimiter, text
        if self._layout.decimal == "," and "." in text:
            return self._slowly(text.split("\n"))  # These points may group thousands.
        if self._layout.decimal == "," and delimiter != ",":
            plain = text.replace(",", ".")
        elif self._layout.decimal == ",":
            parts = text.split('"')
            if "\n" not in "".join(parts[1::2]):
                parts[1::2] = [part.replace(",", ".") for part in parts[1::2]]
                plain = '"'.join(parts)
        lines = plain.split("\n")
        if "#" in text or "%" in text or "/" in text:
            lines = [line for line in lines if not is_comment(line)]
        return self._halving(list(filter(None, lines)), retry=True)

    def _halving(self, lines: list[str], retry: bool = False) -> Array:
        """Corner a few bad lines by halves, so that they do not slow the good ones around them."""
        if not any(map(str.strip, lines)):
            return self._slowly([])
        try:
            return self._quickly(lines)
        except (ValueError, OverflowError):
            pass
        if retry and (mark := self._layout.delimiter):
            rows = [line for line in lines if line.strip(f" {mark}")]
            if '"' not in (text := "\n".join(rows)):
                rows = _blanks_as_nan(text, mark).split("\n")
            return self._halving(rows)
        if len(lines) <= _FEW_LINES:
            return self._slowly(lines)
        half = len(lines) // 2
        return np.concatenate([self._halving(lines[:half]), self._halving(lines[half:])], axis=1)

    def _quickly(self, lines: list[str]) -> Array:
        rows = np.loadtxt(lines, self._dtype, comments=None, delimiter=self._layout.delimiter, quotechar='"', ndmin=1)
        if len(rows) != len(lines):
            raise ValueError("an open quote swallowed lines")
        clock = self._clock
        return np.stack(
            [clock.cells.convert(rows[str(c)]) if clock and c == clock.column else rows[str(c)] for c in self._columns]
        )

    def _slowly(self, lines: list[str]) -> Array:
        rows = [self._row(line) for line in lines if line.strip(' \t,;|"\u00a0') and not is_comment(line)]
        return np.array([row for row in rows if row], dtype=float).reshape(-1, len(self._columns)).T

    def _row(self, line: str) -> list[float] | None:
        cells = self._cells(line)
        if cells is None:
            row = [math.nan] * len(self._columns)
        else:
            clock, decimal = self._clock, self._layout.decimal
            row = [
                clock.cells.parse(cells[c]) if clock and c == clock.column else parse_number(cells[c], decimal)
                for c in self._columns
            ]
        return None if all(map(math.isnan, row)) and self._is_header(line) else row

    def _cells(self, line: str) -> list[str] | None:
        """Return None for a row of the wrong length, since any of its cells may be under the wrong name."""
        if '"' not in line:
            line = line.partition(" # ")[0]
        cells, width = split_cells(line, self._layout.delimiter), len(self._names)
        if len(cells) == width - 1 and not self._names[-1] and any(self._names):
            cells.append("")
        return (
            cells[:width]
            if len(cells) >= width and all(cell.strip() in ("", "nan") for cell in cells[width:])
            else None
        )

    def _is_header(self, line: str) -> bool:
        names = [squashed(cell) for cell in split_cells(line, self._layout.delimiter)]
        wanted = {column: self._names[column] for column in self._columns if self._names[column]}
        if len(set(wanted.values()) & set(names)) < 3:
            return False
        if any(names[column : column + 1] != [name] for column, name in wanted.items()):
            raise InputError("a second header further down has other columns. Split the file there.")
        return True

    def is_cut(self, line: str, recent: list[str], report: Report) -> bool:
        """Judge a last line that has no line end, by its length and by the digits of its last number."""
        if is_comment(line) or not line.strip(' \t,;|"'):
            return False
        cells = self._cells(line)
        if cells is None:
            return True
        if len(cells) - 1 not in self._columns:
            return False
        earlier = {_decimals(row[-1]) for text in recent if (row := self._cells(text))}
        if math.isnan(parse_number(cells[-1], None)) and not (self._clock and self._clock.column == len(cells) - 1):
            return True
        if len(recent) < 10 or not earlier or _decimals(cells[-1]) >= min(earlier):
            return False
        if len(earlier) > 1 and _decimals(cells[-1]) < min(earlier) - 2:
            report.note("The last line has no line end and ends in a short number. It was kept, but may be cut off.")
        return len(earlier) == 1 and min(earlier) > 2


def _blanks_as_nan(text: str, mark: str) -> str:
    text = f"\n{text}\n"
    for blank in BLANKS:
        if blank.lower() != "nan" and blank in text:
            # Neighbouring blanks share a separator, so those between separators take two passes.
            for before, after in ((mark, mark), (mark, mark), (mark, "\n"), ("\n", mark)):
                text = text.replace(f"{before}{blank}{after}", f"{before}nan{after}")
    return text[1:-1]


def _decimals(cell: str) -> int:
    return len(re.sub(r"^[^.,]*", "", cell.strip()))
