"""Plots against time. Each returns the area inside its axes, unless that is out of sight."""

from collections.abc import Iterable, Sequence
from math import ceil, floor, log10
from typing import NamedTuple

import numpy as np

from viewer.formats.media.plotting import round_step
from viewer.geometry.arrays import Array
from viewer.scene.camera import Rect
from viewer.scene.numbers import fixed
from viewer.scene.palette import Colour
from viewer.ui.widgets import text
from viewer.ui.widgets.glossary import explain_area, tooltip
from viewer.ui.widgets.style import SMALL, current, font
from viewer.ui.widgets.toolkit import imgui, implot

Curve = tuple[str, Colour, Array]
Legend = Sequence[tuple[str, Colour]]
_TITLE_HEIGHT = 20
_LEGEND_GAP = 10
_CLICK_PX = 3
MARGIN = 0.07  # Of the range of the ticks, above and below them.
_LOG_FLOOR = -16  # Rounding noise, and exact zeros, are drawn here.


def linear_plot(
    rect: Rect,
    title: str,
    span_s: tuple[float, float],
    times_s: Array,
    curves: Sequence[Curve],
    marks_s: Sequence[float],
) -> Rect | None:
    finite = [values[np.isfinite(values)] for _, _, values in curves]
    low = min((float(values.min(initial=-5)) for values in finite), default=-5)
    high = max((float(values.max(initial=5)) for values in finite), default=5)
    step = next((s for s in (5, 10, 15, 30, 45, 90, 180, 360) if high - low <= 4 * s), 360 * ceil((high - low) / 1440))
    ticks = [float(tick * step) for tick in range(floor(low / step), ceil(high / step) + 1)]
    legend = [(name, colour) for name, colour, _ in curves]
    legend += [("switch", current.palette.accent)] if marks_s else []
    # Of one width, so that plots above each other share their time axis.
    labels = [fixed(tick, 0).rjust(4, "\u2007") for tick in ticks]
    return plot(rect, title, span_s, times_s, curves, ticks, labels, marks_s, legend)


def signed_plot(
    rect: Rect, title: str, span_s: tuple[float, float], times_s: Array, curves: Sequence[Curve]
) -> Rect | None:
    """For values of any size, with zero in the middle."""
    largest = max(float(np.abs(values).max(initial=0.0)) for *_, values in curves)
    largest = largest if 1e-9 < largest < 1e30 else 1.0
    decade = 10.0 ** floor(log10(largest))
    limit = next(factor * decade for factor in (1, 2, 5, 10) if factor * decade >= largest * (1 - 1e-6))
    ticks = [-limit, 0.0, limit]
    labels = [f"{tick:g}".replace("-", "−") for tick in ticks]
    return plot(rect, title, span_s, times_s, curves, ticks, labels, (), [(name, colour) for name, colour, _ in curves])


def _draw_heading(rect: Rect, title: str, legend: Legend) -> float:
    """Return its height. The legend has a line of its own where the two do not fit on one."""
    widths = [text.measure(name, SMALL, True).x + _LEGEND_GAP for name, _ in legend]
    has_room = text.measure(title, SMALL).x + sum(widths) + 12 <= rect.width
    height = _TITLE_HEIGHT if has_room or not legend else 2 * _TITLE_HEIGHT - 4
    text.put(rect.x + 6, rect.y + 3, text.shortened(title, rect.width - 12, SMALL), current.palette.text, SMALL)
    explain_area(title, rect._replace(height=_TITLE_HEIGHT))
    x = rect.right - 6 - sum(widths) + _LEGEND_GAP
    for (name, colour), width in zip(legend, widths, strict=True):
        text.put(x, rect.y + 3 + height - _TITLE_HEIGHT, name, colour, SMALL, bold=True)
        x += width
    return height


