"""An attitude simulator for Gimbal Lab to test. Change it, save it, and see what the keys do.

    gimbal-lab pulse-test --code mine.py
    gimbal-lab --code mine.py

The world is north-east-down, and the body's axes are forward, right and down. Units are SI, with radians.
"""

import numpy as np

# "euler": (yaw, pitch, roll), ZYX.  "quaternion": (w, x, y, z), body to world.  "dcm": 3x3, world to body.
ATTITUDE = "quaternion"


def step(attitude, rates, torque, dt, body):
    """Return the attitude and the body rates (p, q, r) after dt seconds of this torque."""
    momentum = body.inertia * rates
    rates = rates + dt * (torque - body.damping * rates - np.cross(rates, momentum)) / body.inertia

    spin = np.array([0.0, *rates])
    attitude = attitude + dt * 0.5 * multiply(attitude, spin)
    return attitude / np.linalg.norm(attitude), rates


def multiply(a, b):
    """Hamilton's product."""
    return np.array(
        [
            a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3],
            a[0] * b[1] + a[1] * b[0] + a[2] * b[3] - a[3] * b[2],
            a[0] * b[2] - a[1] * b[3] + a[2] * b[0] + a[3] * b[1],
            a[0] * b[3] + a[1] * b[2] - a[2] * b[1] + a[3] * b[0],
        ]
    )
