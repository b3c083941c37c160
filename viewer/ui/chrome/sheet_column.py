"""A view's live formulas, in a column beside the picture."""

from math import log10

from imgui_bundle import imgui

from viewer.app.commands.viewing import ShowEquations
from viewer.app.lab import Lab
from viewer.app.readouts.equations import EquationName
from viewer.app.readouts.sheets import Sheet
from viewer.scene.camera import Rect
from viewer.ui.widgets import controls, layout, text
from viewer.ui.widgets.formulas import Formulas
from viewer.ui.widgets.style import SMALL, TITLE, ink

WIDTH = 400.0
_CHOICES: dict[str, EquationName] = {
    "In use": "attitude",
    "A": "euler-a",
    "B": "euler-b",
    "DCM": "dcm",
    "Quaternion": "quaternion",
    "Body": "body",
}
_SWELL_HEIGHT = 38.0
_SWELL_DECADES = 2


def draw_sheet(lab: Lab, sheet: Sheet, rect: Rect, has_controls: bool = True) -> None:
    palette = lab.palette
    with layout.region("sheet", rect, (16, 12), scrolls=True):
        layout.rule(rect.x, rect.y, rect.x, rect.bottom)
        shown = lab.view_layout.equations
        if shown and has_controls and (chosen := controls.choice("", shown, _CHOICES)):
            lab.request(ShowEquations(chosen))
        head = layout.claim(24)
        text.put(head.x, head.y, sheet.title, palette.accent, bold=True)
        text.put(head.right, head.y + 1.5, sheet.status, palette.dim, SMALL, align=1)
        top, swell_height = head.bottom + 4, _SWELL_HEIGHT if sheet.swell else 0
        room = head.width, rect.bottom - top - imgui.get_scroll_y() - 14 - swell_height
        formulas = Formulas(sheet.lines, sheet.numbers, TITLE, room)
        formulas.draw(head.x, top)
        layout.gap(formulas.height + swell_height - 4)  # Where even the smallest type does not fit, it scrolls.
        if sheet.swell:
            _draw_swell(lab, sheet.swell, Rect(head.x, top + formulas.height + 8, head.width, 10))


def _draw_swell(lab: Lab, factor: float, bar: Rect) -> None:
    palette, draw = lab.palette, imgui.get_window_draw_list()
    filled = max(bar.width * min(log10(factor) / _SWELL_DECADES, 1), bar.height)
    draw.add_rect_filled((bar.x, bar.y), (bar.right, bar.bottom), ink(palette.rule), 5)
    draw.add_rect_filled((bar.x, bar.y), (bar.x + filled, bar.bottom), ink(palette.warning), 5)
    for decade in range(_SWELL_DECADES + 1):
        along = decade / _SWELL_DECADES
        text.put(bar.x + along * bar.width, bar.bottom + 4, f"{10**decade}×", palette.dim, SMALL, align=along)
