"""Times the real window's frames, with vsync off and each frame finished."""

import time
from collections.abc import Callable

import numpy as np

from viewer.app.input.actions import ACTIONS
from viewer.app.lab import Lab
from viewer.ui.views import view_types
from viewer.window.event_loop import EventLoop
from viewer.window.loop import LabWindow
from viewer.window.opening import USUAL_SIZE

_WARM_UP_FRAMES = 6
_STIR = ("pitch_up", "roll_right", "pitch_up", "yaw_right", "pitch_up", "pitch_up")


def open_for_timing() -> LabWindow:
    return LabWindow(Lab(view_types(), is_live=True), USUAL_SIZE, vsync=False)


def stir(lab: Lab, frame: int) -> None:
    """Ten presses a second, as a held key gives, which tumble the aircraft through both sequences."""
    if frame % 6 == 0:
        lab.request(ACTIONS[_STIR[frame // 6 % len(_STIR)]].command)


def time_frames(window: LabWindow, frames: int, act: Callable[[Lab, int], None] | None = stir) -> dict[str, float]:
    frames_ms: list[float] = []
    processor_ms: list[float] = []

    def turn() -> float | None:
        began_s = time.perf_counter()
        used_s = time.process_time()
        if act:
            act(window.lab, len(frames_ms) - _WARM_UP_FRAMES)
        window.input.on_expose()  # So that it draws even when nothing moves.
        window.frame(1 / 60)
        window.ctx.finish()
        frames_ms.append(1e3 * (time.perf_counter() - began_s))
        processor_ms.append(1e3 * (time.process_time() - used_s))
        return 0.0 if len(frames_ms) < _WARM_UP_FRAMES + frames else None

    EventLoop(turn, window.system).run()
    median, p99 = np.percentile(frames_ms[_WARM_UP_FRAMES:], (50, 99)).tolist()
    return {
        "frame_ms_median": round(median, 2),
        "frame_ms_p99": round(p99, 2),
        "processor_ms_median": round(float(np.median(processor_ms[_WARM_UP_FRAMES:])), 2),
    }
