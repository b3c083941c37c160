"""The viewer's camera, which is sequence C, and the stages that it looks at. The only module that uses pyrr."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import atan, atan2, degrees, hypot, radians
from typing import Annotated, NamedTuple

import numpy as np

from viewer.formats.tables import Range
from viewer.geometry.arrays import Array
from viewer.geometry.euler import matrix_from_euler
from viewer.scene.shapes import IDENTITY, Shape

with warnings.catch_warnings():
    warnings.simplefilter("ignore", SyntaxWarning)  # pyrr gives one when Python 3.12 first compiles it.
    from pyrr import matrix44

# U is the z-up frame in which sequence C is defined: east, north, up.
R_UW_FOR_NED = np.array([[0.0, 1, 0], [1, 0, 0], [0, 0, -1]])
# The camera looks along its y axis with z up; OpenGL's eye looks along -z with y up.
R_EC = np.array([[1.0, 0, 0], [0, 0, 1], [0, -1, 0]])
_DISTANCE = 11.0


class Rect(NamedTuple):
    """In interface pixels, from the top left."""

    x: float
    y: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.x + self.width

    @property
    def bottom(self) -> float:
        return self.y + self.height

    def inset(self, left: float = 0, top: float = 0, right: float = 0, bottom: float = 0) -> "Rect":
        return Rect(self.x + left, self.y + top, max(self.width - left - right, 1), max(self.height - top - bottom, 1))

    def cells(self, columns: int, rows: int = 1) -> list["Rect"]:
        width, height = self.width / columns, self.height / rows
        return [
            Rect(self.x + i * width, self.y + j * height, width, height) for j in range(rows) for i in range(columns)
        ]


@dataclass(frozen=True)
class Orbit:
    """Sequence C's azimuth γ and elevation α. Azimuth 0 looks north, and a negative elevation looks down."""

    azimuth_deg: Annotated[float, Range(-360, 360)] = 52.0
    elevation_deg: Annotated[float, Range(-90, 90)] = -21.0
    zoom: Annotated[float, Range(0.4, 5)] = 1.0
    chase: bool = False  # The angles are then measured in body axes.

    def dragged(self, right_px: float, down_px: float) -> "Orbit":
        azimuth_deg = (self.azimuth_deg - 0.35 * right_px + 180) % 360 - 180
        return Orbit(azimuth_deg, min(max(self.elevation_deg - 0.35 * down_px, -90), 90), self.zoom, self.chase)

    def seen_from(self, right: float, up: float, toward_eye: float) -> "Orbit":
        """Move the eye to this unit direction, which is given in the present eye's axes."""
        x, y, z = (_turn(self.azimuth_deg, self.elevation_deg).T @ (-right, -up, -toward_eye)).tolist()
        azimuth_deg = degrees(atan2(-x, y)) if hypot(x, y) > 1e-6 else 0.0
        return Orbit(round(azimuth_deg, 6) + 0.0, round(degrees(atan2(z, hypot(x, y))), 6) + 0.0, self.zoom, self.chase)

    def zoomed(self, clicks: float) -> "Orbit":
        zoom = min(max(self.zoom * 1.1 ** min(max(clicks, -50), 50), 0.4), 5)
        return Orbit(self.azimuth_deg, self.elevation_deg, zoom, self.chase)


ORBITS = {
    "front": Orbit(180, -4),
    "side": Orbit(90, -4),
    "top": Orbit(0, -90),
    "behind": Orbit(0, -4),
    "chase": Orbit(0, -16, chase=True),
}


class Camera(NamedTuple):
    clip_from_world: Array  # 4x4, for column vectors.
    eye_W: Array
    R_EW: Array  # Eye axes are right, up and backward. Lights are fixed in them.


class Framing(NamedTuple):
    """What a camera must keep in sight at zoom 1: a target, and how far the scene reaches to each side of it."""

    half_width: float
    half_height: float
    target_W: tuple[float, float, float] = (0.0, 0.0, 0.0)
    is_z_up: bool = False

    def below(self, heading_height: float, rect: "Rect") -> "Framing":
        """With room added above, for words that stand at the top of a stage."""
        height = max(
            min(rect.height - heading_height, rect.width * self.half_height / self.half_width), 0.5 * rect.height
        )
        added = self.half_height * heading_height / max(height, 1)
        x, y, z = self.target_W
        return Framing(
            self.half_width, self.half_height + added, (x, y, z + (added if self.is_z_up else -added)), self.is_z_up
        )


@lru_cache(maxsize=8)
def _turn(azimuth_deg: float, elevation_deg: float) -> Array:
    R_UC = matrix_from_euler([radians(azimuth_deg), radians(elevation_deg), 0], "ZXY")
    return R_EC @ R_UC.T


@lru_cache(maxsize=8)
def _lens(half_height: float, aspect: float) -> Array:
    field_deg = 2 * degrees(atan(half_height / _DISTANCE))
    # pyrr writes its matrices for row vectors.
    return np.array(matrix44.create_perspective_projection(field_deg, aspect, 1.0, 40.0, dtype=float).T)


def orbit_camera(orbit: Orbit, framing: Framing, rect: Rect, R_WB: Array = IDENTITY) -> Camera:
    """Zoom changes the lens, not the distance, so the eye never enters the scene."""
    R_EW, target_W = _turn(orbit.azimuth_deg, orbit.elevation_deg), np.array(framing.target_W)
    if not framing.is_z_up:
        R_EW = R_EW @ R_UW_FOR_NED
    if orbit.chase:
        R_EW, target_W = R_EW @ R_WB.T, R_WB @ target_W
    eye_W = target_W + _DISTANCE * R_EW[2]
    view = np.eye(4)
    view[:3, :3], view[:3, 3] = R_EW, -R_EW @ eye_W
    aspect = rect.width / rect.height
    half_height = max(framing.half_height, framing.half_width / aspect) / orbit.zoom
    return Camera(_lens(half_height, aspect) @ view, eye_W, R_EW)


def flat_camera(rect: Rect, half_size: float) -> Camera:
    """Looks down the z axis with no perspective: x right, y up. It draws in front of any orbit camera's scene."""
    scale = min(rect.width, rect.height) / half_size
    clip_from_world = np.diag([scale / rect.width, scale / rect.height, -0.05, 1])
    clip_from_world[2, 3] = -0.9
    return Camera(clip_from_world, np.array([0, 0, 1e3]), IDENTITY)


@dataclass
class Stage:
    """A scene, its camera and its place in the window."""

    rect: Rect
    camera: Camera
    shapes: list[Shape]
    title: str = ""
    caption: str = ""
    footnote: str = ""
    figure: str = ""  # The number that the stage is there to show, in large type below its title.
    colour: tuple[float, float, float] | None = None  # Of the title.
    compass: Sequence[tuple[str, Array]] = ()  # Named directions for the compass in the corner.
    is_framed: bool = False

    @cached_property
    def _pixels_from_world(self) -> Array:
        matrix, rect = self.camera.clip_from_world, self.rect
        half_width, half_height = rect.width / 2, rect.height / 2
        to_pixels = np.array([[half_width, 0, 0, rect.x + half_width], [0, -half_height, 0, rect.y + half_height]])
        return np.vstack([to_pixels @ matrix, matrix[3]])

    def project(self, points_W: Array) -> Array:
        """Return interface pixels, shape (2,) or (n, 2)."""
        matrix = self._pixels_from_world
        scaled = matrix[:, :3] @ points_W.reshape(-1, 3).T + matrix[:, 3:]
        return np.asarray((scaled[:2] / np.maximum(scaled[2], 1e-9)).T.reshape(*points_W.shape[:-1], 2))
