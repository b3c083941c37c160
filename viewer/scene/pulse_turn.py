"""The picture of one pulse: the attitude before it, the turn that it should give, and the turn that it gave."""

import numpy as np

from viewer.geometry.arrays import Array
from viewer.scene.gimbal_scene import Look
from viewer.scene.palette import Colour
from viewer.scene.shapes import ORIGIN, Label, Shape, arc_points, arrow, band, dashed, headed, segments, solid

MAGNIFICATION = 10  # A turn of 4° is not plain from the back of a room, but 40° is.
_LONGEST_ARC_RAD = 5.6


def _fan(turn_W_deg: Array, towards_W: Array, radius: float) -> tuple[Array, Array]:
    """Return the unit axis, and an arc about it that starts as near as it can to a direction."""
    angle_deg = float(np.linalg.norm(turn_W_deg))
    axis = turn_W_deg / angle_deg
    start = towards_W - axis * (axis @ towards_W)
    if np.linalg.norm(start) < 0.2:
        start = np.cross(axis, np.eye(3)[np.abs(axis).argmin()])
    start *= radius / np.linalg.norm(start)
    sweep_rad = min(np.radians(MAGNIFICATION * angle_deg), _LONGEST_ARC_RAD)
    return axis, arc_points(start, np.cross(axis, start), sweep_rad, step_rad=0.12)


def pulse_turn(
    R_WB_before: Array, expected_deg: Array, measured_deg: Array, size: float, colour: Colour, look: Look
) -> list[Shape]:
    """Both turns are rotation vectors in the body axes before the pulse."""
    palette = look.palette
    # A roll is shown from the wing, and the others from the nose.
    towards_W = R_WB_before[:, 1 if np.abs(expected_deg).argmax() == 0 else 0]
    should_axis, should_arc = _fan(R_WB_before @ expected_deg, towards_W, 1.72)
    shapes: list[Shape] = [
        solid(look.body, 0.995 * size * R_WB_before, opacity=0.3, tint=palette.paint(palette.dim)),
        dashed(-1.3 * should_axis, 1.95 * should_axis, palette.text, 2.5, 14),
        arrow(1.9 * should_axis, 2.1 * should_axis, palette.text, 2.5),
        Label(ORIGIN, "should", palette.text, rim=2.1 * should_axis[None]),
        headed(should_arc, palette.text, 2),
        segments(ORIGIN, should_arc[0], palette.dim, 1.2),
    ]
    if not np.linalg.norm(measured_deg) > 1e-6:
        return shapes
    axis, arc = _fan(R_WB_before @ measured_deg, towards_W, 1.55)
    return [
        *shapes,
        arrow(-1.2 * axis, 1.7 * axis, colour, 5, 0.2),
        Label(ORIGIN, "did", colour, rim=1.45 * axis[None], is_beside=True),
        band(0.25 * arc, arc, colour, 0.5, 0.05),
        headed(arc, colour, 5),
    ]
