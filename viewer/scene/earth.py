"""The Earth and its three frames, drawn in inertial axes with the pole up."""

from collections.abc import Mapping
from functools import cache

import numpy as np

from viewer.geometry.arrays import Array
from viewer.geometry.earth import dcm_ned_from_earth
from viewer.geometry.matrix import elementary_dcm
from viewer.scene.continents import land_triangles
from viewer.scene.mesh import Mesh
from viewer.scene.palette import Colour, Palette, mix, rgb
from viewer.scene.shapes import (
    IDENTITY,
    ORIGIN,
    Label,
    Patch,
    Shape,
    Solid,
    Strokes,
    arc_points,
    arrow,
    named_arrow,
    placed,
    polyline,
    solid,
)
from viewer.scene.surfaces import axes_along, sphere

RADIUS = 1.35
_FURTHEST = 3.2  # Beyond this the vehicle has left the picture.
_GREEN = rgb("#6fa86a")
_X, _Y, _Z = np.eye(3)


@cache
def _globe(palette: Palette) -> tuple[Mesh, Mesh, Strokes]:
    radius, line = 1.006 * RADIUS, mix(palette.floor, palette.dim, 0.6)
    circles = []
    for latitude in np.radians([-60, -30, 0, 30, 60]):
        across = radius * np.cos(latitude)
        points = arc_points(across * _X, across * _Y, 2 * np.pi, radius * np.sin(latitude) * _Z, 0.11)
        circles.append(polyline(points, line, 1, 0.8) if latitude else polyline(points, palette.dim, 1.6))
    for longitude in np.radians(range(0, 180, 30)):
        outward = np.cos(longitude) * _X + np.sin(longitude) * _Y
        circles.append(polyline(arc_points(radius * _Z, radius * outward, 2 * np.pi, step_rad=0.11), line, 1, 0.8))
    ball = sphere(mix(palette.floor, palette.paint(palette.yaw), 0.3), 24, 48).moved(RADIUS * axes_along(_Z))
    return ball, sphere(palette.text, 6, 12), Strokes(np.vstack([circle.segments for circle in circles]))


def _surface_arc(
    start: Array, quarter: Array, angle_rad: float, radius: float, name: str, colour: Colour
) -> list[Shape]:
    if abs(angle_rad) < 0.05:
        return []
    points = arc_points(radius * start, radius * quarter, angle_rad, step_rad=0.05)
    return [polyline(points, colour, 4), Label(1.07 * points[len(points) // 2], name, colour)]


@cache
def _land(palette: Palette) -> Patch:
    """A little of the lit ball shows through it, and shades it."""
    corners = 1.003 * RADIUS * land_triangles()
    return Patch(np.hstack([corners, np.tile([*mix(palette.floor, _GREEN, 0.62), 0.7], (len(corners), 1))]))


def earth_scene(
    turn_rad: float, latitude_rad: float, longitude_rad: float, palette: Palette, has_site_axes: bool
) -> list[Shape]:
    earth_colour, local_colour, longitude_colour, latitude_colour = palette.series
    ball, _, graticule = _globe(palette)
    north, east, down = dcm_ned_from_earth(latitude_rad, longitude_rad)
    site, meridian = -1.008 * RADIUS * down, np.cross(east, _Z)
    fixed: list[Shape] = [Solid(ball, IDENTITY, ORIGIN, is_ground=True), _land(palette), graticule]
    fixed += [polyline(arc_points(1.008 * RADIUS * _Z, 1.008 * RADIUS * _X, np.pi), earth_colour, 1.6)]
    fixed += named_arrow(RADIUS * _X, 1.95 * _X, "Earth x", earth_colour, beside=True)
    fixed += named_arrow(RADIUS * _Y, 1.95 * _Y, "Earth y", earth_colour, beside=True)
    fixed += _surface_arc(_X, _Y, longitude_rad, 1.01 * RADIUS, "L", longitude_colour)
    fixed += _surface_arc(meridian, _Z, latitude_rad, 1.01 * RADIUS, "λ", latitude_colour)
    if has_site_axes:
        fixed += named_arrow(site, site + 0.6 * north, "north", local_colour, 3)
        fixed += named_arrow(site, site + 0.6 * east, "east", local_colour, 3)
        # Down would be hidden inside the globe, so its arrow arrives at the site from above.
        fixed.append(arrow(site - 0.4 * down, site, local_colour, 3))
        fixed.append(Label(site - 0.3 * down - 0.06 * east - 0.17 * north, "down", local_colour))

    shapes = placed(fixed, elementary_dcm("Z", turn_rad).T)
    for axis, name, reach in zip(
        IDENTITY, ("inertial x", "inertial y", "inertial z = Earth z"), (2.45, 2.45, 1.85), strict=True
    ):
        shapes += named_arrow(RADIUS * axis, reach * axis, name, palette.text, 1.5)
    return shapes + _surface_arc(_X, _Y, turn_rad, 1.25 * RADIUS, "Ω t", earth_colour)


def vehicle_shapes(path_I: Array, velocities_I: Mapping[str, Array], palette: Palette) -> list[Shape]:
    """The path is in Earth radii, and ends at the vehicle. The velocities are drawn to one scale."""
    path = RADIUS * path_I
    near = path[np.linalg.norm(path, axis=1) < _FURTHEST]
    shapes: list[Shape] = [polyline(near, palette.accent, 2.5)] if len(near) > 1 else []
    if len(near) < len(path):
        return shapes
    vehicle = path[-1]
    shapes.append(solid(_globe(palette)[1], 0.04 * IDENTITY, vehicle))
    if not velocities_I:
        shapes.append(Label(vehicle - 0.24 * _Z, "vehicle", palette.text))
    fastest = max((float(np.linalg.norm(velocity)) for velocity in velocities_I.values()), default=0)
    for (name, velocity), colour in zip(velocities_I.items(), (palette.series[3], palette.series[2]), strict=False):
        shapes += named_arrow(vehicle, vehicle + 1.4 * velocity / max(fastest, 1e-9), name, colour, 4)
    return shapes
