"""A serial port. It finds the baud rate, and wakes a sketch that waits for a key."""

import errno
import re
import time
from contextlib import suppress
from itertools import cycle
from typing import Any

import serial

from viewer.streams.links.base import WAIT_S, Link
from viewer.streams.wire.recognition import is_legible

BAUD_RATES = (115200, 9600, 57600, 38400, 230400, 460800, 921600, 19200, 250000, 500000, 1000000, 2000000, 4800)
_PROMPT = re.compile(rb"any (key|character)", re.IGNORECASE)
_WAKE_AFTER_S = 3.0  # Longer than an Arduino takes to start, and than a vehicle waits between heartbeats.
_TRIAL_S, _TRIAL_BYTES = 1.2, 600
_MOST_HEARD_BYTES = 4000


def list_ports() -> dict[str, str]:
    """Return what each is, by its name. Those on USB come first."""
    from serial.tools.list_ports import comports

    ports = sorted(comports(), key=lambda port: (port.vid is None, port.device))
    return {port.device: "" if port.description == "n/a" else port.description for port in ports}


class SerialLink(Link):
    silence_advice = "The port is open, but the board prints nothing. Check its sketch, or press its reset button."
    _port: serial.Serial | None = None
    _tail = b""  # In which a prompt may have begun.
    _has_spoken = False

    def serve(self) -> None:
        try:
            port = serial.Serial(
                self.address.host, self.address.number or BAUD_RATES[0], timeout=WAIT_S, write_timeout=0, exclusive=True
            )
        except ValueError as error:
            raise OSError(str(error)) from None
        with port as self._port:
            self._woken_s, self._has_spoken = time.monotonic(), False
            self.connected()
            data = b"" if self.address.number else self._find_baud_rate(port)
            self.detail = f"{port.baudrate} baud"
            while not self._closed.is_set():
                if data:
                    self.put(data)
                data = self._read(port)

    def _read(self, port: serial.Serial) -> bytes:
        data: bytes = port.read(1)
        data += port.read(port.in_waiting)
        is_silent = not data and time.monotonic() > self._woken_s + _WAKE_AFTER_S and not self._has_spoken
        self._tail = self._tail[-20:] + data
        if (is_silent or _PROMPT.search(self._tail)) and not self.is_vehicle:
            self._tail = b""
            self._woken_s = time.monotonic()
            self.send(b"r\n", None)
        self._has_spoken |= bool(data)
        return data

    def _find_baud_rate(self, port: serial.Serial) -> bytes:
        """Return what came at the right one. Silence says nothing of a rate, so each trial begins with a byte."""
        for rate in cycle(BAUD_RATES):
            with suppress(ValueError):  # Not every driver has every rate.
                port.baudrate = rate
            self.detail = f"trying {rate} baud"
            heard, end_s = b"", 0.0
            while not heard or (time.monotonic() < end_s and len(heard) < _TRIAL_BYTES):
                if self._closed.is_set():
                    return b""
                end_s = end_s if heard else time.monotonic() + _TRIAL_S
                heard += self._read(port)
                if is_legible(heard[-_MOST_HEARD_BYTES:]):
                    return heard
            self.silence_advice = (
                "Bytes arrive, but at no baud rate are they text or MAVLink. Give it as serial:PORT:BAUD."
            )
            self._has_spoken = False  # That may have been the sketch asking for a key.
            port.reset_input_buffer()
        raise AssertionError

    def send(self, data: bytes, receiver: Any) -> None:
        with suppress(OSError, TypeError):  # pyserial raises the second for a port that has just been closed.
            if self._port:
                self._port.write(data)

    def explain(self, error: OSError) -> str:
        words = str(error)
        # Windows denies access to a port that is open elsewhere.
        if error.errno in (errno.EBUSY, errno.EAGAIN) or "exclusively lock" in words or "PermissionError(" in words:
            return "The port is busy. Close the program that has it open, such as Arduino's serial monitor."
        if error.errno == errno.EACCES:
            return "There is no permission to open the port. On Linux, join the group dialout and log in again."
        if self.has_connected:
            return "The board has been unplugged."
        if error.errno == errno.ENOENT or "FileNotFoundError(" in words:
            return f"There is no such port. The ports here are: {', '.join(list_ports()) or 'none'}."
        return f"The port cannot be opened ({words[:200]})."
