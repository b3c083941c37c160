"""Shows the pulse test."""

from typing import TYPE_CHECKING

from viewer.dynamics.pulse_test import NoPulseResult, PulseResult
from viewer.scene.numbers import fixed, small_degrees
from viewer.ui import widgets
from viewer.ui.flight_source import FlightSource
from viewer.ui.panels import Panel, is_flying

if TYPE_CHECKING:
    from viewer.ui.lab import Lab


def pulse_result(lab: "Lab") -> PulseResult | NoPulseResult:
    return (
        lab.source.pulse_test.result()
        if isinstance(lab.source, FlightSource)
        else NoPulseResult("A log has no pulses.")
    )


def _draw(lab: "Lab") -> None:
    result = pulse_result(lab)
    if isinstance(result, NoPulseResult):
        widgets.note(result.reason)
        return
    colour = lab.palette.axes[result.axis]
    widgets.row(f"turn about body {'xyz'[result.axis]}", f"{fixed(result.turn_deg, 4)}°", colour=colour)
    widgets.row("expected, impulse / d", f"{fixed(result.expected_deg, 4)}°")
    widgets.row("off axis", small_degrees(result.off_axis_deg))
    widgets.note("At rest. Measured from the two attitudes." if result.settled else "Still turning…")


PULSE_PANEL = Panel("pulse", "Pulse test", _draw, is_flying)
