"""Euler angles in all 12 sequences, intrinsic or extrinsic. Angles are radians, in the order of the letters."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from viewer.geometry.arrays import Array, as_array, as_unit, wrap_angle
from viewer.geometry.quaternion import matrix_from_quaternion, multiply_quaternions

SEQUENCES = ("ZYX", "ZXY", "YXZ", "YZX", "XYZ", "XZY", "ZXZ", "ZYZ", "YXY", "YZY", "XYX", "XZX")

# Only rounding noise counts as lock, so that zeroing the third angle there moves the attitude by under 1e-12 rad.
LOCK_RAD = 1e-13


def intrinsic_axes(sequence: str, extrinsic: bool = False) -> tuple[int, int, int]:
    """Return the axes (0 is x) from the outermost gimbal inward. Letter case means nothing."""
    if not isinstance(sequence, str) or sequence.upper() not in SEQUENCES:
        raise ValueError(f"expected a sequence among {', '.join(SEQUENCES)}, got {sequence!r}")
    first, second, third = ("XYZ".index(letter) for letter in sequence.upper())
    return (third, second, first) if extrinsic else (first, second, third)


def quaternion_from_euler(angles_rad: ArrayLike, sequence: str = "ZYX", *, extrinsic: bool = False) -> Array:
    """Return q_WB, shape (..., 4), from angles (..., 3). The default takes yaw, pitch, roll."""
    angles = as_array(angles_rad, (3,), "Euler angles")
    halves = (angles[..., ::-1] if extrinsic else angles) / 2
    turns = np.zeros((3, *angles.shape[:-1], 4))
    for place, axis in enumerate(intrinsic_axes(sequence, extrinsic)):
        turns[place, ..., 0] = np.cos(halves[..., place])
        turns[place, ..., axis + 1] = np.sin(halves[..., place])
    return multiply_quaternions(multiply_quaternions(turns[0], turns[1]), turns[2])


def matrix_from_euler(angles_rad: ArrayLike, sequence: str = "ZYX", *, extrinsic: bool = False) -> Array:
    """Return R_WB, shape (..., 3, 3), from angles (..., 3). The direction cosine matrix is its transpose."""
    return matrix_from_quaternion(quaternion_from_euler(angles_rad, sequence, extrinsic=extrinsic))


def _half_angles(q_WB: ArrayLike, axes: tuple[int, int, int]) -> tuple[Array, Array, Array]:
    """Return (a + c)/2, (a - c)/2 and a middle angle in [0, π]: at 0 only the sum is defined, at π the difference."""
    q = as_unit(q_WB, 4, "quaternion")
    first, second, third = axes
    handedness = 1.0 if (second - first) % 3 == 1 else -1.0
    w, u, v, n = q[..., 0], q[..., 1 + first], q[..., 1 + second], q[..., 4 - first - second]
    if first == third:
        sum_cos, sum_sin, difference_cos, difference_sin = w, u, v, handedness * n
    else:
        v = handedness * v
        sum_cos, sum_sin, difference_cos, difference_sin = w + v, u + n, w - v, u - n
    middle = 2 * np.arctan2(np.hypot(difference_cos, difference_sin), np.hypot(sum_cos, sum_sin))
    return np.arctan2(sum_sin, sum_cos), np.arctan2(difference_sin, difference_cos), middle


def euler_from_quaternion(q_WB: ArrayLike, sequence: str = "ZYX", *, extrinsic: bool = False) -> Array:
    """Return the principal angles, shape (..., 3), of quaternions (..., 4).

    The middle angle is in [-π/2, π/2], or [0, π] when the first and last letters match. The others are in (-π, π].
    At gimbal lock the third intrinsic angle is zero and the rotation is still exact.
    """
    axes = intrinsic_axes(sequence, extrinsic)
    half_sum, half_difference, middle = _half_angles(q_WB, axes)
    half_difference = np.where(middle < LOCK_RAD, half_sum, half_difference)
    half_sum = np.where(middle > np.pi - LOCK_RAD, half_difference, half_sum)
    if axes[0] != axes[2]:
        middle = np.pi / 2 - middle if (axes[1] - axes[0]) % 3 == 1 else middle - np.pi / 2
    angles = np.stack([wrap_angle(half_sum + half_difference), middle, wrap_angle(half_sum - half_difference)], axis=-1)
    return angles[..., ::-1] if extrinsic else angles


def distance_from_lock(q_WB: ArrayLike, sequence: str = "ZYX", *, extrinsic: bool = False) -> Array:
    """Return how far the middle angle is from gimbal lock, in [0, π/2], for quaternions (..., 4)."""
    middle = _half_angles(q_WB, intrinsic_axes(sequence, extrinsic))[2]
    return np.asarray(np.minimum(middle, np.pi - middle))


def is_gimbal_locked(q_WB: ArrayLike, sequence: str = "ZYX", *, extrinsic: bool = False) -> NDArray[np.bool_]:
    """Tell where only the sum or difference of the first and third angles is defined, to rounding."""
    return distance_from_lock(q_WB, sequence, extrinsic=extrinsic) < LOCK_RAD


def alternate_euler(angles_rad: ArrayLike, sequence: str = "ZYX") -> Array:
    """Return the other triple that gives the same attitude, shape (..., 3), each angle in (-π, π]."""
    first, _, third = intrinsic_axes(sequence)
    a, b, c = np.moveaxis(as_array(angles_rad, (3,), "Euler angles"), -1, 0)
    return wrap_angle(np.stack([a + np.pi, -b if first == third else np.pi - b, c + np.pi], axis=-1))
