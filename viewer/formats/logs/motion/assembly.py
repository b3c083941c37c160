"""Turns the chosen samples into a Log in NED and FRD."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from viewer.dynamics.angles import SWITCH_SINE
from viewer.formats.frames import Frame
from viewer.formats.interpretation import Interpretation
from viewer.formats.logs.columns.choice import numbers_of
from viewer.formats.logs.columns.names import squashed
from viewer.formats.logs.conventions import TIME_UNITS
from viewer.formats.logs.log import MATTERS, Finding, Log, Report, Severity, counted
from viewer.formats.logs.motion import kinematics
from viewer.formats.logs.motion.euler import euler_decoder
from viewer.formats.logs.motion.evidence import Evidence, Reading, angles_disagree
from viewer.formats.logs.motion.frame import choose_direction, choose_frame, expected_frame
from viewer.formats.logs.motion.gyro import gyro_alone, gyro_beside, possible_gyro_units
from viewer.formats.logs.motion.gyro_fit import Decoder, GyroFit, fit_gyro, inverted
from viewer.formats.logs.motion.jumps import keeps_jumping_back
from viewer.formats.logs.motion.matrices import matrix_decoder
from viewer.formats.logs.motion.quaternions import quaternion_decoder
from viewer.formats.logs.motion.time_unit import settle_time_unit
from viewer.formats.logs.options import OVERRIDES, LogOptions
from viewer.formats.logs.progress import Progress, StagedProgress, blocks
from viewer.formats.logs.samples.rows import Samples
from viewer.formats.logs.samples.timing import find_gaps, in_seconds
from viewer.formats.logs.tables.in_memory import ArrayTable
from viewer.formats.logs.tables.table import Table
from viewer.formats.logs.tables.ulog import SET_POINT_TOPIC
from viewer.geometry.arrays import Array

_UNUSED_BY = {
    "quaternion": ("angle_unit", "sequence", "extrinsic"),
    "rotation vector": ("quaternion_order", "sequence", "extrinsic"),
    "euler": ("quaternion_order",),
    "matrix": ("quaternion_order", "angle_unit", "sequence", "extrinsic"),
    "gyro": ("quaternion_order", "invert", "no_invert", "angle_unit", "sequence", "extrinsic"),
}


class _Motion(NamedTuple):
    time_s: Array
    q_WB: Array
    rates_rad_s: Array
    frame: Frame
    time_unit: str
    is_inverted: bool = False


def build_log(
    name: str, samples: Samples, table: Table, options: LogOptions, report: Report, progress: StagedProgress
) -> Log:
    gyro_only = samples.group.kind == "gyro"
    motion = (_from_gyro if gyro_only else _from_attitude)(samples, table, options, report, progress)
    time_s, q_WB = motion.time_s, motion.q_WB
    gaps_s = find_gaps(time_s, report)
    if gyro_only and len(gaps_s):
        report.note("The rotation during a gap is a guess, and its error stays in every later attitude.")
    kinematics.remove_sign_jumps(q_WB, progress.stage(0.75, 0.76))
    angles_a_rad = kinematics.follow_angles(q_WB, "A", progress.stage(0.76, 0.88))
    angles_b_rad = kinematics.follow_angles(q_WB, "B", progress.stage(0.88, 0.99))
    uses_b = uses_sequence_b(angles_a_rad)
    _note_unused_options(
        "rotation vector" if len(samples.values) == 3 and samples.group.kind == "quaternion" else samples.group.kind,
        options,
        report,
    )
    _doubt_format(table, report)
    progress.finish()
    return Log(
        name=name,
        time_s=time_s,
        q_WB=q_WB,
        rates_rad_s=motion.rates_rad_s,
        angles_a_rad=angles_a_rad,
        angles_b_rad=angles_b_rad,
        uses_b=uses_b,
        gyro_only=gyro_only,
        gaps_s=gaps_s,
        understood=_findings_to_show(report, table),
        notes=tuple(str(note) for note in report.notes),
        warnings=tuple(str(note) for note in report.notes if note.severity is Severity.WARNING),
        unknowns=tuple(words for _, words in sorted(report.unknowns)),
        frame=motion.frame.name,
        is_inverted=motion.is_inverted,
        is_mended=report.has_corrected_direction,
        other_rows=tuple(report.other_rows),
        start_s=samples.start * TIME_UNITS[motion.time_unit],
        interpretation=Interpretation(
            kind=samples.group.kind,
            frame=motion.frame,
            is_inverted=motion.is_inverted,
            time_unit=motion.time_unit if samples.has_time_unit else None,
            sample_rate_hz=options.sample_rate_hz,
            unknown=frozenset(MATTERS[matter] for matter, _ in report.unknowns),
            **report.flags,
        ),
        set_point=_set_point(table),
        body=table.dialect.body or ("board" if gyro_only or "accelerometer" in samples.witnesses else "aircraft"),
    )


def _set_point(table: Table) -> Mapping[str, str]:
    """Return the options that read the attitude which an autopilot was trying to fly, if its log has that."""
    names = {squashed(name) for name in table.header}
    if names >= {"desroll", "despitch", "desyaw"}:
        columns = ([squashed(name) for name in table.header].index(f"des{angle}") for angle in ("yaw", "pitch", "roll"))
        return {"euler_columns": numbers_of(columns), "sequence": "ZYX"}
    return {"rows": SET_POINT_TOPIC} if isinstance(table, ArrayTable) and table.has_set_point else {}


def _from_gyro(
    samples: Samples, table: Table, options: LogOptions, report: Report, progress: StagedProgress
) -> _Motion:
    time_unit = settle_time_unit(samples.time_unit, GyroFit(), (), report)
    time_s = in_seconds(samples.elapsed, time_unit)
    frame = choose_frame(samples, table, options, expected_frame(samples, table, options), Reading(), report)
    rates_rad_s = _to_frd(gyro_alone(samples, table, options, report), frame)
    report.found("attitude", "integrated from the gyro, from a level start facing north", assumed=True)
    q_WB = kinematics.integrate_rates(time_s, rates_rad_s, progress.stage(0.6, 0.75))
    return _Motion(time_s, q_WB, rates_rad_s, frame, time_unit)


def _from_attitude(
    samples: Samples, table: Table, options: LogOptions, report: Report, progress: StagedProgress
) -> _Motion:
    expected = expected_frame(samples, table, options)
    decode = attitude_decoder(samples, table, expected, options, report)
    evidence = Evidence(samples, decode, table.dialect.accelerometer_sign)
    is_inverted = choose_direction(samples, table, options, evidence, report)
    frame = choose_frame(samples, table, options, expected, evidence.reading(is_inverted), report)
    if is_inverted:
        decode = inverted(decode)
    gyro_fit = fit_gyro(samples, decode)
    time_unit = settle_time_unit(samples.time_unit, gyro_fit, possible_gyro_units(samples, table, options), report)
    time_s = in_seconds(samples.elapsed, time_unit)
    q_WB = _attitude_in_ned(samples, decode, frame, progress.stage(0.6, 0.68))
    if keeps_jumping_back(time_s, q_WB):
        report.warn("the attitude keeps jumping away and back, as if rows of two sources were mixed. Split the file.")
    if samples.group.kind == "quaternion" and not table.dialect.is_specified and angles_disagree(samples, decode):
        report.warn("the angles beside the quaternion show another motion. To play those, give --use euler.")
    gyro_S_rad_s = gyro_beside(samples, gyro_fit, TIME_UNITS[time_unit], table, options, report)
    rates_rad_s = _body_rates(time_s, q_WB, gyro_S_rad_s, frame, report, progress.stage(0.68, 0.75))
    return _Motion(time_s, q_WB, rates_rad_s, frame, time_unit, is_inverted)


def attitude_decoder(samples: Samples, table: Table, frame: Frame, options: LogOptions, report: Report) -> Decoder:
    if samples.group.kind == "euler":
        return euler_decoder(samples, table, frame, options, report)
    if samples.group.kind == "matrix":
        return matrix_decoder(samples, table, report)
    return quaternion_decoder(samples, table, options, report)


def _attitude_in_ned(samples: Samples, decode: Decoder, frame: Frame, progress: Progress) -> Array:
    to_ned = frame.to_ned()
    q_WB = np.empty((len(samples.elapsed), 4))
    for block in blocks(0, len(q_WB), progress):
        q_WB[block] = decode(samples.values[:, block].T) @ to_ned
    return q_WB


def _body_rates(
    time_s: Array, q_WB: Array, gyro_S_rad_s: Array | None, frame: Frame, report: Report, progress: Progress
) -> Array:
    """Return (N, 3) in rad/s and FRD: from the gyro where it has a value, and else from the attitude."""
    if gyro_S_rad_s is None:
        report.found("rates", "differenced from the attitude")
        return kinematics.difference_rates(time_s, q_WB, progress)
    rates_rad_s = _to_frd(gyro_S_rad_s, frame)
    missing = np.isnan(gyro_S_rad_s).any(axis=0)
    if missing.any():
        rates_rad_s[missing] = kinematics.difference_rates(time_s, q_WB, progress)[missing]
        report.note(f"Took the rates from the attitude for {counted(int(missing.sum()), 'row')} with no gyro value.")
    return rates_rad_s


def _to_frd(rates_S_rad_s: Array, frame: Frame) -> Array:
    """Turn (3, N) into (N, 3). Every frame only swaps and negates axes, so a NaN does not spread."""
    axes = np.abs(frame.R_BS).argmax(axis=1)
    signs = frame.R_BS.sum(axis=1)
    return np.stack([sign * rates_S_rad_s[axis] for axis, sign in zip(axes, signs, strict=True)], axis=-1)


def uses_sequence_b(angles_a_rad: Array) -> NDArray[np.bool_]:
    """As in a simulation, the pitch at the start of a step chooses its sequence."""
    steep = np.abs(np.sin(angles_a_rad[:, 1])) >= SWITCH_SINE
    return np.concatenate([steep[:1], steep[:-1]])


def _doubt_format(table: Table, report: Report) -> None:
    """A few column names only hint at a format. A unit that is not that format's speaks against its frame too."""
    dialect = table.dialect
    is_by_format = any(each.topic == "frame" and each.value.endswith("as in this format") for each in report.findings)
    for unit, usual in ((report.flags.get(name), getattr(dialect, name)) for name in ("angle_unit", "gyro_unit")):
        if is_by_format and unit and usual and unit != usual:
            words = f"its names are like those of {dialect.name}, but its unit is {unit} and not {usual}."
            report.unknown("Frame", f"{words} So it may have other axes too. If so, give --frame.")
            return


def _note_unused_options(kind: str, options: LogOptions, report: Report) -> None:
    flags = [each.flag for each in OVERRIDES if each.field in _UNUSED_BY[kind] and getattr(options, each.field)]
    if flags:
        report.note(f"Ignored {', '.join(flags)}: the {kind} data is played. Choose other data with --use.")


def _findings_to_show(report: Report, table: Table) -> tuple[Finding, ...]:
    places = {"format": -3, "time": -2, "time unit": -1, "passed over": 1, "frame": 2}
    in_order = sorted(report.findings, key=lambda finding: places.get(finding.topic, 0))
    if table.dialect.is_specified:
        # The format fixes every convention, but not the attitude from which a gyro starts.
        return tuple(replace(finding, assumed=finding.topic == "attitude") for finding in in_order)
    return tuple(in_order)
