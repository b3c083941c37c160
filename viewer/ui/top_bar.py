"""The bar of views and menus."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import get_args

from imgui_bundle import imgui

from viewer.formats.document import Document, built_in_lessons, built_in_scenarios, load_document
from viewer.formats.settings import Overlay, Quality
from viewer.scene.camera import Rect
from viewer.ui import controls, files, keymap, widgets
from viewer.ui.actions import ACTIONS
from viewer.ui.lab import Lab
from viewer.ui.opening import open_file, open_model, show_document
from viewer.ui.style import LEAD, SMALL

HEIGHT = 44.0
_AXES = ("+x", "-x", "+y", "-y", "+z", "-z")


def draw_top_bar(lab: Lab, rect: Rect) -> None:
    with widgets.region("top bar", rect):
        widgets.rule(0, rect.bottom - 1, rect.right, rect.bottom - 1)
        widgets.put(18, 11, "Gimbal Lab", lab.palette.text, LEAD, bold=True)
        imgui.set_cursor_pos((136, 9))
        group = lab.view.group
        firsts = {view.group: name for name, view in reversed(lab.views.items())}
        for title, name in reversed(firsts.items()):
            if controls.tab(title, title == group) and title != group:
                lab.visit(name)
            imgui.same_line(0, 2)
        divider = imgui.get_cursor_screen_pos().x + 8
        widgets.rule(divider, 12, divider, 32)
        imgui.set_cursor_pos((divider + 10, 9))
        for view in lab.views.values():
            if view.group == group:
                if controls.tab(f"{view.title}##{view.name}", view is lab.view, size=SMALL):
                    lab.visit(view.name)
                imgui.same_line(0, 2)
        imgui.set_cursor_pos((rect.right - 252, 9))
        for title, menu in (("Lessons", _lessons_menu), ("File", _file_menu), ("View", _view_menu)):
            _menu(lab, title, menu, rect)
        if controls.tab("Keys"):
            ACTIONS["keys"].run(lab)


def _menu(lab: Lab, title: str, content: Callable[[Lab], None], bar: Rect) -> None:
    if controls.tab(title, imgui.is_popup_open(title)):
        imgui.open_popup(title)
    imgui.set_next_window_pos((imgui.get_item_rect_max().x, bar.bottom - 4), 0, (1, 0))
    imgui.set_next_window_size_constraints((1, 1), (bar.width, max(imgui.get_io().display_size.y - bar.bottom, 1)))
    if imgui.begin_popup(title):
        content(lab)
        if imgui.is_key_pressed(imgui.Key.escape):
            imgui.close_current_popup()
        imgui.end_popup()
    imgui.same_line(0, 2)


def _item(lab: Lab, name: str, is_on: bool = False) -> None:
    keys = keymap.bindings(lab.settings.keys)[name]
    if imgui.menu_item_simple(ACTIONS[name].label, keymap.caption(keys[0]) if keys else "", is_on):
        ACTIONS[name].run(lab)


@cache
def _lesson_titles() -> dict[Path, str]:
    return {path: lesson.title for path in built_in_lessons().values() if (lesson := load_document(path).lesson)}


def _lessons_menu(lab: Lab) -> None:
    for number, (path, title) in enumerate(_lesson_titles().items(), 1):
        if imgui.menu_item_simple(
            f"{number:\u2007>2}   {title}", "", bool(lab.lesson and lab.lesson.lesson.title == title)
        ):
            open_file(lab, path)


def _file_menu(lab: Lab) -> None:
    if imgui.menu_item_simple("New flight"):
        show_document(lab, Document())
    _item(lab, "open")
    if imgui.begin_menu("Built-in scenarios"):
        for name, path in built_in_scenarios().items():
            if imgui.menu_item_simple(name):
                open_file(lab, path)
        imgui.end_menu()
    imgui.separator()
    if imgui.menu_item_simple("Save set-up…"):
        files.ask_to_save_set_up(lab)
    _item(lab, "save_flight")
    if imgui.menu_item_simple("Export trace…"):
        files.ask_to_save_trace(lab)
    _item(lab, "save_picture")
    imgui.separator()
    _item(lab, "quit")


def _view_menu(lab: Lab) -> None:
    settings, change = lab.settings, lab.preferences.change
    _item(lab, "theme")
    _item(lab, "presentation", lab.room.presenting)
    _item(lab, "full_screen", lab.room.full_screen)
    _item(lab, "plots", lab.room.plots)
    imgui.separator()
    for camera in ("home", "front", "side", "top", "chase"):
        _item(lab, f"camera_{camera}")
    imgui.separator()
    if imgui.begin_menu("Show"):
        _overlay_switches(lab)
        imgui.end_menu()
    if imgui.begin_menu("Size of type"):
        for scale in (0.8, 1.0, 1.15, 1.3, 1.5, 2.0):
            if imgui.menu_item_simple(f"{scale:.0%}", "", scale == settings.ui_scale):
                change(ui_scale=scale)
        imgui.end_menu()
    if imgui.begin_menu("Edge smoothing"):
        for quality in get_args(Quality):
            if imgui.menu_item_simple(quality.title(), "", quality == settings.quality):
                change(quality=quality)
        imgui.end_menu()
    if imgui.begin_menu("Your model", bool(lab.model)):
        _model_menu(lab)
        imgui.end_menu()
    imgui.separator()
    for name, label in (("continuous_angles", "Continuous angles"), ("pause_at_switch", "Pause at each A/B switch")):
        if imgui.menu_item_simple(label, "", getattr(settings, name)):
            change(**{name: not getattr(settings, name)})


def _overlay_switches(lab: Lab) -> None:
    hidden = lab.look.hidden
    for name in get_args(Overlay):
        if (is_shown := controls.switch(name.capitalize(), name not in hidden)) is not None:
            lab.room.overlays.pop(name, None)
            others = tuple(other for other in lab.settings.hidden if other != name)
            lab.preferences.change(hidden=others if is_shown else (*others, name))


def _model_menu(lab: Lab) -> None:
    if not (model := lab.model):
        return
    imgui.dummy((330, 1))
    widgets.note(model.path.name)
    # Choosing the other's axis swaps the two, so that they always stay square.
    if nose := controls.choice("Nose axis", model.nose, _AXES):
        open_model(lab, model.path, nose, model.nose if nose[1] == model.up[1] else model.up)
    if up := controls.choice("Up axis", model.up, _AXES):
        open_model(lab, model.path, model.up if up[1] == model.nose[1] else model.nose, up)
    if controls.buttons("Use the built-in aircraft"):
        lab.model = None
