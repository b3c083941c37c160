"""Presents nested data as a table: the variables of MATLAB and NumPy files, or JSON.

Arrays of one length stand side by side, and records of one kind below each other. Each such set is a part of the file.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import takewhile
from typing import Any

import numpy as np
from numpy.typing import NDArray

from viewer.formats.errors import InputError
from viewer.formats.logs.columns.choice import time_candidates
from viewer.formats.logs.columns.dialects import PLAIN, recognise
from viewer.formats.logs.columns.groups import find_groups
from viewer.formats.logs.options import KINDS, LogOptions
from viewer.formats.logs.tables import parts
from viewer.formats.logs.tables.in_memory import ArrayTable, Column
from viewer.formats.logs.tables.layout import MAX_COLUMNS

_KIND_KEYS = ("sensor", "type", "topic")  # A record's word for what it holds.
_RATE_NAME = re.compile(r"fs|hz|freq(uency)?|(sampl(e|ing)_?)(rate|freq(uency)?)(_?hz)?", re.IGNORECASE)
_MATRIX_SHAPES = ((3, 3), (3, 4), (4, 4))
_MOST_DEPTH = 12


def table_of(data: Any, format_name: str, options: LogOptions) -> ArrayTable:
    by_length: dict[tuple[str, int], list[Column]] = defaultdict(list)
    preamble = []
    for kind, name, values in _arrays(data, "", 0):
        if values.size > 1:
            for column in _columns(name, values):
                by_length[kind, len(column[1])].append(column)
        elif values.size:
            is_rate = _RATE_NAME.fullmatch(name.rpartition(".")[2])
            is_number = values.dtype.kind != "U"
            preamble.append(f"rate: {values.item():.9f}" if is_rate and is_number else f"{name}: {values.item()}"[:200])
    sets = [
        (owner or kind, own) for (kind, _), columns in by_length.items() for owner, own in _by_owner(columns).items()
    ]
    found: dict[str, list[Column]] = {}
    for kind, columns in sets:
        found.setdefault(_part_name(kind, columns), _without_common_start(columns))
    found = {name: columns for name, columns in found.items() if 3 <= len(columns) <= MAX_COLUMNS}
    if not found:
        raise InputError(f"this {format_name} has no table of numbers with one sample to a row. Export one as CSV.")
    ranks = {name: _rank(columns, options) for name, columns in found.items()}
    ranked = sorted(found, key=ranks.__getitem__)
    tag = parts.wanted_part(options, found) or ranked[0]
    others = [name for name in ranked if name != tag and ranks[name][0] <= max(ranks[tag][0], len(KINDS) - 1)]
    above = "\n".join(preamble[:200])
    dialect = recognise([name for name, _ in found[tag]], above, header_assumed=False)
    dialect = replace(dialect, name=format_name) if dialect is PLAIN else dialect
    notes = [parts.played_note(tag, others)] if others else []
    return ArrayTable(found[tag], dialect, tag, notes, above, others[: parts.MOST_OFFERED])


def _by_owner(columns: list[Column]) -> dict[str, list[Column]]:
    """A structure with a motion and a clock of its own is a part by itself, though others are of its length."""
    owners = []
    for name, _ in columns:
        parent, _, last = name.rpartition(".")
        if parent and time_candidates([last]):
            inside = [other.removeprefix(f"{parent}.") for other, _ in columns if other.startswith(f"{parent}.")]
            owners += [parent] if len(inside) < len(columns) and find_groups(inside) else []
    owned = defaultdict(list)
    for column in columns:
        owned[max((each for each in owners if column[0].startswith(f"{each}.")), key=len, default="")].append(column)
    return owned


def _rank(columns: list[Column], options: LogOptions) -> tuple[int, int]:
    """An attitude by name comes first, and then the longest."""
    kinds = [options.use] if options.use else list(KINDS)
    places = [kinds.index(each.kind) for each in find_groups([name for name, _ in columns]) if each.kind in kinds]
    return min(places, default=len(KINDS)), -len(columns[0][1])


def _part_name(kind: str, columns: list[Column]) -> str:
    return parts.as_tag(kind or columns[0][0].partition("[")[0]) or "data"


def _without_common_start(columns: list[Column]) -> list[Column]:
    """The name of a structure that holds all of them is kept only where it says what they are, as in gyro.x."""
    names = [name for name, _ in columns]
    paths = [name.split(".")[:-1] for name in names]
    depth = len([*takewhile(lambda words: len(set(words)) == 1, zip(*paths, strict=False))])
    short = [name.split(".", depth)[-1] for name in names]
    needed = set() if find_groups(short) else {column for group in find_groups(names) for column in group.columns}
    return [(name if place in needed else short[place], cells) for place, (name, cells) in enumerate(columns)]


def _joined(parent: str, key: object) -> str:
    return f"{parent}.{key}" if parent else str(key)


def _arrays(data: Any, name: str, depth: int) -> Iterator[tuple[str, str, NDArray[Any]]]:
    """Yield the kind of record that each array is from, if any, its name, and its values."""
    if depth > _MOST_DEPTH:
        return
    if isinstance(data, np.ndarray) and data.dtype.names:
        data = {key: data[key] for key in data.dtype.names}
    elif isinstance(data, np.ndarray) and data.dtype.kind == "O":
        data = data.ravel().tolist()
    if isinstance(data, Mapping) and len(data) > 4 and all(re.fullmatch(r"[\d.]+", str(key)) for key in data):
        data = [{"key": key, **each} if isinstance(each, Mapping) else each for key, each in data.items()]
    if isinstance(data, Mapping):
        for key, value in data.items():
            yield from _arrays(value, _joined(name, key), depth + 1)
    elif isinstance(data, list) and any(isinstance(each, Mapping) for each in data):
        for kind, records in _records_by_kind(data).items():
            label = _joined(name, kind[0]) if kind[0] else name
            for key in kind[1:]:
                cells = [record[key] for record in records]
                for _, column, values in _arrays(cells, _joined(label, key), depth + 1):
                    yield label or "records", column, values
    elif (array := _as_array(data)) is not None:
        yield "", name, array
    elif isinstance(data, list) and len(data) < 100:
        for place, each in enumerate(data, 1):
            yield from _arrays(each, _joined(name, f"part{place}"), depth + 1)


def _records_by_kind(records: Sequence[Any]) -> dict[tuple[str, ...], list[Mapping[str, Any]]]:
    """A kind is a word for them, which may be empty, and then their keys."""
    kinds = defaultdict(list)
    for record in records:
        if isinstance(record, Mapping):
            word = next((record[key] for key in _KIND_KEYS if isinstance(record.get(key), str)), "")
            kinds[word, *sorted(record)].append(record)
    return kinds


def _as_array(data: Any) -> NDArray[Any] | None:
    """Numbers, or else text. Whole numbers stay whole, since a float cannot hold nanoseconds since 1970."""
    try:
        values = np.asarray(data)
    except ValueError:
        return None
    if values.dtype.kind in "iuf":
        return values
    for kind in (np.int64, float) if values.dtype.kind == "U" else (float,) * (values.dtype.kind in "Ob"):
        try:
            return values.astype(kind)
        except (ValueError, TypeError, OverflowError):
            continue
    return values if values.dtype.kind == "U" and values.ndim < 2 else None


def _columns(name: str, values: NDArray[Any]) -> list[Column]:
    """Time runs along the longest axis."""
    values = values.squeeze()
    if values.ndim == 1:
        return [(name, values)]
    values = np.moveaxis(values, int(np.argmax(values.shape)), 0)
    if values[0].size > MAX_COLUMNS:
        return []
    if values.shape[1:] in _MATRIX_SHAPES:
        return [(f"{name} R{i + 1}{j + 1}".strip(), values[:, i, j]) for i, j in np.ndindex(3, 3)]
    columns = values.reshape(len(values), -1).T
    return [(f"{name}[{place}]" if name else "", column) for place, column in enumerate(columns)]
