"""Time schemes. Each moves the body rates and a method's numbers on by one step, with the torque held."""

from collections.abc import Callable
from math import ceil, hypot
from typing import NamedTuple

from viewer.dynamics.checks import Numbers, Vector
from viewer.dynamics.methods.base import Accelerate, Method

Motion = tuple[Vector, Numbers]
Scheme = Callable[[Accelerate, Method, Vector, Numbers, Vector, float], Motion]


def _euler_scheme(uses_new_rates: bool) -> Scheme:
    def scheme(accelerate: Accelerate, method: Method, rates: Vector, x: Numbers, torque: Vector, dt: float) -> Motion:
        a = accelerate(rates, x, torque)
        new_rates = (rates[0] + dt * a[0], rates[1] + dt * a[1], rates[2] + dt * a[2])
        return new_rates, method.shift(x, method.rate(x, new_rates if uses_new_rates else rates, a), dt)

    return scheme


def rk4(accelerate: Accelerate, method: Method, rates: Vector, x: Numbers, torque: Vector, dt: float) -> Motion:
    p, q, r = rates
    half, sixth = 0.5 * dt, dt / 6.0

    p1, q1, r1 = a = accelerate(rates, x, torque)
    k1 = method.rate(x, rates, a)

    rates, stage = (p + half * p1, q + half * q1, r + half * r1), method.shift(x, k1, half)
    p2, q2, r2 = a = accelerate(rates, stage, torque)
    k2 = method.rate(stage, rates, a)

    rates, stage = (p + half * p2, q + half * q2, r + half * r2), method.shift(x, k2, half)
    p3, q3, r3 = a = accelerate(rates, stage, torque)
    k3 = method.rate(stage, rates, a)

    rates, stage = (p + dt * p3, q + dt * q3, r + dt * r3), method.shift(x, k3, dt)
    p4, q4, r4 = a = accelerate(rates, stage, torque)
    k4 = method.rate(stage, rates, a)

    rates = (
        p + sixth * (p1 + 2.0 * (p2 + p3) + p4),
        q + sixth * (q1 + 2.0 * (q2 + q3) + q4),
        r + sixth * (r1 + 2.0 * (r2 + r3) + r4),
    )
    slopes = zip(x, k1, k2, k3, k4, strict=True)
    return rates, tuple([value + sixth * (a + 2.0 * (b + c) + d) for value, a, b, c, d in slopes])


def _quaternion_rk4(
    accelerate: Accelerate, _: Method, rates: Vector, carried: Numbers, torque: Vector, dt: float
) -> Motion:
    """`rk4` written out for q' = ½ q ⊗ ω. It gives the same bits in two thirds of the time.

    Each (a, b, c, d) is twice the quaternion's slope at that stage.
    """
    p0, q0, r0 = p, q, r = rates
    w0, x0, y0, z0 = w, x, y, z = carried
    half, quarter, sixth, twelfth = 0.5 * dt, 0.25 * dt, dt / 6.0, dt / 12.0

    p1, q1, r1 = accelerate(rates, carried, torque)
    a1, b1 = -(x * p + y * q + z * r), w * p + y * r - z * q
    c1, d1 = w * q + z * p - x * r, w * r + x * q - y * p

    p, q, r = p0 + half * p1, q0 + half * q1, r0 + half * r1
    w, x, y, z = stage = w0 + quarter * a1, x0 + quarter * b1, y0 + quarter * c1, z0 + quarter * d1
    p2, q2, r2 = accelerate((p, q, r), stage, torque)
    a2, b2 = -(x * p + y * q + z * r), w * p + y * r - z * q
    c2, d2 = w * q + z * p - x * r, w * r + x * q - y * p

    p, q, r = p0 + half * p2, q0 + half * q2, r0 + half * r2
    w, x, y, z = stage = w0 + quarter * a2, x0 + quarter * b2, y0 + quarter * c2, z0 + quarter * d2
    p3, q3, r3 = accelerate((p, q, r), stage, torque)
    a3, b3 = -(x * p + y * q + z * r), w * p + y * r - z * q
    c3, d3 = w * q + z * p - x * r, w * r + x * q - y * p

    p, q, r = p0 + dt * p3, q0 + dt * q3, r0 + dt * r3
    w, x, y, z = stage = w0 + half * a3, x0 + half * b3, y0 + half * c3, z0 + half * d3
    p4, q4, r4 = accelerate((p, q, r), stage, torque)
    a4, b4 = -(x * p + y * q + z * r), w * p + y * r - z * q
    c4, d4 = w * q + z * p - x * r, w * r + x * q - y * p

    rates = (
        p0 + sixth * (p1 + 2.0 * (p2 + p3) + p4),
        q0 + sixth * (q1 + 2.0 * (q2 + q3) + q4),
        r0 + sixth * (r1 + 2.0 * (r2 + r3) + r4),
    )
    return rates, (
        w0 + twelfth * (a1 + 2.0 * (a2 + a3) + a4),
        x0 + twelfth * (b1 + 2.0 * (b2 + b3) + b4),
        y0 + twelfth * (c1 + 2.0 * (c2 + c3) + c4),
        z0 + twelfth * (d1 + 2.0 * (d2 + d3) + d4),
    )


def quickest_form(scheme: Scheme, method: Method) -> Scheme:
    return _quaternion_rk4 if scheme is rk4 and method.is_plain_quaternion else scheme


def reference_scheme(decay_per_s: float) -> Scheme:
    """RK4 in at least 8 parts, which divides its error by 4096, and in more when the body is fast or stiff."""

    def scheme(accelerate: Accelerate, method: Method, rates: Vector, x: Numbers, torque: Vector, dt: float) -> Motion:
        parts = min(max(ceil(dt * (hypot(*rates) + decay_per_s) / 0.01), 8), 256)
        part = quickest_form(rk4, method)
        for _ in range(parts):
            rates, x = part(accelerate, method, rates, x, torque, dt / parts)
        return rates, x

    return scheme


class SchemeKind(NamedTuple):
    caption: str
    step: Scheme
    stability_limit: float  # The value of dt·d/J at which a damper makes it unstable.


# Files, flags, panels and the comparison all take their schemes from here.
SCHEMES = {
    "false-euler": SchemeKind("semi-implicit Euler", _euler_scheme(uses_new_rates=True), 2.0),
    "explicit-euler": SchemeKind("explicit Euler", _euler_scheme(uses_new_rates=False), 2.0),
    "rk4": SchemeKind("RK4", rk4, 2.7853),
}
