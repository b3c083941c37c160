"""Triangle meshes, and the edges of one that need smoothing from a given eye."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from viewer.geometry.arrays import Array

Indices = NDArray[np.int32]


class _Edges(NamedTuple):
    planes: NDArray[np.float32]  # Each face's (normal, offset), then one that never faces the eye.
    left_face: NDArray[np.intp]
    right_face: NDArray[np.intp]
    left_ends: Indices
    right_ends: Indices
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

    def outline(self, eye: Array) -> Indices:
        """Return the index pairs of the silhouette and of the seams that face an eye, given as (x, y, z, 1)."""
        edges = self._edges
        facing = edges.planes @ eye.astype(np.float32) > 0
        left, right = facing[edges.left_face], facing[edges.right_face]
        chosen = np.flatnonzero((left ^ right) | (edges.is_seam & left))
        return np.where(left[chosen, None], edges.left_ends[chosen], edges.right_ends[chosen])

    @cached_property
    def _edges(self) -> _Edges:
        positions = self.vertices[:, :3]
        a, b, c = positions[self.triangles.T]
        normals = np.cross(b - a, c - a)
        planes = np.vstack([np.column_stack([normals, -(normals * a).sum(axis=1)]), np.zeros(4)])
        grid = np.round(positions / np.abs(positions).max() * 1e5).astype(np.int64)
        welded = np.unique(grid @ np.array([1, 1 << 20, 1 << 40]), return_inverse=True)[1]
        ends = np.stack([self.triangles, np.roll(self.triangles, -1, axis=1)], axis=-1).reshape(-1, 2)
        keys = np.sort(welded[ends], axis=1) @ np.array([1 << 32, 1])
        order = np.argsort(keys, kind="stable")
        _, first, count = np.unique(keys[order], return_index=True, return_counts=True)
        left, right = order[first], order[first + count - 1]
        return _Edges(
            planes.astype(np.float32),
            left // 3,
            np.where(count > 1, right // 3, len(a)),
            ends[left],
            ends[right],
            (ends[left] != ends[right, ::-1]).any(axis=1),
        )


def merge(meshes: Iterable[Mesh]) -> Mesh:
    parts = list(meshes)
    starts = np.cumsum([0, *(len(part.vertices) for part in parts)])
    triangles = np.vstack([part.triangles + start for part, start in zip(parts, starts, strict=False)])
    return Mesh(np.vstack([part.vertices for part in parts]), triangles.astype(np.int32))
