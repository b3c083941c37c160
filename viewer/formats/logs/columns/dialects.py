"""What well-known programs mean but leave out of their headers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from viewer.formats.logs.columns.names import squashed


@dataclass(frozen=True)
class Dialect:
    """The conventions of one program's logs, which hold where neither the header nor the user says otherwise.

    `recognise` takes the first whose marks all match, so a special case stands before the general one.
    """

    name: str
    marks: tuple[str, ...] = ()  # Patterns that must each match some column's squashed name.
    frame: str | None = None
    time_unit: str | None = None
    angle_unit: str | None = None
    gyro_unit: str | None = None
    quaternion_order: str | None = None
    ignored: str = ""  # A pattern for columns that look like the attitude and are not.
    is_specified: bool = False  # The format fixes its conventions, so none is an assumption.
    hint: str = ""  # A note for the user when nobody states the frame.


PLAIN = Dialect("delimited text")
TUM = Dialect("TUM trajectory", hint="Trajectories often have z up. If so, give --frame enu or camera.")
TUM_HEADER = ("timestamp", "tx", "ty", "tz", "qx", "qy", "qz", "qw")
ULOG = Dialect(
    "PX4 ULog",
    frame="ned",
    time_unit="us",
    angle_unit="rad",
    gyro_unit="rad/s",
    quaternion_order="wxyz",
    is_specified=True,
)
_DIALECTS = (
    Dialect(
        "Gimbal Lab trace",
        ("t", "qw", "rolladeg", "rollbdeg"),
        frame="ned",
        time_unit="s",
        ignored="(roll|pitch|yaw)bdeg",
        is_specified=True,
    ),
    Dialect("PX4 set points", ("timestamp", "thrustbody0|yawspmoverate"), ignored="(roll|pitch|yaw)(body)?"),
    Dialect(
        "MAVLink",
        ("timebootms", "rollspeed"),
        frame="ned",
        angle_unit="rad",
        gyro_unit="rad/s",
        quaternion_order="wxyz",
    ),
    Dialect(
        "PX4",
        ("timestamp", "rollspeed|gyrorad0|timestampsample|deltaqreset0"),
        frame="ned",
        time_unit="us",
        angle_unit="rad",
        gyro_unit="rad/s",
        quaternion_order="wxyz",
    ),
    Dialect("ArduPilot", ("time[um]s", "desroll|errrp|errorrp"), frame="ned", angle_unit="deg", gyro_unit="rad/s"),
    Dialect(
        "ArduPilot", ("timeus", "gyrx", "accx", "eg|gh|ghz|errg"), frame="ned", angle_unit="deg", gyro_unit="rad/s"
    ),
    Dialect(
        "Betaflight blackbox", ("loopiteration", "gyroadc0(degs)?"), frame="nwu", time_unit="us", gyro_unit="deg/s"
    ),
    Dialect(
        "ROS",
        (".*(headerstamp|headerframeid|orientationcovariance|poseorientationw|angularvelocitycovariance).*",),
        frame="enu",
        angle_unit="rad",
        gyro_unit="rad/s",
    ),
    Dialect("EuRoC", ("timestamp(ns)?", "qrsw|wrssxrads1"), frame="enu", time_unit="ns"),
    Dialect(
        "Sensor Logger",
        ("time", "secondselapsed"),
        frame="phone",
        angle_unit="rad",
        gyro_unit="rad/s",
        ignored="roll|pitch|yaw",
    ),
    Dialect(
        "Core Motion",
        (".*rotationratex.*", ".*useraccelerationx.*"),
        frame="phone",
        angle_unit="rad",
        gyro_unit="rad/s",
    ),
    Dialect("phyphox", ("times|zeits", "absolute?rads"), frame="phone"),
    Dialect(
        "Xsens DOT",
        ("sampletimefine", "eulerx|quatw|dqw"),
        frame="enu",
        time_unit="us",
        angle_unit="deg",
        gyro_unit="deg/s",
    ),
    Dialect(
        "Xsens MT",
        ("packetcounter", "quatq0|roll"),
        frame="enu",
        time_unit="100us",
        angle_unit="deg",
        gyro_unit="rad/s",
        quaternion_order="wxyz",
    ),
    Dialect("WitMotion", ("anglexdeg", "chiptime|devicename|asxdegs|wxdegs"), frame="enu", quaternion_order="wxyz"),
    Dialect("x-io", ("timestampus", "welement|gyroscopexdegs"), frame="nwu"),
    Dialect("x-io", ("times", "gyroscopexdegs", "accelerometerxg"), frame="nwu"),
    Dialect("X-Plane", ("hdingtrue", "pitchdeg"), frame="ned", time_unit="s", angle_unit="deg"),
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
    if not match:
        return None
    return float(match[1]) or None
