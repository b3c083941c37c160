"""Presents one kind of message of a DataFlash log as a table: ArduPilot's, binary or text, or PX4's older sdlog2.

The format describes itself, and is read here with numpy. Importing pymavlink's reader would run the user's
~/.pymavlink/mavextra.py, and opening a file must never run code.
"""

import mmap
import re
from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from viewer.formats.errors import InputError
from viewer.formats.logs.columns.dialects import DATAFLASH, ULOG
from viewer.formats.logs.log import counted
from viewer.formats.logs.options import LogOptions, wanted_tag
from viewer.formats.logs.progress import Progress
from viewer.formats.logs.tables import parts
from viewer.formats.logs.tables.cells import parse_number
from viewer.formats.logs.tables.in_memory import CUT_SHORT, ArrayTable, at_times
from viewer.geometry.arrays import Array

_MARK = b"\xa3\x95"
_FORMAT_TYPE, _FORMAT_LENGTH, _HEAD_LENGTH = 0x80, 89, 3
_FORMAT_LINE = re.compile(r"FMT, ?\d+, ?\d+, ?\w+,")
_LETTERS = {"i1": "b", "u1": "BM", "i2": "hc", "u2": "HC", "i4": "ieL", "u4": "IE", "i8": "q", "u8": "Q"}
_LETTERS |= {"f2": "g", "f4": "f", "f8": "d", "S4": "n", "S16": "N", "S64": "Za"}
_TYPES = {letter: f"<{code}" for code, letters in _LETTERS.items() for letter in letters}
_DIVISORS = {"c": 100, "C": 100, "e": 100, "E": 100, "L": 10**7}
_ATTITUDES = ("ATT", "AHR2", "XKQ", "NKQ")  # ATT is what the vehicle flew by; the rest are its estimators'.
_GYRO = "IMU"
_RATE_FIELDS = ("GyrX", "GyrY", "GyrZ")
_CLOCKS = {"TimeUS": "TimeUS", "TimeMS": "TimeMS", "StartTime": "TimeUS"}
_SDLOG2 = replace(ULOG, name="PX4 sdlog2", ignored="g[xyz]")  # Those are gravity.
_BYTES_AT_ONCE = 2**16


@dataclass(eq=False)
class _Kind:
    """The messages of one name. `places` are their offsets in a binary log, or their lines in a text one."""

    name: str
    letters: str
    fields: list[str]
    places: "array[int]" = field(default_factory=lambda: array("q"))
    values: "array[float]" = field(default_factory=lambda: array("d"))  # Of a text log, row after row.

    @property
    def size(self) -> int:
        return sum(np.dtype(_TYPES[letter]).itemsize for letter in self.letters)

    def columns(self, raw: mmap.mmap | None) -> dict[str, Array]:
        if raw is None:
            return dict(zip(self.fields, np.reshape(self.values, (-1, len(self.fields))).T, strict=True))
        size = self.size
        packed = b"".join([raw[place + _HEAD_LENGTH : place + _HEAD_LENGTH + size] for place in self.places])
        rows = np.frombuffer(packed, [(str(place), _TYPES[letter]) for place, letter in enumerate(self.letters)])
        return {
            name: _numbers(rows[str(place)], letter)
            for place, (name, letter) in enumerate(zip(self.fields, self.letters, strict=False))
        }


def _numbers(cells: NDArray[Any], letter: str) -> Array:
    if cells.dtype.kind == "S":
        return np.full(len(cells), np.nan)
    with np.errstate(invalid="ignore"):
        return cells.astype(float) / _DIVISORS.get(letter, 1)


def is_binary_log(head: bytes) -> bool:
    return head.startswith(_MARK) or _MARK + b"\x80\x80\x59FMT\0" in head[:1024]


def is_text_log(lines: Sequence[str]) -> bool:
    return any(_FORMAT_LINE.match(line.lstrip()) for line in lines[:200])


def read_binary_log(path: Path, options: LogOptions, progress: Progress) -> ArrayTable:
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as raw:
        kinds, notes = _walk(raw, progress)
        is_plane = raw.find(b"ArduPlane", 0, 2**20) >= 0
        return _table(kinds, raw, options, notes, is_plane)


def _walk(raw: mmap.mmap, progress: Progress) -> tuple[list[_Kind], list[str]]:
    """Go from each message to the next, and past any damage to the next that can be trusted."""
    lengths = [0] * 256
    lengths[_FORMAT_TYPE] = _FORMAT_LENGTH
    kinds = [_Kind("", "", [])]  # The first takes those that cannot be decoded.
    by_type = [kinds[0]] * 256
    place, end, report_at, damaged, is_cut = 0, len(raw), 0, 0, False
    while place < end:
        if place >= report_at:
            progress(place / end)
            report_at = place + _BYTES_AT_ONCE
        head = raw[place : place + _HEAD_LENGTH]
        length = lengths[head[2]] if head[:-1] == _MARK else 0
        if length and place + length <= end:
            by_type[head[2]].places.append(place)
            if head[2] == _FORMAT_TYPE:
                _define(raw[place + _HEAD_LENGTH : place + length], lengths, kinds, by_type)
            place += length
            continue
        following = _next_message(raw, place + 1, lengths)
        damaged += following < end
        is_cut = following == end and _MARK.startswith(head[:2])  # A card fills the rest of a file with one byte.
        place = following
    notes = [f"Skipped {counted(damaged, 'damaged part')} of this log."] * bool(damaged) + [CUT_SHORT] * is_cut
    return kinds[1:], notes


