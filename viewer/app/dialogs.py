"""What each dialog asks. `viewer.ui.dialogs` draws them."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from viewer.app.lab import Command, Dialog

if TYPE_CHECKING:
    from viewer.formats.logs import LogOptions


@dataclass(eq=False)
class FileDialog(Dialog):
    title: str
    then: Callable[[Path], Command]
    save_as: str = ""  # The name to suggest. With none, the file is to be opened.
    problem: str = ""  # Why the last choice failed.


@dataclass(eq=False)
class LogDialog(Dialog):
    path: Path
    options: "LogOptions"
    problem: str = ""


class KeySlot(NamedTuple):
    action: str
    place: int


@dataclass(eq=False)
class KeysDialog(Dialog):
    awaited: KeySlot | None = None  # The next key pressed goes here.
