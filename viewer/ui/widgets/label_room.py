"""Finds room on a stage for a label, clear of the other labels and of the things drawn there."""

from collections.abc import Iterator

import numpy as np

from viewer.geometry.arrays import Array
from viewer.scene.camera import Rect, Stage
from viewer.scene.shapes import Solid, Strokes

LABEL_HEIGHT = 21.0
_BOLD_WIDTH = 1.4  # A label may cross a line thinner than this.
_LONG_SEGMENT = 0.2  # Its ends alone would not stand for it.
_PARTS_ALONG = [step / 11 for step in range(1, 11)]
_ALONG_A_SEGMENT = np.array(_PARTS_ALONG)[:, None, None]
_DIRECTIONS = np.exp(1j * np.radians([0, 45, -45, 90, -90, 135, -135, 180]))
_RELUCTANCE = np.array([1.0, 1.2, 1.21, 1.4, 1.41, 2.5, 2.51, 3.0])  # To go each of those ways. No two tie.
_DISTANCES = np.arange(2.0, 42.0, 2)
_CHEAPEST_FIRST = np.outer(_RELUCTANCE, _DISTANCES).argsort(axis=None)
# As right + i down, for a label that leans right.
_MOVES: list[complex] = [0j, *np.outer(_DIRECTIONS, _DISTANCES).ravel()[_CHEAPEST_FIRST].tolist()]
_FAR_MOVES: list[complex] = np.outer(np.arange(44.0, 150.0, 6), _DIRECTIONS).ravel().tolist()
_EDGE = 4.0  # Kept clear at the stage's top and sides.
_CELL = 3.0
_SPARE_CELLS = 3  # Beside a label, if there is room. The points that stand for a ring lie further apart than cells.
_CELLS_HIGH = round(LABEL_HEIGHT / _CELL)
_ROWS_ABOVE = np.arange(_CELLS_HIGH)[:, None]


