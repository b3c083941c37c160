"""Keeps the rows of one device, filter or kind, where a column says whose each row is."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from viewer.formats.errors import InputError, suggest
from viewer.formats.logs.columns.choice import ColumnChoice, find_column
from viewer.formats.logs.columns.names import listing, squashed
from viewer.formats.logs.log import Report
from viewer.formats.logs.options import RUN, LogOptions, wanted_labels, wanted_tag
from viewer.formats.logs.questions import Question, answers_for
from viewer.formats.logs.tables.cells import BLANKS, LabelCells
from viewer.formats.logs.tables.table import Table
from viewer.geometry.arrays import Array

_SOURCE_WORDS = "device|sensor|imu|node|unit|body|source|src|system|component|core|lane|filter|ekf|instance|child|topic"
_NAMES_A_SOURCE = re.compile(
    rf"c|i|id|tag|type|kind|name|mac|address|({_SOURCE_WORDS})(id|name|index|number|no|type|frameid)?"
)
_MOST_COLUMNS = 4
_MOST_STREAMS = 16
_MOST_JUDGED = 4000


@dataclass(frozen=True)
class LabelColumn:
    """A column that may say whose each row is."""

    column: int
    cells: LabelCells
    is_named_so: bool
    wanted: str | None


def label_columns(table: Table, taken: list[int], options: LogOptions) -> list[LabelColumn]:
    """Return those that the user named, those whose names say so, and those whose few values keep changing."""
    labels = {name: label for name, label in wanted_labels(options).items() if name != RUN or RUN in table.header}
    wanted = {find_column(name, table.header, "--rows"): label for name, label in labels.items()}
    free = [column for column in range(min(len(table.header), 200)) if column not in taken]
    if (tag := wanted_tag(options)) and not table.tag:
        holders = [column for column in free if tag in map(str.strip, table.first_cells(column))]
        if not holders:
            raise InputError(f"--rows: no column holds '{tag}' in the first rows. Name the column too, as in C=1.")
        wanted[holders[0]] = tag
    if set(wanted) & set(taken):
        raise InputError("--rows: that column holds the time or the motion. Name the one that says whose each row is.")
    named = [column for column in free if _NAMES_A_SOURCE.fullmatch(squashed(table.header[column].rpartition(".")[2]))]
    changing = [column for column in free if _keeps_changing(table.first_cells(column)[:200])]
    changing = [] if table.dialect.is_specified else changing
    columns = list(dict.fromkeys([*wanted, *named, *changing]))[: max(_MOST_COLUMNS, len(wanted))]
    return [
        LabelColumn(column, LabelCells(table.first_cells(column)), column in named, wanted.get(column))
        for column in columns
    ]


def _keeps_changing(cells: list[str]) -> bool:
    labels = [label for cell in cells if (label := cell.strip()) not in BLANKS]
    count = len(set(labels))
    is_few = 1 < count <= min(_MOST_STREAMS, len(labels) / 2)
    return is_few and sum(a != b for a, b in pairwise(labels)) > max(count, len(labels) / 20)


def one_stream(
    labels: list[LabelColumn],
    codes: Array,
    values: Array,
    times: Array,
    choice: ColumnChoice,
    table: Table,
    report: Report,
) -> NDArray[np.bool_]:
    """Return which rows to keep. `codes` has a row for each of `labels`, and `values` is what is to be played."""
    kept = np.ones(values.shape[1], dtype=bool)
    for label, code in zip(labels, codes, strict=True):
        names = label.cells.labels
        if len(names) < 2 and label.wanted is None:
            continue
        usable = kept & ~np.isnan(code) & np.isfinite(values).all(axis=0)
        counts = np.bincount(code[usable].astype(int), minlength=len(names))
        present = sorted((name for name, count in zip(names, counts, strict=True) if count > 1), key=_in_natural_order)
        title = listing(table.header, [label.column])
        if label.wanted is not None:
            if label.wanted not in names:
                raise InputError(f"--rows: no row has {title} = {label.wanted}. {suggest(label.wanted, names[:20])}")
            chosen = label.wanted
        elif not 1 < len(present) <= _MOST_STREAMS or not _is_mixed(
            label, code[usable], values[:, usable], times[usable]
        ):
            continue
        elif choice.played.family in ("listed", "content") and not all(name.isdecimal() for name in present):
            words = f"column {label.column + 1} tags its rows as {', '.join(present)}. Which of them hold the motion?"
            raise Question(words, answers_for("rows", {f"{label.column + 1}={name}": name for name in present}))
        else:
            chosen = present[0]
        kept &= (code == names.index(chosen)) | np.isnan(code) & np.isnan(values).all(axis=0)
        report.found("rows", f"{title} = {chosen}", assumed=label.wanted is None)
        if others := [name for name in present if name != chosen]:
            start = (f"{table.tag}," if table.tag else "") + f"{title if title.isidentifier() else label.column + 1}="
            report.other_rows += [start + name for name in others]
            report.note(
                f"Played the rows with {title} = {chosen}. There are also rows with {title} = {', '.join(others)}. "
                f"For those, give --rows {start}{others[0]}."
            )
    return kept


def _in_natural_order(name: str) -> tuple[int, str]:
    return len(name) if name.isdecimal() else 0, name


def _is_mixed(label: LabelColumn, code: Array, values: Array, times: Array) -> bool:
    """A status or a mode changes too, but the time and the motion go smoothly on through such a change."""
    changes = code[1:] != code[:-1]
    if label.is_named_so and changes.sum() > 3 * len(label.cells.labels):
        return True
    by_stream = np.argsort(code, kind="stable")
    within = code[by_stream[1:]] == code[by_stream[:-1]]
    before, after = by_stream[:-1][within], by_stream[1:][within]
    starts = np.flatnonzero(changes)
    if (times[starts + 1] <= times[starts]).mean() > 0.25 and (times[after] > times[before]).mean() > 0.9:
        return True
    # Where another source's rows come between, a source takes up its own motion again.
    resumes = after > before + 1
    if resumes.sum() > 2:
        own_step = _usual_step(values, before[resumes], after[resumes])
        return _usual_step(values, after[resumes] - 1, after[resumes]) > 1.5 * own_step
    return label.is_named_so and _usual_step(values, starts, starts + 1) > 5 * _usual_step(values, before, after)


def _usual_step(values: Array, before: NDArray[np.intp], after: NDArray[np.intp]) -> float:
    some = slice(None, None, len(before) // _MOST_JUDGED + 1)
    return float(np.median(np.abs(values[:, after[some]] - values[:, before[some]]).sum(axis=0)))
