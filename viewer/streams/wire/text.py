"""Lines of text, in any form that the log reader knows, or in Teleplot's."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from viewer.formats.errors import InputError
from viewer.formats.logs.columns.dialects import recognise
from viewer.formats.logs.options import LogOptions
from viewer.formats.logs.tables import ros_echo, source
from viewer.formats.logs.tables.cells import parse_number
from viewer.formats.logs.tables.delimited import TextTable
from viewer.formats.logs.tables.in_memory import ArrayTable
from viewer.formats.logs.tables.opening import delimited_layout
from viewer.formats.logs.tables.table import Table
from viewer.formats.logs.tables.tagged import TaggedStream
from viewer.streams.wire.base import Wire

MOST_LINE_BYTES = 8192
_MOST_ECHO_LINES = 2000
_UNPRINTABLE = re.compile("[\0-\x08\x0b-\x1f\ufffd]")
_COLOUR = re.compile(r"\x1b\[[\d;]*m")  # As an ESP32 prints around each line.
_NUMBER = r"[-+]?[\d.]+(?:[eE][-+]?\d+)?"
_POINT = rf"{_NUMBER}(?::{_NUMBER})?"
_TELEPLOT_POINTS = re.compile(rf">?([A-Za-z_][\w./]*):({_POINT}(?:;{_POINT})*;?)(?:§([^|]*))?(?:\|\w*)?")
_TELEPLOT_SHAPE = re.compile(rf">?3D\|([^:]*):(?:.*:)?Q:({_NUMBER}):({_NUMBER}):({_NUMBER}):({_NUMBER})(?:[:|].*)?")


def _without_teleplot(line: str) -> Iterator[str]:
    """Yield its values as plainly labelled lines."""
    if shape := _TELEPLOT_SHAPE.fullmatch(line):
        yield "{} qx: {} qy: {} qz: {} qw: {}".format(*shape.groups())
    elif found := _TELEPLOT_POINTS.fullmatch(line):
        name, points, unit = found.groups()
        for point in points.strip(";").split(";"):
            time_ms, _, value = point.rpartition(":")
            if time_ms:
                yield f"time_ms: {time_ms}"
            yield f"{name} ({unit}): {value}" if unit else f"{name}: {value}"
    else:
        yield line


class TextWire(Wire):
    """The lines of its first table settle the form. That raises InputError if they have none."""

    def __init__(self, options: LogOptions) -> None:
        self._options = options
        self._rest = b""
        self._is_skipping = False  # The rest of a line that is too long.
        self._table_of: Callable[[list[str]], Table | None] | None = None
        self._echo_lines: list[str] = []

    def table(self, pieces: Sequence[tuple[bytes, object]]) -> Table | None:
        raw_lines = [line for data, sender in pieces for line in self._split(data, is_whole=bool(sender))]
        self.last_words = [_COLOUR.sub("", line.decode("utf-8-sig", "replace")) for line in raw_lines]
        clean = [line for line in self.last_words if not _UNPRINTABLE.search(line)]
        self.dropped += len(raw_lines) - len(clean)
        lines = [plain for line in clean for plain in _without_teleplot(line)]
        if not lines:
            return None
        return self._table_of(lines) if self._table_of else self._first_table(lines)

    def _split(self, data: bytes, is_whole: bool) -> list[bytes]:
        if not data:
            self._rest = b""
        *lines, self._rest = re.split(rb"[\r\n]", self._rest + (data.rstrip(b"\0") + b"\n" if is_whole else data))
        if lines and self._is_skipping:
            lines, self._is_skipping = lines[1:], False
        if len(self._rest) > MOST_LINE_BYTES:
            self.dropped += not self._is_skipping
            self._rest, self._is_skipping = b"", True
        self.dropped += sum(len(line) > MOST_LINE_BYTES for line in lines)
        return [line for line in lines if line.strip() and len(line) <= MOST_LINE_BYTES]

    def _first_table(self, lines: list[str]) -> Table | None:
        if "---" in lines and ros_echo.is_echo(2 * lines):
            keys = Counter(map(tuple, ros_echo.messages(lines))).most_common(1)[0][0]
            self._table_of = partial(self._echo_table, keys)
            return self._table_of(lines)
        # The reader takes a kind of line that comes only once for a remark.
        layout = delimited_layout(lines if len(lines) > 5 else lines + 2 * lines[-1:])
        if not layout:
            self._table_of = partial(self._tagged_table, TaggedStream(lines, self._options))
            return self._table_of(lines)
        later = replace(layout, first_row_line=0)
        self._table_of = lambda lines: TextTable(partial(source.chunks_of, "\n".join([*lines, ""])), later)
        return TextTable(partial(source.chunks_of, "\n".join([*lines, ""])), layout)

    def _tagged_table(self, stream: TaggedStream, lines: list[str]) -> Table | None:
        table, unknown_lines = stream.table(lines)
        self.dropped += unknown_lines
        return table

    def _echo_table(self, keys: tuple[str, ...], lines: list[str]) -> Table | None:
        if not keys:
            raise InputError("these messages have no fields.")
        lines = self._echo_lines + lines
        end = len(lines) - lines[::-1].index("---") if "---" in lines else 0
        self._echo_lines = lines[end:][-_MOST_ECHO_LINES:]
        if not (messages := [*ros_echo.messages(lines[:end])]):
            return None
        columns = []
        for key in keys:
            cells = [message.get(key, "") for message in messages]
            columns.append((key, np.array(cells if key.endswith("_id") else [parse_number(c, ".") for c in cells])))
        return ArrayTable(columns, recognise(keys, "", header_assumed=False))
