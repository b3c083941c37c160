"""Frame time of the default view, the comparison and each lesson's slowest step, as ratios to a baseline.

    python benchmarks/frames.py --baseline SCRIPT.py

SCRIPT draws a bare frame and prints its median milliseconds. It is run before and after each measurement, so that
a machine whose speed wanders affects both sides of each ratio.
"""

import argparse
import subprocess
import sys

from viewer.app.commands.lessons import ShowLessonStep
from viewer.app.commands.opening import ShowDocument
from viewer.app.commands.timeline import SkipAhead
from viewer.app.commands.viewing import ShowView
from viewer.formats.document import Document, built_in_lessons, load_document
from viewer.window.benchmark import open_for_timing, time_frames


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--baseline", required=True, metavar="SCRIPT")
    parser.add_argument("--no-lessons", action="store_true")
    arguments = parser.parse_args()
    window = open_for_timing()
    lab = window.lab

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
        lab.request(ShowDocument(Document()))
        lab.request(ShowView(view))
        report(view, time_frames(window, 600))
    for name, path in {} if arguments.no_lessons else built_in_lessons().items():
        lesson = load_document(path).lesson
        assert lesson
        steps = []
        for index, step in enumerate(lesson.steps):
            lab.request(ShowLessonStep(lesson, index))
            lab.request(SkipAhead(step.start_s, max(step.run_s - step.speed, 0)))  # The fullest plots come last.
            steps.append(time_frames(window, 45, act=None))
        slowest = max(steps, key=lambda figures: figures["frame_ms_median"])
        report(f"{name}, step {steps.index(slowest) + 1}", slowest)
    window.close()


if __name__ == "__main__":
    main()
