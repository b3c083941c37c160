"""What a test has found, to stand across the top of its view."""

from enum import Enum, auto
from typing import NamedTuple


class Tone(Enum):
    WAITING = auto()
    GOOD = auto()
    BAD = auto()


class Verdict(NamedTuple):
    tone: Tone
    headline: str  # What is wrong, in one line.
    detail: str = ""  # The fix, or else what to know or do next.
    others: tuple[str, ...] = ()  # Further mistakes, each with its fix.
    progress: float | None = None  # Of the work that will replace it.
    evidence: str = ""
    warnings: tuple[str, ...] = ()  # About the inputs, whatever the tone.
    alternatives: tuple[str, ...] = ()  # Other explanations that fit as well.
