"""Line drawings to pass through projective maps: a gridded square with the aircraft's plan, and a house."""

from functools import cache

import numpy as np

from viewer.geometry.arrays import Array
from viewer.geometry.camera import aim_camera, camera_coordinates, project_perspective
from viewer.scene.aircraft import aircraft
from viewer.scene.palette import Colour, Palette, mix
from viewer.scene.shapes import Label, Shape, arc_points, band, polyline, segments

# A drawing is groups of (ends, colour, width), where ends has the shape (lines, 2, dimensions).
Drawing = list[tuple[Array, Colour, float]]

SQUARE = np.array([(-1.0, -1), (1, -1), (1, 1), (-1, 1)])
# In an order whose first six points already fix a map.
HOUSE = np.array(
    [
        *[(-1.0, -0.7, 0), (1, -0.7, 0), (1, 0.7, 0), (-1, -0.7, 1), (1, 0, 1.7)],
        *[(1, 0.7, 1), (-1, 0, 1.7), (1, -0.7, 1), (-1, 0.7, 1), (-1, 0.7, 0)],
    ]
)
_HOUSE_EDGES = [(0, 1), (1, 2), (2, 9), (9, 0), (0, 3), (1, 7), (2, 5), (9, 8), (3, 7), (7, 5), (5, 8), (8, 3)]
_ROOF_EDGES = [(3, 6), (8, 6), (7, 4), (5, 4), (4, 6)]
OBLIQUE = np.array([[0.62, 0.33, 0, 0], [0, 0.24, 0.62, -0.5], [0, 0, 0, 1]])


def photographed_house() -> Array:
    eye = (3.0, -3.6, 2.3)
    return project_perspective(camera_coordinates(HOUSE, eye, aim_camera(eye, (0, 0, 0.6))[0]), 3.1)


@cache
def plane_drawing(palette: Palette) -> Drawing:
    grid = [line for at in np.linspace(-1, 1, 9) for line in (((at, -1), (at, 1)), ((-1, at), (1, at)))]
    mesh = aircraft()
    plan = 0.9 * mesh.vertices[mesh.edge_ends[mesh.outline(np.array([0, 0, -1e3, 1]))]][..., [1, 0]]
    border = np.stack([SQUARE, np.roll(SQUARE, 1, axis=0)], axis=1)
    return [
        (np.array(grid), mix(palette.rule, palette.dim, 0.3), 1.2),
        (border, palette.dim, 2),
        (plan, palette.text, 1.5),
    ]


@cache
def house_drawing(palette: Palette) -> Drawing:
    grid = [line for at in np.linspace(-1, 1, 6) for line in (((at, -0.7, 0), (at, 0.7, 0)),)]
    return [
        (np.array(grid), mix(palette.rule, palette.dim, 0.3), 1.2),
        (HOUSE[_HOUSE_EDGES], palette.text, 2),
        (HOUSE[_ROOF_EDGES], palette.series[0], 2),
    ]


def mapped(drawing: Drawing, matrix: Array, anchors: Array) -> list[Shape]:
    """Lines that the map sends through infinity are left out. `anchors` tell which side of infinity to keep."""
    side = np.sign(np.median(anchors @ matrix[2, :-1] + matrix[2, -1]))
    shapes: list[Shape] = []
    for ends, colour, width in drawing:
        image = (ends @ matrix[:, :-1].T + matrix[:, -1]) * side
        image = image[(image[..., 2] > 1e-3 * np.abs(image[..., :2]).max(axis=-1)).all(axis=1)]
        flat = image / image[..., 2:] * (1, 1, 0)
        if len(flat):
            shapes.append(segments(flat[:, 0], flat[:, 1], colour, width))
    return shapes


def handles(image_points: Array, colour: Colour) -> list[Shape]:
    shapes: list[Shape] = []
    for number, (x, y) in enumerate(image_points.tolist(), 1):
        centre = np.array([x, y, 0])
        rim = arc_points(np.array([0.03, 0, 0]), np.array([0, 0.03, 0]), 2 * np.pi, centre, 0.4)
        shapes += [band(0 * rim + centre, rim, colour, 0.6), polyline(rim, colour, 2)]
        shapes.append(Label(centre * (1 + 0.11 / max(float(np.hypot(x, y)), 0.1)), str(number), colour))
    return shapes
