"""A thread that keeps a connection open and queues what arrives."""

import threading
import time
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable
from typing import Any, NamedTuple

from viewer.streams.address import Address

MOST_QUEUED_BYTES = 2**20
MOST_BYTES_AT_ONCE = 2**16
WAIT_S = 0.2  # For bytes, before a thread looks whether it has been closed.
_CHUNK_OVERHEAD_BYTES = 32  # So that a flood of tiny datagrams counts too.
_RETRY_S = 0.5


class Chunk(NamedTuple):
    arrived_s: float
    data: bytes  # Empty where the connection broke, so that a half line is forgotten.
    sender: Any = None  # A datagram's. A datagram is whole by itself.


class Link(ABC):
    """A kind of link defines `serve`. Its user calls `take` often and `close` once, from one other thread."""

    silence_advice = ""  # What to try when nothing comes.
    frame: str | None = None  # Where the link itself fixes it.
    detail = ""  # More about the connection, such as its baud rate.
    page_url = ""

    def __init__(self, address: Address) -> None:
        self.address = address
        self.problem = ""  # Why it is not connected.
        self.has_connected = False
        self.has_ended = False
        self.flooded = 0  # Datagrams for which the queue had no room.
        self.is_vehicle = False  # Then nothing is sent but by `send`.
        self.on_news: Callable[[], None] = lambda: None  # It is called from the link's thread.
        self._closed = threading.Event()
        self._lock = threading.Condition()
        self._queue: deque[Chunk] = deque()
        self._queued_bytes = 0
        self._thread = threading.Thread(target=self._run, name=f"link {address}", daemon=True)

    @abstractmethod
    def serve(self) -> None:
        """Open it, call `connected`, and `put` what arrives until it is closed. Raises OSError."""

    def explain(self, error: OSError) -> str:
        return f"{error.strerror or error}."

    def send(self, data: bytes, receiver: Any) -> None:  # noqa: B027 (most links only listen)
        """Do what can be done at once. A failure is left for `serve` to meet."""

    def start(self) -> None:
        self._thread.start()

    def _run(self) -> None:
        while not (self._closed.is_set() or self.has_ended):
            try:
                self.serve()
            except OSError as error:
                if (problem := self.explain(error)) != self.problem:
                    self.put(b"")
                    self.problem = problem
                    self.on_news()
                self._closed.wait(_RETRY_S)
        self.on_news()

    def connected(self) -> None:
        self.problem, self.has_connected = "", True
        self.on_news()

    def put(self, data: bytes, sender: Any = None) -> None:
        """With a full queue a datagram is dropped, and any other sender is made to wait."""
        with self._lock:
            while self._queued_bytes > MOST_QUEUED_BYTES and not self._closed.is_set():
                if sender:
                    self.flooded += 1
                    return
                self._lock.wait(WAIT_S)
            self._queue.append(Chunk(time.perf_counter(), data, sender))
            self._queued_bytes += len(data) + _CHUNK_OVERHEAD_BYTES
        self.on_news()

    @property
    def has_news(self) -> bool:
        return bool(self._queue)

    def take(self) -> list[Chunk]:
        """Return no more than a frame has time for."""
        chunks = []
        with self._lock:
            least_left = max(self._queued_bytes - MOST_BYTES_AT_ONCE, 0)
            while self._queued_bytes > least_left:
                chunks.append(self._queue.popleft())
                self._queued_bytes -= len(chunks[-1].data) + _CHUNK_OVERHEAD_BYTES
            self._lock.notify()
        if self._queue:
            self.on_news()
        return chunks

    def close(self) -> None:
        """Wait a little, so that the port is free for the next connection."""
        self._closed.set()
        self._thread.join(3 * WAIT_S)
