"""The rows worth keeping: the chosen columns, with good values, on a clock in seconds."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from viewer.formats.errors import InputError
from viewer.formats.logs.columns.choice import ColumnChoice, attitude_like_columns
from viewer.formats.logs.columns.groups import Group
from viewer.formats.logs.columns.names import listing
from viewer.formats.logs.log import Report
from viewer.formats.logs.options import LogOptions
from viewer.formats.logs.progress import Progress
from viewer.formats.logs.samples import timing
from viewer.formats.logs.tables.table import Table
from viewer.geometry.arrays import Array

_LARGEST = 1e30  # Loggers write the largest float for "no value".


class _EmptyColumnsError(InputError):
    """The columns are named but hold nothing, so other data may serve."""


@dataclass(frozen=True)
class Samples:
    """The N good rows of a table, in order of time.

    The time is settled. All else is in the file's own units and axes, for `motion` to interpret.
    """

    group: Group  # The columns that are played.
    time_s: Array  # (N,), from 0, strictly increasing
    values: Array  # (columns, N)
    gyro_group: Group | None
    gyro: Array | None  # (3, N), NaN where missing
    euler: Array | None  # (3, N), read only to settle a quaternion's order


def best_samples(
    table: Table, choices: Iterable[ColumnChoice], options: LogOptions, progress: Progress
) -> tuple[Samples, Report]:
    """Read the first choice whose columns are not empty. The report tells of that choice alone."""
    empty: list[_EmptyColumnsError] = []
    for choice in choices:
        kind = choice.played.kind
        report = Report()
        report.found("format", table.dialect.name, assumed=table.header_assumed)
        if empty:
            report.note(f"The file names attitude columns but leaves them empty, so its {kind} data is used.")
        elif kind == "gyro" and not options.use and (strays := attitude_like_columns(table.header)):
            report.warn(f"[{listing(table.header, strays)}] are not a whole attitude, so the gyro is played instead.")
        try:
            return _read_samples(table, choice, options, report, progress), report
        except _EmptyColumnsError as error:
            empty.append(error)
    raise empty[0]


def _read_samples(
    table: Table, choice: ColumnChoice, options: LogOptions, report: Report, progress: Progress
) -> Samples:
    time_base = timing.choose_time_base(table, options, report)
    time_title = listing(table.header, time_base.columns)
    motion_columns = [column for group in choice.groups for column in group.columns]
    if set(time_base.columns) & set(motion_columns):
        raise InputError(f"'{time_title}' cannot be both the time and the motion. Check --time-column.")
    numbers = table.read([*motion_columns, *time_base.columns], time_base.clock, report, progress)
    _apply_signs(numbers, choice.groups)
    for column in numbers:
        column[~(np.abs(column) < _LARGEST)] = np.nan

    # Counted before any row is dropped, so the rest keep their times.
    times = time_base.times(numbers[len(motion_columns) :])
    width = len(choice.played.columns)
    good = _good_rows(times, numbers[:width], choice.played, table, report)
    if not good.all():
        times = times[good]
        numbers = numbers.compress(good, axis=1)

    if time_base.clock:
        times = timing.unwrapped(times, time_base.clock)
        rows = timing.forward_rows(times, report)
        if len(times) > 2 and len(times[rows]) == 1:
            raise InputError(f"the time in '{time_title}' never advances. Give --time-column or --sample-rate.")
        times = times[rows]
        numbers = numbers[:, rows]
    time_s = timing.elapsed_s(times, time_base.clock, table, options, report)

    euler_start = width + 3 if choice.gyro else width
    return Samples(
        group=choice.played,
        time_s=time_s,
        values=numbers[:width],
        gyro_group=choice.gyro,
        gyro=numbers[width : width + 3] if choice.gyro else None,
        euler=numbers[euler_start : euler_start + 3] if choice.euler else None,
    )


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
    if group.kind == "quaternion":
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
    elif group.family == "index":
        raise InputError(
            f"[{title}] vary in length, so they may not be a quaternion. "
            "Confirm with --quaternion-columns, or give --use."
        )
    if np.abs(some_lengths - 1).mean() > 0.02 and abs(usual_length - 1) > 0.02:
        report.note(f"The quaternions have a length of about {usual_length:.5g}, and were scaled to 1.")
    return sound
