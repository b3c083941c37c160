"""Draws typeset formulas, with their live numbers."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

from viewer.app.readouts.live_numbers import Quantity
from viewer.formats.scenarios.formula import read_formula
from viewer.scene.palette import Colour
from viewer.ui.widgets import text
from viewer.ui.widgets.style import current, ink
from viewer.ui.widgets.toolkit import imgui
from viewer.ui.widgets.typesetting import Box, typeset

_BASELINE = 0.8  # Below the top of a line, as a part of the text size.
_LINE_GAP = 0.6
_SMALLEST = 8
_SAME_WIDTH = str.maketrans(dict.fromkeys("123456789+−\u2007", "0"))


@lru_cache(maxsize=64)
def _live_names(lines: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(name for line in lines for name in read_formula(line).live_names())


@lru_cache(maxsize=64)
def _stacked(lines: tuple[str, ...], size: float, samples: tuple[str, ...], scale: float) -> Box:
    """The lines flush left, with the top of the first at y = 0. `scale` is in the key since glyphs fit the pixels."""
    named = dict(zip(_live_names(lines), samples, strict=True))
    stack = Box()
    for line in lines:
        box = typeset(read_formula(line), size, named)
        stack.place(box, 0, stack.descent + box.ascent + (_LINE_GAP * size if stack.width else 0))
    return stack


class Formulas:
    """Lines of LaTeX at the largest size, up to `size`, that fits a room. Read `width` and `height`, then `draw`.

    Digits are all of one width, so the layout is kept until a number gains one.
    """

    def __init__(
        self, lines: Sequence[str], numbers: Mapping[str, Quantity], size: float, room: tuple[float, float]
    ) -> None:
        names = _live_names(tuple(lines))
        self._texts = {name: numbers[name].text if name in numbers else f"{{{name}}}" for name in names}
        samples = tuple(self._texts[name].translate(_SAME_WIDTH) for name in names)
        box = _stacked(tuple(lines), size, samples, current.scale)
        fit = min(room[0] / max(box.width, 1), room[1] / max(box.height, 1))
        self.size = size if fit >= 1 else float(max(int(size * fit), _SMALLEST))
        self._box = _stacked(tuple(lines), self.size, samples, current.scale)
        self.width = self._box.width
        self.height = self._box.height

    def draw(self, left: float, top: float) -> None:
        for x, y, size, node in self._box.letters:
            words = self._texts[node.text] if node.kind == "live" else node.text
            text.put(left + x, top + y - _BASELINE * size, words, _colour(node.colour), size, node.is_bold)
        draw = imgui.get_window_draw_list()
        for points, width, colour in self._box.lines:
            draw.add_polyline([imgui.ImVec2(left + x, top + y) for x, y in points], ink(_colour(colour)), width, 0)


def _colour(name: str) -> Colour:
    colour: Colour = getattr(current.palette, name or "text")
    return colour
