"""Names pyglet's keys for the lab and for ImGui, on any layout."""

from collections.abc import Mapping
from typing import NamedTuple

import pyglet
from imgui_bundle import imgui

pyglet.options.shadow_window = False  # Or the next import would open a hidden window.
from pyglet.window import key, mouse  # noqa: E402

_Key = imgui.Key
EDITING_KEYS = {
    **{"LEFT": _Key.left_arrow, "RIGHT": _Key.right_arrow, "UP": _Key.up_arrow, "DOWN": _Key.down_arrow},
    **{"HOME": _Key.home, "END": _Key.end, "DELETE": _Key.delete, "BACKSPACE": _Key.backspace, "SPACE": _Key.space},
    **{"ENTER": _Key.enter, "ESCAPE": _Key.escape, "TAB": _Key.tab},
}
SHORTCUT_KEYS = {"A": _Key.a, "C": _Key.c, "V": _Key.v, "X": _Key.x, "Y": _Key.y, "Z": _Key.z}
MODIFIER_KEYS = {
    **dict.fromkeys(("LCTRL", "RCTRL"), _Key.mod_ctrl),
    **dict.fromkeys(("LSHIFT", "RSHIFT"), _Key.mod_shift),
    **dict.fromkeys(("LALT", "RALT", "LOPTION", "ROPTION"), _Key.mod_alt),
    **dict.fromkeys(("LCOMMAND", "RCOMMAND"), _Key.mod_super),
}
BUTTONS = {mouse.LEFT: 0, mouse.RIGHT: 1, mouse.MIDDLE: 2}

# The others are named like the main keys, after NUM_.
_NUMBER_PAD = {
    **{"ADD": "PLUS", "SUBTRACT": "MINUS", "DECIMAL": "PERIOD", "SEPARATOR": "PERIOD"},
    **{"PRIOR": "PAGEUP", "PAGE_UP": "PAGEUP", "NEXT": "PAGEDOWN", "PAGE_DOWN": "PAGEDOWN"},
}


class KeyEvent(NamedTuple):
    symbol: int | None
    modifiers: int
    us_key: str | None  # What the key in this place is on a US keyboard.

    @property
    def name(self) -> str:
        """What the user's layout calls it. On a Mac, a letter that is not English has no name."""
        return "" if self.symbol is None else str(key.symbol_string(self.symbol)).lstrip("_").upper()

    @property
    def identity(self) -> str:
        """The same at the press and at the release, whatever Shift does between."""
        return self.us_key or self.name

    @property
    def names(self) -> tuple[str, ...]:
        """Each name that it may go by, the best first.

        AZERTY's digits need Shift and a Russian layout has no English letters, so there a key's place counts too.
        """
        name, us_key = self.name, self.us_key
        if name.startswith("NUM_"):
            return name, _NUMBER_PAD.get(name[4:], name[4:])
        if name == "RETURN":
            return name, "ENTER"
        is_named = name.isidentifier() or len(name) == 1
        if us_key and not is_named:
            return (us_key, name) if name else (us_key,)
        if us_key and us_key.isdigit() and us_key != name:
            return name, us_key
        return (name,) if name else ()

    @property
    def chords(self) -> tuple[str, ...]:
        """The names as the key table has them."""
        if self.with_control:
            return tuple(f"CTRL+{name}" for name in self.names)
        if "TAB" in self.names and self.modifiers & key.MOD_SHIFT:
            return ("SHIFT+TAB",)
        return self.names

    def among(self, keys: Mapping[str, imgui.Key]) -> imgui.Key | None:
        return next((keys[name] for name in self.names if name in keys), None)

    @property
    def with_control(self) -> bool:
        return bool(self.modifiers & (key.MOD_CTRL | key.MOD_COMMAND))

    @property
    def with_command(self) -> bool:
        return bool(self.modifiers & key.MOD_COMMAND)

    @property
    def with_alt(self) -> bool:
        return bool(self.modifiers & key.MOD_ALT)

    @property
    def is_function_key(self) -> bool:
        return self.name[:1] == "F" and self.name[1:].isdigit()
