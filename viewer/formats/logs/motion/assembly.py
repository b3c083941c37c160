"""Turns the chosen samples into a Log in NED and FRD."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from viewer.dynamics.angles import SWITCH_SINE
from viewer.formats.logs.columns.dialects import PLAIN, stated_frame
from viewer.formats.logs.columns.names import parse_name
from viewer.formats.logs.conventions import FRAMES, Frame
from viewer.formats.logs.log import Log, Report, Severity, counted
from viewer.formats.logs.motion import kinematics
from viewer.formats.logs.motion.euler import euler_reading
from viewer.formats.logs.motion.gyro import gyro_alone, gyro_beside
from viewer.formats.logs.motion.quaternions import choose_places, unit_quaternions
from viewer.formats.logs.options import OVERRIDES, LogOptions
from viewer.formats.logs.progress import Meter
from viewer.formats.logs.samples.rows import Samples
from viewer.formats.logs.samples.timing import find_gaps
from viewer.formats.logs.tables.table import Table
from viewer.geometry.arrays import Array
from viewer.geometry.quaternion import conjugate_quaternion

_UNUSED_BY = {
    "quaternion": ("angle_unit", "sequence", "extrinsic"),
    "euler": ("quaternion_order",),
    "gyro": ("quaternion_order", "invert", "angle_unit", "sequence", "extrinsic"),
}


def _choose_frame(samples: Samples, table: Table, options: LogOptions, report: Report) -> Frame:
    in_names = next((word for word in samples.group.stem if word in ("ned", "enu", "nwu")), None)
    stated = options.frame or in_names or stated_frame(table.preamble)
    frame = FRAMES[stated or table.dialect.frame or "ned"]
    report.found(
        "frame", f"{frame}{', as in this format' if table.dialect.frame and not stated else ''}", assumed=not stated
    )
    if not stated and table.dialect.hint:
        report.note(table.dialect.hint)
    elif not stated and table.dialect is PLAIN and _z_seems_up(table):
        report.note("The accelerometer starts positive along z, so z may be up. If so, give --frame nwu, enu or phone.")
    return frame


def _z_seems_up(table: Table) -> bool:
    for column, text in enumerate(table.header):
        words = parse_name(text).words
        if words == ("az",) or (
            words[-1:] == ("z",) and {"a", "acc", "accel", "accelerometer", "acceleration"} & set(words)
        ):
            return all(value > 0.7 for value in table.first_values(column)[:10])
    return False


def _attitude_reading(
    samples: Samples, table: Table, frame: Frame, options: LogOptions, report: Report
) -> Callable[[Array], Array]:
    if samples.group.kind == "euler":
        plain = euler_reading(samples, table, frame, options, report)
    else:
        plain = partial(unit_quaternions, places=choose_places(samples, table, options, report))
    report.found(
        "direction", "world to body, inverted" if options.invert else "body to world", assumed=not options.invert
    )
    return (lambda rows: conjugate_quaternion(plain(rows))) if options.invert else plain


def build_log(name: str, samples: Samples, table: Table, options: LogOptions, report: Report, meter: Meter) -> Log:
    time_s, kind = samples.time_s, samples.group.kind
    frame = _choose_frame(samples, table, options, report)
    gaps_s = find_gaps(time_s, report)
    if kind == "gyro":
        rates_rad_s = _to_frd(gyro_alone(samples, table, options, report), frame)
        report.found("attitude", "integrated from the gyro, from a level start facing north", assumed=True)
        q_WB = kinematics.integrate_rates(time_s, rates_rad_s, meter.stage(0.6, 0.75))
        if len(gaps_s):
            report.note("The turn during a gap is a guess, and its error stays in every later attitude.")
    else:
        reading, to_ned = _attitude_reading(samples, table, frame, options, report), frame.to_ned()
        q_WB = np.empty((len(time_s), 4))
        for block in kinematics.blocks(0, len(time_s), meter.stage(0.6, 0.68)):
            q_WB[block] = reading(samples.values[:, block].T) @ to_ned
        gyro = gyro_beside(samples, reading, table, options, report)
        if gyro is None:
            report.found("rates", "differenced from the attitude")
            rates_rad_s = kinematics.difference_rates(time_s, q_WB, meter.stage(0.68, 0.75))
        else:
            rates_rad_s = _to_frd(gyro, frame)
            if (missing := np.isnan(gyro).any(axis=0)).any():
                rates_rad_s[missing] = kinematics.difference_rates(time_s, q_WB, meter.stage(0.68, 0.75))[missing]
                report.note(f"Differenced the rates of {counted(int(missing.sum()), 'row')} with no gyro value.")
    kinematics.remove_sign_jumps(q_WB, meter.stage(0.75, 0.76))
    angles_a_rad = kinematics.follow_angles(q_WB, "A", meter.stage(0.76, 0.88))
    angles_b_rad = kinematics.follow_angles(q_WB, "B", meter.stage(0.88, 0.99))
    steep = np.abs(np.sin(angles_a_rad[:, 1])) >= SWITCH_SINE
    if unused := [each.flag for each in OVERRIDES if each.field in _UNUSED_BY[kind] and getattr(options, each.field)]:
        report.note(f"Ignored {', '.join(unused)}: the {kind} data is played. Choose other data with --use.")
    meter.stage(1, 1)(1)
    uses_b = np.concatenate([steep[:1], steep[:-1]])
    findings = tuple(sorted(report.findings, key=lambda finding: finding.topic == "frame"))
    if table.dialect.is_specified:
        findings = tuple(replace(each, assumed=each.topic == "attitude") for each in findings)
    return Log(
        name,
        time_s,
        q_WB,
        rates_rad_s,
        angles_a_rad,
        angles_b_rad,
        uses_b,
        kind == "gyro",
        gaps_s,
        findings,
        tuple(map(str, report.notes)),
        tuple(str(note) for note in report.notes if note.severity is Severity.WARNING),
    )


def _to_frd(rates_S: Array, frame: Frame) -> Array:
    """Turn (3, N) into (N, 3). Every frame only swaps and negates axes, so a NaN does not spread."""
    axes = np.abs(frame.R_BS).argmax(axis=1)
    return np.stack([sign * rates_S[axis] for axis, sign in zip(axes, frame.R_BS.sum(axis=1), strict=True)], axis=-1)
