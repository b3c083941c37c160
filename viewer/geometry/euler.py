"""Euler angles in all 12 sequences, intrinsic or extrinsic. Angles are radians, in the order of the letters."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from viewer.geometry.arrays import Array, as_array, as_unit, split_components, wrap_angle
from viewer.geometry.quaternion import matrix_from_quaternion, multiply_quaternions, quaternion_from_matrix

SEQUENCES = ("ZYX", "ZXY", "YXZ", "YZX", "XYZ", "XZY", "ZXZ", "ZYZ", "YXY", "YZY", "XYX", "XZX")

# Only rounding noise counts as lock, so that zeroing the third angle there moves the attitude by under 1e-12 rad.
LOCK_RAD = 1e-13
_ROUNDING_RAD = 1e-14


def intrinsic_axes(sequence: str, extrinsic: bool = False) -> tuple[int, int, int]:
    """Return the axes (0 is x) from the outermost gimbal inward. Letter case means nothing."""
    if not isinstance(sequence, str) or sequence.upper() not in SEQUENCES:
        raise ValueError(f"expected a sequence among {', '.join(SEQUENCES)}, got {sequence!r}")
    first, second, third = ("XYZ".index(letter) for letter in sequence.upper())
    return (third, second, first) if extrinsic else (first, second, third)


def quaternion_from_euler(angles_rad: ArrayLike, sequence: str = "ZYX", *, extrinsic: bool = False) -> Array:
    """Return q_WB, shape (..., 4), from angles (..., 3). The default takes yaw, pitch, roll.

    Angles are in radians. Unlike in SciPy, a lower-case sequence is intrinsic too: SciPy's "xyz" is `"XYZ",
    extrinsic=True` here.

    >>> quaternion_from_euler(np.radians([30, 20, 10])).round(3)
    array([0.952, 0.038, 0.189, 0.239])
    """
    angles = as_array(angles_rad, (3,), "Euler angles")
    halves = (angles[..., ::-1] if extrinsic else angles) / 2
    turns = np.zeros((3, *angles.shape[:-1], 4))
    for place, axis in enumerate(intrinsic_axes(sequence, extrinsic)):
        turns[place, ..., 0] = np.cos(halves[..., place])
        turns[place, ..., axis + 1] = np.sin(halves[..., place])
    return multiply_quaternions(multiply_quaternions(turns[0], turns[1]), turns[2])


def matrix_from_euler(angles_rad: ArrayLike, sequence: str = "ZYX", *, extrinsic: bool = False) -> Array:
    """Return R_WB, shape (..., 3, 3), from angles (..., 3). The direction cosine matrix is its transpose.

    Angles are in radians. Unlike in SciPy, a lower-case sequence is intrinsic too: SciPy's "xyz" is `"XYZ",
    extrinsic=True` here.

    >>> matrix_from_euler(np.radians([30, 0, 0])).round(3)
    array([[ 0.866, -0.5  ,  0.   ],
           [ 0.5  ,  0.866,  0.   ],
           [ 0.   ,  0.   ,  1.   ]])
    """
    return matrix_from_quaternion(quaternion_from_euler(angles_rad, sequence, extrinsic=extrinsic))


def half_angles(q: Array, axes: tuple[int, int, int]) -> tuple[Array, Array, Array]:
    """Return (a + c)/2, (a - c)/2 and a middle angle in [0, π]: at 0 only the sum is defined, at π the difference.

    Every extraction of Euler angles from arrays is this one. `q` is not checked, and must be of about unit length.
    """
    # Bernardes and Viollet (2022), PLoS ONE 17(11), "Quaternion to Euler angles conversion: a direct, general and
    # computationally efficient method".
    first, second, third = axes
    handedness = 1.0 if (second - first) % 3 == 1 else -1.0
    w, u, v, n = q[..., 0], q[..., 1 + first], q[..., 1 + second], q[..., 4 - first - second]
    if first == third:
        sum_cos, sum_sin, difference_cos, difference_sin = w, u, v, handedness * n
    else:
        v = handedness * v
        sum_cos, sum_sin, difference_cos, difference_sin = w + v, u + n, w - v, u - n
    middle = 2 * np.arctan2(np.sqrt(difference_cos**2 + difference_sin**2), np.sqrt(sum_cos**2 + sum_sin**2))
    return np.arctan2(sum_sin, sum_cos), np.arctan2(difference_sin, difference_cos), middle


def _principal(angles_rad: Array) -> Array:
    """Wrap into (-π, π], so that a half turn reads +180° whichever way it was rounded, and zero has no sign."""
    wrapped = wrap_angle(angles_rad)
    return np.where(wrapped < _ROUNDING_RAD - np.pi, np.pi, wrapped + 0.0)


def euler_from_quaternion(q_WB: ArrayLike, sequence: str = "ZYX", *, extrinsic: bool = False) -> Array:
    """Return the principal angles, shape (..., 3), of quaternions (..., 4).

    The middle angle is in [-π/2, π/2], or [0, π] when the first and last letters match. The others are in (-π, π].
    At gimbal lock the third intrinsic angle is zero and the rotation is still exact.
    Angles are in radians. Unlike in SciPy, a lower-case sequence is intrinsic too: SciPy's "xyz" is `"XYZ",
    extrinsic=True` here.

    >>> np.degrees(euler_from_quaternion([0.5, 0.5, 0.5, 0.5])).round(3)
    array([90.,  0., 90.])
    """
    axes = intrinsic_axes(sequence, extrinsic)
    half_sum, half_difference, middle = half_angles(as_unit(q_WB, 4, "quaternion"), axes)
    half_difference = np.where(middle < LOCK_RAD, half_sum, half_difference)
    # Written as in distance_from_lock, so that the two round alike and agree on what is locked.
    half_sum = np.where(np.pi - middle < LOCK_RAD, half_difference, half_sum)
    if axes[0] != axes[2]:
        middle = np.pi / 2 - middle if (axes[1] - axes[0]) % 3 == 1 else middle - np.pi / 2
    angles = _principal(np.stack([half_sum + half_difference, middle, half_sum - half_difference], axis=-1))
    return angles[..., ::-1] if extrinsic else angles


def euler_from_matrix(R_WB: ArrayLike, sequence: str = "ZYX", *, extrinsic: bool = False) -> Array:
    """Return the principal angles, shape (..., 3), of rotation matrices (..., 3, 3), as `euler_from_quaternion` does.

    The matrix is taken on trust: pass a doubtful one through `nearest_rotation` first.
    Angles are in radians. Unlike in SciPy, a lower-case sequence is intrinsic too: SciPy's "xyz" is `"XYZ",
    extrinsic=True` here.

    >>> np.degrees(euler_from_matrix([[0, -1, 0], [1, 0, 0], [0, 0, 1]])).round(3)
    array([90.,  0.,  0.])
    """
    return euler_from_quaternion(quaternion_from_matrix(R_WB), sequence, extrinsic=extrinsic)


def distance_from_lock(q_WB: ArrayLike, sequence: str = "ZYX", *, extrinsic: bool = False) -> Array:
    """Return how far the middle angle is from gimbal lock, in [0, π/2], for quaternions (..., 4).

    Angles are in radians.

    >>> q_WB = quaternion_from_euler(np.radians([30, 20, 10]))
    >>> np.degrees(distance_from_lock(q_WB)).round(3).item()
    70.0
    """
    middle = half_angles(as_unit(q_WB, 4, "quaternion"), intrinsic_axes(sequence, extrinsic))[2]
    return np.asarray(np.minimum(middle, np.pi - middle))


def is_gimbal_locked(q_WB: ArrayLike, sequence: str = "ZYX", *, extrinsic: bool = False) -> NDArray[np.bool_]:
    """Tell where only the sum or difference of the first and third angles is defined, to rounding.

    >>> bool(is_gimbal_locked(quaternion_from_euler(np.radians([30, 90, 10]))))
    True
    """
    return distance_from_lock(q_WB, sequence, extrinsic=extrinsic) < LOCK_RAD


def alternate_euler(angles_rad: ArrayLike, sequence: str = "ZYX") -> Array:
    """Return the other triple that gives the same attitude, shape (..., 3), each angle in (-π, π].

    Angles are in radians.

    >>> np.degrees(alternate_euler(np.radians([30, 20, 10]))).round(3)
    array([-150.,  160., -170.])
    """
    first, _, third = intrinsic_axes(sequence)
    a, b, c = split_components(as_array(angles_rad, (3,), "Euler angles"))
    return _principal(np.stack([a + np.pi, -b if first == third else np.pi - b, c + np.pi], axis=-1))


def nearest_euler(q_WB: ArrayLike, previous_rad: ArrayLike, sequence: str = "ZYX", *, extrinsic: bool = False) -> Array:
    """Return the angles of quaternions (..., 4) that lie nearest to `previous_rad` (..., 3), to follow a motion.

    Both triples and all whole turns are considered, so the result (..., 3) has no fixed range. At gimbal lock the
    third intrinsic angle keeps its previous value and the rotation is still exact.
    Angles are in radians.

    >>> q_WB = quaternion_from_euler(np.radians([30, 20, 10]))
    >>> np.degrees(nearest_euler(q_WB, np.radians([385, 20, 10]))).round(3)
    array([390.,  20.,  10.])
    """
    previous = as_array(previous_rad, (3,), "the previous angles")
    principal = euler_from_quaternion(q_WB, sequence, extrinsic=extrinsic)
    one, other = (_turned_toward(triple, previous) for triple in (principal, alternate_euler(principal, sequence)))
    nearer = np.linalg.norm(one - previous, axis=-1) <= np.linalg.norm(other - previous, axis=-1)

    # At lock the outer angle takes up what the inner one keeps: their sum is fixed, or else their difference.
    middle = half_angles(as_unit(q_WB, 4, "quaternion"), intrinsic_axes(sequence, extrinsic))[2]
    outer, inner = (2, 0) if extrinsic else (0, 2)
    held = principal + np.zeros_like(previous)
    held[..., inner] = previous[..., inner]
    held[..., outer] += np.where(middle < np.pi / 2, -previous[..., inner], previous[..., inner])
    locked = is_gimbal_locked(q_WB, sequence, extrinsic=extrinsic)
    return np.where(locked[..., None], _turned_toward(held, previous), np.where(nearer[..., None], one, other))


def _turned_toward(angles_rad: Array, target_rad: Array) -> Array:
    return np.asarray(angles_rad + 2 * np.pi * np.round((target_rad - angles_rad) / (2 * np.pi)))


def interpolate_euler(start_rad: ArrayLike, end_rad: ArrayLike, fraction: ArrayLike) -> Array:
    """Move each of three angles (..., 3) at a steady rate, the short way round, from fraction 0 to 1.

    Returns angles (..., 3), not wrapped. Unlike with `slerp`, the body's path depends on the sequence.
    Angles are in radians.

    >>> np.degrees(interpolate_euler(np.radians([170, 0, 0]), np.radians([-170, 20, 0]), 0.5)).round(3)
    array([180.,  10.,   0.])
    """
    start = as_array(start_rad, (3,), "Euler angles")
    change = wrap_angle(as_array(end_rad, (3,), "Euler angles") - start)
    return start + as_array(fraction, (), "the fraction")[..., None] * change
