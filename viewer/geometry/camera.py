"""Cameras. Here the world's z is up, the camera C looks along its y axis, and the image has x right and z up.

A camera's angles are (azimuth γ, elevation α, roll β) in radians, the intrinsic sequence ZXY.
Lengths may be in any one unit.
"""

import numpy as np
from numpy.typing import ArrayLike

from viewer.geometry.arrays import Array, as_array, split_components, stack_components, transform
from viewer.geometry.euler import matrix_from_euler


def aim_camera(eye_W: ArrayLike, target_W: ArrayLike) -> tuple[Array, Array]:
    """Return the angles (..., 3) and the distance (...) of a camera at `eye_W` aimed at `target_W`, both (..., 3).

    The roll is zero and the elevation is in [-π/2, π/2]. Looking straight up or down, the azimuth is zero too.
    Angles are in radians. Lengths are in any one unit.

    >>> angles_rad, distance = aim_camera([0, -3, 3], [0, 0, 0])
    >>> np.degrees(angles_rad).round(3), distance.round(3).item()
    (array([  0., -45.,   0.]), 4.243)
    """
    sight_W = as_array(target_W, (3,), "the target") - as_array(eye_W, (3,), "the eye")
    if not sight_W.any(axis=-1).all():
        raise ValueError("expected a target apart from the eye, got the same point")
    x, y, z = split_components(sight_W)
    level = np.hypot(x, y)
    # Both sums turn -0.0 into 0.0, which atan2 would take for the other side of its cut.
    return stack_components(np.arctan2(0.0 - x, y + 0.0), np.arctan2(z, level), 0.0), np.asarray(np.hypot(level, z))


def camera_coordinates(points_W: ArrayLike, eye_W: ArrayLike, camera_angles_rad: ArrayLike) -> Array:
    """Return how far right, ahead and up (..., 3) of the camera the world points (..., 3) are.

    Angles are in radians. Lengths are in any one unit.

    >>> camera_coordinates([1, 0, 2], [0, -5, 0], [0, 0, 0]).round(3)
    array([1., 5., 2.])
    """
    R_CW = np.swapaxes(matrix_from_euler(camera_angles_rad, "ZXY"), -1, -2)
    return transform(R_CW, as_array(points_W, (3,), "points") - as_array(eye_W, (3,), "the eye"))


def project_perspective(points_C: ArrayLike, distance: ArrayLike) -> Array:
    """Return the image points (r, t), shape (..., 2), of camera coordinates (..., 3) on a plane `distance` ahead.

    A point that is not ahead of the camera has no image, and gives NaN.
    Lengths are in any one unit.

    >>> project_perspective([1, 10, 2], 5)
    array([0.5, 1. ])
    """
    points = as_array(points_C, (3,), "points")
    return as_distance(distance)[..., None] * divide_ahead(points[..., ::2], points[..., 1])


def project_parallel(points_C: ArrayLike) -> Array:
    """Return the image points (r, t), shape (..., 2), of camera coordinates (..., 3), whatever their depth.

    Lengths are in any one unit.

    >>> project_parallel([1, 10, 2])
    array([1., 2.])
    """
    return as_array(points_C, (3,), "points")[..., ::2].copy()


def as_distance(distance: ArrayLike) -> Array:
    """Return distances from the eye to the image plane, or raise ValueError."""
    array = as_array(distance, (), "the distance")
    if (array <= 0).any():
        raise ValueError(f"expected a distance above zero, got {array.min():g}")
    return array


def divide_ahead(points: Array, depth: Array) -> Array:
    """Divide points (..., 2) by depths (...), with NaN where the depth is not positive."""
    return points / np.where(depth > 0, depth, np.nan)[..., None]
