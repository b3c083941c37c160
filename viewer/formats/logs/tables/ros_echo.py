"""Reads what `ros2 topic echo` and `rostopic echo` print: indented fields, with --- after each message."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, pairwise

_FIELD = re.compile(r"( *)(\w+): ?(.*)")
_NO_ORIENTATION = re.compile(r"orientation_covariance:\s*(- |\[)-1")


def is_echo(lines: Sequence[str]) -> bool:
    stripped = [line.rstrip() for line in lines[:500]]
    return stripped.count("---") > 1 and sum(bool(_FIELD.fullmatch(line)) for line in stripped) > 2 * stripped.count(
        "---"
    )


def messages(lines: Iterable[str]) -> Iterator[dict[str, str]]:
    """Yield the fields of each, by names such as orientation.x. Lists are left out."""
    message: dict[str, str] = {}
    parents: dict[int, str] = {}
    for before, line in pairwise(chain([""], lines)):
        if _NO_ORIENTATION.match(before + line):
            message = {key: value for key, value in message.items() if not key.startswith("orientation.")}
        if line.rstrip() == "---":
            yield message
            message = {}
        elif field := _FIELD.fullmatch(line.rstrip()):
            indent, key, value = len(field[1]), field[2], field[3]
            parents = {depth: name for depth, name in parents.items() if depth < indent} | {indent: key}
            if value and not value.startswith("["):
                message[".".join(parents.values())] = value.strip("'\"")
