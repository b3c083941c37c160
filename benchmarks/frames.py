"""Frame time of the default view, the comparison and each lesson's slowest step, as ratios to a baseline.

    python benchmarks/frames.py --baseline SCRIPT.py

SCRIPT draws a bare frame and prints its median milliseconds. It is run before and after each measurement, so that
a machine whose speed wanders affects both sides of each ratio.
"""

import argparse
import subprocess
import sys

from viewer.formats.document import Document, built_in_lessons, load_document
from viewer.ui.benchmark import stir, time_frames
from viewer.ui.lab import Lab
from viewer.ui.loop import Loop
from viewer.ui.opening import show_document


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--baseline", required=True, metavar="SCRIPT")
    parser.add_argument("--no-lessons", action="store_true")
    arguments = parser.parse_args()
    lab = Lab()
    loop = Loop(lab, (1280, 720), vsync=False)

    def run_baseline() -> float:
        return float(subprocess.check_output([sys.executable, arguments.baseline]))

    baselines_ms = [run_baseline()]

    def report(name: str, figures: dict[str, float]) -> None:
        baselines_ms.append(run_baseline())
        baseline_ms = round(sum(baselines_ms[-2:]) / 2, 1)
        median_ms, p99_ms = figures["frame_ms_median"], figures["frame_ms_p99"]
        ratios = f"{median_ms / baseline_ms:.2f} x baseline ({baseline_ms} ms), p99 {p99_ms / median_ms:.2f} x median"
        print(f"{name:22}{median_ms:6.1f} ms  {ratios}", flush=True)

    for view in ("fly", "compare"):
        show_document(lab, Document())
        lab.visit(view)
        report(view, time_frames(loop, 600, stir))
    for name, path in {} if arguments.no_lessons else built_in_lessons().items():
        show_document(lab, load_document(path))
        assert lab.lesson
        steps = []
        for index, step in enumerate(lab.lesson.lesson.steps):
            lab.lesson.go(lab, index)
            lab.skip_to(step.start_s, max(step.run_s - step.speed, 0))  # The last second has the fullest plots.
            steps.append(time_frames(loop, 45, lambda *_: None))
        slowest = max(steps, key=lambda figures: figures["frame_ms_median"])
        report(f"{name}, step {steps.index(slowest) + 1}", slowest)
    loop.close()


if __name__ == "__main__":
    main()
