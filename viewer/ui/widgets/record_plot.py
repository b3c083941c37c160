"""A plot of a whole record, up from zero."""

from math import ceil
from typing import NamedTuple

import numpy as np

from viewer.formats.media.plotting import round_step
from viewer.geometry.arrays import Array
from viewer.scene.camera import Rect
from viewer.scene.palette import Colour
from viewer.ui.widgets import layout, plots, text
from viewer.ui.widgets.style import SMALL, current

Span = tuple[float, float]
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
    area = plots.plot(rect, record.title, span_s, times_s, curves, ticks, [f"{tick:.6g}" for tick in ticks])
    if area:
        _draw_tolerance(area, tolerance, ticks[-1])
    return area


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
    text.put(area.right - 4, max(y - SMALL - 3, area.y), "tolerance", current.palette.dim, SMALL, align=1)