class LabelRoom:
    """The free space of one stage in one frame. `take` each box as it is drawn.

    It keeps a grid of cells. One is marked if a label whose top edge crossed it would hide something, so a whole box
    is tested by searching one row of bytes.
    """

    def __init__(self, stage: Stage) -> None:
        rect = stage.rect
        self._within = rect.inset(_EDGE, _EDGE, _EDGE)
        self._taken: list[tuple[float, float, float, float]] = []  # Left, top, right and bottom.
        # All that lies outside the stage falls in a border of spare cells. Above, it is as high as a label.
        self._corner = rect.x - _CELL, rect.y - _CELL * _CELLS_HIGH
        self._columns = int(rect.width / _CELL) + 3
        rows = int(rect.height / _CELL) + 2 * _CELLS_HIGH + 1
        self._cells = bytearray(self._columns * rows)
        points = stage.project(np.concatenate([np.empty((0, 3)), *_things(stage)]))
        column = ((points[:, 0] - self._corner[0]) / _CELL).clip(0, self._columns - 1).astype(np.intp)
        row = ((points[:, 1] - self._corner[1]) / _CELL).clip(_CELLS_HIGH - 1, rows - 1).astype(np.intp)
        np.frombuffer(self._cells, np.uint8)[(row * self._columns + column) - self._columns * _ROWS_ABOVE] = 1

    def keep_off_line(self, start: tuple[float, float], end: tuple[float, float]) -> None:
        for part in _PARTS_ALONG:
            x, y = start[0] + part * (end[0] - start[0]), start[1] + part * (end[1] - start[1])
            if self._is_inside(x, y, 0, 0):
                cell = int((y - self._corner[1]) / _CELL) * self._columns + int((x - self._corner[0]) / _CELL)
                self._cells[cell : cell - _CELLS_HIGH * self._columns : -self._columns] = b"\1" * _CELLS_HIGH

    def take(self, box: Rect) -> None:
        self._taken.append((box.x, box.y, box.right, box.bottom))

    def _is_inside(self, x: float, y: float, width: float, height: float) -> bool:
        stage_x, stage_y, stage_width, stage_height = self._within
        return 0 <= x - stage_x <= stage_width - width and 0 <= y - stage_y <= stage_height - height

    def _is_free(self, x: float, y: float, width: float, height: float) -> bool:
        """Whether a box is inside the stage and meets no other label."""
        for left, top, right, bottom in self._taken:
            if x < right and left < x + width and y < bottom and top < y + height:
                return False
        return self._is_inside(x, y, width, height)

    def beside_labels(self, box: Rect) -> Rect:
        """Move a box the least way up or down that leaves it inside the stage and clear of the other labels."""
        if self._is_free(*box):
            return box
        within = self._within
        x = min(max(box.x, within.x), within.right - box.width - 1e-6)
        heights = [box.y, within.y, within.bottom - box.height - 1e-6]
        heights += [y for _, top, _, bottom in self._taken for y in (bottom + 1, top - box.height - 1)]
        places = (Rect(x, y, box.width, box.height) for y in sorted(heights, key=lambda y: abs(y - box.y)))
        return next((place for place in places if self._is_free(*place)), box)

    def hides_something(self, box: Rect) -> bool:
        """Whether a box of any height has some of the scene behind it, or near it."""
        left, top = (int((edge - corner) / _CELL) for edge, corner in zip(box[:2], self._corner, strict=True))
        rows = slice(max(top - _CELLS_HIGH // 2, 0), top + int(box.height / _CELL))
        cells = np.frombuffer(self._cells, np.uint8).reshape(-1, self._columns)
        return bool(cells[rows, max(left, 0) : left + int(box.width / _CELL) + 1].any())

    def is_open(self, box: Rect) -> bool:
        """Whether it is free, and covers nothing."""
        return self._first_open(box, 0j, [0j]) is not None

    def in_the_open(self, box: Rect, outward: complex) -> Rect | None:
        """Return the nearest open place, by preference `outward`, if there is one in reach."""
        return self._first_open(box, outward, _MOVES, _SPARE_CELLS) or self._first_open(box, outward, _MOVES)

    def further_out(self, box: Rect, outward: complex) -> Rect | None:
        """The same, for a label that is deep inside something. It will need a leader line."""
        return self._first_open(box, outward, _FAR_MOVES, _SPARE_CELLS)

    def _first_open(self, box: Rect, outward: complex, moves: list[complex], spare: int = 0) -> Rect | None:
        x, y, width, height = box
        start = complex(x - self._corner[0], y - self._corner[1]) / _CELL
        step = outward / _CELL
        find, columns, cells_wide = self._cells.find, self._columns, int(width / _CELL) + 1
        for move in moves:
            cell = start + step * move
            first = int(cell.imag) * columns + int(cell.real)
            if find(1, first - spare, first + cells_wide + spare) < 0:
                place = complex(x, y) + outward * move
                if self._is_free(place.real, place.imag, width, height):
                    return Rect(place.real, place.imag, width, height)
        return None


def _things(stage: Stage) -> Iterator[Array]:
    """Points on all that a label should not hide."""
    lines = [shape.segments for shape in stage.shapes if isinstance(shape, Strokes)]
    if lines:
        rows = np.concatenate(lines)
        bold = rows[rows[:, 6] >= _BOLD_WIDTH]
        starts, spans = bold[:, :3], bold[:, 3:6] - bold[:, :3]
        is_long = np.abs(spans).sum(axis=1) > _LONG_SEGMENT
        yield from (starts, bold[:, 3:6], (starts[is_long] + _ALONG_A_SEGMENT * spans[is_long]).reshape(-1, 3))
    for shape in stage.shapes:
        if isinstance(shape, Solid) and shape.opacity > 0.5 and not shape.is_ground:
            yield shape.mesh.landmarks @ shape.matrix.T + shape.offset
