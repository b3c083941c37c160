"""Commands for notices, dialogs, the clipboard and tasks."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from viewer.app.dialogs import FileDialog, KeysDialog, KeySlot
from viewer.app.lab import Dialog, Lab
from viewer.app.tasks import Task
from viewer.formats.errors import InputError


@dataclass(frozen=True)
class Warn:
    text: str

    def apply(self, lab: Lab) -> None:
        lab.notices.warn(self.text)


class ClearNotices:
    def apply(self, lab: Lab) -> None:
        lab.notices.shown.clear()


@dataclass(frozen=True)
class CopyText:
    text: str

    def apply(self, lab: Lab) -> None:
        lab.clipboard.write(self.text)
        lab.notices.tell("Copied")


@dataclass(frozen=True)
class CancelTask:
    task: Task[Any]

    def apply(self, lab: Lab) -> None:
        self.task.cancel()


@dataclass(frozen=True)
class ShowDialog:
    dialog: Dialog

    def apply(self, lab: Lab) -> None:
        lab.key_repeater.release_all()
        lab.dialog = self.dialog


class CloseDialog:
    def apply(self, lab: Lab) -> None:
        lab.dialog = None


@dataclass(frozen=True)
class ChooseFile:
    """Answer a file dialog. It stays open, and says why, if the file will not do."""

    dialog: FileDialog
    path: Path

    def apply(self, lab: Lab) -> None:
        if lab.dialog is not self.dialog:
            return
        lab.dialog = None
        lab.folder = self.path.parent
        try:
            self.dialog.then(self.path).apply(lab)
        except InputError as error:
            self.dialog.problem = str(error)
            lab.dialog = self.dialog


class ShowKeys:
    def apply(self, lab: Lab) -> None:
        ShowDialog(KeysDialog()).apply(lab)


@dataclass(frozen=True)
class AwaitKey:
    dialog: KeysDialog
    slot: KeySlot

    def apply(self, lab: Lab) -> None:
        self.dialog.awaited = self.slot


class Dismiss:
    """Close whatever is in front."""

    def apply(self, lab: Lab) -> None:
        if lab.dialog:
            lab.dialog = None
        elif lab.notices.shown:
            lab.notices.shown.clear()
        else:
            lab.layout.is_presenting = False
            lab.layout.is_full_screen = False


class Quit:
    def apply(self, lab: Lab) -> None:
        lab.is_quitting = True
