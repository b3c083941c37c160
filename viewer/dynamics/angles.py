"""Sequences A and B on plain floats, which step one body many times faster than the array functions do.

Both triples are held as (yaw, pitch, roll), although B applies roll before pitch.
"""

from math import atan2, cos, hypot, pi, remainder, sin, tau

from viewer.dynamics.checks import ZERO, Numbers, Vector

Quaternion = tuple[float, float, float, float]

SWITCH_SINE = 0.7
# Closer to lock than this, rounding noise would decide how a turn is split between the outer and inner angles.
_LOCK_RAD = 1e-10
_OTHER_LOCK_RAD = pi - _LOCK_RAD
_RIGHT_ANGLE_RAD = pi / 2


def active_sequence(pitch_a_rad: float) -> str:
    return "A" if -SWITCH_SINE < sin(pitch_a_rad) < SWITCH_SINE else "B"


def quaternion_from_angles(angles_rad: Numbers, sequence: str) -> Quaternion:
    yaw, pitch, roll = angles_rad
    cy, sy, cp, sp = cos(yaw / 2), sin(yaw / 2), cos(pitch / 2), sin(pitch / 2)
    cr, sr = cos(roll / 2), sin(roll / 2)
    # Pitch then roll, or roll then pitch: the two differ only in the sign of this term.
    w, x, y, z = cp * cr, cp * sr, sp * cr, -sp * sr if sequence == "A" else sp * sr
    return cy * w - sy * z, cy * x - sy * y, cy * y + sy * x, cy * z + sy * w


def principal_angles(q_WB: Quaternion, sequence: str) -> Vector:
    yaw, pitch, roll = follow_angles(q_WB, sequence, ZERO, may_pass_pole=False)
    return pi if yaw == -pi else yaw, pi if pitch == -pi else pitch, pi if roll == -pi else roll


def follow_angles(q_WB: Quaternion, sequence: str, previous_rad: Numbers, may_pass_pole: bool = True) -> Vector:
    """Return the exact triple nearest to the previous one. Unless it `may_pass_pole`, the middle angle is within ±π/2.

    The three angles are chosen together. Chosen one at a time they can land half a turn apart and flip the aircraft.
    """
    w, x, y, z = q_WB
    if sequence == "A":
        was_outer, was_middle, was_inner = previous_rad
        a, b = w - y, z + x
        c, d = w + y, z - x
        opening = 2.0 * atan2(hypot(c, d), hypot(a, b))
        middle = opening - _RIGHT_ANGLE_RAD
    else:
        was_outer, was_inner, was_middle = previous_rad
        a, b = w + x, z + y
        c, d = w - x, z - y
        opening = 2.0 * atan2(hypot(c, d), hypot(a, b))
        middle = _RIGHT_ANGLE_RAD - opening
    half_sum, half_difference = atan2(b, a), atan2(d, c)
    if opening < _LOCK_RAD:
        outer, inner = 2.0 * half_sum - was_inner, was_inner
    elif opening > _OTHER_LOCK_RAD:
        outer, inner = 2.0 * half_difference + was_inner, was_inner
    else:
        outer, inner = half_sum + half_difference, half_sum - half_difference

    a, b, c = remainder(outer - was_outer, tau), remainder(middle - was_middle, tau), remainder(inner - was_inner, tau)
    distance = a * a + b * b + c * c
    if distance > 1.0 and may_pass_pole:  # The triples are over π apart, so below this the other cannot be nearer.
        d, e, f = remainder(a + pi, tau), remainder(pi - middle - was_middle, tau), remainder(c + pi, tau)
        if d * d + e * e + f * f < distance:
            a, b, c = d, e, f
    if sequence == "A":
        return was_outer + a, was_middle + b, was_inner + c
    return was_outer + a, was_inner + c, was_middle + b


def angle_rates(angles_rad: Numbers, rates_rad_s: Vector, sequence: str) -> Vector:
    """Return the rates of yaw, pitch and roll. They grow without bound near the sequence's lock."""
    _, pitch, roll = angles_rad
    p, q, r = rates_rad_s
    sin_pitch, cos_pitch, sin_roll, cos_roll = sin(pitch), cos(pitch), sin(roll), cos(roll)
    if sequence == "A":
        k = (q * sin_roll + r * cos_roll) / cos_pitch
        return k, q * cos_roll - r * sin_roll, p + k * sin_pitch
    k = (r * cos_pitch - p * sin_pitch) / cos_roll
    return k, q - k * sin_roll, p * cos_pitch + r * sin_pitch
