"""Tells scenarios, models and logs apart, for a drop and for the command line alike."""

import os
import re
from enum import Enum, auto
from pathlib import Path

from viewer.formats.errors import InputError, cannot_read, no_such_file
from viewer.formats.models.axes import USUAL_AXES
from viewer.formats.scenarios.scenario import SCENARIO_KEYS
from viewer.formats.text import detect_encoding

MODEL_SUFFIXES = tuple(USUAL_AXES)
LOG_SUFFIXES: tuple[str, ...] = (".csv", ".tsv", ".txt", ".dat", ".log", ".ulg", ".bin", ".tlog", ".px4log", ".aem")
LOG_SUFFIXES += (".bag", ".db3", ".mcap", ".mat", ".npy", ".npz", ".xlsx", ".json", ".jsonl")
_DOCUMENT_ENDINGS = (".toml", ".toml.txt")  # Notepad likes to add .txt.
_KEYS = "|".join(("format", "view", "lesson", *SCENARIO_KEYS))
_STARTS_A_DOCUMENT = re.compile(rf"""(\s|#.*\n)*+(\[+\s*)?["']?({_KEYS})["']?\s*[=.\]]""")


class FileKind(Enum):
    DOCUMENT = auto()
    MODEL = auto()
    LOG = auto()


def kind_of(path: Path) -> FileKind:
    """Raises InputError for what is no file. A scenario may have any name, so the rest are told by how they start."""
    # os.path, because pathlib raises for a name that is too long.
    if not os.path.exists(path):  # noqa: PTH110
        raise no_such_file(path)
    if path.is_dir():
        raise InputError(f"{path}: this is a folder. Choose a file in it.")
    if path.suffix.lower() == ".py":
        raise InputError(f"{path}: opening a file never runs it. To fly it, use File, Your simulator, or --code.")
    if path.suffix.lower() in MODEL_SUFFIXES:
        return FileKind.MODEL
    if path.name.lower().endswith(_DOCUMENT_ENDINGS) or not path.is_file():  # A pipe can be read only once.
        return FileKind.DOCUMENT
    try:
        with path.open("rb") as file:
            head = file.read(2**16)
    except OSError as error:
        raise cannot_read(path, error) from None
    words = head.decode(detect_encoding(head), errors="replace")
    return FileKind.DOCUMENT if _STARTS_A_DOCUMENT.match(words) else FileKind.LOG
