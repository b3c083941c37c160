"""UDP, which we listen to, and TCP, which we connect to."""

import errno
import select
import socket
from contextlib import suppress
from typing import Any

from viewer.streams.links.base import WAIT_S, Link

LOOPBACK = "127.0.0.1"
_BURST = 500
_CONNECT_S = 3.0


def explain_listening(error: OSError) -> str:
    if error.errno == errno.EADDRINUSE:
        return "The port is busy: another program listens on it. Close that, or use another port."
    if error.errno == errno.EADDRNOTAVAIL or isinstance(error, socket.gaierror):
        return "The host is not an address of this computer. Give one of its own, not the sender's."
    if isinstance(error, PermissionError):
        return "There is no permission to listen on this port. Use one above 1023."
    return f"{error.strerror or error}."


class UdpLink(Link):
    _socket: socket.socket | None = None

    def serve(self) -> None:
        host, port = self.address.host or LOOPBACK, self.address.number
        elsewhere = f" For a sender on another computer, use udp:0.0.0.0:{port}." if host == LOOPBACK else ""
        self.silence_advice = (
            f"It listens on {host}, port {port}. Check that the sender uses this address and port.{elsewhere}"
        )
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as self._socket:
            with suppress(OSError):
                self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2**21)
            self._socket.bind((host, port))
            self._socket.setblocking(False)
            self.connected()
            while not self._closed.is_set():
                if select.select([self._socket], [], [], WAIT_S)[0]:
                    self._drain(self._socket)

    def _drain(self, listener: socket.socket) -> None:
        """It holds the lock, so that a busy window stops in `take` and lets this thread catch up."""
        # Windows reports here that an earlier reply found nobody.
        with self._lock, suppress(BlockingIOError, ConnectionResetError):
            for _ in range(_BURST):
                data, sender = listener.recvfrom(2**16)
                if data:
                    self.put(data, sender)

    def send(self, data: bytes, receiver: Any) -> None:
        with suppress(OSError):
            if self._socket and receiver:
                self._socket.sendto(data, receiver)

    def explain(self, error: OSError) -> str:
        return explain_listening(error)


class TcpLink(Link):
    silence_advice = "It is connected, but the server sends nothing."
    _socket: socket.socket | None = None

    def serve(self) -> None:
        with socket.create_connection((self.address.host, self.address.number), _CONNECT_S) as self._socket:
            self._socket.settimeout(WAIT_S)
            self.connected()
            while not self._closed.is_set():
                with suppress(TimeoutError):
                    if not (data := self._socket.recv(2**14)):
                        raise ConnectionError("The server closed the connection")
                    self.put(data)

    def send(self, data: bytes, receiver: Any) -> None:
        with suppress(OSError):
            if self._socket:
                self._socket.sendall(data)

    def explain(self, error: OSError) -> str:
        if isinstance(error, ConnectionRefusedError):
            return "Nothing listens at that address. Start the program that serves it."
        return super().explain(error)
