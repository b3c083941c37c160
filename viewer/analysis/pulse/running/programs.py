"""A user's Python file or command, run in a process of its own. Only what they have named for that may come here."""

import json
import os
import re
import shlex
import shutil
import signal
import threading
import weakref
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from viewer.analysis.pulse.running import runner
from viewer.analysis.pulse.running.code import Code, SimulatorError, body_numbers
from viewer.analysis.pulse.running.interpreters import interpreters_for, python_in
from viewer.analysis.pulse.running.process import ChildProcess, ProcessEndedError
from viewer.analysis.pulse.running.state_layout import StateLayout
from viewer.dynamics.checks import ZERO, Vector
from viewer.dynamics.parameters import Body

PATIENCE_S = {"load": 30.0, "first call": 10.0, "call": 3.0}  # A first call may compile, as numba and Julia do.
_GRACE_S = 2.0  # For the runner to say where it is stuck, before it is ended from outside.
_PYTHON_ENVIRONMENT = {
    "PYTHONIOENCODING": "utf-8:backslashreplace",
    "PYTHONUNBUFFERED": "1",
    "PYTHONDONTWRITEBYTECODE": "1",  # A cached helper is taken for current if it is saved again within the second.
    "MPLBACKEND": "Agg",  # So that a script's plt.show() returns.
}
_UNUSABLE = "unusable"  # The kind of error of a program that does not even start.
_NUMBER = r"[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|nan(?:\(\w*\))?|inf(?:inity)?)"
_SEPARATORS = re.compile(r"[\s,;\[\]]+")
_IS_NUMBER = re.compile(_NUMBER, re.IGNORECASE).fullmatch
# Near level, in every convention, but at the lock of none.
_TRIAL_ATTITUDES = {"quaternion": (1, 0, 0, 0), "euler": (0.2, 0.15, 0.1), "dcm": (1, 0, 0, 0, 1, 0, 0, 0, 1)}


class ProgramError(SimulatorError):
    """`kinds` names the classes of the user's exception. `files` are theirs that had been read by then."""

    def __init__(self, problem: str, kinds: Sequence[str] = (), files: Sequence[str] = ()) -> None:
        super().__init__(problem)
        self.kinds = kinds
        self.files = [Path(name) for name in files]


def _launch_advice(error: OSError) -> str:
    if isinstance(error, FileNotFoundError):
        return "Check its name and folder, or that it is installed and on the PATH."
    return 'It must be an executable program. A script needs its interpreter before it, as in --command "julia sim.jl".'


class ChildCode(Code, ABC):
    """The process starts at the first call, and again after a hang or a crash, until `close`."""

    is_remote = True
    runs_in: str  # For the user to read.
    files: list[Path]  # A change to any of them is a change to the code.

    def __init__(self, name: str) -> None:
        self._name = name
        self._process: ChildProcess | None = None
        self._turn = threading.RLock()
        self._is_closed = False
        self._has_answered = False
        self._earlier_halts = 0

    @abstractmethod
    def _launch(self) -> ChildProcess: ...

    @abstractmethod
    def _greet(self) -> None:
        """Read what the new process says of itself."""

    @abstractmethod
    def _exchange(self, request: str, body: Body) -> list[float]: ...

    def session(self) -> AbstractContextManager[object]:
        return self._turn

    def close(self) -> None:
        self._is_closed = True
        if self._process:
            self._process.close()

    def start(self) -> None:
        """Load it and call it once, so that what cannot run at all is known at once."""
        self._keep_running()
        layout = self.layout
        try:
            self.call(layout.placed(layout.start, _TRIAL_ATTITUDES[layout.form], ZERO), ZERO, 0.01, Body())
        except ProgramError as error:
            if layout.has_other_states and ("NaN" in str(error) or "ZeroDivisionError" in error.kinds):
                error.args = (f"{error} Each state starts at 0 unless STATE gives it a value, as in u=25.",)
            raise

    @property
    def halts(self) -> int:
        return self._earlier_halts + (self._process is not None and self._process.is_closed)

    @property
    def _is_running(self) -> bool:
        return self._process is not None and not self._process.is_closed

    def _keep_running(self) -> None:
        if self._is_running:
            return
        if not self._is_closed:
            self._earlier_halts += self._process is not None
            try:
                self._process = self._launch()
            except OSError as error:
                problem = f"{self.runs_in}: cannot be run: {error.strerror}. {_launch_advice(error)}"
                raise ProgramError(problem, [_UNUSABLE]) from None
            weakref.finalize(self, self._process.close)
        if self._is_closed:  # Perhaps by another thread, during the launch.
            self.close()
            raise ProgramError(f"{self._name} has been closed.")
        self._has_answered = False
        self._greet()

    def _ask(self, line: str | None, is_answer: Callable[[str], object], patience_s: float, silence: str) -> str:
        assert self._process
        try:
            return self._process.ask(line, is_answer, patience_s)
        except ProcessEndedError as ended:
            said = f" Its last words: {' / '.join(ended.last_lines)}" if ended.last_lines else ""
            fault = silence if ended.status is None else _ending(ended.status)
            raise ProgramError(f"{self._name}: {fault}{said}") from None

    @property
    def _patience_s(self) -> float:
        return PATIENCE_S["call" if self._has_answered else "first call"]

    def call(self, x: Sequence[float], torque: Sequence[float], dt: float, body: Body) -> list[float]:
        with self._turn:
            self._keep_running()
            self.calls += 1
            answer = self._exchange(_line_of(dt, *torque, *x), body)
            self._has_answered = True
            return answer

    def _read_layout(self, words: Sequence[str]) -> None:
        try:
            self.layout = StateLayout.read(words)
        except ValueError as error:
            raise ProgramError(f"{self._name}: {error}") from None


