"""Body rates (p, q, r) and the rates of Euler angles, for every convention. Euler rates are in the angles' order."""

import numpy as np
from numpy.typing import ArrayLike

from viewer.geometry.arrays import Array, as_array, stack_components, transform
from viewer.geometry.euler import LOCK_RAD, intrinsic_axes
from viewer.geometry.matrix import elementary_dcm


def body_rates_from_euler_rates(
    angles_rad: ArrayLike, euler_rates_rad_s: ArrayLike, sequence: str = "ZYX", *, extrinsic: bool = False
) -> Array:
    """Return (p, q, r) in rad/s, shape (..., 3), from angles and their rates (..., 3). It is defined at lock too.

    Angles are in radians.

    >>> body_rates_from_euler_rates(np.radians([0, 30, 0]), [1, 0, 0]).round(3)
    array([-0.5  ,  0.   ,  0.866])
    """
    angles, rates = as_array(angles_rad, (3,), "Euler angles"), as_array(euler_rates_rad_s, (3,), "Euler rates")
    if extrinsic:
        angles, rates = angles[..., ::-1], rates[..., ::-1]
    w_ring = np.zeros(3)
    for ring, axis in enumerate(intrinsic_axes(sequence, extrinsic)):
        w_ring = transform(elementary_dcm("XYZ"[axis], angles[..., ring]), w_ring)
        w_ring = w_ring + rates[..., ring, None] * np.eye(3)[axis]
    return w_ring


def euler_rates_from_body_rates(
    angles_rad: ArrayLike, body_rates_rad_s: ArrayLike, sequence: str = "ZYX", *, extrinsic: bool = False
) -> Array:
    """Return the angles' rates in rad/s, shape (..., 3), from angles and body rates (p, q, r), both (..., 3).

    The middle rate is always finite. At gimbal lock the other two are infinite if the body rotates about the
    `blocked_direction`, with the signs they have just short of lock in the principal range. If it does not, the third
    intrinsic rate is zero and the first takes the whole turn about the shared axis. The result is never NaN.
    Angles are in radians.

    >>> euler_rates_from_body_rates(np.radians([0, 60, 0]), [0, 0, 1]).round(3)
    array([2.   , 0.   , 1.732])
    """
    angles, w_B = as_array(angles_rad, (3,), "Euler angles"), as_array(body_rates_rad_s, (3,), "body rates")
    angles = angles[..., ::-1] if extrinsic else angles
    first, second, third = intrinsic_axes(sequence, extrinsic)
    spare = 3 - second - third
    # In the middle ring's frame M two pivots are coordinate axes, and only the outer pivot reaches the spare one.
    w_M = transform(elementary_dcm("XYZ"[third], -angles[..., 2]), w_B)
    outer_M = elementary_dcm("XYZ"[second], angles[..., 1])[..., :, first]
    reach, overlap = outer_M[..., spare], outer_M[..., third]
    locked = np.abs(reach) < LOCK_RAD

    outer_rate = np.where(locked, w_M[..., third] * overlap, w_M[..., spare] / np.where(locked, 1.0, reach))
    inner_rate = np.where(locked, 0.0, w_M[..., third] - outer_rate * overlap)

    blocked = locked & (np.abs(w_M[..., spare]) > LOCK_RAD * np.abs(w_B).max(axis=-1))
    principal_side = elementary_dcm("XYZ"[second], np.pi / 4)[spare, first]
    outer_rate = np.where(blocked, np.copysign(np.inf, w_M[..., spare] * principal_side), outer_rate)
    inner_rate = np.where(blocked, np.where(overlap > 0, -outer_rate, outer_rate), inner_rate)
    rates = stack_components(outer_rate, w_M[..., second], inner_rate)
    return rates[..., ::-1] if extrinsic else rates
