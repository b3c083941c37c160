"""A log's first rows as a table, where a click on a column says what it is."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from imgui_bundle import imgui

from viewer.app.commands.dialogs import LogDialog
from viewer.app.commands.logs import ReadThisWay
from viewer.app.lab import Lab
from viewer.app.readouts.log_words import in_window_terms
from viewer.formats.errors import InputError
from viewer.formats.frames import FRAMES
from viewer.scene.camera import Rect
from viewer.scene.palette import mix
from viewer.ui.dialogs.base import Form
from viewer.ui.widgets import controls, layout, text
from viewer.ui.widgets.glossary import tooltip
from viewer.ui.widgets.style import SMALL, font

if TYPE_CHECKING:
    from viewer.formats.logs.preview import Preview

_DETECT = "detect"
_INVERSIONS = {_DETECT: (False, False), "no": (False, True), "yes": (True, False)}
_LABEL_WIDTH = 130.0
_LEAST_COLUMN_WIDTH, _MOST_COLUMN_WIDTH = 102.0, 150.0
_ROW_HEIGHT = 19.0
_TABLE_HEIGHT = 186.0
# What is left to say about each kind of column, once it has been pointed at.
_FIELDS = {
    "time": ("time_unit",),
    "quaternion": ("quaternion_order",),
    "euler": ("angle_unit", "sequence", "extrinsic"),
    "rotation_vector": ("angle_unit",),
    "gyro": ("gyro_unit",),
}


def _fitted(cell: str, room: float) -> str:
    """A number must keep its exponent, and a long count the digits that change."""
    if text.measure(cell, SMALL).x <= room:
        return cell
    if cell.replace(".", "", 1).isdecimal() and float(cell) > 1e6:
        return text.shortened(cell[::-1], room, SMALL)[::-1]
    with suppress(ValueError):
        cell = f"{float(cell):.5g}"
    return text.shortened(cell, room, SMALL)


class LogForm(Form):
    title = "Say what the columns are"
    width = 980.0

    def __init__(self, dialog: LogDialog, lab: Lab) -> None:
        if dialog.reference:
            self.title = "Say what the reference's columns are"
        self._dialog = dialog
        self._options = dialog.options
        self._problem = dialog.problem
        self._roles = dict(dialog.preview.roles)

    def draw(self, lab: Lab) -> None:
        from viewer.formats.logs import preview

        if self._problem:
            text.paragraph(self._problem, lab.palette.warning)
        text.note(f"{self._dialog.path.name}. Click a column to say what it is. What you leave is detected.")
        self._draw_table(lab, self._dialog.preview)
        kinds = preview.kinds_in(self._roles)
        fields = [
            *(() if preview.TIME in kinds else ("sample_rate_hz",)),
            *(f for k in kinds for f in _FIELDS.get(k, ())),
        ]
        self._draw_fields(lab, [*fields, "frame", "other frame", "invert", "rows"])
        if controls.main_button("Read it this way"):
            if missing := preview.missing_roles(self._roles):
                self._problem = f"Click the column of {' and of '.join(missing[:3])} too."
            else:
                lab.request(
                    ReadThisWay(self._dialog, preview.options_for(self._roles, self._dialog.preview, self._options))
                )

    def _draw_table(self, lab: Lab, table: "Preview") -> None:
        imgui.begin_child("columns", (0, _TABLE_HEIGHT), 0, imgui.WindowFlags_.horizontal_scrollbar)
        if imgui.is_window_appearing():
            imgui.set_scroll_x(0)
        elif imgui.is_window_hovered() and (notches := imgui.get_io().mouse_wheel):
            imgui.set_scroll_x(imgui.get_scroll_x() - notches * _LEAST_COLUMN_WIDTH)
        fitting = imgui.get_content_region_avail().x / max(len(table.header), 1)
        width = min(max(fitting, _LEAST_COLUMN_WIDTH), _MOST_COLUMN_WIDTH)
        corner = imgui.get_cursor_screen_pos()
        for column in range(len(table.header)):
            box = Rect(corner.x + column * width, corner.y, width - 3, _TABLE_HEIGHT - 14)
            if controls.area_button(f"column {column + 1}", box):
                imgui.open_popup(f"role {column}")
            if imgui.is_item_visible():
                self._draw_column(lab, table, column, box)
            if imgui.begin_popup(f"role {column}"):
                self._draw_roles(column)
                imgui.end_popup()
        imgui.end_child()

    def _role_of(self, column: int) -> str | None:
        return next((role for role, each in self._roles.items() if each.column == column), None)

    def _draw_column(self, lab: Lab, table: "Preview", column: int, box: Rect) -> None:
        palette, role, name = lab.palette, self._role_of(column), table.header[column]
        tooltip(text.printable(name))
        fill = mix(palette.control, palette.accent, 0.16) if role else palette.control
        layout.rule(
            box.x, box.y, box.right, box.bottom, mix(palette.background, fill, 1 if imgui.is_item_hovered() else 0.5)
        )
        layout.rule(box.x, box.y, box.right, box.y + 27, fill)
        room = box.width - 10
        heading = f"{'−' * self._roles[role].is_negated}{role.replace('rotation ', '')}" if role else "choose…"
        text.put(box.x + 5, box.y + 6, heading, palette.accent if role else palette.dim, SMALL, bold=bool(role))
        # The end of a long name tells it from its neighbours.
        ending = text.shortened(name[:200][::-1], 1.7 * room, SMALL)[::-1] or f"column {column + 1}"
        text.put(box.x + 5, box.y + 32, ending, palette.text if name else palette.dim, SMALL, wrap=room)
        for row, cell in enumerate(table.cells[column]):
            y = box.y + 76 + row * _ROW_HEIGHT
            text.put(box.right - 5, y, _fitted(cell.strip()[:60], room), palette.dim, SMALL, align=1)

    def _draw_roles(self, column: int) -> None:
        from viewer.formats.logs.preview import ROLES, TIME, Pointed, with_role

        role = self._role_of(column)
        is_negated = bool(role and self._roles[role].is_negated)
        imgui.push_font(font(), SMALL)
        for kind, names in ROLES.items():
            # Nine clicks would be tedious, and a matrix's elements nearly always stand together.
            for name in names[:1] if kind == "matrix" else names:
                if imgui.menu_item_simple("matrix, from here by rows" if kind == "matrix" else name, "", name == role):
                    for place, each in enumerate(names if kind == "matrix" else [name]):
                        self._roles = with_role(self._roles, column + place, each)
                    self._problem = ""
            imgui.separator()
        if role and role != TIME and imgui.menu_item_simple("reverse its sign", "", is_negated):
            self._roles[role] = Pointed(column, not is_negated)
        if imgui.menu_item_simple("none of these", "", role is None):
            self._roles = with_role(self._roles, column, None)
        imgui.pop_font()

    def _draw_fields(self, lab: Lab, fields: Iterable[str]) -> None:
        if imgui.begin_table("fields", 3, imgui.TableFlags_.sizing_stretch_same):
            for field in fields:
                imgui.table_next_column()
                with layout.scope(field):
                    self._draw_field(lab, field)
            imgui.end_table()

    def _draw_field(self, lab: Lab, field: str) -> None:
        from viewer.formats.logs.options import BY_FIELD

        is_other_frame = field == "other frame"
        override = BY_FIELD["frame" if is_other_frame else field]
        value, typed, corner = getattr(self._options, override.field), None, imgui.get_cursor_screen_pos()
        text.put(corner.x, corner.y + 5, "Other frame" if is_other_frame else override.label, lab.palette.dim, SMALL)
        layout.move_to(corner.x + _LABEL_WIDTH, corner.y)
        if is_other_frame:
            typed = controls.text_field("frame", "" if value in FRAMES else value or "", hint="such as WND/FRD")
        elif field == "invert":
            if chosen := controls.choice("", (self._options.invert, self._options.no_invert), _INVERSIONS):
                self._options = replace(self._options, invert=chosen[0], no_invert=chosen[1])
        elif override.kind == "flag":
            typed = controls.choice("", "yes" if value else "no", ("no", "yes"))
        elif override.kind == "choice":
            typed = controls.dropdown("", value or _DETECT, (_DETECT, *override.choices))
        else:
            typed = controls.text_field(field, str(value or ""), hint=_DETECT)
        tooltip(f"{override.flag}: {override.help}")
        if typed is not None:
            self._take(override.field, "" if typed == _DETECT else typed)

    def _take(self, field: str, typed: str) -> None:
        from viewer.formats.logs import parse_override

        try:
            self._options = replace(self._options, **{field: parse_override(field, typed)})  # type: ignore[arg-type]
        except InputError as error:
            self._problem = in_window_terms(str(error))
