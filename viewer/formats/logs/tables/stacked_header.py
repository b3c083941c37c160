"""Joins a header of several rows, where an upper row names each quantity once and the last gives its axes."""

import re
from collections.abc import Sequence

from viewer.formats.logs.columns.groups import all_groups

_NUMBER = re.compile(r"[-+]?[\d.,]+")
_SETTING = re.compile(r"[:=] ?\d")  # As in "Sampling Rate:50ms".


def joined_with_rows_above(names: list[str], rows_above: Sequence[Sequence[str]]) -> list[str]:
    """Take one row after another, going up, for as long as the names need it."""
    for cells in reversed(rows_above):
        upper = [cell.strip().strip("'\ufeff") for cell in cells]
        filled = [cell for cell in upper if cell]
        is_title = not filled or (len(filled) == 1 and bool(upper[0]))
        if is_title or any(_NUMBER.fullmatch(cell) or _SETTING.search(cell) for cell in filled):
            continue
        upper += [""] * len(names)
        joined = []
        above = ""
        for cell, name in zip(upper, names, strict=False):
            above = cell or above  # A merged cell is saved as its text and then blanks.
            joined.append(f"{above} {name}".strip() if name else cell)
        if _is_clearer(joined, names):
            names = joined
    return names


def joined_with_parents(names: list[str], first_rows: Sequence[Sequence[str]]) -> list[str]:
    """Some exports of nested messages give "orientation" an empty column, and call the next ones x, y, z and w."""
    joined = []
    parent = ""
    for column, name in enumerate(names):
        if name.lower() in ("w", "x", "y", "z"):
            joined.append(f"{parent} {name}".strip())
            continue
        is_empty = not any(row[column].strip() for row in first_rows[:20] if column < len(row))
        parent = name if is_empty else ""
        joined.append(name)
    return joined


def _is_clearer(joined: list[str], names: list[str]) -> bool:
    def known(header: list[str]) -> int:
        return sum(not group.rivals for group in all_groups(header))

    def distinct(header: list[str]) -> int:
        return len(set(filter(None, header)))

    return known(joined) > known(names) or (known(joined) == known(names) and distinct(joined) > distinct(names))
