"""Settles the unit of a log's gyro, and checks it against the attitude."""

from collections.abc import Callable

import numpy as np

from viewer.formats.errors import InputError
from viewer.formats.logs.columns.choice import listing
from viewer.formats.logs.columns.groups import Group
from viewer.formats.logs.columns.names import parse_name
from viewer.formats.logs.conventions import GYRO_UNITS
from viewer.formats.logs.log import Report
from viewer.formats.logs.motion.gyro_fit import fit_gyro
from viewer.formats.logs.options import LogOptions
from viewer.formats.logs.samples.rows import Samples
from viewer.formats.logs.tables.table import Table
from viewer.geometry.arrays import Array
from viewer.geometry.quaternion import conjugate_quaternion

_FULL_SCALE_RAD_S = 70  # 4000°/s, the widest range of common gyros.
_MOVING_RAD_S = 0.05


def gyro_alone(samples: Samples, table: Table, options: LogOptions, report: Report) -> Array:
    """Return the rates, (3, N) in rad/s, of a file with nothing to check them against."""
    title = listing(table.header, samples.group.columns)
    units, reason = _stated_units(samples.group, table, options)
    if not units:
        largest = np.abs(samples.values).max()
        counts = largest > 0 and not (samples.values % 1).any()
        remarked = any(parse_name(table.header[column]).remark for column in samples.group.columns)
        if counts or remarked or not _FULL_SCALE_RAD_S < largest <= 4000:
            raise InputError(
                f"the unit of [{title}] is not clear from their names or their values. Give --gyro-unit deg/s or "
                f"--gyro-unit rad/s.{' If they are raw counts, scale them first.' if counts else ''}"
            )
        units, reason = ["deg/s"] * 3, f", since they reach {largest:.0f}"
    report.found("gyro", title)
    report.found("gyro unit", ", ".join(dict.fromkeys(units)) + reason, assumed=bool(reason))
    return samples.values * _sizes(units)


def gyro_beside(
    samples: Samples, reading: Callable[[Array], Array], table: Table, options: LogOptions, report: Report
) -> Array | None:
    """Return the rates, (3, N) in rad/s, of a file that has an attitude too, or None if they cannot be used."""
    if samples.gyro_group is None or samples.gyro is None or np.isnan(samples.gyro).all():
        return None
    title = listing(table.header, samples.gyro_group.columns)
    units, reason = _stated_units(samples.gyro_group, table, options)
    gyro = samples.gyro * _sizes(units) if units else samples.gyro
    fit = fit_gyro(samples.time_s, samples.values, gyro, reading)
    if fit.speed_rad_s > _MOVING_RAD_S and fit.likeness < 0.8:
        inverse = fit_gyro(samples.time_s, samples.values, gyro, lambda rows: conjugate_quaternion(reading(rows)))
        if inverse.likeness > 0.9:
            mend = "without" if options.invert else "with"
            report.warn(f"the gyro fits the inverse of this attitude. Try {mend} --invert.")
        elif fit.likeness < 0.5:
            report.warn("the gyro does not follow the attitude. Check the columns, their order and their units.")
    elif units and fit.likeness > 0.9 and not 0.1 < fit.scale < 10:
        report.warn(
            f"the attitude turns {fit.scale:.3g} times as fast as the gyro says. "
            "Check --time-unit, --angle-unit and --gyro-unit."
        )
    if not units:
        units = [unit for unit in ("deg/s", "rad/s") if fit.suits(GYRO_UNITS[unit])] * 3
        if not units:
            report.note(f"Left out [{title}], whose unit is not clear. Give --gyro-unit to use them.")
            return None
        gyro, reason = gyro * _sizes(units), ", which fits the attitude"
    report.found("gyro", title)
    report.found("gyro unit", ", ".join(dict.fromkeys(units)) + reason, assumed=bool(reason))
    return gyro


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


def _sizes(units: list[str]) -> Array:
    return np.array([[GYRO_UNITS[unit]] for unit in units])
