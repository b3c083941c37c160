"""The few large numbers that stand in for the sidebar, in a lesson step or a presentation."""

import re
from collections.abc import Mapping, Sequence
from math import isnan

from imgui_bundle import imgui

from viewer.app.lab import Lab
from viewer.app.readouts.live_numbers import Quantity
from viewer.scene.camera import Rect
from viewer.scene.palette import Colour, Palette
from viewer.ui.views.base import Figure
from viewer.ui.widgets import layout, text
from viewer.ui.widgets.style import BODY, LEAD

_COLUMN_WIDTH = 204.0
_STRIP_HEIGHT = 44.0
_SIZES = (38.0, 30.0, 23.0, LEAD, BODY)


def chosen_figures(lab: Lab) -> list[Figure] | None:
    """Those that a [view] table's `numbers` asks for, if it does."""
    labels = lab.view_layout.numbers
    if labels is None:
        return None
    values = lab.numbers if labels else {}
    return [Figure(label, _text(name, values), _colour(name, label, lab.palette)) for name, label in labels.items()]


def _text(name: str, values: Mapping[str, Quantity]) -> str:
    if name not in values:
        return f"no {name} here"
    return "–" if isnan(values[name].value) else values[name].text


def _colour(name: str, label: str, palette: Palette) -> Colour:
    if entrant := re.fullmatch(r"(?:error|defect|energy_drift|momentum_drift)_([1-4])", name):
        return palette.series[int(entrant[1]) - 1]
    words = {name, *name.split("_")[:1], *label.split()[:1]}
    families = ({"yaw", "r", "beta"}, {"pitch", "q", "alpha"}, {"roll", "p", "bank"})
    return next((colour for colour, names in zip(palette.angles, families, strict=True) if words & names), palette.text)


def draw_stacked(lab: Lab, figures: Sequence[Figure], height: float) -> None:
    """Into the present layout, each under its label."""
    width = imgui.get_content_region_avail().x
    tallest = height / max(len(figures), 1) - 34
    size = _fitting_size([figure.text for figure in figures], width, tallest)
    for label, words, colour in figures:
        head = layout.claim(BODY - 4)
        text.put(head.x, head.y, label, lab.palette.dim)
        text.put(head.x, layout.claim(size + 6).y, words, colour, size)


def _fitting_size(texts: Sequence[str], width: float, tallest: float) -> float:
    sizes = (size for size in _SIZES if size <= tallest and all(text.measure(each, size).x <= width for each in texts))
    return next(sizes, _SIZES[-1])


def draw_headline(lab: Lab, figures: Sequence[Figure], free: Rect, is_strip: bool) -> Rect:
    """Take room from the top or the left, and return what is left."""
    if not figures:
        return free
    if not is_strip:
        with layout.region("headline", free._replace(width=_COLUMN_WIDTH), (18, 16)):
            draw_stacked(lab, figures, free.height - 24)
        return free.inset(left=_COLUMN_WIDTH)
    strip = free._replace(height=_STRIP_HEIGHT)
    with layout.region("headline", strip):
        for cell, (label, words, colour) in zip(strip.inset(16, 0, 16).cells(len(figures)), figures, strict=True):
            label_width = text.measure(label).x
            divide_x = cell.x + max(0.42 * cell.width, label_width + 5)
            size = _fitting_size([words], cell.right - divide_x - 5, _STRIP_HEIGHT - 14)
            text.put(divide_x - 5, cell.y + 34 - 0.8 * BODY, label, lab.palette.dim, align=1)
            text.put(divide_x + 5, cell.y + 34 - 0.8 * size, words, colour, size)
    return free.inset(top=_STRIP_HEIGHT)
