"""The rows worth keeping: the chosen columns, with good values, from one source."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from viewer.formats.errors import InputError
from viewer.formats.logs.columns.choice import ColumnChoice
from viewer.formats.logs.columns.groups import Group
from viewer.formats.logs.columns.names import listing, parse_name
from viewer.formats.logs.log import Report
from viewer.formats.logs.options import LogOptions
from viewer.formats.logs.progress import Progress
from viewer.formats.logs.samples import streams, timing
from viewer.formats.logs.samples.by_content import are_rotations
from viewer.formats.logs.tables.table import Table
from viewer.geometry.arrays import Array

_LARGEST = 1e30  # Loggers write the largest float for "no value".
_WITNESS_ROWS = 4000


class _EmptyColumnsError(InputError):
    """The columns are named but hold nothing, so other data may serve."""


@dataclass(frozen=True)
class Witness:
    """Some early rows of columns that show how the played ones should be read."""

    played: Array  # (M, columns)
    values: Array  # (M, its own columns)


@dataclass(frozen=True)
class Samples:
    """The N good rows of a table, in order of time. All is in the file's own units and axes, for `motion` to settle."""

    group: Group  # The columns that are played.
    elapsed: Array  # (N,), from 0, strictly increasing
    start: float  # What the clock reads at the first row.
    time_unit: timing.TimeUnit
    has_time_unit: bool  # Whether --time-unit would change the times.
    values: Array  # (columns, N)
    gyro_group: Group | None
    gyro: Array | None  # (3, N), NaN where missing
    witnesses: Mapping[str, Witness]  # By kind.


def best_samples(
    table: Table, choices: Iterable[ColumnChoice], options: LogOptions, progress: Progress
) -> tuple[Samples, Report]:
    """Read the first choice whose columns are not empty. The report tells of that choice alone."""
    empty: list[_EmptyColumnsError] = []
    for choice in choices:
        kind = choice.played.kind
        report = Report()
        report.found("format", table.dialect.name, assumed=table.header_assumed)
        for note in table.notes:
            report.note(note)
        report.other_rows += table.other_tags
        strays = listing(table.header, choice.passed_over)
        if empty:
            report.note(f"The file names attitude columns but leaves them empty, so its {kind} data is used.")
        elif strays and kind == "gyro" and not options.use:
            report.warn(f"[{strays}] are not a whole attitude, so they were passed over and the gyro is played.")
        elif strays and not table.dialect.is_specified:
            report.found("passed over", strays)
        try:
            return _read_samples(table, choice, options, report, progress), report
        except _EmptyColumnsError as error:
            empty.append(error)
    raise empty[0]


def _read_samples(
    table: Table, choice: ColumnChoice, options: LogOptions, report: Report, progress: Progress
) -> Samples:
    motion_columns = choice.columns
    time_base = timing.choose_time_base(table, choice, options, report)
    time_title = listing(table.header, time_base.columns)
    if set(time_base.columns) & set(motion_columns):
        raise InputError(f"'{time_title}' cannot be both the time and the motion. Check --time-column.")
    wanted = [*motion_columns, *time_base.columns]
    labels = streams.label_columns(table, wanted, options)
    readers = {**time_base.readers, **{label.column: label.cells for label in labels}}
    numbers = table.read([*wanted, *(label.column for label in labels)], readers, report, progress)
    _apply_signs(numbers, choice.groups)
    for column in numbers:
        column[~(np.abs(column) < _LARGEST)] = np.nan

    width = len(choice.played.columns)
    clock_rows = slice(len(motion_columns), len(wanted))
    times = time_base.times(numbers[clock_rows])
    own = streams.one_stream(labels, numbers[len(wanted) :], numbers[:width], times, choice, table, report)
    if not own.all():
        numbers = numbers.compress(own, axis=1)
        times = time_base.times(numbers[clock_rows])  # Before any bad row is dropped, so the rest keep their times.
    origin = time_base.origin(numbers[clock_rows])
    witnesses = _witnesses(table, choice, own, numbers[:width])
    good = _good_rows(times, numbers[:width], choice.played, table, report)
    if not good.all():
        _fill_between(numbers[width : len(motion_columns)], good)
        times = times[good]
        numbers = numbers.compress(good, axis=1)

    if time_base.clock:
        times = timing.unwrapped(times, time_base.clock, parse_name(table.header[time_base.clock.column]))
        times = timing.spread_within_ticks(times, report)
        rows = timing.forward_rows(times, table, options, report)
        if len(times) > 2 and len(times[rows]) == 1:
            raise InputError(f"the time in '{time_title}' never advances. Give --time-column or --sample-rate.")
        times = times[rows]
        numbers = numbers[:, rows]
    return Samples(
        group=choice.played,
        elapsed=times - times[0],
        start=float(times[0] + origin),
        has_time_unit=time_base.takes_a_unit,
        time_unit=timing.time_unit_of(times, time_base, table, options),
        values=numbers[:width],
        gyro_group=choice.gyro,
        gyro=numbers[width : width + 3] if choice.gyro else None,
        witnesses=witnesses,
    )


