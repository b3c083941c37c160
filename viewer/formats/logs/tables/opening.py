"""Tells a file's format by its first bytes, and opens it as a table."""

from pathlib import Path

from viewer.formats.logs.options import LogOptions
from viewer.formats.logs.progress import Progress
from viewer.formats.logs.tables.delimited import TextTable
from viewer.formats.logs.tables.source import read_head
from viewer.formats.logs.tables.table import Table
from viewer.formats.logs.tables.ulog import ULOG_MAGIC, ULogTable


def open_table(path: Path, options: LogOptions, progress: Progress) -> Table:
    head = read_head(path)
    if head.startswith(ULOG_MAGIC):
        return ULogTable(path, gyro_only=options.use == "gyro", progress=progress)
    return TextTable(path, head, progress)
