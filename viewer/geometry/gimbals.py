"""Euler angles as a mechanism of three nested rings. The outer ring makes the first intrinsic turn."""

import numpy as np
from numpy.typing import ArrayLike

from viewer.geometry.arrays import Array, as_array
from viewer.geometry.euler import intrinsic_axes
from viewer.geometry.matrix import elementary_dcm


def gimbal_frames(angles_rad: ArrayLike, sequence: str = "ZYX", *, extrinsic: bool = False) -> Array:
    """Return the frames of the outer, middle and inner ring, shape (..., 3, 3, 3), for angles (..., 3).

    `[..., n, :, :]` takes ring n's components to the world's, so the last one is R_WB.
    Angles are in radians.

    >>> angles_rad = np.radians([30, 20, 10])
    >>> np.allclose(gimbal_frames(angles_rad)[2], matrix_from_euler(angles_rad))
    True
    """
    angles = as_array(angles_rad, (3,), "Euler angles")
    angles = angles[..., ::-1] if extrinsic else angles
    outer, middle, inner = (
        elementary_dcm("XYZ"[axis], -angles[..., ring]) for ring, axis in enumerate(intrinsic_axes(sequence, extrinsic))
    )
    return np.stack([outer, outer @ middle, outer @ middle @ inner], axis=-3)


def gimbal_axes(angles_rad: ArrayLike, sequence: str = "ZYX", *, extrinsic: bool = False) -> Array:
    """Return the unit pivot axes in the world, shape (..., 3, 3), for angles (..., 3).

    Row n is the axis about which angle n rotates the body. At gimbal lock the first and last rows are parallel.
    Angles are in radians.

    >>> gimbal_axes(np.radians([0, 30, 0])).round(3)
    array([[ 0.   ,  0.   ,  1.   ],
           [ 0.   ,  1.   ,  0.   ],
           [ 0.866,  0.   , -0.5  ]])
    """
    frames = gimbal_frames(angles_rad, sequence, extrinsic=extrinsic)
    axes_W = [frames[..., ring, :, axis] for ring, axis in enumerate(intrinsic_axes(sequence, extrinsic))]
    return np.stack(axes_W[::-1] if extrinsic else axes_W, axis=-2)


def blocked_direction(angles_rad: ArrayLike, sequence: str = "ZYX", *, extrinsic: bool = False) -> Array:
    """Return the unit world axis, shape (..., 3), about which a rotation needs the largest Euler rates.

    At gimbal lock it is perpendicular to all three pivots, and the rings cannot rotate the body about it at all.
    Its sign means nothing.
    Angles are in radians.

    >>> abs(blocked_direction(np.radians([0, 90, 0]))).round(3)
    array([1., 0., 0.])
    """
    first, second, third = np.moveaxis(gimbal_axes(angles_rad, sequence, extrinsic=extrinsic), -2, 0)
    # The difference of the two axes points the same way, but vanishes at lock. Their sum never does.
    shared = first + np.where((first * third).sum(axis=-1, keepdims=True) < 0, -third, third)
    return np.asarray(np.cross(shared, second) / np.linalg.norm(shared, axis=-1, keepdims=True))