def _witnesses(table: Table, choice: ColumnChoice, own: NDArray[np.bool_], played: Array) -> dict[str, Witness]:
    """They are read apart, and only from the start of the file, so that a long log takes no longer for them."""
    columns = [column for group in choice.witnesses.values() for column in group.columns]
    if not columns:
        return {}
    numbers = table.read(columns, {}, Report(), lambda _: None, _WITNESS_ROWS)[:, : len(own)]
    numbers = numbers.compress(own[: numbers.shape[1]], axis=1)
    numbers[~(np.abs(numbers) < _LARGEST)] = np.nan
    _apply_signs(numbers, list(choice.witnesses.values()))
    played = played[:, : numbers.shape[1]]
    has_motion = np.asarray(np.isfinite(played).all(axis=0))
    if choice.played.kind in ("quaternion", "matrix"):
        has_motion &= played.any(axis=0)
    witnesses = {}
    for kind, group in choice.witnesses.items():
        values, numbers = np.split(numbers, [len(group.columns)])
        _fill_between(values, has_motion)
        rows = np.flatnonzero(has_motion & np.isfinite(values).all(axis=0))
        rows = rows[:: len(rows) // 500 + 1]
        if len(rows):
            witnesses[kind] = Witness(played[:, rows].T, values[:, rows].T)
    return witnesses


def _fill_between(values: Array, wanted: NDArray[np.bool_]) -> None:
    """In a merged table each sensor has rows of its own. Interpolate one, in place, if it has none of the wanted."""
    known = np.isfinite(values).all(axis=0)
    if known.any() and not (known & wanted).any():
        for column in values:
            column[wanted] = np.interp(np.flatnonzero(wanted), np.flatnonzero(known), column[known])


def _apply_signs(numbers: Array, groups: Sequence[Group]) -> None:
    """Negate, in place, the columns that the user listed with a minus sign."""
    start = 0
    for group in groups:
        for place, sign in enumerate(group.signs, start):
            if sign < 0:
                numbers[place] *= sign
        start += len(group.columns)


def _good_rows(times: Array, values: Array, group: Group, table: Table, report: Report) -> NDArray[np.bool_]:
    good: NDArray[np.bool_] = np.isfinite(times) & np.isfinite(values).all(axis=0)
    report.skipped(int(len(good) - good.sum()), "with missing or unreadable values")
    title = listing(table.header, group.columns)
    if group.kind == "matrix":
        sound = good & (are_rotations(values.T) == 1)
        if good.sum() > 2 * sound.sum():
            raise InputError(f"[{title}] are not a rotation, read row by row. Check --matrix-columns.")
        report.skipped(int(good.sum() - sound.sum()), "with a matrix that is not a rotation")
        good = sound
    elif len(group.columns) == 4:
        sound = _sound_quaternions(values, good, group, title, report)
        report.skipped(int(good.sum() - sound.sum()), "with a quaternion of the wrong length")
        good = sound
    if not good.any():
        raise _EmptyColumnsError(
            f"no row has a time and good values in [{title}]. "
            f"Check the columns, or name others with --{group.kind}-columns."
        )
    return good


def _sound_quaternions(
    values: Array, good: NDArray[np.bool_], group: Group, title: str, report: Report
) -> NDArray[np.bool_]:
    """Narrow the good rows to those of the file's usual length, which is not 1 if it holds scaled integers."""
    lengths = np.sqrt(np.einsum("ij,ij->j", values, values))
    sound: NDArray[np.bool_] = good & (lengths > 1e-12)
    if not sound.any():
        return sound
    some_lengths = timing.thinned(lengths[sound])
    usual_length = float(np.median(some_lengths))
    is_steady = (np.abs(some_lengths / usual_length - 1) < 0.02).mean() > 0.75
    if is_steady:
        sound &= np.abs(lengths / usual_length - 1) < 0.1
    elif group.family == "index" or "" in group.stem:
        raise InputError(
            f"[{title}] vary in length, so they may not be a quaternion. "
            "Confirm with --quaternion-columns, or give --use."
        )
    if np.abs(some_lengths - 1).mean() > 0.02 and abs(usual_length - 1) > 0.02:
        report.note(f"The quaternions have a length of about {usual_length:.5g}, and were scaled to 1.")
    return sound
