"""MAVLink: one vehicle's attitude, and the little that is sent to get it."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from viewer.formats.logs.options import LogOptions
from viewer.formats.logs.tables import telemetry
from viewer.formats.logs.tables.in_memory import ArrayTable
from viewer.formats.logs.tables.telemetry import Sender
from viewer.streams.wire.base import Wire

# The start of a heartbeat or an attitude, in versions 1 and 2. Other messages are passed over unread.
_START = re.compile(rb"\xfe[\x09\x1c\x20]...[\x00\x1e\x1f]|\xfd[\x01-\x30][\x00\x01]....[\x00\x1e\x1f]\0\0", re.DOTALL)
_MOST_PACKET_BYTES = 80
_MOST_SENDERS = 64
_GROUND_STATION, _NO_AUTOPILOT, _ACTIVE = 6, 8, 4
_OUR_SYSTEM, _OUR_COMPONENT = 254, 190  # Not 255: a vehicle takes that for its pilot's station, in its failsafe.
_SET_MESSAGE_INTERVAL, _ATTITUDE_ID, _ATTITUDE_STREAM = 511, 30, 10
_WANTED_HZ = 50
_HEARTBEAT_S, _PATIENCE_S = 1.0, 2.0


def _in_words(message: Any) -> str:
    values = ((name, getattr(message, name)) for name in message.get_fieldnames())
    fields = (f"{name}={value:.4g}" if isinstance(value, float) else f"{name}={value}" for name, value in values)
    return " ".join([f"system {message.get_srcSystem()}: {message.get_type()}", *fields])


class MavlinkWire(Wire):
    """The first attitudes settle whose are played. `senders` has all that have been heard, then or since."""

    def __init__(self, options: LogOptions) -> None:
        self._options = options
        self._codec = telemetry.new_codec(_OUR_SYSTEM, _OUR_COMPONENT)
        self._rest = b""
        self.chosen: Sender | None = None
        self.senders: set[Sender] = set()
        self.vehicles: dict[tuple[int, int], Any] = {}  # Where to reach each system and component.
        self.heard: set[tuple[int, int]] = set()  # Those whose attitude has come since this was last cleared.
        self._planes: set[tuple[int, int]] = set()

    def _messages(self, data: bytes, is_whole: bool) -> Iterator[Any]:
        data, place = data if is_whole or not data else self._rest + data, 0
        while found := _START.search(data, place):
            start = found.start()
            end = start + telemetry.packet_bytes(found[0])
            if end > len(data):
                break
            message = telemetry.decoded(self._codec, data[start:end])
            self.dropped += message is None
            place = start + 1 if message is None else end
            if message is not None:
                yield message
        self._rest = data[place:][-_MOST_PACKET_BYTES:]

    def listen(self, pieces: Sequence[tuple[bytes, object]]) -> dict[Sender, list[float]]:
        """Note who is there, and return the fields of each one's attitudes."""
        fields: dict[Sender, list[float]] = defaultdict(list)
        messages = [(each, origin) for data, origin in pieces for each in self._messages(data, bool(origin))]
        for message, origin in messages:
            name, source = message.get_type(), (message.get_srcSystem(), message.get_srcComponent())
            if name != "HEARTBEAT":
                fields[Sender(*source, name)] += [getattr(message, field) for field in telemetry.FIELDS[name]]
            elif message.autopilot != _NO_AUTOPILOT and (source in self.vehicles or len(self.vehicles) < _MOST_SENDERS):
                self.vehicles[source] = origin
                if message.type == telemetry.FIXED_WING:
                    self._planes.add(source)
        self.heard.update(sender[:2] for sender in fields)
        if len(self.senders) < _MOST_SENDERS:
            self.senders.update(fields)
        self.last_words = [_in_words(each) for each, _ in messages[-10:]]
        return fields

    def table(self, pieces: Sequence[tuple[bytes, object]]) -> ArrayTable | None:
        fields = self.listen(pieces)
        if fields and not self.chosen:
            self.chosen = telemetry.choose_sender([*fields], self._options)
            self.sender = f"system {self.chosen.system}, component {self.chosen.component}"
        if self.chosen not in fields:
            return None
        return telemetry.table_of(self.chosen, fields[self.chosen], self.chosen[:2] in self._planes)

    def heartbeat(self) -> bytes:
        return self._packed(self._codec.heartbeat_encode(_GROUND_STATION, _NO_AUTOPILOT, 0, 0, _ACTIVE))

    def requests(self, system: int, component: int) -> list[bytes]:
        """Ask for the attitude, in the new way and in the old."""
        interval = (_SET_MESSAGE_INTERVAL, 0, _ATTITUDE_ID, 1e6 / _WANTED_HZ, 0, 0, 0, 0, 0)
        return [
            self._packed(self._codec.command_long_encode(system, component, *interval)),
            self._packed(self._codec.request_data_stream_encode(system, component, _ATTITUDE_STREAM, _WANTED_HZ, 1)),
        ]

    def _packed(self, message: Any) -> bytes:
        packet = bytes(message.pack(self._codec, force_mavlink1=True))  # Which every vehicle reads.
        self._codec.seq = (self._codec.seq + 1) % 256
        return packet


def is_mavlink(data: bytes) -> bool:
    if not _START.search(data):
        return False
    wire = MavlinkWire(LogOptions())
    wire.listen([(data, None)])
    return bool(wire.last_words)


class GroundStation:
    """Sends each vehicle a heartbeat, and asks for its attitude if that does not come. It sends nothing else."""

    def __init__(self, send: Callable[[bytes, Any], None]) -> None:
        self._send = send
        self._beat_s = -_HEARTBEAT_S
        self._ask_at_s: dict[tuple[int, int], float] = {}

    def follow(self, wire: MavlinkWire, now_s: float) -> None:
        """Call it often. A vehicle's attitude puts off the next request to it."""
        for vehicle in wire.heard:
            self._ask_at_s[vehicle] = now_s + _PATIENCE_S
        wire.heard.clear()
        if wire.vehicles and now_s >= self._beat_s + _HEARTBEAT_S:
            self._beat_s = now_s
            for origin in set(wire.vehicles.values()):
                self._send(wire.heartbeat(), origin)
        for vehicle, origin in wire.vehicles.items():
            if now_s >= self._ask_at_s.setdefault(vehicle, now_s + _HEARTBEAT_S):
                self._ask_at_s[vehicle] = now_s + _PATIENCE_S
                for packet in wire.requests(*vehicle):
                    self._send(packet, origin)
