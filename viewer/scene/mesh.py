"""Triangle meshes, and the edges of one that need smoothing from a given eye."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from viewer.geometry.arrays import Array

Indices = NDArray[np.int32]

_SHORTEST_EDGE = 0.015  # Of the mesh's size.
_FLAT = 1e-12  # Rounding noise, in the volume that an edge's two faces span.
_LANDMARK_SPACING = 0.07  # Of the mesh's size.
_EVEN_STEPS = np.array([0.754878, 0.569840])[:, None, None]  # The fractions of their multiples fill a square.


class _Edges(NamedTuple):
    planes: NDArray[np.float32]  # A column for each face, then one that never faces the eye.
    faces: NDArray[np.intp]  # On each edge's left, and on its right.
    ends: Indices  # The vertices of every edge in its left face, and then in its right.
    is_seam: NDArray[np.bool_]  # A crease or a change of colour.


@dataclass(frozen=True, eq=False)
class Mesh:
    """`vertices` rows are position, normal and sRGB colour. Triangles run anticlockwise seen from outside."""

    vertices: Array
    triangles: Indices
    two_sided: bool = False  # Users' models cannot be trusted to be closed or consistently wound.

    def moved(self, matrix: ArrayLike | None = None, offset: ArrayLike = (0, 0, 0)) -> "Mesh":
        linear = np.eye(3) if matrix is None else np.asarray(matrix, dtype=float)
        normals = self.vertices[:, 3:6] @ np.linalg.inv(linear)
        normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-30)
        vertices = np.hstack([self.vertices[:, :3] @ linear.T + np.asarray(offset), normals, self.vertices[:, 6:]])
        return Mesh(vertices, self.triangles if np.linalg.det(linear) > 0 else self.triangles[:, ::-1], self.two_sided)

    @property
    def edge_ends(self) -> Indices:
        """The two vertices of each edge that may need smoothing. Seen from outside, its face lies to the left."""
        return self._edges.ends

    @property
    def edge_is_seam(self) -> NDArray[np.bool_]:
        return np.tile(self._edges.is_seam, 2)

    def outline(self, eye: Array) -> NDArray[np.bool_]:
        """Return which of `edge_ends` lie on the silhouette or on a seam that faces an eye, given as (x, y, z, 1)."""
        edges = self._edges
        left, right = (eye.astype(np.float32) @ edges.planes > 0).take(edges.faces)
        return np.concatenate([left & (edges.is_seam | ~right), right & ~left])

    @cached_property
    def landmarks(self) -> Array:
        """A few hundred points spread over the surface, which stand for it when labels look for room."""
        a, b, c = self.vertices[:, :3][self.triangles.T]
        areas = np.cumsum(np.linalg.norm(np.cross(b - a, c - a), axis=1))
        faces = np.searchsorted(areas, np.linspace(0, areas[-1], 4000, endpoint=False))
        u, v = np.sort(np.arange(len(faces))[:, None] * _EVEN_STEPS % 1, axis=0)
        points = u * a[faces] + (v - u) * b[faces] + (1 - v) * c[faces]
        cells = np.round(points / (_LANDMARK_SPACING * np.abs(points).max() + 1e-30)) @ (1, 1e2, 1e4)
        return np.asarray(points[np.unique(cells, return_index=True)[1]])

    @cached_property
    def _edges(self) -> _Edges:
        positions = self.vertices[:, :3]
        a, b, c = positions[self.triangles.T]
        normals = np.cross(b - a, c - a)
        planes = np.vstack([np.column_stack([normals, -(normals * a).sum(axis=1)]), np.zeros(4)])
        size = np.abs(positions).max()
        grid = np.round(positions / size * 1e5).astype(np.int64)
        welded = np.unique(grid @ np.array([1, 1 << 20, 1 << 40]), return_inverse=True)[1]
        ends = np.stack([self.triangles, np.roll(self.triangles, -1, axis=1)], axis=-1).reshape(-1, 2)
        keys = np.sort(welded[ends], axis=1) @ np.array([1 << 32, 1])
        order = np.argsort(keys, kind="stable")
        _, first, count = np.unique(keys[order], return_index=True, return_counts=True)
        # An edge of a pixel or so has no steps to hide, and costs as much to draw as a long one.
        lengths = np.linalg.norm(np.subtract(*positions[ends[order[first]].T]), axis=1)
        left, right = order[first], order[first + count - 1]
        is_seam = (ends[left] != ends[right, ::-1]).all(axis=1)  # At the tip of a cone, only one end differs.
        # Nor can a flat or hollow edge of a closed surface ever be seen against what lies behind it.
        far_corners = positions[self.triangles[right // 3]].mean(axis=1)
        is_ridge = ((far_corners - a[left // 3]) * normals[left // 3]).sum(axis=1) < -_FLAT * size**3
        is_kept = (lengths > _SHORTEST_EDGE * size) & (is_ridge | is_seam | self.two_sided)
        left, right, count = left[is_kept], right[is_kept], count[is_kept]
        return _Edges(
            np.ascontiguousarray(planes.T, np.float32),
            np.array([left // 3, np.where(count > 1, right // 3, len(a))]),
            np.vstack([ends[left], ends[right]]),
            is_seam[is_kept],
        )


def merge(meshes: Iterable[Mesh]) -> Mesh:
    parts = list(meshes)
    starts = np.cumsum([0, *(len(part.vertices) for part in parts)])
    triangles = np.vstack([part.triangles + start for part, start in zip(parts, starts, strict=False)])
    return Mesh(np.vstack([part.vertices for part in parts]), triangles.astype(np.int32))