def _line_of(*numbers: float) -> str:
    return " ".join(map(repr, map(float, numbers)))


def _ending(status: int) -> str:
    if status < 0:
        return f"it crashed ({signal.strsignal(-status)})."
    return f"it crashed (status {status:#x})." if status > 255 else f"it ended with status {status}."


class _PythonCode(ChildCode):
    def __init__(self, file: "PythonFile", python: str, folder: Path) -> None:
        super().__init__(file.path.name)
        self._file = file
        self._folder = folder
        self.runs_in = python

    def copy(self) -> "_PythonCode":
        other = _PythonCode(self._file, self.runs_in, self._folder)
        other._take_facts(self._facts)
        return other

    def _launch(self) -> ChildProcess:
        return ChildProcess([self.runs_in, runner.__file__], self._folder, {**os.environ, **_PYTHON_ENVIRONMENT})

    def _greet(self) -> None:
        file = self._file
        job = {"path": str(file.path), "text": file.text, "needs_numpy": not file.python, "patience_s": PATIENCE_S}
        try:
            # Until the runner has taken standard output for itself, the interpreter's start-up may print there.
            self._ask(json.dumps(job), runner.READY.__eq__, PATIENCE_S["load"], "it does not answer.")
        except ProgramError as error:
            problem = f"{self.runs_in} does not work as Python 3.8 or later. It was to run {error}"
            raise ProgramError(problem, [_UNUSABLE]) from None
        self._take_facts(json.loads(self._reply_to(None, PATIENCE_S["load"])))

    def _take_facts(self, facts: dict[str, Any]) -> None:
        self._facts = facts
        self.takes_body = "attitude" in facts
        if self.takes_body:
            self.layout = StateLayout.of_form(facts["attitude"])
            return
        self._read_layout(facts["state"])
        self.is_derivative = facts["is_derivative"]
        self.takes_torque = facts["takes_torque"]

    def _reply_to(self, line: str | None, patience_s: float) -> str:
        reply = self._ask(line, bool, patience_s + _GRACE_S, f"it does not answer within {patience_s:g} s.")
        if not reply.startswith('{"problem"'):
            return reply
        report = json.loads(reply)
        if report["is_fatal"] and self._process:
            self._process.close()
        raise ProgramError(report["problem"], report["kinds"], report["files"])

    def _exchange(self, request: str, body: Body) -> list[float]:
        return self._state_for(f"{request};{_line_of(*body_numbers(body))};")

    def _state_for(self, request: str | None) -> list[float]:
        return list(map(float, self._reply_to(request, self._patience_s).split()))

    def run(self, x: Sequence[float], dampers: Vector, dt: float, body: Body, steps: int) -> Iterator[list[float]]:
        parts = (dt, *ZERO, *x), body_numbers(body), (steps, *dampers, *self.layout.rates_at)
        with self._turn:
            self._keep_running()
            for count in range(steps):
                self.calls += 1
                yield self._state_for(None if count else ";".join(_line_of(*part) for part in parts))

    def start(self) -> None:
        super().start()
        self.files = [Path(name) for name in json.loads(self._reply_to("files", PATIENCE_S["call"]))["files"]]


