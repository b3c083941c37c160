"""What a user may override. One table drives both the command line and the panel."""

import math
from dataclasses import dataclass, replace
from typing import Literal

from viewer.formats.errors import InputError, suggest
from viewer.formats.frames import FRAMES, frame_named
from viewer.formats.logs.conventions import ANGLE_UNITS, GYRO_UNITS, TIME_UNITS, unit_from_text
from viewer.geometry.euler import SEQUENCES

COLUMN_COUNTS = {"quaternion": 4, "euler": 3, "matrix": 9, "gyro": 3}
KINDS = tuple(COLUMN_COUNTS)
RUN = "run"  # In --rows, it counts the times that the clock starts again.
SAMPLE_RATES_HZ = (1e-6, 1e9)


@dataclass(frozen=True)
class LogOptions:
    """What the user states about a log, which overrules the file. Pass one to `read_log`.

    None or False leaves a matter to detection. Columns are names, or numbers from 1, joined by commas.
    """

    use: str | None = None
    frame: str | None = None
    time_column: str | None = None
    time_unit: str | None = None
    sample_rate_hz: float | None = None
    quaternion_columns: str | None = None
    quaternion_order: str | None = None
    invert: bool = False
    euler_columns: str | None = None
    angle_unit: str | None = None
    sequence: str | None = None
    extrinsic: bool = False
    gyro_columns: str | None = None
    gyro_unit: str | None = None
    matrix_columns: str | None = None
    rows: str | None = None
    no_invert: bool = False
    rotation_vector_columns: str | None = None

    def columns(self, kind: str) -> str | None:
        listed: str | None = getattr(self, f"{kind}_columns")
        return listed


@dataclass(frozen=True)
class Override:
    """How one field of `LogOptions` is offered, as a flag and in the panel. `parse_override` reads what is typed."""

    field: str
    flag: str
    label: str
    help: str
    kind: Literal["choice", "text", "number", "flag"]
    choices: tuple[str, ...] = ()


OVERRIDES = (
    Override(
        "use", "--use", "Use", "the data to play; by default the first of these that the file has", "choice", KINDS
    ),
    Override("frame", "--frame", "Frame", "the file's world and body axes", "choice", tuple(FRAMES)),
    Override("time_column", "--time-column", "Time column", "a column's name, or its number from 1", "text"),
    Override("time_unit", "--time-unit", "Time unit", "the unit of the time column", "choice", tuple(TIME_UNITS)),
    Override(
        "sample_rate_hz", "--sample-rate", "Sample rate (Hz)", "rows a second, in place of a time column", "number"
    ),
    Override(
        "quaternion_columns",
        "--quaternion-columns",
        "Quaternion columns",
        "four names or numbers, joined by commas; or three, for x, y and z with w left out",
        "text",
    ),
    Override(
        "quaternion_order", "--quaternion-order", "Quaternion order", "scalar first or last", "choice", ("wxyz", "xyzw")
    ),
    Override("invert", "--invert", "Invert", "the file's attitude rotates world to body, not body to world", "flag"),
    Override(
        "euler_columns",
        "--euler-columns",
        "Euler columns",
        "three names or numbers, in the order of the sequence's letters",
        "text",
    ),
    Override("angle_unit", "--angle-unit", "Angle unit", "the unit of the Euler angles", "choice", tuple(ANGLE_UNITS)),
    Override("sequence", "--sequence", "Sequence", "the sequence of the Euler angles", "choice", SEQUENCES),
    Override("extrinsic", "--extrinsic", "Extrinsic", "the Euler angles rotate about fixed axes", "flag"),
    Override("gyro_columns", "--gyro-columns", "Gyro columns", "three names or numbers, for x, y and z", "text"),
    Override("gyro_unit", "--gyro-unit", "Gyro unit", "the unit of the body rates", "choice", tuple(GYRO_UNITS)),
    Override("matrix_columns", "--matrix-columns", "Matrix columns", "nine names or numbers, row by row", "text"),
    Override("rows", "--rows", "Rows", "a topic, tag or sheet, a column's value as in C=1, or run=2", "text"),
    Override(
        "no_invert", "--no-invert", "Do not invert", "the attitude rotates body to world, whatever it seems", "flag"
    ),
    Override(
        "rotation_vector_columns",
        "--rotation-vector-columns",
        "Rotation vector",
        "three names or numbers: the axis times the angle",
        "text",
    ),
)
BY_FIELD = {override.field: override for override in OVERRIDES}
_YES = ("yes", "true", "on", "1")
_NO = ("no", "false", "off", "0")


def parse_override(field: str, text: str) -> str | float | bool | None:
    """Return the value of a LogOptions field from typed text, or raise InputError. Empty text means detect.

    >>> parse_override("frame", "ENU"), parse_override("sample_rate_hz", "50 Hz")
    ('enu', 50.0)
    """
    override = BY_FIELD[field]
    word = text.strip()
    if override.kind == "flag":
        return _choose(override, word or "no", _YES + _NO) in _YES
    if not word:
        return None
    if override.kind == "number":
        return _sample_rate(override, word)
    if override.kind == "text":
        return word
    if field.endswith("_unit"):
        word = unit_from_text(word) or word
    if field == "frame" and (frame := frame_named(word)):
        return frame.name
    return _choose(override, word, override.choices)


def checked(options: LogOptions) -> LogOptions:
    """Return options built in code with the same checks and spellings as typed ones."""
    if options.invert and options.no_invert:
        raise InputError("--invert and --no-invert say opposite things. Give one.")
    values = {name: value for name in BY_FIELD if (value := getattr(options, name)) is not None}
    return replace(options, **{name: parse_override(name, str(value)) for name, value in values.items()})  # type: ignore[arg-type]


def wanted_tag(options: LogOptions) -> str | None:
    """`rows` holds a tag, values such as C=1, or both, joined by commas."""
    return next((item.strip() for item in (options.rows or "").split(",") if item.strip() and "=" not in item), None)


def for_other_rows(options: LogOptions, rows: str) -> LogOptions:
    """Another topic or message has other columns, so nothing that was said of these holds for it."""
    chosen = replace(options, rows=rows)
    return chosen if wanted_tag(chosen) in (None, wanted_tag(options)) else LogOptions(rows=rows)


def wanted_labels(options: LogOptions) -> dict[str, str]:
    pairs = (item.split("=", 1) for item in (options.rows or "").split(",") if "=" in item)
    return {column.strip(): label.strip() for column, label in pairs}


def _choose(override: Override, word: str, choices: tuple[str, ...]) -> str:
    for choice in choices:
        if choice.casefold() == word.casefold():
            return choice
    raise InputError(f"{override.flag}: '{word}' is not known. {suggest(word, choices)}")


def _sample_rate(override: Override, word: str) -> float:
    try:
        rate_hz = float(word.lower().removesuffix("hz"))
    except ValueError:
        rate_hz = math.nan
    low_hz, high_hz = SAMPLE_RATES_HZ
    if not low_hz <= rate_hz <= high_hz:
        raise InputError(f"{override.flag}: expected a positive rate in Hz, such as 62.5, got '{word}'.")
    return rate_hz
