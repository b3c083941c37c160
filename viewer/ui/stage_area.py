"""The picture's part of the window: the mouse, the labels and the hints."""

from imgui_bundle import imgui

from viewer.scene.camera import Rect, Stage
from viewer.ui import keymap, widgets
from viewer.ui.annotations import annotate
from viewer.ui.lab import Lab
from viewer.ui.style import SMALL
from viewer.ui.views.base import Drag

_HINT_HEIGHT = 36.0


class StageArea:
    def __init__(self) -> None:
        self.stages: list[Stage] = []
        self._drag: Drag | None = None

    def draw(self, lab: Lab, rect: Rect) -> None:
        has_hints = "key hints" not in lab.look.hidden and not lab.room.presenting
        with widgets.region("stage", rect):
            self._follow_mouse(lab, rect)
            lab.refresh()
            self.stages = lab.view.stages(lab, rect.inset(bottom=_HINT_HEIGHT * has_hints))
            for stage in self.stages:
                annotate(stage, lab.palette)
            if has_hints:
                _draw_hints(lab, rect)

    def _follow_mouse(self, lab: Lab, rect: Rect) -> None:
        io, view = imgui.get_io(), lab.view
        buttons = imgui.ButtonFlags_.mouse_button_left | imgui.ButtonFlags_.mouse_button_right
        imgui.invisible_button("stage", (rect.width, rect.height), buttons)
        x, y = io.mouse_pos.x, io.mouse_pos.y
        if imgui.is_item_activated():
            self._drag = view.grab(lab, self.stages, x, y) if io.mouse_down[0] and self.stages else None
        elif imgui.is_item_active() and (io.mouse_delta.x or io.mouse_delta.y):
            if self._drag:
                self._drag(io.mouse_delta.x, io.mouse_delta.y)
            else:
                view.orbit = view.orbit.dragged(io.mouse_delta.x, io.mouse_delta.y)
        if imgui.is_item_hovered() and io.mouse_wheel:
            view.orbit = view.orbit.zoomed(io.mouse_wheel)


def _draw_hints(lab: Lab, rect: Rect) -> None:
    bound, palette = keymap.bindings(lab.settings.keys), lab.palette
    colours = {"roll": palette.roll, "pitch": palette.pitch, "yaw": palette.yaw}
    hints = [
        ([keymap.caption(bound[action][0]) for action in actions if bound[action]], words)
        for words, actions in lab.view.hints(lab).items()
    ]
    widths = [
        sum(widgets.keycap_width(key) + 3 for key in keys) + widgets.measure(w, SMALL).x + 22 for keys, w in hints
    ]
    while sum(widths) > rect.width + 10 and len(hints) > 2:
        del hints[-2], widths[-2]  # The last one leads to all the others.
    x, y = rect.x + (rect.width - sum(widths) + 20) / 2, rect.bottom - _HINT_HEIGHT + 5
    for (keys, words), width in zip(hints, widths, strict=True):
        left = x
        for key in keys:
            left += widgets.keycap(left, y, key) + 3
        widgets.put(left + 3, y + 4, words, colours.get(words, palette.dim), SMALL)
        x += width
