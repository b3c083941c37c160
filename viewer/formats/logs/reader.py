"""Reads a log from end to end: table, columns, samples, then the motion in NED."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from viewer.dynamics.angles import SWITCH_SINE
from viewer.formats.errors import InputError
from viewer.formats.logs import motion, source
from viewer.formats.logs.angles import euler_reading
from viewer.formats.logs.columns import by_axis, choose_group, listed_group, listing
from viewer.formats.logs.delimited import TextTable
from viewer.formats.logs.dialects import PLAIN, stated_frame, without_ignored
from viewer.formats.logs.frames import FRAMES, Frame
from viewer.formats.logs.groups import Group, find_groups
from viewer.formats.logs.log import Log, Report, counted
from viewer.formats.logs.names import parse_name
from viewer.formats.logs.options import KINDS, OVERRIDES, LogOptions, checked
from viewer.formats.logs.quaternions import choose_places, unit_quaternions
from viewer.formats.logs.rates import gyro_alone, gyro_beside
from viewer.formats.logs.samples import EmptyColumnsError, Samples, read_samples
from viewer.formats.logs.source import Progress
from viewer.formats.logs.table import Table
from viewer.formats.logs.timing import find_gaps
from viewer.formats.logs.ulog import MAGIC, ULogTable
from viewer.geometry.arrays import Array
from viewer.geometry.quaternion import conjugate_quaternion

_DETECT = LogOptions()
_UNUSED_BY = {
    "quaternion": ("angle_unit", "sequence", "extrinsic"),
    "euler": ("quaternion_order",),
    "gyro": ("quaternion_order", "invert", "angle_unit", "sequence", "extrinsic"),
}


class _Meter:
    """Maps each stage's own fraction into one that never falls."""

    def __init__(self, progress: Progress | None) -> None:
        self._progress, self._done = progress, 0.0
        self.cancellation: BaseException | None = None

    def stage(self, start: float, end: float) -> Progress:
        def report(fraction: float) -> None:
            self._done = max(self._done, start + (end - start) * fraction)
            try:
                if self._progress:
                    self._progress(self._done)
            except BaseException as error:
                self.cancellation = error
                raise

        return report


def read_log(path: Path, options: LogOptions = _DETECT, progress: Progress | None = None) -> Log:
    """Read delimited text or a PX4 ULog, or raise InputError.

    `progress` gets the fraction done every few milliseconds. An exception from it ends the read and is passed on.
    """
    options, meter = checked(options), _Meter(progress)
    try:
        head = source.read_head(path)
        if head.startswith(MAGIC):
            table: Table = ULogTable(path, options.use == "gyro", meter.stage(0, 0.6))
        else:
            table = TextTable(path, head, meter.stage(0, 0))
        samples, report = _best_samples(table, path.stem, options, meter.stage(0, 0.6))
        return _build_log(path.name, samples, table, options, report, meter)
    except (InputError, OSError) as error:
        if error is meter.cancellation:
            raise
        if isinstance(error, OSError):
            raise InputError(f"{path}: cannot be read: {error.strerror}. Check the name and its folder.") from None
        raise InputError(f"{path}: {error}") from None


def _best_samples(table: Table, file_name: str, options: LogOptions, progress: Progress) -> tuple[Samples, Report]:
    groups = find_groups(without_ignored(table.header, table.dialect), file_name)

    def group_of(kind: str) -> Group | None:
        if not (text := options.columns(kind)):
            return choose_group(kind, groups, table.header)
        group = listed_group(kind, text, table.header)
        if kind == "quaternion":
            return group if options.quaternion_order else by_axis(group, table.header)
        # Roll, pitch and yaw mean what they say in any order; x, y and z may be listed in order to swap them.
        named = by_axis(group, table.header)
        proper = options.sequence and options.sequence[0] == options.sequence[2]
        return named if kind == "euler" and named.family == "rpy" and not proper else group

    def spare(kind: str) -> Group | None:
        try:
            return group_of(kind)
        except InputError:
            if options.columns(kind):
                raise
            return None

    listed = [kind for kind in KINDS[:2] if options.columns(kind)]
    empty: list[EmptyColumnsError] = []
    for kind in [options.use] if options.use else listed[:1] or KINDS:
        if group := group_of(kind):
            report = Report()
            report.found("format", table.dialect.name, assumed=table.header_assumed)
            if empty:
                report.notes.append(
                    f"The file names attitude columns but leaves them empty, so its {kind} data is used."
                )
            gyro = spare("gyro") if kind != "gyro" else None
            euler = spare("euler") if kind == "quaternion" and group.family != "xyz" else None
            try:
                return read_samples(table, group, gyro, euler, options, report, progress), report
            except EmptyColumnsError as error:
                empty.append(error)
    if empty:
        raise empty[0]
    kinds = [options.use] if options.use else KINDS
    among = (
        f"among: {listing(table.header, range(len(table.header)))}"
        if any(table.header)
        else f"in its {len(table.header)} unnamed columns"
    )
    raise InputError(
        f"found no measured {' or '.join(kinds)} data {among}. If it is there, give its names, or numbers from 1, "
        f"with {' or '.join(f'--{kind}-columns' for kind in kinds)}."
    )


