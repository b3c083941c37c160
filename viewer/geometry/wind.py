"""Wind axes V, whose x axis lies along the body's velocity through the air. Angles are radians and broadcast."""

import numpy as np
from numpy.typing import ArrayLike

from viewer.geometry.arrays import Array, as_array, as_unit, split_components, transform
from viewer.geometry.matrix import elementary_dcm


def dcm_body_from_wind(alpha_rad: ArrayLike, beta_rad: ArrayLike, bank_rad: ArrayLike = 0.0) -> Array:
    """Return R_BV = X(φ) Y(α) Z(-β), shape (..., 3, 3), from the angle of attack α, sideslip β and bank φ.

    The bank is about the body's own x axis, as when a model is rolled on its sting in a wind tunnel.
    Angles are in radians.

    >>> (dcm_body_from_wind(np.radians(30), 0, 0) @ [100, 0, 0]).round(3)
    array([86.603,  0.   , 50.   ])
    """
    sideslip = as_array(beta_rad, (), "the sideslip")
    return elementary_dcm("X", bank_rad) @ elementary_dcm("Y", alpha_rad) @ elementary_dcm("Z", -sideslip)


def wind_angles_from_velocity(velocity_B: ArrayLike) -> Array:
    """Return (α, β), shape (..., 2), from non-zero body velocities (u, v, w), shape (..., 3).

    α is in (-π, π] and β in [-π/2, π/2]. In a flow straight from the side α is zero.
    Angles are in radians.

    >>> np.degrees(wind_angles_from_velocity([100, 0, 10])).round(3)
    array([5.711, 0.   ])
    """
    # Adding zero turns -0.0 into 0.0, which atan2 would take for the other side of its cut.
    u, v, w = split_components(as_unit(velocity_B, 3, "velocity") + 0.0)
    return np.stack([np.arctan2(w, u), np.arctan2(v, np.hypot(u, w))], axis=-1)


def effective_wind_angles(alpha_rad: ArrayLike, beta_rad: ArrayLike, bank_rad: ArrayLike) -> Array:
    """Return the (α, β), shape (..., 2), that the banked body meets. At 90° of bank its incidence is all sideslip.

    Angles are in radians.

    >>> np.degrees(effective_wind_angles(np.radians(10), 0, np.radians(90))).round(3)
    array([ 0., 10.])
    """
    return wind_angles_from_velocity(dcm_body_from_wind(alpha_rad, beta_rad, bank_rad)[..., :, 0])


def drag_side_lift(force_B: ArrayLike, alpha_rad: ArrayLike, beta_rad: ArrayLike, bank_rad: ArrayLike = 0.0) -> Array:
    """Resolve body forces (..., 3) into drag, side force and lift (..., 3): their -x, y and -z in wind axes.

    Angles are in radians. Forces are in any unit.

    >>> drag_side_lift([0, 0, -100], np.radians(30), 0, 0).round(3)
    array([50.   ,  0.   , 86.603])
    """
    R_VB = np.swapaxes(dcm_body_from_wind(alpha_rad, beta_rad, bank_rad), -1, -2)
    return np.asarray(transform(R_VB, as_array(force_B, (3,), "a force")) * [-1.0, 1.0, -1.0])


def wind_axes_rates(
    body_rates: Array, alpha_rad: float, beta_rad: float, bank_rad: float, alpha_rate: float, beta_rate: float
) -> Array:
    """Return how fast the wind axes turn, in their own components. The bank is steady, and all rates share a unit."""
    body_rates_V = dcm_body_from_wind(alpha_rad, beta_rad, bank_rad).T @ body_rates
    body_against_wind_V = np.array([alpha_rate * np.sin(beta_rad), alpha_rate * np.cos(beta_rad), -beta_rate])
    return np.asarray(body_rates_V - body_against_wind_V)
