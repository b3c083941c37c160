"""An image plane that is tilted against the line of sight, as in a studio camera.

The plane crosses the line of sight `distance` ahead, and its axes are the camera's turned by Z(ε) X(δ).
`tilt_rad` is (δ, ε), shape (..., 2), each within (-π/2, π/2). A ray that meets a plane only behind the camera, or
never, gives NaN, and so does a point that was NaN.
"""

import numpy as np
from numpy.typing import ArrayLike

from viewer.geometry.arrays import Array, as_array, split_components, stack_components
from viewer.geometry.camera import as_distance, divide_ahead
from viewer.geometry.euler import LOCK_RAD


def _delta_epsilon(tilt_rad: ArrayLike) -> tuple[Array, Array]:
    tilt = as_array(tilt_rad, (2,), "the tilt")
    if (np.abs(tilt) >= np.pi / 2).any():
        raise ValueError(f"expected tilts of less than π/2 either way, got {tilt.flat[np.abs(tilt).argmax()]:g} rad")
    return tilt[..., 0], tilt[..., 1]


def tilted_from_image(image_points: ArrayLike, distance: ArrayLike, tilt_rad: ArrayLike) -> Array:
    """Return (f, h) on the tilted plane, shape (..., 2), from perspective image points (r, t), shape (..., 2).

    Angles are in radians. Lengths are in any one unit.

    >>> tilted_from_image([1, 1], 5, np.radians([30, 0])).round(3)
    array([0.896, 1.035])
    """
    r, t = split_components(as_array(image_points, (2,), "image points", allow_nan=True))
    delta, epsilon = _delta_epsilon(tilt_rad)
    depth = 1 + (t * np.tan(delta) - r * np.tan(epsilon) / np.cos(delta)) / as_distance(distance)
    scaled = stack_components(r / np.cos(epsilon), t / np.cos(delta) - r * np.tan(epsilon) * np.tan(delta))
    return divide_ahead(scaled, depth)


def image_from_tilted(tilted_points: ArrayLike, distance: ArrayLike, tilt_rad: ArrayLike) -> Array:
    """Return perspective image points (r, t), shape (..., 2), from (f, h) on the tilted plane, shape (..., 2).

    Angles are in radians. Lengths are in any one unit.

    >>> image_from_tilted([1, 1], 5, np.radians([30, 0])).round(3)
    array([1.111, 0.962])
    """
    f, h = split_components(as_array(tilted_points, (2,), "image points", allow_nan=True))
    delta, epsilon = _delta_epsilon(tilt_rad)
    depth = 1 + (f * np.cos(delta) * np.sin(epsilon) - h * np.sin(delta)) / as_distance(distance)
    scaled = stack_components(f * np.cos(epsilon), h * np.cos(delta) + f * np.sin(epsilon) * np.sin(delta))
    return divide_ahead(scaled, depth)


def tilt_for_parallel_verticals(camera_angles_rad: ArrayLike) -> Array:
    """Return the least tilt (δ, ε), shape (..., 2), that stands the plane upright for camera angles (..., 3).

    With no roll it is (-elevation, 0). Raises ValueError for a camera that looks straight up or down.
    Angles are in radians.

    >>> np.degrees(tilt_for_parallel_verticals(np.radians([0, 20, 0]))).round(3)
    array([-20.,   0.])
    """
    _, elevation, roll = split_components(as_array(camera_angles_rad, (3,), "camera angles"))
    if (np.abs(np.cos(elevation)) < LOCK_RAD).any():
        raise ValueError("expected a camera with some level component of sight, got one that looks straight up or down")
    # The plane's normal is the level part of the line of sight. In camera axes that is (x, 1, z), up to its length.
    x, z = np.sin(roll) * np.tan(elevation), -np.cos(roll) * np.tan(elevation)
    return stack_components(np.arctan(z), np.arctan2(-x, np.hypot(1, z))) + 0.0
