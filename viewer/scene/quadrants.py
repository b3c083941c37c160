"""The circle on which a yaw is read, with north up and east to the right."""

import numpy as np

from viewer.scene.camera import Rect, Stage, flat_camera
from viewer.scene.palette import Palette
from viewer.scene.shapes import ORIGIN, Label, Shape, angle_arc, arc_points, dashed, named_arrow, polyline, segments

_EAST, _NORTH = np.eye(3)[:2]


def quadrant_stage(rect: Rect, yaw_rad: float, read_rad: float, palette: Palette) -> Stage:
    nose, read = (np.sin(angle) * _EAST + np.cos(angle) * _NORTH for angle in (yaw_rad, read_rad))
    shapes: list[Shape] = [
        polyline(arc_points(_NORTH, _EAST, 2 * np.pi), palette.dim, 1.2),
        segments([-_EAST, -_NORTH], [_EAST, _NORTH], palette.dim, 1.2),
        Label(1.2 * _NORTH, "C₁₁", palette.text),
        Label(1.32 * _EAST, "C₁₂", palette.text),
        *angle_arc(0.4 * _NORTH, 0.4 * _EAST, yaw_rad, palette.yaw, "", 1),
        dashed(nose, nose * _EAST, palette.yaw, 1.5, 5),
        dashed(nose, nose * _NORTH, palette.yaw, 1.5, 5),
        *named_arrow(ORIGIN, nose, "ψ", palette.yaw, 2.5),
    ]
    if np.linalg.norm(read - nose) > 1e-3:
        shapes += named_arrow(ORIGIN, read, "as read", palette.warning, 2.5)
    return Stage(rect, flat_camera(rect, 1.42), shapes)
