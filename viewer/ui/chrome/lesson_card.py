"""The lesson's words and steps, above the picture."""

from imgui_bundle import imgui

from viewer.app.commands.lessons import LeaveLesson, Move, ShowLessonStep, next_move
from viewer.app.commands.viewing import ShowAllReadouts
from viewer.app.input.actions import ACTIONS
from viewer.app.lab import Lab
from viewer.app.lessons.run import LIVE_NUMBER, LessonRun
from viewer.scene.camera import Rect
from viewer.ui.widgets import controls, layout, text
from viewer.ui.widgets.formulas import Formulas
from viewer.ui.widgets.glossary import tooltip
from viewer.ui.widgets.style import LEAD, SMALL, TITLE

_MARGIN = 24.0
_HEAD_HEIGHT = 62.0
_BUTTON_WIDTH = 124.0
_NEXT_WIDTH = 88.0
_STEP_WIDTH = 24.0
_MOST_STEP_BUTTONS = 7
_MOVE_LABELS = {Move.RUN: "Run ›", Move.FINISH: "Finish ›", Move.REVEAL: "Reveal ›", Move.MOVE_ON: "Next ›"}


def card_height(run: LessonRun, area: Rect) -> float:
    """Every step of a lesson gets the same height, so the picture holds still as steps and numbers change."""
    samples = (LIVE_NUMBER.sub("000.00°", words) for step in run.lesson.steps for words in (step.text, step.during))
    tallest = max(text.measure(sample, LEAD, wrap=area.width - 2 * _MARGIN).y for sample in samples)
    return min(_HEAD_HEIGHT + tallest + 14, 0.45 * area.height)


def draw_lesson_card(lab: Lab, run: LessonRun, rect: Rect, has_controls: bool = True) -> None:
    palette = lab.palette
    with layout.region("lesson head", rect._replace(height=_HEAD_HEIGHT)):
        room = _draw_buttons(lab, run, rect) - _MARGIN - 8 if has_controls else rect.width - 2 * _MARGIN
        lesson_title = text.shortened(run.lesson.title, room, SMALL, bold=True)
        text.put(rect.x + _MARGIN, rect.y + 13, lesson_title, palette.accent, SMALL, bold=True)
        title = text.shortened(run.title(), rect.width - 2 * _MARGIN, TITLE, bold=True)
        text.put(rect.x + _MARGIN, rect.y + 35, title, palette.text, TITLE, bold=True)
    with layout.region("lesson text", rect.inset(top=_HEAD_HEIGHT), (_MARGIN, 3), scrolls=True):
        text.paragraph(run.text(), palette.dim if run.has_strayed and has_controls else None, LEAD)
        layout.rule(rect.x, rect.bottom - 1, rect.right, rect.bottom - 1)


def draw_way_out(lab: Lab) -> None:
    if controls.button("Esc: all controls", width=_BUTTON_WIDTH, size=SMALL):
        lab.request(ACTIONS["presentation"].command)


def step_formula(run: LessonRun, free: Rect) -> tuple[Formulas, Rect]:
    """Return it with the strip that it needs, at the top."""
    formula = Formulas([run.step.formula], run.numbers, TITLE, (free.width - 2 * _MARGIN, 0.4 * free.height))
    return formula, free._replace(height=formula.height + 16)


def draw_step_formula(formula: Formulas, strip: Rect) -> None:
    with layout.region("lesson formula", strip):
        formula.draw(strip.x + (strip.width - formula.width) / 2, strip.y + 12)


def _draw_buttons(lab: Lab, run: LessonRun, rect: Rect) -> float:
    """From the right, so that Next stays under the pointer. Return the width that is left."""
    left = rect.width - 10

    def place(width: float, gap: float = 3) -> float:
        nonlocal left
        left -= width + gap
        imgui.set_cursor_pos((left, 8))
        return width

    if controls.button("×", width=place(28)):
        lab.request(LeaveLesson())
    imgui.set_item_tooltip("Leave the lesson, and go back to what you had before")
    move = next_move(lab, run)
    is_done = move is Move.MOVE_ON and run.is_last
    if controls.main_button("Done" if is_done else _MOVE_LABELS[move], place(_NEXT_WIDTH)):
        lab.request(LeaveLesson() if is_done else ACTIONS["next_step"].command)
    steps = run.lesson.steps
    first = max(min(run.index - _MOST_STEP_BUTTONS // 2, len(steps) - _MOST_STEP_BUTTONS), 0)
    left -= 8
    for index in reversed(range(len(steps))[first : first + _MOST_STEP_BUTTONS]):
        width = place(_STEP_WIDTH + 8 * (index >= 99), 2)
        if controls.button(str(index + 1), index == run.index, width, is_flat=False, size=SMALL):
            lab.request(ShowLessonStep(run.lesson, index))
        tooltip(steps[index].during_title or steps[index].title)
    left -= 8
    if lab.layout.is_presenting:
        if left > 400:
            place(_BUTTON_WIDTH)
            draw_way_out(lab)
    elif lab.view_layout.is_bare and controls.button("Show controls", width=place(_BUTTON_WIDTH), size=SMALL):
        lab.request(ShowAllReadouts())
    is_astray = run.has_strayed or lab.source.has_input  # So the words may no longer fit the picture.
    if is_astray and controls.button("Back to this step", width=place(_BUTTON_WIDTH), is_flat=False, size=SMALL):
        lab.request(ShowLessonStep(run.lesson, run.index))
    return left
