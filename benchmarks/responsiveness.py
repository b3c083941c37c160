"""Launch time, idle load, frame rate and key-to-pixel delay of the real window. Needs Linux, X11 and xdotool."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from PIL import ImageGrab

from viewer.app.commands.opening import OpenFile
from viewer.formats.scenarios.document import find_document
from viewer.window.benchmark import open_for_timing
from viewer.window.loop import LabWindow

# Runs a program up to its first flip that shows a frame, and no further.
UNTIL_FIRST_FRAME = """
import os, runpy, sys, moderngl

def create_context(create=moderngl.create_context, **options):
    window = sys.modules["pyglet.window"].Window
    window.flip = lambda self, flip=window.flip: (flip(self), os._exit(0))
    return create(**options)

moderngl.create_context = create_context
sys.argv = sys.argv[1:]
runpy.run_path(sys.argv[0], run_name="__main__")
"""


def launch_s(script: str) -> float:
    began_s = time.perf_counter()
    subprocess.run([sys.executable, "-c", UNTIL_FIRST_FRAME, script], check=True, timeout=4)
    return time.perf_counter() - began_s


def xdotool(*words: object) -> str:
    return subprocess.check_output(["xdotool", *map(str, words)], text=True).strip()


def focus_window() -> str:
    window = xdotool("search", "--sync", "--onlyvisible", "--name", "^Gimbal Lab")
    xdotool("windowmove", window, 0, 0, "windowfocus", "--sync", window)
    return window


def frames_from_key_to_pixels() -> list[int]:
    """The window's own loop runs at rest. Each key goes down at the worst moment, just as a frame has begun."""
    window = open_for_timing()
    focus_window()
    flips = count_flips(window)
    counts = []

    def picture() -> bytes:
        return ImageGrab.grab((330, 50, 1280, 630)).tobytes()

    for key in "dwedwe":
        window.lab.source.reset()
        run_for(window, 1.5)
        before, flips_before = picture(), len(flips)
        xdotool("key", key)
        window.input.on_expose()  # The loop begins with a frame, before it has read the key.
        window.run(lambda before=before: picture() != before)
        counts.append(len(flips) - flips_before)
    window.close()
    return counts


def frames_a_second_in_motion() -> float:
    """In a window so small that it could draw far more than a display shows."""
    window = open_for_timing()
    window.window.set_size(480, 320)
    window.lab.request(OpenFile(find_document("brick")))
    run_for(window, 1)
    flips = count_flips(window)
    run_for(window, 4)
    window.close()
    return (len(flips) - 1) / (flips[-1] - flips[0])


def count_flips(window: LabWindow) -> list[float]:
    """Return a list that gains the time of each."""
    times_s: list[float] = []
    flip = window.window.flip
    window.window.flip = lambda: (flip(), times_s.append(time.perf_counter()))
    return times_s


def run_for(window: LabWindow, seconds: float) -> None:
    end_s = time.perf_counter() + seconds
    window.run(lambda: time.perf_counter() > end_s)


def load_percent(process: subprocess.Popen[bytes]) -> float:
    def used_s() -> float:
        fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    time.sleep(2)
    before_s = used_s()
    time.sleep(10)
    return 100 * (used_s() - before_s) / 10


def main() -> None:
    ours = str(Path(sys.executable).with_name("gimbal-lab"))
    rounds = [(launch_s(ours), launch_s(str(Path(__file__).with_name("baseline_frame.py")))) for _ in range(7)]
    ours_s, baseline_s = map(statistics.median, zip(*rounds, strict=True))
    print(f"launch to first frame  {ours_s:.2f} s, {ours_s / baseline_s:.2f} x baseline ({baseline_s:.2f} s)")

    with subprocess.Popen([ours]) as process:
        window = focus_window()
        print(f"playing, at rest       {load_percent(process):.1f}% of a core")
        xdotool("key", "space")
        print(f"paused                 {load_percent(process):.1f}% of a core")
        xdotool("key", "space", "sleep", 0.3, "windowunmap", window)
        print(f"hidden, at rest        {load_percent(process):.1f}% of a core")
        process.terminate()
    print(f"key to pixels          {frames_from_key_to_pixels()} frames")
    print(f"in motion              {frames_a_second_in_motion():.1f} frames a second")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["GIMBAL_LAB_CONFIG"]:
        main()
