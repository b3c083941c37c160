"""Presents a PX4 ULog as one table, on the times of its attitude topic."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from viewer.formats.errors import InputError
from viewer.formats.logs.columns.dialects import ULOG
from viewer.formats.logs.log import Report
from viewer.formats.logs.progress import Progress
from viewer.formats.logs.tables.cells import NumberCells
from viewer.formats.logs.tables.source import check_rows
from viewer.formats.logs.tables.table import Clock
from viewer.geometry.arrays import Array

ULOG_MAGIC = b"ULog\x01\x12\x35"
_ATTITUDE_TOPIC = "vehicle_attitude"
_RATE_TOPICS = {"vehicle_angular_velocity": "xyz", "sensor_combined": "gyro_rad"}


class _Cancelled(BaseException):
    """Carries an exception from `progress` past pyulog's handlers for damaged files."""


class _Series(NamedTuple):
    time_us: NDArray[Any]
    values: NDArray[Any]


class _WatchedFile(io.FileIO):
    """Reports progress as it is read, since pyulog does not."""

    def __init__(self, path: Path, progress: Progress) -> None:
        super().__init__(path)
        self._size = path.stat().st_size
        self._progress = progress
        self._furthest = 0

    def readinto(self, buffer: Any) -> int | None:
        self._furthest = max(self._furthest, self.tell())
        try:
            self._progress(min(self._furthest / self._size, 1.0))
        except Exception as error:
            raise _Cancelled(error) from None
        return super().readinto(buffer)


class ULogTable:
    """A `Table` of the attitude topic and one gyro topic, both parsed when it is made.

    The gyro is interpolated to the attitude's times. With `gyro_only` or no attitude, it keeps its own.
    """

    header_assumed = False
    dialect = ULOG
    preamble = ""

    def __init__(self, path: Path, gyro_only: bool, progress: Progress) -> None:
        topics, self._damaged = _read_topics(path, progress)
        attitude = {} if gyro_only else topics.get(_ATTITUDE_TOPIC, {})
        self._columns = {name: _Series(attitude["timestamp"], values) for name, values in attitude.items()}
        for topic, vector in _RATE_TOPICS.items():
            fields = topics.get(topic, {})
            wanted = [f"{vector}[{axis}]" for axis in range(3)]
            if "rollspeed" not in self._columns and all(name in fields for name in wanted):
                self._columns.setdefault("timestamp", _Series(fields["timestamp"], fields["timestamp"]))
                self._columns |= {f"{topic}.{name}": _Series(fields["timestamp"], fields[name]) for name in wanted}
                break
        if not self._columns:
            wanted_topics = [*_RATE_TOPICS] if gyro_only else [_ATTITUDE_TOPIC, *_RATE_TOPICS]
            raise InputError(f"this ULog has none of the topics {', '.join(wanted_topics)}. Is it cut short?")
        self.header = tuple(self._columns)
        check_rows(len(self._columns["timestamp"].time_us))

    def clock(self, column: int) -> Clock:
        return Clock(column, NumberCells("."))

    def first_values(self, column: int) -> list[float]:
        return [float(value) for value in self._columns[self.header[column]].values[:100]]

    def read(self, columns: Sequence[int], clock: Clock | None, report: Report, progress: Progress) -> Array:
        if self._damaged:
            report.note("Parts of this ULog are damaged and were skipped.")
        time_us = self._columns["timestamp"].time_us
        rows = []
        for own_time_us, values in (self._columns[self.header[column]] for column in columns):
            if own_time_us is not time_us:
                order = np.argsort(own_time_us, kind="stable")
                values = np.interp(time_us, own_time_us[order], values[order], left=np.nan, right=np.nan)
            rows.append(values)
        return np.array(rows, dtype=float)


def _read_topics(path: Path, progress: Progress) -> tuple[dict[str, dict[str, Any]], bool]:
    """Return the fields of each topic, and whether parts of the file are damaged."""
    from pyulog import ULog

    with io.BufferedReader(_WatchedFile(path, progress), 2**17) as file:
        try:
            ulog = ULog(file, [_ATTITUDE_TOPIC, *_RATE_TOPICS])
        except _Cancelled as cancelled:
            raise cancelled.args[0] from None
        except Exception as error:  # A damaged file can fail anywhere inside pyulog.
            raise InputError(f"this ULog is damaged and cannot be read ({str(error)[:100]}).") from None
    # Going backward leaves the first instance of each topic.
    return {topic.name: topic.data for topic in ulog.data_list[::-1] if "timestamp" in topic.data}, ulog.file_corruption
