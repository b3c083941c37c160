"""Overrides for how a log is read."""

from dataclasses import replace
from typing import TYPE_CHECKING

from imgui_bundle import imgui

from viewer.app.commands.logs import ReadThisWay
from viewer.app.dialogs import LogDialog
from viewer.app.lab import Lab
from viewer.app.log_words import in_window_terms
from viewer.formats.errors import InputError
from viewer.formats.frames import FRAMES
from viewer.ui.dialogs.base import Form
from viewer.ui.widgets import controls, layout, text
from viewer.ui.widgets.style import SMALL

if TYPE_CHECKING:
    from viewer.formats.logs import Override

_DETECT = "detect"
_INVERSIONS = {_DETECT: (False, False), "no": (False, True), "yes": (True, False)}


def _draw_label(lab: Lab, words: str) -> None:
    corner = imgui.get_cursor_screen_pos()
    text.put(corner.x, corner.y + 5, words, lab.palette.dim, SMALL)
    imgui.set_cursor_screen_pos((corner.x + 150, corner.y))


class LogForm(Form):
    title = "Read a log"
    width = 900.0

    def __init__(self, dialog: LogDialog, lab: Lab) -> None:
        if dialog.reference:
            self.title = "Read the reference"
        self._dialog = dialog
        self._options = dialog.options
        self._problem = dialog.problem

    def draw(self, lab: Lab) -> None:
        from viewer.formats.logs import OVERRIDES

        if self._problem:
            text.paragraph(self._problem, lab.palette.warning)
        text.note(f"{self._dialog.path.name}. Whatever is left blank is detected from the file.")
        if imgui.begin_table("overrides", 2, imgui.TableFlags_.sizing_stretch_same):
            for override in (each for each in OVERRIDES if each.field != "no_invert"):
                imgui.table_next_column()
                with layout.scope(override.field):
                    self._draw_field(lab, override)
            imgui.table_next_column()
            self._draw_other_frame(lab)
            imgui.end_table()
        if controls.main_button("Read it this way"):
            lab.request(ReadThisWay(self._dialog, self._options))

    def _draw_other_frame(self, lab: Lab) -> None:
        frame = self._options.frame or ""
        _draw_label(lab, "Other frame")
        typed = controls.text_field("frame", "" if frame in FRAMES else frame, hint="world/body axes, as in WND/FRD")
        if typed is not None:
            self._take("frame", typed)

    def _draw_field(self, lab: Lab, override: "Override") -> None:
        value = getattr(self._options, override.field)
        _draw_label(lab, override.label)
        if override.field == "invert":
            typed = None
            so_far = self._options.invert, self._options.no_invert
            if chosen := controls.choice("", so_far, _INVERSIONS):
                self._options = replace(self._options, invert=chosen[0], no_invert=chosen[1])
        elif override.kind == "flag":
            typed = controls.choice("", "yes" if value else "no", ("no", "yes"))
        elif override.kind == "choice":
            typed = controls.dropdown("", value or _DETECT, (_DETECT, *override.choices))
        else:
            typed = controls.text_field("value", str(value or ""), hint=override.help)
        imgui.set_item_tooltip(f"{override.flag}: {override.help}")
        if typed is not None:
            self._take(override.field, "" if typed == _DETECT else typed)

    def _take(self, field: str, typed: str) -> None:
        from viewer.formats.logs import parse_override

        try:
            self._options = replace(self._options, **{field: parse_override(field, typed)})  # type: ignore[arg-type]
        except InputError as error:
            self._problem = in_window_terms(str(error))
