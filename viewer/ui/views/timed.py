"""What the views of a flight or a log have in common."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import degrees, hypot, sin
from typing import ClassVar

import numpy as np

from viewer.app.commands.viewing import ChoosePlots
from viewer.app.lab import Lab
from viewer.app.readouts.equations import equation_sheet
from viewer.app.readouts.live_numbers import Quantity, quantities, quantity
from viewer.app.readouts.sheets import Sheet
from viewer.app.sources.base import Source
from viewer.app.testing.bench import Bench
from viewer.app.views.view_model import OptionsT, ShownAttitude
from viewer.dynamics.angles import angle_rates
from viewer.dynamics.state import Divergence
from viewer.geometry.arrays import Array, wrap_angle
from viewer.geometry.axis_angle import axis_angle_from_quaternion
from viewer.scene.camera import Rect, Stage
from viewer.scene.display_state import DisplayState
from viewer.scene.horizon import horizon_stage
from viewer.scene.numbers import fixed
from viewer.scene.overlays import nose_directions, pulse_arrows, rotation_axis, trail
from viewer.scene.shapes import Shape
from viewer.ui.panels import angles, time_axis
from viewer.ui.panels.attitude import ATTITUDE_PANEL
from viewer.ui.panels.base import Panel
from viewer.ui.panels.live import LIVE_PANEL
from viewer.ui.panels.log import LOG_PANEL
from viewer.ui.panels.model import AUTOPILOT_PANEL, BODY_PANEL, INTEGRATOR_PANEL
from viewer.ui.panels.pulse_test import PULSE_PANEL
from viewer.ui.panels.time_axis import TimeAxis
from viewer.ui.views.base import Figure, Hints, View
from viewer.ui.widgets import controls, layout, plots
from viewer.ui.widgets.style import SMALL

_UNSEEN_RATE_RAD_S = 1e-3
_MOST_MARKS = 60  # More would hide the curves.
_FLIGHT_HINTS: Hints = {
    "roll": ("roll_left", "roll_right"),
    "pitch": ("pitch_up", "pitch_down"),
    "yaw": ("yaw_left", "yaw_right"),
}


@dataclass(frozen=True)
class NoOptions:
    pass


def _principal(angles_rad: Array, sequence: str) -> Array:
    """Fold continuous angles, and break each curve where it jumps."""
    is_middle = np.arange(3) == (1 if sequence == "A" else 2)
    folded = wrap_angle(angles_rad)
    over = np.abs(folded @ is_middle) > np.pi / 2
    folded[over] = wrap_angle(folded[over] * np.where(is_middle, -1, 1) + np.pi)
    folded[1:][np.abs(np.diff(folded, axis=0)) > 2] = np.nan
    return folded


class TimedView(View[OptionsT]):
    """A view of the lab's source, with the timeline below it. `source` and `display` are those of its last update."""

    group = "Fly"
    family = "motion"
    follows_time = True
    plot_captions: ClassVar[Mapping[str, str]] = {
        "angles": "Angles of A",
        "angles-b": "Angles of B",
        "rates": "Body rates",
    }
    plot_span_s: ClassVar[float] = 12.0
    usual_plots: ClassVar[tuple[str, ...]] = ("angles", "rates")
    panels: ClassVar[tuple[Panel, ...]] = (
        LIVE_PANEL,
        LOG_PANEL,
        angles.SEQUENCES_PANEL,
        angles.RATES_PANEL,
        PULSE_PANEL,
        ATTITUDE_PANEL,
        AUTOPILOT_PANEL,
        BODY_PANEL,
        INTEGRATOR_PANEL,
    )

    def __init__(self, source: Source, bench: Bench) -> None:
        super().__init__(source, bench)
        self.source = source
        self.display = source.display_state()

    def update(self, source: Source, display: DisplayState, is_live: bool) -> None:
        self.source = source
        self.display = display

    @property
    def divergence(self) -> Divergence | None:
        return self.display.divergence

    def draw_readouts(self, lab: Lab) -> None:
        angles.draw_attitude(lab)

    def angle_figures(self, lab: Lab) -> list[Figure]:
        figures = [*map(Figure, angles.LABELS, angles.angle_texts(lab), lab.palette.angles)]
        sequence = Figure("sequence", self.display.state.sequence, lab.palette.accent)
        return [sequence, *figures] if self.source.is_integrated else figures

    def sheet(self, lab: Lab) -> Sheet | None:
        name, state = lab.view_layout.equations, self.display.whole_step or self.display.state
        return equation_sheet(name, state, self.source.model, lab.settings.continuous_angles) if name else None

    def has_trail(self, lab: Lab) -> bool:
        return "nose trail" not in lab.look.hidden

    def moving_numbers(self, lab: Lab) -> list[float]:
        state = self.display.state
        # Rates are shown to 0.1°/s, which is some ten times as coarse as the picture shows the quaternion.
        numbers = [*state.q_WB, *(rate / 10 for rate in state.rates_rad_s), *self.display.pulses]
        if lab.view_layout.has_plots or self.has_trail(lab):
            past = self.source.history(state.time_s - self.plot_span_s, state.time_s)
            if (np.abs(past.rates_rad_s) > _UNSEEN_RATE_RAD_S).any():
                numbers.append(state.time_s)  # That motion is still rolling by.
        return numbers

    def hints(self, lab: Lab) -> Hints:
        flying = _FLIGHT_HINTS if self.source.can_fly else {}
        flying = {"zero heading": ("zero_heading",)} if lab.source.stream else flying
        return {**flying, "play" if lab.playback.paused else "pause": ("pause",), **super().hints(lab)}

    def marks(self, lab: Lab, reach: float = 1.1) -> list[Shape]:
        """The pulse arrows, the nose's trail and the axis of rotation, as far as they are wanted."""
        display, hidden, palette = self.display, lab.look.hidden, lab.palette
        shapes = [] if "pulse arrows" in hidden else pulse_arrows(display.R_WB, display.pulses, palette)
        if self.has_trail(lab):
            now_s = display.state.time_s
            attitudes = np.vstack([self.source.history(now_s - self.plot_span_s, now_s).q_WB, display.state.q_WB])
            shapes += trail(reach * nose_directions(attitudes), palette.series[2])
        if ATTITUDE_PANEL.name in lab.view_layout.open_panels:
            axis_W, angle_rad = axis_angle_from_quaternion(display.state.q_WB)
            if angle_rad > 1e-9:
                shapes += rotation_axis(axis_W, f"axis, {fixed(degrees(angle_rad), 0)}°", palette.accent)
        return shapes

    def instruments(self, lab: Lab, rect: Rect, is_central: bool = False) -> list[Stage]:
        if "horizon" in lab.look.hidden:
            return []
        side = min(170, 0.4 * rect.height, 0.2 * rect.width)
        left = rect.right - side - 10
        if is_central:
            side *= 0.7
            left = rect.x + (rect.width - side) / 2
        return [horizon_stage(self.display.R_WB, Rect(left, rect.bottom - side - 8, side, side))]

    def draw_plots(self, lab: Lab, rect: Rect) -> None:
        names = lab.view_layout.plot_names or self.usual_plots
        axis = self.time_axis(lab)
        if not lab.layout.is_presenting or lab.view_layout.plot_zoom:
            layout.move_to(rect.x, rect.y)
            self._offer_plots(lab, names)
            if layout.next_x() > rect.right - time_axis.BUTTON_WIDTH:
                rect = rect.inset(top=28)
            axis.draw_button(rect.right, rect.y)
            rect = rect.inset(top=28)
        cells = rect.cells(len(names)) if rect.width > 2 * rect.height else rect.cells(1, len(names))
        for name, cell in zip(names, cells, strict=True):
            axis.attach(f"plot of {name}", self.draw_plot(lab, name, cell, axis))

    def time_axis(self, lab: Lab) -> TimeAxis:
        now_s = self.display.state.time_s
        least_end_s = min(self.source.end_s or 1.0, self.plot_span_s) if self.source.log_import else self.plot_span_s
        usual_s = max(now_s - self.plot_span_s, 0), max(now_s, least_end_s)
        return TimeAxis(lab, usual_s, (0.0, self.source.known_until_s))

    def _offer_plots(self, lab: Lab, shown: tuple[str, ...]) -> None:
        for name, caption in self.plot_captions.items():
            if controls.button(caption, name in shown, size=SMALL) and shown != (name,):
                lab.request(
                    ChoosePlots(tuple(each for each in self.plot_captions if (each in shown) != (each == name)))
                )
            layout.same_line()

    def draw_plot(self, lab: Lab, name: str, rect: Rect, axis: TimeAxis) -> Rect | None:
        span_s, until_s = axis.span_s, axis.drawn_until_s
        history = self.source.history(span_s[0], until_s, axis.most_points)
        marks_s: Sequence[float] = ()
        colours = lab.palette.angles
        if name == "rates":
            names, columns_rad, colours = tuple("pqr"), history.rates_rad_s.T, colours[::-1]
        else:
            switches_s = self.source.switch_times_s
            marks_s = switches_s[bisect_left(switches_s, span_s[0]) : bisect_right(switches_s, until_s)]
            marks_s = marks_s if len(marks_s) <= _MOST_MARKS and self.source.is_integrated else ()
            sequence = "A" if name == "angles" else "B"
            angles_rad = history.angles_a_rad if sequence == "A" else history.angles_b_rad
            names = angles.NAMES
            columns_rad = (angles_rad if lab.settings.continuous_angles else _principal(angles_rad, sequence)).T
        curves = list(zip(names, colours, np.degrees(columns_rad), strict=True))
        title = f"{self.plot_captions[name]} ({'°/s' if name == 'rates' else '°'})"
        return plots.linear_plot(rect, title, span_s, history.times_s, curves, marks_s)

    def shown_attitude(self) -> ShownAttitude:
        return ShownAttitude(np.array(self.display.state.q_WB))

    def values(self) -> dict[str, Quantity]:
        state = self.display.state
        angles_a = self.display.angles("A", continuous=False)
        angles_b = self.display.angles("B", continuous=False)
        rates_a = angle_rates(angles_a, state.rates_rad_s, "A")
        rates_b = angle_rates(angles_b, state.rates_rad_s, "B")
        return {
            "time": quantity(state.time_s, " s", 2),
            "sequence": Quantity(state.sequence == "B", state.sequence),
            "switches": quantity(bisect_left(self.source.switch_times_s, state.time_s), "", 0),
            "sin_pitch": quantity(abs(sin(angles_a[1])), "", 2),
            "spin": quantity(degrees(hypot(*state.rates_rad_s)), "°/s"),
            **quantities("yaw pitch roll yaw_b pitch_b roll_b", map(degrees, angles_a + angles_b), "°"),
            **quantities("p q r yaw_rate pitch_rate roll_rate", map(degrees, state.rates_rad_s + rates_a), "°/s"),
            **quantities("yaw_rate_b pitch_rate_b roll_rate_b", map(degrees, rates_b), "°/s"),
            **self._pulse_values(),
        }

    def _pulse_values(self) -> dict[str, Quantity]:
        names = "pulse_turn pulse_expected pulse_off_axis"
        last = self.source.last_pulse()
        so_far = last and last.so_far(self.display.state.step)
        if not so_far:
            return dict.fromkeys(names.split(), Quantity(np.nan, "(no test)"))
        return quantities(names, (so_far.rotation_deg, so_far.expected_deg, so_far.off_axis_deg), "°", 4)
