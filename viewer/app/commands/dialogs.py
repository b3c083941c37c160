"""What each dialog asks. `viewer.ui.dialogs` draws them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from viewer.app.lab import Command, Dialog
from viewer.app.testing.references import Reference
from viewer.geometry.arrays import Array

if TYPE_CHECKING:
    from viewer.formats.logs import LogOptions
    from viewer.formats.logs.preview import Preview
    from viewer.formats.logs.questions import Question


@dataclass(eq=False)
class FileDialog(Dialog):
    title: str
    then: Callable[[Path], Command]
    file_types: Mapping[str, str]  # Each name, and its patterns with spaces between.
    folder: Path
    save_as: str = ""  # The name to suggest. With none, the file is to be opened.
    is_systems: bool = False  # Whether the system's own dialog asks it, rather than ours.
    problem: str = ""  # Why the last choice failed.

    def completed(self, path: Path) -> Path:
        """Return the path with an ending that a saved file may have."""
        suffix = Path(self.save_as).suffix
        is_of_a_type = f"*{path.suffix.lower()}" in " ".join(self.file_types.values()).split()
        return path if is_of_a_type or not suffix else path.with_name(path.name + suffix)


@dataclass(eq=False)
class LogDialog(Dialog):
    path: Path
    options: "LogOptions"
    preview: "Preview"
    problem: str = ""
    reference: Reference | None = None  # Where the file is that, and not the log to be played.


@dataclass(eq=False)
class QuestionDialog(Dialog):
    """What a log leaves open. `options` hold the answers so far."""

    path: Path
    options: "LogOptions"
    question: "Question"
    is_essential: bool = False  # If the window closes on it, the program ends with the question as its error.
    reference: Reference | None = None  # As for a LogDialog.


class KeySlot(NamedTuple):
    action: str
    place: int


@dataclass(eq=False)
class KeysDialog(Dialog):
    awaited: KeySlot | None = None  # The next key pressed goes here.
    outcome: str = ""  # What else the last change did.


@dataclass(eq=False)
class ExportDialog(Dialog):
    is_video: bool


class GalleryDialog(Dialog):
    pass


class WelcomeDialog(Dialog):
    pass


class AboutDialog(Dialog):
    pass


class ConnectDialog(Dialog):
    pass


class PhoneDialog(Dialog):
    pass


@dataclass(eq=False)
class AxesDialog(Dialog):
    poses: list[Array] = field(default_factory=list)  # The q_WB of each gesture so far.
    problem: str = ""
    found: str = ""
    flags: str = ""
