"""Tells the format by the first bytes."""

import re
from collections.abc import Sequence

from viewer.formats.logs.options import LogOptions
from viewer.streams.wire.base import Wire
from viewer.streams.wire.mavlink import MavlinkWire, is_mavlink
from viewer.streams.wire.packets import FdmWire, TeapotWire, is_fdm, is_teapot
from viewer.streams.wire.text import TextWire

_LINE = re.compile(rb"[\t -~\xc2\xb0\xb5]{8,}[\r\n]+")


def is_legible(data: bytes) -> bool:
    """Whether it has a packet or a line in it, as bytes that were read at a wrong baud rate do not."""
    return sum(map(len, _LINE.findall(data))) > max(len(data) / 2, 11) or is_mavlink(data) or is_teapot(data)


def new_wire(pieces: Sequence[bytes], options: LogOptions) -> Wire:
    joined = b"".join(pieces)
    if any(map(is_fdm, pieces)):
        return FdmWire()
    if is_mavlink(joined):
        return MavlinkWire(options)
    return TeapotWire() if is_teapot(joined) else TextWire(options)
