"""Turning points, aiming an axis, and the angle between two directions."""

import numpy as np
from numpy.typing import ArrayLike

from viewer.geometry.arrays import Array, as_array, as_unit, split_components, stack_components
from viewer.geometry.euler import quaternion_from_euler


def rotate_about_line(points: ArrayLike, line_point: ArrayLike, direction: ArrayLike, angle_rad: ArrayLike) -> Array:
    """Rotate points (..., 3) right-handedly by angles (...) about the line through `line_point` along `direction`.

    All arguments broadcast, and the direction may have any non-zero length. Returns points (..., 3).
    Angles are in radians. Lengths are in any one unit.

    >>> rotate_about_line([2, 0, 0], [1, 0, 0], [0, 0, 1], np.radians(90)).round(3)
    array([1., 1., 0.])
    """
    origin = as_array(line_point, (3,), "a point on the line")
    unit = as_unit(direction, 3, "direction")
    angle = as_array(angle_rad, (), "the angle")[..., None]
    offset = as_array(points, (3,), "points") - origin
    along = unit * (unit * offset).sum(axis=-1, keepdims=True)
    across = offset - along
    return np.asarray(origin + along + across * np.cos(angle) + np.cross(unit, across) * np.sin(angle))


def quaternion_aligning_z(normal_W: ArrayLike) -> Array:
    """Return q_WB, shape (..., 4), whose body z axis points along normals (..., 3) of any non-zero length.

    The attitude is a yaw and then a pitch in [0, π], with no roll. For a vertical normal the yaw is zero.

    >>> matrix_from_quaternion(quaternion_aligning_z([0, 3, 4]))[:, 2].round(3)
    array([0. , 0.6, 0.8])
    """
    x, y, z = split_components(as_unit(normal_W, 3, "normal"))
    level = np.hypot(x, y)
    # atan2(0, -0.0) is π, so the vertical case needs saying.
    yaw = np.where(level == 0, 0.0, np.arctan2(y, x))
    return quaternion_from_euler(stack_components(yaw, np.arctan2(level, z), 0.0))


def angle_between_vectors(first: ArrayLike, second: ArrayLike) -> Array:
    """Return the angles (...), in [0, π], between non-zero vectors (..., 3). It stays accurate near both ends.

    Angles are in radians.

    >>> np.degrees(angle_between_vectors([1, 0, 0], [1, 1, 0])).round(3).item()
    45.0
    """
    a, b = as_unit(first, 3, "vector"), as_unit(second, 3, "vector")
    return np.asarray(np.arctan2(np.linalg.norm(np.cross(a, b), axis=-1), (a * b).sum(axis=-1)))
