"""The column of readouts, with the view's panels folded below them."""

from imgui_bundle import imgui

from viewer.app.commands.viewing import ShowAllReadouts, TogglePanel
from viewer.app.lab import Lab
from viewer.scene.camera import Rect
from viewer.ui.chrome.headline import chosen_figures, draw_stacked
from viewer.ui.panels.base import Panel
from viewer.ui.views.base import shown_view
from viewer.ui.widgets import controls, layout, text
from viewer.ui.widgets.glossary import explain_item
from viewer.ui.widgets.style import ink

WIDTH = 324.0
_LEAST_FOR_PANELS = 120.0


def shown_panels(lab: Lab, only_open: bool) -> list[Panel]:
    view_layout = lab.view_layout
    panels = sorted(shown_view(lab).panels, key=lambda panel: panel.name not in view_layout.featured_panels)
    return [
        panel for panel in panels if panel.applies(lab) and (panel.name in view_layout.open_panels or not only_open)
    ]


class Sidebar:
    """It remembers the header last clicked, so as to scroll that panel into sight once it has opened."""

    def __init__(self) -> None:
        self._just_clicked: Panel | None = None
        self._readouts_height = 0.0  # As last drawn.
        self._source_name = ""

    def draw(self, lab: Lab, rect: Rect) -> None:
        name = shown_view(lab).name
        has_room = rect.height > self._readouts_height + _LEAST_FOR_PANELS
        if shown_view(lab).pins_readouts and self._readouts_height and has_room:
            pinned = rect._replace(height=self._readouts_height)
            with layout.region(f"readouts {name}", pinned, (18, 14)):
                self._draw_readouts(lab, rect)
            with layout.region(f"panels {name}", rect.inset(top=pinned.height), (18, 2), scrolls=True):
                self._draw_panels(lab)
        else:
            with layout.region(f"sidebar {name}", rect, (18, 14), scrolls=True):
                self._draw_readouts(lab, rect)
                self._draw_panels(lab)
        edge = (rect.right, rect.y), (rect.right + 1, rect.bottom)
        imgui.get_background_draw_list().add_rect_filled(*edge, ink(lab.palette.rule))

    def _draw_readouts(self, lab: Lab, rect: Rect) -> None:
        figures = chosen_figures(lab)
        if figures is None:
            shown_view(lab).draw_readouts(lab)
        else:
            draw_stacked(lab, figures, rect.height * (0.5 if shown_panels(lab, only_open=True) else 0.8))
            if not lab.layout.is_presenting and controls.button_row("Show all of this view's readouts"):
                lab.request(ShowAllReadouts())
        layout.gap(2)
        self._readouts_height = imgui.get_cursor_pos_y()

    def _draw_panels(self, lab: Lab) -> None:
        if self._source_name != lab.source.name:  # A new log's doubts stand at the top.
            self._source_name = lab.source.name
            imgui.set_scroll_y(0)
        to_reveal = self._just_clicked
        self._just_clicked = None
        for panel in shown_panels(lab, only_open=lab.layout.is_presenting):
            self._draw_panel(lab, panel, panel.name in lab.view_layout.open_panels, panel is to_reveal)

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
