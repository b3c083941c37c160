"""Frame times of each view, of each lesson's slowest step and of the presentation mode, as ratios to the baseline.

    python benchmarks/frames.py [default] [views] [lessons] [presentation]

It needs a display of 1920x1080 or more. The baseline's frames and ours are drawn in short turns, so that a machine
whose speed wanders affects both sides of each ratio.
"""

import argparse
import multiprocessing
import statistics
import time
from collections.abc import Callable, Iterator
from functools import partial
from multiprocessing.connection import Connection

from viewer.app.commands.lessons import ShowLessonStep
from viewer.app.commands.opening import ShowDocument
from viewer.app.commands.timeline import SkipAhead
from viewer.app.commands.viewing import ShowView
from viewer.app.input.actions import ACTIONS
from viewer.app.lab import Lab
from viewer.formats.scenarios.document import Document, built_in_lessons, load_document
from viewer.formats.scenarios.lesson import Lesson
from viewer.window.benchmark import open_for_timing, stir, time_frames
from viewer.window.loop import LabWindow

TURN_FRAMES = 30
Act = Callable[[Lab, int], None]


def serve_baseline(pipe: Connection) -> None:
    """Draw a turn of baseline_frame.py's frames whenever asked, and answer with their elapsed and processor times."""
    import moderngl
    import pyglet
    from baseline_frame import HEIGHT, WIDTH, Panel, Rings

    pyglet.options.debug_gl = False
    config = pyglet.gl.Config(major_version=3, minor_version=3, depth_size=24, double_buffer=True)
    window = pyglet.window.Window(WIDTH, HEIGHT, vsync=False, config=config, visible=False)
    ctx = moderngl.create_context()
    rings, panel = Rings(ctx), Panel(ctx)
    while pipe.recv():
        window.set_visible(True)
        frames_ms = []
        for frame in range(0, 240, 240 // TURN_FRAMES):  # The same sweep of its rings as it makes by itself.
            began_s, used_s = time.perf_counter(), time.process_time()
            window.dispatch_events()
            ctx.screen.clear(0.9, 0.9, 0.95)
            rings.draw(frame * 0.02)
            panel.draw(frame * 0.02)
            window.flip()
            ctx.finish()
            frames_ms.append((1e3 * (time.perf_counter() - began_s), 1e3 * (time.process_time() - used_s)))
        window.set_visible(False)
        pipe.send([statistics.median(column) for column in zip(*frames_ms, strict=True)])


class Race:
    def __init__(self, window: LabWindow) -> None:
        self.window = window
        context = multiprocessing.get_context("spawn")
        self._pipe, far_end = context.Pipe()
        context.Process(target=serve_baseline, args=(far_end,), daemon=True).start()

    def close(self) -> None:
        self._pipe.send(False)
        self.window.close()

    def report(self, name: str, act: Act | None, turns: int) -> None:
        rows = []
        for _ in range(turns):
            self._pipe.send(True)
            baseline_ms, baseline_processor_ms = self._pipe.recv()
            figures = time_frames(self.window, TURN_FRAMES, act)
            ours_ms, processor_ms = figures["frame_ms_median"], figures["processor_ms_median"]
            rows.append((ours_ms, baseline_ms, ours_ms / baseline_ms, processor_ms / baseline_processor_ms))
        print("{:30}{:8.1f}{:10.1f}{:9.2f}{:11.2f}".format(name, *map(statistics.median, zip(*rows, strict=True))))


def show_view(lab: Lab, name: str) -> Act | None:
    lab.request(ShowDocument(Document()))
    lab.request(ShowView(name))
    return stir if lab.views[name].follows_time else None  # A flight key would leave any other view.


def show_step(window: LabWindow, lesson: Lesson, index: int) -> float:
    """Go to its last second, when its plots are fullest, and return its frame time there."""
    step = lesson.steps[index]
    window.lab.request(ShowLessonStep(lesson, index))
    window.lab.request(SkipAhead(step.start_s, max(step.run_s - step.speed, 0)))
    return time_frames(window, 12, act=None)["frame_ms_median"]


def slowest_steps(window: LabWindow) -> Iterator[str]:
    """Show the slowest step of each lesson in turn."""
    for name, path in built_in_lessons().items():
        lesson = load_document(path).lesson
        assert lesson
        slowest = max(range(len(lesson.steps)), key=partial(show_step, window, lesson))
        show_step(window, lesson, slowest)
        yield f"{name}, step {slowest + 1}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["default", "views", "lessons", "presentation"])
    parts = parser.parse_args().parts
    window = open_for_timing()
    lab, race = window.lab, Race(window)
    print(f"{'':30}{'ms':>8}{'baseline':>10}{'elapsed':>9}{'processor':>11}")
    if "default" in parts:
        race.report("default view", stir, turns=21)
    if "views" in parts:
        for name in list(lab.views)[1:]:
            race.report(name, show_view(lab, name), turns=5)
    if "lessons" in parts:
        for name in slowest_steps(window):
            race.report(name, None, turns=3)
    if "presentation" in parts:
        window.window.set_size(1920, 1080)
        act = show_view(lab, lab.default_view.name)
        lab.request(ACTIONS["presentation"].command)
        race.report("F5 at 1920x1080", act, turns=11)
        for name in slowest_steps(window):
            race.report(f"F5 {name}", None, turns=3)
    race.close()


if __name__ == "__main__":
    main()
