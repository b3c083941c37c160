"""Fixed binary packets: FlightGear's native FDM, and the MPU6050's "teapot"."""

import re
import struct
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from viewer.formats.logs.columns.dialects import Dialect
from viewer.formats.logs.tables.in_memory import ArrayTable
from viewer.formats.logs.tables.sketches import CHIP
from viewer.streams.wire.base import Wire

_FDM = Dialect("FlightGear native FDM", frame="ned", is_specified=True, body="aircraft")
_FDM_TIME_OFFSETS = {(24, 408): 356, (25, 552): 500}  # By version and length.
_FDM_ANGLES_OFFSET = 36
_TEAPOT = re.compile(rb"\$\x02(.{8})\0.\r\n", re.DOTALL)
_TEAPOT_BYTES = 14


def _table(names: Sequence[str], rows: Sequence[Sequence[float]], dialect: Dialect) -> ArrayTable | None:
    return ArrayTable([*zip(names, np.array(rows, float).T, strict=True)], dialect) if rows else None


def _fdm_time_offset(data: bytes) -> int | None:
    return _FDM_TIME_OFFSETS.get((int.from_bytes(data[:4]), len(data)))


def is_fdm(data: bytes) -> bool:
    return _fdm_time_offset(data) is not None


class FdmWire(Wire):
    """Its rates are those of the Euler angles, and Simulink may zero them, so they are left out."""

    def table(self, pieces: Sequence[tuple[bytes, object]]) -> ArrayTable | None:
        rows = [
            struct.unpack_from(">I", data, offset) + struct.unpack_from(">3f", data, _FDM_ANGLES_OFFSET)
            for data, _ in pieces
            if (offset := _fdm_time_offset(data))
        ]
        self.dropped += sum(bool(data) for data, _ in pieces) - len(rows)
        self.last_words = ["roll {1:.4f} pitch {2:.4f} yaw {3:.4f} rad".format(*row) for row in rows[-10:]]
        return _table(("time (ms)", "roll (rad)", "pitch (rad)", "yaw (rad)"), rows, _FDM)


def is_teapot(data: bytes) -> bool:
    return len(_TEAPOT.findall(data)) > 1


class TeapotWire(Wire):
    _rest = b""

    def table(self, pieces: Sequence[tuple[bytes, object]]) -> ArrayTable | None:
        *parts, rest = _TEAPOT.split(self._rest + b"".join(data for data, _ in pieces))
        self._rest = rest[-_TEAPOT_BYTES:]
        self.dropped += sum(map(bool, parts[::2]))
        rows = [[count / 16384 for count in struct.unpack(">4h", payload)] for payload in parts[1::2]]
        self.last_words = ["w {:.4f} x {:.4f} y {:.4f} z {:.4f}".format(*row) for row in rows[-10:]]
        return _table(("qw", "qx", "qy", "qz"), rows, replace(CHIP, name="MPU6050 DMP, teapot"))
