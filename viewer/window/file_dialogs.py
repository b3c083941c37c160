"""The system's own open and save dialogs. They run beside the window, which never waits for them."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from viewer.app.commands.dialogs import FileDialog
from viewer.app.commands.messages import ChooseFile, CloseDialog
from viewer.app.lab import Lab
from viewer.window.systems.base import System


class SystemFileDialogs:
    """Call `follow` in each frame. It opens one when the lab asks for it, and passes the answer back as a command."""

    def __init__(self, system: System) -> None:
        self._system = system
        self._asked: FileDialog | None = None
        self._chooser: Any = None
        self._own_folder = Path()

    @property
    def is_open(self) -> bool:
        return self._chooser is not None

    def follow(self, lab: Lab) -> None:
        dialog = lab.dialog if isinstance(lab.dialog, FileDialog) and lab.dialog.is_systems else None
        if dialog is not self._asked:
            self.close()
            self._asked = dialog
            self._chooser = self._start(dialog) if dialog else None
        if dialog and self._chooser and self._chooser.ready(0):
            answer = self._chooser.result()
            self._chooser = None
            self._go_home()
            name = answer if isinstance(answer, str) else "".join(answer[:1])
            lab.request(ChooseFile(dialog, Path(name)) if name else CloseDialog())

    def _start(self, dialog: FileDialog) -> Any:
        from imgui_bundle import portable_file_dialogs

        self._own_folder = Path.cwd()
        filters = [part for name, patterns in dialog.file_types.items() for part in (name, patterns)]
        start = self._system.suggested_path(dialog.folder, dialog.save_as)
        if dialog.save_as:
            return portable_file_dialogs.save_file(dialog.title, start, filters)
        return portable_file_dialogs.open_file(dialog.title, start, filters)

    def close(self) -> None:
        if self._chooser:
            self._chooser.kill()  # Merely dropping it would wait for an answer.
            self._chooser = None
            self._go_home()

    def _go_home(self) -> None:
        """Windows' dialog moves the whole process to each folder that it shows."""
        with suppress(OSError):
            os.chdir(self._own_folder)
