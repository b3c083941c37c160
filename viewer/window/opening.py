"""Opens the pyglet window, or says what the machine lacks."""

import sys
from typing import TYPE_CHECKING, Any

import moderngl

from viewer.app.clipboard import Clipboard
from viewer.formats.errors import InputError
from viewer.render.targets import NO_OPENGL_ADVICE

if TYPE_CHECKING:
    from pyglet.window import BaseWindow

TITLE = "Gimbal Lab"
USUAL_SIZE = (1280, 720)


class SystemClipboard(Clipboard):
    def __init__(self, window: "BaseWindow") -> None:
        self._window = window

    def read(self) -> str:
        return self._window.get_clipboard_text()

    def write(self, text: str) -> None:
        self._window.set_clipboard_text(text)


def _window_type() -> Any:
    if sys.platform == "linux":
        from viewer.window.x11 import X11Window

        return X11Window
    from pyglet.window import Window

    return Window


def open_window(size: tuple[int, int] | None, vsync: bool = True) -> tuple["BaseWindow", moderngl.Context]:
    import pyglet

    # These must be set before pyglet.window is imported.
    pyglet.options.shadow_window = pyglet.options.debug_gl = False
    try:
        screen = pyglet.display.get_display().get_default_screen()
    except Exception as error:  # Each platform has its own class for this.
        raise InputError(
            f"no display could be opened ({error}). Run it on a desktop, or set DISPLAY (ssh -X, or xvfb-run). "
            "The commands simulate, render, compare and convert need no display."
        ) from None
    if size is None:
        density = 1 if pyglet.compat_platform == "darwin" else max(screen.get_scale(), 1)
        grow = min(density, screen.width / USUAL_SIZE[0], screen.height / USUAL_SIZE[1])
        size = round(USUAL_SIZE[0] * grow), round(USUAL_SIZE[1] * grow)
    try:
        # Multisampling is done offscreen, so that the quality can change while the window is open.
        config = pyglet.gl.Config(  # type: ignore[abstract]
            major_version=3, minor_version=3, forward_compatible=True, depth_size=24, double_buffer=True
        )
        window = _window_type()(*size, TITLE, resizable=True, vsync=vsync, config=config, file_drops=True)
        # pyglet calls this while a window is dragged, and would flip to a frame that was never drawn.
        window.draw = lambda _: None
        return window, moderngl.create_context(require=330)
    except Exception as error:
        raise InputError(f"OpenGL 3.3 is not available ({error or type(error).__name__}). {NO_OPENGL_ADVICE}") from None
