"""The bodies that can sit in the gimbals. Each fits a sphere of radius 1, in body axes."""

from collections.abc import Callable
from functools import cache
from typing import Literal

import numpy as np

from viewer.scene.aircraft import aircraft
from viewer.scene.devices import quadcopter, sensor_board
from viewer.scene.mesh import Mesh, merge
from viewer.scene.palette import STEEL, rgb
from viewer.scene.surfaces import axes_along, box, revolve, rod

BodyName = Literal["aircraft", "quadcopter", "board", "brick", "top", "flywheel", "camera", "picture"]

_WHITE, _NAVY, _RED, _BRASS = rgb("#f4f5f7"), rgb("#33445e"), rgb("#e23b32"), rgb("#c9b283")
_X_TO_Z = axes_along((0, 0, 1))


@cache
def _brick() -> Mesh:
    """The proportions of NASA's brick, 8 by 4 by 2.25, with the nose face pale and the underside dark."""
    half = np.array([8, 4, 2.25]) / 9.3
    clay, side = rgb("#c8664a"), rgb("#b3553d")
    return box(-half, half, [rgb("#f1dfc8"), side, side, side, rgb("#6e4036"), clay])


@cache
def _top() -> Mesh:
    """Symmetric about x. One red sector shows the spin."""
    profile = [(-0.8, 0), (-0.5, 0.16), (-0.26, 0.45), (-0.1, 0.7), (-0.02, 0.76), (0.06, 0.72), (0.16, 0.5)]
    profile += [(0.24, 0.14), (0.34, 0.06), (0.9, 0.05), (0.96, 0.04), (0.98, 0)]
    return revolve(profile, np.repeat([_RED, _WHITE, _NAVY, _WHITE], [5, 15, 5, 15], axis=0), 40)


@cache
def _flywheel() -> Mesh:
    """A wheel on an axle along z."""
    half = [(0.1, 0), (0.1, 0.14), (0.035, 0.2), (0.035, 0.74), (0.035, 0.74), (0.11, 0.8), (0.11, 0.8), (0.11, 1.0)]
    half += [(0.11, 1.0)]
    profile = half + [(-x, radius) for x, radius in reversed(half)]
    wheel = revolve(profile, np.repeat([_RED, _BRASS], [3, 45], axis=0), 48)
    return merge([wheel, rod((-1.2, 0, 0), (1.2, 0, 0), 0.035, STEEL)]).moved(_X_TO_Z)


@cache
def _camera() -> Mesh:
    """Looks along y with z up, as sequence C does."""
    housing = rgb("#5d6b82")
    return merge(
        [
            box((-0.55, -0.3, -0.33), (0.55, 0.1, 0.33), [housing]),
            box((-0.17, -0.26, 0.33), (0.17, 0.08, 0.47), [_WHITE]),
            rod((0.4, -0.1, 0.33), (0.4, -0.1, 0.4), 0.06, _RED),
            rod((0, 0.1, 0), (0, 0.55, 0), 0.24, STEEL, 28),
            rod((0, 0.55, 0), (0, 0.72, 0), 0.28, _NAVY, 28),
            rod((0, 0.72, 0), (0, 0.73, 0), 0.2, rgb("#4aa3d8"), 28),
        ]
    )


@cache
def _picture() -> Mesh:
    """An image plane: x across and z up, showing sky above ground."""
    return merge(
        [
            box((-0.78, -0.02, -0.56), (0.78, 0.02, 0.56), [_WHITE]),
            box((-0.7, -0.03, -0.1), (0.7, 0.03, 0.48), [rgb("#6fb1e6")]),
            box((-0.7, -0.03, -0.48), (0.7, 0.03, -0.1), [rgb("#5d9463")]),
        ]
    )


BODIES: dict[str, Callable[[], Mesh]] = {
    "aircraft": aircraft,
    "quadcopter": quadcopter,
    "board": sensor_board,
    "brick": _brick,
    "top": _top,
    "flywheel": _flywheel,
    "camera": _camera,
    "picture": _picture,
}
