"""Mends what pyglet 2.1 gets wrong on X11."""

from ctypes import POINTER, cast
from typing import Any

from pyglet.libs.x11 import xlib
from pyglet.window.xlib import XA_ATOM, XDND_VERSION, XlibWindow


class X11Window(XlibWindow):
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
