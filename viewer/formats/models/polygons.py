"""Cuts polygons, convex or not, into triangles that cover them and keep their winding."""

from collections import deque

import numpy as np
from numpy.typing import NDArray

from viewer.formats.errors import InputError
from viewer.geometry.arrays import Array

Indices = NDArray[np.int64]
_Point = tuple[int, int]
_Triangle = tuple[int, int, int]

# Clipping ears takes time as the square of a polygon's corners. This much takes seconds.
_MAX_SQUARED_CORNERS = 50_000_000
# Rounded coordinates can turn a sliver over. This share of the polygon's area is too small to see.
_SLIVER = 1e-5


def fan_triangles(sizes: Indices) -> Indices:
    """Return (M, 3) corner numbers for polygons of `sizes` corners, which are numbered on from one to the next."""
    counts = (sizes - 2).clip(min=0)
    hubs = np.repeat(_starts(sizes), counts)
    steps = np.arange(counts.sum()) - np.repeat(_starts(counts), counts)
    return np.stack([hubs, hubs + steps + 1, hubs + steps + 2], axis=1)


def covering_triangles(sizes: Indices, corners: Array) -> Indices:
    """Like `fan_triangles`, but cut another way each polygon whose fan would spill over its outline."""
    triangles = fan_triangles(sizes)
    counts = (sizes - 2).clip(min=0)
    owners = np.repeat(np.arange(len(sizes)), counts)
    hubs = corners[triangles[:, 0]]
    areas = np.cross(corners[triangles[:, 1]] - hubs, corners[triangles[:, 2]] - hubs)
    normals = np.stack([np.bincount(owners, column, len(sizes)) for column in areas.T], axis=1)
    shares = np.einsum("ij,ij->i", areas, normals[owners]) / np.einsum("ij,ij->i", normals, normals)[owners]
    concave = np.unique(owners[shares < -_SLIVER])
    first_corners, first_triangles = _starts(sizes), _starts(counts)

    # A quad has only one other diagonal, and a scan can hold very many that need it.
    quads = concave[sizes[concave] == 4]
    triangles[first_triangles[quads], 2] += 1
    triangles[first_triangles[quads] + 1, 0] += 1

    larger = concave[sizes[concave] > 4]
    if (sizes[larger] ** 2).sum() > _MAX_SQUARED_CORNERS:
        raise InputError("its concave faces have too many corners. Export it again as triangles.")
    for polygon in larger:
        first, row = first_corners[polygon], first_triangles[polygon]
        outline = _Outline(_flatten(corners[first : first + sizes[polygon]], normals[polygon]))
        triangles[row : row + counts[polygon]] = first + np.array(outline.triangles())
    return triangles


def _starts(lengths: Indices) -> Indices:
    return np.cumsum(lengths) - lengths


def _flatten(corners: Array, normal: Array) -> list[_Point]:
    """Look along the axis nearest the normal, from the side where the outline runs counter-clockwise."""
    axis = int(np.abs(normal).argmax())
    side = 1 if normal[axis] > 0 else -1
    # In whole numbers, the tests of corners that lie almost in line cannot contradict each other.
    cells = np.rint((corners - corners[0]) / np.ptp(corners, axis=0).max() * 2**40).astype(np.int64)
    return [(cell[axis - 2], side * cell[axis - 1]) for cell in cells.tolist()]


def _left_turn(a: _Point, b: _Point, c: _Point) -> int:
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


class _Outline:
    """A counter-clockwise ring of corners, from which ears are clipped one at a time."""

    def __init__(self, points: list[_Point]) -> None:
        self._points = points
        self._before = {corner: (corner - 1) % len(points) for corner in range(len(points))}
        self._after = {corner: (corner + 1) % len(points) for corner in range(len(points))}
        self._dents = {corner for corner in self._after if self._turn(corner) <= 0}

    def triangles(self) -> list[_Triangle]:
        triangles = []
        untried = deque(self._after)
        while untried and len(self._after) > 3:
            tip = untried.popleft()
            if tip in self._after and self._is_ear(tip):
                previous, _, following = ear = self._clip(tip)
                triangles.append(ear)
                untried.extend((previous, following))
        # More than a triangle is left only of an outline that crosses itself, which has no right answer.
        hub, *rim = self._after
        return triangles + [(hub, corner, self._after[corner]) for corner in rim[:-1]]

    def _around(self, corner: int) -> tuple[_Point, _Point, _Point]:
        return self._points[self._before[corner]], self._points[corner], self._points[self._after[corner]]

    def _turn(self, corner: int) -> int:
        return _left_turn(*self._around(corner))

    def _is_ear(self, tip: int) -> bool:
        if (turn := self._turn(tip)) <= 0:
            return turn == 0
        a, b, c = self._around(tip)
        # An outline meets its own corners again where it has a slit that leads to a hole.
        others = (point for dent in self._dents if (point := self._points[dent]) not in (a, b, c))
        return not any(
            _left_turn(c, a, point) >= 0 and _left_turn(a, b, point) >= 0 and _left_turn(b, c, point) >= 0
            for point in others
        )

    def _clip(self, tip: int) -> _Triangle:
        previous, following = self._before.pop(tip), self._after.pop(tip)
        self._after[previous], self._before[following] = following, previous
        self._dents -= {previous, tip, following}
        self._dents |= {corner for corner in (previous, following) if self._turn(corner) <= 0}
        return previous, tip, following
