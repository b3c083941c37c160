"""Frame time, memory and scrubbing after an hour with a key held, and GL objects over 100 lesson changes. Linux."""

import gc
import itertools
import random
import statistics
import time
from collections import Counter
from pathlib import Path

from viewer.app.commands.opening import OpenFile
from viewer.app.replacing import start_flight
from viewer.dynamics import Scenario
from viewer.formats.document import built_in_lessons
from viewer.window.benchmark import open_for_timing, time_frames


def resident_mb() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 1e6


def gl_objects() -> Counter[str]:
    """Ask the driver itself which names are alive."""
    from pyglet import gl

    kinds = ("Buffer", "Texture", "VertexArray", "Program", "Framebuffer", "Renderbuffer")
    return Counter({kind: sum(map(getattr(gl, f"glIs{kind}"), range(1, 5000))) for kind in kinds})


def main() -> None:
    window = open_for_timing()
    lab = window.lab
    fresh = lab.source
    flight = start_flight(lab, Scenario(), "", {})
    long = lab.source
    time_frames(window, 100)
    before_mb = resident_mb()
    while flight.state.time_s < 3600:
        flight.pulse(random.choice([(1, 0, 0), (0, 1, 0), (0, 1, 0), (0, 0, 1)]))
        for _ in range(10):
            flight.step()
    gc.collect()
    print(f"memory after an hour   {resident_mb() - before_mb:+.1f} MB")

    ratios = []
    for _ in range(5):
        medians = []
        for source in (long, fresh):
            lab.use_source(source)
            medians.append(time_frames(window, 100)["frame_ms_median"])
        ratios.append(medians[0] / medians[1])
    print(f"frame time             {statistics.median(ratios):.2f} x a fresh flight's")

    seeks_ms = []
    for _ in range(200):
        began_s = time.perf_counter()
        long.seek(random.uniform(0, 3600))
        seeks_ms.append(1e3 * (time.perf_counter() - began_s))
    print(f"scrubbing              {statistics.median(seeks_ms):.1f} ms median, {max(seeks_ms):.1f} ms at worst")

    paths, counts = list(built_in_lessons().values()), []
    for changes in (len(paths), 100):
        for path in [*itertools.islice(itertools.cycle(paths), changes), paths[0]]:
            lab.request(OpenFile(path))
            time_frames(window, 1, act=None)
        time_frames(window, 130, act=None)  # Long enough for unused meshes to be freed.
        counts.append(gl_objects())
    print(f"GL objects             {counts[0].total()} before and {counts[1].total()} after 100 lesson changes")
    window.close()


if __name__ == "__main__":
    main()