def _choose_frame(samples: Samples, table: Table, options: LogOptions, report: Report) -> Frame:
    in_names = next((word for word in samples.group.stem if word in ("ned", "enu", "nwu")), None)
    stated = options.frame or in_names or stated_frame(table.preamble)
    frame = FRAMES[stated or table.dialect.frame or "ned"]
    report.found(
        "frame", f"{frame}{', usual for this format' if table.dialect.frame and not stated else ''}", assumed=not stated
    )
    if not stated and table.dialect is PLAIN and _z_seems_up(table):
        report.notes.append(
            "The accelerometer starts positive along z, so z may be up. If so, give --frame nwu, enu or phone."
        )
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


def _build_log(name: str, samples: Samples, table: Table, options: LogOptions, report: Report, meter: _Meter) -> Log:
    time_s, kind = samples.time_s, samples.group.kind
    frame = _choose_frame(samples, table, options, report)
    gaps_s = find_gaps(time_s, report)
    if kind == "gyro":
        rates_rad_s = _to_frd(gyro_alone(samples, table, options, report), frame)
        report.found("attitude", "integrated from the gyro, from a level start facing north", assumed=True)
        q_WB = motion.integrate_rates(time_s, rates_rad_s, meter.stage(0.6, 0.75))
        if len(gaps_s):
            report.notes.append("The turn during a gap is a guess, and its error stays in every later attitude.")
    else:
        reading, to_ned = _attitude_reading(samples, table, frame, options, report), frame.to_ned()
        q_WB = np.empty((len(time_s), 4))
        for block in motion.blocks(0, len(time_s), meter.stage(0.6, 0.68)):
            q_WB[block] = reading(samples.values[:, block].T) @ to_ned
        gyro = gyro_beside(samples, reading, table, options, report)
        if gyro is None:
            report.found("rates", "differenced from the attitude")
            rates_rad_s = motion.difference_rates(time_s, q_WB, meter.stage(0.68, 0.75))
        else:
            rates_rad_s = _to_frd(gyro, frame)
            if (missing := np.isnan(gyro).any(axis=0)).any():
                rates_rad_s[missing] = motion.difference_rates(time_s, q_WB, meter.stage(0.68, 0.75))[missing]
                report.notes.append(
                    f"Differenced the rates of {counted(int(missing.sum()), 'row')} with no gyro value."
                )
    motion.remove_sign_jumps(q_WB, meter.stage(0.75, 0.76))
    angles_a_rad = motion.follow_angles(q_WB, "ZYX", meter.stage(0.76, 0.88))
    angles_b_rad = motion.follow_angles(q_WB, "ZXY", meter.stage(0.88, 0.99))
    angles_b_rad[:, [1, 2]] = angles_b_rad[:, [2, 1]]
    steep = np.abs(np.sin(angles_a_rad[:, 1])) >= SWITCH_SINE
    if unused := [each.flag for each in OVERRIDES if each.field in _UNUSED_BY[kind] and getattr(options, each.field)]:
        report.notes.append(f"Ignored {', '.join(unused)}: the {kind} data is played. Choose other data with --use.")
    meter.stage(1, 1)(1)
    uses_b = np.concatenate([steep[:1], steep[:-1]])
    findings = tuple(sorted(report.findings, key=lambda finding: finding.topic == "frame"))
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
        tuple(report.notes),
    )


def _to_frd(rates_S: Array, frame: Frame) -> Array:
    """Turn (3, N) into (N, 3). Every frame only swaps and negates axes, so a NaN does not spread."""
    axes = np.abs(frame.R_BS).argmax(axis=1)
    return np.stack([sign * rates_S[axis] for axis, sign in zip(axes, frame.R_BS.sum(axis=1), strict=True)], axis=-1)
