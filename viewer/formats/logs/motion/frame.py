"""Settles a log's world and body axes, from what is stated and from what the data suggests."""

from viewer.formats.logs.columns.dialects import PLAIN, stated_frame
from viewer.formats.logs.columns.names import parse_name
from viewer.formats.logs.conventions import FRAMES, Frame
from viewer.formats.logs.log import Report
from viewer.formats.logs.options import LogOptions
from viewer.formats.logs.samples.rows import Samples
from viewer.formats.logs.tables.table import Table

_ACCELEROMETER_WORDS = {"a", "acc", "accel", "accelerometer", "acceleration"}


def choose_frame(samples: Samples, table: Table, options: LogOptions, report: Report) -> Frame:
    in_names = next((word for word in samples.group.stem if word in ("ned", "enu", "nwu")), None)
    if stated := options.frame or in_names or stated_frame(table.preamble):
        report.found("frame", str(FRAMES[stated]))
        return FRAMES[stated]
    frame = FRAMES[table.dialect.frame or "ned"]
    reason = ", as in this format" if table.dialect.frame else ""
    report.found("frame", f"{frame}{reason}", assumed=True)
    if table.dialect.hint:
        report.note(table.dialect.hint)
    elif table.dialect is PLAIN and _z_seems_up(table):
        report.note("The accelerometer starts positive along z, so z may be up. If so, give --frame nwu, enu or phone.")
    return frame


def _z_seems_up(table: Table) -> bool:
    """An accelerometer at rest reads positive along the axis that points up."""
    for column, text in enumerate(table.header):
        words = parse_name(text).words
        if words == ("az",) or (words[-1:] == ("z",) and _ACCELEROMETER_WORDS & set(words)):
            return all(value > 0.7 for value in table.first_values(column)[:10])
    return False
