"""The three large angles, the gauge of the switch, and the tables of angles and rates."""

from math import degrees, sin

from viewer.app.commands.viewing import ChangeSetting
from viewer.app.lab import Lab
from viewer.dynamics.angles import SWITCH_SINE, angle_rates
from viewer.scene.numbers import fixed
from viewer.ui.panels.base import Panel
from viewer.ui.widgets import controls, layout, readouts, text
from viewer.ui.widgets.style import HUGE, SMALL

NAMES = ("yaw", "pitch", "roll")
LABELS = ("yaw ψ", "pitch θ", "roll φ")
ORDERS = {"A": "ZYX: yaw, pitch, roll", "B": "ZXY: yaw, roll, pitch"}


def shown_sequence(lab: Lab) -> str:
    return lab.display.state.sequence if lab.source.is_integrated else "A"


def angle_texts(lab: Lab) -> list[str]:
    angles_rad = lab.display.angles(shown_sequence(lab), lab.settings.continuous_angles)
    return [f"{fixed(degrees(angle))}°" for angle in angles_rad]


def draw_attitude(lab: Lab) -> None:
    palette, sequence, is_integrated = lab.palette, shown_sequence(lab), lab.source.is_integrated
    area = layout.claim(18)
    text.put(area.x, area.y, f"Sequence {sequence}" if is_integrated else "Attitude, NED", palette.accent, bold=True)
    text.put(area.right, area.y + 1.5, ORDERS[sequence], palette.dim, SMALL, align=1)
    is_crowded = lab.layout.is_presenting or lab.view_layout.open_panels
    readouts.large_angles(LABELS, angle_texts(lab), palette.angles, 38.0 if is_crowded else HUGE)
    if not is_integrated:
        return
    if not is_crowded:
        text.note("A is the usual order of the three rotations. B takes over where A nears gimbal lock.")
    readouts.gauge("|sin θ| of sequence A", abs(sin(lab.display.state.angles_a_rad[1])), SWITCH_SINE, "AB", sequence)


def _sequences(lab: Lab) -> None:
    display, continuous = lab.display, lab.settings.continuous_angles
    readouts.heading("", *(f"{name}, active" if name == display.state.sequence else name for name in "AB"))
    both = zip(display.angles("A", continuous), display.angles("B", continuous), strict=True)
    for label, colour, pair in zip(LABELS, lab.palette.angles, both, strict=True):
        readouts.row(label, *(f"{fixed(degrees(angle), 2)}°" for angle in pair), colour=colour)
    if (chosen := controls.choice("", continuous, {"Principal": False, "Continuous": True})) is not None:
        lab.request(ChangeSetting("continuous_angles", chosen))


def _rate_text(rate_rad_s: float) -> str:
    if not abs(rate_rad_s) < 1e4:
        return "∞"  # At lock a rate is a division by a rounding error, which is shown for what it stands for.
    return fixed(degrees(rate_rad_s), 1 if abs(rate_rad_s) < 170 else 0)


def _rates(lab: Lab) -> None:
    display, palette = lab.display, lab.palette
    body = display.state.rates_rad_s
    euler = [angle_rates(display.angles(name, lab.settings.continuous_angles), body, name) for name in "AB"]
    readouts.heading("°/s", "body", "Euler A", "Euler B", cell_width=74)
    for index, (name, letter) in enumerate(zip(NAMES, "rqp", strict=True)):
        rates = (body[2 - index], euler[0][index], euler[1][index])
        cells = map(_rate_text, rates)
        readouts.row(f"{letter}, {name}", *cells, colour=palette.angles[index], cell_width=74)


SEQUENCES_PANEL = Panel("sequences", "Sequences A and B", _sequences)
RATES_PANEL = Panel("rates", "Body rates and Euler rates", _rates)
