"""A user's simulator as they name it: a Python file, or a command."""

from dataclasses import dataclass
from pathlib import Path

from viewer.analysis.pulse.running.programs import Command, ProgramError, PythonFile
from viewer.formats.errors import InputError
from viewer.formats.text import read_text

_LARGEST_BYTES = 2**22
_COMPILERS = {".c": "cc", ".cpp": "c++", ".cc": "c++"}
_OCTAVE = ("octave-cli", "-q")
_SOURCE_SUFFIXES = (".py", ".m", ".jl", ".c", ".cpp", ".cc", ".rs", ".js", ".r", ".lua", ".sh")


@dataclass(frozen=True)
class NamedFile:
    path: Path  # Absolute, since a file dialog may change the current folder.
    python: str | None = None

    @property
    def name(self) -> str:
        return self.path.name

    @property
    def files(self) -> list[Path]:
        return [self.path]


Program = NamedFile | Command


def program_named(code: Path | None, python: str | None, command: str | None) -> Program | None:
    """Take the three flags. Raises InputError for a file that cannot be read, though not yet for a broken one."""
    if python is not None and not code:
        raise InputError("--python names the interpreter for --code. Give both, or put it in --command.")
    if code:
        read_text(code, _LARGEST_BYTES)
        return NamedFile(code.absolute(), python)
    try:
        return None if command is None else Command.read(command)
    except ProgramError as error:
        raise InputError(str(error)) from None


def program_in(path: Path) -> Program:
    """Return how to run a file that was chosen in the window, by its ending. Raises InputError."""
    suffix = path.suffix.lower()
    if suffix in _COMPILERS:
        raise InputError(f"{path.name} is source code. {how_to_compile(path)}")
    if suffix == ".py":
        return NamedFile(path)
    return Command((*_OCTAVE, str(path)) if suffix == ".m" else (str(path),), path.parent)


def how_to_compile(source: Path) -> str:
    line = f"{_COMPILERS[source.suffix.lower()]} {source.name} -o sim -lm"
    return f"Compile it, with a command such as “{line}”, and run the program that this makes."


def as_it_stands(program: Program) -> PythonFile | Command:
    """Return what can be started. Raises InputError."""
    if isinstance(program, Command):
        return program
    return PythonFile(program.path, read_text(program.path, _LARGEST_BYTES), program.python)


def source_of(program: Program) -> Path | None:
    """Return the file to edit: the script, or the source that lies beside a compiled program under its name."""
    if isinstance(program, NamedFile):
        return program.path
    beside = [path.with_suffix(suffix) for path in program.files for suffix in _SOURCE_SUFFIXES]
    candidates = [*reversed(program.files), *beside]
    return next((path for path in candidates if path.suffix.lower() in _SOURCE_SUFFIXES and path.is_file()), None)
