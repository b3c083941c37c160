"""A file's first rows, with what each column is taken to be, for a person to correct by pointing."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from viewer.formats.errors import InputError
from viewer.formats.logs.columns.choice import OVER_NAMES, column_choices
from viewer.formats.logs.columns.groups import Group
from viewer.formats.logs.log import Report
from viewer.formats.logs.options import LogOptions
from viewer.formats.logs.progress import Progress
from viewer.formats.logs.samples.by_content import groups_by_content
from viewer.formats.logs.samples.timing import choose_time_base
from viewer.formats.logs.tables.opening import open_table

_ROWS = 5
_MOST_COLUMNS = 400
TIME = "time"
# For each kind of data, what its columns are, in the order in which its option lists them.
ROLES = {
    TIME: (TIME,),
    "quaternion": ("quaternion w", "quaternion x", "quaternion y", "quaternion z"),
    "euler": ("yaw", "pitch", "roll"),
    "gyro": ("gyro x", "gyro y", "gyro z"),
    "rotation_vector": ("rotation vector x", "rotation vector y", "rotation vector z"),
    "matrix": tuple(f"matrix {row}{column}" for row in "123" for column in "123"),
}
_ATTITUDES = ("quaternion", "euler", "rotation_vector", "matrix")


class Pointed(NamedTuple):
    column: int
    is_negated: bool = False


Roles = dict[str, Pointed]


@dataclass(frozen=True)
class Preview:
    header: tuple[str, ...]
    cells: tuple[list[str], ...]  # The first few of each column.
    roles: Roles  # As far as the reader could tell.


def preview_log(path: Path, options: LogOptions, progress: Progress) -> Preview | None:
    """Return None for a file that is no table at all."""
    try:
        table = open_table(path, options, progress)
    except (InputError, OSError):
        return preview_log(path, replace(options, rows=None), progress) if options.rows else None
    header, roles, choice = table.header[:_MOST_COLUMNS], Roles(), None
    with suppress(InputError):
        choice = next(
            column_choices(table.header, table.dialect, path.stem, options, partial(groups_by_content, table))
        )
        for group in choice.groups:
            roles |= _roles_of(group, options)
    with suppress(InputError):
        columns = choose_time_base(table, choice, options, Report()).columns
        roles |= {TIME: Pointed(columns[0])} if columns else {}
    cells = tuple(table.first_cells(column)[:_ROWS] for column in range(len(header)))
    return Preview(header, cells, {role: each for role, each in roles.items() if each.column < len(header)})


def _roles_of(group: Group, options: LogOptions) -> Roles:
    """Columns that are only numbered are given none, unless the options say what they are."""
    names = ROLES[group.kind]
    if group.kind == "quaternion" and len(group.columns) == 3:
        names = ROLES["rotation_vector"] if group.family in ("rotation vector", "vector") else names[1:]
    elif group.kind == "quaternion" and group.family != "xyz":
        names = {"wxyz": names, "xyzw": (*names[1:], names[0])}.get(options.quaternion_order or "", ())
    elif group.kind == "euler":
        names = {"listed": _angles_in_order(options), "index": ()}.get(group.family, names[::-1])
    signs = group.signs or (1,) * len(names)
    return {name: Pointed(column, sign < 0) for name, column, sign in zip(names, group.columns, signs, strict=False)}


def _angles_in_order(options: LogOptions) -> tuple[str, ...]:
    """Yaw is about z, pitch about y and roll about x. In a sequence that repeats an axis, they are just the three."""
    sequence = options.sequence or "ZYX"
    return (
        ROLES["euler"] if sequence[0] == sequence[2] else tuple(ROLES["euler"]["ZYX".index(each)] for each in sequence)
    )


def kinds_in(roles: Roles) -> list[str]:
    return [kind for kind, names in ROLES.items() if roles.keys() & set(names)]


def with_role(roles: Roles, column: int, role: str | None) -> Roles:
    """A column has one role, and a file one attitude."""
    kind = next((kind for kind, names in ROLES.items() if role in names), None)
    rivals = {name for other in _ATTITUDES if other != kind and kind in _ATTITUDES for name in ROLES[other]}
    kept = {name: each for name, each in roles.items() if each.column != column and name not in rivals}
    return kept | {role: Pointed(column)} if role else kept


def missing_roles(roles: Roles) -> list[str]:
    """A quaternion's w may be left out."""
    needed = (name for kind in kinds_in(roles) for name in ROLES[kind])
    return [name for name in needed if name not in roles and name != "quaternion w"]


def options_for(roles: Roles, preview: Preview, options: LogOptions) -> LogOptions:
    """What was not changed stays as it was given or detected."""

    def of_kind(some: Roles, kind: str) -> list[Pointed]:
        return [some[name] for name in (_angles_in_order(options) if kind == "euler" else ROLES[kind]) if name in some]

    changes: dict[str, Any] = {}
    for kind in ROLES:
        field, pointed = "time_column" if kind == TIME else f"{kind}_columns", of_kind(roles, kind)
        if pointed != of_kind(preview.roles, kind) or (kind == "euler" and options.euler_columns):
            changes[field] = ",".join(f"{'-' * each.is_negated}{each.column + 1}" for each in pointed) or None
            is_moved = [each.column for each in pointed] != [each.column for each in of_kind(preview.roles, kind)]
            if kind == "euler" and pointed and (is_moved or OVER_NAMES in (options.euler_columns or "")):
                changes[field] = OVER_NAMES + changes[field]
            if kind == "quaternion":
                changes["quaternion_order"] = "wxyz" if len(pointed) == 4 else None
            if kind != TIME:
                changes["use"] = "gyro" if set(kinds_in(roles)) - {TIME} == {"gyro"} else None
    if changes.get("time_column"):
        changes["sample_rate_hz"] = None
    return replace(options, **changes)
