"""Fits M = A G B, for many pairs of series (n, K, 4) at once, and scores what is left.

The fits are weighted means. Their weights are 1 / (1 + (e / 2m)²), where e is a row's error and m the median, so that
bad rows and a filter's settling do not count.
"""

import numpy as np

from viewer.analysis.check.hypothesis import nearer
from viewer.geometry.arrays import Array
from viewer.geometry.quaternion import matrix_from_unit_quaternion, quaternion_from_matrix
from viewer.geometry.unchecked import NO_ROTATION, dot, inverse, mean_rotation, product

_KEPT_SHARE = 0.85
_ROUNDS = 3


def angles_rad(first: Array, second: Array) -> Array:
    """Near enough for a score, and exact to second order."""
    return np.asarray(np.sqrt(8 * np.maximum(1 - np.abs(dot(first, second)), 0.0)))


def score_rad(errors_rad: Array, weights: Array) -> Array:
    """Return the weighted root mean square of the errors (..., K), without the largest 15% of them."""
    order = np.argsort(errors_rad, axis=-1)
    errors_rad = np.take_along_axis(errors_rad, order, axis=-1)
    weights = np.take_along_axis(np.broadcast_to(weights, errors_rad.shape), order, axis=-1)
    so_far = np.cumsum(weights, axis=-1)
    kept = np.clip(_KEPT_SHARE * so_far[..., -1:] - (so_far - weights), 0, weights)
    return np.asarray(np.sqrt(dot(kept, errors_rad**2) / np.maximum(kept.sum(axis=-1), 1e-300)))


def robust_weights(errors_rad: Array, weights: Array) -> Array:
    return np.asarray(weights / (1 + (errors_rad / (2 * score_rad(errors_rad, weights)[..., None] + 1e-12)) ** 2))


def best_world(M: Array, G: Array, weights: Array, axis: Array | None = None) -> Array:
    """Return the A of M = A G, about one axis (n, 3) if that is given."""
    turns = product(M, inverse(G)) * np.sqrt(weights)[..., None]
    if axis is not None:
        turns = turns * np.insert(axis, 0, 1, axis=-1)[:, None] + 1e-12 * NO_ROTATION
    return mean_rotation(turns)


def best_body(M: Array, G: Array, weights: Array) -> Array:
    """Return the B of M = G B."""
    return mean_rotation(product(inverse(G), M) * np.sqrt(weights)[..., None])


def rotated(world: Array, G: Array, body: Array) -> Array:
    return product(product(world[:, None], G), body[:, None])


def _first_world(M: Array, G: Array, weights: Array) -> Array:
    """As matrices, the sum of M ⊗ G is near A ⊗ Bᵀ, so its leading singular vector is A."""
    R_M, R_G = (matrix_from_unit_quaternion(np.moveaxis(q, -1, 0)).reshape(*q.shape[:2], 9) for q in (M, G))
    sums = ((R_M * weights[..., None]).transpose(0, 2, 1) @ R_G).reshape(-1, 3, 3, 3, 3)
    leading = np.linalg.svd(sums.transpose(0, 1, 3, 2, 4).reshape(-1, 9, 9))[0][..., 0].reshape(-1, 3, 3)
    left, _, right = np.linalg.svd(leading)
    rotations = left @ right
    return quaternion_from_matrix(rotations * np.linalg.det(rotations)[:, None, None])


def fit_both(choices: Array, G: Array, weights: Array) -> tuple[Array, Array, Array]:
    """Return A, B and each row's error. `choices` (2, n, K, 4) are the two attitudes that each row of M may be."""
    # Which choice is right changes along the motion, so it starts from the best of no rotation and a fit to each.
    starts = [(np.tile(NO_ROTATION, (len(G), 1)),) * 2]
    for M in choices:
        world = _first_world(M, G, weights)
        starts.append((world, best_body(M, product(world[:, None], G), weights)))
    scores_rad = [score_rad(_errors_rad(choices, rotated(world, G, body)), weights) for world, body in starts]
    world, body = np.array(starts)[np.argmin(scores_rad, axis=0), :, np.arange(len(G))].transpose(1, 0, 2)
    for _ in range(_ROUNDS):
        predicted = rotated(world, G, body)
        M = nearer(choices, predicted)
        trusted = robust_weights(angles_rad(M, predicted), weights)
        world = best_world(M, product(G, body[:, None]), trusted)
        body = best_body(M, product(world[:, None], G), trusted)
    return world, body, _errors_rad(choices, rotated(world, G, body))


def _errors_rad(choices: Array, predicted: Array) -> Array:
    return np.asarray(angles_rad(choices, predicted).min(axis=0))
