"""The rows worth keeping: the chosen columns, with good values, on a clock in seconds."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from viewer.formats.errors import InputError
from viewer.formats.logs.columns.choice import find_column, listing, time_candidates
from viewer.formats.logs.columns.dialects import stated_rate_hz
from viewer.formats.logs.columns.groups import Group
from viewer.formats.logs.columns.names import parse_name
from viewer.formats.logs.conventions import TIME_UNITS
from viewer.formats.logs.log import Report
from viewer.formats.logs.options import LogOptions
from viewer.formats.logs.progress import Progress
from viewer.formats.logs.samples import timing
from viewer.formats.logs.tables.table import Clock, Table
from viewer.geometry.arrays import Array

_LARGEST = 1e30  # Loggers write the largest float for "no value".


class EmptyColumnsError(InputError):
    """The columns are named but hold nothing, so other data may serve."""


@dataclass(frozen=True)
class Samples:
    group: Group
    time_s: Array
    values: Array  # (columns, N)
    gyro_group: Group | None
    gyro: Array | None  # (3, N), NaN where missing
    euler: Array | None  # (3, N), read only to settle a quaternion's order


def read_samples(
    table: Table,
    group: Group,
    gyro: Group | None,
    euler: Group | None,
    options: LogOptions,
    report: Report,
    progress: Progress,
) -> Samples:
    clock, time_columns, rate_hz = _choose_clock(table, options, report)
    groups = [each for each in (group, gyro, euler) if each]
    if set(time_columns) & {column for each in groups for column in each.columns}:
        raise InputError(
            f"'{listing(table.header, time_columns)}' cannot be both the time and the motion. Check --time-column."
        )
    numbers = table.read(
        [*(column for each in groups for column in each.columns), *time_columns], clock, report, progress
    )
    for row, sign in zip(
        numbers, [sign for each in groups for sign in each.signs or [1] * len(each.columns)], strict=False
    ):
        if sign < 0:
            row *= sign
    for row in numbers:
        row[~(np.abs(row) < _LARGEST)] = np.nan
    width = len(group.columns)
    if rate_hz:
        times = (
            np.arange(numbers.shape[1]) / rate_hz
        )  # Counted before any row is dropped, so the rest keep their times.
    else:
        times = (
            numbers[-1]
            if len(time_columns) == 1
            else numbers[-2] - np.fmin.reduce(numbers[-2], initial=np.inf) + 1e-9 * numbers[-1]
        )
    good = _good_rows(times, numbers[:width], group, table, report)
    if not good.all():
        times, numbers = times[good], numbers.compress(good, axis=1)
    if clock:
        period = clock.cells.period_s or (2.0**32 if 0.99 * 2**32 < times.max() < 2**32 else None)
        times = timing.unwrapped(times, period) if period else times
        rows = timing.forward_rows(times, report)
        if len(times) > 2 and len(times[rows]) == 1:
            raise InputError(
                f"the time in '{listing(table.header, time_columns)}' never advances. "
                "Give --time-column or --sample-rate."
            )
        times, numbers = times[rows], numbers[:, rows]
    time_s = times - times[0]
    if clock:
        size_s = TIME_UNITS[_time_unit(table, clock, times, options, report)]
        # Dividing by 1000 is exact where multiplying by 0.001 is not.
        time_s = time_s / round(1 / size_s) if size_s < 1 else time_s * size_s
    if len(time_s) > 1 and np.diff(time_s).min() < 1e-15:
        raise InputError("some time steps are too small to tell apart. Check --time-column, or give --sample-rate.")
    return Samples(
        group,
        time_s,
        numbers[:width],
        gyro,
        numbers[width : width + 3] if gyro else None,
        numbers[width + 3 * bool(gyro) :][:3] if euler else None,
    )


def _choose_clock(
    table: Table, options: LogOptions, report: Report
) -> tuple[Clock | None, tuple[int, ...], float | None]:
    if options.sample_rate_hz:
        report.found("time", f"{options.sample_rate_hz:g} samples a second")
        return None, (), options.sample_rate_hz
    given = options.time_column
    candidates = [(find_column(given, table.header, "--time-column"),)] if given else time_candidates(table.header)
    clocks = [(clock, columns) for columns in candidates if (clock := table.clock(columns[0]))]
    # A stamp that nobody filled in is zero throughout.
    moving = [
        (clock, columns) for clock, columns in clocks if any(any(table.first_values(column)) for column in columns)
    ]
    if clocks:
        clock, columns = (moving or clocks)[0]
        report.found("time", listing(table.header, columns), assumed=table.header_assumed and not given)
        return clock, columns, None
    if candidates:
        column = candidates[0][0]
        raise InputError(
            f"'{listing(table.header, [column])}' holds neither numbers nor times such as 2024-05-17 14:03:21.5. "
            "Give another with --time-column, or give --sample-rate."
        )
    if rate_hz := stated_rate_hz(table.preamble):
        report.found("time", f"{rate_hz:g} samples a second, as stated above the header")
        return None, (), rate_hz
    raise InputError("found no time column. Name it with --time-column, or give --sample-rate in Hz.")


def _time_unit(table: Table, clock: Clock, times: Array, options: LogOptions, report: Report) -> str:
    title = listing(table.header, [clock.column])
    name = parse_name(table.header[clock.column])
    if clock.cells.is_calendar:
        short = clock.cells.period_s == 3600
        report.found("time unit", "minutes:seconds" if short else "clock time", assumed=short)
        return "s"
    if unit := options.time_unit or (name.unit if name.unit in TIME_UNITS else None):
        report.found("time unit", unit)
        return unit
    if name.remark in ("d", "day", "ticks", "samples", "frames") or (
        "fine" in name.words and not table.dialect.time_unit
    ):
        raise InputError(f"the unit of the time column '{title}' is not known. Give --time-unit or --sample-rate.")
    unit, reason = timing.guess_time_unit(times, clock.cells.origin, table.dialect.time_unit, title)
    report.found("time unit", f"{unit}, {reason}", assumed=True)
    return unit


def _good_rows(times: Array, values: Array, group: Group, table: Table, report: Report) -> NDArray[np.bool_]:
    good: NDArray[np.bool_] = np.isfinite(times) & np.isfinite(values).all(axis=0)
    report.skipped(int(len(good) - good.sum()), "with missing or unreadable values")
    title = listing(table.header, group.columns)
    if group.kind == "quaternion":
        norms = np.sqrt(np.einsum("ij,ij->j", values, values))
        sound = good & (norms > 1e-12)
        if sound.any():
            some = timing.thinned(norms[sound])
            usual = float(np.median(some))
            if (np.abs(some / usual - 1) < 0.02).mean() > 0.75:
                sound &= np.abs(norms / usual - 1) < 0.1
            elif group.family == "index":
                raise InputError(
                    f"[{title}] vary in length, so they may not be a quaternion. "
                    "Confirm with --quaternion-columns, or give --use."
                )
            if np.abs(some - 1).mean() > 0.02 and abs(usual - 1) > 0.02:
                report.note(f"The quaternions have a length of about {usual:.5g}, and were scaled to 1.")
        report.skipped(int(good.sum() - sound.sum()), "with a quaternion of the wrong length")
        good = sound
    if not good.any():
        raise EmptyColumnsError(
            f"no row has a time and good values in [{title}]. "
            f"Check the columns, or name others with --{group.kind}-columns."
        )
    return good
