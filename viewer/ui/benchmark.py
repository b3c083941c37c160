"""Times the real window's frames, with vsync off and each frame finished."""

import time
from collections.abc import Callable

import numpy as np

from viewer.ui.actions import ACTIONS
from viewer.ui.loop import Loop

_WARM_UP_FRAMES = 15
_STIR = ("pitch_up", "roll_right", "pitch_up", "yaw_right", "pitch_up", "pitch_up")


def stir(loop: Loop, frame: int) -> None:
    """Ten presses a second, as a held key gives, which tumble the aircraft through both sequences."""
    if frame % 6 == 0:
        ACTIONS[_STIR[frame // 6 % len(_STIR)]].run(loop.lab)


def time_frames(loop: Loop, frames: int, act: Callable[[Loop, int], None] = stir) -> dict[str, float]:
    frames_ms = []
    for frame in range(-_WARM_UP_FRAMES, frames):
        began_s = time.perf_counter()
        act(loop, frame)
        loop.input.touched_at_s = time.monotonic()
        loop.frame(1 / 60)
        loop.ctx.finish()
        frames_ms.append(1e3 * (time.perf_counter() - began_s))
    median, p99 = np.percentile(frames_ms[_WARM_UP_FRAMES:], (50, 99)).tolist()
    return {"frame_ms_median": round(median, 2), "frame_ms_p99": round(p99, 2)}
