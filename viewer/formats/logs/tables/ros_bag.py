"""Presents one topic of a ROS 1 or ROS 2 bag as a table.

Only ROS's standard messages are read, by the definitions that come with rosbags. It makes Python code from a
definition and runs it, so those inside a bag are never used.
"""

import sys
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace
from operator import attrgetter
from pathlib import Path
from typing import Any

import numpy as np

from viewer.formats.errors import InputError
from viewer.formats.logs.columns.dialects import ROS
from viewer.formats.logs.log import counted
from viewer.formats.logs.options import LogOptions, wanted_tag
from viewer.formats.logs.progress import Progress
from viewer.formats.logs.tables import parts
from viewer.formats.logs.tables.in_memory import ArrayTable, Column, library_errors

ROS1_MAGIC, MCAP_MAGIC, SQLITE_MAGIC = b"#ROSBAG", b"\x89MCAP", b"SQLite format 3\0"
_IMU, _TF = "sensor_msgs/msg/Imu", "tf2_msgs/msg/TFMessage"
# Where each has its quaternion, in the order in which they are tried.
_QUATERNIONS = {
    _IMU: "orientation",
    "nav_msgs/msg/Odometry": "pose.pose.orientation",
    "geometry_msgs/msg/PoseStamped": "pose.orientation",
    "geometry_msgs/msg/PoseWithCovarianceStamped": "pose.pose.orientation",
    "geometry_msgs/msg/TransformStamped": "transform.rotation",
    "geometry_msgs/msg/QuaternionStamped": "quaternion",
    "geometry_msgs/msg/Pose": "orientation",
    _TF: "transform.rotation",
}
_SENSORS = [f"{vector}.{axis}" for vector in ("angular_velocity", "linear_acceleration") for axis in "xyz"]
_WISHES = ("goal", "initialpose", "setpoint", "target", "cmd", "command", "desired", "static")
_BODY_FRAMES = ("base_link", "base_footprint", "body")
_BAG = replace(ROS, name="ROS bag")


@dataclass
class _Series:
    """The messages of one topic, or one pair of frames of tf."""

    stamps_ns: "array[int]" = field(default_factory=lambda: array("q"))
    recorded_ns: "array[int]" = field(default_factory=lambda: array("q"))
    values: "array[float]" = field(default_factory=lambda: array("d"))
    frame_ids: tuple[str, str] = ("", "")
    has_orientation: bool = True

    @property
    def rows(self) -> Any:
        return np.frombuffer(self.values).reshape(len(self.stamps_ns), -1)

    @property
    def turns(self) -> bool:
        return self.has_orientation and bool((self.rows[:, :4] != self.rows[0, :4]).any())


def read_bag(path: Path, head: bytes, options: LogOptions, progress: Progress) -> ArrayTable:
    if sys.version_info >= (3, 15):
        raise InputError("this is a ROS bag, and its reader needs Python 3.14 or older. Or export one topic as CSV.")
    from rosbags import rosbag1, rosbag2
    from rosbags.typesys import Stores, get_types_from_msg, get_typestore

    is_first_version = head.startswith(ROS1_MAGIC)
    types = get_typestore(Stores.ROS1_NOETIC if is_first_version else Stores.ROS2_HUMBLE)
    if _TF not in types.types:
        types.register(get_types_from_msg("geometry_msgs/TransformStamped[] transforms", _TF))
    decode = types.deserialize_ros1 if is_first_version else types.deserialize_cdr
    storage = rosbag2.Reader.STORAGE_PLUGINS[".mcap" if head.startswith(MCAP_MAGIC) else ".db3"]
    advice = "If its recording was cut short, repair it with rosbag reindex or mcap recover."
    with library_errors("ROS bag", progress, advice) as progress:
        bag: Any = rosbag1.Reader(path) if is_first_version else storage(path)
        bag.open()
        with closing(bag):
            return _table(bag, decode, options, progress)


def _type_of(connection: Any) -> str:
    return _TF if connection.msgtype == "tf/msg/tfMessage" else str(connection.msgtype)


