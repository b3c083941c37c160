"""Lays a formula's tree out as letters and lines. Lengths are interface pixels from the baseline's left end."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from viewer.formats.scenarios.formula import Node
from viewer.ui.widgets.text import measure

Points = Sequence[tuple[float, float]]

# As parts of the text size.
_ASCENT, _DESCENT, _AXIS, _SCRIPT = 0.76, 0.22, 0.27, 0.74
_RELATIONS = "=≈≠<>≤≥←→≡"
_BINARY = "+−±×·⊗"
_OPENING, _CLOSING = "([{", ")]}"
_FUNCTIONS = ("sin", "cos", "tan", "arcsin", "arccos", "arctan", "log", "ln", "exp", "det")
_SHORT_LETTERS = "acegmnopqrsuvwxyzαγεηικνπρστφψω"
_ACCENT_SHAPES: dict[str, Points] = {
    "^": [(-1, 0.4), (0, -0.4), (1, 0.4)],
    "¯": [(-1.2, 0), (1.2, 0)],
    "~": [(-1.2, 0.2), (-0.5, -0.25), (0.5, 0.25), (1.2, -0.2)],
    "→": [(-1.2, 0), (1.2, 0), (0.6, -0.45), (1.2, 0), (0.6, 0.45)],
}


class Letters(NamedTuple):
    x: float
    y: float
    size: float
    node: Node


class Line(NamedTuple):
    points: Points
    width: float
    colour: str


@dataclass
class Box:
    width: float = 0.0
    ascent: float = 0.0
    descent: float = 0.0
    letters: list[Letters] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)

    @property
    def height(self) -> float:
        return self.ascent + self.descent

    def place(self, other: "Box", x: float, y: float = 0.0) -> None:
        """Take another box in, and grow to hold it. y is downward."""
        self.letters += [each._replace(x=each.x + x, y=each.y + y) for each in other.letters]
        self.lines += [line._replace(points=[(a + x, b + y) for a, b in line.points]) for line in other.lines]
        self.width = max(self.width, x + other.width)
        self.ascent = max(self.ascent, other.ascent - y)
        self.descent = max(self.descent, other.descent + y)


def typeset(node: Node, size: float, samples: Mapping[str, str]) -> Box:
    """`samples` gives a text as wide as each live number."""
    if node.kind == "row":
        return _row(node.parts, size, samples)
    if node.kind == "table":
        return _table(node, size, samples)
    if node.kind == "space":
        return Box(float(node.text) * size)
    if node.kind == "scripts":
        base, below, above = node.parts
        small = max(_SCRIPT * size, 1.0)
        return _scripts(
            typeset(base, size, samples), typeset(below, small, samples), typeset(above, small, samples), size
        )
    if node.parts:
        builders: dict[str, Callable[..., Box]] = {"fraction": _fraction, "accent": _accent, "root": _root}
        return builders[node.kind](node, size, *(typeset(part, size, samples) for part in node.parts))
    if node.text == "⊗":
        return _circled_cross(node, size)
    width = measure(samples[node.text] if node.kind == "live" else node.text, size, node.is_bold).x
    return Box(width, _ASCENT * size, _DESCENT * size, [Letters(0, 0, size, node)])


def _stroke(points: Points, size: float, colour: str) -> Line:
    return Line(points, size / 15, colour)


def _circle(x: float, y: float, radius: float) -> Points:
    return [(x + radius * np.cos(turn), y + radius * np.sin(turn)) for turn in np.linspace(0, 2 * np.pi, 17)]


def _is_one_of(node: Node, signs: str) -> bool:
    return node.kind == "operator" and len(node.text) == 1 and node.text in signs


def _is_function(node: Node) -> bool:
    return _is_function(node.parts[0]) if node.kind == "scripts" else node.text in _FUNCTIONS


def _gap_ems(parts: Sequence[Node], index: int) -> float:
    """Return the space before a part of a row."""

    def is_binary(place: int) -> bool:
        has_left_side = place > 0 and not _is_one_of(parts[place - 1], _RELATIONS + _BINARY + _OPENING + ",")
        return has_left_side and _is_one_of(parts[place], _BINARY)

    part = parts[index]
    if _is_one_of(part, _RELATIONS):
        return 0.3
    if not index:
        return 0.0
    before = parts[index - 1]
    if _is_one_of(before, _RELATIONS + ",") or is_binary(index) or is_binary(index - 1):
        return 0.26
    if (before.kind == "operator" and not _is_one_of(before, _CLOSING)) or part.kind == "operator":
        return 0.0
    return 0.17 if _is_function(part) or _is_function(before) or "fraction" in (part.kind, before.kind) else 0.04


def _row(parts: Sequence[Node], size: float, samples: Mapping[str, str]) -> Box:
    boxes = [typeset(part, size, samples) for part in parts]

    def stretch(first: int, last: int) -> None:
        ascent = max(box.ascent for box in boxes[first : last + 1])
        descent = max(box.descent for box in boxes[first : last + 1])
        for place in {first, last} if ascent + descent > 1.6 * size else ():
            if _is_one_of(parts[place], _OPENING + _CLOSING):
                boxes[place] = _tall_bracket(parts[place], size, ascent, descent)

    opened: list[int] = []
    for index, part in enumerate(parts):
        if _is_one_of(part, _OPENING):
            opened.append(index)
        elif _is_one_of(part, _CLOSING) and opened:
            stretch(opened.pop(), index)
    for index in opened:
        stretch(index, len(parts) - 1)
    row = Box()
    for index, box in enumerate(boxes):
        row.place(box, row.width + size * _gap_ems(parts, index))
    return row


def _tall_bracket(node: Node, size: float, ascent: float, descent: float) -> Box:
    """Each shape is that of an opening bracket, from its top to its foot, in a unit square."""
    shape: Points = [(1, 0), (0, 0), (0, 1), (1, 1)]
    if node.text in "()":
        shape = [((2 * down - 1) ** 4, down) for down in np.linspace(0, 1, 17)]
    elif node.text in "{}":
        shape = [(1, 0), (0.5, 0.04), (0.5, 0.46), (0, 0.5), (0.5, 0.54), (0.5, 0.96), (1, 1)]
    is_opening = node.text in _OPENING
    points = [(size * (0.12 + 0.24 * (x if is_opening else 1 - x)), y * (ascent + descent) - ascent) for x, y in shape]
    return Box(0.48 * size, ascent, descent, lines=[_stroke(points, size, node.colour)])


def _circled_cross(node: Node, size: float) -> Box:
    x, y, arm = 0.35 * size, -_AXIS * size, 0.22 * size
    arms = [[(x - arm, y - lean), (x + arm, y + lean)] for lean in (arm, -arm)]
    lines = [_stroke(points, size, node.colour) for points in (_circle(x, y, 0.32 * size), *arms)]
    return Box(2 * x, _ASCENT * size, _DESCENT * size, lines=lines)


def _fraction(node: Node, size: float, top: Box, bottom: Box) -> Box:
    width, axis_y = max(top.width, bottom.width) + 0.2 * size, -_AXIS * size
    box = Box(width, lines=[_stroke([(0, axis_y), (width, axis_y)], size, node.colour)])
    box.place(top, (width - top.width) / 2, axis_y - 0.1 * size - top.descent)
    box.place(bottom, (width - bottom.width) / 2, axis_y + 0.1 * size + bottom.ascent)
    return box


def _scripts(base: Box, below: Box, above: Box, size: float) -> Box:
    box = Box()
    box.place(base, 0)
    box.place(below, base.width, base.descent)
    box.place(above, base.width, 0.36 * size - base.ascent)
    return box


def _accent(node: Node, size: float, base: Box) -> Box:
    is_short = all(each.node.text in _SHORT_LETTERS for each in base.letters) and not base.lines
    x, y, arm = base.width / 2, -base.ascent + (0.07 if is_short else -0.09) * size, 0.2 * size
    box = Box(ascent=0.12 * size - y)
    box.place(base, 0)
    if node.text in "˙¨":
        offsets = (0.0,) if node.text == "˙" else (-0.13 * size, 0.13 * size)
        box.lines += [Line(_circle(x + offset, y, 0.04 * size), 0.09 * size, node.colour) for offset in offsets]
        return box
    shape = _ACCENT_SHAPES[node.text]
    box.lines.append(_stroke([(x + arm * right, y + arm * down) for right, down in shape], size, node.colour))
    return box


def _root(node: Node, size: float, base: Box) -> Box:
    top, foot = -base.ascent - 0.08 * size, base.descent - 0.1 * size
    hook = [(0, foot - 0.3 * size), (0.1 * size, foot - 0.38 * size), (0.27 * size, foot), (0.52 * size, top)]
    box = Box(base.width + 0.7 * size, 0.05 * size - top)
    box.lines.append(_stroke([*hook, (box.width, top)], size, node.colour))
    box.place(base, 0.6 * size)
    return box


def _table(node: Node, size: float, samples: Mapping[str, str]) -> Box:
    rows = [[typeset(cell, size, samples) for cell in row.parts] for row in node.parts]
    count = max(map(len, rows), default=0)
    widths = [max(row[column].width for row in rows if column < len(row)) for column in range(count)]
    # Equations that are lined up have their own spaces about the sign, and need more room between them.
    is_aligned = any([cell.text for cell in row.parts[:2]] == ["right", "left"] for row in node.parts)
    column_gap, row_gap = (0.0, 0.36 * size) if is_aligned else (0.6 * size, 0.14 * size)
    stack, y = Box(), -row_gap
    for row, cells in zip(rows, node.parts, strict=True):
        ascent = max((cell.ascent for cell in row), default=0)
        y += ascent + row_gap * (1.8 if y > 0 and ascent > 1.6 * size else 1)  # Or two brackets would read as one.
        for column, (box, cell) in enumerate(zip(row, cells.parts, strict=True)):
            slack = (widths[column] - box.width) * {"left": 0, "right": 1}.get(cell.text, 0.5)
            stack.place(box, sum(widths[:column]) + column * column_gap + slack, y)
        y += max((cell.descent for cell in row), default=0)
    table = Box()
    table.place(stack, 0, -y / 2 - _AXIS * size)
    return table
