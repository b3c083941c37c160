"""Turns a time column into seconds that only increase, and finds the gaps in them."""

import numpy as np
from numpy.typing import NDArray

from viewer.formats.errors import InputError
from viewer.formats.logs.conventions import TIME_UNITS
from viewer.formats.logs.log import Report, counted
from viewer.geometry.arrays import Array

GAP_STEPS = 4.5  # Between whole numbers, so that rounding cannot decide for a steady clock.
_LIKELY_STEPS_S = (1.1e-4, 2.0)
_EPOCH_S = (9e8, 4.2e9)  # The years 1998 to 2103.
_SPREADSHEET_DAY_2000 = 36526  # Julian and MATLAB day numbers are higher still.
_GUESSES = ("s", "ms", "us", "ns")


def thinned(values: Array, most: int = 20_000) -> Array:
    """Return evenly spaced items along the last axis: enough for a median, and quick on any log."""
    return values[..., :: values.shape[-1] // most + 1]


def unwrapped(times: Array, period: float) -> Array:
    """Carry a clock on past midnight, or a counter past its overflow."""
    steps = np.diff(times, prepend=times[0])
    return np.asarray(times - period * np.cumsum(np.where(np.abs(steps) > 0.9 * period, np.round(steps / period), 0)))


def forward_rows(times: Array, report: Report) -> NDArray[np.intp] | slice:
    """Return the rows to keep, in order of time."""
    steps = np.diff(times)
    if (steps > 0).all():
        return slice(None)
    rows = np.arange(len(times))
    if len(steps) > 1 and (steps < 0).sum() > 0.9 * np.count_nonzero(steps):
        report.note("The newest row comes first, so the file is played from its end.")
        rows, times = rows[::-1], times[::-1]
    # One stamp far in the future would otherwise make every later row seem to run backward.
    before = np.concatenate([[-np.inf], times[:-1]])
    spike = np.zeros(len(times), dtype=bool)
    next_three = np.maximum(np.maximum(times[1:-2], times[2:-1]), times[3:])
    spike[:-3] = (times[:-3] > next_three) & (before[:-3] < next_three)
    latest = np.maximum.accumulate(np.concatenate([[-np.inf], np.where(spike, -np.inf, times)[:-1]]))
    repeats, backward = int((times == latest).sum()), int(((times < latest) | spike).sum())
    report.skipped(backward, "where time runs backward")
    report.skipped(repeats, "with a repeated time")
    if repeats + backward > len(times) / 4:
        report.note("If the clock is coarse or starts again, --sample-rate plays every row.")
    return rows[(times > latest) & ~spike]


def guess_time_unit(times: Array, origin: float, usual: str | None, name: str) -> tuple[str, str]:
    """Return the unit and the reason for it, or raise InputError where the numbers do not settle it."""
    if len(times) < 2:
        return usual or "s", "with one sample"
    step = float(np.median(thinned(np.diff(times))))
    likely = [unit for unit in _GUESSES if _LIKELY_STEPS_S[0] <= step * TIME_UNITS[unit] <= _LIKELY_STEPS_S[1]]
    whole = bool((thinned(times) % 1 == 0).all())
    for unit in _GUESSES:
        size = TIME_UNITS[unit]
        if (
            _EPOCH_S[0] < (origin + times[0]) * size < _EPOCH_S[1]
            and 1e-5 < step * size <= 60
            and (unit != "s" or step < 10 or not whole)
        ):
            return unit, "counted from 1970"
    if usual and (usual == "s" or (whole and step * TIME_UNITS[usual] > 1e-5)):
        return usual, "as in this format"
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
    raise InputError(f"the time column '{name}' has no unit, and its steps of {step:g} do not settle it. Give {flags}.")


def find_gaps(time_s: Array, report: Report) -> Array:
    steps_s = np.diff(time_s)
    starts = (
        np.flatnonzero(steps_s > GAP_STEPS * np.median(thinned(steps_s))) if len(steps_s) else np.empty(0, dtype=int)
    )
    if len(starts):
        longest = starts[steps_s[starts].argmax()]
        report.note(
            f"{counted(len(starts), 'gap')} in time; "
            f"the longest is {steps_s[longest]:.3g} s, at {time_s[longest]:.6g} s."
        )
    return np.stack([time_s[starts], time_s[starts + 1]], axis=-1)
