"""What well-known programs mean but leave out of their headers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from viewer.formats.logs.columns.names import squashed


@dataclass(frozen=True)
class Dialect:
    name: str
    marks: tuple[str, ...] = ()  # Patterns that must each match some column's squashed name.
    frame: str | None = None
    time_unit: str | None = None
    angle_unit: str | None = None
    gyro_unit: str | None = None
    quaternion_order: str | None = None
    ignored: str = ""  # A pattern for columns that look like the attitude and are not.
    is_specified: bool = False  # The format fixes its conventions, so none is an assumption.
    hint: str = ""


PLAIN = Dialect("delimited text")
TUM = Dialect("TUM trajectory", hint="Trajectories often have z up. If so, give --frame enu or camera.")
TUM_HEADER = ("timestamp", "tx", "ty", "tz", "qx", "qy", "qz", "qw")
ULOG = Dialect("PX4 ULog", (), "ned", "us", "rad", "rad/s", "wxyz", is_specified=True)
_DIALECTS = (
    Dialect(
        "Gimbal Lab trace",
        ("t", "qw", "rolladeg", "rollbdeg"),
        "ned",
        "s",
        ignored="(roll|pitch|yaw)bdeg",
        is_specified=True,
    ),
    Dialect("PX4 set points", ("timestamp", "thrustbody0|yawspmoverate"), ignored="(roll|pitch|yaw)(body)?"),
    Dialect("MAVLink", ("timebootms", "rollspeed"), "ned", None, "rad", "rad/s", "wxyz"),
    Dialect(
        "PX4", ("timestamp", "rollspeed|gyrorad0|timestampsample|deltaqreset0"), "ned", "us", "rad", "rad/s", "wxyz"
    ),
    Dialect("ArduPilot", ("time[um]s", "desroll|errrp|errorrp"), "ned", None, "deg", "rad/s"),
    Dialect("ArduPilot", ("timeus", "gyrx", "accx", "eg|gh|ghz|errg"), "ned", None, "deg", "rad/s"),
    Dialect("Betaflight blackbox", ("loopiteration", "gyroadc0(degs)?"), "nwu", "us", None, "deg/s"),
    Dialect(
        "ROS",
        (".*(headerstamp|headerframeid|orientationcovariance|poseorientationw|angularvelocitycovariance).*",),
        "enu",
        None,
        "rad",
        "rad/s",
    ),
    Dialect("EuRoC", ("timestamp(ns)?", "qrsw|wrssxrads1"), "enu", "ns"),
    Dialect("Sensor Logger", ("time", "secondselapsed"), "phone", None, "rad", "rad/s", ignored="roll|pitch|yaw"),
    Dialect("Core Motion", (".*rotationratex.*", ".*useraccelerationx.*"), "phone", None, "rad", "rad/s"),
    Dialect("phyphox", ("times|zeits", "absolute?rads"), "phone"),
    Dialect("Xsens DOT", ("sampletimefine", "eulerx|quatw|dqw"), "enu", "us", "deg", "deg/s"),
    Dialect("Xsens MT", ("packetcounter", "quatq0|roll"), "enu", "100us", "deg", "rad/s", "wxyz"),
    Dialect("WitMotion", ("anglexdeg", "chiptime|devicename|asxdegs|wxdegs"), "enu", quaternion_order="wxyz"),
    Dialect("x-io", ("timestampus", "welement|gyroscopexdegs"), "nwu"),
    Dialect("x-io", ("times", "gyroscopexdegs", "accelerometerxg"), "nwu"),
    Dialect("X-Plane", ("hdingtrue", "pitchdeg"), "ned", "s", "deg"),
    Dialect(PLAIN.name, ("times", "gyroscopexrads"), hint="If this was recorded by a phone, give --frame phone."),
)


def recognise(header: Sequence[str]) -> Dialect:
    keys = [squashed(name[:200]) for name in header]
    if tuple(keys) == TUM_HEADER:
        return TUM
    for dialect in _DIALECTS:
        if all(any(re.fullmatch(mark, key) for key in keys) for mark in dialect.marks):
            return dialect
    return PLAIN


def without_ignored(header: Sequence[str], dialect: Dialect) -> list[str]:
    return ["" if re.fullmatch(dialect.ignored, squashed(name)) else name for name in header]


def stated_frame(preamble: str) -> str | None:
    """Return the frame from a line above the header such as "Coordinate system: ENU"."""
    frames = set(re.findall(r"(?:frame|coordinate system|convention)\W{1,9}(ned|enu|nwu)\b", preamble.lower()))
    return frames.pop() if len(frames) == 1 else None


def stated_rate_hz(preamble: str) -> float | None:
    match = re.search(
        r"(?:sampl\w{1,3}|update|output) ?(?:rate|frequency)\W{1,9}(\d{1,6}(?:\.\d{1,9})?) ?hz", preamble.lower()
    )
    return (float(match[1]) or None) if match else None
