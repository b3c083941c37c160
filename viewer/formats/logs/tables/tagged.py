"""Presents lines of several kinds, or with labels among their numbers, as one table.

One kind of line gives the rows. The other kinds that come between two of them add columns, so nothing is blended.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from viewer.formats.errors import InputError, suggest
from viewer.formats.logs.columns.choice import time_candidates
from viewer.formats.logs.columns.dialects import Dialect
from viewer.formats.logs.columns.groups import all_groups, find_groups
from viewer.formats.logs.columns.names import squashed
from viewer.formats.logs.log import counted
from viewer.formats.logs.options import KINDS, LogOptions, wanted_tag
from viewer.formats.logs.questions import MOST_ANSWERS, Question, answers_for
from viewer.formats.logs.tables.cells import is_stamp
from viewer.formats.logs.tables.in_memory import ArrayTable, Column
from viewer.formats.logs.tables.labelled_line import ARRIVAL, CHECKSUM, Shape, tag_of, take_apart, value_names
from viewer.formats.logs.tables.layout import is_comment
from viewer.formats.logs.tables.sketches import Sketch, sketch_of

_LABELLED = Dialect("labelled lines", body="board")
_SLASHED = re.compile(r"-?\d+\.\d+(/-?\d+\.\d+){2,}")  # As many sketches print three angles.
_PROBED_LINES = 300
_MOST_KINDS = 2000


@dataclass(eq=False)
class _Kind:
    """The lines of one shape."""

    shape: Shape
    names: list[str]
    places: list[int] = field(default_factory=list)  # Of its lines in the file.
    arrivals: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    tag: str = ""
    sketch: Sketch | None = None

    @property
    def known_names(self) -> Sequence[str]:
        return self.sketch.names if self.sketch else self.names

    @property
    def is_partial(self) -> bool:
        """Whether its lines are too short to hold three angles, which may then be spread over several."""
        return len(self.names) < 3

    def columns(self) -> list[Column]:
        """A word that is a cell of its own counts as a column, as it would in a spreadsheet."""
        columns: list[Column] = []
        names = self.names
        if self.sketch:
            names = ["as printed"] * len(names) if self.sketch.decode else [*self.sketch.names]
        for words, name, cells in zip(self.shape, names, zip(*self.rows, strict=True), strict=False):
            if words.endswith(","):
                columns.append(("", np.full(len(cells), np.nan)))
            if is_stamp(cells[0]):
                columns.append((name if time_candidates([name]) else "time", np.array(cells)))
            else:
                columns.append((name, np.array([_number(cell) for cell in cells])))
        if (
            self.sketch and self.sketch.decode
        ):  # What it printed stays, in the same columns, for --euler-columns and its kin.
            printed = np.array([[*map(_number, row)] for row in self.rows]).T
            decoded = np.full((len(self.sketch.names), len(self.rows)), np.nan)
            is_whole = (np.abs(printed) < 1e30).all(axis=0)
            decoded[:, is_whole] = self.sketch.decode(printed[:, is_whole])
            columns += zip(self.sketch.names, decoded, strict=True)
        return columns


def _number(cell: str) -> float:
    try:
        return float(cell.replace("−", "-"))
    except ValueError:
        return np.nan


def has_arrows(lines: Sequence[str]) -> bool:
    probes = _probes(lines)
    return sum(bool(ARRIVAL.match(line)) for line in probes) > len(probes) / 2


def _is_remark(line: str) -> bool:
    """Some boards start their data with #, as in "#YPR=30,10,-20"."""
    return is_comment(line) and not re.match(r"#[\w-]+=-?[\d.]+,", line)


def _probes(lines: Sequence[str]) -> list[str]:
    filled = [line[:2000] for line in lines if line.strip() and not _is_remark(line)]
    return filled[-_PROBED_LINES:]


