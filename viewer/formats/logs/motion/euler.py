"""Settles the sequence and the unit of a log's Euler angles."""

from collections.abc import Callable

import numpy as np

from viewer.formats.errors import InputError
from viewer.formats.logs.columns.choice import listing
from viewer.formats.logs.columns.names import parse_name
from viewer.formats.logs.conventions import ANGLE_UNITS, GYRO_UNITS, Frame
from viewer.formats.logs.log import Report
from viewer.formats.logs.motion.gyro_fit import fit_gyro
from viewer.formats.logs.options import LogOptions
from viewer.formats.logs.samples.rows import Samples
from viewer.formats.logs.tables.table import Table
from viewer.geometry.arrays import Array
from viewer.geometry.euler import quaternion_from_euler

_TURN_RAD = 2 * np.pi + 0.01


def euler_reading(
    samples: Samples, table: Table, frame: Frame, options: LogOptions, report: Report
) -> Callable[[Array], Array]:
    """Return the function that turns rows of the samples' values into quaternions in the file's frame."""
    group = samples.group
    usual = frame.yaw_pitch_roll if group.family == "rpy" else "ZYX"
    sequence = options.sequence or usual
    places = _places(samples, table, sequence, usual[::-1], options)
    columns = [group.columns[place] for place in places]
    report.found("Euler angles", listing(table.header, columns))
    report.found(
        "sequence", f"{sequence}, {'extrinsic' if options.extrinsic else 'intrinsic'}", assumed=not options.sequence
    )

    def reading_in(units: list[str]) -> Callable[[Array], Array]:
        sizes = np.array([ANGLE_UNITS[unit] for unit in units])
        return lambda rows: quaternion_from_euler(rows[:, places] * sizes, sequence, extrinsic=options.extrinsic)

    names = [parse_name(table.header[column]) for column in columns]
    stated = [options.angle_unit or (name.unit if name.unit in ANGLE_UNITS else None) for name in names]
    known = list(dict.fromkeys(unit for unit in stated if unit))
    if all(stated) or len(known) == 1:
        report.found("angle unit", ", ".join(map(str, stated if len(known) > 1 else known)), assumed=not all(stated))
        return reading_in([unit or known[0] for unit in stated])
    strange = known or any(name.remark for name in names)
    guess = None if strange else _guess_unit(samples, table, options, samples.values[places], reading_in)
    if not guess:
        raise InputError(
            f"the unit of [{listing(table.header, columns)}] is not clear from their names or their values. "
            "Give --angle-unit deg or --angle-unit rad."
        )
    report.found("angle unit", ", ".join(guess), assumed=True)
    return reading_in([guess[0]] * 3)


def _places(samples: Samples, table: Table, sequence: str, axes: str, options: LogOptions) -> list[int]:
    """Return the values in the order of the sequence's letters. `axes` are those of the group's three columns."""
    group = samples.group
    title = listing(table.header, group.columns)
    if group.family == "listed":
        return [0, 1, 2]
    if sequence[0] == sequence[2]:
        raise InputError(
            f"the names [{title}] do not fit the sequence {sequence}. List them in its order with --euler-columns."
        )
    x, z = samples.values[0], samples.values[2]
    if group.family == "xyz" and not options.sequence and x.min() >= 0 and 180 < x.max() <= 360 and z.max() <= 180:
        raise InputError(
            f"the first of [{title}] runs from 0 to 360, so it may be a heading, as on a BNO055. Give --sequence ZYX "
            "if it turns about x, or else list yaw, pitch and roll with --euler-columns."
        )
    return [axes.index(letter) for letter in sequence]


def _guess_unit(
    samples: Samples,
    table: Table,
    options: LogOptions,
    angles: Array,
    reading_in: Callable[[list[str]], Callable[[Array], Array]],
) -> tuple[str, str] | None:
    largest, steps = np.abs(angles).max(axis=1), np.abs(np.diff(angles))
    usual = table.dialect.angle_unit
    if usual and (usual == "deg" or largest.max() <= _TURN_RAD):
        return usual, "as in this format"
    if not largest.any():
        return "deg", "though all are zero"
    gyro_unit = options.gyro_unit or (
        samples.gyro_group and parse_name(table.header[samples.gyro_group.columns[0]]).unit
    )
    if gyro_unit and gyro_unit in GYRO_UNITS:
        for unit in ("deg", "rad"):
            if fit_gyro(samples.time_s, samples.values, samples.gyro, reading_in([unit] * 3)).suits(
                GYRO_UNITS[gyro_unit]
            ):
                return unit, "which fits the gyro"
    if largest.max() <= _TURN_RAD:
        wraps = (steps > 6).any() and ((steps > 6) | (steps < 0.5)).all()
        return ("rad", "since they wrap at 2π") if wraps else None
    # A heading in radians that is never wrapped passes 2π too; whole numbers past 360 are tenths or hundredths.
    could_be_radians = (
        largest.max() < 60 and largest[1] < 1.58 and (largest > _TURN_RAD).sum() == 1 and steps.max(initial=0) < 1
    )
    could_be_scaled = largest.max() > 720 and not (angles % 1).any()
    return None if could_be_radians or could_be_scaled else ("deg", "since they pass 2π")
