"""What well-known programs mean but leave out of their headers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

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
    unknown: tuple[str, str] | None = None  # A matter of the frame that the format leaves open, and words on it.
    raw_mark: str = ""  # A pattern for a whole name as it is written, or for a part of the text above the header.
    quaternion_names: tuple[str, ...] = ()  # Squashed, where they do not say what they are. Of three, w is left out.
    is_inverted: bool = False  # Its quaternion turns world to body.
    accelerometer_sign: int = 1  # Of the reading along the axis that points up, at rest. Zero where it varies.
    has_angles_of_either_sign: bool = False
    body: str | None = None  # The built-in one that suits its logs.


PLAIN = Dialect("delimited text")
TUM = Dialect("TUM trajectory")
KITTI = Dialect(
    "KITTI poses",
    frame="optical",
    unknown=("Frame", "bare 3x4 poses are taken as KITTI's, which are a camera's. For others, give --frame."),
)
KITTI_HEADER = tuple(
    name for row, axis in zip("123", "xyz", strict=True) for name in (f"r{row}1", f"r{row}2", f"r{row}3", f"t{axis}")
)
TUM_HEADER = ("timestamp", "tx", "ty", "tz", "qx", "qy", "qz", "qw")
ULOG = Dialect(
    "PX4 ULog",
    frame="ned",
    time_unit="us",
    angle_unit="rad",
    gyro_unit="rad/s",
    quaternion_order="wxyz",
    is_specified=True,
    body="quadcopter",
)
DATAFLASH = replace(ULOG, name="ArduPilot log", time_unit=None, angle_unit="deg")
MAVLINK = replace(ULOG, name="MAVLink telemetry", time_unit=None)
_PX4 = replace(ULOG, name="PX4", is_specified=False)
_ARDUPILOT = replace(DATAFLASH, name="ArduPilot", is_specified=False)
ROS = Dialect("ROS", frame="enu", angle_unit="rad", gyro_unit="rad/s")
_X_IO = Dialect("x-io", frame="nwu", body="board")
_JSBSIM = Dialect("JSBSim", body="aircraft", frame="ned", quaternion_order="wxyz")
_DIALECTS = (
    Dialect(
        "Gimbal Lab trace",
        ("t", "qw", "rolladeg", "rollbdeg"),
        frame="ned",
        time_unit="s",
        ignored="(roll|pitch|yaw)bdeg",
        is_specified=True,
        body="aircraft",
    ),
    Dialect(
        "Gimbal Lab live recording", ("t", "qw", "live(gyro|diff)xrads"), "ned", "s", is_specified=True, body="aircraft"
    ),
    Dialect("PX4 set points", ("timestamp", "thrustbody0|yawspmoverate"), ignored="(roll|pitch|yaw)(body)?"),
    replace(MAVLINK, name="MAVLink", marks=("timebootms", "rollspeed"), is_specified=False),
    replace(_PX4, marks=("timestamp", "rollspeed|gyrorad0|timestampsample|deltaqreset0")),
    # A plotting tool or a ROS bridge puts the topic before each name, and has a clock of its own.
    replace(_PX4, marks=(r".*vehicle(attitude|odometry)(out|v?\d*)q0+",), time_unit=None),
    replace(_ARDUPILOT, marks=("time[um]s", "desroll|errrp|errorrp")),
    replace(_ARDUPILOT, marks=("q1", "q4"), raw_mark="^timeus$"),
    replace(_ARDUPILOT, marks=("timeus", "gyrx", "accx", "eg|gh|ghz|errg")),
    Dialect(
        "Betaflight blackbox",
        ("loopiteration", "gyroadc0(degs|rads)?"),
        frame="nwu",
        time_unit="us",
        gyro_unit="deg/s",
        quaternion_names=("imuquaternion0", "imuquaternion1", "imuquaternion2"),
        body="quadcopter",
    ),
    replace(_JSBSIM, marks=("fdmjsbsim.*",), time_unit="s"),
    replace(_JSBSIM, marks=("time", "pdegs", "phideg")),
    replace(_JSBSIM, marks=("time", "thtdeg", "phideg"), time_unit="s", gyro_unit="deg/s"),
    replace(
        ROS,
        marks=(
            ".*(rosbagtimestamp|headerstamp|headerframeid|orientationcovariance|poseorientationw|angularvelocitycovariance).*",
        ),
    ),
    replace(ROS, raw_mark=r"^/\S*[/.](orientation|rotation|quaternion|angular_velocity)[/.]x$"),
    Dialect(
        "EuRoC",
        ("timestamp(ns)?", "qrsw|wrssxrads1"),
        frame="enu",
        time_unit="ns",
        unknown=("Nose", "the model's nose is the sensor's x axis, which in EuRoC's own flights points nearly up."),
    ),
    Dialect(
        "Sensor Logger",
        ("time", "secondselapsed"),
        frame="phone",
        angle_unit="rad",
        gyro_unit="rad/s",
        unknown=(
            "Heading",
            "it depends on the phone. It is played as on Android, where y points north at yaw 0, "
            "but on an iPhone x does. For that, give --frame iphone.",
        ),
        accelerometer_sign=0,
        has_angles_of_either_sign=True,
    ),
    Dialect(
        "Core Motion",
        (".*rotationratex.*", ".*useraccelerationx.*"),
        frame="iphone",
        angle_unit="rad",
        gyro_unit="rad/s",
        unknown=("Heading", "x is taken to point north at yaw 0, which holds only if the app asked for that."),
        accelerometer_sign=-1,
    ),
    Dialect("phyphox", ("times|zeits", "absolute?rads"), frame="phone"),
    Dialect(
        "OptiTrack Motive",
        raw_mark=r"\Wtake\Wname\W.*\Wcapture\Wframe\Wrate\W",
        frame="y-up",
        unknown=("Nose", "Motive does not record which way a body faces, so -z is taken as its nose, and as north."),
    ),
    Dialect(
        "Xsens DOT",
        ("sampletimefine", "eulerx|quatw|dqw"),
        body="board",
        frame="enu",
        time_unit="us",
        angle_unit="deg",
        gyro_unit="deg/s",
    ),
    Dialect(
        "Xsens MT",
        ("packetcounter", "quatq0|roll|mat11"),
        body="board",
        frame="enu",
        time_unit="100us",
        angle_unit="deg",
        gyro_unit="rad/s",
        quaternion_order="wxyz",
    ),
    Dialect(
        "WitMotion",
        ("anglexdeg", "chiptime|devicename|asxdegs|wxdegs"),
        frame="enu",
        quaternion_order="wxyz",
        body="board",
        unknown=("Nose", "x is taken. Some WitMotion models have y forward."),
    ),
    replace(
        _X_IO,
        name="x-IMU",
        marks=("packetnumber", "element1|element11|gyroscopexdegs|rollphix.*"),
        quaternion_order="wxyz",
        quaternion_names=("element1", "element2", "element3", "element4"),
        is_inverted=True,
    ),
    replace(_X_IO, marks=("timestampus", "welement|xxelement|gyroscopexdegs")),
    replace(_X_IO, marks=("times", "gyroscopexdegs", "accelerometerxg")),
    Dialect("X-Plane", ("hdingtrue", "pitchdeg"), frame="ned", time_unit="s", angle_unit="deg", body="aircraft"),
    Dialect("FlightGear", ("orientationrolldeg", "orientationheadingdeg"), frame="ned", body="aircraft"),
)


def recognise(header: Sequence[str], preamble: str, header_assumed: bool) -> Dialect:
    keys = [squashed(name[:200]) for name in header]
    if tuple(keys) == TUM_HEADER:
        return TUM
    if header_assumed and tuple(keys[:12]) == KITTI_HEADER:
        return KITTI
    written = "\n".join([preamble[:2000], *(name[:200] for name in header)]).lower()
    for dialect in _DIALECTS:
        has_marks = all(any(re.fullmatch(mark, key) for key in keys) for mark in dialect.marks)
        if has_marks and re.search(dialect.raw_mark, written, re.MULTILINE):
            return dialect
    return PLAIN


def without_ignored(header: Sequence[str], dialect: Dialect) -> list[str]:
    return ["" if re.fullmatch(dialect.ignored, squashed(name)) else name for name in header]
