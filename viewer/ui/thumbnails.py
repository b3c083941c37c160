"""Small pictures of lessons. They are drawn from the lessons themselves, so they are never out of date."""

import time
from collections.abc import Callable
from pathlib import Path

from imgui_bundle import imgui

from viewer.app.commands.exporting import lab_at_end_of
from viewer.app.export.shots import Shot
from viewer.app.lab import Lab
from viewer.app.lessons.gallery import Entry
from viewer.formats.media.pictures import Pixels
from viewer.render.panels import PanelPainter
from viewer.ui.widgets.style import current

SIZE = (170, 108)  # In interface pixels.
_FINER = 2  # They are drawn this much larger and then reduced, which smooths their edges.
_BUDGET_S = 0.1  # Of each frame.


class Thumbnails:
    """`draw` shows one if it is ready, and else asks for it. `make_wanted` draws some, between frames."""

    def __init__(self, painter: PanelPainter, shoot: Callable[[Lab, Shot], Pixels]) -> None:
        self._painter = painter
        self._shoot = shoot
        self._texture_ids: dict[Path, int] = {}
        self._made_for = "", 0.0  # A theme and a scale.
        self.wanted: dict[Path, Entry] = {}

    def draw(self, lab: Lab, entry: Entry, x: float, y: float) -> None:
        if self._made_for != (lab.settings.theme, current.scale):
            self._made_for = lab.settings.theme, current.scale
            self._texture_ids.clear()
            self._painter.release_pictures()
        if texture_id := self._texture_ids.get(entry.path):
            imgui.get_window_draw_list().add_image(imgui.ImTextureRef(texture_id), (x, y), (x + SIZE[0], y + SIZE[1]))
        else:
            self.wanted[entry.path] = entry

    def make_wanted(self, lab: Lab) -> None:
        deadline_s = time.perf_counter() + _BUDGET_S
        width, height = (_FINER * round(side * self._made_for[1]) for side in SIZE)
        for path, lesson in self.wanted.values():
            scene = lab_at_end_of(lab, lesson, lesson.picture_step - 1)
            pixels = self._shoot(scene, Shot((width, height), has_labels=False))
            self._texture_ids[path] = self._painter.add_picture(pixels)
            if time.perf_counter() > deadline_s:
                break
        self.wanted.clear()
