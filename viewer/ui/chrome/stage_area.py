"""The picture's part of the window: the mouse and the labels."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from imgui_bundle import imgui

from viewer.app.commands.viewing import MoveCamera, SetOptions, UseCamera
from viewer.app.lab import Lab
from viewer.scene.camera import Rect, Stage
from viewer.ui.views.base import Drag, View, shown_view
from viewer.ui.widgets import compass, layout
from viewer.ui.widgets.annotations import annotate

_BUTTONS = int(imgui.ButtonFlags_.mouse_button_left | imgui.ButtonFlags_.mouse_button_right)


class _Grip(NamedTuple):
    view: View[Any]
    drag: Drag


class StageArea:
    """`build` makes the view's `stages`, for the renderer to paint beneath the interface. `draw` adds their words."""

    def __init__(self) -> None:
        self.stages: list[Stage] = []
        self._grip: _Grip | None = None

    def build(self, lab: Lab, rect: Rect) -> None:
        self.stages = shown_view(lab).stages(lab, rect)

    def draw(self, lab: Lab, rect: Rect, taken: Sequence[Rect]) -> None:
        """No label is put in what is `taken`."""
        with layout.region("stage", rect):
            if stage := compass.stage_with_compass(self.stages):
                _follow_compass(lab, stage)  # Of two controls in one place, the first gets the mouse.
            self._follow_mouse(lab, rect)
            annotate(self.stages, lab.palette, taken)

    def _follow_mouse(self, lab: Lab, rect: Rect) -> None:
        io, view = imgui.get_io(), shown_view(lab)
        imgui.set_cursor_screen_pos((rect.x, rect.y))
        imgui.invisible_button("stage", (rect.width, rect.height), _BUTTONS)
        orbit = view.orbit
        moved = io.mouse_delta.x, io.mouse_delta.y
        if imgui.is_item_activated():
            drag = view.grab(lab, self.stages, io.mouse_pos.x, io.mouse_pos.y) if io.mouse_down[0] else None
            self._grip = _Grip(view, drag) if drag else None
        elif imgui.is_item_active() and any(moved):
            if self._grip:
                lab.request(SetOptions(self._grip.view, self._grip.drag(*moved)))
            else:
                orbit = orbit.dragged(*moved)
        if imgui.is_item_hovered() and io.mouse_wheel:
            orbit = orbit.zoomed(io.mouse_wheel)
        if orbit is not view.orbit:
            lab.request(MoveCamera(view, orbit))


def _follow_compass(lab: Lab, stage: Stage) -> None:
    view = lab.view
    if view.orbit != view.home and compass.home_button(stage):
        lab.request(UseCamera(None))
    if orbit := compass.follow_mouse(stage, view.orbit):
        lab.request(MoveCamera(view, orbit))
