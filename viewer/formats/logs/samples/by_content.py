"""Finds an attitude by its values, where the names are missing or unknown: a rotation is hard to mistake."""

import numpy as np
from numpy.typing import NDArray

from viewer.formats.logs.columns.groups import Group
from viewer.formats.logs.columns.names import FOREIGN_WORDS, parse_name
from viewer.formats.logs.tables.table import Table, first_values
from viewer.geometry.arrays import Array

_MOST_COLUMNS = 200
_MOST_ROWS = 60
_ROTATION_TOLERANCE = 0.05
_NINE_PLACES = (np.arange(9), np.array([0, 1, 2, 4, 5, 6, 8, 9, 10]))  # In a 3x3 matrix, and in a pose's 3x4 or 4x4.


def groups_by_content(table: Table, named: list[Group]) -> list[Group]:
    """Return the named groups, less any matrix that is no rotation, and with an attitude that has no known names."""
    groups = [group for group in named if group.kind != "matrix" or _mostly(are_rotations(_rows(table, group.columns)))]
    if any(group.kind == "matrix" for group in groups):
        return groups
    taken = {column for group in groups for column in group.columns}
    free = [
        column
        for column, name in enumerate(table.header[:_MOST_COLUMNS])
        if column not in taken and not FOREIGN_WORDS.intersection(parse_name(name).words)
    ]
    if len(free) < 4:
        return groups
    values = np.full((_MOST_ROWS, len(table.header) + 15), np.nan)
    rows = _rows(table, tuple(free))
    values[: len(rows), free] = rows
    matrices = [start + places for start in free for places in _NINE_PLACES if _is_matrix(values[:, start + places])]
    if matrices:
        return groups + [Group("matrix", "content", tuple(_by_rows(values, columns).tolist())) for columns in matrices]
    if any(group.kind == "euler" for group in groups):
        return groups
    quaternions = [start + np.arange(4) for start in free if _is_quaternion(values[:, start : start + 4])]
    return groups + [Group("quaternion", "content", tuple(columns.tolist())) for columns in quaternions]


def _by_rows(values: Array, columns: NDArray[np.intp]) -> NDArray[np.intp]:
    """A 4x4 pose ends in a row of 0, 0, 0 and 1, so where those lie shows if it was written column by column."""
    pose = values[~np.isnan(values[:, columns[0]]), columns[0] : columns[0] + 16]
    is_by_columns = columns[3] - columns[0] == 4 and (pose[:, 3::4] == (0, 0, 0, 1)).all() and pose[:, 12:15].any()
    return columns.reshape(3, 3).T.ravel() if is_by_columns else columns


def are_rotations(elements: Array) -> Array:
    """`elements` is (N, 9). Return a number for each row: 1, 0, or NaN where a value is missing."""
    x, y, z = elements[:, :3], elements[:, 3:6], elements[:, 6:]
    with np.errstate(over="ignore", invalid="ignore"):
        errors = np.column_stack(
            [(x * x).sum(axis=1) - 1, (y * y).sum(axis=1) - 1, (x * y).sum(axis=1), np.cross(x, y) - z]
        )
        worst = np.abs(errors).max(axis=1)
    return np.where(np.isnan(worst), np.nan, worst < _ROTATION_TOLERANCE)


def _rows(table: Table, columns: tuple[int, ...]) -> Array:
    return np.array([first_values(table, column, _MOST_ROWS) for column in columns]).T


def _mostly(verdicts: Array) -> bool:
    known = verdicts[~np.isnan(verdicts)]
    return bool(len(known) and known.mean() > 0.7)


def _is_matrix(elements: Array) -> bool:
    return _mostly(are_rotations(elements))


def _is_quaternion(rows: Array) -> bool:
    """A flag beside three zeros has unit length too, so some of the values must be fractions."""
    rows = rows[~np.isnan(rows).any(axis=1)].clip(-2, 2)
    # An accelerometer in g is of nearly unit length too, so it must be so to within the rounding of its digits.
    is_coarse = np.allclose(rows, rows.round(3), rtol=0, atol=1e-7)
    is_unit = np.abs(np.linalg.norm(rows, axis=1) - 1) < (0.01 if is_coarse else 0.001)
    return _mostly(is_unit * 1.0) and bool((rows % 1).any(axis=0).sum() > 1)
