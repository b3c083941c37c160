"""Chooses a file to open or to save. A file that exists is replaced only when the user says so."""

import os
from collections.abc import Callable
from pathlib import Path

from imgui_bundle import imgui

from viewer.formats.atomic import free_name
from viewer.formats.errors import InputError
from viewer.ui import controls, widgets
from viewer.ui.dialog import Dialog
from viewer.ui.lab import Lab


class FileDialog(Dialog):
    def __init__(self, title: str, folder: Path, chosen: Callable[[Path], None], save_as: str = "") -> None:
        self.title, self._chosen, self._suffix = title, chosen, Path(save_as).suffix
        self._enter(folder.resolve())
        self.name = free_name(self._folder / save_as).name if save_as and not self._problem else save_as
        self._wants_focus = True

    def _enter(self, folder: Path) -> None:
        self._folder, self._problem = folder, ""
        self._to_replace: Path | None = None
        self._entries = [".." + os.sep]
        try:
            found = [(not entry.is_dir(), entry.name) for entry in os.scandir(folder) if entry.name[0] != "."]
        except OSError as error:
            self._problem = f"This folder cannot be read: {error.strerror}."
            return
        found.sort(key=lambda entry: (entry[0], entry[1].casefold()))
        self._entries += [name if is_file else name + os.sep for is_file, name in found]

    def submit(self, lab: Lab, replace: bool = False) -> None:
        try:
            path = (self._folder / Path(self.name.strip().strip('"')).expanduser()).resolve()
            if path.is_dir():
                self._enter(path)
                self.name = ""
                return
            if self._suffix and path.suffix.lower() != self._suffix:
                path = path.with_name(path.name + self._suffix)
            if self._suffix and path.exists() and not (replace and path == self._to_replace):
                self._to_replace = path
                return
            lab.dialog = None
            self._chosen(path)
            lab.room.folder = path.parent
        except (InputError, OSError, ValueError, RuntimeError) as error:
            lab.dialog, self._problem = self, str(error)

    def draw_content(self, lab: Lab) -> None:
        widgets.note(str(self._folder))
        self._draw_listing(lab)
        if self._wants_focus:
            imgui.set_keyboard_focus_here()
        imgui.set_next_item_width(-86)
        flags = imgui.InputTextFlags_.enter_returns_true | imgui.InputTextFlags_.auto_select_all
        shown = widgets.printable(self.name)
        entered, typed = imgui.input_text_with_hint("##name", "a name or a path", shown, flags)
        if typed != shown:
            self.name, self._to_replace = typed, None
        self._wants_focus = entered
        if imgui.is_item_deactivated() and imgui.is_key_pressed(imgui.Key.escape):
            lab.dialog = None
        imgui.same_line()
        if controls.tab("Save" if self._suffix else "Open", True, 80) or entered:
            self.submit(lab)
        if self._problem:
            widgets.warning(self._problem)
        if self._to_replace:
            widgets.warning(f"{self._to_replace.name} exists. Replace it?")
            clicked = controls.buttons("Replace it", "Keep it")
            if clicked == "Replace it":
                self.submit(lab, replace=True)
            elif clicked:
                self._to_replace = None

    def _draw_listing(self, lab: Lab) -> None:
        picked, twice = None, False
        imgui.begin_child("entries", (0, 250))
        clipper = imgui.ListClipper()
        clipper.begin(len(self._entries))
        while clipper.step():
            for index in range(clipper.display_start, clipper.display_end):
                name, corner = self._entries[index], imgui.get_cursor_screen_pos()
                if imgui.selectable(f"##{index}", name == self.name, imgui.SelectableFlags_.allow_double_click)[0]:
                    picked, twice = name, imgui.is_mouse_double_clicked(0)
                widgets.put(
                    corner.x + 4, corner.y, name, lab.palette.accent if name[-1] == os.sep else lab.palette.text
                )
        imgui.end_child()
        if picked and picked.endswith(os.sep):
            if not twice:  # The first click of the two has entered the folder already.
                self._enter((self._folder / picked).resolve())
        elif picked:
            self.name, self._to_replace = picked, None
            if twice:
                self.submit(lab)
