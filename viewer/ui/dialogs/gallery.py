"""The lessons by topic, each with a picture and a line."""

from imgui_bundle import imgui

from viewer.app.commands.dialogs import GalleryDialog
from viewer.app.commands.messages import CloseDialog
from viewer.app.commands.opening import OpenFile
from viewer.app.lab import Lab
from viewer.app.lessons.gallery import Entry, lessons_by_topic
from viewer.scene.camera import Rect
from viewer.ui.dialogs.base import Form
from viewer.ui.thumbnails import SIZE, Thumbnails
from viewer.ui.widgets import controls, layout, text
from viewer.ui.widgets.style import SMALL, ink

_GAP = 8.0
_PADDING = 7.0
_LEAST_CARD_WIDTH = 176.0


class GalleryForm(Form):
    title = "Lessons"
    width = 1240.0

    def __init__(self, dialog: GalleryDialog, lab: Lab, thumbnails: Thumbnails) -> None:
        self._thumbnails = thumbnails

    def draw(self, lab: Lab) -> None:
        imgui.begin_child("gallery", (0, imgui.get_io().display_size.y - 110), imgui.ChildFlags_.nav_flattened)
        room = imgui.get_content_region_avail().x + _GAP
        topics = lessons_by_topic()
        columns = max(min(int(room / (_LEAST_CARD_WIDTH + _GAP)), max(map(len, topics.values()))), 1)
        for topic, entries in topics.items():
            text.paragraph(topic, lab.palette.accent, bold=True)
            for first in range(0, len(entries), columns):
                self._draw_row(lab, entries[first : first + columns], room / columns - _GAP)
            layout.gap(2)
        imgui.end_child()

    def _draw_row(self, lab: Lab, entries: list[Entry], width: float) -> None:
        wrap = width - 2 * _PADDING
        words_height = max(
            text.measure(lesson.title, SMALL, True, wrap).y + text.measure(lesson.summary, SMALL, wrap=wrap).y
            for _, lesson in entries
        )
        corner = imgui.get_cursor_screen_pos()
        height = SIZE[1] + words_height + 3 * _PADDING + 3
        for column, entry in enumerate(entries):
            self._draw_card(lab, entry, Rect(corner.x + column * (width + _GAP), corner.y, width, height))

    def _draw_card(self, lab: Lab, entry: Entry, card: Rect) -> None:
        palette, lesson, draw_list = lab.palette, entry.lesson, imgui.get_window_draw_list()
        if controls.area_button(lesson.title, card):
            lab.request(CloseDialog())
            lab.request(OpenFile(entry.path))
        if not imgui.is_item_visible():
            return
        is_marked = imgui.is_item_hovered() or (lab.lesson and lab.lesson.lesson.title == lesson.title)
        corners = (card.x, card.y), (card.right, card.bottom)
        draw_list.add_rect_filled(*corners, ink(palette.background), 7)
        self._thumbnails.draw(lab, entry, card.x + (card.width - SIZE[0]) / 2, card.y + _PADDING)
        draw_list.add_rect(*corners, ink(palette.accent if is_marked else palette.rule), 7)
        x, y, wrap = card.x + _PADDING, card.y + SIZE[1] + 2 * _PADDING, card.width - 2 * _PADDING
        text.put(x, y, lesson.title, palette.text, SMALL, bold=True, wrap=wrap)
        y += text.measure(lesson.title, SMALL, True, wrap).y + 3
        text.put(x, y, lesson.summary[:1].upper() + lesson.summary[1:], palette.dim, SMALL, wrap=wrap)
