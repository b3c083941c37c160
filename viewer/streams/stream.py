"""One connection, from its bytes to its recording, with words for how it is doing."""

import time
from collections import deque
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from viewer.formats.logs.log import Log
from viewer.formats.logs.options import LogOptions, checked
from viewer.formats.logs.questions import Question
from viewer.streams.address import Address
from viewer.streams.decoder import Decoder
from viewer.streams.links import open_link
from viewer.streams.recording import Recording
from viewer.streams.wire.mavlink import GroundStation, MavlinkWire

_RAW_LINES = 8
_RATE_SPAN_S = 1.0
_SILENCE_S = 2.0


class Trouble(NamedTuple):
    """Why nothing moves."""

    headline: str
    advice: str = ""
    is_failure: bool = True


class Stream:
    """It connects as it is made. Call `poll` often, from one thread, and `close` at the end."""

    def __init__(
        self, address: Address, options: LogOptions, remembered: Mapping[str, Mapping[str, Any]] | None = None
    ) -> None:
        """`remembered` has fields of LogOptions, by the signature of the sender that they were found for."""
        self.address = address
        self.name = "standard input" if address.kind == "-" else str(address)
        self._remembered = remembered or {}
        self.raw_lines: deque[str] = deque(maxlen=_RAW_LINES)
        self.rate_hz = 0.0
        self.is_closed = self._has_taken_all = False
        self.read_with(checked(options))
        self.link = open_link(address)
        self._ground_station = GroundStation(self.link.send)

    def read_with(self, options: LogOptions) -> None:
        """Start a new recording, on the same connection."""
        self.given = options
        self.decoder = Decoder(self.name, self._options_for)
        self.recording = Recording()
        self._now_s = self._counted_s = time.perf_counter()
        self._sample_s: float | None = None
        self._count = 0

    def _options_for(self, signature: str) -> LogOptions:
        given = {field: value for field, value in vars(self.given).items() if value}
        kept = {} if given else self._remembered.get(signature, {})
        return replace(LogOptions(frame=self.link.frame), **{**kept, **given})

    @property
    def options(self) -> LogOptions:
        return self._options_for(self.decoder.signature)

    @property
    def is_read_as_remembered(self) -> bool:
        return self.given == LogOptions() and bool(self._remembered.get(self.decoder.signature))

    def forget_reading(self) -> None:
        self._remembered = {}
        self.read_with(LogOptions())

    def poll(self, is_last: bool = False) -> bool:
        """Return whether there are new samples. `is_last` is for when no more will be waited for."""
        has_ended = self.link.has_ended  # Read first, since its last bytes come before it.
        chunks, self._now_s = self.link.take(), time.perf_counter()
        is_last = is_last or (has_ended and not self._has_taken_all and not self.link.has_news)
        self._has_taken_all = is_last or self._has_taken_all
        batch = self.decoder.feed(chunks, self._now_s, is_last)
        if wire := self.decoder.wire:
            self.raw_lines += wire.last_words[-_RAW_LINES:]
            wire.last_words = ()
        if isinstance(wire, MavlinkWire) and not self.is_closed:
            self.link.is_vehicle = True
            self._ground_station.follow(wire, self._now_s)
        if batch:
            self.recording.append(batch)
            self._sample_s = self._now_s
            self._count += len(batch.time_s)
        if self._now_s >= self._counted_s + _RATE_SPAN_S:
            self.rate_hz = self._count / (self._now_s - self._counted_s)
            self._counted_s, self._count = self._now_s, 0
        return batch is not None

    @property
    def log(self) -> Log:
        return self.recording.as_log(self.decoder.log, self.name)

    @property
    def dropped(self) -> int:
        return self.decoder.dropped + self.link.flooded

    @property
    def is_silent(self) -> bool:
        return self._sample_s is None or self._now_s > self._sample_s + _SILENCE_S

    @property
    def question(self) -> Question | None:
        problem = self.decoder.problem
        return problem if isinstance(problem, Question) else None

    @property
    def other_rows(self) -> list[str]:
        """The other senders or kinds of line, as --rows takes them."""
        wire = self.decoder.wire
        if isinstance(wire, MavlinkWire):
            return [str(sender) for sender in sorted(wire.senders) if sender != wire.chosen]
        return [*self.decoder.log.other_rows] if self.decoder.log else []

    def trouble(self) -> Trouble | None:
        link, problem = self.link, self.decoder.problem
        if self.is_closed:
            return None
        if link.problem:
            return Trouble(f"No connection to {self.name}", link.problem)
        if question := self.question:
            return Trouble(
                "Data is arriving, but there is a question", f"{_sentence(question.words)} {question.advice}"
            )
        if problem and isinstance(self.decoder.wire, MavlinkWire) and not self.decoder.wire.senders:
            return Trouble("A vehicle is there, but sends no attitude", "It is being asked for one.", is_failure=False)
        if problem:
            return Trouble("Data arrives, but cannot be read", _sentence(str(problem)))
        if self.recording.size:
            return None
        if self.raw_lines and self.decoder.signature:
            return Trouble("The angles are all zero so far", "Move the sensor.", is_failure=False)
        if link.has_ended and not self.decoder.is_deciding:
            return Trouble("The input ended with no data")
        return Trouble(f"No data yet from {self.name}", link.silence_advice, is_failure=False)

    def close(self) -> None:
        self.is_closed, self.rate_hz = True, 0.0
        self.link.close()


def _sentence(words: str) -> str:
    return words[:1].upper() + words[1:]
