"""Several integrators under the same torques, against a reference."""

import time
from dataclasses import dataclass, replace
from math import inf
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from viewer.dynamics.comparison import Comparison, Errors
from viewer.dynamics.methods import METHODS
from viewer.dynamics.simulation import Snapshot, take_due_events
from viewer.dynamics.state import Divergence
from viewer.geometry.arrays import Array
from viewer.geometry.quaternion import matrix_from_quaternion
from viewer.scene.camera import Framing, Orbit, Rect, Stage
from viewer.scene.display_state import drift_of
from viewer.scene.numbers import significant, small_degrees
from viewer.scene.overlays import pulse_arrows
from viewer.scene.shapes import ORIGIN, Shape, named_arrow, solid
from viewer.ui import controls, plots, widgets
from viewer.ui.log_source import LogSource
from viewer.ui.panels import Panel, is_flying
from viewer.ui.panels.log import LOG_PANEL
from viewer.ui.panels.model import AUTOPILOT_PANEL, BODY_PANEL, draw_integrator, scheme_and_upkeep
from viewer.ui.source import Source
from viewer.ui.style import SMALL
from viewer.ui.views.base import Quantity, View, quantity
from viewer.ui.views.timed import TimedView

if TYPE_CHECKING:
    from viewer.ui.lab import Lab

_MOST_STEPS_BEHIND = 6000  # Further behind than this, the entrants start again from the present.
_WORK_BUDGET_S = 0.02
_PLOT_SPAN_S = 30.0
_TITLES = ("Attitude error (°)", "Orthogonality or norm defect", "Energy drift", "Momentum drift")


@dataclass
class CompareOptions:
    across: Literal["methods", "schemes", "upkeep"] = "methods"
    layout: Literal["row", "ghosts"] = "row"


def _integrator(lab: "Lab") -> None:
    if not isinstance(lab.source, LogSource):
        draw_integrator(lab, all_methods=True)
    elif changes := scheme_and_upkeep(lab.source.integrator, METHODS):
        lab.source.integrator = replace(lab.source.integrator, **changes)


