"""Draw a scenario or a lesson step as the window would show it, with no display."""

import argparse
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import get_args

from viewer.cli.arguments import not_negative, positive
from viewer.cli.progress import progress_bar
from viewer.cli.scenarios import SCENARIO_HELP, open_document
from viewer.cli.window import add_picture_arguments, use_model
from viewer.dynamics.checks import FieldError
from viewer.formats.errors import InputError
from viewer.formats.pictures import Pixels, save_gif, save_mp4, save_png
from viewer.formats.settings import Quality, Settings
from viewer.formats.tables import input_error

MAX_FRAMES = 200_000
_FILMS = {".gif": (save_gif, 20.0, 50.0), ".mp4": (save_mp4, 30.0, 240.0)}  # With the usual and the highest rate.


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("scenario", metavar="SCENARIO", help=SCENARIO_HELP)
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="F.png|F.gif|F.mp4")
    parser.add_argument("--time", type=not_negative, metavar="T", help="the picture's time, or the film's end, in s")
    add_picture_arguments(parser)
    parser.add_argument("--fps", type=positive, help="frames a second (default 20 for GIF, 30 for MP4)")
    parser.add_argument("--step", type=int, metavar="N", help="the step of a lesson, from 1")
    parser.add_argument("--theme", type=str.lower, choices=("dark", "light"), default="dark")
    parser.add_argument("--quality", type=str.lower, choices=get_args(Quality), default="auto", help="edge smoothing")
    parser.add_argument("--presentation", action="store_true", help="large type and few panels")


def run(arguments: argparse.Namespace) -> int:
    output, size_px = arguments.output, arguments.size or (1280, 720)
    suffix = output.suffix.lower()
    if suffix != ".png" and suffix not in _FILMS:
        raise InputError(f"{output}: the name must end in .png, .gif or .mp4.")
    document = open_document(arguments.scenario)
    steps = document.lesson.steps if document.lesson else ()
    if arguments.step is not None and not 1 <= arguments.step <= len(steps):
        mend = f"Choose from 1 to {len(steps)}." if steps else "It is not a lesson, so leave --step out."
        raise InputError(f"{arguments.scenario}: has no step {arguments.step}. {mend}")
    index = (arguments.step or 1) - 1
    scenario = steps[index].scenario if steps else document.scenario
    start_s, length_s = (steps[index].start_s, steps[index].run_s) if steps else (0.0, scenario.duration)
    length_s = length_s if arguments.time is None else arguments.time
    try:
        replace(scenario, duration=start_s + length_s)
    except FieldError as error:
        raise input_error(f"{arguments.scenario} with --time", error) from None

    from viewer.app.commands.lessons import ShowLessonStep
    from viewer.app.commands.messages import ClearNotices
    from viewer.app.commands.opening import ShowDocument
    from viewer.app.commands.timeline import SkipAhead
    from viewer.app.commands.viewing import TogglePresentation
    from viewer.app.lab import Lab
    from viewer.app.preferences import Preferences
    from viewer.ui.views import view_types
    from viewer.window.headless import HeadlessRenderer

    lab = Lab(view_types(), Preferences(Settings(theme=arguments.theme, quality=arguments.quality)))
    use_model(lab, arguments)
    lab.request(ShowLessonStep(document.lesson, index) if document.lesson else ShowDocument(document))
    lab.request(ClearNotices())  # They have been printed.
    if arguments.presentation:
        lab.request(TogglePresentation())
    lab.advance(0)
    renderer = HeadlessRenderer()

    def frames(times_s: list[float]) -> Iterator[Pixels]:
        with progress_bar("rendering") as report:
            for count, time_s in enumerate(times_s, 1):
                lab.request(SkipAhead(start_s, time_s))
                yield renderer.picture(lab, size_px)
                report(count / len(times_s))

    if suffix == ".png":
        save_png(output, next(frames([length_s])))
    else:
        save, usual_rate, highest_rate = _FILMS[suffix]
        rate, speed = arguments.fps or usual_rate, lab.playback.speed
        count = int(length_s / speed * min(rate, highest_rate) + 1e-9) + 1
        if not 0.01 <= rate <= highest_rate:
            raise InputError(f"--fps: expected 0.01 to {highest_rate:g} for {suffix}, got {rate:g}.")
        if count > MAX_FRAMES:
            raise InputError(f"{output}: {count:,} frames are past the limit of {MAX_FRAMES:,}. Lower --time or --fps.")
        save(output, frames([speed * frame / rate for frame in range(count)]), size_px, rate)
    if divergence := lab.view.divergence:
        print(f"gimbal-lab: {arguments.scenario}: {divergence}. The picture says so.", file=sys.stderr)
    return 1 if divergence else 0
