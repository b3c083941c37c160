"""Passes pyglet's events to ImGui and to the lab, in the order in which they happened."""

from collections import deque
from collections.abc import Callable
from functools import partial
from pathlib import Path

from imgui_bundle import imgui

from viewer.app.commands.dialogs import KeysDialog
from viewer.app.commands.messages import Quit
from viewer.app.commands.opening import OpenFile
from viewer.app.input import keymap
from viewer.app.input.keyboard import PressKey, ReleaseKey
from viewer.app.lab import Lab
from viewer.ui.screen import Screen
from viewer.window.keys import BUTTONS, EDITING_KEYS, MODIFIER_KEYS, SHORTCUT_KEYS, KeyEvent
from viewer.window.systems.base import System, Window

_FRAMES_TO_SETTLE = 3  # How long ImGui takes to act on a click or an entry, and to move the focus after it.
_NOT_FOR_FIELDS = ("SPACE", "UP", "DOWN")  # A space comes as text, and the arrows would move the focus away.
_ENTRY_KEYS = (imgui.Key.enter, imgui.Key.keypad_enter, imgui.Key.tab, imgui.Key.escape)


def _is_typing() -> bool:
    return imgui.get_io().want_text_input and imgui.is_any_item_active()


def _has_open_list() -> bool:
    """Whether a menu or a drop-down list is in front. A dialog is a popup too, but a modal one."""
    popups = len(imgui.get_current_context().open_popup_stack)
    return popups > (1 if imgui.internal.get_top_most_popup_modal() else 0)


