"""Projective maps with no camera: four corners fit the plane's map, and six or more points recover the space's."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Annotated, Literal

import numpy as np

from viewer.dynamics.checks import FieldError
from viewer.formats.tables import Range
from viewer.geometry.arrays import Array
from viewer.geometry.projective import apply_projective_map, fit_projective_map
from viewer.scene import drawings
from viewer.scene.camera import Rect, Stage, flat_camera
from viewer.scene.shapes import Shape
from viewer.ui import controls, widgets
from viewer.ui.views.base import Coordinate, Drag, Quantity, View, quantity

if TYPE_CHECKING:
    from viewer.ui.lab import Lab

Points = tuple[tuple[Coordinate, Coordinate], ...]
_HALF_SIZE = 1.15


def _points(array: Array) -> Points:
    return tuple((x, y) for x, y in array.tolist())


@dataclass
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

    def fitted(self) -> Array | str:
        """The map, or why there is none."""
        try:
            return fit_projective_map(*self.both())
        except ValueError as error:
            return f"No map: {error}."


class FitView(View[Pairs]):
    name, title, group, Options = "fit", "Projective maps", "Cameras", Pairs

    def stages(self, lab: "Lab", rect: Rect) -> list[Stage]:
        pairs, palette = self.options, lab.palette
        (points, image_points), fitted = pairs.both(), pairs.fitted()
        lines = drawings.plane_drawing(palette) if pairs.map == "plane" else drawings.house_drawing(palette)
        plain = np.diag([0.8, 0.8, 1]) if pairs.map == "plane" else drawings.OBLIQUE
        before = drawings.mapped(lines, plain, points) + drawings.handles(
            apply_projective_map(plain, points), palette.dim
        )
        after: list[Shape] = [] if isinstance(fitted, str) else drawings.mapped(lines, fitted, points)
        left, right = rect.inset(right=0.62 * rect.width), rect.inset(0.38 * rect.width, 10, 12, 6)
        return [
            Stage(left, flat_camera(left, _HALF_SIZE), before, "The plane" if pairs.map == "plane" else "The space"),
            Stage(
                right,
                flat_camera(right, _HALF_SIZE),
                after + drawings.handles(image_points, palette.accent),
                "The picture: drag the points",
                is_framed=True,
            ),
        ]

    def grab(self, lab: "Lab", stages: list[Stage], x: float, y: float) -> Drag | None:
        pairs, picture = self.options, stages[-1]
        key, image_points = "corners" if pairs.map == "plane" else "marks", pairs.both()[1]
        distances = np.linalg.norm(picture.project(np.pad(image_points, ((0, 0), (0, 1)))) - (x, y), axis=1)
        index, per_px = int(distances.argmin()), 2 * _HALF_SIZE / min(picture.rect.width, picture.rect.height)

        def drag(right_px: float, down_px: float) -> None:
            if distances[index] < 24:
                moved = np.array(getattr(pairs, key))
                moved[index] = np.clip(moved[index] + (right_px * per_px, -down_px * per_px), -1, 1)
                setattr(pairs, key, _points(moved))

        return drag

    def draw_readouts(self, lab: "Lab") -> None:
        pairs = self.options
        controls.option_choice(pairs, "map", "", {"Plane: 8 unknowns": "plane", "Space: 11": "space"})
        if pairs.map == "space":
            controls.option_choice(pairs, "count", "Points", {str(count): count for count in range(4, 11)})
        widgets.text("f = (a₀ + a·x) / (1 + c·x)\nh = (b₀ + b·x) / (1 + c·x)")
        fitted = pairs.fitted()
        if isinstance(fitted, str):
            widgets.warning(fitted)
            return
        widgets.note("Rows a, b and c, each with its constant last")
        widgets.matrix(fitted, 3)
        widgets.row("worst miss", self.values(lab)["miss"].text)
        widgets.note(
            "Four pairs give eight equations, so the fit is exact."
            if pairs.map == "plane"
            else "Six pairs give twelve equations for eleven unknowns. Move a point and least squares shares the miss."
        )

    def values(self, lab: "Lab") -> dict[str, Quantity]:
        (points, image_points), fitted = self.options.both(), self.options.fitted()
        if isinstance(fitted, str):
            return {"miss": Quantity(np.nan, "(no map)")}
        return {
            "miss": quantity(
                np.linalg.norm(apply_projective_map(fitted, points) - image_points, axis=1).max(), "", None
            )
        }
