"""A building, an aircraft, and a studio camera that looks at them. Here z is up."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Literal

import numpy as np

from viewer.geometry.arrays import Array
from viewer.geometry.camera import camera_coordinates, project_perspective
from viewer.geometry.euler import matrix_from_euler
from viewer.geometry.projective import fit_projective_map
from viewer.geometry.tilted_image import tilted_from_image
from viewer.scene.bodies import BODIES
from viewer.scene.camera import R_EC, Camera, Rect
from viewer.scene.drawings import SQUARE
from viewer.scene.gimbal_scene import FRD_FROM_FLU, Look
from viewer.scene.mesh import Mesh, merge
from viewer.scene.palette import Palette, mix, rgb
from viewer.scene.shapes import Label, Patch, Shape, dashed, polyline, segments, solid
from viewer.scene.surfaces import box

TARGET_W = np.array([0, 0, 1.15])
_HALF_WIDTH, _HEIGHT = 0.45, 2.0
_FOOTPRINT = _HALF_WIDTH * np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)])
_HALF_VIEW = 2.0
_CAPTION_ROOM = 0.17  # The picture sits low in its frame by this part of half its height.
_NEAR, _FAR = 0.5, 30.0
Parallel = Literal["camera", "isometric", "cabinet"]
_ISOMETRIC = matrix_from_euler([np.pi / 4, -np.arctan(0.5**0.5), 0], "ZXY")  # It looks down a cube's diagonal.
_RECEDING = 0.5 * 0.5**0.5  # In a cabinet drawing, depth goes back at 45° and at half its length.
_AIRCRAFT = 0.5 * matrix_from_euler([0.6, -0.15, 1.0]) @ FRD_FROM_FLU


@cache
def _building() -> Mesh:
    wall, glass, half = rgb("#d9d2c3"), rgb("#3f6f9c"), _HALF_WIDTH
    parts = [box((-half, -half, 0), (half, half, _HEIGHT), [wall])]
    for sill in np.arange(0.2, _HEIGHT - 0.2, 0.3):
        parts.append(box((-half + 0.08, -half - 0.01, sill), (half - 0.08, half + 0.01, sill + 0.15), [glass]))
        parts.append(box((-half - 0.01, -half + 0.08, sill), (half + 0.01, half - 0.08, sill + 0.15), [glass]))
    return merge(parts)


def street(look: Look) -> list[Shape]:
    palette, places = look.palette, np.linspace(-1.2, 1.2, 7)
    starts = [point for place in places for point in ((place, -1.2, 0), (-1.2, place, 0))]
    ends = [point for place in places for point in ((place, 1.2, 0), (1.2, place, 0))]
    return [
        segments(starts, ends, mix(palette.floor, palette.dim, 0.5), 1.2),
        solid(_building()),
        solid(look.body, _AIRCRAFT, (1.1, 0.45, 1.9)),
        *(dashed((*foot[:2], _HEIGHT), (*foot[:2], 2.45), palette.accent, 1.5, 4) for foot in _FOOTPRINT),
    ]


@dataclass(frozen=True, eq=False)
class StudioCamera:
    """Aimed at the middle of the building from `distance`, with its image plane through that point."""

    angles_rad: Array  # Azimuth, elevation and roll.
    distance: float
    tilt_rad: Array

    @cached_property
    def R_WC(self) -> Array:
        return matrix_from_euler(self.angles_rad, "ZXY")

    @cached_property
    def eye_W(self) -> Array:
        return np.asarray(TARGET_W - self.distance * self.R_WC[:, 1])

    def image_of(self, points_W: Array) -> Array:
        plain = project_perspective(camera_coordinates(points_W, self.eye_W, self.angles_rad), self.distance)
        return tilted_from_image(plain, self.distance, self.tilt_rad)

    def convergence_rad(self) -> float:
        """The widest angle between the building's upright edges in the picture."""
        feet, tops = self.image_of(np.array([_FOOTPRINT, _FOOTPRINT + np.array([0, 0, _HEIGHT])]))
        return float(np.ptp(np.arctan2(*(tops - feet).T)))

    def _view(self) -> Array:
        """Rows that give right, ahead and up from a homogeneous world point."""
        return np.column_stack([self.R_WC.T, -self.R_WC.T @ self.eye_W])

    def perspective(self, rect: Rect) -> Camera:
        right, ahead, up = self._view()
        # The tilt is a projective map of the picture, so four points fix it and OpenGL can apply it.
        tilt = fit_projective_map(SQUARE, tilted_from_image(SQUARE, self.distance, self.tilt_rad))
        f, h, w = tilt @ np.array([self.distance * right, self.distance * up, ahead])
        depth = (w * (_FAR + _NEAR) - (0, 0, 0, 2 * _FAR * _NEAR)) / (_FAR - _NEAR)
        return self._camera(rect, f, h, depth, w, self.eye_W)

    def parallel_axes(self, kind: Parallel) -> Array:
        """Rows that give right and up in the picture from a world vector."""
        if kind == "cabinet":
            return np.array([[1, _RECEDING, 0], [0, _RECEDING, 1]])
        R_WC = _ISOMETRIC if kind == "isometric" else self.R_WC
        return R_WC.T[::2]

    def parallel(self, rect: Rect, kind: Parallel) -> Camera:
        right, up = self.parallel_axes(kind)
        ahead = np.cross(up, right)
        ahead /= np.linalg.norm(ahead)
        across, upward, depth = (np.append(row, -row @ TARGET_W) for row in (right, up, ahead / _FAR))
        camera = self._camera(rect, across, upward, depth, np.array([0, 0, 0, 1.0]), -1e3 * ahead)
        return camera if kind == "camera" else camera._replace(R_EW=R_EC @ _ISOMETRIC.T)

    def _camera(self, rect: Rect, across: Array, up: Array, depth: Array, w: Array, eye_W: Array) -> Camera:
        rows = [across * rect.height / rect.width / _HALF_VIEW, up / _HALF_VIEW - _CAPTION_ROOM * w, depth, w]
        return Camera(np.array(rows), eye_W, R_EC @ self.R_WC.T)

    def shapes(self, palette: Palette) -> list[Shape]:
        """The camera, with a small copy of its image plane in front of it."""
        eye, R_WT = self.eye_W, self.R_WC @ matrix_from_euler([*self.tilt_rad, 0], "XZY")
        centre = eye + 0.32 * self.distance * self.R_WC[:, 1]
        corners = centre + 0.28 * _HALF_VIEW * SQUARE @ R_WT[:, ::2].T
        pane = np.hstack([corners[[0, 1, 2, 0, 2, 3]], np.tile([*palette.accent, 0.16], (6, 1))])
        return [
            solid(BODIES["camera"](), 0.3 * self.R_WC, eye - 0.2 * self.R_WC[:, 1]),
            segments(eye, corners, palette.dim, 1),
            dashed(eye, TARGET_W, palette.dim, 1.5, 18),
            polyline(corners[[0, 1, 2, 3, 0]], palette.accent, 2),
            Patch(pane),
            Label((corners[2] + corners[3]) / 2 + (0, 0, 0.25), "image plane", palette.accent),
        ]
