"""Overrides for how a log is read."""

from dataclasses import replace
from pathlib import Path

from imgui_bundle import imgui

from viewer.formats.logs import OVERRIDES, LogOptions, Override, parse_override
from viewer.ui import controls, widgets
from viewer.ui.dialog import Dialog
from viewer.ui.lab import Lab
from viewer.ui.style import SMALL

_DETECT = "detect"


class LogDialog(Dialog):
    title, width = "Read a log", 760.0

    def __init__(self, path: Path, options: LogOptions, problem: str = "") -> None:
        self._path, self.options, self.problem = path, options, problem

    def draw_content(self, lab: Lab) -> None:
        if self.problem:
            widgets.text(self.problem, lab.palette.warning)
        widgets.note(f"{self._path.name}. Whatever is left blank is detected from the file.")
        if imgui.begin_table("overrides", 2, imgui.TableFlags_.sizing_stretch_same):
            try:
                for override in OVERRIDES:
                    imgui.table_next_column()
                    self._field(lab, override)
            finally:
                imgui.end_table()
        if controls.tab("Read it this way", True):
            from viewer.ui.opening import open_log

            lab.dialog = None
            open_log(lab, self._path, self.options)

    def _field(self, lab: Lab, override: Override) -> None:
        value, corner = getattr(self.options, override.field), imgui.get_cursor_screen_pos()
        widgets.put(corner.x, corner.y + 5, override.label, lab.palette.dim, SMALL)
        imgui.set_cursor_screen_pos((corner.x + 150, corner.y))
        imgui.push_id(override.field)
        if override.kind == "flag":
            typed = controls.choice("", "yes" if value else "no", ("no", "yes"))
        elif override.kind == "choice":
            typed = controls.dropdown("", value or _DETECT, (_DETECT, *override.choices))
        else:
            typed = controls.text_field("value", str(value or ""), hint=override.flag)
        imgui.set_item_tooltip(f"{override.flag}: {override.help}")
        imgui.pop_id()
        if typed is not None:
            parsed = parse_override(override.field, "" if typed == _DETECT else typed)
            self.options = replace(self.options, **{override.field: parsed})  # type: ignore[arg-type]
