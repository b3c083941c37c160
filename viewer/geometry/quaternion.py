"""Hamilton quaternions, scalar first. q_WB turns body components into world components, as R_WB does."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from viewer.geometry.arrays import Array, as_array, as_unit, split_components, stack_components


def multiply_quaternions(q_AB: ArrayLike, q_BC: ArrayLike) -> Array:
    """Return q_AC, the Hamilton product. Shapes (..., 4) broadcast; nothing is normalised.

    >>> multiply_quaternions([0, 1, 0, 0], [0, 0, 1, 0])
    array([0., 0., 0., 1.])
    """
    aw, ax, ay, az = split_components(as_array(q_AB, (4,), "a quaternion"))
    bw, bx, by, bz = split_components(as_array(q_BC, (4,), "a quaternion"))
    return stack_components(
        aw * bw - ax * bx - ay * by - az * bz,
        aw * bx + ax * bw + ay * bz - az * by,
        aw * by - ax * bz + ay * bw + az * bx,
        aw * bz + ax * by - ay * bx + az * bw,
    )


def conjugate_quaternion(q_WB: ArrayLike) -> Array:
    """Return q_BW, the inverse of a unit quaternion. Shape (..., 4).

    >>> conjugate_quaternion([0.5, 0.5, 0.5, 0.5])
    array([ 0.5, -0.5, -0.5, -0.5])
    """
    return np.asarray(as_array(q_WB, (4,), "a quaternion") * [1.0, -1.0, -1.0, -1.0])


def matrix_from_quaternion(q_WB: ArrayLike) -> Array:
    """Return R_WB, shape (..., 3, 3), from quaternions (..., 4) of any non-zero length.

    >>> matrix_from_quaternion([0.5, 0.5, 0.5, 0.5]).round(3)
    array([[0., 0., 1.],
           [1., 0., 0.],
           [0., 1., 0.]])
    """
    return matrix_from_unit_quaternion(split_components(as_unit(q_WB, 4, "quaternion")))


def matrix_from_unit_quaternion(components: Iterable[Any]) -> Array:
    """The same with no checks, from w, x, y and z, which are numbers or arrays of one shape."""
    w, x, y, z = components
    rows = [
        *(1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y)),
        *(2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x)),
        *(2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)),
    ]
    return stack_components(*rows).reshape(*np.shape(w), 3, 3)


def quaternion_from_matrix(R_WB: ArrayLike) -> Array:
    """Return the unit q_WB with w ≥ 0, shape (..., 4), of rotation matrices (..., 3, 3).

    The matrix is taken on trust: pass a doubtful one through `nearest_rotation` first.

    >>> quaternion_from_matrix([[0, -1, 0], [1, 0, 0], [0, 0, 1]]).round(3)
    array([0.707, 0.   , 0.   , 0.707])
    """
    R = as_array(R_WB, (3, 3), "a matrix")
    (a, b, c), (d, e, f), (g, h, i) = np.moveaxis(R, (-2, -1), (0, 1))
    # This is 4 q qᵀ. Its row with the largest diagonal entry is the best conditioned multiple of q.
    outer = np.stack(
        [
            *(1 + a + e + i, h - f, c - g, d - b),
            *(h - f, 1 + a - e - i, b + d, c + g),
            *(c - g, b + d, 1 - a + e - i, f + h),
            *(d - b, c + g, f + h, 1 - a - e + i),
        ],
        axis=-1,
    ).reshape(*R.shape[:-2], 4, 4)
    best = np.diagonal(outer, axis1=-2, axis2=-1).argmax(axis=-1)
    q = as_unit(np.take_along_axis(outer, best[..., None, None], axis=-2)[..., 0, :], 4, "quaternion")
    return np.where(q[..., :1] < 0, -q, q)


def angle_between_attitudes(q_WA: ArrayLike, q_WB: ArrayLike) -> Array:
    """Return the angle in [0, π] of the rotation from one attitude to the other. Shapes (..., 4) broadcast.

    Angles are in radians.

    >>> np.degrees(angle_between_attitudes([1, 0, 0, 0], [1, 0, 0, 1])).round(3).item()
    90.0
    """
    q_AB = multiply_quaternions(conjugate_quaternion(as_unit(q_WA, 4, "quaternion")), as_unit(q_WB, 4, "quaternion"))
    return np.asarray(2 * np.arctan2(np.linalg.norm(q_AB[..., 1:], axis=-1), np.abs(q_AB[..., 0])))


def slerp(q_start: ArrayLike, q_end: ArrayLike, fraction: ArrayLike) -> Array:
    """Rotate at a steady rate from one attitude (fraction 0) to another (1), the short way. Returns (..., 4).

    >>> slerp([1, 0, 0, 0], [0, 0, 0, 1], 1 / 3).round(3)
    array([0.866, 0.   , 0.   , 0.5  ])
    """
    start, end = as_unit(q_start, 4, "quaternion"), as_unit(q_end, 4, "quaternion")
    end = np.where((start * end).sum(axis=-1, keepdims=True) < 0, -end, end)
    part = as_array(fraction, (), "the fraction")[..., None]
    half_turns = angle_between_attitudes(start, end)[..., None] / (2 * np.pi)
    # sinc keeps the weights exact as the two attitudes meet.
    blend = (1 - part) * np.sinc((1 - part) * half_turns) * start + part * np.sinc(part * half_turns) * end
    return np.asarray(blend / np.sinc(half_turns))
