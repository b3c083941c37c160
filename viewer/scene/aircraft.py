"""Lofts the built-in aircraft from its table of stations in assets/models."""

import tomllib
from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np

from viewer.formats.resources import ASSETS
from viewer.scene.mesh import Mesh, merge
from viewer.scene.palette import Colour, rgb
from viewer.scene.surfaces import skin

# Places along a chord, crowded toward the leading edge, with the half thickness at each.
_CHORD = np.array([1.0, 0.65, 0.3, 0.1, 0.02, 0.0])
_HALF_THICKNESS = np.array([0.0, 0.34, 0.5, 0.38, 0.18, 0.0])
# Each takes (chordwise, spanwise, upward) to body axes.
_FOIL_AXES = {
    "paint_right": np.diag([1, 1, -1]),
    "paint_left": np.diag([1, -1, -1]),
    "paint_upright": np.array([[1, 0, 0], [0, 0, 1], [0, -1, 0]]),
}


def _hulls(part: dict[str, Any], colours: dict[str, Colour]) -> Iterator[Mesh]:
    x, half_width, top, bottom = np.array(part["stations"]).T[..., None]
    turn = np.linspace(0, 2 * np.pi, part["sides"], endpoint=False)
    z = (top + bottom) / 2 + (top - bottom) / 2 * np.sin(turn)
    loops = np.stack([x + 0 * turn, half_width * np.cos(turn), z], axis=-1)
    coats = [[coat for coat in part["paint"] if coat[0] >= front][-1] for front in x[:-1, 0]]
    half, down = len(turn) // 2, part.get("upper_overlap", 0)
    sides = [[colours[upper], colours[lower], colours[upper]] for _, upper, lower in coats]
    paint = np.repeat(sides, [half + down, half - 2 * down, down], axis=1)
    if "mouth" in part:
        paint[0] = colours[part["mouth"]]
    mesh = skin(loops, paint)
    for y in (part["mirror_y"], -part["mirror_y"]) if "mirror_y" in part else (0,):
        yield mesh.moved(offset=(0, y, 0))


def _foils(part: dict[str, Any], colours: dict[str, Colour]) -> Iterator[Mesh]:
    span, leading, chord, rise = np.array(part["stations"]).T[..., None]
    along = np.concatenate([_CHORD, _CHORD[-2::-1]])
    height = np.concatenate([_HALF_THICKNESS, -_HALF_THICKNESS[-2::-1]]) * chord * part["thickness"]
    height[-1] = 0  # Closes the tip.
    loops = np.stack([leading - chord * along, span + 0 * along, rise + height], axis=-1)
    for key, axes in _FOIL_AXES.items():
        if key in part:
            coats = [[coat for coat in part[key] if coat[0] <= inner][-1] for inner in span[:-1, 0]]
            sides = [[colours[upper], colours[lower]] for _, upper, lower in coats]
            yield skin(loops, np.repeat(sides, [len(_CHORD) - 1, len(_CHORD)], axis=1)).moved(axes)


@cache
def aircraft() -> Mesh:
    plan = tomllib.loads((ASSETS / "models" / "aircraft.toml").read_text(encoding="utf-8"))
    colours = {name: rgb(code) for name, code in plan["colours"].items()}
    hulls = [mesh for part in plan["hull"] for mesh in _hulls(part, colours)]
    return merge(hulls + [mesh for part in plan["foil"] for mesh in _foils(part, colours)])