class _CommandCode(ChildCode):
    may_ignore_torque = True

    def __init__(self, command: "Command") -> None:
        super().__init__(command.name)
        self._command = command
        self.runs_in = command.line
        self.files = command.files

    def copy(self) -> "_CommandCode":
        other = _CommandCode(self._command)
        other.layout = self.layout
        return other

    def _launch(self) -> ChildProcess:
        command = self._command
        return ChildProcess(command.words, command.folder, {**os.environ, **_PYTHON_ENVIRONMENT})

    def _greet(self) -> None:
        patience_s = PATIENCE_S["load"]
        silence = (
            f'it printed no line of names, such as "qw qx qy qz p q r", within {patience_s:g} s. '
            "Flush standard output after each line."
        )
        header = self._ask(None, lambda line: {"p", "q", "r"} <= set(_words(line.lower())), patience_s, silence)
        self._read_layout(_words(re.sub(r"^\W*STATE\s*[=:]?|[\"']", "", header)))

    def _exchange(self, request: str, body: Body) -> list[float]:
        silence = f"it does not answer within {self._patience_s:g} s. Flush standard output after each line."
        words = _words(self._ask(request, _is_numbers, self._patience_s, silence))
        numbers = [float(word.partition("(")[0]) for word in words]
        names = self.layout.names
        if len(numbers) != len(names):
            assert self._process
            self._process.close()  # Whatever else it has printed would be taken for the next answers.
            problem = f"it has {len(names)} names, but printed {len(numbers)} numbers. Print the state on one line."
            raise ProgramError(f"{self._name}: {problem}")
        if unbounded := [names[place] for place in runner.unbounded_places(numbers)]:
            raise ProgramError(f"{self._name}: it returned NaN or infinity in {', '.join(unbounded)}.")
        return numbers


def _words(line: str) -> list[str]:
    return [word for word in _SEPARATORS.split(line) if word]


def _is_numbers(line: str) -> bool:
    words = _words(line)
    return bool(words) and all(map(_IS_NUMBER, words))


def _started(code: ChildCode, on_launch: Callable[[ChildCode], None]) -> ChildCode:
    on_launch(code)
    try:
        code.start()
    except BaseException:
        code.close()
        raise
    return code


class PythonFile(NamedTuple):
    """A file as it was read. With no `python`, it runs in the first interpreter that has its packages."""

    path: Path
    text: str
    python: str | None = None

    def start(self, on_launch: Callable[[ChildCode], None] = lambda _: None) -> ChildCode:
        """`on_launch` gets each attempt, so that another thread can close it. Raises ProgramError."""
        pythons = [_named_python(self.python)] if self.python else interpreters_for(self.path)
        failures: list[ProgramError] = []
        for python in pythons:
            try:
                return self._start_in(python, on_launch)
            except ProgramError as error:
                if "ImportError" not in error.kinds and (self.python or _UNUSABLE not in error.kinds):
                    raise
                failures.append(error)
        # The interpreter that got furthest has read the most of their files, and at least has numpy.
        best = max(
            failures, key=lambda error: (_UNUSABLE not in error.kinds, "'numpy'" not in str(error), len(error.files))
        )
        advice = f"It was tried in {' and '.join(pythons)}. Name a Python that has its packages, with --python."
        raise ProgramError(f"{best}. {advice}", best.kinds, [*map(str, best.files), str(self.path.parent)])

    def _start_in(self, python: str, on_launch: Callable[[ChildCode], None]) -> ChildCode:
        try:
            return _started(_PythonCode(self, python, Path.cwd()), on_launch)
        except ProgramError as error:
            if "FileNotFoundError" not in error.kinds or Path.cwd() == self.path.parent:
                raise
        # It may read its parameters from beside itself.
        return _started(_PythonCode(self, python, self.path.parent), on_launch)


def _named_python(name: str) -> str:
    """It may be a program, a name on the PATH, or the folder of an environment."""
    path = Path(name).expanduser()
    found = python_in(path) or shutil.which(path) or shutil.which(name) or path
    return str(Path(found).absolute())


class Command(NamedTuple):
    """A program that speaks the line protocol. No shell is involved."""

    words: tuple[str, ...]
    folder: Path

    @staticmethod
    def read(line: str) -> "Command":
        """Raises ProgramError."""
        lexer = shlex.shlex(line, posix=True)
        lexer.whitespace_split = True
        lexer.commenters = ""
        lexer.escape = "" if os.sep == "\\" else "\\"  # Where it parts a path, a backslash escapes nothing.
        try:
            words = [line] if os.path.isfile(line) else list(lexer)  # noqa: PTH113
        except ValueError as error:
            raise ProgramError(f"the command {line!r} cannot be split into words: {error}.") from None
        if not words:
            raise ProgramError("the command is empty. Give one such as ./sim")
        if os.path.isfile(words[0]) and not shutil.which(words[0]) and os.sep not in words[0]:  # noqa: PTH113
            words[0] = os.curdir + os.sep + words[0]
        return Command(tuple(words), Path.cwd())

    @property
    def line(self) -> str:
        return " ".join(self.words)

    @property
    def files(self) -> list[Path]:
        """The words that name files, such as the program itself or its script."""
        found = []
        for word in (self.words[0] + ".exe", *self.words):
            with suppress(OSError):
                found += [self.folder / word] if (self.folder / word).is_file() else []
        return found

    @property
    def name(self) -> str:
        return self.files[-1].name if self.files else self.words[0]

    def start(self, on_launch: Callable[[ChildCode], None] = lambda _: None) -> ChildCode:
        """As `PythonFile.start`."""
        return _started(_CommandCode(self), on_launch)
