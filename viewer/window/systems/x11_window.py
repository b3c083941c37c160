"""Fixes what pyglet 2.1 gets wrong on X11."""

from ctypes import POINTER, cast
from typing import Any

from pyglet.libs.x11 import xlib
from pyglet.window.xlib import XA_ATOM, XDND_VERSION, XlibWindow


class _CountedInBytes(str):
    """pyglet sends as many bytes of a copied text as `len` gives, which would cut short any that is not ASCII."""

    def __len__(self) -> int:
        return len(self.encode())


class X11Window(XlibWindow):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        self.key_code = 0  # Of the key event being dispatched.
        self._symbols_down: dict[int, int] = {}
        super().__init__(*arguments, **options)

    def _event_text_symbol(self, ev: Any) -> tuple[str | None, int]:
        """A key keeps the symbol that it went down with. If Shift changed it, pyglet would think it down for ever."""
        text, symbol = super()._event_text_symbol(ev)
        self.key_code = code = ev.xkey.keycode
        if ev.type == xlib.KeyRelease:
            return text, self._symbols_down.pop(code, symbol)
        return text, self._symbols_down.setdefault(code, symbol)

    def dispatch_event(self, *event: Any) -> None:
        if event[0] in ("on_deactivate", "on_hide"):  # No release will come for the keys that are down.
            self.pressed_keys.clear()
            self._symbols_down.clear()
        super().dispatch_event(*event)

    def set_clipboard_text(self, text: str) -> None:
        super().set_clipboard_text(_CountedInBytes(text))

    def _event_drag_enter(self, ev: Any) -> None:
        """pyglet's own raises TypeError for a drag that offers three types or fewer."""
        source, flags, *offered = ev.xclient.data.l
        self._xdnd_source = source
        self._xdnd_version = version = flags >> 24
        has_longer_list = flags & 1
        if has_longer_list:
            data, count, _ = self.get_single_property(source, self._xdnd_atoms["XdndTypeList"], XA_ATOM)
            offered = cast(data, POINTER(xlib.Atom))[:count]
            xlib.XFree(data)
        wanted = self._xdnd_atoms["text/uri-list"]
        self._xdnd_format = wanted if wanted in offered and version <= XDND_VERSION else None
