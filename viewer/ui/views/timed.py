"""What the views of a flight or a log have in common."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from math import degrees, hypot, sin
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from viewer.dynamics.angles import angle_rates
from viewer.dynamics.pulse_test import NoPulseResult
from viewer.dynamics.state import Divergence
from viewer.geometry.arrays import Array, wrap_angle
from viewer.geometry.axis_angle import axis_angle_from_quaternion
from viewer.scene.camera import Rect, Stage
from viewer.scene.horizon import horizon_stage
from viewer.scene.numbers import fixed
from viewer.scene.overlays import nose_directions, pulse_arrows, rotation_axis, trail
from viewer.scene.shapes import Shape
from viewer.ui import plots
from viewer.ui.panels import Panel, angles
from viewer.ui.panels.attitude import ATTITUDE_PANEL
from viewer.ui.panels.log import LOG_PANEL
from viewer.ui.panels.model import AUTOPILOT_PANEL, BODY_PANEL, INTEGRATOR_PANEL
from viewer.ui.panels.pulse_test import PULSE_PANEL, pulse_result
from viewer.ui.views.base import OptionsT, Quantity, View, quantities, quantity

if TYPE_CHECKING:
    from viewer.ui.lab import Lab

PLOT_SPAN_S = 12.0


@dataclass
class NoOptions:
    pass


def _principal(angles_a_rad: Array) -> Array:
    """Fold continuous angles, and break each curve where it jumps."""
    folded = wrap_angle(angles_a_rad)
    over = np.abs(folded[:, 1]) > np.pi / 2
    folded[over] = wrap_angle(folded[over] * (1, -1, 1) + np.pi)
    folded[1:][np.abs(np.diff(folded, axis=0)) > 2] = np.nan
    return folded


class TimedView(View[OptionsT]):
    group = "Fly"
    follows_time = True
    panels: ClassVar[tuple[Panel, ...]] = (
        LOG_PANEL,
        angles.SEQUENCES_PANEL,
        angles.RATES_PANEL,
        PULSE_PANEL,
        ATTITUDE_PANEL,
        AUTOPILOT_PANEL,
        BODY_PANEL,
        INTEGRATOR_PANEL,
    )

    def draw_readouts(self, lab: "Lab") -> None:
        angles.draw_attitude(lab)

    def reset(self, lab: "Lab") -> None:
        lab.source.reset()

    def divergence(self, lab: "Lab") -> Divergence | None:
        return lab.reading.divergence

    def hints(self, lab: "Lab") -> dict[str, tuple[str, ...]]:
        flying = {
            "roll": ("roll_left", "roll_right"),
            "pitch": ("pitch_up", "pitch_down"),
            "yaw": ("yaw_left", "yaw_right"),
        }
        return {**(flying if lab.flight else {}), "pause": ("pause",), **super().hints(lab)}

    def marks(self, lab: "Lab", with_trail: bool = False) -> list[Shape]:
        """The pulse arrows, the nose's trail and the axis of rotation, as far as they are wanted."""
        reading, hidden, palette = lab.reading, lab.look.hidden, lab.palette
        shapes = [] if "pulse arrows" in hidden else pulse_arrows(reading.R_WB, reading.pulses, palette)
        if with_trail or "nose trail" not in hidden:
            now_s = reading.state.time_s
            attitudes = np.vstack([lab.source.history(now_s - PLOT_SPAN_S, now_s).q_WB, reading.state.q_WB])
            shapes += trail(1.1 * nose_directions(attitudes), palette.series[2])
        if ATTITUDE_PANEL.name in lab.room.panels:
            axis_W, angle_rad = axis_angle_from_quaternion(reading.state.q_WB)
            if angle_rad > 1e-9:
                shapes += rotation_axis(axis_W, f"axis, {fixed(degrees(angle_rad), 0)}°", palette.accent)
        return shapes

    def instruments(self, lab: "Lab", rect: Rect, is_central: bool = False) -> list[Stage]:
        if "horizon" in lab.look.hidden:
            return []
        side = min(170, 0.4 * rect.height, 0.2 * rect.width)
        corner = Rect(rect.right - side - 10, rect.bottom - side - 8, side, side)
        side *= 0.7
        between_two = Rect(rect.x + (rect.width - side) / 2, rect.bottom - side - 8, side, side)
        return [horizon_stage(lab.reading.R_WB, between_two if is_central else corner)]

    def draw_plots(self, lab: "Lab", rect: Rect) -> None:
        now_s, palette, switches_s = lab.reading.state.time_s, lab.palette, lab.source.switch_times_s
        span_s = max(now_s - PLOT_SPAN_S, 0), max(now_s, PLOT_SPAN_S)
        history = lab.source.history(span_s[0], now_s)
        marks_s = switches_s[bisect_left(switches_s, span_s[0]) : bisect_right(switches_s, now_s)][:200]
        shown = history.angles_a_rad if lab.settings.continuous_angles else _principal(history.angles_a_rad)
        for cell, title, names, columns in zip(
            rect.cells(2) if rect.width > 2 * rect.height else rect.cells(1, 2),
            ("Angles of A (°)", "Body rates (°/s)"),
            (angles.NAMES, "rqp"),
            (shown.T, history.rates_rad_s.T[::-1]),
            strict=True,
        ):
            curves = list(zip(names, palette.angles, np.degrees(columns), strict=True))
            plots.linear_plot(cell, title, span_s, history.times_s, curves, marks_s)

    def values(self, lab: "Lab") -> dict[str, Quantity]:
        reading, result = lab.reading, pulse_result(lab)
        state, angles_a, angles_b = reading.state, reading.angles("A", False), reading.angles("B", False)
        measured = (
            (0, 0, 0)
            if isinstance(result, NoPulseResult)
            else (result.turn_deg, result.expected_deg, result.off_axis_deg)
        )
        pulse = quantities("pulse_turn pulse_expected pulse_off_axis", measured, "°", 4)
        rates_a, rates_b = angle_rates(angles_a, state.rates_rad_s, "A"), angle_rates(angles_b, state.rates_rad_s, "B")
        return {
            "time": quantity(state.time_s, " s", 2),
            "sequence": Quantity(state.sequence == "B", state.sequence),
            "switches": quantity(bisect_left(lab.source.switch_times_s, state.time_s), "", 0),
            "sin_pitch": quantity(abs(sin(angles_a[1])), "", 2),
            "spin": quantity(degrees(hypot(*state.rates_rad_s)), "°/s"),
            **quantities("yaw pitch roll yaw_b pitch_b roll_b", map(degrees, angles_a + angles_b), "°"),
            **quantities("p q r yaw_rate pitch_rate roll_rate", map(degrees, state.rates_rad_s + rates_a), "°/s"),
            **quantities("yaw_rate_b pitch_rate_b roll_rate_b", map(degrees, rates_b), "°/s"),
            **(dict.fromkeys(pulse, Quantity(np.nan, "(no test)")) if isinstance(result, NoPulseResult) else pulse),
        }
