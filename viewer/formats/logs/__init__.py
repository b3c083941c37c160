"""Attitude logs and gyro recordings made by other programs."""

from viewer.formats.errors import InputError
from viewer.formats.logs.log import Finding, Log, describe
from viewer.formats.logs.options import OVERRIDES, LogOptions, Override, parse_override
from viewer.formats.logs.reader import read_log

__all__ = [
    "OVERRIDES",
    "Finding",
    "InputError",
    "Log",
    "LogOptions",
    "Override",
    "describe",
    "parse_override",
    "read_log",
]
