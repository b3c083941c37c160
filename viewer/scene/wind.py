"""A model in a wind tunnel, drawn in wind axes: x into the wind, z down."""

import numpy as np

from viewer.geometry.arrays import Array
from viewer.geometry.matrix import elementary_dcm
from viewer.geometry.wind import dcm_body_from_wind
from viewer.scene.gimbal_scene import Look
from viewer.scene.overlays import body_axes
from viewer.scene.shapes import ORIGIN, Label, Shape, angle_arc, arrow, dashed, solid

_X, _Y, _Z = np.eye(3)


def wind_scene(alpha_rad: float, beta_rad: float, bank_rad: float, force_B: Array, look: Look) -> list[Shape]:
    palette = look.palette
    R_VB = dcm_body_from_wind(alpha_rad, beta_rad, bank_rad).T
    slipped, raised = elementary_dcm("Z", -beta_rad).T, dcm_body_from_wind(alpha_rad, beta_rad).T
    shapes: list[Shape] = [solid(look.body, 1.15 * R_VB), dashed(ORIGIN, 1.8 * _X, palette.dim)]
    if "body axes" not in look.hidden:
        shapes += body_axes(R_VB, palette, (2.0, 1.5, 0.9))
    for y, z in ((0, 0), (0, 0.3), (0, 0.6)):
        shapes.append(arrow((2.6, y, z), (1.9, y, z), palette.dim, 2))
    shapes.append(Label(np.array([2.3, 0, 0.8]), "wind", palette.dim))
    if "arcs" not in look.hidden:
        shapes += angle_arc(1.7 * _X, 1.7 * _Y, -beta_rad, palette.yaw, "β" if beta_rad else "", 0.35)
        shapes += angle_arc(1.7 * slipped[:, 0], -1.7 * _Z, alpha_rad, palette.pitch, "α" if alpha_rad else "", 0.35)
        shapes += angle_arc(
            1.3 * raised[:, 1], 1.3 * raised[:, 2], bank_rad, palette.roll, "φ" if bank_rad else "", 0.25
        )

    size = float(np.linalg.norm(force_B))
    if size > 1e-9:
        force_V = R_VB @ force_B * (1.75 / size)
        shapes += [arrow(ORIGIN, force_V, palette.text, 3.5), Label(0.6 * force_V, "force", palette.text)]
        # The three parts are laid head to tail, so that they are seen to add up to the force.
        corner = ORIGIN
        for axis, name in ((2, "lift"), (0, "drag"), (1, "side force")):
            end, colour = corner + force_V * np.eye(3)[axis], palette.series[axis]
            if abs(force_V[axis]) > 0.2:
                is_last = axis == 1  # Its tip is free, so its name can go beyond it.
                place = np.array([end if is_last else (corner + end) / 2])
                shapes.append(Label(corner, name, colour, rim=place, is_beside=not is_last))
            shapes.append(arrow(corner, end, colour, 3))
            corner = end
    return shapes
