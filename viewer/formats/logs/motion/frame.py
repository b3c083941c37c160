"""Settles a log's direction and its world and body axes, or says that they are unknown.

The user's word comes first, then what the file states, then its sensors, and then its format's usual frame.
"""

import re
from contextlib import suppress

import numpy as np

from viewer.formats.errors import InputError
from viewer.formats.frames import FRAMES, Frame, frame_named
from viewer.formats.logs.columns.metadata import stated_frame, stated_inversion, stated_up
from viewer.formats.logs.log import Report
from viewer.formats.logs.motion.euler import euler_decoder
from viewer.formats.logs.motion.evidence import Evidence, Reading, is_clearly_worse, up_at_start
from viewer.formats.logs.options import LogOptions
from viewer.formats.logs.samples.rows import Samples
from viewer.formats.logs.tables.table import Table
from viewer.geometry.arrays import Array

_USUAL_BY_UP = {
    "-z": FRAMES["ned"],
    "+z": FRAMES["nwu"],
    "+y": FRAMES["y-up"],
    "-y": FRAMES["optical"],
    "+x": Frame("UEN", "URF", "x up, y right, z forward"),
    "-x": Frame("DWN", "DLF", "x down, y left, z forward"),
}
_DIRECTIONS = {False: "body to world", True: "world to body, inverted"}
_DCM_WORDS = ("dcm", "c")


def expected_frame(samples: Samples, table: Table, options: LogOptions) -> Frame:
    """Before up and north are looked for. Yaw, pitch and roll turn about other axes on a phone, or where y is up."""
    name = _stated_frame(samples, table, options) or table.dialect.frame
    has_sensors = samples.gyro is not None or "accelerometer" in samples.witnesses
    if name or samples.group.family != "rpy" or samples.group.kind != "euler" or options.sequence or not has_sensors:
        return _named(name or "ned")
    misfits_rad = {}
    for name in ("ned", "phone", "y-up"):
        with suppress(InputError):  # In the wrong sequence, the gyro may not settle the angles' unit.
            decode = euler_decoder(samples, table, FRAMES[name], options, Report())
            misfits_rad[name] = Evidence(samples, decode, table.dialect.accelerometer_sign).mean_misfit_rad()
    best = min(misfits_rad, key=misfits_rad.__getitem__, default="ned")
    is_clear = (
        best != "ned" and misfits_rad[best] < 0.2 and is_clearly_worse(misfits_rad.get("ned", 1), misfits_rad[best])
    )
    return FRAMES[best if is_clear else "ned"]


def _stated_frame(samples: Samples, table: Table, options: LogOptions) -> str | None:
    in_names = next((word for word in samples.group.stem if word in ("ned", "enu", "nwu")), None)
    return options.frame or in_names or stated_frame(table.preamble) or _frame_in_ids(table)


def _frame_in_ids(table: Table) -> str | None:
    """ROS marks a frame that is not ENU and FLU by the end of its name."""
    columns = [column for column, name in enumerate(table.header) if name.lower().endswith("frame_id")]
    ids = " ".join(cell.strip().lower() for column in columns for cell in table.first_cells(column)[:1]) + " "
    return "ned" if re.search(r"(\b|_)ned ", ids) else "camera" if "_optical" in ids else None


def _named(name: str) -> Frame:
    frame = frame_named(name)
    assert frame
    return frame


def choose_direction(samples: Samples, table: Table, options: LogOptions, evidence: Evidence, report: Report) -> bool:
    """Return whether the file's attitude rotates world to body."""
    dialect, kind = table.dialect, samples.group.kind
    by_sensor = evidence.inversion()
    if kind == "euler" and by_sensor and by_sensor[1] != "gyro":
        by_sensor = (
            None  # Hardly anyone stores the inverse's angles, so it is likelier that they are otherwise unusual.
        )
    said = f"{table.preamble} {table.header[samples.group.columns[0]]}"
    usual = dialect.is_inverted and kind == "quaternion"
    stated = options.invert if options.invert or options.no_invert else stated_inversion(said)
    if stated is None and dialect.is_specified:
        stated = usual
    if stated is not None:
        report.found("direction", _DIRECTIONS[stated])
        if by_sensor and by_sensor[0] != stated:
            advice = "without --invert" if options.invert else f"with --{'no-' if stated else ''}invert"
            report.warn(f"the {by_sensor[1]} fits the inverse of this attitude. Try {advice}.")
        return stated
    if by_sensor:
        is_inverted, sensor = by_sensor
        report.found("direction", f"{_DIRECTIONS[is_inverted]}, which fits the {sensor}", assumed=True)
        if is_inverted and not usual:
            report.has_corrected_direction = True
            report.warn(
                f"the {sensor} fits the inverse of this attitude, so that is played. It is read as with --invert."
            )
        return is_inverted
    if dialect.frame or kind == "euler":
        report.found("direction", _DIRECTIONS[usual] + ", as in this format" * usual, assumed=True)
        return usual
    # A direction cosine matrix has the body's axes for its rows.
    is_inverted = kind == "matrix" and not set(_DCM_WORDS).isdisjoint(samples.group.stem)
    report.found("direction", _DIRECTIONS[is_inverted], assumed=True)
    report.unknown(
        "Direction",
        f"the {kind} is taken to rotate {'world to body' if is_inverted else 'body to world'}. "
        f"If the motion looks backward, give --{'no-' if is_inverted else ''}invert.",
    )
    return is_inverted


