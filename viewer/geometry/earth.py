"""Frames of a turning, spherical Earth: inertial I, Earth-fixed E, and north-east-down N.

I and E share the centre and the z axis, through the north pole, and coincide at time zero, with x at longitude zero.
Lengths may be in any one unit.
"""

import numpy as np
from numpy.typing import ArrayLike

from viewer.geometry.arrays import Array, as_array, stack_components, transform
from viewer.geometry.matrix import elementary_dcm

EARTH_RATE_RAD_S = 7.292115e-5


def dcm_earth_from_inertial(time_s: ArrayLike, *, earth_rate_rad_s: float = EARTH_RATE_RAD_S) -> Array:
    """Return R_EI, shape (..., 3, 3), at times (...).

    Times are in seconds.

    >>> (dcm_earth_from_inertial(86164.1 / 4) @ [1, 0, 0]).round(3)
    array([ 0., -1.,  0.])
    """
    return elementary_dcm("Z", earth_rate_rad_s * as_array(time_s, (), "the time"))


def dcm_ned_from_earth(latitude_rad: ArrayLike, longitude_rad: ArrayLike) -> Array:
    """Return R_NE, shape (..., 3, 3), at latitudes (north positive) and longitudes (east positive), both (...).

    Angles are in radians.

    >>> (dcm_ned_from_earth(0, 0) @ [0, 0, 1]).round(3)
    array([1., 0., 0.])
    """
    latitude, longitude = as_array(latitude_rad, (), "the latitude"), as_array(longitude_rad, (), "the longitude")
    return elementary_dcm("Y", -np.pi / 2 - latitude) @ elementary_dcm("Z", longitude)


def ned_position_from_earth(
    position_E: ArrayLike, latitude_rad: ArrayLike, longitude_rad: ArrayLike, radius: ArrayLike
) -> Array:
    """Return how far north, east and down (..., 3) Earth-fixed positions (..., 3) are from a site at `radius`.

    Angles are in radians. Lengths are in any one unit.

    >>> ned_position_from_earth([6378237, 20, 30], 0, 0, 6378137).round(3)
    array([  30.,   20., -100.])
    """
    from_centre_N = transform(dcm_ned_from_earth(latitude_rad, longitude_rad), as_array(position_E, (3,), "a position"))
    return from_centre_N + stack_components(0.0, 0.0, as_array(radius, (), "the radius"))


def earth_velocity_from_inertial(
    position_I: ArrayLike, velocity_I: ArrayLike, time_s: ArrayLike, *, earth_rate_rad_s: float = EARTH_RATE_RAD_S
) -> Array:
    """Return the velocity relative to the Earth in Earth-fixed axes, R_EI (v - Ω × r). Vectors are (..., 3).

    Times are in seconds, and lengths in any one unit.

    >>> earth_velocity_from_inertial([6378137, 0, 0], [0, 0, 0], 0).round(3)
    array([   0.   , -465.101,    0.   ])
    """
    R_EI = dcm_earth_from_inertial(time_s, earth_rate_rad_s=earth_rate_rad_s)
    carried_I = np.cross([0.0, 0.0, earth_rate_rad_s], as_array(position_I, (3,), "a position"))
    return transform(R_EI, as_array(velocity_I, (3,), "a velocity") - carried_I)
