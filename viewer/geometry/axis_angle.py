"""An attitude as one right-handed turn about one axis. The axis has the same components in the world and the body."""

import numpy as np
from numpy.typing import ArrayLike

from viewer.geometry.arrays import Array, as_array, as_unit, split_components, stack_components


def quaternion_from_axis_angle(axis: ArrayLike, angle_rad: ArrayLike) -> Array:
    """Return q_WB, shape (..., 4), from axes (..., 3) of any non-zero length and angles (...), which broadcast.

    Angles are in radians.

    >>> quaternion_from_axis_angle([0, 0, 1], np.radians(60)).round(3)
    array([0.866, 0.   , 0.   , 0.5  ])
    """
    half = as_array(angle_rad, (), "the angle") / 2
    x, y, z = split_components(as_unit(axis, 3, "axis"))
    sine = np.sin(half)
    return stack_components(np.cos(half), x * sine, y * sine, z * sine)


def axis_angle_from_quaternion(q_WB: ArrayLike) -> tuple[Array, Array]:
    """Return the unit axes (..., 3) and the angles (...), in [0, π], of quaternions (..., 4).

    With no rotation the axis is x. At a half turn both directions of the axis are right, and the quaternion's is kept.
    Angles are in radians.

    >>> axis, angle_rad = axis_angle_from_quaternion([0.5, 0.5, 0.5, 0.5])
    >>> axis.round(3), np.degrees(angle_rad).round(3).item()
    (array([0.577, 0.577, 0.577]), 120.0)
    """
    q = as_unit(q_WB, 4, "quaternion")
    vector = np.where(q[..., :1] < 0, -q[..., 1:], q[..., 1:])
    axis = as_unit(np.where(vector.any(axis=-1, keepdims=True), vector, [1.0, 0.0, 0.0]), 3, "axis")
    return axis, np.asarray(2 * np.arctan2((axis * vector).sum(axis=-1), np.abs(q[..., 0])))


def quaternion_from_rotation_vector(rotation_vector_rad: ArrayLike) -> Array:
    """Return q_WB, shape (..., 4), from vectors (..., 3) that lie along the axis and are as long as the angle.

    Angles are in radians.

    >>> quaternion_from_rotation_vector(np.radians([0, 0, 60])).round(3)
    array([0.866, 0.   , 0.   , 0.5  ])
    """
    x, y, z = split_components(as_array(rotation_vector_rad, (3,), "a rotation vector"))
    angle = np.hypot(np.hypot(x, y), z)
    # sinc is sin(angle / 2) / (angle / 2) here, and is defined at zero.
    scale = np.sinc(angle / (2 * np.pi)) / 2
    return stack_components(np.cos(angle / 2), x * scale, y * scale, z * scale)


def rotation_vector_from_quaternion(q_WB: ArrayLike) -> Array:
    """Return axis times angle in radians, shape (..., 3) and at most π long, of quaternions (..., 4).

    >>> np.degrees(rotation_vector_from_quaternion([1, 0, 0, 1])).round(3)
    array([ 0.,  0., 90.])
    """
    axis, angle = axis_angle_from_quaternion(q_WB)
    return axis * angle[..., None]
