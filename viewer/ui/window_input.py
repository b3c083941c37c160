"""Passes pyglet's events to ImGui and to the actions. Import it only once the window is open."""

import time
from pathlib import Path

from imgui_bundle import imgui
from pyglet.window import BaseWindow, key, mouse

from viewer.ui import actions
from viewer.ui.lab import Lab
from viewer.ui.opening import open_file
from viewer.ui.screen import Screen

_Key = imgui.Key
_EDITING_KEYS = {
    **{key.LEFT: _Key.left_arrow, key.RIGHT: _Key.right_arrow, key.UP: _Key.up_arrow, key.DOWN: _Key.down_arrow},
    **{key.HOME: _Key.home, key.END: _Key.end, key.DELETE: _Key.delete, key.BACKSPACE: _Key.backspace},
    **{key.ENTER: _Key.enter, key.NUM_ENTER: _Key.keypad_enter, key.ESCAPE: _Key.escape, key.TAB: _Key.tab},
    **{key.A: _Key.a, key.C: _Key.c, key.V: _Key.v, key.X: _Key.x, key.Y: _Key.y, key.Z: _Key.z},
}
_MODIFIER_KEYS = {
    **dict.fromkeys((key.LCTRL, key.RCTRL), _Key.mod_ctrl),
    **dict.fromkeys((key.LSHIFT, key.RSHIFT), _Key.mod_shift),
    **dict.fromkeys((key.LALT, key.RALT, key.LOPTION, key.ROPTION), _Key.mod_alt),
    **dict.fromkeys((key.LCOMMAND, key.RCOMMAND), _Key.mod_super),
}
_BUTTONS = {mouse.LEFT: 0, mouse.RIGHT: 1, mouse.MIDDLE: 2}


def _name(symbol: int) -> str:
    return str(key.symbol_string(symbol)).lstrip("_").upper()


class WindowInput:
    """Each handler returns True, which keeps pyglet from acting too: it would close the window on Escape."""

    def __init__(self, window: BaseWindow, lab: Lab, screen: Screen) -> None:
        self._window, self._lab, self._screen, self._io = window, lab, screen, imgui.get_io()
        self._down: set[int] = set()
        self.touched_at_s, self.is_visible = time.monotonic(), True
        platform = imgui.get_platform_io()
        platform.platform_get_clipboard_text_fn = lambda _: window.get_clipboard_text()
        platform.platform_set_clipboard_text_fn = lambda _, words: window.set_clipboard_text(words)
        window.push_handlers(self)

    def _touch(self) -> bool:
        self.touched_at_s = time.monotonic()
        return True

    def on_key_press(self, symbol: int, modifiers: int) -> bool:
        self._down.add(symbol)
        is_typing = self._io.want_text_input
        if symbol in _MODIFIER_KEYS:
            self._io.add_key_event(_MODIFIER_KEYS[symbol], True)
            return self._touch()
        # ImGui takes one change of a key in a frame, so flight keys sent to it would queue ahead of the mouse.
        if symbol in _EDITING_KEYS and (is_typing or symbol == key.ESCAPE):
            self._io.add_key_event(_EDITING_KEYS[symbol], True)
        if not is_typing and not modifiers & key.MOD_ALT:
            actions.press(self._lab, "CTRL+" * bool(modifiers & (key.MOD_CTRL | key.MOD_COMMAND)) + _name(symbol))
        return self._touch()

    def on_key_release(self, symbol: int, modifiers: int) -> bool:
        if symbol in self._down:
            self._release(symbol)
        else:
            # Shift has changed this key's symbol since it went down. That happens only to digits and signs.
            for other in [other for other in self._down if other < 0xFF00 and not key.A <= other <= key.Z]:
                self._release(other)
        return self._touch()

    def _release(self, symbol: int) -> None:
        self._down.discard(symbol)
        # On X11 pyglet ignores a press of a key that it believes to be down still.
        getattr(self._window, "pressed_keys", set()).discard(symbol)
        self._lab.pilot.release(_name(symbol))
        if known := _EDITING_KEYS.get(symbol) or _MODIFIER_KEYS.get(symbol):
            self._io.add_key_event(known, False)

    def release_keys(self) -> None:
        for symbol in list(self._down):
            self._release(symbol)

    def on_deactivate(self) -> bool:
        self.release_keys()
        for button in _BUTTONS.values():
            self._io.add_mouse_button_event(button, False)
        return self._touch()

    def on_text(self, text: str) -> bool:
        if self._io.want_text_input and text.isprintable():
            self._io.add_input_characters_utf8(text)
        return self._touch()

    def on_mouse_motion(self, x: float, y: float, *_: float) -> bool:
        # Positions are in the window's own units, which may or may not be pixels.
        width, height = self._window.get_size()
        factor = self._window.get_framebuffer_size()[0] / max(width, 1) / self._screen.scale
        self._io.add_mouse_pos_event(x * factor, (height - y) * factor)
        return self._touch()

    on_mouse_drag = on_mouse_motion

    def on_mouse_press(self, x: float, y: float, button: int, modifiers: int, is_down: bool = True) -> bool:
        self.on_mouse_motion(x, y)
        if button in _BUTTONS:
            self._io.add_mouse_button_event(_BUTTONS[button], is_down)
        return True

    def on_mouse_release(self, x: float, y: float, button: int, modifiers: int) -> bool:
        return self.on_mouse_press(x, y, button, modifiers, is_down=False)

    def on_mouse_scroll(self, x: float, y: float, across: float, along: float) -> bool:
        self.on_mouse_motion(x, y)
        self._io.add_mouse_wheel_event(across, along)
        return True

    def on_file_drop(self, x: float, y: float, paths: list[str]) -> bool:
        for path in paths:
            open_file(self._lab, Path(path))
        return self._touch()

    def on_close(self) -> bool:
        self._lab.room.quitting = True
        return True

    def on_hide(self) -> bool:
        self.is_visible = False
        return self.on_deactivate()

    def on_show(self) -> bool:
        self.is_visible = True
        return self._touch()

    def on_expose(self, *_: float) -> bool:
        return self._touch()

    on_resize = on_scale = on_activate = on_expose
