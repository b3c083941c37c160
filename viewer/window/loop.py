"""The window's frames: take input, apply commands, let time pass, update the view, draw."""

import signal
import time
from collections.abc import Callable
from math import inf
from types import FrameType

from imgui_bundle import imgui

from viewer.app.closing import close_lab
from viewer.app.lab import Lab
from viewer.ui.screen import Screen
from viewer.ui.widgets.text import printable
from viewer.window.event_loop import EventLoop
from viewer.window.opening import TITLE, SystemClipboard, open_window

_SHORTEST_FRAME_S = 1 / 125  # Vsync sets the pace where there is one.
_BUSY_FRAME_S = 0.1  # While a file is read or written, few frames leave it most of the machine.
_UNSEEN_TURN_S = 0.04  # For work that goes on with nothing to draw.
_IDLE_TURN_S = 0.25  # For autosaves and signals. Input does not wait for it.
_SETTLE_S = 0.6  # Frames go on this long after the last change, for tooltips and panels that size themselves.
_SHORT_READ_S = 0.5


class LabWindow:
    """A lab in a real window. `run` calls `frame` under pyglet's event loop until the lab quits; then `close` it.

    Frames are drawn only while something changes.
    """

    def __init__(self, lab: Lab, size: tuple[int, int] | None, vsync: bool = True) -> None:
        self.lab = lab
        self.window, self.ctx = open_window(size, vsync)
        self.screen = Screen(self.ctx)
        from viewer.window.input import WindowInput  # It needs the options that opening the window has set.

        self.input = WindowInput(self.window, lab, self.screen, self._wake)
        self.window.push_handlers(self.input)
        lab.clipboard = SystemClipboard(self.window)
        self._event_loop = EventLoop(self._turn)
        self._is_over: Callable[[], bool] = lambda: False
        self._is_resting = False
        self._last_frame_s = self._changed_s = time.perf_counter()
        self.drawn_s = self._last_frame_s - _BUSY_FRAME_S

    def run(self, is_over: Callable[[], bool] = lambda: False) -> None:
        self._is_over = is_over
        self._event_loop.run()

    def _turn(self) -> float | None:
        has_drawn = self.frame()
        lab = self.lab
        if lab.is_quitting or self._is_over():
            return None
        self._is_resting = not has_drawn
        if has_drawn or self.input.is_pending:
            return _SHORTEST_FRAME_S
        return _UNSEEN_TURN_S if lab.is_moving or lab.tasks else _IDLE_TURN_S

    def _wake(self) -> None:
        if self._is_resting:
            self._is_resting = False
            self._event_loop.wake()

    def frame(self, elapsed_s: float | None = None) -> bool:
        """Return whether it drew. `elapsed_s` stands in for the clock."""
        lab = self.lab
        now_s = time.perf_counter()
        had_input = self.input.deliver()
        has_changed = lab.advance(now_s - self._last_frame_s if elapsed_s is None else elapsed_s)
        self._last_frame_s = now_s
        self._keep_house()
        if had_input or has_changed or imgui.is_mouse_down(0):
            self._changed_s = now_s
        is_due = now_s <= self._changed_s + _SETTLE_S
        if lab.tasks and not had_input:
            is_due = now_s > self.drawn_s + _BUSY_FRAME_S
        if not (is_due and self.input.is_visible):
            return False
        self._draw(now_s)
        return True

    def _draw(self, now_s: float) -> None:
        width, height = self.window.get_framebuffer_size()
        size_px = max(width, 1), max(height, 1)
        if self.screen.draw(self.lab, self.ctx.screen, size_px, now_s - self.drawn_s, self.window.scale):
            self.window.flip()
        self.drawn_s = now_s
        self.screen.auto_quality.note_frame(time.perf_counter() - now_s)

    def _keep_house(self) -> None:
        lab, window = self.lab, self.window
        with lab.safety_net():
            lab.recorder.autosave()
        with lab.safety_net():
            lab.preferences.save_changes()
        if lab.layout.is_full_screen != window.fullscreen:
            self.input.on_deactivate()
            window.set_fullscreen(lab.layout.is_full_screen)
            self.input.on_show()
        title = f"{TITLE} - {printable(lab.source.name)}" if lab.source.name else TITLE
        if window.caption != title:
            window.set_caption(title)

    def close(self) -> None:
        self.screen.close()
        self.window.close()


def run_window(
    lab: Lab, size: tuple[int, int] | None, quit_after_s: float | None, on_open: Callable[[], None] | None = None
) -> int:
    """Return the exit status. The recording is saved however the loop ends."""
    stopped_by: list[int] = []

    def stop(number: int, _: FrameType | None) -> None:
        stopped_by.append(number)  # Only noted here, so that a step is never cut in half.

    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), stop)
    window = LabWindow(lab, size)
    try:
        if on_open:
            on_open()
        window.frame(0)
        end_s = time.perf_counter() + (inf if quit_after_s is None else quit_after_s)
        window.run(lambda: bool(stopped_by) or time.perf_counter() >= end_s)
        if not (lab.is_quitting or stopped_by):
            _let_short_tasks_end(lab)
    finally:
        try:
            window.close()
        finally:
            close_lab(lab, is_urgent=bool(stopped_by))
    return 128 + stopped_by[0] if stopped_by else 0


def _let_short_tasks_end(lab: Lab) -> None:
    """A script that plays a small log with --quit-after gets its account, or its error, however soon it quits."""
    for task in lab.tasks:
        task.wait(_SHORT_READ_S)
    lab.advance(0)