def _next_message(raw: mmap.mmap, start: int, lengths: list[int]) -> int:
    """A payload may hold the mark by chance, so another must follow where this message ends."""
    while 0 <= (start := raw.find(_MARK, start)) < len(raw) - _HEAD_LENGTH:
        after = start + lengths[raw[start + 2]]
        if start < after <= len(raw) and _MARK.startswith(raw[after : after + 2]):
            return start
        start += 1
    return len(raw)


def _define(payload: bytes, lengths: list[int], kinds: list[_Kind], by_type: list[_Kind]) -> None:
    number, length = payload[:2]
    texts = payload[2:6], payload[6:22], payload[22:]
    name, letters, fields = (text.partition(b"\0")[0].decode("ascii", "replace") for text in texts)
    kind, known = _Kind(name, letters, fields.split(",")), by_type[number]
    is_sound = set(letters) <= _TYPES.keys() and 0 < kind.size <= length - _HEAD_LENGTH
    is_repeat = (known.name, known.letters) == (name, letters) and lengths[number] == length
    if number == _FORMAT_TYPE or length < _HEAD_LENGTH or is_repeat or (lengths[number] and not is_sound):
        return
    lengths[number] = length
    if is_sound:
        kinds.append(kind)
        by_type[number] = kind


def read_text_log(lines: Iterable[str], options: LogOptions) -> ArrayTable:
    kinds: dict[str, _Kind] = {}
    wanted = {*_ATTITUDES, _GYRO, "TIME", (wanted_tag(options) or "").upper()}
    damaged, is_plane = 0, False
    for place, line in enumerate(lines):
        name = line.partition(",")[0].strip()
        is_plane |= place < 5000 and "ArduPlane" in line
        if name != "FMT" and name not in wanted:
            continue
        cells = [cell.strip() for cell in line.rstrip(", \t").split(",")[1:]]
        if name == "FMT" and len(cells) > 4:
            kinds.setdefault(cells[2], _Kind(cells[2], cells[3], cells[4:]))
        elif (kind := kinds.get(name)) and len(cells) == len(kind.fields):
            kind.places.append(place)
            kind.values.extend(_text_numbers(cells))
        else:
            damaged += 1
    notes = [f"Skipped {counted(damaged, 'damaged line')} of this log."] * bool(damaged)
    return _table([*kinds.values()], None, options, notes, is_plane)


def _text_numbers(cells: list[str]) -> list[float]:
    try:
        return [*map(float, cells)]
    except ValueError:
        return [parse_number(cell, ".") for cell in cells]


def _table(
    kinds: list[_Kind], raw: mmap.mmap | None, options: LogOptions, notes: list[str], is_plane: bool
) -> ArrayTable:
    named = {kind.name: kind for kind in sorted(kinds, key=lambda kind: len(kind.places)) if kind.places}
    usual = {"gyro": [_GYRO], "quaternion": _ATTITUDES[2:]}.get(options.use or "", [*_ATTITUDES, _GYRO])
    tag = parts.wanted_part(options, named) or next((name for name in usual if name in named), None)
    if not tag:
        raise InputError(" ".join([f"this ArduPilot log has no {' or '.join(usual)} messages.", *notes]))
    columns = named[tag].columns(raw)
    if not _CLOCKS.keys() & columns.keys():
        columns |= _borrowed_clock(named[tag], named, raw, notes)
    if _GYRO in named and not columns.keys() >= set(_RATE_FIELDS):
        columns |= _gyro_beside(columns, named[_GYRO].columns(raw))
    others = [name for name in _ATTITUDES if name in named and name != tag]
    dialect = _SDLOG2 if "TIME" in named and "StartTime" in named["TIME"].fields else DATAFLASH
    # In a text log the tag is the first column, and columns are numbered alike in both.
    tag_column = np.full(len(named[tag].places), np.nan)
    return ArrayTable(
        [("", tag_column), *columns.items()],
        replace(dialect, body="aircraft") if is_plane else dialect,
        tag,
        [parts.played_note(f"the {tag} messages", others), *notes],
        other_tags=others,
    )


def _borrowed_clock(kind: _Kind, named: dict[str, _Kind], raw: mmap.mmap | None, notes: list[str]) -> dict[str, Array]:
    """In old logs only some messages have a time. The rest take it from the commonest of those."""
    clocks = [(other, name) for other in named.values() for name in _CLOCKS if name in other.fields]
    if not clocks:
        return {}
    other, name = clocks[-1]
    notes.append(f"The {kind.name} messages have no time, so it is taken from the {other.name} messages before them.")
    before = np.maximum(np.searchsorted(other.places, kind.places) - 1, 0)
    return {_CLOCKS[name]: other.columns(raw)[name][before]}


def _gyro_beside(attitude: dict[str, Array], imu: dict[str, Array]) -> dict[str, Array]:
    """Return the first gyro's rates at the attitude's times."""
    clock = next((name for name in _CLOCKS if name in attitude and name in imu), None)
    if not clock or not imu.keys() >= set(_RATE_FIELDS):
        return {}
    first = imu["I"] == np.fmin.reduce(imu["I"]) if "I" in imu else np.ones(len(imu[clock]), bool)
    if not first.any():
        return {}
    return {name: at_times(attitude[clock], imu[clock][first], imu[name][first]) for name in _RATE_FIELDS}
