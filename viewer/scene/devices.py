"""The bodies that logs come from. Like the aircraft, each is red on the left and green on the right."""

from functools import cache
from itertools import product

import numpy as np

from viewer.scene.mesh import Mesh, merge
from viewer.scene.palette import STEEL, Colour, rgb
from viewer.scene.surfaces import axes_along, box, revolve, rod

_WHITE, _BELLY, _DARK = rgb("#e9ecf1"), rgb("#8aa2c8"), rgb("#46536b")
_RED, _GREEN, _GOLD = rgb("#e23b32"), rgb("#10a072"), rgb("#e0b84e")
_UPRIGHT = axes_along((0, 0, -1))


def _rotor(x: float, y: float, colour: Colour) -> list[Mesh]:
    tube = np.linspace(0, 2 * np.pi, 6, endpoint=False)
    guard = revolve(np.column_stack([0.022 * np.sin(tube), 0.3 + 0.014 * np.cos(tube)]), colour, 24, closed=True)
    blades = box((-0.27, -0.028, -0.004), (0.27, 0.028, 0.004), [_WHITE]).moved(axes_along((y, -x, 0)))
    hub = np.array([x, y, -0.1])
    return [
        rod((0, 0, 0), (x, y, 0), 0.034, _WHITE if x > 0 else _BELLY),
        rod((x, y, 0.04), (x, y, -0.07), 0.055, _DARK),
        rod((x, y, -0.07), (x, y, -0.135), 0.02, _DARK),
        rod((x, y, 0.04), (1.05 * x, 1.05 * y, 0.24), 0.016, _BELLY),
        guard.moved(_UPRIGHT, hub),
        blades.moved(offset=hub),
    ]


@cache
def quadcopter() -> Mesh:
    """Only its front rotors are coloured, and its camera looks forward."""
    profile = [(0.42, 0), (0.38, 0.07), (0.26, 0.14), (0.05, 0.18), (-0.2, 0.17), (-0.32, 0.11), (-0.35, 0)]
    shell = revolve(profile, np.repeat([_BELLY, _WHITE], 8, axis=0), 16).moved(np.diag([1, 1, 0.62]))
    camera = [
        rod((0.3, 0, 0.08), (0.46, 0, 0.08), 0.06, _DARK, 14),
        rod((0.46, 0, 0.08), (0.47, 0, 0.08), 0.04, rgb("#4aa3d8"), 14),
    ]
    colours = {(1, -1): _RED, (1, 1): _GREEN}
    rotors = (_rotor(0.47 * x, 0.47 * y, colours.get((x, y), _BELLY)) for x, y in product((1, -1), repeat=2))
    return merge([shell, *camera, *(part for rotor in rotors for part in rotor)])


@cache
def sensor_board() -> Mesh:
    """Its chips are on top, with an arrow that points forward, and its pins are below."""
    blue, top = rgb("#2f7fd0"), -0.025
    arrowhead = revolve([(0.72, 0), (0.46, 0.2), (0.46, 0.2), (0.46, 0)], _WHITE, 4).moved(
        np.diag([1, 1, 0.06]), (0, 0, top)
    )
    parts = [
        box((-0.8, -0.52, top), (0.8, 0.52, -top), [blue, blue, blue, blue, _BELLY, blue]),
        box((-0.2, -0.17, top - 0.06), (0.14, 0.17, top), [_DARK]),
        box((0.24, -0.055, top - 0.008), (0.47, 0.055, top), [_WHITE]),
        arrowhead,
        box((-0.84, -0.16, top - 0.1), (-0.58, 0.16, top), [STEEL]),
        *(box((-0.45, y - 0.035, top - 0.035), (-0.33, y + 0.035, top), [_GOLD]) for y in (-0.14, 0, 0.14)),
    ]
    for y, colour in ((-0.44, _RED), (0.44, _GREEN)):
        parts.append(box((-0.62, y - 0.055, top - 0.05), (0.62, y + 0.055, 0.07), [colour]))
        parts += [rod((x, y, top - 0.08), (x, y, 0.24), 0.018, _GOLD, 5) for x in np.linspace(-0.54, 0.54, 8)]
    return merge(parts)