def choose_frame(
    samples: Samples, table: Table, options: LogOptions, expected: Frame, reading: Reading, report: Report
) -> Frame:
    dialect = table.dialect
    is_contradicted = reading.up_V is not None and not np.array_equal(reading.up_V, expected.up_V)
    if _stated_frame(samples, table, options) or dialect.is_specified:
        report.found("frame", str(expected))
        if reading.up_V is not None and is_contradicted:
            report.warn(f"the accelerometer shows {_axis(reading.up_V)} up, which {expected.world} does not have.")
        return expected
    if dialect.frame and not is_contradicted:
        return _formats_frame(expected, table, reading, report)
    if reading.up_V is not None:
        if dialect.frame:
            report.warn(
                f"{dialect.name} logs are usually {expected.world}, but this one's accelerometer says otherwise."
            )
        return _frame_by_sensors(samples, expected, reading.up_V, reading, report)
    if up := stated_up(table.preamble):
        return _frame_by_up(_USUAL_BY_UP[up], "as stated above the header", report)
    up_S = up_at_start(samples, dialect.accelerometer_sign) if samples.group.kind == "gyro" else None
    if up_S is not None:
        if _axis(up_S) == "-z":
            words = "the accelerometer's sign is not stated. It shows z down if it reads positive upward at rest."
            report.unknown("Frame", f"{words} Apple's reads the other way. For that, give --frame iphone.")
        return _frame_by_up(_USUAL_BY_UP[_axis(up_S)], "by the accelerometer at the start", report)
    report.found("frame", f"unknown, so played as {expected}", assumed=True)
    misfit = ", and its accelerometer fits none" if "accelerometer" in samples.witnesses else ""
    report.unknown(
        "Frame",
        f"the file does not state its axes{misfit}. It is played as {expected.world}/{expected.body}, "
        f"and may be mirrored or rotated. Give --frame with one of {', '.join(FRAMES)}.",
    )
    return expected


def _formats_frame(usual: Frame, table: Table, reading: Reading, report: Report) -> Frame:
    if reading.north_V is not None and reading.has_turned:
        frame = usual.facing(reading.north_V)
        report.found("frame", f"{frame}, which fits the accelerometer and the magnetometer", assumed=True)
    else:
        frame = usual
        report.found("frame", f"{frame}, as in this format", assumed=True)
    if table.dialect.unknown:
        report.unknown(*table.dialect.unknown)
    return frame


def _frame_by_sensors(samples: Samples, expected: Frame, up_V: Array, reading: Reading, report: Report) -> Frame:
    up = _axis(up_V)
    if samples.group.kind == "euler" and up != "-z" and not reading.shares_axes:
        report.unknown(
            "Frame",
            f"the sensors have {up} up, but the angles may be a compass's and an aircraft's. If so, give --frame ned.",
        )
    usual = expected if _axis(expected.up_V) == up else _USUAL_BY_UP[up]
    if reading.field_points_up and up == "+z":
        report.unknown(
            "Frame",
            "with z up the magnetic field points upward, as it does only south of the magnetic equator. "
            "Elsewhere this accelerometer reads positive downward, so give --frame ned.",
        )
    if reading.north_V is None:
        return _frame_by_up(usual, "by the accelerometer", report)
    frame = usual.facing(reading.north_V)
    reason = f"the accelerometer shows {up} up, and the magnetometer {_axis(reading.north_V)} north"
    report.found("frame", f"{frame}: {reason}", assumed=True)
    if rivals := [name for name, each in FRAMES.items() if each.world == frame.world and each.body != frame.body]:
        report.unknown(
            "Nose",
            f"no sensor can show it, so the body is taken as {frame.meaning}. Or give --frame {' or '.join(rivals)}.",
        )
    return frame


def _frame_by_up(frame: Frame, reason: str, report: Report) -> Frame:
    up = _axis(frame.up_V)
    report.found("frame", f"{frame}: {up} is up, {reason}", assumed=True)
    if up != "-z":
        rivals = [name for name, each in FRAMES.items() if _axis(each.up_V) == up and each != frame]
        rivals = [name for name in rivals if not FRAMES[name].is_left_handed]  # A game has no accelerometer.
        advice = f" Or give --frame {' or '.join(rivals)}." if rivals else ""
        report.unknown(
            "Heading", f"{up} is up, but nothing shows north or the nose, so it is played as {frame.name}.{advice}"
        )
    return frame


def _axis(unit: Array) -> str:
    return ("+" if unit.sum() > 0 else "-") + "xyz"[np.abs(unit).argmax()]
