"""A window that follows the rotations that a program sends it."""

import json
import time
from contextlib import suppress
from typing import Any, Self

import numpy as np

from viewer.api.process import start_window
from viewer.api.rotations import checked_frame, quaternions_of, the_one_given


class LiveWindow:
    """`viewer.live` opens one. After `close` it stays on the screen, with its recording, until the user closes it."""

    def __init__(self, frame: str) -> None:
        flags = ["--frame", checked_frame(frame), "--no-invert", "--time-unit", "s"]
        self._process = start_window(["live", "-", *flags], is_fed=True)
        assert self._process.stdin
        self._pipe = self._process.stdin

    @property
    def is_open(self) -> bool:
        """Whether it still takes rotations. It does not once the user has closed it."""
        return not self._pipe.closed and self._process.poll() is None

    def send(
        self, rotation: Any = None, *, t: Any = None, wxyz: Any = None, xyzw: Any = None, matrix: Any = None
    ) -> None:
        """Send one attitude, or N with their N times, in the forms that `viewer.show` takes.

        `t` is in seconds, and by default is the present moment. Once the window is closed this does nothing.
        """
        q = quaternions_of(*the_one_given(rotation=rotation, wxyz=wxyz, xyzw=xyzw, matrix=matrix))
        times_s = np.asarray(time.perf_counter() if t is None else t, dtype=float).ravel()
        if len(times_s) != len(q) or not np.isfinite(times_s).all():
            raise ValueError(f"t needs one finite time for each of the {len(q)} rotations.")
        rows = np.column_stack([times_s, q]).tolist()
        lines = (json.dumps(dict(zip(("t", "qw", "qx", "qy", "qz"), row, strict=True))) + "\n" for row in rows)
        try:
            if self.is_open:
                self._pipe.write("".join(lines).encode())
                self._pipe.flush()
        except OSError:
            self.close()

    def close(self) -> None:
        with suppress(OSError):
            self._pipe.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def live(frame: str = "ned") -> LiveWindow:
    """Open a window, in its own process, that shows each rotation as it is sent.

    `frame` names your world and body axes, as --frame does. Rotations take body to world.

        with viewer.live(frame="ned") as window:
            window.send(rotation, t=t)
    """
    return LiveWindow(frame)
