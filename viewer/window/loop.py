"""The window's frames: take input, apply commands, let time pass, update the view, draw."""

import gc
import signal
import time
from collections.abc import Callable
from math import inf
from types import FrameType

from imgui_bundle import imgui

from viewer.app.commands.closing import Ending, close_lab
from viewer.app.commands.viewing import SetFullScreen
from viewer.app.lab import Lab
from viewer.app.state.host import Host
from viewer.render.targets import describe_renderer
from viewer.ui.screen import Screen
from viewer.ui.widgets.text import printable
from viewer.window.event_loop import EventLoop
from viewer.window.file_dialogs import SystemFileDialogs
from viewer.window.opening import TITLE, SystemClipboard, open_window, show_icon
from viewer.window.pacing import Pacing
from viewer.window.systems import this_system

_USUAL_REFRESH_HZ = 60  # For a monitor that does not say.
_SHORT_READ_S = 0.5


class LabWindow:
    """A lab in a real window. `run` calls `frame` under pyglet's event loop until the lab quits; then `close` it."""

    def __init__(self, lab: Lab, size: tuple[int, int] | None, vsync: bool = True) -> None:
        self.lab = lab
        self.system = system = this_system()
        self.window, self.ctx = open_window(system, size, vsync)
        # These need the options that opening the window has set.
        from pyglet.gl import glFlush

        from viewer.window.input import WindowInput

        self.screen = Screen(self.ctx, glFlush)
        self.input = WindowInput(self.window, lab, self.screen, system, self._wake)
        self.window.push_handlers(self.input)
        lab.clipboard = SystemClipboard(self.window)
        renderer = describe_renderer(self.ctx)
        lab.host = Host(system.key_names, system.has_file_dialogs(), renderer, system.open_in_editor, self._note_news)
        self._file_dialogs = SystemFileDialogs(system)
        self._event_loop = EventLoop(self._turn, system)
        self._was_full_screen = self._full_screen_asked = False
        self._has_news = self._wakes_for_news = False
        self._was_typing: bool | None = None
        self._frame_s = self._shortest_frame_s()
        self._is_over: Callable[[], bool] = lambda: False
        self._rest_s = 0.0  # How long the loop is waiting, beyond the pace of the display.
        self._last_frame_s = time.perf_counter()
        self._pacing = Pacing(lab, self._last_frame_s)
        self.drawn_s = self._last_frame_s - 1

    def run(self, is_over: Callable[[], bool] = lambda: False) -> None:
        self._is_over = is_over
        self._event_loop.run()

    def _turn(self) -> float | None:
        had_news, self._has_news, self._wakes_for_news = self._has_news, False, False
        has_drawn = self.frame()
        lab = self.lab
        if lab.is_quitting or self._is_over():
            return None
        self._wakes_for_news = not (has_drawn or had_news)  # A quick stream is taken in once a frame.
        if has_drawn or had_news or self._has_news or self.input.is_pending:
            self._rest_s = 0.0
            return self._frame_s * self.system.frame_wait_share
        self._rest_s = self._pacing.rest_s(self.input.is_visible, self._file_dialogs.is_open)
        return self._rest_s

    def _note_news(self) -> None:
        """A link's thread calls it."""
        self._has_news = True
        if self._wakes_for_news:
            self._wakes_for_news = False
            self._event_loop.wake_from_any_thread()

    def _wake(self) -> None:
        if self._rest_s:
            self._event_loop.wake()

    def frame(self, elapsed_s: float | None = None) -> bool:
        """Return whether it drew. `elapsed_s` stands in for the clock."""
        lab = self.lab
        now_s = time.perf_counter()
        had_input = self.input.deliver()
        self._file_dialogs.follow(lab)
        has_changed = lab.advance(now_s - self._last_frame_s if elapsed_s is None else elapsed_s, self._rest_s)
        self._last_frame_s = now_s
        self._autosave_and_follow_window()
        with lab.safety_net():  # It asks the view what has moved.
            self._pacing.note(now_s, had_input or has_changed or self.screen.is_unfinished or imgui.is_mouse_down(0))
        is_wanted = (
            self.input.is_visible or lab.video_exports or lab.picture_requests
        )  # An export goes on while minimised.
        if not (is_wanted and self._pacing.is_frame_due(now_s - self.drawn_s, had_input)):
            return False
        self._draw(now_s)
        return True

    def _draw(self, now_s: float) -> None:
        width, height = self.window.get_framebuffer_size()
        size_px = max(width, 1), max(height, 1)
        is_exporting = self.lab.video_exports or self.screen.is_unfinished
        if not self.input.is_visible:
            self.screen.draw_unseen(self.lab)
        elif self.screen.draw(self.lab, self.ctx.screen, size_px, now_s - self.drawn_s, self.window.scale):
            self.window.flip()
        self.drawn_s = now_s
        if not is_exporting:  # A video's frames are no sign of a slow GPU.
            self.screen.auto_quality.note_frame(time.perf_counter() - now_s)

    def _autosave_and_follow_window(self) -> None:
        lab, window = self.lab, self.window
        for keep in (
            lab.recorder.autosave,
            lab.recent_flights.autosave,
            lab.source.autosave,
            lab.preferences.save_changes,
        ):
            with lab.safety_net(holds_everywhere=True):
                keep()
        self._follow_full_screen()
        if self._was_typing != (is_typing := self.input.has_field):
            self._was_typing = is_typing
            self.system.follow_typing(window, is_typing)
        title = f"{TITLE} - {printable(lab.source.name)}" if lab.source.name else TITLE
        if window.caption != title:
            window.set_caption(title)

    def _follow_full_screen(self) -> None:
        """The lab asks for it, but on a Mac the window's own button changes it too, and it takes a while."""
        is_wanted = self.lab.layout.is_full_screen
        is_so = self.system.is_full_screen(self.window)
        if is_so != self._was_full_screen:
            self._was_full_screen = is_so
            self._full_screen_asked = is_so
            self._frame_s = self._shortest_frame_s()
            self.lab.request(SetFullScreen(is_so))
        elif is_wanted != self._full_screen_asked:
            self._full_screen_asked = is_wanted
            self.window.dispatch_event("on_deactivate")
            self.system.set_full_screen(self.window, is_wanted)
            show_icon(self.window)
            self._was_full_screen = self.system.is_full_screen(self.window)
            self._frame_s = self._shortest_frame_s()
            self.input.on_show()

    def _shortest_frame_s(self) -> float:
        """Windows gives a window no vsync, so frames are paced here as well."""
        rate_hz = self.system.refresh_rate_hz(self.window)
        return 1 / (rate_hz if 20 <= rate_hz <= 500 else _USUAL_REFRESH_HZ)

    def close(self) -> None:
        self._file_dialogs.close()
        self.screen.close()
        self.window.close()


