"""Reads a log from end to end: table, columns, samples, then the motion in NED."""

from functools import partial
from pathlib import Path

from viewer.formats.errors import InputError, cannot_read
from viewer.formats.logs.columns.choice import column_choices
from viewer.formats.logs.log import Log
from viewer.formats.logs.motion.assembly import build_log
from viewer.formats.logs.options import LogOptions, checked
from viewer.formats.logs.progress import Progress, StagedProgress
from viewer.formats.logs.questions import Question
from viewer.formats.logs.samples.by_content import groups_by_content
from viewer.formats.logs.samples.rows import best_samples
from viewer.formats.logs.tables.opening import open_table

_DETECT = LogOptions()


def read_log(path: Path | str, options: LogOptions = _DETECT, progress: Progress | None = None) -> Log:
    r"""Read a log of any format in the manual, or raise InputError.

    `progress` gets the fraction done every few milliseconds. An exception from it ends the read and is passed on.
    The `Log` has N samples in seconds and radians, in NED and FRD.

    >>> _ = Path("imu.csv").write_text("time_s,roll_deg,pitch_deg,yaw_deg\n0,10,20,30\n0.1,10,20,31\n")
    >>> np.degrees(read_log("imu.csv").angles_a_rad[-1]).round(3)
    array([31., 20., 10.])
    """
    path = Path(path)
    options = checked(options)
    staged = StagedProgress(progress)
    try:
        return _run_stages(path, options, staged)
    except (InputError, OSError) as error:
        if error is staged.cancellation:
            raise
        if isinstance(error, Question):
            error.file_name = str(path)
            raise
        if isinstance(error, OSError):
            raise cannot_read(path, error) from None
        raise InputError(f"{path}: {error}") from None


def _run_stages(path: Path, options: LogOptions, progress: StagedProgress) -> Log:
    # Some files are parsed as they are opened and some as their rows are read, so those two stages have the same share.
    parsing = progress.stage(0, 0.6)
    table = open_table(path, options, parsing)
    choices = column_choices(table.header, table.dialect, path.stem, options, partial(groups_by_content, table))
    samples, report = best_samples(table, choices, options, parsing)
    return build_log(path.name, samples, table, options, report, progress)
