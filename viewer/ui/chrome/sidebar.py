"""The column of readouts, with the view's panels folded below them."""

from imgui_bundle import imgui

from viewer.app.commands.viewing import TogglePanel
from viewer.app.lab import Lab
from viewer.scene.camera import Rect
from viewer.ui.panels.base import Panel
from viewer.ui.views.base import shown_view
from viewer.ui.widgets import layout, text
from viewer.ui.widgets.glossary import explain_item
from viewer.ui.widgets.style import ink

WIDTH = 324.0


class Sidebar:
    """It remembers the header last clicked, so as to scroll that panel into sight once it has opened."""

    def __init__(self) -> None:
        self._just_clicked: Panel | None = None

    def draw(self, lab: Lab, rect: Rect) -> None:
        view, view_layout = shown_view(lab), lab.view_layout
        to_reveal = self._just_clicked
        self._just_clicked = None
        with layout.region(f"sidebar {view.name}", rect, (18, 14), scrolls=True):
            view.draw_readouts(lab)
            layout.gap(2)
            for panel in sorted(view.panels, key=lambda panel: panel.name not in view_layout.featured_panels):
                is_open = panel.name in view_layout.open_panels
                if panel.applies(lab) and (is_open or not lab.layout.is_presenting):
                    self._draw_panel(lab, panel, is_open, panel is to_reveal)
        edge = (rect.right, rect.y), (rect.right + 1, rect.bottom)
        imgui.get_background_draw_list().add_rect_filled(*edge, ink(lab.palette.rule))

    def _draw_panel(self, lab: Lab, panel: Panel, is_open: bool, reveals: bool) -> None:
        top = imgui.get_cursor_screen_pos().y - imgui.get_window_pos().y
        if _header(lab, panel, is_open):
            lab.request(TogglePanel(panel.name))
            self._just_clicked = panel
        if not is_open:
            return
        with layout.scope(panel.name):
            panel.draw(lab)
        layout.gap(2)
        overhang = imgui.get_cursor_screen_pos().y - imgui.get_window_pos().y - imgui.get_window_height()
        if reveals and overhang > 0:
            imgui.set_scroll_y(imgui.get_scroll_y() + min(overhang + 8, top))


def _header(lab: Lab, panel: Panel, is_open: bool) -> bool:
    corner = imgui.get_cursor_screen_pos()
    width = imgui.get_content_region_avail().x
    is_clicked = imgui.invisible_button(panel.title, (max(width, 1), 27))
    explain_item(panel.title)
    colour = lab.palette.text if is_open or imgui.is_item_hovered() else lab.palette.dim
    layout.rule(corner.x, corner.y, corner.x + width, corner.y)
    text.put(corner.x, corner.y + 8, panel.title, colour, bold=is_open)
    x, y = corner.x + width - 6, corner.y + 17
    chevron = [(x - 4, y - 2), (x, y + 2), (x + 4, y - 2)] if is_open else [(x - 2, y - 4), (x + 2, y), (x - 2, y + 4)]
    imgui.get_window_draw_list().add_polyline([imgui.ImVec2(*point) for point in chevron], ink(colour), 1.5, 0)
    return is_clicked
