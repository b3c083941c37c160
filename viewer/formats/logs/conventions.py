"""The units that a log may use, and what turns each into seconds and radians."""

import math
import re

# Each unit has its size in seconds, radians or radians a second.
TIME_UNITS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "100us": 1e-4, "min": 60.0, "h": 3600.0, "day": 86400.0}
TIME_UNITS["1e9s"] = 1e9  # Seconds that a converter took for nanoseconds.
ANGLE_UNITS = {
    "deg": math.pi / 180,
    "rad": 1.0,
    "ddeg": math.pi / 1800,
    "cdeg": math.pi / 18000,
    "mdeg": math.pi / 180000,
    "mrad": 1e-3,
}
GYRO_UNITS = {f"{name}/s": size for name, size in ANGLE_UNITS.items()} | {
    "deg/h": math.pi / 648000,
    "rpm": math.pi / 30,
}

_TIME_SPELLINGS = {
    "s": "s sec secs second seconds",
    "ms": "ms msec msecs milli millis millisec millisecond milliseconds",
    "us": "us usec usecs micro micros microsec microsecond microseconds",
    "ns": "ns nsec nsecs nano nanos nanosec nanosecs nanosecond nanoseconds",
    "min": "min minute minutes",
    "h": "h hr hour hours",
    "day": "days",
}
_ANGLE_SPELLINGS = {
    "deg": "deg degree degrees",
    "rad": "rad rads radian radians",
    "ddeg": "ddeg decideg decidegrees",
    "cdeg": "cdeg centideg centidegrees",
    "mdeg": "mdeg millideg millidegrees",
    "mrad": "mrad milliradians",
}
# Keys have no punctuation: "s1" is what is left of s^-1.
SPELLINGS = {
    **{
        f"{angle}{per}{second}": f"{unit}/s"
        for unit, angles in _ANGLE_SPELLINGS.items()
        for angle in angles.split()
        for per in ("", "per", "p")
        for second in ("s", "s1", "sec", "second")
    },
    **{word: unit for unit, words in (_TIME_SPELLINGS | _ANGLE_SPELLINGS).items() for word in words.split()},
    **{
        "degs": "deg/s",
        "dps": "deg/s",
        "mdps": "mdeg/s",
        "degh": "deg/h",
        "deghr": "deg/h",
        "rpm": "rpm",
        "100us": "100us",
    },
}
_SIGNS = str.maketrans(
    {
        "°": " deg",
        "º": " deg",
        "˚": " deg",
        "μ": "u",
        "¹": "1",
        "²": "2",
        "â": "",  # What UTF-8 read as Windows-1252 leaves before ° and µ.
        "φ": "phi",
        "θ": "theta",
        "ψ": "psi",
        "ω": "omega",
    }
)


def unit_from_text(text: str) -> str | None:
    """Return the name of the unit that `text` spells, such as "deg/s" for "°/sec"."""
    # The separator before "s" tells rad/s from "rads", the plural.
    plain = re.sub(r"(?<=[a-z])[\W_]+(?=s)", "per", plain_text(text)).replace("perper", "per")
    return SPELLINGS.get("".join(filter(str.isalnum, plain)))


def plain_text(text: str) -> str:
    """Fold case, and spell out the signs that headers use."""
    return text.casefold().translate(_SIGNS)
