"""Presents one sender's attitude messages in a MAVLink telemetry log (.tlog) as a table."""

import mmap
import re
from array import array
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from viewer.formats.errors import InputError
from viewer.formats.logs.columns.dialects import MAVLINK
from viewer.formats.logs.log import counted
from viewer.formats.logs.options import LogOptions, wanted_labels
from viewer.formats.logs.progress import Progress
from viewer.formats.logs.tables import parts
from viewer.formats.logs.tables.in_memory import CUT_SHORT, ArrayTable

_STAMP_BYTES = 8  # Microseconds since 1970, before each packet.
_RECORD = re.compile(rb"\0[\0-\x0f]......[\xfd\xfe]", re.DOTALL)
_RATES = ("rollspeed", "pitchspeed", "yawspeed")
_FIELDS = {
    "ATTITUDE": ("time_boot_ms", "roll", "pitch", "yaw", *_RATES),
    "ATTITUDE_QUATERNION": ("time_boot_ms", "q1", "q2", "q3", "q4", *_RATES),
}
_HEARTBEAT, _ATTITUDE_IDS = 0, (30, 31)
_AUTOPILOT, _FIXED_WING = 1, 1


class _Stream(NamedTuple):
    system: int
    component: int
    message: str

    def __str__(self) -> str:
        return f"{self.message},system={self.system},component={self.component}"


def is_telemetry(head: bytes) -> bool:
    return _RECORD.match(head) is not None


def read_telemetry(path: Path, options: LogOptions, progress: Progress) -> ArrayTable:
    """A gimbal or another vehicle may report its attitude on the same link."""
    # Not through mavutil, which runs a file of the user's, and takes some names for addresses to connect to.
    from pymavlink.dialects.v20 import common

    common.MAVLINK_IGNORE_CRC = 0  # Whatever the environment says.
    decoder = common.MAVLink(None)
    streams: dict[_Stream, array[float]] = defaultdict(lambda: array("d"))
    planes, dropped, notes = set(), 0, list[str]()
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as raw:
        for number, packet in _packets(raw, notes, progress):
            try:
                message = decoder.decode(bytearray(packet))
            except common.MAVError:
                dropped += number != _HEARTBEAT
                continue
            sender = message.get_srcSystem(), message.get_srcComponent()
            if number != _HEARTBEAT:
                name = message.get_type()
                streams[_Stream(*sender, name)].extend([getattr(message, field) for field in _FIELDS[name]])
            elif message.type == _FIXED_WING:
                planes.add(sender)
    if dropped:
        notes.append(f"Dropped {counted(dropped, 'attitude packet')} with a wrong checksum.")
    chosen = _choose([*streams], options)
    others = [str(stream) for stream in sorted(streams) if stream != chosen]
    fields = _FIELDS[chosen.message]
    rows = np.reshape(streams[chosen], (-1, len(fields)))
    senders = [(name, np.full(len(rows), float(getattr(chosen, name)))) for name in ("system", "component")]
    played = f"the {chosen.message} messages of system {chosen.system}, component {chosen.component}"
    return ArrayTable(
        [*zip(fields, rows.T, strict=True), *senders],
        replace(MAVLINK, body="aircraft") if chosen[:2] in planes else MAVLINK,
        chosen.message,
        [parts.played_note(played, others), *notes],
        other_tags=others,
    )


def _packets(raw: mmap.mmap, notes: list[str], progress: Progress) -> Iterator[tuple[int, bytes]]:
    """Yield the number and the bytes of each heartbeat and attitude."""
    place = 0
    while record := _RECORD.search(raw, place):
        start = record.start() + _STAMP_BYTES
        head = raw[start : start + 10].ljust(10, b"\0")
        is_first_version = head[0] == 0xFE
        signature_bytes = 13 * (head[2] & 1)
        end = start + head[1] + (8 if is_first_version else 12 + signature_bytes)
        number = head[5] if is_first_version else int.from_bytes(head[7:], "little")
        if end > len(raw) and not _RECORD.search(raw, start):
            notes.append(CUT_SHORT)
        elif number == _HEARTBEAT or number in _ATTITUDE_IDS:
            progress(start / len(raw))
            yield number, raw[start:end]
        # A damaged length must not swallow the packets after it.
        place = end if end == len(raw) or _RECORD.match(raw, end) else start


def _choose(streams: list[_Stream], options: LogOptions) -> _Stream:
    """The autopilot comes before anything that it carries."""
    if not streams:
        raise InputError(f"this telemetry log has no {' or '.join(_FIELDS)} messages. Was the vehicle connected?")
    message = parts.wanted_part(options, {stream.message for stream in streams})
    labels = {name.lower(): label for name, label in wanted_labels(options).items()}
    matching = [
        stream
        for stream in streams
        if message in (None, stream.message)
        and all(labels.get(name, str(value)) == str(value) for name, value in stream._asdict().items())
    ]
    if not matching:
        raise InputError(f"--rows: no sender matches. This log has {' and '.join(map(str, sorted(streams)))}.")
    usual = "ATTITUDE_QUATERNION" if options.use == "quaternion" else "ATTITUDE"
    return min(matching, key=lambda stream: (stream.component != _AUTOPILOT, stream[:2], stream.message != usual))
