"""The torque test's evidence: in the sidebar, and in the strips that can stand below its picture."""

from viewer.analysis import PulseCase, PulseTestResult
from viewer.analysis.pulse.result import measured_facts
from viewer.app.commands.messages import CancelTask
from viewer.app.commands.testing import ASK_FOR_PYTHON, OpenInEditor, RunSweep, ShowCase
from viewer.app.lab import Command, Lab
from viewer.app.testing.bench import Sweep
from viewer.app.testing.press_table import PressTable
from viewer.app.testing.programs import NamedFile
from viewer.app.testing.watched_code import LoadedCode, WatchedCode
from viewer.scene.camera import Rect
from viewer.scene.numbers import fixed
from viewer.scene.palette import Colour
from viewer.ui.panels.time_axis import TimeAxis
from viewer.ui.widgets import controls, grids, layout, plots, readouts, text
from viewer.ui.widgets.style import SMALL

_HEADINGS = ("press", "from yaw", "pitch", "roll", "about", "expected", "measured", "off axis", "verdict")
_TORQUE_SPAN_S = 8.0


def verdict_colour(lab: Lab, case: PulseCase) -> Colour:
    return lab.palette.accent if case.passed else lab.palette.warning


def axes_text(case: PulseCase) -> str:
    return case.axes.replace("-", "−")


def draw_presses(lab: Lab, rect: Rect, table: PressTable) -> None:
    palette = lab.palette

    def cells_of(place: int) -> list[grids.Cell]:
        row = table.row(-1 - place)
        number = str(row.number), palette.dim
        case = row.case
        if not case:
            return [number, *[("…", palette.dim)] * (len(_HEADINGS) - 1)]
        angles = [(f"{fixed(angle)}°", colour) for angle, colour in zip(case.attitude_deg, palette.angles, strict=True)]
        turns = [f"{fixed(turn_deg, 3)}°" for turn_deg in (case.expected_turn_deg, case.turn_deg, case.off_axis_deg)]
        if case.problem:
            turns[1:] = "–", "–"
        plain = [(words, palette.text) for words in (axes_text(case), *turns)]
        return [number, *angles, *plain, (row.verdict, verdict_colour(lab, case))]

    grids.table(rect, _HEADINGS, len(table.presses), cells_of)
    if not table.presses:
        words = "Each press is flown out again from rest, so there is no need to wait between them."
        text.put(rect.x + rect.width / 2, rect.y + rect.height / 2, words, palette.dim, SMALL, align=0.5)


def draw_torques(lab: Lab, rect: Rect) -> None:
    now_s = lab.display.state.time_s
    usual_s = max(now_s - _TORQUE_SPAN_S, 0), max(now_s, _TORQUE_SPAN_S)
    axis = TimeAxis(lab, usual_s, (0.0, lab.source.known_until_s))
    torques = lab.source.torques(axis.span_s[0], axis.drawn_until_s)
    axis.draw_button(rect.right, rect.y)
    rect = rect.inset(top=26)
    for cell, (name, (times_s, torques_N_m)) in zip(rect.cells(4), torques.items(), strict=False):
        curves = list(zip("xyz", lab.palette.axes, torques_N_m.T, strict=True))
        axis.attach(f"plot of {name}", plots.signed_plot(cell, f"{name} (N m)", axis.span_s, times_s, curves))


def draw_sweep_map(lab: Lab, rect: Rect, result: PulseTestResult | None) -> None:
    map_rect = rect._replace(width=min(2.2 * rect.height, 0.6 * rect.width))
    cases = sorted(result.cases, key=lambda case: (not case.passed, case.miss_deg)) if result else []
    cases = list({case.q_WB: case for case in cases}.values())  # The worst at each attitude.
    cases.sort(key=lambda case: not case.passed)
    dots = [grids.Dot(*case.attitude_deg[:2], verdict_colour(lab, case), not case.passed) for case in cases]
    clicked = grids.sphere_map(map_rect, dots)
    if clicked is not None:
        lab.request(ShowCase(cases[clicked]))
    with grids.within("about the map", rect.inset(left=map_rect.width + 24, top=16)):
        text.paragraph("Where the nose pointed in the sweep")
        text.note("A dot passed, and a cross failed. Click one to go there." if result else "Run the sweep to fill it.")


def draw_heading(words: str) -> None:
    layout.gap(1)
    text.subtitle(words, size=SMALL)


def draw_code_buttons(lab: Lab, code: WatchedCode) -> None:
    commands: dict[str, Command] = {}
    if source := code.source:
        commands["Open in your editor"] = OpenInEditor(source)
    if isinstance(code.program, NamedFile):
        commands["Python interpreter…"] = ASK_FOR_PYTHON
    if commands and (clicked := controls.button_row(*commands)):
        lab.request(commands[clicked])


def draw_sweep_button(lab: Lab, sweep: Sweep | None, run: RunSweep) -> None:
    """There is always one, so that the buttons below it stay put."""
    label: str
    command: Command
    if sweep and sweep.result:
        label, command = "Go to the worst case", ShowCase(sweep.result.worst)
    elif sweep and sweep.is_running:
        label, command = "Cancel the sweep", CancelTask(sweep.task)
    else:
        label, command = "Run the sweep", run
    has_passed = sweep and sweep.result and sweep.result.passed
    if controls.button_row(label) if has_passed else controls.main_button(label, -0.001, SMALL):
        lab.request(command)


def draw_sweep_evidence(lab: Lab, result: PulseTestResult, keeps_secret: bool) -> None:
    """The verdict has given the first warning of a pass."""
    draw_heading("The sweep: pulses at many attitudes")
    text.paragraph(result.tally, lab.palette.accent if result.passed else lab.palette.warning, SMALL)
    is_first_said = result.passed and not result.caveat
    for warning in () if keeps_secret else result.warnings[is_first_said:]:
        text.note(warning)


def draw_measured(loaded: LoadedCode, sweep: Sweep | None) -> None:
    measured = loaded.judged.own_body or (sweep and sweep.result and sweep.result.evidence.measured)
    draw_heading("Measured in your code")
    for label, words in ((measured_facts(measured) if measured else {}) | {"run in": loaded.runs_in}).items():
        readouts.fact(label, words)
    if measured and measured.takes_torque:
        text.note("In flight, the torque that it is given includes our dampers.")


def draw_last_press(case: PulseCase | None) -> None:
    if case and not case.problem:
        draw_heading(f"Last press, about {axes_text(case)}")
        names = "rotation", "expected", "off axis", "allowed"
        angles_deg = case.turn_deg, case.expected_turn_deg, case.off_axis_deg, case.tolerance_deg
        readouts.numbers_row(names, [f"{fixed(angle_deg, 2)}°" for angle_deg in angles_deg])
