"""The three large angles, the gauge of the switch, and the tables of angles and rates."""

from collections.abc import Sequence
from math import degrees, sin
from typing import TYPE_CHECKING

from imgui_bundle import imgui

from viewer.dynamics.angles import SWITCH_SINE, angle_rates
from viewer.scene.numbers import fixed
from viewer.scene.palette import Colour, mix
from viewer.ui import controls, widgets
from viewer.ui.panels import Panel
from viewer.ui.style import HUGE, LEAD, SMALL, current, ink

if TYPE_CHECKING:
    from viewer.ui.lab import Lab

NAMES = ("yaw", "pitch", "roll")
SYMBOLS = ("ψ", "θ", "φ")
ORDERS = {"A": "ZYX: yaw, pitch, roll", "B": "ZXY: yaw, roll, pitch"}


def large_angles(labels: Sequence[str], values: Sequence[str], colours: Sequence[Colour], size: float = HUGE) -> None:
    for label, value, colour in zip(labels, values, colours, strict=True):
        area = widgets.claim(size - 4)
        room = area.width - widgets.measure(label, LEAD, True).x - 12
        fitted = size if widgets.measure(value, size).x <= room else 30.0
        widgets.put(area.x, area.y + 0.8 * (size - LEAD) - 3, label, colour, LEAD, bold=True)
        widgets.put(area.right, area.y + 0.8 * (size - fitted) - 3, value, colour, fitted, align=1)


def draw_attitude(lab: "Lab") -> None:
    reading, palette = lab.reading, lab.palette
    sequence = reading.state.sequence
    area = widgets.claim(18)
    widgets.put(area.x, area.y, f"Sequence {sequence}", palette.accent, bold=True)
    widgets.put(area.right, area.y + 1.5, ORDERS[sequence], palette.dim, SMALL, align=1)
    values = [f"{fixed(degrees(angle))}°" for angle in reading.angles(sequence, lab.settings.continuous_angles)]
    labels = [f"{name} {symbol}" for name, symbol in zip(NAMES, SYMBOLS, strict=True)]
    large_angles(labels, values, palette.angles, 42.0 if lab.room.presenting else HUGE)
    _gauge(abs(sin(reading.state.angles_a_rad[1])), sequence)


def _gauge(sine: float, sequence: str) -> None:
    area, palette, draw = widgets.claim(56), current.palette, imgui.get_window_draw_list()
    widgets.put(area.x, area.y + 2, "|sin θ| of sequence A", palette.dim, SMALL)
    widgets.put(area.right, area.y + 1, fixed(sine, 3), palette.text, align=1)
    y, mark_x, now_x = area.y + 30, area.x + SWITCH_SINE * area.width, area.x + sine * area.width
    for name, left, right in (("A", area.x, mark_x), ("B", mark_x, area.right)):
        is_active = name == sequence
        draw.add_rect_filled((left, y - 3), (right, y + 3), ink(mix(palette.rule, palette.accent, 0.35 * is_active)), 3)
        widgets.put(
            (left + right) / 2, y + 10, name, palette.accent if is_active else palette.dim, SMALL, is_active, 0.5
        )
    widgets.rule(mark_x - 1, y - 7, mark_x + 1, y + 7, palette.text)
    widgets.put(mark_x, y + 10, f"{SWITCH_SINE:g}", palette.dim, SMALL, align=0.5)
    draw.add_circle_filled((now_x, y), 6, ink(palette.accent))


def _sequences(lab: "Lab") -> None:
    reading, continuous = lab.reading, lab.settings.continuous_angles
    widgets.heading("", *(f"{name}, active" if name == reading.state.sequence else name for name in "AB"))
    both = zip(reading.angles("A", continuous), reading.angles("B", continuous), strict=True)
    for name, symbol, colour, pair in zip(NAMES, SYMBOLS, lab.palette.angles, both, strict=True):
        widgets.row(f"{name} {symbol}", *(f"{fixed(degrees(angle), 2)}°" for angle in pair), colour=colour)
    if (chosen := controls.choice("", continuous, {"Principal": False, "Continuous": True})) is not None:
        lab.preferences.change(continuous_angles=chosen)


def _rates(lab: "Lab") -> None:
    reading, palette = lab.reading, lab.palette
    body = reading.state.rates_rad_s
    euler = [angle_rates(reading.angles(name, lab.settings.continuous_angles), body, name) for name in "AB"]
    widgets.heading("°/s", "body", "Euler A", "Euler B", cell_width=74)
    for index, (name, letter) in enumerate(zip(NAMES, "rqp", strict=True)):
        # At lock a rate is a division by a rounding error, which is shown for what it stands for.
        rates = (body[2 - index], euler[0][index], euler[1][index])
        cells = [fixed(degrees(rate), 1 if abs(rate) < 170 else 0) if abs(rate) < 1e4 else "∞" for rate in rates]
        widgets.row(f"{letter}, {name}", *cells, colour=palette.angles[index], cell_width=74)


SEQUENCES_PANEL = Panel("sequences", "Sequences A and B", _sequences)
RATES_PANEL = Panel("rates", "Body rates and Euler rates", _rates)
