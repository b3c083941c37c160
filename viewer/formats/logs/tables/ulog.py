"""Presents a PX4 ULog as one table, on the times of its attitude topic."""

import io
import mmap
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from viewer.formats.errors import InputError
from viewer.formats.logs.columns.dialects import ULOG
from viewer.formats.logs.log import counted
from viewer.formats.logs.options import LogOptions, wanted_tag
from viewer.formats.logs.progress import Progress
from viewer.formats.logs.tables import parts
from viewer.formats.logs.tables.in_memory import CUT_SHORT, ArrayTable, Column, at_times, library_errors

ULOG_MAGIC = b"ULog\x01\x12\x35"
_ATTITUDE_TOPIC = "vehicle_attitude"
SET_POINT_TOPIC = "vehicle_attitude_setpoint"
_SET_POINT_ANGLES = {"roll_body": "roll", "pitch_body": "pitch", "yaw_body": "yaw"}
_OTHER_ATTITUDES = (
    "vehicle_attitude_groundtruth",
    "estimator_attitude",
    "vehicle_visual_odometry",
    "vehicle_mocap_odometry",
    "gimbal_device_attitude_status",
)
_HEADER_BYTES = 16
_FIXED_WING = 2
_RATE_TOPICS = {"vehicle_angular_velocity": "xyz", "sensor_combined": "gyro_rad"}


class _WatchedFile(io.FileIO):
    """Reports progress as it is read, since pyulog does not."""

    def __init__(self, path: Path, progress: Progress) -> None:
        super().__init__(path)
        self._size = path.stat().st_size
        self._progress = progress
        self._furthest = 0

    def readinto(self, buffer: Any) -> int | None:
        self._furthest = max(self._furthest, self.tell())
        self._progress(min(self._furthest / self._size, 1.0))
        return super().readinto(buffer)


def read_ulog(path: Path, options: LogOptions, progress: Progress) -> ArrayTable:
    """The gyro is interpolated to the attitude's times. Where it alone is played, it keeps its own."""
    wanted_topic = wanted_tag(options) or _ATTITUDE_TOPIC
    topics, notes = _read_topics(path, wanted_topic.partition(".")[0].lower(), progress)
    set_point = _set_point_columns(topics.get(SET_POINT_TOPIC, {}))
    if wanted_topic == SET_POINT_TOPIC:
        if not set_point:
            raise InputError(f"--rows: this ULog has no {SET_POINT_TOPIC}.")
        return ArrayTable(set_point, ULOG, SET_POINT_TOPIC, notes)
    tag = parts.wanted_part(options, topics) or _ATTITUDE_TOPIC
    gyro_only = options.use == "gyro"
    columns = {} if gyro_only else dict(topics.get(tag, {}))
    for topic, vector in _RATE_TOPICS.items():
        fields = topics.get(topic, {})
        wanted = [f"{vector}[{axis}]" for axis in range(3)]
        if tag == _ATTITUDE_TOPIC and "rollspeed" not in columns and all(name in fields for name in wanted):
            own_time_us = fields["timestamp"]
            time_us = columns.setdefault("timestamp", own_time_us)
            for name in wanted:
                values = fields[name] if time_us is own_time_us else at_times(time_us, own_time_us, fields[name])
                columns[f"{topic}.{name}"] = values
            break
    if not columns:
        wanted_topics = [*_RATE_TOPICS] if gyro_only else [_ATTITUDE_TOPIC, *_RATE_TOPICS]
        raise InputError(f"this ULog has none of the topics {', '.join(wanted_topics)}. Is it cut short?")
    others = [name for name in topics if name != tag and name.startswith((_ATTITUDE_TOPIC, *_OTHER_ATTITUDES))]
    others = [name for name in others if "q[0]" in topics[name]]
    notes = [parts.played_note(tag, others)] * bool(others) + notes
    is_plane = (np.asarray(topics.get("vehicle_status", {}).get("vehicle_type", [0])) == _FIXED_WING).all()
    dialect = replace(ULOG, body="aircraft") if is_plane else ULOG
    return ArrayTable([*columns.items()], dialect, tag, notes, "", others, bool(set_point), _resets(columns))


def _resets(columns: dict[str, Any]) -> list[str]:
    rows = np.flatnonzero(np.diff(columns.get("quat_reset_counter", [0]))) + 1
    if not len(rows):
        return []
    times_s = (columns["timestamp"][rows[:5]] - float(columns["timestamp"][0])) / 1e6
    listed = ", ".join(f"{time_s:.4g}" for time_s in times_s) + " s" + " and later" * (len(rows) > 5)
    return [f"the estimator was reset at {listed}. A jump of the attitude there is not a motion."]


def _set_point_columns(fields: dict[str, Any]) -> list[Column]:
    """Older firmware leaves the quaternion empty, and gives the angles alone."""
    for names in ({f"q_d[{place}]": f"q[{place}]" for place in range(4)}, _SET_POINT_ANGLES):
        if fields.keys() >= names.keys() and any(fields[name].any() for name in names):
            return [("timestamp", fields["timestamp"]), *((played, fields[name]) for name, played in names.items())]
    return []


def _read_topics(path: Path, wanted: str, progress: Progress) -> tuple[dict[str, dict[str, Any]], list[str]]:
    """Return the fields of each topic, and notes on what is lost. A topic's second instance is called name.1."""
    import pyulog.core

    pyulog.core.print = lambda *_: None  # It remarks on damage, which the notes tell in our own words.
    names = [wanted, _ATTITUDE_TOPIC, SET_POINT_TOPIC, "vehicle_status", *_OTHER_ATTITUDES, *_RATE_TOPICS]
    with library_errors("ULog", progress) as progress, io.BufferedReader(_WatchedFile(path, progress), 2**17) as file:
        ulog = pyulog.core.ULog(file, names)
    notes = ["Parts of this ULog are damaged and were skipped."] * bool(ulog.file_corruption)
    if not (notes or ulog.has_data_appended) and _is_cut_short(path):
        notes.append(CUT_SHORT)
    if ulog.dropouts:
        lost_s = sum(dropout.duration for dropout in ulog.dropouts) / 1000
        notes.append(f"The logger fell behind {counted(len(ulog.dropouts), 'time')}, and lost {lost_s:.3g} s in all.")
    topics: dict[str, dict[str, Any]] = {}
    for topic in sorted(ulog.data_list, key=lambda topic: topic.multi_id):
        if "timestamp" in topic.data:
            topics[f"{topic.name}.{topic.multi_id}" if topic.name in topics else topic.name] = topic.data
    return topics, notes


def _is_cut_short(path: Path) -> bool:
    """Each message starts with the length of its payload and a letter."""
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as raw:
        place, end = _HEADER_BYTES, len(raw)
        while place + 3 <= end and raw[place + 2]:
            place += 3 + raw[place] + 256 * raw[place + 1]
        return place > end or any(raw[place : place + 3])
