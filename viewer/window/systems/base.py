"""What a system must say about itself, with the answers that most give."""

import os
import shlex
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any, ClassVar

from viewer.app.state.host import KeyNames

# pyglet's window classes differ by system, and so do their members.
Window = Any

_TERMINAL_EDITORS = ("vi", "vim", "nvim", "nano", "pico", "micro", "hx", "joe", "ed")


def screen_of(window: Window) -> Any:
    """Return the monitor that holds most of the window. They are listed afresh, since a projector may be new."""
    left, top = window.get_location()
    width, height = window.get_size()

    def overlap(screen: Any) -> int:
        across = min(left + width, screen.x + screen.width) - max(left, screen.x)
        down = min(top + height, screen.y + screen.height) - max(top, screen.y)
        return int(max(across, 0) * max(down, 0))

    return max(window.display.get_screens(), key=overlap)


class System:
    """`opening.open_window` calls `configure_pyglet`, `first_screen`, `window_type` and `adopt`, in that order."""

    key_names: ClassVar[KeyNames] = KeyNames()
    opengl_advice: ClassVar[str]
    display_advice: ClassVar[str] = "Run it on a desktop."
    headless_backends: ClassVar[tuple[str | None, ...]] = (None,)  # moderngl's, in the order to try them.
    loop_interval_s: ClassVar[float | None] = None  # For `pyglet.app.run`.
    frame_wait_share: ClassVar[float] = 1.0  # Of a frame, that the loop asks to wait.
    scroll_direction: ClassVar[int] = 1  # Makes pyglet's scroll positive toward the top of a page.
    loses_releases_under_command: ClassVar[bool] = False

    def has_file_dialogs(self) -> bool:
        return True

    def suggested_path(self, folder: Path, name: str) -> str:
        """Return what to give the system's file dialog, so that it starts there."""
        return str(folder / name)

    def editors(self) -> list[list[str]]:
        """Return commands that edit a file, the likeliest first. The system's own Open is none: it may run the file."""
        visual = shlex.split(os.environ.get("VISUAL", ""))
        is_windowed = visual and Path(visual[0]).stem not in _TERMINAL_EDITORS
        return [*([visual] if is_windowed else []), ["code"], ["codium"]]

    def open_in_editor(self, path: Path) -> None:
        """Raises OSError if there is no editor."""
        import subprocess

        for program, *flags in self.editors():
            if found := shutil.which(program):
                quiet = subprocess.DEVNULL
                subprocess.Popen([found, *flags, path], stdin=quiet, stdout=quiet, stderr=quiet, start_new_session=True)
                return
        raise FileNotFoundError

    def import_advice(self, error: ImportError) -> str:
        """Say how to fix a compiled library that is there but does not load."""
        return "Install Gimbal Lab again: delete the checkout's .venv folder, and run run.py."

    def is_closed_pipe(self, error: OSError) -> bool:
        return isinstance(error, BrokenPipeError)

    def configure_pyglet(self, options: Any) -> None:
        """Set the options that are read when pyglet.window and pyglet.app are imported."""

    def first_screen(self) -> Any:
        import pyglet

        return pyglet.display.get_display().get_default_screen()

    def window_type(self) -> Callable[..., Window]:
        import pyglet.window

        usual: Callable[..., Window] = pyglet.window.Window
        return usual

    def units_per_point(self, screen: Any) -> float:
        """Return how much larger a window's size must be on this monitor than on one of the usual density."""
        return float(max(screen.get_scale(), 1))

    def adopt(self, window: Window, is_centred: bool) -> None:
        """Finish a window that has just been opened."""

    def on_forced_exit(self, save: Callable[[], None]) -> None:
        """Arrange for `save` to be called if the system is about to end the process without unwinding it."""

    def follow_typing(self, window: Window, is_typing: bool) -> None:
        """Called as a text field gains or loses the keys."""

    def us_key(self, window: Window, symbol: int | None) -> str | None:
        """Name the letter, digit or sign key now being dispatched by its place on a US keyboard."""
        return None

    def is_full_screen(self, window: Window) -> bool:
        return bool(window.fullscreen)

    def set_full_screen(self, window: Window, is_wanted: bool) -> None:
        window.set_fullscreen(is_wanted, screen=screen_of(window) if is_wanted else None)

    def refresh_rate_hz(self, window: Window) -> float:
        """Zero stands for unknown."""
        mode = screen_of(window).get_mode()
        return float(mode.rate or 0) if mode else 0.0
