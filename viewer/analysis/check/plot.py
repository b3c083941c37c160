"""Draws a check's error before and after the fix, with Pillow alone, so that it needs no display."""

import math
import textwrap
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from viewer.analysis.check.result import CheckResult
from viewer.formats.media.pictures import save_png
from viewer.formats.media.plotting import round_step
from viewer.formats.resources import ASSETS
from viewer.geometry.arrays import Array

_WIDTH_PX = 1200
_LEFT_PX, _RIGHT_PX = 96, 1160
_PLOT_HEIGHT_PX = 240
_PANEL_HEIGHT_PX = 340
_LINE_PX = 24
_OVERSAMPLING = 2  # Pillow does not smooth its lines.
_INK, _FAINT, _GRID = "#1c2230", "#5d6678", "#e3e6ec"
_WRONG, _RIGHT = "#c8452c", "#14795f"


class _Sheet:
    """A white picture, drawn on in its final pixels."""

    def __init__(self, height_px: int) -> None:
        self.image = Image.new("RGB", (_WIDTH_PX * _OVERSAMPLING, height_px * _OVERSAMPLING), "white")
        self._draw = ImageDraw.Draw(self.image)

    def text(self, x: float, y: float, words: str, anchor: str, colour: str = _FAINT, heading_px: int = 0) -> None:
        face = "Inter-SemiBold.otf" if heading_px else "Inter-Regular.otf"
        font = ImageFont.truetype(ASSETS / "fonts" / face, (heading_px or 16) * _OVERSAMPLING)
        self._draw.text((x * _OVERSAMPLING, y * _OVERSAMPLING), words, colour, font, anchor)

    def line(self, points: list[tuple[float, float]], colour: str, width_px: int = 1) -> None:
        scaled = [(x * _OVERSAMPLING, y * _OVERSAMPLING) for x, y in points]
        self._draw.line(scaled, colour, width_px * _OVERSAMPLING, joint="curve")


def save_check_plot(path: Path, result: CheckResult, heading: str) -> None:
    """Write a PNG with one panel for the error as it stands, and one for what the fix leaves. Raises InputError."""
    panels = [("Angle between the two", result._as_is, _RIGHT if result.agrees else _WRONG)]
    if result._fixed:
        causes = " and ".join(result.explanations[0].causes)
        doubt = "" if result.is_certain else ", which is not certain"
        panels.append((f"After the fix for {causes}{doubt}", result._fixed, _RIGHT))
    lines = textwrap.wrap(result.verdict, 128, break_on_hyphens=False)
    top_px = 84 + _LINE_PX * len(lines)
    sheet = _Sheet(top_px + _PANEL_HEIGHT_PX * len(panels))
    sheet.text(40, 48, heading, "ls", _INK, heading_px=24)
    for number, line in enumerate(lines):
        sheet.text(40, 80 + _LINE_PX * number, line, "ls", _INK)
    for number, (title, left, colour) in enumerate(panels):
        panel_px = top_px + _PANEL_HEIGHT_PX * number
        sheet.text(40, panel_px + 16, title, "ls", colour, heading_px=17)
        _plot(sheet, panel_px + 36, left.times_s, left.plotted_deg, result.tolerance_deg, colour)
    save_png(path, np.asarray(sheet.image.reduce(_OVERSAMPLING)))


def _plot(sheet: _Sheet, top_px: int, times_s: Array, errors_deg: Array, tolerance_deg: float, colour: str) -> None:
    bottom_px = top_px + _PLOT_HEIGHT_PX
    start_s, end_s = span_s = float(times_s[0]), max(float(times_s[-1]), float(times_s[0]) + 1e-3)
    largest_deg = max(float(errors_deg.max()), 1e-6)
    step_deg = 45.0 if largest_deg > 100 else round_step(largest_deg / 5)
    ticks_deg = step_deg * np.arange(math.ceil(largest_deg / step_deg) + 1)
    for tick_deg, y in zip(ticks_deg, np.linspace(bottom_px, top_px, len(ticks_deg)), strict=True):
        sheet.line([(_LEFT_PX, y), (_RIGHT_PX, y)], _GRID if tick_deg else _FAINT)
        sheet.text(_LEFT_PX - 10, y, f"{tick_deg:.6g}°", "rm")
    step_s = round_step((end_s - start_s) / 10)
    for tick_s in step_s * np.arange(math.ceil(start_s / step_s), math.floor(end_s / step_s + 1e-9) + 1):
        x = float(np.interp(tick_s, span_s, [_LEFT_PX, _RIGHT_PX]))
        sheet.line([(x, bottom_px), (x, bottom_px + 5)], _FAINT)
        sheet.text(x, bottom_px + 10, f"{tick_s:.8g}", "mt")
    sheet.text((_LEFT_PX + _RIGHT_PX) / 2, bottom_px + 34, "time (s)", "mt")
    if tolerance_deg <= ticks_deg[-1]:
        y = bottom_px - _PLOT_HEIGHT_PX * tolerance_deg / ticks_deg[-1]
        for dash_px in range(_LEFT_PX, _RIGHT_PX - 6, 12):
            sheet.line([(dash_px, y), (dash_px + 6, y)], _INK)
        sheet.text(_RIGHT_PX, top_px - 20, f"dashed: the tolerance, {tolerance_deg:g}°", "rs")
    else:
        sheet.text(_RIGHT_PX, top_px - 20, f"all within the tolerance, {tolerance_deg:g}°", "rs")
    xs = np.interp(times_s, span_s, [_LEFT_PX, _RIGHT_PX])
    sheet.line(_outline(xs, bottom_px - _PLOT_HEIGHT_PX * errors_deg / ticks_deg[-1]), colour, 2)


def _outline(xs: Array, ys: Array) -> list[tuple[float, float]]:
    """Keep the lowest and the highest point of each column of pixels, so that no spike is lost."""
    starts = np.unique(xs.round(), return_index=True)[1]
    columns = zip(xs[starts], np.minimum.reduceat(ys, starts), np.maximum.reduceat(ys, starts), strict=True)
    return [(x, y) for x, low, high in columns for y in dict.fromkeys((low, high))]
