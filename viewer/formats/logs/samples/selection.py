"""Picks the data to play: the quaternion, else Euler angles, else the gyro."""

import re

from viewer.formats.errors import InputError
from viewer.formats.logs.columns.choice import by_axis, choose_group, listed_group, listing
from viewer.formats.logs.columns.dialects import without_ignored
from viewer.formats.logs.columns.groups import Group, find_groups
from viewer.formats.logs.columns.names import squashed
from viewer.formats.logs.log import Report
from viewer.formats.logs.options import KINDS, LogOptions
from viewer.formats.logs.progress import Progress
from viewer.formats.logs.samples.rows import EmptyColumnsError, Samples, read_samples
from viewer.formats.logs.tables.table import Table


def _attitude_strays(table: Table) -> str:
    pattern = "(q|quat|quaternion)[0-4wxyz]|(roll|pitch|yaw)(deg|rad)?"
    return listing(table.header, [i for i, name in enumerate(table.header) if re.fullmatch(pattern, squashed(name))])


def best_samples(table: Table, file_name: str, options: LogOptions, progress: Progress) -> tuple[Samples, Report]:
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
                report.note(f"The file names attitude columns but leaves them empty, so its {kind} data is used.")
            elif kind == "gyro" and not options.use and (strays := _attitude_strays(table)):
                report.warn(f"[{strays}] are not a whole attitude, so the gyro is played instead.")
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
