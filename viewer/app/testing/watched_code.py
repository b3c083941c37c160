"""A user's simulator in the window. It is loaded beside the frames, and again whenever one of its files is saved."""

from collections.abc import Iterable
from copy import copy
from itertools import cycle, islice
from pathlib import Path
from typing import NamedTuple

from viewer.analysis import SimulatorError
from viewer.analysis.pulse.harness import simulator_of
from viewer.analysis.pulse.running.programs import ChildCode, ProgramError
from viewer.analysis.pulse.simulator import Simulator
from viewer.app.state.tasks import Progress, Purpose, Task
from viewer.app.testing.programs import Program, as_it_stands, source_of
from viewer.dynamics.model import Model
from viewer.formats.errors import InputError

_FILES_PER_FRAME = 16
_Stamp = tuple[int, int, int] | None


class LoadedCode(NamedTuple):
    """Each has a process to itself, since code may remember its last call."""

    judged: Simulator  # For the sweep and the presses.
    flown: Simulator
    runs_in: str


class _Outcome(NamedTuple):
    loaded: LoadedCode | None
    problem: str
    files: list[Path]


def _stamp_of(path: Path) -> _Stamp:
    try:
        facts = path.stat()
    except OSError:
        return None
    return facts.st_mtime_ns, facts.st_size, facts.st_mode  # A linker makes its output runnable last.


class WatchedCode:
    """Call `follow` in each frame, and `close` at the end.

    While it is broken, `problem` says where, and `loaded` is the last that did load, if any has.
    """

    def __init__(self, program: Program) -> None:
        self.program = program
        self.source = source_of(program)
        self.loaded: LoadedCode | None = None
        self.problem = ""
        self.is_watched = True
        self._task: Task[_Outcome] | None = None
        self._starting: list[ChildCode] = []
        self._has_begun = False
        self._watch(program.files, {})

    @property
    def is_loading(self) -> bool:
        return self._task is not None

    @property
    def files(self) -> list[Path]:
        return list(self._stamps)

    def unwatched(self) -> "WatchedCode":
        """Return the code as it is now, for a lab that only draws it."""
        still = copy(self)
        still.is_watched = False
        return still

    def _watch(self, files: Iterable[Path], known: dict[Path, _Stamp]) -> None:
        self._stamps = {path: known.get(path) or _stamp_of(path) for path in files}
        self._turns = cycle(list(self._stamps))

    def _has_changed(self) -> bool:
        """An editor may remove a file for a moment as it saves."""
        paths = islice(self._turns, min(len(self._stamps), _FILES_PER_FRAME))
        return any(_stamp_of(path) not in (None, self._stamps[path]) for path in paths)

    def follow(self, model: Model) -> Task[_Outcome] | None:
        """Return the task that loads it, if that has just had to begin."""
        if not self.is_watched or (self._has_begun and not self._has_changed()):
            return None
        self._has_begun = True
        self._abandon_loading()
        self._watch(self.files, {})  # Before it is read, so that a save meanwhile is not missed.
        program, starting = self.program, self._starting
        title = f"Loading {program.name}"
        self._task = Task(
            title, Purpose.LOAD_CODE, None, lambda note: _load(program, model, starting, note), self._take
        )
        return self._task

    def _take(self, outcome: _Outcome) -> None:
        self._task = None
        self._starting = []
        self.problem = outcome.problem
        if outcome.loaded:
            self._close_loaded()
            self.loaded = outcome.loaded
        # Broken code may stop before it reaches the file that will be fixed.
        earlier = [path for path in self.files if outcome.problem and not path.is_dir()]
        self._watch([*self.program.files, *outcome.files, *earlier], self._stamps)

    def _abandon_loading(self) -> None:
        if self._task:
            self._task.cancel()
        for code in self._starting:
            code.close()
        self._task = None
        self._starting = []

    def _close_loaded(self) -> None:
        if self.loaded:
            self.loaded.judged.close()
            self.loaded.flown.close()

    def close(self) -> None:
        self._abandon_loading()
        self._close_loaded()


def _load(program: Program, model: Model, starting: list[ChildCode], progress: Progress) -> _Outcome:
    def note_launch(code: ChildCode) -> None:
        starting.append(code)
        progress(0)  # It raises if the load was abandoned before this one could be closed.

    try:
        code = as_it_stands(program).start(note_launch)
    except (ProgramError, InputError) as error:
        return _Outcome(None, str(error), error.files if isinstance(error, ProgramError) else [])
    try:
        judged = simulator_of(code, model)
    except SimulatorError as error:
        code.close()
        return _Outcome(None, str(error), code.files)
    return _Outcome(LoadedCode(judged, judged.copy(), _shortened(code.runs_in, code.files)), "", code.files)


def _shortened(python: str, files: list[Path]) -> str:
    """An environment beside the user's file is named from there, so that it fits the sidebar."""
    folder = next((file.parent for file in files if Path(python).is_relative_to(file.parent)), None)
    return str(Path(python).relative_to(folder)) if folder else python
