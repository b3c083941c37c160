"""Makes meshes: skins over grids of points, and the simple solids built from them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from viewer.geometry.arrays import Array
from viewer.scene.mesh import Mesh, merge
from viewer.scene.palette import Colour


def skin(loops: Array, colours: ArrayLike, closed: bool = False) -> Mesh:
    """Cover loops of points, shape (loops, points, 3), with smooth quads. A repeated loop or point makes a crease.

    `colours` is one colour or one for each quad. `closed` joins the last loop to the first.
    """
    index = np.arange(loops[..., 0].size).reshape(loops.shape[:2])
    beyond = np.roll(index, -1, axis=0)
    corners = np.stack([index, beyond, np.roll(beyond, -1, axis=1), np.roll(index, -1, axis=1)], axis=-1)
    corners = corners if closed else corners[:-1]
    quad_colours = np.broadcast_to(np.asarray(colours, dtype=float), (*corners.shape[:2], 3)).reshape(-1, 3)
    quads, points = corners.reshape(-1, 4), loops.reshape(-1, 3)

    a, b, c, d = points[quads.T]
    areas = np.cross(c - a, d - b)
    if (areas * (a + c - 2 * points.mean(axis=0))).sum() < 0:  # A negative volume: the skin is inside out.
        quads, areas = quads[:, ::-1], -areas
    normals = np.zeros_like(points)
    np.add.at(normals, quads, (areas / np.maximum(np.linalg.norm(areas, axis=1, keepdims=True), 1e-12))[:, None])
    normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-12)

    # A point shared by quads of different colours becomes one vertex for each.
    codes = (np.round(quad_colours * 255).astype(np.int64) @ np.array([1, 1 << 8, 1 << 16]))[:, None]
    _, first, renumbered = np.unique((quads + (codes << 32)).ravel(), return_index=True, return_inverse=True)
    source = quads.ravel()[first]
    vertices = np.hstack([points[source], normals[source], quad_colours[first // 4]])
    triangles = renumbered.reshape(-1, 4)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    a, b, c = vertices[triangles.T, :3]
    return Mesh(vertices, triangles[np.abs(np.cross(b - a, c - a)).max(axis=1) > 1e-12].astype(np.int32))


def revolve(profile: ArrayLike, colours: ArrayLike, sides: int = 24, closed: bool = False) -> Mesh:
    """Turn a profile of (x, radius) about the x axis."""
    x, radius = np.asarray(profile, dtype=float).T[..., None]
    turn = np.linspace(0, 2 * np.pi, sides, endpoint=False)
    return skin(np.stack([x + 0 * turn, radius * np.cos(turn), radius * np.sin(turn)], axis=-1), colours, closed)


def axes_along(direction: ArrayLike) -> Array:
    """Return a rotation whose first column lies along `direction`."""
    x, y, z = np.asarray(direction, dtype=float).tolist()
    length = (x * x + y * y + z * z) ** 0.5
    x, y, z = x / length, y / length, z / length
    u, v, w = (-y, x, 0.0) if abs(z) < 0.9 else (0.0, -z, y)
    length = (u * u + v * v + w * w) ** 0.5
    u, v, w = u / length, v / length, w / length
    return np.array([[x, u, y * w - z * v], [y, v, z * u - x * w], [z, w, x * v - y * u]])


def rod(start: ArrayLike, end: ArrayLike, radius: float, colour: Colour, sides: int = 10) -> Mesh:
    is_small = sides <= 10  # Its ends are shaded as if rounded, which spares two creases.
    along = np.subtract(end, start)
    length = float(np.linalg.norm(along))
    side = [(0, radius), (length, radius)]
    profile = [(0, 0), *side, (length, 0)] if is_small else [(0, 0), (0, radius), *side, (length, radius), (length, 0)]
    profile = side if length > 30 * radius else profile  # A strut's ends are buried.
    return revolve(profile, colour, sides).moved(axes_along(along), start)


def sphere(colours: ArrayLike, loops: int = 16, sides: int = 32) -> Mesh:
    """A unit sphere with its poles on x."""
    angle = np.linspace(0, np.pi, loops + 1)
    mesh = revolve(np.column_stack([np.cos(angle), np.sin(angle)]), colours, sides)
    mesh.vertices[:, 3:6] = mesh.vertices[:, :3]
    return mesh


def box(low: ArrayLike, high: ArrayLike, colours: Sequence[Colour]) -> Mesh:
    """`colours` has one entry for all faces, or six: +x, -x, +y, -y, +z, -z."""
    faces = []
    for number in range(6):
        sign = (-1) ** number
        outward, across, upward = np.roll(np.eye(3), -(number // 2), axis=0) * [[sign], [sign], [1]]
        corners = [outward + s * across + t * upward for s, t in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
        vertices = [[*corner, *outward, *colours[number % len(colours)]] for corner in corners]
        faces.append(Mesh(np.array(vertices), np.array([[0, 1, 2], [0, 2, 3]], np.int32)))
    return merge(faces).moved(np.diag(np.subtract(high, low) / 2), np.add(low, high) / 2)
