"""A log of a million rows in the real window: the time to open it, the longest wait for a frame, and playback."""

import contextlib
import io
import statistics
import tempfile
import time
from pathlib import Path

import numpy as np

from viewer.app.commands.opening import OpenFile
from viewer.geometry import quaternion_from_euler
from viewer.window.benchmark import open_for_timing, time_frames
from viewer.window.loop import LabWindow


def write_log(path: Path, rows: int) -> Path:
    times_s = 0.004 * np.arange(rows)
    waves = np.sin(np.outer(times_s, (0.3, 0.5, 0.7)))
    table = np.column_stack([times_s, quaternion_from_euler(waves), 0.1 * waves])
    np.savetxt(path, table, "%.8f", ",", header="t (s),qw,qx,qy,qz,p (rad/s),q (rad/s),r (rad/s)", comments="")
    return path


def open_in_window(window: LabWindow, path: Path) -> tuple[float, float]:
    """Return the seconds taken, and the longest time between frames."""
    lab = window.lab
    lab.playback.pause()
    drawn_s = [time.perf_counter()]
    lab.request(OpenFile(path))

    def is_open() -> bool:
        if window.drawn_s > drawn_s[-1]:
            drawn_s.append(window.drawn_s)
        return not lab.tasks

    with contextlib.redirect_stdout(io.StringIO()):
        window.run(is_open)
    drawn_s.append(time.perf_counter())
    lab.notices.shown.clear()
    return drawn_s[-1] - drawn_s[0], float(np.diff(drawn_s).max())


def main(folder: Path) -> None:
    short, long = write_log(folder / "short.csv", 10_000), write_log(folder / "long.csv", 1_000_000)
    window = open_for_timing()
    rounds = []
    for _ in range(5):
        began_s = time.perf_counter()
        np.loadtxt(long, delimiter=",", skiprows=1)
        loadtxt_s, frames_ms = time.perf_counter() - began_s, []
        for path in (short, long):
            open_s, wait_s = open_in_window(window, path)
            frames_ms.append(time_frames(window, 100, act=None)["frame_ms_median"])
        rounds.append((open_s, open_s / loadtxt_s, wait_s, frames_ms[1] / frames_ms[0]))
    open_s, ratio, wait_s, playing = map(statistics.median, zip(*rounds, strict=True))
    print(f"opens in {open_s:.2f} s, {ratio:.2f} x loadtxt; longest wait for a frame {wait_s:.2f} s")
    print(f"frame time {playing:.2f} x a short log's")
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