def log_plot(
    rect: Rect, title: str, span_s: tuple[float, float], times_s: Array, curves: Sequence[Curve]
) -> Rect | None:
    logs = [(name, colour, np.log10(np.maximum(values, 10.0**_LOG_FLOOR))) for name, colour, values in curves]
    ranked = np.sort([values for *_, values in logs]) if len(times_s) else np.array([[_LOG_FLOOR, 0]])
    # The lowest tenth of each curve is its start and its zero crossings, which would squash the rest.
    low, high = floor(ranked[:, ranked.shape[1] // 10].min()), ceil(ranked.max())
    step = max(ceil((high - low) / (4 if rect.height > 170 else 3)), 1)
    ticks = [float(high - step * below) for below in range(max(ceil((high - low) / step), 2), -1, -1)]
    # Raised digits are too small for a projector.
    labels = [f"{10**tick:g}" if -3 < tick < 4 else f"1e{fixed(tick, 0)}" for tick in ticks]
    return plot(rect, title, span_s, times_s, logs, ticks, labels, ())


def plot(
    rect: Rect,
    title: str,
    span_s: tuple[float, float],
    times_s: Array,
    curves: Iterable[Curve],
    ticks: list[float],
    tick_labels: list[str],
    marks_s: Sequence[float] = (),
    legend: Legend = (),
) -> Rect | None:
    palette = current.palette
    area = None
    rect = rect.inset(top=_draw_heading(rect, title, legend))
    imgui.set_cursor_screen_pos((rect.x, rect.y))
    imgui.push_font(font(), SMALL)
    flags = implot.Flags_.canvas_only | implot.Flags_.no_inputs | implot.Flags_.no_frame
    if implot.begin_plot(f"##{title}", (rect.width, rect.height), flags):
        bare, margin = implot.AxisFlags_.no_tick_marks, MARGIN * (ticks[-1] - ticks[0])
        implot.setup_axes("", "", bare | implot.AxisFlags_.no_grid_lines, bare)
        implot.setup_axes_limits(*span_s, ticks[0] - margin, ticks[-1] + margin, implot.Cond_.always)
        every = ceil(len(ticks) * SMALL / max(rect.height - 24, SMALL))  # So that none overlap.
        implot.setup_axis_ticks(implot.ImAxis_.y1, ticks[::every], tick_labels[::every])
        every_s = round_step(max(70 * (span_s[1] - span_s[0]) / rect.width, 1e-6))
        last_s = span_s[1] - 14 * (span_s[1] - span_s[0]) / rect.width  # A later label would hang over the edge.
        seconds = [every_s * count for count in range(ceil(span_s[0] / every_s), floor(last_s / every_s) + 1)]
        if seconds:
            implot.setup_axis_ticks(implot.ImAxis_.x1, seconds, [f"{s:.10g} s" for s in seconds])
        if marks_s:
            implot.plot_inf_lines(
                "switch", np.array(marks_s), implot.Spec(line_color=imgui.ImVec4(*palette.accent, 0.7), line_weight=1.4)
            )
        for name, colour, values in curves:
            if len(times_s) > 1:
                spec = implot.Spec(line_color=imgui.ImVec4(*colour, 1), line_weight=1.8)
                implot.plot_line(name, np.ascontiguousarray(times_s), np.ascontiguousarray(values, dtype=float), spec)
        corner, size = implot.get_plot_pos(), implot.get_plot_size()
        area = Rect(corner.x, corner.y, size.x, size.y)
        implot.end_plot()
    imgui.pop_font()
    return area


class PlotMouse(NamedTuple):
    """Distances are parts of the plot's width."""

    across: float
    is_click: bool
    notches: float
    dragged: float


def mouse_on(name: str, area: Rect, explains: bool) -> PlotMouse:
    io, width = imgui.get_io(), max(area.width, 1)
    imgui.set_cursor_screen_pos((area.x, area.y))
    is_released = imgui.invisible_button(name, (width, max(area.height, 1)))
    tooltip("Scroll to zoom, drag to pan, and click to go to a time" if explains else "")
    is_drag = io.mouse_drag_max_distance_sqr[0] >= _CLICK_PX**2
    return PlotMouse(
        across=min(max((io.mouse_pos.x - area.x) / width, 0), 1),
        is_click=is_released and not is_drag,
        notches=min(max(io.mouse_wheel, -50), 50) if imgui.is_item_hovered() else 0,
        dragged=io.mouse_delta.x / width if is_drag and imgui.is_item_active() else 0,
    )
