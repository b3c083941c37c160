"""Chooses among the parts of a file that holds several motions: topics, kinds of message, sheets or variables."""

import re
from collections.abc import Collection, Sequence

from viewer.formats.errors import InputError, suggest
from viewer.formats.logs.options import LogOptions, wanted_tag

MOST_OFFERED = 12


def as_tag(name: str) -> str:
    """--rows gives a meaning to commas and equals signs."""
    return re.sub(r"\s*[,=]\s*", " ", name).strip()[:200]


def wanted_part(options: LogOptions, names: Collection[str]) -> str | None:
    """Return the one that --rows names, if it names any. Raises InputError."""
    wanted = wanted_tag(options)
    if wanted is None or wanted in names:
        return wanted
    for name in names:
        if name.casefold().lstrip("/") == wanted.casefold().lstrip("/"):
            return name
    raise InputError(f"--rows: this file has no '{wanted}'. {suggest(wanted, list(names))}")


def played_note(played: str, others: Sequence[str]) -> str:
    more = ", and more" if len(others) > MOST_OFFERED else ""
    also = f" It also has {', '.join(others[:MOST_OFFERED])}{more}. For those, give --rows." if others else ""
    return f"Played {played}.{also}"