class WindowInput:
    """The `on_` handlers only queue their event and `wake` the loop, which calls `deliver` at the start of a frame.

    What follows a click waits until ImGui has drawn that click, so a key goes to whatever the click has focused or
    opened. Each handler returns True, which keeps pyglet from acting too: it would close the window on Escape.
    """

    def __init__(
        self, window: Window, lab: Lab, screen: Screen, system: System, wake: Callable[[], None] = lambda: None
    ) -> None:
        self.is_visible = True
        self._window = window
        self._lab = lab
        self._screen = screen
        self._system = system
        self._wake = wake
        self._events: deque[Callable[[], None]] = deque()
        self._frames_to_wait = 0
        self._dialog = lab.dialog
        self._down: dict[str, imgui.Key | None] = {}  # Each key that is down, and what ImGui was told of it.

    @property
    def has_field(self) -> bool:
        """Whether a text field has the keys."""
        return _is_typing()

    @property
    def is_pending(self) -> bool:
        return bool(self._events or self._frames_to_wait or self._is_imgui_behind)

    @property
    def _is_imgui_behind(self) -> bool:
        """ImGui spreads quick events over frames."""
        return self.is_visible and len(imgui.get_current_context().input_events_queue) > 0

    def deliver(self) -> bool:
        """Return whether there was any input."""
        had_input = self.is_pending
        if self._is_imgui_behind:
            return True
        self._frames_to_wait = max(self._frames_to_wait - 1, 0)
        if self._lab.dialog is not self._dialog:
            self._dialog = self._lab.dialog
            self._frames_to_wait = _FRAMES_TO_SETTLE
        while self._events and not self._frames_to_wait:
            self._events.popleft()()
        if _is_typing():
            self._lab.key_repeater.release_all()
        return had_input

    def _queue(self, event: Callable[[], None] = lambda: None) -> bool:
        self._events.append(event)
        self._wake()
        return True

    def on_key_press(self, symbol: int | None, modifiers: int) -> bool:
        event = KeyEvent(symbol, modifiers, self._system.us_key(self._window, symbol))
        self._queue(partial(self._press, event))
        if self._system.loses_releases_under_command and event.with_command:
            self._queue(self._release_ordinary_keys)
        return True

    def on_key_release(self, symbol: int | None, modifiers: int) -> bool:
        event = KeyEvent(symbol, modifiers, self._system.us_key(self._window, symbol))
        return self._queue(partial(self._release, event.identity))

    def on_text(self, text: str) -> bool:
        return self._queue(partial(self._type, text))

    def on_mouse_motion(self, x: float, y: float, *_: float) -> bool:
        return self._queue(partial(self._move, x, y))

    on_mouse_drag = on_mouse_motion

    def on_mouse_leave(self, *_: float) -> bool:
        return self._queue(self._leave)

    def on_mouse_press(self, x: float, y: float, button: int, modifiers: int) -> bool:
        self.on_mouse_motion(x, y)
        return self._queue(partial(self._set_button, button, True))

    def on_mouse_release(self, x: float, y: float, button: int, modifiers: int) -> bool:
        self.on_mouse_motion(x, y)
        return self._queue(partial(self._set_button, button, False))

    def on_mouse_scroll(self, x: float, y: float, across: float, along: float) -> bool:
        self.on_mouse_motion(x, y)
        upward = self._system.scroll_direction * along
        return self._queue(lambda: imgui.get_io().add_mouse_wheel_event(across, upward))

    def on_file_drop(self, x: float, y: float, paths: list[str]) -> bool:
        for path in paths:
            self._queue(partial(self._lab.request, OpenFile(Path(path))))
        return True

    def on_close(self) -> bool:
        return self._queue(partial(self._lab.request, Quit()))

    def on_deactivate(self) -> bool:
        return self._queue(self._release_everything)

    def on_hide(self) -> bool:
        self.is_visible = False
        return self.on_deactivate()

    def on_show(self) -> bool:
        self.is_visible = True
        return self._queue()

    def on_expose(self, *_: float) -> bool:
        return self._queue()

    on_resize = on_scale = on_activate = on_expose

    def _press(self, event: KeyEvent) -> None:
        told = self._imgui_key(event)
        self._down[event.identity] = told
        if told:
            imgui.get_io().add_key_event(told, True)
        if self._is_for_lab(event, told):
            self._lab.request(PressKey(event.identity, event.chords))
        if told in _ENTRY_KEYS or keymap.action_of(event.chords, self._lab.settings.keys) == "menus":
            self._frames_to_wait = _FRAMES_TO_SETTLE
        elif told or event.with_control or event.is_function_key:
            self._frames_to_wait = 1

    def _imgui_key(self, event: KeyEvent) -> imgui.Key | None:
        """ImGui takes one change of a key in a frame, so it is told only of those that it has a use for."""
        if told := event.among(MODIFIER_KEYS):
            return told
        dialog = self._lab.dialog
        if isinstance(dialog, KeysDialog) and dialog.awaited:
            return None
        if _is_typing() and event.with_control:
            return event.among(SHORTCUT_KEYS) or event.among(EDITING_KEYS)
        if _is_typing():
            return None if event.name in _NOT_FOR_FIELDS else event.among(EDITING_KEYS)
        return event.among(EDITING_KEYS) if dialog or _has_open_list() else None

    def _is_for_lab(self, event: KeyEvent, told: imgui.Key | None) -> bool:
        if event.among(MODIFIER_KEYS) or event.with_alt:
            return False
        if _is_typing() or _has_open_list():
            return not told and (event.with_control or event.is_function_key)
        return True

    def _release(self, identity: str) -> None:
        if identity not in self._down:
            return
        self._lab.request(ReleaseKey(identity))
        if told := self._down.pop(identity):
            imgui.get_io().add_key_event(told, False)
            self._frames_to_wait = 1

    def _release_ordinary_keys(self) -> None:
        for identity in [identity for identity in self._down if identity not in MODIFIER_KEYS]:
            self._release(identity)

    def _release_everything(self) -> None:
        for identity in list(self._down):
            self._release(identity)
        for button in BUTTONS.values():
            imgui.get_io().add_mouse_button_event(button, False)

    def _type(self, text: str) -> None:
        if _is_typing() and text.isprintable():
            imgui.get_io().add_input_characters_utf8(text)

    def _move(self, x: float, y: float) -> None:
        # Positions are in the window's own units, which may or may not be pixels.
        width, height = self._window.get_size()
        factor = self._window.get_framebuffer_size()[0] / max(width, 1) / self._screen.scale
        imgui.get_io().add_mouse_pos_event(x * factor, (height - y) * factor)

    def _leave(self) -> None:
        """Or the control last passed over would stay lit. A drag goes on outside the window."""
        if not imgui.is_any_mouse_down():
            imgui.get_io().add_mouse_pos_event(-imgui.FLT_MAX, -imgui.FLT_MAX)

    def _set_button(self, button: int, is_down: bool) -> None:
        if button in BUTTONS:
            imgui.get_io().add_mouse_button_event(BUTTONS[button], is_down)
            self._frames_to_wait = 1 if is_down else _FRAMES_TO_SETTLE
