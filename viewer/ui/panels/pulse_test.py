"""Shows the pulse test."""

from viewer.app.commands.testing import TORQUE_VIEW
from viewer.app.commands.viewing import ShowView
from viewer.app.lab import Lab
from viewer.dynamics.pulse_test import NoPulseResult
from viewer.scene.numbers import fixed, small_degrees
from viewer.ui.panels.base import Panel, can_fly
from viewer.ui.widgets import controls, readouts, text


def _draw(lab: Lab) -> None:
    if not lab.layout.is_presenting and controls.button_row("Judge every press in the Torque test"):
        lab.request(ShowView(TORQUE_VIEW))
    result = lab.source.pulse_result()
    if isinstance(result, NoPulseResult):
        text.note(result.reason)
        return
    colour = lab.palette.axes[result.axis]
    readouts.row(f"turn about body {'xyz'[result.axis]}", f"{fixed(result.turn_deg, 4)}°", colour=colour)
    readouts.row("expected, impulse / d", f"{fixed(result.expected_deg, 4)}°")
    readouts.row("off axis", small_degrees(result.off_axis_deg))
    text.note("At rest. Measured from the two attitudes." if result.settled else "Still turning…")


PULSE_PANEL = Panel("pulse", "Pulse test", _draw, can_fly)
