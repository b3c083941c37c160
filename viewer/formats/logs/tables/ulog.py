"""Presents a PX4 ULog as one table, on the times of its attitude topic."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from viewer.formats.errors import InputError
from viewer.formats.logs.columns.dialects import ULOG
from viewer.formats.logs.log import Report
from viewer.formats.logs.progress import Progress
from viewer.formats.logs.tables.cells import NumberCells
from viewer.formats.logs.tables.source import check_rows
from viewer.formats.logs.tables.table import Clock
from viewer.geometry.arrays import Array

MAGIC = b"ULog\x01\x12\x35"
_ATTITUDE_TOPIC = "vehicle_attitude"
_RATE_TOPICS = {"vehicle_angular_velocity": "xyz", "sensor_combined": "gyro_rad"}


class _Cancelled(BaseException):
    """Carries an exception from `progress` past pyulog's handlers for damaged files."""


class _WatchedFile(io.FileIO):
    def __init__(self, path: Path, progress: Progress) -> None:
        super().__init__(path)
        self._size, self._progress, self._furthest = path.stat().st_size, progress, 0

    def readinto(self, buffer: Any) -> int | None:
        self._furthest = max(self._furthest, self.tell())
        try:
            self._progress(min(self._furthest / self._size, 1.0))
        except Exception as error:
            raise _Cancelled(error) from None
        return super().readinto(buffer)


class ULogTable:
    header_assumed = False
    dialect = ULOG
    preamble = ""

    def __init__(self, path: Path, gyro_first: bool, progress: Progress) -> None:
        topics, self._damaged = _read_topics(path, progress)
        attitude = {} if gyro_first else topics.get(_ATTITUDE_TOPIC, {})
        self._columns = {name: (attitude["timestamp"], values) for name, values in attitude.items()}
        for topic, vector in _RATE_TOPICS.items():
            fields, wanted = topics.get(topic, {}), [f"{vector}[{axis}]" for axis in range(3)]
            if "rollspeed" not in self._columns and all(name in fields for name in wanted):
                self._columns.setdefault("timestamp", (fields["timestamp"], fields["timestamp"]))
                self._columns |= {f"{topic}.{name}": (fields["timestamp"], fields[name]) for name in wanted}
                break
        if not self._columns:
            wanted_topics = ", ".join([*([] if gyro_first else [_ATTITUDE_TOPIC]), *_RATE_TOPICS])
            raise InputError(f"this ULog has none of the topics {wanted_topics}. Is it cut short?")
        self.header = tuple(self._columns)
        check_rows(len(self._columns["timestamp"][0]))

    def clock(self, column: int) -> Clock:
        return Clock(column, NumberCells("."))

    def first_values(self, column: int) -> list[float]:
        return [float(value) for value in self._columns[self.header[column]][1][:100]]

    def read(self, columns: Sequence[int], clock: Clock | None, report: Report, progress: Progress) -> Array:
        if self._damaged:
            report.note("Parts of this ULog are damaged and were skipped.")
        time_us = self._columns["timestamp"][0]
        rows = []
        for own_time_us, values in (self._columns[self.header[column]] for column in columns):
            if own_time_us is not time_us:
                order = np.argsort(own_time_us, kind="stable")
                values = np.interp(time_us, own_time_us[order], values[order], left=np.nan, right=np.nan)
            rows.append(values)
        return np.array(rows, dtype=float)


def _read_topics(path: Path, progress: Progress) -> tuple[dict[str, dict[str, Any]], bool]:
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
