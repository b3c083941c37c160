"""A plate in the middle of the window. There is one at a time."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

from imgui_bundle import imgui

from viewer.scene.camera import Rect
from viewer.ui import controls, widgets
from viewer.ui.style import LEAD

if TYPE_CHECKING:
    from viewer.ui.lab import Lab


class Dialog(ABC):
    title: str
    width = 560.0

    @abstractmethod
    def draw_content(self, lab: "Lab") -> None: ...

    def take_key(self, lab: "Lab", key: str) -> bool:
        """Return whether the key was for this dialog rather than for its usual action."""
        return False

    def draw(self, lab: "Lab", window: Rect) -> None:
        width = min(self.width, window.width)
        with widgets.card(self.title, window.width / 2, window.height / 2, width, (0.5, 0.5), window.height):
            corner = imgui.get_cursor_screen_pos()
            widgets.put(corner.x, corner.y + 2, self.title, lab.palette.text, LEAD, bold=True)
            imgui.set_cursor_pos_x(width - 78)
            if controls.tab("Close", width=60, is_flat=False):
                lab.dialog = None
            widgets.gap(2)
            with lab.reporting():
                self.draw_content(lab)
