"""Memory, frame time and scrubbing after an hour with a key held, in each view of a flight. Linux only.

    python benchmarks/long_flight.py [--dt DT] [VIEW ...]

Each view has a process of its own, and is on show for the whole hour. With no VIEW it also counts GL objects.
"""

import argparse
import gc
import itertools
import multiprocessing
import random
import statistics
import tempfile
import time
from collections import Counter
from pathlib import Path

from viewer.app.commands.opening import OpenFile
from viewer.app.commands.replacing import start_flight
from viewer.app.commands.view_table import apply_view_table
from viewer.app.input.actions import ACTIONS
from viewer.app.lab import Lab
from viewer.dynamics import Integrator, Scenario
from viewer.formats.scenarios.document import built_in_lessons
from viewer.ui.views import view_types
from viewer.window.benchmark import open_for_timing, stir, time_frames
from viewer.window.loop import LabWindow

VIEWS = {
    **{view.name: {"name": view.name} for view in view_types() if view.follows_time},
    "mystery": {"name": "torque-test", "simulator": "world-axes"},
}
KEYS = ("roll_right", "pitch_up", "pitch_up", "yaw_right")


def resident_mb() -> float:
    gc.collect()
    return int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 1e6


def new_lab(view: str, dt: float, folder: Path) -> Lab:
    """It is not live, so each view keeps up with every step, however long that takes."""
    lab = Lab(view_types(), recent_folder=folder)
    start_flight(lab, Scenario(integrator=Integrator(dt=dt)), "", {})
    apply_view_table(lab, VIEWS[view])
    return lab


def fly(lab: Lab, until_s: float) -> None:
    while lab.display.state.time_s < until_s:
        lab.request(ACTIONS[random.choice(KEYS)].command)
        lab.advance(0.1)
        lab.recent_flights.autosave()


def frame_s(window: LabWindow, lab: Lab, frame: int) -> float:
    began_s = time.perf_counter()
    stir(lab, frame)
    lab.advance(1 / 60)
    window.screen.draw(lab, window.ctx.screen, window.window.get_framebuffer_size(), 1 / 60)
    window.window.flip()
    window.ctx.finish()
    return time.perf_counter() - began_s


def measure(view: str, dt: float) -> None:
    window = open_for_timing()
    random.seed(1)
    with tempfile.TemporaryDirectory() as folder:
        labs = long, short = [new_lab(view, dt, Path(folder)) for _ in range(2)]
        fly(short, 40)  # Long enough to fill its plots.
        for frame in range(100):
            frame_s(window, short, frame)
        before_mb = resident_mb()
        fly(long, 3600)
        gained_mb = resident_mb() - before_mb

        for lab in labs:  # So that the two draw the same attitudes.
            lab.request(ACTIONS["reset"].command)
        pairs_s = [[frame_s(window, lab, frame) for lab in labs] for frame in range(400)]
        ratio = statistics.median(long_s / short_s for long_s, short_s in pairs_s)

        seeks_ms = []
        for _ in range(40):
            began_s = time.perf_counter()
            long.source.seek(random.uniform(0, 3600))
            seeks_ms.append(1e3 * (time.perf_counter() - began_s))
        for lab in labs:
            lab.recent_flights.close()
    print(f"{view:14}{gained_mb:+9.1f}{ratio:12.2f}{statistics.median(seeks_ms):10.1f}{max(seeks_ms):9.1f}", flush=True)
    window.close()


def gl_objects() -> Counter[str]:
    """Ask the driver itself which names are alive."""
    from pyglet import gl

    kinds = ("Buffer", "Texture", "VertexArray", "Program", "Framebuffer", "Renderbuffer")
    return Counter({kind: sum(map(getattr(gl, f"glIs{kind}"), range(1, 5000))) for kind in kinds})


def count_gl_objects() -> None:
    window = open_for_timing()
    paths, counts = list(built_in_lessons().values()), []
    for changes in (len(paths), 100):
        for path in [*itertools.islice(itertools.cycle(paths), changes), paths[0]]:
            window.lab.request(OpenFile(path))
            time_frames(window, 1, act=None)
        time_frames(window, 130, act=None)  # Long enough for unused meshes to be freed.
        counts.append(gl_objects())
    print(f"GL objects: {counts[0].total()} before and {counts[1].total()} after 100 lesson changes")
    window.close()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("views", nargs="*", metavar="VIEW", help=f"of {', '.join(VIEWS)}")
    parser.add_argument("--dt", type=float, default=0.01)
    arguments = parser.parse_args()
    print(f"{'':14}{'MB':>9}{'frame time':>12}{'seek, ms':>10}{'at worst':>9}")
    for view in arguments.views or VIEWS:
        process = multiprocessing.get_context("spawn").Process(target=measure, args=(view, arguments.dt))
        process.start()
        process.join()
    if not arguments.views:
        count_gl_objects()


if __name__ == "__main__":
    main()
