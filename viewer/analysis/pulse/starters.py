"""The short, correct simulators that a user can start from."""

from pathlib import Path

from viewer.formats.errors import InputError
from viewer.formats.resources import ASSETS

STARTERS = {suffix: ASSETS / "code" / f"starter{suffix}" for suffix in (".py", ".c", ".m")}


def starter_text(path: Path) -> str:
    """Return the starter in the language that the name says, with that name in its instructions. Raises InputError."""
    if path.suffix.lower() in (".cpp", ".cc", ".jl"):
        raise InputError(f"{path}: the starters are in Python, C and Octave. End the name in .py, .c or .m.")
    starter = STARTERS.get(path.suffix.lower(), STARTERS[".py"])
    name = path.name if path.name.isascii() and path.stem.isidentifier() else f"mine{starter.suffix}"
    return starter.read_text(encoding="utf-8").replace(f"mine{starter.suffix}", name)
