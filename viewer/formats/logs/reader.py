"""Reads a log from end to end: table, columns, samples, then the motion in NED."""

from pathlib import Path

from viewer.formats.errors import InputError
from viewer.formats.logs.log import Log
from viewer.formats.logs.motion.assembly import build_log
from viewer.formats.logs.options import LogOptions, checked
from viewer.formats.logs.progress import Meter, Progress
from viewer.formats.logs.samples.selection import best_samples
from viewer.formats.logs.tables import source
from viewer.formats.logs.tables.delimited import TextTable
from viewer.formats.logs.tables.table import Table
from viewer.formats.logs.tables.ulog import MAGIC, ULogTable

_DETECT = LogOptions()


def read_log(path: Path, options: LogOptions = _DETECT, progress: Progress | None = None) -> Log:
    """Read delimited text or a PX4 ULog, or raise InputError.

    `progress` gets the fraction done every few milliseconds. An exception from it ends the read and is passed on.
    """
    options, meter = checked(options), Meter(progress)
    try:
        head = source.read_head(path)
        if head.startswith(MAGIC):
            table: Table = ULogTable(path, options.use == "gyro", meter.stage(0, 0.6))
        else:
            table = TextTable(path, head, meter.stage(0, 0))
        samples, report = best_samples(table, path.stem, options, meter.stage(0, 0.6))
        return build_log(path.name, samples, table, options, report, meter)
    except (InputError, OSError) as error:
        if error is meter.cancellation:
            raise
        if isinstance(error, OSError):
            raise InputError(f"{path}: cannot be read: {error.strerror}. Check the name and its folder.") from None
        raise InputError(f"{path}: {error}") from None
