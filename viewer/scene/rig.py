"""Three gimbal rings on a stand, nested in the order of any Euler sequence."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import cos, degrees, remainder, sin, tau
from typing import NamedTuple

import numpy as np

from viewer.geometry.arrays import Array
from viewer.scene import rig_parts
from viewer.scene.numbers import fixed
from viewer.scene.palette import Colour, Palette
from viewer.scene.rig_parts import RADII
from viewer.scene.shapes import (
    CURL,
    IDENTITY,
    ORIGIN,
    Label,
    Shape,
    Solid,
    angle_arc,
    dashed,
    headed,
    named_arrow,
    segments,
)

RING_PARTS = ("outer ring", "middle ring", "inner ring")
_CIRCLE = np.exp(1j * np.linspace(0, tau, 480)).view(float).reshape(-1, 2)
_LEANS = ((1.1, -0.4), (-0.9, 0.45), (-1.25, -0.45))
_UPSIDE_DOWN = np.diag([1.0, -1, -1])


class Gimbal(NamedTuple):
    axis: int
    angle_rad: float
    name: str
    colour: Colour


def _turn(axis: int, angle_rad: float) -> Array:
    matrix = np.eye(3)
    i, j = (axis + 1) % 3, (axis + 2) % 3
    matrix[i, i] = matrix[j, j] = cos(angle_rad)
    matrix[j, i], matrix[i, j] = sin(angle_rad), -sin(angle_rad)
    return matrix


def _in_degrees(angle_rad: float) -> str:
    """Small angles need a decimal to be told apart."""
    return f"{fixed(degrees(angle_rad), 1 if 0.05 < abs(degrees(angle_rad)) < 4.95 else 0)}°"


def _cross(a: Array, b: Array) -> Array:
    """np.cross spends thirty times as long on its arguments."""
    (ax, ay, az), (bx, by, bz) = a.tolist(), b.tolist()
    return np.array([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx])


@dataclass(frozen=True)
class Rig:
    """Gimbals from the outside in. The scene's z axis points to the floor unless `is_z_up`."""

    gimbals: Sequence[Gimbal]
    is_z_up: bool = False

    @cached_property
    def frames(self) -> list[Array]:
        """R_WF of the stand and of each ring. The last is the body's R_WB."""
        frames = [IDENTITY]
        for gimbal in self.gimbals:
            frames.append(frames[-1] @ _turn(gimbal.axis, gimbal.angle_rad))
        return frames

    def axis_W(self, level: int) -> Array:
        return self.frames[level][:, self.gimbals[level].axis]

    def _carried_axis(self, level: int) -> int:
        """The other axis in a ring's plane: its child's, or for the inner ring the one that its parent lacks."""
        return self.gimbals[level + 1].axis if level < 2 else 3 - self.gimbals[1].axis - self.gimbals[2].axis

    @cached_property
    def ring_axes(self) -> list[Array]:
        """Each takes a ring's mesh to the world. Columns are its pivot axis, the carried axis, and its normal."""
        pairs = [(self.axis_W(level), self.frames[level + 1][:, self._carried_axis(level)]) for level in range(3)]
        return [np.array([pivot, carried, _cross(pivot, carried)]).T for pivot, carried in pairs]

    def rings(self, palette: Palette, hidden: Collection[str] = (), inner_ring: bool = True) -> list[Shape]:
        """A flywheel needs no inner ring: its own axle turns in the middle one."""
        down = -1.0 if self.is_z_up else 1.0
        mount = (down, 0.0) if self.gimbals[2].axis == 2 else (0.0, down)
        shapes: list[Shape] = []
        for level, gimbal in enumerate(self.gimbals):
            if RING_PARTS[level] not in hidden and (inner_ring or level < 2):
                mesh = rig_parts.ring(level, palette.paint(gimbal.colour), mount if level == 2 else None)
                shapes.append(Solid(mesh, self.ring_axes[level], ORIGIN))
        return shapes

    def stand(self, palette: Palette) -> Solid:
        mesh = rig_parts.stand(self.gimbals[0].axis, palette.stand)
        return Solid(mesh, _UPSIDE_DOWN if self.is_z_up else IDENTITY, ORIGIN)

    def arcs(self, hidden: Collection[str] = (), in_radians: bool = False) -> list[Shape]:
        """Each arc runs from where a point of its ring sits at angle zero to where that point is now."""
        shapes: list[Shape] = []
        for level, gimbal in enumerate(self.gimbals):
            if RING_PARTS[level] in hidden:
                continue
            carried = self._carried_axis(level)
            zero = self.frames[level][:, carried] * RADII[level] * (-1 if carried == 2 and not self.is_z_up else 1)
            quarter, angle = _cross(self.axis_W(level), zero), remainder(gimbal.angle_rad, tau)
            value = f"{fixed(gimbal.angle_rad, 2)} rad" if in_radians else _in_degrees(gimbal.angle_rad)
            if abs(angle) > 0.003:
                shapes += angle_arc(zero, quarter, angle, gimbal.colour, "", 0.3)
                shapes.append(segments(0.7 * zero, 1.04 * zero, gimbal.colour, 1.5))
            around = _CIRCLE @ (RADII[level] * self.ring_axes[level][:, :2].T)
            words, standoff = f"{gimbal.name} {value}", 1.08 * RADII[0] / RADII[level]
            shapes.append(Label(ORIGIN, words, gimbal.colour, rim=around, lean=_LEANS[level], standoff=standoff))
        return shapes

    def lock_marks(self, palette: Palette) -> list[Shape]:
        """Near lock, the two axes that line up and the direction about which no ring can turn."""
        outer, inner = self.axis_W(0), self.axis_W(2)
        if abs(outer @ inner) < cos(0.27):
            return []
        stuck = _cross(outer, self.axis_W(1))
        curl = 1.45 * stuck + 0.2 * CURL @ np.array([outer, self.axis_W(1)])
        return [
            dashed(-2.05 * outer, 2.05 * outer, self.gimbals[0].colour, 3, 17),
            dashed(-1.93 * inner, 1.93 * inner, self.gimbals[2].colour, 3, 16),
            *named_arrow(ORIGIN, 1.85 * stuck, "no ring for this axis", palette.warning, 2.5),
            headed(curl, palette.warning),
        ]


def aircraft_rig(sequence: str, angles_rad: Sequence[float], palette: Palette) -> Rig:
    """Sequence A or B, from (yaw, pitch, roll)."""
    yaw, pitch, roll = map(Gimbal, (2, 1, 0), angles_rad, ("yaw", "pitch", "roll"), palette.angles)
    return Rig((yaw, pitch, roll) if sequence == "A" else (yaw, roll, pitch))
