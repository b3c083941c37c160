"""The bar of views and menus."""

from imgui_bundle import imgui

from viewer.app.actions import ACTIONS
from viewer.app.commands.viewing import ShowView
from viewer.app.lab import Lab
from viewer.scene.camera import Rect
from viewer.ui.chrome.menus import MENUS
from viewer.ui.widgets import controls, layout, text
from viewer.ui.widgets.style import LEAD, SMALL

HEIGHT = 44.0


def draw_top_bar(lab: Lab, rect: Rect) -> None:
    with layout.region("top bar", rect):
        layout.rule(0, rect.bottom - 1, rect.right, rect.bottom - 1)
        text.put(18, 11, "Gimbal Lab", lab.palette.text, LEAD, bold=True)
        imgui.set_cursor_pos((136, 9))
        _draw_group_tabs(lab)
        divider_x = imgui.get_cursor_screen_pos().x + 8
        layout.rule(divider_x, 12, divider_x, 32)
        imgui.set_cursor_pos((divider_x + 10, 9))
        _draw_view_tabs(lab)
        imgui.set_cursor_pos((rect.right - 252, 9))
        for title in MENUS:
            _draw_menu(lab, title, rect)
        if controls.button("Keys"):
            lab.request(ACTIONS["keys"].command)


def _draw_group_tabs(lab: Lab) -> None:
    first_views: dict[str, str] = {}
    for view in lab.views.values():
        first_views.setdefault(view.group, view.name)
    for group, name in first_views.items():
        is_shown = group == lab.view.group
        if controls.button(group, is_shown) and not is_shown:
            lab.request(ShowView(name))
        imgui.same_line(0, 2)


def _draw_view_tabs(lab: Lab) -> None:
    for view in lab.views.values():
        if view.group == lab.view.group:
            if controls.button(f"{view.title}##{view.name}", view is lab.view, size=SMALL):
                lab.request(ShowView(view.name))
            imgui.same_line(0, 2)


def _draw_menu(lab: Lab, title: str, bar: Rect) -> None:
    if controls.button(title, imgui.is_popup_open(title)):
        imgui.open_popup(title)
    imgui.set_next_window_pos((imgui.get_item_rect_max().x, bar.bottom - 4), 0, (1, 0))
    imgui.set_next_window_size_constraints((1, 1), (bar.width, max(imgui.get_io().display_size.y - bar.bottom, 1)))
    if imgui.begin_popup(title):
        MENUS[title](lab)
        if imgui.is_key_pressed(imgui.Key.escape):
            imgui.close_current_popup()
        imgui.end_popup()
    imgui.same_line(0, 2)