def is_tagged(lines: Sequence[str], has_header: bool) -> bool:
    """Whether most lines have labels on their numbers, or else tags of more than one kind."""
    probes = _probes(lines)
    if not has_header and sum(bool(_SLASHED.fullmatch(line.strip())) for line in probes) > len(probes) / 2:
        return True
    shapes = Counter(line.shape for line in map(take_apart, probes) if line.values)
    worded = {shape: count for shape, count in shapes.items() if any(shape) and count > max(len(probes) / 20, 1)}
    if not worded or sum(worded.values()) < 0.3 * len(probes):
        return False
    if CHECKSUM.search(probes[-1]) and CHECKSUM.search(probes[len(probes) // 2]):
        return True
    if has_header and len(set(map(len, worded))) == 1 and not has_header_for_each_tag(lines):
        return not any(words.endswith(",") for shape in worded for words in shape)
    is_one_plain_table = len(worded) == 1 and all(words.endswith(",") or not words for words in next(iter(worded))[:-1])
    return not is_one_plain_table or any(find_groups(value_names(shape)) for shape in worded)


def is_sketch(lines: Sequence[str]) -> bool:
    """One that starts with a number that keeps rising is a plain table with a clock."""
    probes = [line for line in _probes(lines) if sketch_of(line)]
    firsts = [_number(line.split()[0]) for line in probes]
    return len(probes) > len(_probes(lines)) / 2 and not (np.diff(firsts) > 0).all()


def has_header_for_each_tag(lines: Sequence[str]) -> bool:
    """As in "ATT,time,roll,pitch,yaw" and "GPS,time,lat,lon" above lines that start with ATT or GPS."""
    headers = {cells[0] for line in lines[:100] if len(cells := _header_cells(line)) > 2}
    tags = {tag_of(take_apart(line).shape[:1]) for line in _probes(lines)[-50:]}
    return bool(headers & tags)


def _header_cells(text: str) -> list[str]:
    line = take_apart(text)
    rest = ARRIVAL.sub("", text, count=1).strip("#% ")
    if line.values or len(rest) > 2000:
        return []
    return [cell.strip() for cell in (re.split(r"[,;|\t]", rest) if re.search(r"[,;|\t]", rest) else rest.split())]


class _Selection(NamedTuple):
    """The kind of line that gives the rows, those that add columns, and the rest."""

    chosen: _Kind
    companions: list[_Kind]
    others: list[_Kind]
    preamble: str
    dialect: Dialect

    def table(self, companion_columns: list[Column]) -> ArrayTable:
        chosen, others = self.chosen, self.others
        arrivals = [("arrival time", np.array(chosen.arrivals))] if any(chosen.arrivals) else []
        notes = []
        if others:
            tags = ", ".join(kind.tag for kind in others[:MOST_ANSWERS])
            left_out = counted(sum(len(kind.rows) for kind in others), "line")
            notes.append(f"Played the {chosen.tag} lines, and left out {left_out} of {tags}. For those, give --rows.")
        playable = [kind.tag for kind in others if find_groups(kind.known_names)][:MOST_ANSWERS]
        columns = [*arrivals, *chosen.columns(), *companion_columns]
        return ArrayTable(columns, self.dialect, chosen.tag, notes, self.preamble, playable)


def _select(lines: Iterable[str], options: LogOptions) -> _Selection:
    kinds, preamble = _sort_lines(lines)
    for kind in kinds:
        if kind.sketch and any(other.tag == kind.sketch.unless for other in kinds):
            kind.sketch = None
    chosen = _choose_kind(kinds, options)
    companions = [kind for kind in kinds if kind is not chosen and _goes_with(kind, chosen)]
    others = [kind for kind in kinds if kind is not chosen and kind not in companions]
    is_listed = any(map(options.columns, KINDS))  # Then the user knows better whose lines they are.
    dialect = chosen.sketch.dialect if chosen.sketch and not is_listed else _LABELLED
    return _Selection(chosen, companions, others, preamble, dialect)


def read_tagged(lines: Iterable[str], options: LogOptions) -> ArrayTable:
    selection = _select(lines, options)
    return selection.table([column for kind in selection.companions for column in _beside(kind, selection.chosen)])


class TaggedStream:
    """Sorts its first lines as a file's. Then each `table` has a row for each round of lines that has ended."""

    def __init__(self, first_lines: Sequence[str], options: LogOptions) -> None:
        self._selection = selection = _select(first_lines, options)
        self._kinds = {kind.shape: kind for kind in (selection.chosen, *selection.companions)}
        # A line that comes far more seldom than the chosen one, such as a temperature, ends no round.
        regular = [kind for kind in self._kinds.values() if 2 * len(kind.rows) > len(selection.chosen.rows)]
        self._last_kind = max(regular, key=lambda kind: kind.places[0])
        self._latest = {shape: ["nan"] * len(kind.names) for shape, kind in self._kinds.items()}
        self._elapsed = 0.0

    def table(self, lines: Iterable[str]) -> tuple[ArrayTable | None, int]:
        """Return it with the number of lines that are of no known kind."""
        chosen, unknown_lines = self._selection.chosen, 0
        for kind in self._kinds.values():
            kind.rows, kind.arrivals = [], []
        for line in map(take_apart, lines):
            if line.shape not in self._kinds:
                unknown_lines += all(line.shape != other.shape for other in self._selection.others)
                continue
            self._latest[line.shape] = line.values
            if line.shape == self._last_kind.shape:
                for shape, kind in self._kinds.items():
                    kind.rows.append(self._latest[shape])
        if not chosen.rows:
            return None, unknown_lines
        columns = [column for kind in self._selection.companions for column in _added_columns(kind, chosen)]
        table = self._selection.table(columns)
        if chosen.sketch and chosen.sketch.has_time_steps:
            times = table.columns[table.header.index(chosen.sketch.names[0])][1]
            times += self._elapsed
            self._elapsed = float(np.fmax.reduce(times, initial=self._elapsed))
        return table, unknown_lines


def _sort_lines(lines: Iterable[str]) -> tuple[list[_Kind], str]:
    """Return the kinds that are more than chatter, and the text above the first numbers."""
    by_shape: dict[Shape, _Kind] = {}
    headers: list[list[str]] = []
    preamble = []
    for place, text in enumerate(lines):
        line = take_apart(text)
        if place < _PROBED_LINES and (not by_shape or _is_remark(text)):
            preamble.append(text)
        if not line.values and len(headers) < _MOST_KINDS and (cells := _header_cells(text)):
            headers.append(cells)
        if not line.values or _is_remark(text) or (line.shape not in by_shape and len(by_shape) > _MOST_KINDS):
            continue
        kind = by_shape.get(line.shape) or by_shape.setdefault(
            line.shape, _Kind(line.shape, _names(line.shape, headers), sketch=sketch_of(ARRIVAL.sub("", text, count=1)))
        )
        kind.places.append(place)
        kind.arrivals.append(line.arrival)
        kind.rows.append(line.values)
    if not by_shape:
        raise InputError("not a log: found no lines of numbers.")
    kinds = _without_fragments(list(by_shape.values()))
    for kind in kinds:
        tag = tag_of(kind.shape) or "unlabelled"
        namesakes = [other for other in kinds if (tag_of(other.shape) or "unlabelled") == tag]
        kind.tag = tag if len(namesakes) == 1 else f"{tag} {namesakes.index(kind) + 1}"
    return kinds, "\n".join(preamble)


def _names(shape: Shape, headers: list[list[str]]) -> list[str]:
    """A line of names above serves for values that have no labels of their own."""
    count, tag = len(shape) - 1, tag_of(shape)
    for cells in reversed(headers):
        names = [cell for cell in cells if cell and cell != tag]
        if len(names) == count and sum(map(bool, shape)) <= 1 and (tag in cells if tag else find_groups(names)):
            return names
    return value_names(shape)


def _without_fragments(kinds: list[_Kind]) -> list[_Kind]:
    """A line that was cut short, or a remark with a number in it, is far rarer than the data."""
    most = max(len(kind.rows) for kind in kinds)
    most_by_tag: dict[str, int] = defaultdict(int)
    for kind in kinds:
        most_by_tag[tag_of(kind.shape)] = max(most_by_tag[tag_of(kind.shape)], len(kind.rows))
    return [kind for kind in kinds if len(kind.rows) >= max(min(3, most), most_by_tag[tag_of(kind.shape)] / 4)]


def _choose_kind(kinds: list[_Kind], options: LogOptions) -> _Kind:
    if wanted := wanted_tag(options):
        named = [kind for kind in kinds if squashed(kind.tag) == squashed(wanted)]
        named = named or [kind for kind in kinds if squashed(kind.tag.split()[0]) == squashed(wanted)]
        if len(named) != 1:
            raise InputError(f"--rows: '{wanted}' is not one kind of line. {suggest(wanted, [k.tag for k in kinds])}")
        return named[0]
    parts = [(kind, name) for kind in kinds if kind.is_partial for name in kind.names]
    spread = find_groups([name for _, name in parts])
    for form in [options.use] if options.use else KINDS:
        holders = [kind for kind in kinds if any(group.kind == form for group in find_groups(kind.known_names))]
        holders += [parts[min(group.columns)][0] for group in spread if group.kind == form]
        if holders:
            break
    rivals = holders or [kind for kind in kinds if len(kind.names) >= 3] or kinds
    if len(rivals) == 1:
        return rivals[0]
    tags = [kind.tag for kind in rivals[:MOST_ANSWERS]]
    words = f"it mixes lines of {', '.join(tags)}. Which of them hold the motion?"
    raise Question(words, answers_for("rows", {tag: tag for tag in tags}))


def _goes_with(kind: _Kind, chosen: _Kind) -> bool:
    """Another device's attitude does not, and neither do its sensors, which cannot be told from this one's."""
    if kind.is_partial:
        return chosen.is_partial or (len(kind.names) == 1 and bool(time_candidates(kind.names)))
    own, theirs = ({group.kind for group in all_groups(each.known_names)} for each in (chosen, kind))
    return bool(theirs) and theirs <= {"gyro", "accelerometer", "magnetometer"} - own


def _beside(kind: _Kind, chosen: _Kind) -> list[Column]:
    """Return a companion's columns, with the values that were printed in the same round as each chosen line."""
    own_places = np.array(chosen.places)
    is_printed_first = kind.places[0] < chosen.places[0]
    lines = np.searchsorted(kind.places, own_places) - is_printed_first
    places = np.take(kind.places, lines, mode="clip")
    rounds = np.searchsorted(own_places, places) - (not is_printed_first)
    is_present = (rounds == np.arange(len(own_places))) & (lines >= 0)
    return [
        (name, np.where(is_present, cells.take(lines, mode="clip"), "" if cells.dtype.kind == "U" else np.nan))
        for name, cells in _added_columns(kind, chosen)
    ]


def _added_columns(kind: _Kind, chosen: _Kind) -> list[Column]:
    has_own_time = bool(time_candidates(chosen.names))
    return [(name, cells) for name, cells in kind.columns() if name and not (has_own_time and time_candidates([name]))]
