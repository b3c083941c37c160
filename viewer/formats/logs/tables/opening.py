"""Tells a file's format by how it starts, and opens it as a table."""

from functools import partial
from pathlib import Path

from viewer.formats.errors import InputError
from viewer.formats.logs.columns.groups import find_groups
from viewer.formats.logs.options import LogOptions
from viewer.formats.logs.progress import Progress
from viewer.formats.logs.tables import ardupilot, containers, ephemeris, ros_bag, ros_echo, source, tagged, telemetry
from viewer.formats.logs.tables.arrays import table_of
from viewer.formats.logs.tables.delimited import TextTable
from viewer.formats.logs.tables.layout import Layout, find_layout
from viewer.formats.logs.tables.table import Table
from viewer.formats.logs.tables.ulog import ULOG_MAGIC, read_ulog


def open_table(path: Path, options: LogOptions, progress: Progress) -> Table:
    head = source.read_head(path)
    containers.refuse_if_known(path, head)
    if head.startswith(ULOG_MAGIC):
        return read_ulog(path, options, progress)
    if head.startswith((ros_bag.ROS1_MAGIC, ros_bag.MCAP_MAGIC, ros_bag.SQLITE_MAGIC)):
        return ros_bag.read_bag(path, head, options, progress)
    if ardupilot.is_binary_log(head):
        return ardupilot.read_binary_log(path, options, progress)
    if telemetry.is_telemetry(head):
        return telemetry.read_telemetry(path, options, progress)
    return containers.open_container(path, head, options, progress) or _open_text(path, head, options, progress)


def _open_text(path: Path, head: bytes, options: LogOptions, progress: Progress) -> Table:
    encoding = source.text_encoding(head)
    if json_table := containers.read_json(path, head, encoding, options):
        return json_table
    lines = source.first_lines(path, encoding, progress)
    all_lines = source.read_lines(path, encoding, progress)
    if ardupilot.is_text_log(lines):
        return ardupilot.read_text_log(all_lines, options)
    if ephemeris.is_ephemeris(lines):
        return ephemeris.read_ephemeris(all_lines)
    if ros_echo.is_echo(lines):
        return table_of([*ros_echo.messages(all_lines)], "ROS echo", options)
    layout = delimited_layout(lines)
    source.refuse_long_file(path, head, progress)
    if layout:
        return TextTable(partial(source.read_chunks, path, encoding), layout)
    return tagged.read_tagged(all_lines, options)


def delimited_layout(lines: list[str]) -> Layout | None:
    """Return None for lines that carry their own labels or tags."""
    if tagged.has_arrows(lines):
        return None
    try:
        layout = find_layout(lines)
    except InputError:
        if tagged.is_tagged(lines, has_header=False):
            return None
        raise
    has_header = any(layout.header) and not layout.header_assumed
    is_plain = find_groups(layout.header) and not tagged.has_header_for_each_tag(lines)
    if is_plain or not (tagged.is_tagged(lines, has_header) or tagged.is_sketch(lines)):
        return layout
    return None
