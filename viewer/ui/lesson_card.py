"""The lesson's words, above the picture."""

import re

from imgui_bundle import imgui

from viewer.scene.camera import Rect
from viewer.ui import controls, widgets
from viewer.ui.lab import Lab
from viewer.ui.lesson_run import LessonRun
from viewer.ui.style import LEAD, SMALL, TITLE

_MARGIN, _HEAD, _BUTTONS = 24.0, 62.0, 230.0


def card_height(run: LessonRun, area: Rect) -> float:
    """Every step of a lesson gets the same height, so the picture holds still as steps and numbers change."""
    samples = (re.sub(r"\{\w+\}", "000.00°", step.text) for step in run.lesson.steps)
    tallest = max(widgets.measure(sample, LEAD, wrap=area.width - 2 * _MARGIN).y for sample in samples)
    return min(_HEAD + tallest + 14, 0.45 * area.height)


def draw_lesson_card(lab: Lab, run: LessonRun, rect: Rect) -> None:
    palette, count = lab.palette, len(run.lesson.steps)
    with widgets.region("lesson head", Rect(rect.x, rect.y, rect.width, _HEAD)):
        imgui.push_clip_rect((rect.x, rect.y), (rect.right - _BUTTONS, rect.y + _HEAD), True)
        widgets.put(rect.x + _MARGIN, rect.y + 11, run.lesson.title, palette.accent, SMALL, bold=True)
        widgets.put(rect.x + _MARGIN, rect.y + 30, run.step.title, palette.text, TITLE, bold=True)
        imgui.pop_clip_rect()
        widgets.put(rect.right - 168, rect.y + 21, f"{run.index + 1} / {count}", palette.dim, SMALL, align=1)
        imgui.set_cursor_pos((rect.width - 158, 16))
        if controls.tab("‹", width=30, is_flat=False):
            run.go(lab, run.index - 1)
        imgui.same_line(0, 3)
        is_last = run.index + 1 == count
        if controls.tab("Done" if is_last else "Next ›", True, 72):
            run.go(lab, run.index + 1)
            lab.lesson = None if is_last else run
        imgui.same_line(0, 3)
        if controls.tab("×", width=30):
            lab.lesson = None
        imgui.set_item_tooltip("Leave the lesson and keep the scene")
    with widgets.region("lesson text", rect.inset(top=_HEAD), (_MARGIN, 0), scrolls=True):
        lab.refresh()  # The buttons above may have changed the view.
        widgets.text(run.text(lab), size=LEAD)
        widgets.rule(rect.x, rect.bottom - 1, rect.right, rect.bottom - 1)
