"""Shows the pulse test."""

from viewer.app.lab import Lab
from viewer.dynamics.pulse_test import NoPulseResult
from viewer.scene.numbers import fixed, small_degrees
from viewer.ui.panels.base import Panel, can_fly
from viewer.ui.widgets import readouts, text


def _draw(lab: Lab) -> None:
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
