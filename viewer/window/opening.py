"""Opens the pyglet window, or says what the machine lacks."""

from typing import Any

from viewer.app.state.clipboard import Clipboard
from viewer.formats.errors import InputError
from viewer.scene.icon import icon_pixels
from viewer.window.systems.base import System, Window

TITLE = "Gimbal Lab"
USUAL_SIZE = (1280, 720)
_DESKTOP_MARGINS = (32, 100)  # In points: room for the window's frame and title, and for a task bar or the Dock.


class SystemClipboard(Clipboard):
    def __init__(self, window: Window) -> None:
        self._window = window

    def read(self) -> str:
        return str(self._window.get_clipboard_text())

    def write(self, text: str) -> None:
        self._window.set_clipboard_text(text)


def first_size(screen_size: tuple[int, int], units_per_point: float) -> tuple[int, int]:
    """Return the usual size at the monitor's density, or as much of it as the desktop has room for."""
    width, height = (
        round(min(usual * units_per_point, whole - margin * units_per_point))
        for usual, whole, margin in zip(USUAL_SIZE, screen_size, _DESKTOP_MARGINS, strict=True)
    )
    return max(width, 1), max(height, 1)


def show_icon(window: Window) -> None:
    from pyglet.image import ImageData

    window.set_icon(*(ImageData(side, side, "RGBA", icon_pixels(side)[::-1].tobytes()) for side in (32, 128)))


def open_window(system: System, size: tuple[int, int] | None, vsync: bool = True) -> tuple[Window, Any]:
    """Return the window and its moderngl context."""
    import moderngl
    import pyglet

    # These must be set before pyglet.window is imported.
    pyglet.options.shadow_window = pyglet.options.debug_gl = False
    system.configure_pyglet(pyglet.options)
    try:
        screen = system.first_screen()
    except Exception as error:  # Each platform has its own class for this.
        raise InputError(
            f"no display could be opened ({error}). {system.display_advice} "
            "The commands simulate, render, compare and convert need no display."
        ) from None
    width, height = size or first_size((screen.width, screen.height), system.units_per_point(screen))
    try:
        # Multisampling is done offscreen, so that the quality can change while the window is open.
        config = pyglet.gl.Config(  # type: ignore[abstract]
            major_version=3, minor_version=3, forward_compatible=True, depth_size=24, double_buffer=True
        )
        window = system.window_type()(width, height, TITLE, resizable=True, vsync=vsync, config=config, file_drops=True)
        ctx = moderngl.create_context(require=330)
    except Exception as error:
        reason = str(error) or type(error).__name__
        raise InputError(f"OpenGL 3.3 is not available ({reason}). {system.opengl_advice}") from None
    # pyglet calls this while a window is dragged, and would flip to a frame that was never drawn.
    window.draw = lambda _: None
    system.adopt(window, is_centred=size is None)
    return window, ctx
