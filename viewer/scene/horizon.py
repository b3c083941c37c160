"""An artificial horizon. It is a ball turned by the attitude itself, so it needs no angles and never locks."""

from functools import cache

import numpy as np

from viewer.geometry.arrays import Array
from viewer.scene.camera import Rect, Stage, flat_camera
from viewer.scene.mesh import Mesh
from viewer.scene.palette import rgb
from viewer.scene.shapes import ORIGIN, Label, Shape, Solid, Strokes, arc_points, placed, polyline, segments
from viewer.scene.surfaces import axes_along, sphere

SKY, GROUND = rgb("#3f8fdc"), rgb("#96643a")
_WHITE, _SYMBOL = rgb("#ffffff"), rgb("#ffe45c")
# The pilot sees the ball from inside: the right wing is to the right, down is down, and the nose is at the centre.
_SCREEN_FROM_BODY = np.array([[0.0, 1, 0], [0, 0, -1], [1, 0, 0]])
_MIRROR = np.diag([1.0, -1, 1])  # Leaves the ball as it is, and turns the reflection above back into a rotation.


@cache
def _ball() -> tuple[Mesh, Strokes]:
    x, y, z = np.eye(3) * 1.01
    mesh = sphere(np.repeat([GROUND, SKY], 8, axis=0)[:, None]).moved(axes_along(z))
    lines = [polyline(arc_points(x, y, 2 * np.pi, step_rad=0.16), _WHITE, 2)]
    for pitch in np.radians([-80, -60, -30, 30, 60, 80]):
        circle = arc_points(x * np.cos(pitch), y * np.cos(pitch), 2 * np.pi, -z * np.sin(pitch), 0.2)
        lines.append(polyline(circle, _WHITE, 1, 0.6))
    lines += [polyline(arc_points(z, side, 2 * np.pi, step_rad=0.16), _WHITE, 1, 0.3) for side in (x, y)]
    return mesh, Strokes(np.vstack([line.segments for line in lines]))


def horizon_stage(R_WB: Array, rect: Rect) -> Stage:
    mesh, lines = _ball()
    screen_from_world = _SCREEN_FROM_BODY @ R_WB.T
    ball = Solid(mesh, screen_from_world @ _MIRROR, ORIGIN, is_ground=True)
    shapes: list[Shape] = [ball, *placed([lines], screen_from_world)]
    heading = np.array([R_WB[0, 0], R_WB[1, 0], 0])
    if (level := float(np.linalg.norm(heading))) > 1e-6:
        for pitch_deg in (-60, -30, 30, 60):
            pitch = np.radians(pitch_deg)
            place = screen_from_world @ (heading / level * np.cos(pitch) - (0, 0, np.sin(pitch)))
            if place[2] > 0.55 and abs(place[1]) > 0.22:
                shapes.append(Label(place, f"{abs(pitch_deg)}°", _WHITE, is_tag=False))
    wings = np.array([(x, y, 1.2) for x, y in ((-0.6, 0), (-0.2, 0), (-0.1, -0.12), (0, 0), (0.1, -0.12), (0.2, 0))])
    shapes += [polyline(wings, _SYMBOL, 3), segments(wings[-1], (0.6, 0, 1.2), _SYMBOL, 3)]
    return Stage(rect, flat_camera(rect, 1.04), shapes)
