"""A log of a million rows in the real window: the time to open it, the longest wait for a frame, and playback."""

import contextlib
import io
import statistics
import tempfile
import time
from pathlib import Path

import numpy as np

from viewer.geometry import quaternion_from_euler
from viewer.ui.benchmark import time_frames
from viewer.ui.lab import Lab
from viewer.ui.loop import Loop
from viewer.ui.opening import open_file


def write_log(path: Path, rows: int) -> Path:
    times_s = 0.004 * np.arange(rows)
    waves = np.sin(np.outer(times_s, (0.3, 0.5, 0.7)))
    table = np.column_stack([times_s, quaternion_from_euler(waves), 0.1 * waves])
    np.savetxt(path, table, "%.8f", ",", header="t (s),qw,qx,qy,qz,p (rad/s),q (rad/s),r (rad/s)", comments="")
    return path


def open_in_window(loop: Loop, path: Path) -> tuple[float, float]:
    """Return the seconds taken, and the longest time between frames."""
    loop.lab.playback.pause()
    drawn_s = [time.perf_counter()]
    open_file(loop.lab, path)
    with contextlib.redirect_stdout(io.StringIO()):
        while loop.lab.tasks:
            drawn_s.append(time.perf_counter()) if loop.frame() else time.sleep(0.012)
    loop.lab.notices.shown.clear()
    return drawn_s[-1] - drawn_s[0], float(np.diff(drawn_s).max())


def main(folder: Path) -> None:
    short, long = write_log(folder / "short.csv", 10_000), write_log(folder / "long.csv", 1_000_000)
    loop = Loop(Lab(), (1280, 720), vsync=False)
    rounds = []
    for _ in range(5):
        began_s = time.perf_counter()
        np.loadtxt(long, delimiter=",", skiprows=1)
        loadtxt_s, frames_ms = time.perf_counter() - began_s, []
        for path in (short, long):
            open_s, wait_s = open_in_window(loop, path)
            frames_ms.append(time_frames(loop, 100, lambda *_: None)["frame_ms_median"])
        rounds.append((open_s, open_s / loadtxt_s, wait_s, frames_ms[1] / frames_ms[0]))
    open_s, ratio, wait_s, playing = map(statistics.median, zip(*rounds, strict=True))
    print(f"opens in {open_s:.2f} s, {ratio:.2f} x loadtxt; longest wait for a frame {wait_s:.2f} s")
    print(f"frame time {playing:.2f} x a short log's")
    loop.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
