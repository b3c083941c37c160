"""Several integrators under the same torques, against a reference."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import cycle
from math import ceil
from typing import Annotated, ClassVar, Literal, NamedTuple

import numpy as np

from viewer.app.lab import Lab
from viewer.app.readouts.equations import equation_sheet
from viewer.app.readouts.live_numbers import Quantity, quantity
from viewer.app.readouts.sheets import Sheet
from viewer.app.sources.base import Source
from viewer.app.testing.bench import Bench
from viewer.dynamics.comparison import Errors
from viewer.dynamics.methods import METHODS
from viewer.dynamics.simulation import Snapshot
from viewer.dynamics.state import Divergence
from viewer.formats.tables import Range
from viewer.geometry.arrays import Array
from viewer.scene.camera import Framing, Orbit, Rect, Stage
from viewer.scene.display_state import DisplayState
from viewer.scene.numbers import significant, small_degrees
from viewer.scene.overlays import pulse_arrows
from viewer.scene.palette import Colour, Palette
from viewer.scene.shapes import ORIGIN, Shape, named_arrow, solid
from viewer.ui.panels.base import Panel
from viewer.ui.panels.log import LOG_PANEL
from viewer.ui.panels.model import AUTOPILOT_PANEL, BODY_PANEL, draw_stepping, in_words
from viewer.ui.panels.time_axis import TimeAxis
from viewer.ui.views import option_controls
from viewer.ui.views.base import Figure, floor_under
from viewer.ui.views.catching_up import allowance
from viewer.ui.views.timed import TimedView
from viewer.ui.widgets import controls, plots, readouts, text
from viewer.ui.widgets.style import SMALL

_TITLES = {
    "error": "Attitude error (°)",
    "defect": "Constraint error",
    "energy": "Energy drift",
    "momentum": "Momentum drift",
}
_LINEUPS = {"methods": "methods", "schemes": "schemes", "correction": "upkeep"}
_FRAMING = Framing(1.12, 1.16, (0, 0, 0.06))
_ROOMY_FRAMING = Framing(1.3, 1.45, (0, 0, 0.1))  # A drifting body swells.
_HEADING_HEIGHT = 66.0
_VISIBLE_CONSTRAINT_ERROR = 0.01
_STEPPING_PANEL = Panel("integrator", "Scheme, correction and dt", lambda lab: draw_stepping(lab, METHODS))


@dataclass(frozen=True)
class CompareOptions:
    across: Literal["methods", "schemes", "upkeep"] = "methods"
    layout: Literal["row", "ghosts"] = "row"
    only: tuple[Annotated[int, Range(1, 4)], ...] = ()  # The places of those to draw, and so to draw larger.


class _Entrant(NamedTuple):
    label: str
    snapshot: Snapshot
    errors: Errors
    colour: Colour


def _is_visibly_off(errors: Errors) -> bool:
    return errors.attitude_deg > 0.3 or errors.defect > _VISIBLE_CONSTRAINT_ERROR


class CompareView(TimedView[CompareOptions]):
    name = "compare"
    title = "Four methods"
    tab_order = 30
    Options = CompareOptions
    home = Orbit(52, -26)
    family = "errors"
    is_wide = True
    opens_with_plots = True
    plot_captions: ClassVar[Mapping[str, str]] = {name: title.split()[0] for name, title in _TITLES.items()}
    plot_span_s = 30.0
    usual_plots = ("error",)
    panels = (_STEPPING_PANEL, BODY_PANEL, AUTOPILOT_PANEL, LOG_PANEL)

    def __init__(self, source: Source, bench: Bench) -> None:
        super().__init__(source, bench)
        self.comparison = source.start_comparison(self.options.across, from_beginning=True)

    def update(self, source: Source, display: DisplayState, is_live: bool) -> None:
        step, lineup = display.state.step, self.options.across
        reach, deadline_s = allowance(is_live)
        is_current = source is self.source and lineup == self.comparison.lineup and not self.comparison.is_orphaned
        if not is_current or step < self.comparison.origin.step:
            self.comparison = source.start_comparison(lineup, from_beginning=step <= reach)
        elif step > self.comparison.furthest_step + reach:
            self.comparison = source.start_comparison(lineup, from_beginning=False)
        super().update(source, display, is_live)
        self.comparison.go_to(step, deadline_s)

    @property
    def is_busy(self) -> bool:
        return self.comparison.step < self.display.state.step

    @property
    def divergence(self) -> Divergence | None:
        return None  # Each entrant reports its own.

    def moving_numbers(self, lab: Lab) -> list[float]:
        entrants = self.comparison.standing.entrants
        return super().moving_numbers(lab) + [part for entrant in entrants for part in entrant.state.q_WB]

    def _entrants(self, palette: Palette) -> list[_Entrant]:
        standing = self.comparison.standing
        return list(
            map(
                _Entrant,
                map(in_words, self.comparison.labels),
                standing.entrants,
                standing.errors(),
                cycle(palette.series),
            )
        )

    def _drawn_entrants(self, palette: Palette) -> list[_Entrant]:
        entrants = self._entrants(palette)
        return [each for place, each in enumerate(entrants, 1) if place in self.options.only] or entrants

    def _matrix(self, snapshot: Snapshot) -> Array:
        return self.source.entrant_matrix(snapshot, self.display)

    def stages(self, lab: Lab, rect: Rect) -> list[Stage]:
        truth = self._matrix(self.comparison.standing.reference)
        arrows: list[Shape] = []
        if "pulse arrows" not in lab.look.hidden:
            arrows += pulse_arrows(truth, self.display.pulses, lab.palette, 0.95)
        if self.options.layout == "ghosts":
            return [self._ghosts(lab, rect, truth, arrows)]
        return list(self._side_by_side(lab, rect, truth, arrows))

    def _ghosts(self, lab: Lab, rect: Rect, truth: Array, arrows: list[Shape]) -> Stage:
        palette, body = lab.palette, lab.look.body
        shapes: list[Shape] = [*floor_under(lab, 1.0), solid(body, truth), *arrows]
        for place, (label, snapshot, errors, colour) in enumerate(self._drawn_entrants(palette), 1):
            matrix = self._matrix(snapshot)
            if _is_visibly_off(errors):
                # Each is a little larger than the last, so that entrants that agree do not fight over pixels.
                shapes.append(solid(body, matrix * (1 + 0.012 * place), opacity=0.55, tint=palette.paint(colour)))
            name = f"{label}, diverged" if snapshot.state.divergence else label
            shapes += named_arrow(ORIGIN, 1.25 * matrix[:, 0], name, colour)
        stage = self.stage(lab, rect, shapes, truth, Framing(1.6, 1.3))
        stage.title = "The solid body is the reference"
        return stage

    def _side_by_side(self, lab: Lab, rect: Rect, truth: Array, arrows: list[Shape]) -> Iterator[Stage]:
        palette, body = lab.palette, lab.look.body
        entrants = self._drawn_entrants(palette)
        is_about_constraints = self.options.across == "upkeep"
        framing = _ROOMY_FRAMING if is_about_constraints else _FRAMING
        grids = [rect.cells(ceil(len(entrants) / rows), rows) for rows in (1, 2)]
        cells = max(
            grids, key=lambda cells: min(cells[0].width / framing.half_width, cells[0].height / framing.half_height)
        )
        for cell, (label, snapshot, errors, colour) in zip(cells, entrants, strict=False):
            lost = snapshot.state.divergence
            is_at_fault = errors.defect > _VISIBLE_CONSTRAINT_ERROR if is_about_constraints else _is_visibly_off(errors)
            tint = palette.stand if lost else palette.paint(colour) if is_at_fault else None
            shapes = [*floor_under(lab, 1.0), solid(body, self._matrix(snapshot), tint=tint), *arrows]
            if _is_visibly_off(errors):
                shapes.append(solid(body, truth, opacity=0.4, tint=palette.paint(palette.dim)))
            stage = self.stage(lab, cell, shapes, truth, framing.below(_HEADING_HEIGHT, cell))
            stage.title = label
            stage.colour = colour
            stage.figure = f"diverged at {lost.time_s:g} s" if lost else f"{small_degrees(errors.attitude_deg)} off"
            if is_about_constraints and not lost:
                stage.figure, stage.caption = f"constraint {significant(errors.defect)}", stage.figure
            yield stage

    def draw_readouts(self, lab: Lab) -> None:
        comparison = self.comparison
        settings = comparison.standing.entrants[0].event_state.model.integrator
        shared = settings.method if self.options.across == "schemes" else settings.scheme
        steps = f"dt = {settings.dt:g} s" if self.source.model else "the log's own steps"
        text.subtitle(f"{in_words(shared)}, {steps}")
        self._draw_errors(self._entrants(lab.palette))
        if comparison.standing.reference.state.divergence:
            text.warning("The reference has diverged too, so the errors mean nothing.")
        since = f" All started together at {comparison.origin.time_s:.2f} s." if comparison.origin.step else ""
        text.note(f"The reference is quaternion RK4 on much finer steps.{since}")
        option_controls.choice(lab, "across", "Compare", _LINEUPS)
        option_controls.choice(lab, "layout", "Layout")
        if self.options.only and controls.button_row("Draw them all"):
            option_controls.request_change(lab, only=())
        if self.is_busy:
            text.note("Catching up…")

    def _draw_errors(self, entrants: list[_Entrant]) -> None:
        readouts.heading("", "error (°)", "constraint", cell_width=88)
        has_long_labels = any(len(entrant.label) > 15 for entrant in entrants)
        causes = []
        for label, snapshot, errors, colour in entrants:
            cells = significant(errors.attitude_deg), significant(errors.defect)
            if lost := snapshot.state.divergence:
                cells = "diverged", ""
                causes.append(lost.cause)
            if has_long_labels:
                readouts.row(label, colour=colour)
            readouts.row("" if has_long_labels else label, *cells, colour=colour, cell_width=88)
        for cause in dict.fromkeys(causes):
            text.warning(f"Likely cause: {cause}.")

    def sheet(self, lab: Lab) -> Sheet | None:
        """Those of the first that is drawn."""
        if not (name := lab.view_layout.equations):
            return None
        label, snapshot, _, _ = self._drawn_entrants(lab.palette)[0]
        if snapshot.state.divergence or not self.source.model:
            return super().sheet(lab)
        sheet = equation_sheet(name, snapshot.state, snapshot.event_state.model, lab.settings.continuous_angles)
        return sheet._replace(status=f"for “{label}”")

    def headline(self, lab: Lab) -> list[Figure]:
        return []  # Each entrant's error stands above it.

    def time_axis(self, lab: Lab) -> TimeAxis:
        origin_s, now_s = self.comparison.origin.time_s, self.display.state.time_s
        start_s = max(now_s - self.plot_span_s, origin_s)
        usual_s = start_s, max(now_s, start_s + min(self.source.end_s - start_s, self.plot_span_s), start_s + 1)
        return TimeAxis(lab, usual_s, (origin_s, max(self.comparison.samples.last_time_s, now_s)))

    def draw_plot(self, lab: Lab, name: str, rect: Rect, axis: TimeAxis) -> Rect | None:
        comparison = self.comparison
        if name in ("energy", "momentum") and not self.source.model:
            words = f"A log gives no inertia, and so no {name}."
            text.put(rect.x + 6, rect.y + 3, words, lab.palette.dim, SMALL, wrap=rect.width - 12)
            return None
        times_s, rows = comparison.samples.between(axis.span_s[0], axis.drawn_until_s, axis.most_points // 2)
        values = rows.astype(float).reshape(len(rows), len(comparison.labels), len(Errors._fields))
        columns = values[:, :, list(_TITLES).index(name)].T
        curves = list(zip(comparison.labels, cycle(lab.palette.series), columns))
        return plots.log_plot(rect, _TITLES[name], axis.span_s, times_s, curves)

    def values(self) -> dict[str, Quantity]:
        found = super().values()
        standing = self.comparison.standing
        for place, (snapshot, errors) in enumerate(zip(standing.entrants, standing.errors(), strict=True), 1):
            figures = {
                f"error_{place}": quantity(errors.attitude_deg, "°", None),
                f"defect_{place}": quantity(errors.defect, "", None),
                f"energy_drift_{place}": quantity(errors.energy_drift, "", None),
                f"momentum_drift_{place}": quantity(errors.momentum_drift, "", None),
            }
            if lost := snapshot.state.divergence:
                figures = dict.fromkeys(figures, Quantity(np.inf, f"diverged at {lost.time_s:g} s"))
            found |= figures
        return found
