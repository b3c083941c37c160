"""Commands of the torque test."""

from dataclasses import replace
from pathlib import Path

from viewer.analysis import PulseCase
from viewer.analysis.pulse.simulator import Simulator
from viewer.analysis.pulse.starters import starter_text
from viewer.app.commands import command
from viewer.app.commands.files_in_use import refuse_if_in_use
from viewer.app.commands.flying import FlyFrom
from viewer.app.commands.messages import AskForFile
from viewer.app.commands.opening import ShowDocument
from viewer.app.commands.viewing import ShowViewOf
from viewer.app.lab import Lab, Offer
from viewer.app.state.tasks import Purpose
from viewer.app.testing.press_table import PressTable
from viewer.app.testing.programs import NamedFile, Program, how_to_compile, program_in
from viewer.app.testing.watched_code import WatchedCode
from viewer.app.views.view_model import TorqueTestingView
from viewer.dynamics.model import Model
from viewer.formats.atomic import save_text
from viewer.formats.errors import InputError, no_such_file
from viewer.formats.scenarios.document import Document

_PYTHON_FILES = {"Python files (*.py)": "*.py"}
_STARTER_FILES = {"Python, C or Octave (*.py *.c *.m)": "*.py *.c *.m"}
_ALL_FILES = {"All files": "*"}
_COMPILING_S = 300.0


@command
class RunProgram:
    """The only command that runs a user's code. Nothing asks for it but --code, --command and its own menu items."""

    program: Program

    def apply(self, lab: Lab) -> None:
        if not lab.source.can_fly:  # A log has no torques to give it.
            ShowDocument(Document()).apply(lab)
        lab.bench.use_code(WatchedCode(self.program))
        ShowViewOf(TorqueTestingView).apply(lab)
        lab.view.change_options(simulator="yours")


def _existing(path: Path) -> Path:
    if not path.is_file():
        raise no_such_file(path)
    return path.absolute()


@command
class RunPythonFile:
    path: Path

    def apply(self, lab: Lab) -> None:
        RunProgram(NamedFile(_existing(self.path))).apply(lab)


@command
class RunFile:
    path: Path

    def apply(self, lab: Lab) -> None:
        RunProgram(program_in(_existing(self.path))).apply(lab)


@command
class UsePython:
    path: Path

    def apply(self, lab: Lab) -> None:
        if lab.bench.code and isinstance(program := lab.bench.code.program, NamedFile):
            RunProgram(replace(program, python=str(_existing(self.path)))).apply(lab)


class CloseCode:
    def apply(self, lab: Lab) -> None:
        lab.cancel_tasks(Purpose.SWEEP)
        lab.bench.use_code(None)


@command
class StartCode:
    path: Path

    def apply(self, lab: Lab) -> None:
        refuse_if_in_use(lab, self.path)
        save_text(self.path, starter_text(self.path))
        if self.path.suffix.lower() == ".c":
            offer = Offer("Run it…", ASK_TO_RUN_PROGRAM)
            lab.notices.tell(f"Saved {self.path.name}. {how_to_compile(self.path)}", offer, _COMPILING_S)
        else:
            RunFile(self.path).apply(lab)
            lab.notices.tell_saved(self.path)


@command
class OpenInEditor:
    path: Path

    def apply(self, lab: Lab) -> None:
        try:
            lab.host.open_in_editor(self.path)
        except OSError:
            raise InputError(f"No editor was found. Open {self.path} yourself: each save is tested here.") from None


ASK_TO_RUN_CODE = AskForFile("Run a Python file as your simulator", RunPythonFile, _PYTHON_FILES)
ASK_TO_RUN_PROGRAM = AskForFile("Run a compiled program or an Octave script", RunFile, _ALL_FILES)
ASK_TO_START_CODE = AskForFile("Save a starter simulator, as .py, .c or .m", StartCode, _STARTER_FILES, "mine.py")
ASK_FOR_PYTHON = AskForFile("Choose the Python that has your packages", UsePython, _ALL_FILES)


@command
class RunSweep:
    simulator: Simulator
    model: Model

    def apply(self, lab: Lab) -> None:
        lab.tasks.append(lab.bench.start_sweep(self.simulator, self.model).task)


@command
class ShowCase:
    """Go to a case's attitude, and make its pulse."""

    case: PulseCase

    def apply(self, lab: Lab) -> None:
        FlyFrom(self.case.attitude_deg).apply(lab)
        lab.source.act({"impulse": self.case.impulse})


@command
class ShowBelow:
    """Open one of the strips below the picture, or close it if it is open."""

    name: str

    def apply(self, lab: Lab) -> None:
        lab.view_layout.has_plots = not (lab.view_layout.has_plots and lab.view.options.below == self.name)
        lab.view.change_options(below=self.name)


@command
class ExportPresses:
    table: PressTable
    path: Path

    def apply(self, lab: Lab) -> None:
        refuse_if_in_use(lab, self.path)
        if self.table.is_busy and self.table.simulator.is_remote:
            raise InputError("Some presses are still being judged. Export them when the table is full.")
        self.table.update(self.table.presses)
        save_text(self.path, "".join(self.table.csv_lines()))
        lab.notices.tell_saved(self.path)
