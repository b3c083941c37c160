"""Lean arithmetic on arrays of quaternions known to be unit.

The public functions check and normalise every argument, which is too slow for a long log or for a search's many calls.
"""

from functools import cache

import numpy as np

from viewer.geometry.arrays import Array
from viewer.geometry.quaternion import multiply_quaternions

NO_ROTATION = np.array([1.0, 0.0, 0.0, 0.0])
_CONJUGATE = np.array([1.0, -1.0, -1.0, -1.0])
# Row 4i + j is the product of the basis quaternions i and j.
_PRODUCTS = multiply_quaternions(np.eye(4)[:, None], np.eye(4)).reshape(16, 4)
_FROM_LEFT = _PRODUCTS.reshape(4, 16)
_FROM_RIGHT = _PRODUCTS.reshape(4, 4, 4).transpose(1, 0, 2).reshape(4, 16)


def dot(first: Array, second: Array) -> Array:
    # Along so short an axis, a matrix product sums twice as fast as einsum.
    terms = first * second
    return np.asarray(terms @ np.ones(terms.shape[-1]))


def norm(vectors: Array) -> Array:
    return np.asarray(np.sqrt(dot(vectors, vectors)))


def _is_one_for_series(q: Array) -> bool:
    return q.ndim == 1 or q.shape[-2] == 1


def product(q_AB: Array, q_BC: Array) -> Array:
    # One quaternion times a whole series is a matrix product, which is far quicker.
    if q_AB.ndim > 1 and _is_one_for_series(q_BC):
        return np.asarray(q_AB @ (q_BC @ _FROM_RIGHT).reshape(*q_BC.shape[:-2], 4, 4))
    if q_BC.ndim > 1 and _is_one_for_series(q_AB):
        return np.asarray(q_BC @ (q_AB @ _FROM_LEFT).reshape(*q_AB.shape[:-2], 4, 4))
    terms = np.einsum("...i,...j->...ij", q_AB, q_BC)
    return np.asarray(terms.reshape(*terms.shape[:-2], 16) @ _PRODUCTS)


def running_product(first: Array, steps: Array) -> Array:
    """Return `first` (4,), and then its product with more and more of `steps` (N, 4), in linear time."""
    q = np.vstack([first, steps])
    if len(q) > 1:
        pairs = product(q[:-1:2], q[1::2])
        q[1::2] = running_product(pairs[0], pairs[1:])
        q[2::2] = product(q[1:-1:2], q[2::2])
    return q


def inverse(q: Array) -> Array:
    return np.asarray(q * _CONJUGATE)


def is_level(q: Array, within_deg: float = 2.0) -> bool:
    """Whether one attitude is near to no rotation."""
    return bool(abs(q[0]) > np.cos(np.radians(within_deg) / 2))


def from_rotvec(vector_rad: Array) -> Array:
    """Return the quaternions of rotation vectors."""
    angle_rad = np.maximum(norm(vector_rad), 1e-150)[..., None]
    return np.concatenate([np.cos(angle_rad / 2), vector_rad * (np.sin(angle_rad / 2) / angle_rad)], axis=-1)


@cache
def _products_of(sequence: str) -> Array:
    """Row 4i + 2j + k is the product that takes the sine of the first half angle if i is 1, and so on."""
    first, second, third = (np.eye(4)[[0, 1 + "XYZ".index(letter)]] for letter in sequence)
    return product(product(first[:, None, None], second[:, None]), third).reshape(8, 4)


def composed(angles_rad: Array, sequence: str) -> Array:
    """Return the quaternions of Euler angles (..., 3)."""
    halves_rad = np.ascontiguousarray(angles_rad.reshape(-1, 3).T) / 2
    first, second, third = np.stack([np.cos(halves_rad), np.sin(halves_rad)], axis=1)
    terms = (first[:, None, None] * second[:, None] * third).reshape(8, -1)
    return np.asarray((terms.T @ _products_of(sequence)).reshape(*angles_rad.shape[:-1], 4))


def as_rotvec(q: Array) -> Array:
    """Return the rotation vectors of quaternions, the short way round."""
    sine = np.maximum(norm(q[..., 1:]), 1e-150)
    scale = np.copysign(2 * np.arctan2(sine, np.abs(q[..., 0])) / sine, q[..., 0])
    return np.asarray(q[..., 1:] * scale[..., None])


def rotvec_between(q_WA: Array, q_WB: Array) -> Array:
    """Return the rotation vectors, in body axes, from the first attitudes to the second."""
    return as_rotvec(product(inverse(q_WA), q_WB))


def angle_between(q_WA: Array, q_WB: Array) -> Array:
    """Return the angles in radians, by the chord, which keeps its precision where they are small."""
    chord = norm(q_WA - np.copysign(1.0, dot(q_WA, q_WB))[..., None] * q_WB)
    return np.asarray(4 * np.arcsin(chord / 2))


def slerp(q_start: Array, q_end: Array, fraction: Array) -> Array:
    """Spherical linear interpolation, whatever the signs."""
    cosine = dot(q_start, q_end)
    arc = np.maximum(np.arccos(np.minimum(np.abs(cosine), 1.0)), 1e-9)
    start_part = np.sin((1 - fraction) * arc)
    end_part = np.copysign(np.sin(fraction * arc), cosine)
    q = start_part[..., None] * q_start + end_part[..., None] * q_end
    return np.asarray(q / norm(q)[..., None])


def mean_rotation(q: Array) -> Array:
    """Return the mean of quaternions (..., K, 4), whatever their signs. Each counts by its length squared."""
    return np.asarray(np.linalg.eigh(np.swapaxes(q, -1, -2) @ q)[1][..., -1])
