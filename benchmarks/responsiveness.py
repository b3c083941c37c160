"""Launch time, key-to-pixel delay and idle load of the real window. Needs X11, xdotool and Linux's /proc.

python benchmarks/responsiveness.py --baseline SCRIPT.py

SCRIPT opens a pyglet window and draws a bare frame.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from PIL import ImageGrab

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
    """The key goes down just after the loop has read its input, which is the worst moment."""
    from viewer.window.benchmark import open_for_timing
    from viewer.window.event_loop import EventLoop

    window = open_for_timing()
    focus_window()
    counts = []

    def picture() -> bytes:
        window.ctx.finish()
        return ImageGrab.grab((330, 50, 1280, 630)).tobytes()

    def script() -> Iterator[float]:
        """pyglet reads its events at each yield."""
        for key in "dwedwe":
            window.lab.source.reset()
            for _ in range(45):
                window.frame(1 / 60)
                yield 0
            before = picture()
            xdotool("key", key)
            counts.append(0)
            while picture() == before:
                window.frame(1 / 60)
                counts[-1] += 1
                yield 0

    EventLoop(partial(next, script(), None), window.system).run()
    window.close()
    return counts


def load_percent(process: subprocess.Popen[bytes]) -> float:
    def used_s() -> float:
        fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    time.sleep(2)
    before_s = used_s()
    time.sleep(5)
    return 100 * (used_s() - before_s) / 5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--baseline", required=True, metavar="SCRIPT")
    arguments = parser.parse_args()
    ours = str(Path(sys.executable).with_name("gimbal-lab"))
    rounds = [(launch_s(ours), launch_s(arguments.baseline)) for _ in range(7)]
    ours_s, baseline_s = map(statistics.median, zip(*rounds, strict=True))
    print(f"launch to first frame  {ours_s:.2f} s, {ours_s / baseline_s:.2f} x baseline ({baseline_s:.2f} s)")

    with subprocess.Popen([ours]) as process:
        window = focus_window()
        xdotool("key", "space")
        print(f"paused                 {load_percent(process):.1f}% of a core")
        xdotool("key", "space", "sleep", 0.3, "windowunmap", window)
        print(f"hidden and flying      {load_percent(process):.1f}% of a core")
        process.terminate()
    print(f"key to pixels          {frames_from_key_to_pixels()} frames")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["GIMBAL_LAB_CONFIG"]:
        main()
