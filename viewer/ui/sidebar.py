"""The column of readouts, with the view's panels folded below them."""

from imgui_bundle import imgui

from viewer.scene.camera import Rect
from viewer.ui import widgets
from viewer.ui.lab import Lab
from viewer.ui.panels import Panel
from viewer.ui.style import ink

WIDTH = 324.0


def draw_sidebar(lab: Lab, rect: Rect) -> None:
    view, room = lab.view, lab.room
    with widgets.region(f"sidebar {view.name}", rect, (18, 14), scrolls=True):
        with lab.reporting():
            view.draw_readouts(lab)
        widgets.gap(2)
        for panel in sorted(view.panels, key=lambda panel: panel.name not in room.featured):
            if panel.applies(lab) and (panel.name in room.panels or not room.presenting) and lab.view is view:
                _draw_panel(lab, panel)
    imgui.get_background_draw_list().add_rect_filled(
        (rect.right, rect.y), (rect.right + 1, rect.bottom), ink(lab.palette.rule)
    )


def _draw_panel(lab: Lab, panel: Panel) -> None:
    palette, opened = lab.palette, lab.room.panels
    corner, width = imgui.get_cursor_screen_pos(), imgui.get_content_region_avail().x
    clicked = imgui.invisible_button(panel.name, (max(width, 1), 27))
    if clicked:
        (opened.remove if panel.name in opened else opened.append)(panel.name)
    is_open = panel.name in opened
    colour = palette.text if is_open or imgui.is_item_hovered() else palette.dim
    widgets.rule(corner.x, corner.y, corner.x + width, corner.y)
    widgets.put(corner.x, corner.y + 8, panel.title, colour, bold=is_open)
    x, y = corner.x + width - 6, corner.y + 17
    chevron = [(x - 4, y - 2), (x, y + 2), (x + 4, y - 2)] if is_open else [(x - 2, y - 4), (x + 2, y), (x - 2, y + 4)]
    imgui.get_window_draw_list().add_polyline([imgui.ImVec2(*point) for point in chevron], ink(colour), 1.5, 0)
    if not is_open:
        return
    imgui.push_id(panel.name)
    with lab.reporting():
        panel.draw(lab)
    imgui.pop_id()
    widgets.gap(2)
    overhang = imgui.get_cursor_screen_pos().y - imgui.get_window_pos().y - imgui.get_window_height()
    if clicked and overhang > 0:
        imgui.set_scroll_y(imgui.get_scroll_y() + min(overhang + 8, corner.y - imgui.get_window_pos().y))
