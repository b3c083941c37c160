"""Projective maps from a plane or from space to an image, found from pairs of points with no camera.

A map is a matrix whose rows are (a, a₀), (b, b₀) and (c, c₀): f = (a₀ + a·x) / (c₀ + c·x), h = (b₀ + b·x) / (c₀ + c·x).
"""

import numpy as np
from numpy.typing import ArrayLike

from viewer.geometry.arrays import Array, as_array

# A singular value below this share of the largest counts as zero: half of the digits would be lost.
_DEGENERATE = 1e-8


def fit_projective_map(points: ArrayLike, image_points: ArrayLike) -> Array:
    """Return the map that takes `points` to `image_points` (n, 2), by linear least squares on centred, scaled points.

    Plane points (n, 2), four or more, give a (3, 3) map. Space points (n, 3), six or more, give a (3, 4) map.
    c₀ is 1, unless the origin maps to infinity: then the matrix has norm 1. Raises ValueError for points that do not
    fix one map, such as three of four on a line, or space points in one plane.
    Lengths are in any one unit.

    >>> square = [[0, 0], [1, 0], [1, 1], [0, 1]]
    >>> matrix = fit_projective_map(square, [[0, 0], [4, 0], [3, 2], [1, 2]])
    >>> apply_projective_map(matrix, [0.5, 0.5]).round(3)
    array([2.   , 1.333])
    """
    source, image = as_array(points, (), "points"), as_array(image_points, (), "image points")
    if source.ndim != 2 or source.shape[1] not in (2, 3):
        raise ValueError(f"expected points of shape (n, 2) or (n, 3), got {source.shape}")
    count, dimensions = source.shape
    if image.shape != (count, 2):
        raise ValueError(f"expected image points of shape ({count}, 2), got {image.shape}")
    if count < 2 * dimensions:
        raise ValueError(f"expected at least {2 * dimensions} pairs of points, got {count}")

    source_scaling, image_scaling = _scaling(source), _scaling(image)
    x, fh = _homogeneous(source) @ source_scaling.T, _homogeneous(image) @ image_scaling.T
    zeros = np.zeros_like(x)
    # c₀ is left free, because fixing it at 1 would rule out every map that sends the centre to infinity.
    equations = np.block([[x, zeros, -fh[:, :1] * x], [zeros, x, -fh[:, 1:2] * x]])
    _, strengths, solutions = np.linalg.svd(np.linalg.qr(equations, mode="r"))
    scaled_map = solutions[-1].reshape(3, dimensions + 1)
    many_fit = strengths[scaled_map.size - 2] < _DEGENERATE * strengths[0]
    if many_fit or np.linalg.matrix_rank(scaled_map, tol=_DEGENERATE) < 3:
        where = "on one line" if dimensions == 2 else "in one plane or on one line"
        raise ValueError(f"expected points in general position, got degenerate ones: too many coincide or lie {where}")

    matrix = np.linalg.solve(image_scaling, scaled_map @ source_scaling)
    origin_is_finite = abs(matrix[2, -1]) > _DEGENERATE * np.abs(x @ scaled_map[2]).max()
    return np.asarray(matrix / (matrix[2, -1] if origin_is_finite else np.linalg.norm(matrix)))


def apply_projective_map(matrix: ArrayLike, points: ArrayLike) -> Array:
    """Return the image points (..., 2) of plane points (..., 2) or space points (..., 3) under one map.

    A point that maps to infinity gives NaN.
    Lengths are in any one unit.

    >>> apply_projective_map([[2, 0, 0], [0, 2, 0], [1, 0, 1]], [1, 3]).round(3)
    array([1., 3.])
    """
    rows = as_array(matrix, (), "a projective map")
    if rows.shape not in ((3, 3), (3, 4)):
        raise ValueError(f"expected a projective map of shape (3, 3) or (3, 4), got {rows.shape}")
    mapped = _homogeneous(as_array(points, (rows.shape[1] - 1,), "points")) @ rows.T
    return np.asarray(mapped[..., :2] / np.where(mapped[..., 2:] == 0, np.nan, mapped[..., 2:]))


def _homogeneous(points: Array) -> Array:
    return np.concatenate([points, np.ones_like(points[..., :1])], axis=-1)


def _scaling(points: Array) -> Array:
    """Return the homogeneous matrix that centres the points and brings them to a size of about 1."""
    centre = points.mean(axis=0)
    size = np.abs(points - centre).mean() or 1.0
    scaling = np.eye(len(centre) + 1)
    scaling[:-1, -1] = -centre
    scaling[:-1] /= size
    return scaling
