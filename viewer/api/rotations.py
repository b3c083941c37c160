"""Takes rotations in the forms that people have them, and refuses those that could mean two things."""

from typing import Any

import numpy as np

from viewer.formats.frames import FRAMES, frame_named
from viewer.geometry.arrays import Array
from viewer.geometry.quaternion import quaternion_from_matrix

_ROTATION_TOLERANCE = 0.05


def checked_frame(name: str) -> str:
    if not (frame := frame_named(name)):
        raise ValueError(f"frame '{name}' is not known. Choose from {', '.join(FRAMES)}, or letters such as WND/FRD.")
    return frame.name


def the_one_given(**forms: Any) -> tuple[str, Any]:
    given = [(form, value) for form, value in forms.items() if value is not None]
    if len(given) != 1:
        raise TypeError("give exactly one of a rotation, wxyz=, xyzw= and matrix=.")
    return given[0]


def quaternions_of(form: str, value: Any) -> Array:
    """Return wxyz, (N, 4). `form` is the keyword that it came by. Raises ValueError."""
    if hasattr(value, "as_matrix"):
        form, value = "matrix", value.as_matrix()
    numbers = np.asarray(value, dtype=float)
    if not numbers.size or not np.isfinite(numbers).all():
        raise ValueError("there are no rotations, or some are not finite.")
    if form in ("wxyz", "xyzw"):
        return _from_quaternions(numbers, form)
    if numbers.shape[-2:] == (3, 3) and numbers.ndim <= 3:
        return _from_matrices(numbers.reshape(-1, 3, 3))
    if numbers.shape[-1:] == (4,) and form == "rotation":
        raise ValueError("the scalar of these quaternions may be first or last. Give them as wxyz= or as xyzw=.")
    raise ValueError(f"expected an object with as_matrix(), or a shape (3, 3) or (N, 3, 3), got {numbers.shape}.")


def _from_quaternions(numbers: Array, order: str) -> Array:
    if numbers.shape[-1:] != (4,) or numbers.ndim > 2:
        raise ValueError(f"{order}= needs the shape (4,) or (N, 4), got {numbers.shape}.")
    q = np.roll(numbers.reshape(-1, 4), int(order == "xyzw"), axis=1)
    lengths = np.linalg.norm(q, axis=1, keepdims=True)
    if not lengths.all():
        raise ValueError("a quaternion of zeros is no rotation.")
    return np.asarray(q / lengths)


def _from_matrices(R: Array) -> Array:
    errors = np.abs(R @ R.transpose(0, 2, 1) - np.eye(3)).max(axis=(1, 2))
    if (bad := np.flatnonzero((errors > _ROTATION_TOLERANCE) | (np.linalg.det(R) < 0))).size:
        raise ValueError(f"matrix {bad[0]} is not a rotation.")
    return quaternion_from_matrix(R)
