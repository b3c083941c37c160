"""Presents one sender's attitude messages in a MAVLink telemetry log (.tlog) as a table."""

import mmap
import re
from array import array
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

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
FIELDS = {
    "ATTITUDE": ("time_boot_ms", "roll", "pitch", "yaw", *_RATES),
    "ATTITUDE_QUATERNION": ("time_boot_ms", "q1", "q2", "q3", "q4", *_RATES),
}
_HEARTBEAT, _ATTITUDE_IDS = 0, (30, 31)
_FIRST_VERSION = 0xFE
_AUTOPILOT, FIXED_WING = 1, 1


class Sender(NamedTuple):
    system: int
    component: int
    message: str

    def __str__(self) -> str:
        return f"{self.message},system={self.system},component={self.component}"


def is_telemetry(head: bytes) -> bool:
    return _RECORD.match(head) is not None


def new_codec(system: int = 0, component: int = 0) -> Any:
    """Return pymavlink's, which signs what it packs with these numbers."""
    # Not through mavutil, which runs a file of the user's, and takes some names for addresses to connect to.
    from pymavlink.dialects.v20 import common

    common.MAVLINK_IGNORE_CRC = 0  # Whatever the environment says.
    return common.MAVLink(None, system, component)


def decoded(codec: Any, packet: bytes) -> Any:
    """Return the message, or None for a damaged packet."""
    from pymavlink.dialects.v20.common import MAVError

    try:
        return codec.decode(bytearray(packet))
    except MAVError:
        return None


def packet_bytes(head: bytes) -> int:
    """Return the length of the packet that starts so."""
    signature_bytes = 13 * (head[2] & 1)
    return head[1] + (8 if head[0] == _FIRST_VERSION else 12 + signature_bytes)


def table_of(sender: Sender, values: Sequence[float], is_plane: bool) -> ArrayTable:
    """`values` are the fields of one message after another."""
    fields = FIELDS[sender.message]
    rows = np.reshape(np.asarray(values, float), (-1, len(fields)))
    names = [(name, np.full(len(rows), float(getattr(sender, name)))) for name in ("system", "component")]
    dialect = replace(MAVLINK, body="aircraft") if is_plane else MAVLINK
    return ArrayTable([*zip(fields, rows.T, strict=True), *names], dialect, sender.message)


def read_telemetry(path: Path, options: LogOptions, progress: Progress) -> ArrayTable:
    """A gimbal or another vehicle may report its attitude on the same link."""
    codec = new_codec()
    streams: dict[Sender, array[float]] = defaultdict(lambda: array("d"))
    planes, dropped, notes = set(), 0, list[str]()
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as raw:
        for number, packet in _packets(raw, notes, progress):
            if (message := decoded(codec, packet)) is None:
                dropped += number != _HEARTBEAT
                continue
            sender = message.get_srcSystem(), message.get_srcComponent()
            if number != _HEARTBEAT:
                name = message.get_type()
                streams[Sender(*sender, name)].extend([getattr(message, field) for field in FIELDS[name]])
            elif message.type == FIXED_WING:
                planes.add(sender)
    if dropped:
        notes.append(f"Dropped {counted(dropped, 'attitude packet')} with a wrong checksum.")
    chosen = choose_sender([*streams], options)
    others = [str(stream) for stream in sorted(streams) if stream != chosen]
    played = f"the {chosen.message} messages of system {chosen.system}, component {chosen.component}"
    table = table_of(chosen, streams[chosen], chosen[:2] in planes)
    return replace(table, notes=[parts.played_note(played, others), *notes], other_tags=others)


def _packets(raw: mmap.mmap, notes: list[str], progress: Progress) -> Iterator[tuple[int, bytes]]:
    """Yield the number and the bytes of each heartbeat and attitude."""
    place = 0
    while record := _RECORD.search(raw, place):
        start = record.start() + _STAMP_BYTES
        head = raw[start : start + 10].ljust(10, b"\0")
        end = start + packet_bytes(head)
        number = head[5] if head[0] == _FIRST_VERSION else int.from_bytes(head[7:], "little")
        if end > len(raw) and not _RECORD.search(raw, start):
            notes.append(CUT_SHORT)
        elif number == _HEARTBEAT or number in _ATTITUDE_IDS:
            progress(start / len(raw))
            yield number, raw[start:end]
        # A damaged length must not swallow the packets after it.
        place = end if end == len(raw) or _RECORD.match(raw, end) else start


def choose_sender(streams: list[Sender], options: LogOptions) -> Sender:
    """The autopilot comes before anything that it carries."""
    if not streams:
        raise InputError(f"this telemetry log has no {' or '.join(FIELDS)} messages. Was the vehicle connected?")
    message = parts.wanted_part(options, {stream.message for stream in streams})
    labels = {name.lower(): label for name, label in wanted_labels(options).items()}
    matching = [
        stream
        for stream in streams
        if message in (None, stream.message)
        and all(labels.get(name, str(value)) == str(value) for name, value in stream._asdict().items())
    ]
    if not matching:
        raise InputError(f"--rows: no sender matches. There is {' and '.join(map(str, sorted(streams)))}.")
    usual = "ATTITUDE_QUATERNION" if options.use == "quaternion" else "ATTITUDE"
    return min(matching, key=lambda stream: (stream.component != _AUTOPILOT, stream[:2], stream.message != usual))