def run_window(
    lab: Lab, size: tuple[int, int] | None, quit_after_s: float | None, on_open: Callable[[], None] | None = None
) -> int:
    """Return the exit status. The recording is saved however the loop ends."""
    stopped_by: list[int] = []

    def stop(number: int, _: FrameType | None) -> None:
        stopped_by.append(number)  # Only noted here, so that a step is never cut in half.

    window = LabWindow(lab, size)
    # Only now, since on a Mac pyglet sets handlers of its own as it starts.
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), stop)
    ending = Ending.CRASH
    try:
        with lab.safety_net():
            window.system.on_forced_exit(lambda: close_lab(lab, Ending.QUIT))
        if on_open:
            on_open()
        window.frame(0)
        gc.freeze()  # What the start made is nearly all kept, so no collection need walk it.
        gc.enable()  # `main` holds it off for a quick start.
        show_icon(window.window)  # It is slow to draw, so the first frame does not wait for it.
        end_s = time.perf_counter() + (inf if quit_after_s is None else quit_after_s)
        window.run(lambda: bool(stopped_by) or time.perf_counter() >= end_s)
        if not (lab.is_quitting or stopped_by):
            _let_short_tasks_end(lab)
        ending = Ending.SIGNAL if stopped_by else Ending.QUIT
    finally:
        try:
            window.close()
        finally:
            close_lab(lab, ending)
    return 128 + stopped_by[0] if stopped_by else 0


def _let_short_tasks_end(lab: Lab) -> None:
    """A script that plays a small log with --quit-after gets its account, or its error, however soon it quits."""
    for task in lab.tasks:
        task.wait(_SHORT_READ_S)
    lab.advance(0)
