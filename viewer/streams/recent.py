"""Keeps each stream's recording by itself in the config folder, as a NumPy file that opens like any log."""

from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from viewer.formats.atomic import cannot_write
from viewer.formats.dated_names import dated_name, read_dated_name

if TYPE_CHECKING:
    from viewer.formats.logs import Log

MOST_STREAMS = 10


class RecentStream(NamedTuple):
    path: Path
    title: str
    began: datetime


def recent_streams(folder: Path) -> list[RecentStream]:
    """Return them newest first."""
    return [stream for path in sorted(folder.glob("*.npy"), reverse=True) if (stream := kept_stream(path))]


def kept_stream(path: Path) -> RecentStream | None:
    """Return None for a file that someone else named."""
    name = read_dated_name(path.name)
    return RecentStream(path, f"Live, {name.title}", name.began) if name and name.ending == ".npy" else None


class StreamFile:
    """Each `save` adds the new rows and then counts them in the header, so a crash leaves a whole file."""

    def __init__(self, folder: Path, title: str) -> None:
        self.path = folder / dated_name(title, ".npy")
        self._rows = self._revision = 0

    def save(self, log: "Log", revision: int) -> None:
        """Raises InputError."""
        start = self._rows if revision == self._revision and self.path.exists() else 0
        if start == len(log.time_s):
            return
        # The reader passes over rates that were only differenced from the attitude.
        origin = "gyro" if any(finding.topic == "gyro" for finding in log.understood) else "diff"
        names = ("qw", "qx", "qy", "qz", *(f"live_{origin}_{axis} (rad/s)" for axis in "xyz"))
        rows = np.empty(len(log.time_s) - start, [("t", "<f8"), *((name, "<f4") for name in names)])
        rows["t"] = log.time_s[start:]
        for name, column in zip(names, [*log.q_WB[start:].T, *log.rates_rad_s[start:].T], strict=True):
            rows[name] = np.clip(column, -1e30, 1e30)
        header = np.lib.format.header_data_from_array_1_0(rows)
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with self.path.open("r+b" if start else "wb") as file:
                np.lib.format.write_array_header_1_0(file, header | {"shape": (start,)})  # It is padded to grow.
                file.seek(start * rows.itemsize, 1)
                file.write(rows.tobytes())
                file.seek(0)
                np.lib.format.write_array_header_1_0(file, header | {"shape": (len(log.time_s),)})
        except OSError as error:
            raise cannot_write(self.path, error) from None
        self._rows, self._revision = len(log.time_s), revision
        for old in recent_streams(self.path.parent)[MOST_STREAMS:] if not start else ():
            with suppress(OSError):
                old.path.unlink()
