"""Projective maps with no camera: four corners fit the plane's map, and six or more points recover the space's."""

from dataclasses import dataclass, field
from typing import Annotated, Literal

import numpy as np

from viewer.app.lab import Lab
from viewer.app.readouts.live_numbers import Quantity, quantity
from viewer.dynamics.checks import FieldError
from viewer.formats.tables import Range
from viewer.geometry.arrays import Array
from viewer.geometry.projective import apply_projective_map, fit_projective_map
from viewer.scene import drawings
from viewer.scene.camera import Rect, Stage, flat_camera
from viewer.scene.shapes import Shape
from viewer.ui.views import option_controls
from viewer.ui.views.base import Coordinate, Drag, View
from viewer.ui.widgets import readouts, text

Points = tuple[tuple[Coordinate, Coordinate], ...]
_HALF_SIZE = 1.15


def _points(array: Array) -> Points:
    return tuple((x, y) for x, y in array.tolist())


@dataclass(frozen=True)
class NoMap:
    reason: str


@dataclass(frozen=True)
class Pairs:
    """Where the plane's four corners, and the house's ten points, lie in the picture."""

    map: Literal["plane", "space"] = "plane"
    corners: Points = ((-0.85, -0.7), (0.8, -0.45), (0.55, 0.5), (-0.45, 0.8))
    marks: Points = field(default_factory=lambda: _points(drawings.photographed_house()))
    count: Annotated[int, Range(4, 10)] = 6

    def __post_init__(self) -> None:
        for key, count in (("corners", 4), ("marks", 10)):
            if len(getattr(self, key)) != count:
                raise FieldError(key, f"expected {count} points, got {len(getattr(self, key))}")

    def both(self) -> tuple[Array, Array]:
        if self.map == "plane":
            return drawings.SQUARE, np.array(self.corners)
        return drawings.HOUSE[: self.count], np.array(self.marks[: self.count])

    def fitted(self) -> Array | NoMap:
        try:
            return fit_projective_map(*self.both())
        except ValueError as error:
            return NoMap(f"No map: {error}.")


class FitView(View[Pairs]):
    name = "fit"
    title = "Projective maps"
    group = "Cameras"
    tab_order = 310
    Options = Pairs

    def stages(self, lab: Lab, rect: Rect) -> list[Stage]:
        pairs, palette = self.options, lab.palette
        points, image_points = pairs.both()
        fitted = pairs.fitted()
        lines = drawings.plane_drawing(palette) if pairs.map == "plane" else drawings.house_drawing(palette)
        plain = np.diag([0.8, 0.8, 1]) if pairs.map == "plane" else drawings.OBLIQUE
        before = drawings.mapped(lines, plain, points) + drawings.handles(
            apply_projective_map(plain, points), palette.dim
        )
        after: list[Shape] = [] if isinstance(fitted, NoMap) else drawings.mapped(lines, fitted, points)
        left, right = rect.inset(right=0.62 * rect.width), rect.inset(0.38 * rect.width, 10, 12, 6)
        return [
            Stage(
                left, flat_camera(left, _HALF_SIZE), before, "The flat drawing" if pairs.map == "plane" else "The space"
            ),
            Stage(
                right,
                flat_camera(right, _HALF_SIZE),
                after + drawings.handles(image_points, palette.accent),
                "The picture: drag the points",
                is_framed=True,
            ),
        ]

    def grab(self, lab: Lab, stages: list[Stage], x: float, y: float) -> Drag | None:
        picture = stages[-1]
        key = "corners" if self.options.map == "plane" else "marks"
        _, image_points = self.options.both()
        distances = np.linalg.norm(picture.project(np.pad(image_points, ((0, 0), (0, 1)))) - (x, y), axis=1)
        index = int(distances.argmin())
        per_px = 2 * _HALF_SIZE / min(picture.rect.width, picture.rect.height)

        def drag(right_px: float, down_px: float) -> dict[str, Points]:
            if distances[index] >= 24:
                return {}  # These pictures are flat, so there is nothing to orbit either.
            moved = np.array(getattr(self.options, key))
            moved[index] = np.clip(moved[index] + (right_px * per_px, -down_px * per_px), -1, 1)
            return {key: _points(moved)}

        return drag

    def draw_readouts(self, lab: Lab) -> None:
        pairs = self.options
        option_controls.choice(lab, "map", "", {"Plane: 8 unknowns": "plane", "Space: 11 unknowns": "space"})
        if pairs.map == "space":
            option_controls.choice(lab, "count", "Points", {str(count): count for count in range(4, 11)})
        text.paragraph("f = (a₀ + a·x) / (1 + c·x)\nh = (b₀ + b·x) / (1 + c·x)")
        fitted = pairs.fitted()
        if isinstance(fitted, NoMap):
            text.warning(fitted.reason)
            return
        text.note("Rows a, b and c, each with its constant last")
        readouts.matrix(fitted, 3)
        readouts.row("worst miss", lab.numbers["miss"].text)
        text.note(
            "Four pairs give eight equations, so the fit is exact."
            if pairs.map == "plane"
            else "Six pairs give twelve equations for eleven unknowns. Move a point and least squares shares the miss."
        )

    def values(self) -> dict[str, Quantity]:
        points, image_points = self.options.both()
        fitted = self.options.fitted()
        if isinstance(fitted, NoMap):
            return {"miss": Quantity(np.nan, "(no map)")}
        misses = np.linalg.norm(apply_projective_map(fitted, points) - image_points, axis=1)
        return {"miss": quantity(misses.max(), "", None)}
