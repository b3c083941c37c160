"""Settles the unit of a log's gyro, and checks it against the attitude."""

import numpy as np

from viewer.formats.logs.columns.groups import Group
from viewer.formats.logs.columns.names import listing, parse_name
from viewer.formats.logs.conventions import GYRO_UNITS
from viewer.formats.logs.log import Report
from viewer.formats.logs.motion.gyro_fit import GyroFit
from viewer.formats.logs.options import LogOptions
from viewer.formats.logs.questions import Question, answers_for
from viewer.formats.logs.samples.rows import Samples
from viewer.formats.logs.tables.table import Table
from viewer.geometry.arrays import Array

# The widest range of common gyros.
_FULL_SCALE_DEG_S = 4000
_FULL_SCALE_RAD_S = 70
_MOVING_RAD_S = 0.05
_USUAL_UNITS = {"deg/s": "Degrees a second", "rad/s": "Radians a second"}
_SMALL_UNITS = {"mrad/s": "Milliradians a second", "mdeg/s": "Millidegrees a second"}


def gyro_alone(samples: Samples, table: Table, options: LogOptions, report: Report) -> Array:
    """Return the rates, (3, N) in rad/s, of a file with nothing to check them against."""
    title = listing(table.header, samples.group.columns)
    units, reason = _stated_units(samples.group, table, options)
    largest = np.abs(samples.values).max()
    may_be_counts = largest > 0 and not (samples.values % 1).any()
    if (
        reason
        and units[0] == "rad/s"
        and not table.dialect.is_specified
        and (may_be_counts or largest > _FULL_SCALE_RAD_S)
    ):
        units = []  # The values outrank a format that was told only by its names.
    if not units:
        has_unknown_unit = any(parse_name(table.header[column]).remark for column in samples.group.columns)
        if may_be_counts or has_unknown_unit or not _FULL_SCALE_RAD_S < largest <= _FULL_SCALE_DEG_S:
            advice = " If they are raw counts, scale them first." if may_be_counts else ""
            words = f"the unit of [{title}] is not clear from their names or their values.{advice} Which is it?"
            raise Question(words, answers_for("gyro_unit", _USUAL_UNITS | (_SMALL_UNITS if may_be_counts else {})))
        units = ["deg/s"] * 3
        reason = f", since they reach {largest:.0f}"
    _report_gyro(title, units, reason, report)
    return _in_rad_s(samples.values, units)


def stated_gyro_unit(samples: Samples, table: Table, options: LogOptions) -> str | None:
    units = _stated_units(samples.gyro_group, table, options)[0] if samples.gyro_group else []
    return units[0] if len(set(units)) == 1 else None


def possible_gyro_units(samples: Samples, table: Table, options: LogOptions) -> list[str]:
    stated = stated_gyro_unit(samples, table, options)
    return [stated] if stated else list(_USUAL_UNITS)


def gyro_beside(
    samples: Samples, gyro_fit: GyroFit, time_unit_s: float, table: Table, options: LogOptions, report: Report
) -> Array | None:
    """Return the rates, (3, N) in rad/s, of a file that has an attitude too, or None if they cannot be used."""
    if samples.gyro_group is None or samples.gyro is None or np.isnan(samples.gyro).all():
        return None
    title = listing(table.header, samples.gyro_group.columns)
    units, reason = _stated_units(samples.gyro_group, table, options)
    is_moving = gyro_fit.speed_rad / time_unit_s > _MOVING_RAD_S
    if is_moving and gyro_fit.likeness < 0.5 and not report.has_warned:
        report.warn("the gyro does not follow the attitude. Check its axes, their order and their units.")
    elif len(set(units)) == 1 and gyro_fit.likeness > 0.5:
        ratio = gyro_fit.scale_rad / (GYRO_UNITS[units[0]] * time_unit_s)
        # Noise lowers the ratio that a fit finds, by as much as the square of the likeness.
        least = gyro_fit.likeness**2 * (0.6 if is_moving else 0.1)
        if not least < ratio < 1 / least:
            report.warn(
                f"the attitude rotates {ratio:.3g} times as fast as the gyro says. "
                "Check --time-unit, --angle-unit and --gyro-unit."
            )
    if not units:
        fitting = [unit for unit in _USUAL_UNITS if gyro_fit.suits(GYRO_UNITS[unit], time_unit_s)]
        if not fitting:
            report.note(f"Left out [{title}], whose unit is not clear. Give --gyro-unit to use them.")
            return None
        units = [fitting[0]] * 3
        reason = ", which fits the attitude"
    _report_gyro(title, units, reason, report)
    return _in_rad_s(samples.gyro, units)


def _report_gyro(title: str, units: list[str], reason: str, report: Report) -> None:
    report.found("gyro", title)
    report.flags["gyro_unit"] = units[0] if len(set(units)) == 1 else None
    report.found("gyro unit", ", ".join(dict.fromkeys(units)) + reason, assumed=bool(reason))


def _stated_units(group: Group, table: Table, options: LogOptions) -> tuple[list[str], str]:
    """Return three units or none, and a reason unless the header or the user gave them."""
    if options.gyro_unit:
        return [options.gyro_unit] * 3, ""
    names = [parse_name(table.header[column]) for column in group.columns]
    # PX4 writes gyro_rad for radians a second.
    units = [str(name.unit) if name.unit in GYRO_UNITS else f"{name.unit}/s" for name in names]
    if all(unit in GYRO_UNITS for unit in units):
        return units, ""
    if table.dialect.gyro_unit and not any(name.remark for name in names):
        return [table.dialect.gyro_unit] * 3, ", as in this format"
    return [], ""


def _in_rad_s(gyro: Array, units: list[str]) -> Array:
    units_rad_s: Array = np.array([[GYRO_UNITS[unit]] for unit in units])
    return gyro * units_rad_s
