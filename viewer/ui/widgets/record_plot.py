"""A plot of a whole record, up from zero."""

from math import ceil
from typing import NamedTuple

import numpy as np

from viewer.formats.media.plotting import round_step
from viewer.geometry.arrays import Array
from viewer.scene.camera import Rect
from viewer.scene.palette import Colour
from viewer.ui.widgets import layout, plots, text
from viewer.ui.widgets.style import SMALL, current, ink

Span = tuple[float, float]
_WIDEST_LABEL = "0.0005"
_LEAST_HEIGHT = 1e-6  # Below this is rounding noise, which should lie flat.


class Record(NamedTuple):
    title: str
    colour: Colour
    times_s: Array
    values: Array


def draw(rect: Rect, record: Record, span_s: Span, tolerance: float) -> Rect | None:
    """The scale follows the part on show. A line is ruled at the tolerance, if it is within that scale."""
    times_s, values = outline(record.times_s, record.values, span_s, max(int(rect.width), 1))
    highest = max(float(values.max(initial=0.0)), _LEAST_HEIGHT)
    step = 45.0 * ceil(highest / 180) if highest > 100 else round_step(highest / 4)
    ticks = [step * count for count in range(ceil(highest / step - 1e-9) + 1)]
    curves = [(record.title, record.colour, values)]
    labels = [_padded(f"{tick:.6g}") for tick in ticks]
    area = plots.plot(rect, record.title, span_s, times_s, curves, ticks, labels)
    if area:
        _draw_tolerance(area, tolerance, ticks[-1])
    return area


def _padded(label: str) -> str:
    """To one width, so that plots above each other share their time axis."""
    spare = text.measure(_WIDEST_LABEL, SMALL).x - text.measure(label, SMALL).x
    return "\u200a" * round(spare / text.measure("\u200a", SMALL).x) + label


def outline(times_s: Array, values: Array, span_s: Span, columns: int) -> tuple[Array, Array]:
    """Keep the lowest and the highest value of each column of pixels, so that no spike is lost."""
    first, last = times_s.searchsorted(span_s)
    rows = slice(max(first - 1, 0), last + 1)  # With one beyond each end, the line reaches the edges.
    times_s, values = times_s[rows], values[rows]
    if len(times_s) <= 2 * columns:
        return times_s, values
    starts = np.unique(times_s.searchsorted(np.linspace(times_s[0], times_s[-1], columns, endpoint=False)))
    extremes = np.column_stack([np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)])
    return times_s[starts].repeat(2), extremes.ravel()


def _draw_tolerance(area: Rect, tolerance: float, top: float) -> None:
    if tolerance > top:
        return
    y = area.bottom - area.height * (tolerance / top + plots.MARGIN) / (1 + 2 * plots.MARGIN)
    layout.rule(area.x, y, area.right, y, current.palette.dim)
    left, top = area.right - text.measure("tolerance", SMALL).x - 4, max(y - SMALL - 4, area.y)
    text.faint_plate(left - 4, top, area.right, top + SMALL + 2, ink(current.palette.background, 0.9))
    text.put(left, top, "tolerance", current.palette.dim, SMALL)