def _table(bag: Any, decode: Callable[[bytes, str], Any], options: LogOptions, progress: Progress) -> ArrayTable:
    topics = _topics(bag)
    wanted = wanted_tag(options)
    wanted_topic = wanted and parts.wanted_part(replace(options, rows=wanted.partition(":")[0]), topics)
    tried = (
        [wanted_topic] if wanted_topic else [name for name in topics if options.use != "gyro" or topics[name] == _IMU]
    )
    best: tuple[str, dict[str, _Series], list[str]] | None = None
    for topic in tried:
        notes: list[str] = []
        found = _read_topic(bag, topic, topics[topic], decode, notes, progress)
        turns = any(series.turns for series in found.values())
        if found and (turns or not best):
            best = topic, found, notes
        if found and (turns or options.use == "gyro"):
            break
    if not best:
        raise InputError(f"this bag has no {'Imu ' * (options.use == 'gyro')}messages that can be read.")
    topic, found, notes = best
    names = sorted(found, key=lambda name: (not found[name].turns, not name.endswith(_BODY_FRAMES)))
    name = (parts.wanted_part(options, names) if wanted and ":" in wanted else None) or names[0]
    others = [other for other in (*names, *topics) if other not in (name, topic)]
    columns = _columns(found[name], topics[topic], notes)
    dialect = replace(_BAG, body="board") if topics[topic] == _IMU else _BAG
    return ArrayTable(columns, dialect, name, [parts.played_note(name, others), *notes], other_tags=others)


def _topics(bag: Any) -> dict[str, str]:
    """Return the type of each that holds an attitude, likeliest first."""
    ranks = list(_QUATERNIONS)
    known = [each for each in bag.connections if _type_of(each) in ranks and each.msgcount]
    if not known:
        kinds = sorted({str(each.msgtype).rpartition("/")[2] for each in bag.connections})
        raise InputError(
            f"this bag has no Imu, Pose, Odometry or tf messages, only: {', '.join(kinds[:12]) or 'nothing'}. "
            "Export the topic that has the attitude as CSV."
        )

    def rank(each: Any) -> tuple[bool, int, int]:
        is_doubtful = each.msgcount < 2 or any(word in each.topic.lower() for word in _WISHES)
        return is_doubtful, ranks.index(_type_of(each)), -each.msgcount

    return {each.topic: _type_of(each) for each in sorted(known, key=rank)}


def _messages(
    bag: Any, topic: str, kind: str, decode: Callable[[bytes, str], Any], notes: list[str], progress: Progress
) -> Iterator[tuple[int, Any]]:
    from rosbags.serde import SerdeError

    connections = [each for each in bag.connections if each.topic == topic and _type_of(each) == kind]
    total, dropped = max(sum(each.msgcount for each in connections), 1), 0
    for count, (_, recorded_ns, raw) in enumerate(bag.messages(connections)):
        if count % 200 == 0:
            progress(min(count / total, 1))
        try:
            yield recorded_ns, decode(raw, kind)
        except (SerdeError, AssertionError, ValueError):
            dropped += 1
    if dropped:
        notes.append(f"Dropped {counted(dropped, 'message')} that could not be decoded.")


def _read_topic(
    bag: Any, topic: str, kind: str, decode: Callable[[bytes, str], Any], notes: list[str], progress: Progress
) -> dict[str, _Series]:
    values_of = attrgetter(*(f"{_QUATERNIONS[kind]}.{axis}" for axis in "xyzw"), *(_SENSORS if kind == _IMU else ()))
    found: dict[str, _Series] = defaultdict(_Series)
    for recorded_ns, message in _messages(bag, topic, kind, decode, notes, progress):
        for each in message.transforms if kind == _TF else (message,):
            header = getattr(each, "header", None)
            series = found[
                parts.as_tag(f"{topic}:{header.frame_id}:{each.child_frame_id}") if header and kind == _TF else topic
            ]
            if not series.stamps_ns:
                series.frame_ids = getattr(header, "frame_id", ""), getattr(each, "child_frame_id", "")
                series.has_orientation = kind != _IMU or each.orientation_covariance[0] != -1
            series.stamps_ns.append(header.stamp.sec * 10**9 + header.stamp.nanosec if header else 0)
            series.recorded_ns.append(recorded_ns)
            series.values.extend(values_of(each))
    return found


def _columns(series: _Series, kind: str, notes: list[str]) -> list[Column]:
    rows = series.rows
    clock: Column = "header.stamp (ns)", np.frombuffer(series.stamps_ns, np.int64)
    if (np.diff(clock[1]) > 0).sum() < (len(rows) - 1) / 2:
        clock = "time of recording (ns)", np.frombuffer(series.recorded_ns, np.int64)
        notes.append("Its stamps do not advance, so the times at which it was recorded are used.")
    names = [*(f"orientation.{axis}" for axis in "xyzw"), *_SENSORS]
    columns: list[Column] = [*zip(names, rows.T, strict=False)]
    if kind == _IMU and not series.turns and rows[:, 4:7].any():
        notes.append("Its orientation is not filled in, so its gyro is played.")
        columns = columns[4:]
    frame_ids = zip(("frame_id", "child_frame_id"), series.frame_ids, strict=True)
    return [clock, *columns, *((name, np.broadcast_to(text, len(rows))) for name, text in frame_ids if text)]
