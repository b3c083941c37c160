"""The strip at the foot of the window, which has the notices and progress, or else the keys to press."""

from functools import partial
from typing import Any, NamedTuple

from imgui_bundle import imgui

from viewer.app.commands.messages import AcceptOffer, CancelTask, DismissNotice
from viewer.app.input import keymap
from viewer.app.lab import Command, Lab
from viewer.app.state.tasks import TORQUE_TEST_PURPOSES, Task
from viewer.scene.camera import Rect
from viewer.scene.palette import mix
from viewer.ui.views.base import shown_view
from viewer.ui.widgets import controls, layout, text
from viewer.ui.widgets.style import BODY, SMALL

_ROW_HEIGHT = 34.0
_MARGIN = 16.0
_BAR_WIDTH = 220.0
_MOST_SHARE = 0.4  # Of the free height. Longer notices scroll.


class _Row(NamedTuple):
    words: str
    is_warning: bool = False
    button: str = ""
    command: Command | None = None
    task: Task[Any] | None = None

    @property
    def controls_width(self) -> float:
        button_width = text.measure(self.button, SMALL).x + 30 if self.button else 0
        return button_width + (_BAR_WIDTH if self.task else 0)

    def height(self, width: float) -> float:
        words_width = max(width - 2 * _MARGIN - self.controls_width, 1)
        return text.measure(self.words, wrap=words_width).y + _ROW_HEIGHT - BODY


def _rows(lab: Lab) -> list[_Row]:
    rows = []
    if lost := lab.view.divergence:
        advice = "This is the last finite attitude. Reset or rewind to go on."
        rows.append(_Row(f"Diverged at t = {lost.time_s:g} s. Likely cause: {lost.cause}. {advice}", is_warning=True))
    for notice in lab.notices.shown:
        if notice.offer:
            rows.append(_Row(notice.text, False, notice.offer.label, AcceptOffer(notice)))
        else:
            rows.append(_Row(notice.text, notice.is_warning, "Dismiss" * notice.is_warning, DismissNotice(notice)))
    tasks = (task for task in lab.tasks if not task.is_cancelled and task.purpose not in TORQUE_TEST_PURPOSES)
    return rows + [_Row(task.title, False, "Cancel", CancelTask(task), task) for task in tasks]


def _has_hints(lab: Lab) -> bool:
    return "key hints" not in lab.look.hidden and not lab.layout.is_presenting


def status_height(lab: Lab, free: Rect) -> float:
    """One line takes the place of the hints, so the picture moves only for a longer message."""
    needed = sum(row.height(free.width) for row in _rows(lab))
    return min(max(needed, _ROW_HEIGHT * _has_hints(lab)), _MOST_SHARE * free.height)


def draw_status(lab: Lab, rect: Rect) -> None:
    rows = _rows(lab)
    with layout.region("status", rect, scrolls=True):
        if not rows:
            _draw_hints(lab, rect)
            return
        palette = lab.palette
        tone = palette.warning if any(row.is_warning for row in rows) else palette.accent
        layout.rule(rect.x, rect.y, rect.right, rect.bottom, mix(palette.background, tone, 0.1))
        top = 0.0
        for index, row in enumerate(rows):
            with layout.scope(str(index)):
                _draw_row(lab, row, top, rect.width)
            top += row.height(rect.width)


def _draw_row(lab: Lab, row: _Row, top: float, width: float) -> None:
    controls_x = width - _MARGIN - row.controls_width
    imgui.set_cursor_pos((_MARGIN, top + 8))
    text.paragraph(row.words, lab.palette.warning if row.is_warning else None, right=controls_x)
    if row.task:
        imgui.set_cursor_pos((controls_x + 12, top + 12))
        imgui.progress_bar(row.task.fraction, (_BAR_WIDTH - 12, 10), "")
        controls_x += _BAR_WIDTH
    if row.button and row.command:
        imgui.set_cursor_pos((controls_x + 12, top + 4))
        button = (
            controls.main_button if isinstance(row.command, AcceptOffer) else partial(controls.button, is_flat=False)
        )
        if button(row.button, size=SMALL):
            lab.request(row.command)


class _Hint(NamedTuple):
    keys: list[str]
    words: str

    @property
    def width(self) -> float:
        return sum(text.keycap_width(key) + 3 for key in self.keys) + text.measure(self.words, SMALL).x + 22


def _draw_hints(lab: Lab, rect: Rect) -> None:
    palette = lab.palette
    colours = {"roll": palette.roll, "pitch": palette.pitch, "yaw": palette.yaw}
    hints = [
        _Hint([caption for action in actions if (caption := keymap.first_caption(lab, action))], words)
        for words, actions in shown_view(lab).hints(lab).items()
    ]
    widths = [hint.width for hint in hints]
    while sum(widths) > rect.width + 10 and len(hints) > 2:
        del hints[-2], widths[-2]  # The last one leads to all the others.
    x = rect.x + (rect.width - sum(widths) + 20) / 2
    y = rect.y + 5
    for hint, width in zip(hints, widths, strict=True):
        left = x
        for key in hint.keys:
            left += text.keycap(left, y, key) + 3
        text.put(left + 3, y + 4, hint.words, colours.get(hint.words, palette.dim), SMALL)
        x += width
