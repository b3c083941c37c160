"""The bar of tabs, views and menus."""

from imgui_bundle import imgui

from viewer.app.commands.lessons import ShowGallery
from viewer.app.commands.viewing import ShowView
from viewer.app.lab import Lab
from viewer.scene.camera import Rect
from viewer.scene.palette import mix
from viewer.ui.chrome.menus import MENUS
from viewer.ui.widgets import controls, layout, text
from viewer.ui.widgets.style import LEAD, SMALL, ink

HEIGHT = 44.0
_WIDTH_WITH_NAME = 1150
_RIGHT_WIDTH = 252.0


class TopBar:
    """One click, or the left and right keys, go from an open menu to the next."""

    def __init__(self) -> None:
        self._menu_calls = 0  # How many of the keyboard's calls for the menus have been answered.
        self._to_open: str | None = None

    def draw(self, lab: Lab, rect: Rect) -> None:
        with layout.region("top bar", rect):
            layout.rule(0, rect.bottom - 1, rect.right, rect.bottom - 1)
            has_room_for_name = rect.width >= _WIDTH_WITH_NAME
            if has_room_for_name:
                text.put(18, 11, "Gimbal Lab", lab.palette.text, LEAD, bold=True)
            imgui.set_cursor_pos((136 if has_room_for_name else 10, 9))
            _draw_group_tabs(lab)
            _draw_view_tabs(lab, imgui.get_cursor_screen_pos().x + 10)
            imgui.set_cursor_pos((rect.right - _RIGHT_WIDTH, 9))
            if _is_clicked(controls.main_button("Lessons", width=72, size=SMALL)):
                lab.request(ShowGallery())
            imgui.same_line(0, 6)
            self._answer_keyboard(lab)
            for title in MENUS:
                self._draw_menu(lab, title, rect)

    def _answer_keyboard(self, lab: Lab) -> None:
        if self._menu_calls < lab.layout.menu_calls:
            if any(map(imgui.is_popup_open, MENUS)):
                imgui.internal.close_popup_to_level(0, True)
            else:
                self._to_open = next(iter(MENUS))
        self._menu_calls = lab.layout.menu_calls

    def _draw_menu(self, lab: Lab, title: str, bar: Rect) -> None:
        is_open = imgui.is_popup_open(title)
        is_by_keyboard = title == self._to_open
        if (_menu_button(lab, title, is_open) and not is_open) or is_by_keyboard:
            self._to_open = None
            imgui.open_popup(title)
        imgui.set_next_window_pos((imgui.get_item_rect_max().x, bar.bottom - 4), 0, (1, 0))
        tallest = max(imgui.get_io().display_size.y - bar.bottom, 1)
        imgui.set_next_window_size_constraints((1, 1), (bar.width, tallest))
        if imgui.begin_popup(title):
            if is_by_keyboard:
                imgui.internal.set_nav_cursor_visible_after_move()  # And a resting pointer has no say.
            had_submenu = _has_submenu()
            MENUS[title](lab)
            if not (is_by_keyboard or had_submenu or _has_submenu()):
                self._follow_arrows(title)
            imgui.end_popup()
            if imgui.is_key_pressed(imgui.Key.escape) and imgui.is_popup_open(title):
                imgui.internal.close_popup_to_level(0, True)
        imgui.same_line(0, 2)

    def _follow_arrows(self, title: str) -> None:
        titles = list(MENUS)
        for arrow, places in ((imgui.Key.left_arrow, -1), (imgui.Key.right_arrow, 1)):
            if imgui.is_key_pressed(arrow, False):
                self._to_open = titles[(titles.index(title) + places) % len(titles)]


def _has_submenu() -> bool:
    return len(imgui.get_current_context().open_popup_stack) > 1


def _is_clicked(is_pressed: bool) -> bool:
    """An open menu does not block the button just drawn."""
    if is_pressed or not imgui.is_mouse_clicked(0):
        return is_pressed
    return not imgui.is_item_hovered() and imgui.is_item_hovered(imgui.HoveredFlags_.allow_when_blocked_by_popup)


def _menu_button(lab: Lab, title: str, is_open: bool) -> bool:
    """Quiet words, with the arrow of a menu."""
    corner = imgui.get_cursor_screen_pos()
    box = Rect(corner.x, corner.y, text.measure(title, SMALL).x + 24, 25)
    is_clicked = _is_clicked(controls.area_button(title, box))
    colour = lab.palette.text if is_open or imgui.is_item_hovered() else lab.palette.dim
    text.put(box.x + 6, box.y + 5, title, colour, SMALL)
    x, y = box.right - 10, box.y + 11
    imgui.get_window_draw_list().add_triangle_filled((x - 4, y), (x + 4, y), (x, y + 5), ink(colour))
    return is_clicked


def _draw_group_tabs(lab: Lab) -> None:
    """Bold words, with a line under the one on show."""
    palette = lab.palette
    first_views: dict[str, str] = {}
    for view in lab.views.values():
        first_views.setdefault(view.group, view.name)
    for group, name in first_views.items():
        is_shown = group == lab.view.group
        box = Rect(imgui.get_cursor_screen_pos().x, 0, text.measure(group, bold=True).x + 16, HEIGHT)
        if _is_clicked(controls.area_button(group, box, is_shown)) and not is_shown:
            lab.request(ShowView(name))
        colour = palette.text if is_shown or imgui.is_item_hovered() else palette.dim
        text.put(box.x + 8, 13, group, colour, bold=True)
        if is_shown:
            layout.rule(box.x + 4, HEIGHT - 3, box.right - 4, HEIGHT, palette.accent)
        imgui.same_line(0, 0)


def _draw_view_tabs(lab: Lab, left: float) -> None:
    """The views of the tab on show, as the parts of one switch."""
    views = [view for view in lab.views.values() if view.group == lab.view.group]
    widths = [text.measure(view.title, SMALL).x + 16 for view in views]
    text.faint_plate(
        left - 2, 7, left + sum(widths) + 2, 36, ink(mix(lab.palette.background, lab.palette.control, 0.7))
    )
    for view, width in zip(views, widths, strict=True):
        imgui.set_cursor_screen_pos((left, 9))
        if _is_clicked(controls.button(f"{view.title}##{view.name}", view is lab.view, width, size=SMALL)):
            lab.request(ShowView(view.name))
        left += width
