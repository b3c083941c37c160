"""Passes pyglet's events to ImGui and to the lab, in the order in which they happened."""

from collections import deque
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Protocol

import pyglet
from imgui_bundle import imgui

from viewer.app.commands.messages import Quit
from viewer.app.commands.opening import OpenFile
from viewer.app.keyboard import PressKey, ReleaseKey
from viewer.app.lab import Lab
from viewer.ui.screen import Screen

pyglet.options.shadow_window = False  # Or the next import would open a hidden window.
from pyglet.window import key, mouse  # noqa: E402

_Key = imgui.Key
_EDITING_KEYS = {
    **{key.LEFT: _Key.left_arrow, key.RIGHT: _Key.right_arrow, key.UP: _Key.up_arrow, key.DOWN: _Key.down_arrow},
    **{key.HOME: _Key.home, key.END: _Key.end, key.DELETE: _Key.delete, key.BACKSPACE: _Key.backspace},
    **{key.ENTER: _Key.enter, key.NUM_ENTER: _Key.keypad_enter, key.ESCAPE: _Key.escape, key.TAB: _Key.tab},
}
_SHORTCUT_KEYS = {key.A: _Key.a, key.C: _Key.c, key.V: _Key.v, key.X: _Key.x, key.Y: _Key.y, key.Z: _Key.z}
_MODIFIER_KEYS = {
    **dict.fromkeys((key.LCTRL, key.RCTRL), _Key.mod_ctrl),
    **dict.fromkeys((key.LSHIFT, key.RSHIFT), _Key.mod_shift),
    **dict.fromkeys((key.LALT, key.RALT, key.LOPTION, key.ROPTION), _Key.mod_alt),
    **dict.fromkeys((key.LCOMMAND, key.RCOMMAND), _Key.mod_super),
}
_BUTTONS = {mouse.LEFT: 0, mouse.RIGHT: 1, mouse.MIDDLE: 2}
_FRAMES_TO_SETTLE = 3  # How long ImGui takes to act on a click or an entry, and to move the focus after it.


class Surface(Protocol):
    def get_size(self) -> tuple[int, int]: ...

    def get_framebuffer_size(self) -> tuple[int, int]: ...


def _name(symbol: int) -> str:
    return str(key.symbol_string(symbol)).lstrip("_").upper()


def _is_typing() -> bool:
    return imgui.get_io().want_text_input and imgui.is_any_item_active()


class WindowInput:
    """The `on_` handlers only queue their event and `wake` the loop, which calls `deliver` at the start of a frame.

    What follows a click waits until ImGui has drawn that click, so a key goes to whatever the click has focused or
    opened. Each handler returns True, which keeps pyglet from acting too: it would close the window on Escape.
    """

    def __init__(self, window: Surface, lab: Lab, screen: Screen, wake: Callable[[], None] = lambda: None) -> None:
        self.is_visible = True
        self._window = window
        self._lab = lab
        self._screen = screen
        self._wake = wake
        self._events: deque[Callable[[], None]] = deque()
        self._frames_to_wait = 0
        self._dialog = lab.dialog
        self._down: dict[int, imgui.Key | None] = {}  # Each key that is down, and what ImGui was told of it.

    @property
    def is_pending(self) -> bool:
        return bool(self._events or self._frames_to_wait)

    def deliver(self) -> bool:
        """Return whether there was any input."""
        had_input = self.is_pending
        if self.is_visible and len(imgui.get_current_context().input_events_queue):
            return True  # ImGui spreads quick events over frames, and has some left.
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

    def on_key_press(self, symbol: int, modifiers: int) -> bool:
        return self._queue(partial(self._press, symbol, modifiers))

    def on_key_release(self, symbol: int, modifiers: int) -> bool:
        return self._queue(partial(self._release, symbol))

    def on_text(self, text: str) -> bool:
        return self._queue(partial(self._type, text))

    def on_mouse_motion(self, x: float, y: float, *_: float) -> bool:
        return self._queue(partial(self._move, x, y))

    on_mouse_drag = on_mouse_motion

    def on_mouse_press(self, x: float, y: float, button: int, modifiers: int) -> bool:
        self.on_mouse_motion(x, y)
        return self._queue(partial(self._set_button, button, True))

    def on_mouse_release(self, x: float, y: float, button: int, modifiers: int) -> bool:
        self.on_mouse_motion(x, y)
        return self._queue(partial(self._set_button, button, False))

    def on_mouse_scroll(self, x: float, y: float, across: float, along: float) -> bool:
        self.on_mouse_motion(x, y)
        return self._queue(lambda: imgui.get_io().add_mouse_wheel_event(across, along))

    def on_file_drop(self, x: float, y: float, paths: list[str]) -> bool:
        for path in paths:
            self._queue(partial(self._lab.request, OpenFile(Path(path))))
        return True

    def on_close(self) -> bool:
        return self._queue(partial(self._lab.request, Quit()))

    def on_deactivate(self) -> bool:
        # On X11 pyglet ignores a press of a key that it believes to be down still.
        getattr(self._window, "pressed_keys", set()).clear()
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

    def _press(self, symbol: int, modifiers: int) -> None:
        with_control = bool(modifiers & (key.MOD_CTRL | key.MOD_COMMAND))
        is_typing = _is_typing()
        # ImGui takes one change of a key in a frame, so flight keys sent to it would queue ahead of the mouse.
        told = _MODIFIER_KEYS.get(symbol)
        if is_typing or symbol == key.ESCAPE:
            told = told or _EDITING_KEYS.get(symbol) or (_SHORTCUT_KEYS.get(symbol) if with_control else None)
        self._down[symbol] = told
        if told:
            imgui.get_io().add_key_event(told, True)
        is_for_field = is_typing and (told or not with_control)
        if not (symbol in _MODIFIER_KEYS or is_for_field or modifiers & key.MOD_ALT):
            self._lab.request(PressKey(_name(symbol), with_control))
        if told or with_control:
            self._frames_to_wait = _FRAMES_TO_SETTLE if symbol in (key.ENTER, key.NUM_ENTER, key.TAB) else 1

    def _release(self, symbol: int) -> None:
        if symbol not in self._down:
            # Shift has changed this key's symbol since it went down. That happens only to digits and signs.
            for other in [other for other in self._down if other < 0xFF00 and not key.A <= other <= key.Z]:
                getattr(self._window, "pressed_keys", set()).discard(other)
                self._release(other)
            return
        self._lab.request(ReleaseKey(_name(symbol)))
        if told := self._down.pop(symbol):
            imgui.get_io().add_key_event(told, False)
            self._frames_to_wait = 1

    def _release_everything(self) -> None:
        for symbol in list(self._down):
            self._release(symbol)
        for button in _BUTTONS.values():
            imgui.get_io().add_mouse_button_event(button, False)

    def _type(self, text: str) -> None:
        if _is_typing() and text.isprintable():
            imgui.get_io().add_input_characters_utf8(text)

    def _move(self, x: float, y: float) -> None:
        # Positions are in the window's own units, which may or may not be pixels.
        width, height = self._window.get_size()
        factor = self._window.get_framebuffer_size()[0] / max(width, 1) / self._screen.scale
        imgui.get_io().add_mouse_pos_event(x * factor, (height - y) * factor)

    def _set_button(self, button: int, is_down: bool) -> None:
        if button in _BUTTONS:
            imgui.get_io().add_mouse_button_event(_BUTTONS[button], is_down)
            self._frames_to_wait = 1 if is_down else _FRAMES_TO_SETTLE
