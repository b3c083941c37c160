"""Rotation matrices: the elementary rotations, the small-angle form, and correcting a rounded matrix."""

import numpy as np
from numpy.typing import ArrayLike

from viewer.geometry.arrays import Array, as_array, split_components


def elementary_dcm(axis: str, angle_rad: ArrayLike) -> Array:
    """Return R_BA, shape (..., 3, 3), where B is A rotated about its `axis` ("X", "Y" or "Z") by angles (...).

    This is the coordinate (passive) rotation of the textbooks, such as Z = [c s 0; -s c 0; 0 0 1].
    Angles are in radians.

    >>> elementary_dcm("Z", np.radians(30)).round(3)
    array([[ 0.866,  0.5  ,  0.   ],
           [-0.5  ,  0.866,  0.   ],
           [ 0.   ,  0.   ,  1.   ]])
    """
    if not isinstance(axis, str) or axis.upper() not in ("X", "Y", "Z"):
        raise ValueError(f"expected the axis X, Y or Z, got {axis!r}")
    angle = as_array(angle_rad, (), "the angle")
    i = "XYZ".index(axis.upper())
    j, k = (i + 1) % 3, (i + 2) % 3
    R_BA = np.zeros((*angle.shape, 3, 3))
    R_BA[..., i, i] = 1
    R_BA[..., j, j] = R_BA[..., k, k] = np.cos(angle)
    R_BA[..., j, k] = np.sin(angle)
    R_BA[..., k, j] = -np.sin(angle)
    return R_BA


def small_angle_dcm(rotation_vector_rad: ArrayLike) -> Array:
    """Return I - [δ]×, shape (..., 3, 3): R_BW to first order in small rotations δ (..., 3) about x, y and z.

    Angles are in radians.

    >>> small_angle_dcm([0, 0, 0.01]).round(3) + 0
    array([[ 1.  ,  0.01,  0.  ],
           [-0.01,  1.  ,  0.  ],
           [ 0.  ,  0.  ,  1.  ]])
    """
    x, y, z = split_components(as_array(rotation_vector_rad, (3,), "small angles"))
    one = np.ones_like(x)
    return np.stack([one, z, -y, -z, one, x, y, -x, one], axis=-1).reshape(*x.shape, 3, 3)


def nearest_rotation(matrix: ArrayLike, *, tolerance: float = 0.1) -> Array:
    """Return the rotations nearest, in the least-squares sense, to matrices (..., 3, 3).

    Raises ValueError for a reflection, and for a matrix that changes the length of some vector by more than the
    fraction `tolerance`. The default accepts any rotation rounded to two decimals.

    >>> nearest_rotation([[0.87, -0.5, 0], [0.5, 0.87, 0], [0, 0, 1]]).round(3)
    array([[ 0.867, -0.498,  0.   ],
           [ 0.498,  0.867,  0.   ],
           [ 0.   ,  0.   ,  1.   ]])
    """
    if not tolerance >= 0:
        raise ValueError(f"expected a tolerance of zero or more, got {tolerance}")
    left, stretches, right = np.linalg.svd(as_array(matrix, (3, 3), "a matrix"))
    misfit = np.abs(stretches - 1)
    if (misfit > tolerance).any():
        raise ValueError(
            f"expected a matrix near a rotation, got one far from it: it scales some lengths by "
            f"{stretches.flat[misfit.argmax()]:.3g}, where a rotation keeps them"
        )
    rotation: Array = left @ right
    if (np.linalg.det(rotation) < 0).any():
        raise ValueError("expected a rotation, got a reflection: its determinant is negative")
    return rotation