class CompareView(TimedView[CompareOptions]):
    name, title, Options = "compare", "Four methods", CompareOptions
    home, is_wide = Orbit(52, -26), True
    panels = (Panel("integrator", "Scheme, upkeep and dt", _integrator), BODY_PANEL, AUTOPILOT_PANEL, LOG_PANEL)

    def __init__(self) -> None:
        super().__init__()
        self._made_for: tuple[Source, str, object] | None = None
        self.comparison: Comparison

    def enter(self, lab: "Lab", previous: View[Any]) -> None:
        lab.room.plots = True

    def update(self, lab: "Lab") -> None:
        source, step, lineup = lab.source, lab.reading.state.step, self.options.across
        wanted = (source, lineup, source.integrator if isinstance(source, LogSource) else None)
        reach = _MOST_STEPS_BEHIND if lab.is_live else inf
        if wanted != self._made_for or self.comparison.is_orphaned or step < self.comparison.origin.step:
            self._made_for, self.comparison = wanted, source.start_comparison(lineup, from_beginning=step <= reach)
        elif step > self.comparison.furthest_step + reach:
            self.comparison = source.start_comparison(lineup, from_beginning=False)
        self.comparison.go_to(step, time.perf_counter() + _WORK_BUDGET_S if lab.is_live else inf)
        self.is_busy = self.comparison.step < step

    def divergence(self, lab: "Lab") -> Divergence | None:
        return None  # Each entrant reports its own.

    def _matrix(self, lab: "Lab", snapshot: Snapshot) -> Array:
        """An entrant keeps its offset from the flight's own step, so it moves as smoothly as the flight does."""
        if lab.flight:
            snapshot = take_due_events(snapshot, lab.flight.events)
        R_WB, drift = matrix_from_quaternion(snapshot.state.q_WB), drift_of(snapshot)
        if lab.flight and not self.is_busy and lab.reading.state is not lab.flight.upcoming.state:
            R_WB = R_WB @ matrix_from_quaternion(lab.flight.state.q_WB).T @ lab.reading.R_WB
        return R_WB if drift is None else R_WB @ drift

    def stages(self, lab: "Lab", rect: Rect) -> list[Stage]:
        standing, palette, body = self.comparison.standing, lab.palette, lab.look.body
        truth = self._matrix(lab, standing.reference)
        arrows = [] if "pulse arrows" in lab.look.hidden else pulse_arrows(truth, lab.reading.pulses, palette, 0.95)
        entrants = list(zip(self.comparison.labels, standing.entrants, standing.errors(), palette.series, strict=False))
        if self.options.layout == "ghosts":
            shapes: list[Shape] = [solid(body, truth), *arrows]
            for place, (label, snapshot, _, colour) in enumerate(entrants, 1):
                matrix, name = self._matrix(lab, snapshot), label + ", diverged" * bool(snapshot.state.divergence)
                # Each is a little larger than the last, so that entrants that agree do not fight over pixels.
                shapes.append(solid(body, matrix * (1 + 0.012 * place), opacity=0.3, tint=palette.paint(colour)))
                shapes += named_arrow(ORIGIN, 1.5 * matrix[:, 0], name, colour)
            stage = self.stage(lab, rect, shapes, truth, Framing(1.7, 1.5))
            stage.title = "The solid body is the reference"
            return [stage]
        stages, is_wide = [], rect.width > 1.7 * rect.height or len(entrants) < 4
        cells = rect.cells(len(entrants)) if is_wide else rect.cells(2, 2)
        for cell, (label, snapshot, errors, colour) in zip(cells, entrants, strict=True):
            lost = snapshot.state.divergence
            shapes = [solid(body, self._matrix(lab, snapshot), tint=palette.stand if lost else None), *arrows]
            if errors.attitude_deg > 0.3 or errors.defect > 0.01:
                shapes.append(solid(body, truth, opacity=0.3, tint=palette.paint(palette.dim)))
            stage = self.stage(lab, cell, shapes, truth, Framing(1.15, 1.55, (0, 0, -0.25)))
            stage.title, stage.colour, stage.compass = label, colour, ()
            stage.caption = f"diverged at {lost.time_s:g} s" if lost else f"{small_degrees(errors.attitude_deg)} off"
            stages.append(stage)
        return stages

    def draw_readouts(self, lab: "Lab") -> None:
        comparison, palette = self.comparison, lab.palette
        model = comparison.standing.entrants[0].course.model
        shared = model.integrator.method if self.options.across == "schemes" else model.integrator.scheme
        widgets.text(
            f"{shared}, " + (f"dt = {model.integrator.dt:g} s" if lab.flight else "the log's own steps"), bold=True
        )
        widgets.heading("", "error (°)", "defect", cell_width=88)
        rows = zip(comparison.labels, comparison.standing.entrants, comparison.standing.errors(), strict=True)
        for (label, snapshot, errors), colour in zip(rows, palette.series, strict=False):
            lost = snapshot.state.divergence
            cells = ("diverged", "") if lost else (significant(errors.attitude_deg), significant(errors.defect))
            if is_long := max(map(len, comparison.labels)) > 15:
                widgets.row(label, colour=colour)
            widgets.row("" if is_long else label, *cells, colour=colour, cell_width=88)
        for cause in dict.fromkeys(lost.cause for m in comparison.standing.entrants if (lost := m.state.divergence)):
            widgets.warning(f"Likely cause: {cause}.")
        if comparison.standing.reference.state.divergence:
            widgets.warning("The reference has diverged too, so the errors mean nothing.")
        since = f" All started together at {comparison.origin.time_s:.2f} s." if comparison.origin.step else ""
        widgets.text(f"The reference is quaternion RK4 on much finer steps.{since}", palette.dim, SMALL)
        controls.option_choice(self.options, "across", "Compare")
        controls.option_choice(self.options, "layout", "Layout")
        if self.is_busy:
            widgets.note("Catching up…")

    def draw_plots(self, lab: "Lab", rect: Rect) -> None:
        comparison, now_s = self.comparison, lab.reading.state.time_s
        start_s = max(now_s - _PLOT_SPAN_S, comparison.origin.time_s)
        span_s = start_s, max(now_s, start_s + min(lab.source.end_s - start_s, _PLOT_SPAN_S), start_s + 1)
        times_s, rows = comparison.samples.between(start_s, now_s, most=160)
        values = rows.astype(float).reshape(len(rows), len(comparison.labels), len(Errors._fields))
        titles = _TITLES if is_flying(lab) else _TITLES[:2]  # A log has no inertia.
        for column, (cell, title) in enumerate(zip(rect.cells(len(titles)), titles, strict=True)):
            curves = list(zip(comparison.labels, lab.palette.series, values[:, :, column].T, strict=False))
            plots.log_plot(cell, title, span_s, times_s, curves)

    def values(self, lab: "Lab") -> dict[str, Quantity]:
        found, standing = super().values(lab), self.comparison.standing
        for place, (snapshot, errors) in enumerate(zip(standing.entrants, standing.errors(), strict=True), 1):
            figures = {
                f"error_{place}": quantity(errors.attitude_deg, "°", None),
                f"defect_{place}": quantity(errors.defect, "", None),
                f"energy_drift_{place}": quantity(errors.energy_drift, "", None),
                f"momentum_drift_{place}": quantity(errors.momentum_drift, "", None),
            }
            lost = snapshot.state.divergence
            found |= dict.fromkeys(figures, Quantity(np.inf, f"diverged at {lost.time_s:g} s")) if lost else figures
        return found
