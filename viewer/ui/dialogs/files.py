"""Chooses a file to open or to save. A file that exists is replaced only when the user says so."""

import os
from fnmatch import fnmatch
from pathlib import Path

from imgui_bundle import imgui

from viewer.app.commands.dialogs import FileDialog
from viewer.app.commands.messages import ChooseFile, CloseDialog
from viewer.app.lab import Lab
from viewer.ui.dialogs.base import Form
from viewer.ui.widgets import controls, text


def file_form(dialog: FileDialog, lab: Lab) -> Form:
    return _WaitingForm(dialog) if dialog.is_systems else FileForm(dialog)


class _WaitingForm(Form):
    def __init__(self, dialog: FileDialog) -> None:
        self.title = dialog.title

    def draw(self, lab: Lab) -> None:
        text.note("Choose the file in the system's dialog, which may be behind this window.")


class FileForm(Form):
    """For a system that has no file dialogs of its own."""

    def __init__(self, dialog: FileDialog) -> None:
        self.title = dialog.title
        self._dialog = dialog
        self._suffix = Path(dialog.save_as).suffix
        self._wants_focus = True
        self._picked = ""
        self._enter(dialog.folder)
        self._name = dialog.save_as

    def _enter(self, folder: Path) -> None:
        self._folder = folder
        self._problem = ""
        self._to_replace: Path | None = None
        self._entries = [".." + os.sep]
        try:
            found = [(not entry.is_dir(), entry.name) for entry in os.scandir(folder) if entry.name[0] != "."]
        except OSError as error:
            self._problem = f"This folder cannot be read: {error.strerror}."
            return
        found = [(is_file, name) for is_file, name in found if not is_file or self._is_of_type(name)]
        found.sort(key=lambda entry: (entry[0], entry[1].casefold()))
        self._entries += [name if is_file else name + os.sep for is_file, name in found]

    def _is_of_type(self, name: str) -> bool:
        """Any other file can still be named."""
        patterns = next(iter(self._dialog.file_types.values())).split()
        return any(fnmatch(name.lower(), pattern) for pattern in patterns)

    def _submit(self, lab: Lab) -> None:
        if not self._name.strip():
            self._problem = "Choose a file, or type its name."
            return
        try:
            path = (self._folder / Path(self._name.strip().strip('"')).expanduser()).resolve()
            if path.is_dir():
                self._enter(path)
                self._name = ""
                return
            path = self._dialog.completed(path)
            exists = path.exists()
        except (OSError, ValueError, RuntimeError) as error:
            self._problem = str(error)
            return
        self._problem = ""
        if self._suffix and exists:
            self._to_replace = path
        else:
            lab.request(ChooseFile(self._dialog, path))

    def draw(self, lab: Lab) -> None:
        text.note(str(self._folder))
        self._draw_listing(lab)
        self._draw_name(lab)
        if problem := self._problem or self._dialog.problem:
            text.warning(problem)
        if self._to_replace:
            text.warning(f"{self._to_replace.name} exists. Replace it?")
            clicked = controls.button_row("Replace it", "Keep it")
            if clicked == "Replace it":
                lab.request(ChooseFile(self._dialog, self._to_replace))
            if clicked:
                self._to_replace = None

    def _draw_name(self, lab: Lab) -> None:
        if self._wants_focus:
            imgui.set_keyboard_focus_here()
        imgui.set_next_item_width(-86)
        flags = imgui.InputTextFlags_.enter_returns_true | imgui.InputTextFlags_.auto_select_all
        shown = text.printable(self._name)
        is_entered, typed = imgui.input_text_with_hint("##name", "a name or a path", shown, flags)
        if typed != shown:
            self._name = typed
            self._to_replace = None
        # What is typed after any click in the dialog goes on into the name.
        self._wants_focus = is_entered or (imgui.is_mouse_released(0) and not imgui.is_item_active())
        if imgui.is_item_deactivated() and imgui.is_key_pressed(imgui.Key.escape):
            lab.request(CloseDialog())
        imgui.same_line()
        if controls.main_button("Save" if self._suffix else "Open", 80) or is_entered:
            self._submit(lab)

    def _draw_listing(self, lab: Lab) -> None:
        clicked = ""
        imgui.begin_child("entries", (0, 250))
        clipper = imgui.ListClipper()
        clipper.begin(len(self._entries))
        while clipper.step():
            for index in range(clipper.display_start, clipper.display_end):
                name = self._entries[index]
                corner = imgui.get_cursor_screen_pos()
                if imgui.selectable(f"##{index}", name == self._picked, imgui.SelectableFlags_.allow_double_click)[0]:
                    clicked = name
                text.put(corner.x + 4, corner.y, name, lab.palette.accent if name[-1] == os.sep else lab.palette.text)
        imgui.end_child()
        if clicked:
            self._pick(lab, clicked, imgui.is_mouse_double_clicked(0) and clicked == self._picked)

    def _pick(self, lab: Lab, name: str, is_double_click: bool) -> None:
        self._picked = name
        if not name.endswith(os.sep):
            self._name = name
            self._to_replace = None
            if is_double_click:
                self._submit(lab)
        elif is_double_click:
            self._enter((self._folder / name).resolve())
            self._picked = ""
            if not self._suffix:
                self._name = ""
        elif not self._suffix:
            self._name = name
