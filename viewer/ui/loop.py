"""The window's loop: read the input, let time pass, draw."""

import signal
import time
from collections.abc import Callable
from types import FrameType

from imgui_bundle import imgui

from viewer.ui.lab import Lab
from viewer.ui.screen import Screen
from viewer.ui.widgets import printable
from viewer.ui.window import TITLE, open_window

# After a stall or a drag of the window, the time lost beyond this is dropped rather than caught up.
LONGEST_FRAME_S = 0.1
_SHORTEST_FRAME_S = 1 / 125  # Vsync sets the pace where there is one.
_BUSY_FRAME_S = 0.1  # While a file is read or written, few frames leave it most of the machine.
_IDLE_POLL_S = 0.012
_SETTLE_S = 0.6  # Frames go on this long after the last change, for tooltips and panels that size themselves.


class Loop:
    def __init__(self, lab: Lab, size: tuple[int, int] | None, vsync: bool = True) -> None:
        self.window, self.ctx = open_window(size, vsync)
        from viewer.ui.window_input import WindowInput

        self.lab, self.screen = lab, Screen(self.ctx)
        self.input = WindowInput(self.window, lab, self.screen)
        self._last_s = time.monotonic()
        self._drawn_s = self._last_s - _BUSY_FRAME_S
        lab.is_live = True

    def frame(self, seconds: float | None = None) -> bool:
        """Run one turn of the loop and return whether it drew. `seconds` stands in for the clock."""
        lab, window = self.lab, self.window
        window.dispatch_events()
        now_s = time.monotonic()
        was_moving, had_tasks = lab.is_moving, len(lab.tasks)
        if imgui.get_io().want_text_input:
            lab.pilot.release_all()
        lab.tick(min(now_s - self._last_s, LONGEST_FRAME_S) if seconds is None else seconds)
        self._last_s = now_s
        self._keep_house()
        if lab.notices.expire() or was_moving or had_tasks > len(lab.tasks) or imgui.is_any_item_active():
            self.input.touched_at_s = now_s
        is_due = now_s > self._drawn_s + _BUSY_FRAME_S if lab.tasks else now_s <= self.input.touched_at_s + _SETTLE_S
        if not (self.input.is_visible and is_due):
            return False
        width, height = window.get_framebuffer_size()
        size_px, dpi_scale = (max(width, 1), max(height, 1)), window.scale
        self.screen.draw(lab, self.ctx.screen, size_px, now_s - self._drawn_s, dpi_scale)
        window.flip()
        self._drawn_s = now_s
        self.screen.auto_quality.note_frame(time.monotonic() - now_s)
        return True

    def _keep_house(self) -> None:
        lab, window = self.lab, self.window
        with lab.reporting():
            lab.recorder.autosave()
        with lab.reporting():
            lab.preferences.save_changes()
        if lab.room.full_screen != window.fullscreen:
            self.input.release_keys()
            window.set_fullscreen(lab.room.full_screen)
            self.input.is_visible = True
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
    loop = Loop(lab, size)
    try:
        if on_open:
            on_open()
        loop.frame(0)
        end_s = time.monotonic() + (float("inf") if quit_after_s is None else quit_after_s)
        while not (lab.room.quitting or stopped_by) and (began_s := time.monotonic()) < end_s:
            pause_s = _SHORTEST_FRAME_S if loop.frame() else _IDLE_POLL_S
            time.sleep(max(began_s + pause_s - time.monotonic(), 0))
    finally:
        lab.recorder.close()
    with lab.reporting():
        lab.preferences.save_changes()
    loop.close()
    for task in lab.tasks:
        if stopped_by:
            task.cancel()
        task.finish()  # An export in progress is completed, not cut off.
    return 128 + stopped_by[0] if stopped_by else 0
