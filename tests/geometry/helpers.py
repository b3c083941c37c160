"""What the geometry tests share: every convention, seeded attitudes, and scipy as the oracle."""

import itertools

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

ALL_SEQUENCES = ["".join(s) for s in itertools.product("XYZ", repeat=3) if s[0] != s[1] != s[2]]
every_convention = pytest.mark.parametrize(
    ("sequence", "extrinsic"), list(itertools.product(ALL_SEQUENCES, [False, True]))
)


def close(actual, expected, tolerance=1e-12):
    assert np.shape(actual) == np.shape(expected)
    np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance, equal_nan=False)


def uniform(low, high, shape, seed=0):
    return np.random.default_rng(seed).uniform(low, high, shape)


def random_quaternions(count=200, seed=0):
    q = np.random.default_rng(seed).normal(size=(count, 4))
    return q / np.linalg.norm(q, axis=-1, keepdims=True)


def rotation(q_wxyz):
    return Rotation.from_quat(q_wxyz, scalar_first=True)


def letters(sequence, extrinsic):
    return sequence.lower() if extrinsic else sequence


def rotation_from_euler(angles, sequence, extrinsic=False):
    return Rotation.from_euler(letters(sequence, extrinsic), angles)


def same_rotation(one, other):
    assert np.max((one.inv() * other).magnitude()) < 1e-12


def locks(sequence):
    """The middle angles at lock, each with the direction that leads into the principal range."""
    return [(0.0, 1), (np.pi, -1)] if sequence[0] == sequence[2] else [(-np.pi / 2, 1), (np.pi / 2, -1)]


def with_middle(middle, count=50):
    angles = uniform(-np.pi, np.pi, (count, 3))
    angles[:, 1] = middle
    return angles


def X(a):
    return np.array([[1, 0, 0], [0, np.cos(a), np.sin(a)], [0, -np.sin(a), np.cos(a)]])


def Y(a):
    return np.array([[np.cos(a), 0, -np.sin(a)], [0, 1, 0], [np.sin(a), 0, np.cos(a)]])


def Z(a):
    return np.array([[np.cos(a), np.sin(a), 0], [-np.sin(a), np.cos(a), 0], [0, 0, 1]])
