"""What is playing, with another trace as a ghost, and the fix that brings the two together."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from viewer.app.commands.checking import CheckAgainst, CheckLaterLogs, ask_to_save_fixed
from viewer.app.commands.logs import ApplyFlags, CheckAgain
from viewer.app.commands.messages import AskForFile
from viewer.app.commands.opening import ASK_TO_OPEN
from viewer.app.lab import Command, Lab
from viewer.app.readouts.live_numbers import Quantity, quantity
from viewer.app.readouts.verdict import Verdict
from viewer.app.testing.bench import Checked
from viewer.app.testing.references import Reference, settings_of_flags
from viewer.app.views.view_model import CheckingView
from viewer.formats.scenarios.document import built_in_scenarios
from viewer.geometry.arrays import Array
from viewer.geometry.quaternion import angle_between_attitudes, matrix_from_quaternion
from viewer.scene.camera import Framing, Rect, Stage
from viewer.scene.shapes import ORIGIN, named_arrow, solid
from viewer.ui.panels.check_verdict import FIX_READING, check_verdict
from viewer.ui.panels.log import CHECKED_LOG_PANEL, REFERENCE_PANEL, offer_own_references
from viewer.ui.panels.time_axis import TimeAxis
from viewer.ui.views import option_controls
from viewer.ui.views.base import floor_under
from viewer.ui.views.timed import TimedView
from viewer.ui.widgets import controls, readouts, record_plot, text

if TYPE_CHECKING:
    from viewer.analysis.check.residuals import Residuals


def _check_against_file(path: Path) -> CheckAgainst:
    return CheckAgainst(Reference(path))


_ASK_FOR_REFERENCE = AskForFile("Check against a log or a scenario", _check_against_file, ASK_TO_OPEN.file_types)


@dataclass(frozen=True)
class CheckOptions:
    mended: bool = False  # The window calls it "Fixed". Stored lessons have this name.


def _offer(lab: Lab, commands: Mapping[str, Command]) -> None:
    if commands and (clicked := controls.button_row(*commands)):
        lab.request(commands[clicked])


class CheckView(TimedView[CheckOptions], CheckingView[CheckOptions]):
    name = "check"
    title = "Check a trace"
    group = "Test"
    tab_order = 60
    Options = CheckOptions
    family = "check"
    opens_with_plots = True
    plot_captions: ClassVar[Mapping[str, str]] = {}
    panels = (CHECKED_LOG_PANEL, REFERENCE_PANEL)

    @property
    def _checked(self) -> Checked | None:
        return self.bench.check_of(self.source)

    def _pair_now(self, checked: Checked) -> tuple[Array, Array]:
        q_WB, reference_q_WB = checked.result.pair_at(np.array([self.display.state.time_s]), self.options.mended)
        return q_WB[0], reference_q_WB[0]

    def _residuals(self, checked: Checked) -> "Residuals":
        result = checked.result
        return result._fixed if self.options.mended and result._fixed else result._as_is

    def verdict(self, lab: Lab) -> Verdict:
        return check_verdict(lab)

    def moving_numbers(self, lab: Lab) -> list[float]:
        """A check has a cursor, which runs along its plot."""
        return [self.display.state.time_s] if self._checked else super().moving_numbers(lab)

    def show_without_fix(self) -> None:
        self.change_options(mended=False)

    def stages(self, lab: Lab, rect: Rect) -> list[Stage]:
        body, palette, checked = lab.look.body, lab.palette, self._checked
        R_WB = self.display.R_WB
        shapes = floor_under(lab, 1.3)
        if checked:
            R_WB, R_WR = matrix_from_quaternion(self._pair_now(checked))
            shapes.append(solid(body, 1.32 * R_WR, opacity=0.35, tint=palette.paint(palette.series[1])))
            shapes += named_arrow(ORIGIN, 1.7 * R_WR[:, 0], checked.reference.name, palette.series[1])
            name = self.source.name or "this flight"
            shapes += named_arrow(ORIGIN, 1.45 * R_WB[:, 0], name, palette.text)
        return [self.stage(lab, rect, [solid(body, 1.3 * R_WB), *shapes], R_WB, Framing(2.0, 1.6))]

    def draw_readouts(self, lab: Lab) -> None:
        reference = self.bench.against
        if checked := self._checked:
            self._draw_result(lab, checked)
        elif not self.source.log_import:
            _offer(lab, {"Open your trace…": ASK_TO_OPEN})
        shown = text.as_label(reference.name) if reference else "choose a scenario"
        if name := controls.dropdown("Against", shown, built_in_scenarios(), label_width=60):
            lab.request(CheckAgainst(Reference(name)))
        _offer(lab, {"Against a file…": _ASK_FOR_REFERENCE})
        offer_own_references(lab)
        if reference:
            _offer(lab, {"Check again": CheckAgain(), "Stop checking": CheckLaterLogs(None)})
        if checked and lab.view_layout.has_plots:
            text.note("In a plot, scroll to zoom, drag to pan, and click to go to a time.")

    def _draw_result(self, lab: Lab, checked: Checked) -> None:
        result = checked.result
        start_s, end_s = self._residuals(checked).times_s[[0, -1]]
        now_s = min(max(self.display.state.time_s, start_s), end_s)
        # Outside the time that both cover, the picture rests at the nearer end of it.
        label = "apart now" if now_s == self.display.state.time_s else f"apart at {now_s:.2f} s"
        readouts.large_angles([label], [lab.numbers["apart"].text], [lab.palette.text], 30.0)
        if not result.has_mend:
            return
        option_controls.choice(lab, "mended", "", {"As it is": False, "Fixed": True})
        commands: dict[str, Command] = {}
        flags = result.explanations[0].flags
        if flags and (self.source.log_import or not settings_of_flags(flags)[0]):  # A flight has no reading to change.
            commands[FIX_READING] = ApplyFlags(flags)
        _offer(lab, commands | {"Save the fixed trace…": ask_to_save_fixed(checked)})

    def has_plots(self, lab: Lab) -> bool:
        return super().has_plots(lab) and self._checked is not None

    def draw_plots(self, lab: Lab, rect: Rect) -> None:
        """Each has its own scale, since a fix may leave a thousandth of the error. They share their times."""
        checked = self._checked
        if not checked:
            return
        result, palette = checked.result, lab.palette
        shown = [("As it is", palette.accent if result.agrees else palette.series[0], result._as_is)]
        if result._fixed:
            shown.append(("Fixed", palette.series[2], result._fixed))
        start_s = min(float(residuals.times_s[0]) for *_, residuals in shown)
        end_s = max(float(residuals.times_s[-1]) for *_, residuals in shown)
        end_s = max(end_s, start_s + 0.01)
        axis = TimeAxis(lab, (start_s, end_s), (start_s, end_s))
        cells = rect.cells(len(shown)) if rect.width > 2.5 * rect.height else rect.cells(1, len(shown))
        for (name, colour, residuals), cell in zip(shown, cells, strict=True):
            record = record_plot.Record(f"{name}: angle apart (°)", colour, residuals.times_s, residuals.plotted_deg)
            axis.attach(record.title, record_plot.draw(cell, record, axis.span_s, result.tolerance_deg))
        axis.draw_button(rect.right, rect.y - 2)

    def values(self) -> dict[str, Quantity]:
        apart = Quantity(np.nan, "(no check)")
        if checked := self._checked:
            # Between samples the two would differ by their interpolation, which the verdict does not count.
            times_s = self._residuals(checked).times_s
            row = max(int(times_s.searchsorted(self.display.state.time_s, "right")) - 1, 0)
            pair = checked.result.pair_at(times_s[row : row + 1], self.options.mended)
            apart_deg = float(np.degrees(angle_between_attitudes(*pair))[0])
            apart = quantity(apart_deg, "°", None)
        return super().values() | {"apart": apart}
