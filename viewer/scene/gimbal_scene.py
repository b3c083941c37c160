"""A body in its gimbals on the floor: the picture that most views start from."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from viewer.geometry.arrays import Array
from viewer.scene.camera import R_UW_FOR_NED, Framing
from viewer.scene.floor import floor
from viewer.scene.mesh import Mesh
from viewer.scene.overlays import body_axes
from viewer.scene.palette import Palette
from viewer.scene.rig import Rig
from viewer.scene.shapes import IDENTITY, Shape, placed, solid

BODY_SIZE = 1.1
RIG_FRAMING = Framing(2.25, 2.3, (0, 0, 0.27))
NED_COMPASS = tuple(zip(("north", "east", "down"), IDENTITY, strict=True))
Z_UP_COMPASS = tuple(zip("xyz", IDENTITY, strict=True))
FRD_FROM_FLU = np.diag([1.0, -1, -1])
NED_FROM_WORLD = {"NED": IDENTITY, "NWU": FRD_FROM_FLU, "ENU": R_UW_FOR_NED.T}


class Look(NamedTuple):
    """What the user has chosen to see."""

    palette: Palette
    body: Mesh
    hidden: Collection[str] = ()


def gimbal_scene(
    rig: Rig, body_matrix: Array, look: Look, frame: str = "NED", in_radians: bool = False, inner_ring: bool = True
) -> list[Shape]:
    """Return shapes in NED, from a rig and a body given in the world axes that `frame` names."""
    palette, hidden = look.palette, look.hidden
    shapes: list[Shape] = [solid(look.body, BODY_SIZE * body_matrix), *rig.rings(palette, hidden, inner_ring)]
    if "stand" not in hidden:
        shapes.append(rig.stand(palette))
    if "arcs" not in hidden:
        shapes += rig.arcs(hidden, in_radians)
    if "body axes" not in hidden:
        # An arrow draws back as it swings toward the stand.
        downward = rig.frames[3][2] * (-1 if rig.is_z_up else 1)
        shapes += body_axes(rig.frames[3], palette, np.interp(downward, (0.85, 0.97), (2.0, 0.9)).tolist())
    if frame != "NED":
        shapes = placed(shapes, NED_FROM_WORLD[frame])
    return shapes if "floor" in hidden else [*floor(palette), *shapes]
