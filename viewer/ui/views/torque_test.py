"""The torque test: a verdict on our simulator, the user's, or one with a mistake to guess, and on every press."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from math import hypot, nan
from typing import Annotated, Any, ClassVar, Literal, NamedTuple

import numpy as np

from viewer.analysis import PulseCase
from viewer.analysis.pulse.guest import GuestFlight
from viewer.analysis.pulse.mistakes import MISTAKES
from viewer.analysis.pulse.result import RIGHT
from viewer.analysis.pulse.simulator import OURS, Simulator
from viewer.analysis.pulse.sweep import TELLING_ATTITUDES
from viewer.analysis.pulse.true_body import true_body_for
from viewer.app.commands.flying import AddEvent, FlyFrom
from viewer.app.commands.messages import AskForFile
from viewer.app.commands.testing import ASK_TO_RUN_CODE, ExportPresses, RunSweep, ShowBelow
from viewer.app.commands.viewing import ShowViewOf
from viewer.app.lab import Lab
from viewer.app.readouts.live_numbers import Quantity, quantities, quantity
from viewer.app.readouts.verdict import Tone, Verdict
from viewer.app.sources.base import Source
from viewer.app.state.tasks import Task
from viewer.app.testing import torque_verdicts
from viewer.app.testing.bench import Bench, Sweep
from viewer.app.testing.contestant import Contestant
from viewer.app.testing.press_table import PressTable
from viewer.app.testing.watched_code import WatchedCode
from viewer.app.views.view_model import CheckingView, TorqueTestingView
from viewer.dynamics.angles import Quaternion, active_sequence, principal_angles
from viewer.dynamics.checks import OneOf
from viewer.dynamics.parameters import Autopilot, Body
from viewer.geometry.arrays import Array
from viewer.geometry.quaternion import matrix_from_quaternion
from viewer.scene.camera import Framing, Orbit, Rect, Stage
from viewer.scene.display_state import DisplayState
from viewer.scene.gimbal_scene import BODY_SIZE
from viewer.scene.pulse_rotation import magnification_for, pulse_rotation
from viewer.scene.rig import aircraft_rig
from viewer.scene.shapes import Label, Shape, solid
from viewer.ui.panels import torque_test as parts
from viewer.ui.panels.model import BODY_PANEL, INTEGRATOR_PANEL
from viewer.ui.views import option_controls
from viewer.ui.views.base import Hints, floor_under
from viewer.ui.views.catching_up import allowance
from viewer.ui.views.timed import TimedView
from viewer.ui.widgets import controls, text

_BARE_BODY_SIZE = 1.6
_FRAMING = Framing(1.95, 2.15, (0, 0, -0.1))
_RINGS_FRAMING = Framing(1.95, 1.95, (0, 0, 0.2))
_HEADING_HEIGHT = 46.0
_LEAST_FOR_RING_LABELS = 260
_LATE_S = 0.5
_MYSTERIES = {name: f"Mystery {number}" for number, name in enumerate(MISTAKES, 1)}
_BELOW = {"Presses": "presses", "Torques": "torques", "Sweep": "sweep"}
_PLACES = (
    {"Level": "level", "Banked": "banked", "Straight up": "straight up", "Inverted": "inverted"},
    {"Pitch 44°, in A": "below the switch", "Pitch 45°, in B": "above the switch"},
)


@dataclass(frozen=True)
class TorqueOptions:
    simulator: Annotated[str, OneOf(("ours", "yours", *MISTAKES))] = "ours"  # Yours is ours until code has been run.
    revealed: bool = False
    below: Literal["presses", "torques", "sweep"] = "presses"
    rings: bool = False


class _Side(NamedTuple):
    """One of the aircraft on show."""

    title: str
    q_WB: Quaternion
    R_WB: Array
    case: PulseCase | None


class TorqueTestView(TimedView[TorqueOptions], TorqueTestingView[TorqueOptions]):
    """The simulator under test is on the right. On the left is ours, or a true body like the one measured in it."""

    name = "torque-test"
    title = "Torque test"
    group = "Test"
    tab_order = 50
    Options = TorqueOptions
    home = Orbit(52, -24)
    family = "torque test"
    is_wide = True
    needs_free_body = True
    plot_captions: ClassVar[Mapping[str, str]] = {}
    panels = (BODY_PANEL, INTEGRATOR_PANEL)

    def __init__(self, source: Source, bench: Bench) -> None:
        super().__init__(source, bench)
        self._tested = Contestant()
        self._right_answer = Contestant()

    @property
    def guest(self) -> GuestFlight | None:
        return self._tested.guest

    @property
    def tested(self) -> PressTable:
        return self._tested.table

    @property
    def _code(self) -> WatchedCode | None:
        return self.bench.code if self.options.simulator == "yours" else None

    @property
    def _judged(self) -> Simulator:
        loaded = self._code and self._code.loaded
        return loaded.judged if loaded else MISTAKES.get(self.options.simulator, OURS)

    @property
    def _sweep(self) -> Sweep | None:
        model, code = self.source.model, self._code
        return self.bench.sweep_of(self._judged, model) if model and (not code or code.loaded) else None

    @property
    def _keeps_secret(self) -> bool:
        return self.options.simulator in MISTAKES and not self.options.revealed

    def update(self, source: Source, display: DisplayState, is_live: bool) -> None:
        super().update(source, display, is_live)
        step = display.state.step
        reach, deadline_s = allowance(is_live)
        judged, loaded = self._judged, self._code and self._code.loaded
        truth = true_body_for(judged.own_body, Body()) if judged.own_body else OURS
        self._tested.follow(source, step, loaded.flown if loaded else judged, judged, reach)
        self._right_answer.follow(source, step, truth, truth, reach)
        if self.guest:  # It goes first, since a user's code may use up the time.
            self._right_answer.catch_up(step, deadline_s, only_last=True)
        self._tested.catch_up(step, deadline_s)

    def needed_task(self) -> Task[Any] | None:
        """A user's code is swept without being asked."""
        code, model = self._code, self.source.model
        is_ready = code and code.is_watched and not torque_verdicts.code_verdict(code)
        return self.bench.start_sweep(self._judged, model).task if is_ready and model and not self._sweep else None

    @property
    def is_busy(self) -> bool:
        step = self.display.state.step
        return self._tested.is_busy(step) or (self.guest is not None and self._right_answer.is_busy(step))

    def moving_numbers(self, lab: Lab) -> list[float]:
        guests = filter(None, (self.guest, self._right_answer.guest))
        return [*super().moving_numbers(lab), *(part for guest in guests for part in guest.q_WB)]

    def _last_case(self, table: PressTable) -> PulseCase | None:
        """None once the body has been moved elsewhere since."""
        if not table.presses or self.source.has_restarted_since(table.presses[-1].step):
            return None
        return table.row(-1).case

    def verdict(self, lab: Lab) -> Verdict | None:
        if not self.source.can_fly:
            return None
        code, sweep = self._code, self._sweep
        if self.source.model and (instability := self.source.model.instability()):
            return Verdict(Tone.BAD, "No simulator can pass with these settings", f"Here {instability}.")
        if code and (unready := torque_verdicts.code_verdict(code)):
            return unready
        right = RIGHT if code else "Our equations are right." if self._judged is OURS else "Its equations are right."
        swept = sweep and torque_verdicts.sweep_verdict(sweep, right, self._keeps_secret)
        case = self._last_case(self.tested)
        if self.guest and self.guest.problem and not (swept and swept.tone is Tone.BAD):
            return Verdict(Tone.BAD, "It has stopped in flight", f"{self.guest.problem} Reset to try again.")
        return swept or torque_verdicts.press_verdict(case)

    def _guest_name(self, lab: Lab) -> str:
        name = self.options.simulator
        if code := self._code:
            return code.program.name + (", as it last loaded" if code.problem else "")
        mistake = name.replace("-", " ").replace("euler", "Euler")
        is_revealed = self.options.revealed and not (lab.lesson and lab.lesson.hides_answer)
        return f"{_MYSTERIES[name]}: {mistake}" if is_revealed else _MYSTERIES[name]

    def _side(self, title: str, contestant: Contestant) -> _Side:
        case = self._last_case(contestant.table)
        if guest := contestant.guest:
            behind_s = (self.display.state.step - guest.step) * self.source.integrator.dt
            title += ", catching up…" if behind_s > _LATE_S else ""
            return _Side(title, guest.q_WB, matrix_from_quaternion(guest.q_WB), case)
        return _Side(title, self.display.state.q_WB, self.display.drawn_matrix, case)

    def stages(self, lab: Lab, rect: Rect) -> list[Stage]:
        sides = [self._side("Ours" if self._code and self.source.can_fly else "", self._tested)]
        if self.guest:
            title = "A true body with your inertia" if self._right_answer.guest else "Ours"
            sides = [self._side(title, self._right_answer), self._side(self._guest_name(lab), self._tested)]
        cases = [side.case for side in sides if side.case]
        times = magnification_for(hypot(*each) for case in cases for each in (case.expected_deg, case.measured_deg))
        return [self._stage(lab, cell, side, times) for cell, side in zip(rect.cells(len(sides)), sides, strict=True)]

    def _stage(self, lab: Lab, rect: Rect, side: _Side, times: int) -> Stage:
        size = BODY_SIZE if self.options.rings else _BARE_BODY_SIZE
        shapes: list[Shape] = [*floor_under(lab, _BARE_BODY_SIZE), solid(lab.look.body, size * side.R_WB)]
        if self.options.rings:
            sequence = active_sequence(principal_angles(side.q_WB, "A")[1])
            rig = aircraft_rig(sequence, principal_angles(side.q_WB, sequence), lab.palette)
            shapes += rig.rings(lab.palette, lab.look.hidden)
            if rect.height > _LEAST_FOR_RING_LABELS:
                shapes += [shape for shape in rig.arcs(lab.look.hidden) if isinstance(shape, Label)]
        framing = _RINGS_FRAMING.below(_HEADING_HEIGHT, rect) if self.options.rings else _FRAMING
        stage = self.stage(lab, rect, shapes, side.R_WB, framing)
        stage.title = side.title
        if case := side.case:
            stage.colour = parts.verdict_colour(lab, case)
            arcs_deg = times * np.array(case.expected_deg), times * np.array(case.measured_deg)
            shapes += pulse_rotation(matrix_from_quaternion(case.q_WB), *arcs_deg, size, stage.colour, lab.look)
            stage.caption = torque_verdicts.press_words(case)
            stage.footnote = f"arcs drawn {times} times as long" if times > 1 else ""
        return stage

    def draw_readouts(self, lab: Lab) -> None:
        model = self.source.model
        if not (self.source.can_fly and model):
            text.note(f"{self.source.noun} has no key presses to test.")
            if controls.button_row("Start a new flight"):
                lab.request(FlyFrom(TELLING_ATTITUDES["level"]))
            if controls.button_row("Check it against another trace"):
                lab.request(ShowViewOf(CheckingView))
            return
        code, sweep = self._code, self._sweep
        if not lab.layout.is_presenting:
            self._draw_choice(lab)
            if code:
                parts.draw_code_buttons(lab, code)
        if model.autopilot.mode != "off" and controls.button_row("The autopilot is on. Switch it off"):
            lab.request(AddEvent({"autopilot": Autopilot()}))
        if not code or code.loaded:
            parts.draw_sweep_button(lab, sweep, RunSweep(self._judged, model))
        self._draw_what_is_shown(lab)
        parts.draw_heading("Start from")
        for places in _PLACES:
            if clicked := controls.button_row(*places):
                lab.request(FlyFrom(TELLING_ATTITUDES[places[clicked]]))
        parts.draw_last_press(self._last_case(self.tested))
        if sweep and sweep.result:
            parts.draw_sweep_evidence(lab, sweep.result, self._keeps_secret)
        if code and code.loaded:
            parts.draw_measured(code.loaded, sweep)
        if self.tested.presses and controls.button_row("Export the presses…"):
            export = partial(ExportPresses, self.tested)
            lab.request(AskForFile("Export the presses", export, {"Tables (*.csv)": "*.csv"}, "presses.csv"))

    def _draw_choice(self, lab: Lab) -> None:
        code, name = self.bench.code, self.options.simulator
        yours = text.as_label(code.program.name) if code else "Your own file…"
        captions = {"ours": "Ours", "yours": yours, **_MYSTERIES}
        shown = captions["ours" if name == "yours" and not code else name]
        picked = controls.dropdown("Simulator", shown, captions.values())
        if picked == captions["yours"] and not code:
            lab.request(ASK_TO_RUN_CODE)
        elif picked:
            chosen = next(key for key, caption in captions.items() if caption == picked)
            option_controls.request_change(lab, simulator=chosen, revealed=False)
        if self._keeps_secret and controls.button_row("Reveal its mistake"):
            option_controls.request_change(lab, revealed=True)

    def _draw_what_is_shown(self, lab: Lab) -> None:
        parts.draw_heading("Show")
        below = self.options.below if lab.view_layout.has_plots else None
        if (
            rings := controls.choice("", self.options.rings, {"The aircraft": False, "In gimbal rings": True})
        ) is not None:
            option_controls.request_change(lab, rings=rings)
        if clicked := controls.button_row(*_BELOW, chosen=below and below.title()):
            lab.request(ShowBelow(_BELOW[clicked]))

    def draw_plots(self, lab: Lab, rect: Rect) -> None:
        if self.options.below == "presses":
            parts.draw_presses(lab, rect, self.tested)
        elif self.options.below == "torques":
            parts.draw_torques(lab, rect)
        else:
            parts.draw_sweep_map(lab, rect, self._sweep.result if self._sweep else None)

    def hints(self, lab: Lab) -> Hints:
        hints = super().hints(lab)
        last = {name: hints.pop(name) for name in list(hints)[-3:]}
        return {**hints, "stop": ("stop",), **last}

    def values(self) -> dict[str, Quantity]:
        names = "test_turn test_expected test_off_axis"
        found = super().values() | dict.fromkeys(["verdict", *names.split()], Quantity(nan, "(no press yet)"))
        if case := self._last_case(self.tested):
            found |= quantities(names, (case.turn_deg, case.expected_turn_deg, case.off_axis_deg), "°", 2)
            found["verdict"] = Quantity(case.passed, "pass" if case.passed else "fail")
        found["presses"] = quantity(len(self.tested.presses), "", 0)
        found["failures"] = quantity(self.tested.failures, "", 0)
        return found
