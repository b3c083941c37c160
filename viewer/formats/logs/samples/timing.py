"""Finds a table's time, turns it into seconds that only increase, and finds the gaps in them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from viewer.formats.errors import InputError
from viewer.formats.logs.columns.choice import find_column, time_candidates
from viewer.formats.logs.columns.dialects import stated_rate_hz
from viewer.formats.logs.columns.names import listing, parse_name
from viewer.formats.logs.conventions import TIME_UNITS
from viewer.formats.logs.log import Report, counted
from viewer.formats.logs.options import LogOptions
from viewer.formats.logs.tables.table import Clock, Table
from viewer.geometry.arrays import Array

GAP_STEPS = 4.5  # Between whole numbers, so that rounding cannot decide for a steady clock.
_LIKELY_STEPS_S = (1.1e-4, 2.0)
_EPOCH_S = (9e8, 4.2e9)  # The years 1998 to 2103.
_SPREADSHEET_DAY_2000 = 36526  # Julian and MATLAB day numbers are higher still.
_GUESSES = ("s", "ms", "us", "ns")


@dataclass(frozen=True)
class TimeBase:
    """Where the rows get their times: from a clock in the table, or else from a steady rate."""

    clock: Clock | None = None
    columns: tuple[int, ...] = ()  # The clock's one column, or its whole seconds and its nanoseconds.
    rate_hz: float | None = None

    def times(self, numbers: Array) -> Array:
        """Return each row's time, in the clock's unit or else in seconds, from `columns` as read: (columns, N)."""
        if self.rate_hz:
            return np.arange(numbers.shape[1]) / self.rate_hz
        if len(self.columns) == 1:
            return np.asarray(numbers[0])
        whole_s, fraction_ns = numbers
        # The earliest second comes off first, or a float would lose the nanoseconds.
        return np.asarray(whole_s - np.fmin.reduce(whole_s, initial=np.inf) + 1e-9 * fraction_ns)


def choose_time_base(table: Table, options: LogOptions, report: Report) -> TimeBase:
    if options.sample_rate_hz:
        report.found("time", f"{options.sample_rate_hz:g} samples a second")
        return TimeBase(rate_hz=options.sample_rate_hz)
    given = options.time_column
    candidates = [(find_column(given, table.header, "--time-column"),)] if given else time_candidates(table.header)
    readable = [TimeBase(clock, columns) for columns in candidates if (clock := table.clock(columns[0]))]
    if readable:
        # A stamp that nobody filled in is zero throughout.
        filled = [base for base in readable if any(any(table.first_values(column)) for column in base.columns)]
        chosen = (filled or readable)[0]
        report.found("time", listing(table.header, chosen.columns), assumed=table.header_assumed and not given)
        return chosen
    if candidates:
        title = listing(table.header, candidates[0][:1])
        raise InputError(
            f"'{title}' holds neither numbers nor times such as 2024-05-17 14:03:21.5. "
            "Give another with --time-column, or give --sample-rate."
        )
    if rate_hz := stated_rate_hz(table.preamble):
        report.found("time", f"{rate_hz:g} samples a second, as stated above the header")
        return TimeBase(rate_hz=rate_hz)
    raise InputError("found no time column. Name it with --time-column, or give --sample-rate in Hz.")


def thinned(values: Array, most: int = 20_000) -> Array:
    """Return evenly spaced items along the last axis: enough for a median, and quick on any log."""
    return values[..., :: values.shape[-1] // most + 1]


def unwrapped(times: Array, clock: Clock) -> Array:
    """Carry a clock on past midnight, or a 32-bit counter past its overflow."""
    if clock.cells.period_s:
        period = clock.cells.period_s
    elif 0.99 * 2**32 < times.max() < 2**32:
        period = 2.0**32
    else:
        return times
    steps = np.diff(times, prepend=times[0])
    wraps = np.where(np.abs(steps) > 0.9 * period, np.round(steps / period), 0)
    return np.asarray(times - period * np.cumsum(wraps))


def forward_rows(times: Array, report: Report) -> NDArray[np.intp] | slice:
    """Return the rows to keep, in order of time."""
    steps = np.diff(times)
    if (steps > 0).all():
        return slice(None)
    rows = np.arange(len(times))
    if len(steps) > 1 and (steps < 0).sum() > 0.9 * np.count_nonzero(steps):
        report.note("The newest row comes first, so the file is played from its end.")
        rows = rows[::-1]
        times = times[::-1]
    # One stamp far in the future would otherwise make every later row seem to run backward.
    before = np.concatenate([[-np.inf], times[:-1]])
    spike = np.zeros(len(times), dtype=bool)
    next_three = np.maximum(np.maximum(times[1:-2], times[2:-1]), times[3:])
    spike[:-3] = (times[:-3] > next_three) & (before[:-3] < next_three)
    latest = np.maximum.accumulate(np.concatenate([[-np.inf], np.where(spike, -np.inf, times)[:-1]]))
    repeats = int((times == latest).sum())
    backward = int(((times < latest) | spike).sum())
    report.skipped(backward, "where time runs backward")
    report.skipped(repeats, "with a repeated time")
    if repeats + backward > len(times) / 4:
        report.note("If the clock is coarse or starts again, --sample-rate plays every row.")
    return rows[(times > latest) & ~spike]


def elapsed_s(times: Array, clock: Clock | None, table: Table, options: LogOptions, report: Report) -> Array:
    """Return the seconds since the first row. Without a clock, `times` are seconds already."""
    elapsed: Array = times - times[0]
    if clock:
        unit_s = TIME_UNITS[_time_unit(times, clock, table, options, report)]
        # Dividing by 1000 is exact where multiplying by 0.001 is not.
        elapsed = elapsed / round(1 / unit_s) if unit_s < 1 else elapsed * unit_s
    if len(elapsed) > 1 and np.diff(elapsed).min() < 1e-15:
        raise InputError("some time steps are too small to tell apart. Check --time-column, or give --sample-rate.")
    return elapsed


def _time_unit(times: Array, clock: Clock, table: Table, options: LogOptions, report: Report) -> str:
    if clock.cells.is_calendar:
        lacks_hours = clock.cells.period_s == 3600
        report.found("time unit", "minutes:seconds" if lacks_hours else "clock time", assumed=lacks_hours)
        return "s"
    name = parse_name(table.header[clock.column])
    named_unit = name.unit if name.unit in TIME_UNITS else None
    if unit := options.time_unit or named_unit:
        report.found("time unit", unit)
        return unit
    title = listing(table.header, [clock.column])
    # Xsens's SampleTimeFine counts in a unit that depends on the device.
    counts_device_ticks = "fine" in name.words and not table.dialect.time_unit
    if name.remark in ("d", "day", "ticks", "samples", "frames") or counts_device_ticks:
        raise InputError(f"the unit of the time column '{title}' is not known. Give --time-unit or --sample-rate.")
    unit, reason = _guess_time_unit(times, clock.cells.origin, table.dialect.time_unit, title)
    report.found("time unit", f"{unit}, {reason}", assumed=True)
    return unit


def _guess_time_unit(times: Array, origin: float, format_unit: str | None, title: str) -> tuple[str, str]:
    """Return the unit and the reason for it, or raise InputError where the numbers do not settle it."""
    if len(times) < 2:
        return format_unit or "s", "with one sample"
    step = float(np.median(thinned(np.diff(times))))
    all_whole = bool((thinned(times) % 1 == 0).all())
    for unit in _GUESSES:
        unit_s = TIME_UNITS[unit]
        starts_on_a_date = _EPOCH_S[0] < (origin + times[0]) * unit_s < _EPOCH_S[1]
        # A counter of milliseconds or microseconds passes through the same numbers as seconds since 1970.
        may_be_counter = unit == "s" and step >= 10 and all_whole
        if starts_on_a_date and 1e-5 < step * unit_s <= 60 and not may_be_counter:
            return unit, "counted from 1970"
    if format_unit and (format_unit == "s" or (all_whole and step * TIME_UNITS[format_unit] > 1e-5)):
        return format_unit, "as in this format"
    likely = [unit for unit in _GUESSES if _LIKELY_STEPS_S[0] <= step * TIME_UNITS[unit] <= _LIKELY_STEPS_S[1]]
    if step < 9e-4 and times[0] > _SPREADSHEET_DAY_2000:
        likely = ["day", "s"]
    elif 1e-9 < step < 1:
        likely = ["s"]  # Loggers that count in milliseconds count whole ones.
    # Read as milliseconds, so few rows would last under a fifth of a second.
    if likely == ["s", "ms"] and len(times) < 100:
        likely = ["s"]
    if len(likely) == 1:
        return likely[0], f"which gives {1 / (step * TIME_UNITS[likely[0]]):.4g} samples a second"
    flags = " or ".join(f"--time-unit {unit}" for unit in (likely or _GUESSES))
    raise InputError(
        f"the time column '{title}' has no unit, and its steps of {step:g} do not settle it. Give {flags}."
    )


def find_gaps(time_s: Array, report: Report) -> Array:
    """Return the start and end of each gap in seconds, shape (M, 2)."""
    steps_s = np.diff(time_s)
    if not len(steps_s):
        return np.empty((0, 2))
    starts = np.flatnonzero(steps_s > GAP_STEPS * np.median(thinned(steps_s)))
    if len(starts):
        longest = starts[steps_s[starts].argmax()]
        report.note(
            f"{counted(len(starts), 'gap')} in time; "
            f"the longest is {steps_s[longest]:.3g} s, at {time_s[longest]:.6g} s."
        )
    return np.stack([time_s[starts], time_s[starts + 1]], axis=-1)
