"""Splits a column's name into words and a unit. Letter case carries no meaning, so "GyrX" is split by vocabulary."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from viewer.formats.logs.conventions import SPELLINGS, plain_text, unit_from_text


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


ANGLE_AXES = {
    "roll": 0,
    "phi": 0,
    "bank": 0,
    "pitch": 1,
    "theta": 1,
    "tht": 1,
    "yaw": 2,
    "psi": 2,
    "heading": 2,
    "hding": 2,
    "hdg": 2,
}
TIME_WORDS = _words(
    "t time times timestamp timestamps stamp ts datetime elapsed epoch clock utc zeit temps tiempo tempo"
)
QUATERNION_WORDS = _words("q quat quats quaternion quaternions")
EULER_WORDS = _words("euler eul angle angles ang orientation attitude att rotation rot")
RATE_WORDS = _words("gyro gyros gyr gyroscope gyroskop omega rate rates speed velocity velocities vel")
# These say nothing against a column being the measured motion.
PLAIN_WORDS = _words("angular body element imu sensor field pose data value motion adc local ned enu nwu xyz ahrs")
# These mark wishes, errors and other quantities that merely have the same axes.
FOREIGN_WORDS = _words("""
    des desired dem demand demanded sp setpoint setpoints set target targ tar tgt cmd command commanded ref reference
    goal nav rc stick input out output servo trim ctrl pid gain bias biases offset drift delta dq dt reset diff
    integral err error errors residual innov cov covariance var variance std stddev sd sigma accuracy uncertainty
    dot acc accel acceleration accelerometer mag magnetometer gravity linear position pos torque moment force
    gimbal mount wind ecef eci min max limit
""")
_OTHER_WORDS = _words(
    "true magnetic compass scalar real boot since sample fine unix gps uncal uncalibrated raw free per x y z w"
)
_VOCABULARY = (
    TIME_WORDS | QUATERNION_WORDS | EULER_WORDS | RATE_WORDS | PLAIN_WORDS | FOREIGN_WORDS | _OTHER_WORDS
).union(ANGLE_AXES, SPELLINGS, "g") - {"h"}
_LONGEST_NAME = 200
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_KEPT_IN_BRACKETS = re.compile(r"\s*(\d|[wxyz]|roll|pitch|yaw|)\s*")
_LOOSE_WORD = re.compile("(roll|pitch|yaw|heading|gyro|quat|timestamp|time|desired|setpoint|target|bias|delta|error)")


@dataclass(frozen=True)
class Name:
    """A column's name taken apart: "GyrX (deg/s)" has the words gyr and x, and the unit deg/s."""

    words: tuple[str, ...]
    unit: str | None
    remark: str  # Text in brackets that is not a unit we know.


@lru_cache(maxsize=4096)
def parse_name(text: str) -> Name:
    unit = None
    remark = ""
    plain = plain_text(text[:_LONGEST_NAME]).replace("/out/", "/")  # There it is part of a topic, and no output.
    for match in list(_BRACKETS.finditer(plain)):
        inside = match[1].strip()
        if known := unit_from_text(inside.removeprefix("in ")):
            unit = known
        elif _KEPT_IN_BRACKETS.fullmatch(inside) or (inside in _VOCABULARY and len(inside) > 1):
            continue
        else:
            remark = inside
        plain = plain.replace(match[0], " ")
    words = [word for token in re.findall(r"[^\W\d_]+|\d+", plain) for word in _split(token)]
    if unit is None:
        unit, words = _take_unit(words)
    return Name(tuple(words), unit, remark)


def squashed(text: str) -> str:
    """Return a name with only its letters and digits, to compare names however they are spelled."""
    return "".join(filter(str.isalnum, plain_text(text)))


def listing(header: Sequence[str], columns: Sequence[int], most: int = 12) -> str:
    """Return the names of some columns, made short and printable for a message."""
    shown = []
    for column in columns[:most]:
        printable = "".join(filter(str.isprintable, header[column][:60]))
        shown.append(printable or f"column {column + 1}")
    if len(columns) > most:
        shown.append("...")
    return ", ".join(shown)


def _take_unit(words: list[str]) -> tuple[str | None, list[str]]:
    for length in (3, 2, 1):
        for start in range(len(words) - length, -1, -1):
            part = words[start : start + length]
            # A lone "s" inside a name is a frame's letter, and a digit after a unit is an index.
            stray = part[-1].isdigit() or (part in (["s"], ["h"], ["min"]) and start != len(words) - 1)
            if not stray and (unit := unit_from_text(" ".join(part))):
                return unit, [word for word in words[:start] + words[start + length :] if word != "in"]
    return None, words


def _split(token: str) -> list[str]:
    """Split into the fewest known words, or else around the words that cannot be mistaken."""
    best: dict[int, list[str]] = {0: []}  # By length, the best split of each start of the token.
    for end in range(1, len(token) + 1):
        ways = [[*best[start], token[start:end]] for start in best if token[start:end] in _VOCABULARY]
        if ways:
            best[end] = min(ways, key=len)
    words = best.get(len(token))
    # Enough lone letters would spell almost anything.
    if words and (len(token) <= 2 or sum(len(word) == 1 for word in words) <= 1):
        return words
    parts = [part for part in _LOOSE_WORD.split(token) if part]
    return [word for part in parts for word in _split(part)] if len(parts) > 1 else [token]
