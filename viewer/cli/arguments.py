"""The list of commands and the argument types that they share."""

import argparse
import math
import re
import sys

COMMANDS = {
    "simulate": "run a scenario and write its trace",
    "render": "draw a scenario to PNG, GIF or MP4, with no display",
    "compare": "run all four attitude methods against a reference",
    "pulse-test": "the torque test: find the bug in a simulator, yours or ours",
    "check": "check one attitude trace against another, and name the mistake",
    "convert": "show one attitude in every form",
    "lessons": "list the lessons",
    "play": "play an attitude log or a gyro recording",
    "live": "show a phone, a sensor or a simulator as it moves",
    "bench": "measure the frame time",
}
MAX_SIDE_PX = 8192


class Parser(argparse.ArgumentParser):
    def __init__(self, command: str | None, description: str | None) -> None:
        listing = "".join(f"  {name:12}{summary}\n" for name, summary in COMMANDS.items())
        super().__init__(
            prog=f"gimbal-lab {command}" if command else "gimbal-lab",
            description=description,
            epilog=None if command else f"other commands, each with its own --help:\n{listing}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,  # An abbreviation that works today could clash with tomorrow's flag.
        )
        # argparse takes -1e-3 and the axis -z for flags unless it is told otherwise.
        self._negative_number_matcher = re.compile(r"-(\.?\d|inf|nan|[xyz]$)", re.IGNORECASE)


def number(word: str) -> float:
    try:
        value = float(word.replace("−", "-"))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise argparse.ArgumentTypeError(f"expected a finite number such as 0.5, got '{word}'")
    return value


def positive(word: str) -> float:
    if (value := number(word)) <= 0:
        raise argparse.ArgumentTypeError(f"expected a number above zero, got '{word}'")
    return value


def not_negative(word: str) -> float:
    if (value := number(word)) < 0:
        raise argparse.ArgumentTypeError(f"expected zero or more, got '{word}'")
    return value


def size(word: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d{1,9})[xX×](\d{1,9})", word.strip())
    if not match or not all(1 <= int(side) <= MAX_SIDE_PX for side in match.groups()):
        raise argparse.ArgumentTypeError(f"expected WxH such as 1280x720, each 1 to {MAX_SIDE_PX}, got '{word}'")
    return int(match[1]), int(match[2])


def warn(message: str) -> None:
    print(f"gimbal-lab: warning: {message}", file=sys.stderr)
