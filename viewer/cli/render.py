"""Draw a scenario, a lesson step or a log as the window would show it, with no display."""

import argparse
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, get_args

from viewer.cli.arguments import not_negative, positive, warn
from viewer.cli.play import add_override_arguments, log_options
from viewer.cli.progress import progress_bar
from viewer.cli.scenarios import SCENARIO_HELP, open_document, refuse_to_overwrite
from viewer.cli.window import add_picture_arguments, use_model
from viewer.dynamics.checks import FieldError
from viewer.formats.errors import InputError
from viewer.formats.file_kinds import FileKind, kind_of
from viewer.formats.logs import read_log
from viewer.formats.media.pictures import VIDEO_KINDS, Pixels, save_png
from viewer.formats.scenarios.document import find_document
from viewer.formats.settings import Quality, Settings
from viewer.formats.tables import input_error

if TYPE_CHECKING:
    from viewer.app.lab import Command, Lab


class _Subject(NamedTuple):
    show: "Command"
    start_s: float
    length_s: float


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("scenario", metavar="SCENARIO|LOG", help=f"{SCENARIO_HELP}; a log")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="F.png|F.gif|F.mp4")
    parser.add_argument("--time", type=not_negative, metavar="T", help="the picture's time, or the video's end, in s")
    add_picture_arguments(parser)
    parser.add_argument("--fps", type=positive, help="frames a second (default 20 for GIF, 30 for MP4)")
    parser.add_argument("--step", type=int, metavar="N", help="the step of a lesson, from 1")
    parser.add_argument("--theme", type=str.lower, choices=("dark", "light"), default="dark")
    parser.add_argument("--quality", type=str.lower, choices=get_args(Quality), default="auto", help="edge smoothing")
    parser.add_argument("--presentation", action="store_true", help="large type and few panels")
    parser.add_argument("--scene-only", action="store_true", help="the scene and its labels, with no controls")
    parser.add_argument(
        "--clear", "--transparent", action="store_true", help="the scene only, as a PNG with a transparent background"
    )
    parser.add_argument("--equations", action="store_true", help="the scene with its equations, and no controls")
    parser.add_argument("--caption", action="store_true", help="the scene with the lesson's caption, and no controls")
    add_override_arguments(parser, "overrides of what was detected in a log")


def run(arguments: argparse.Namespace) -> int:
    output, size_px = arguments.output, arguments.size or (1280, 720)
    video = VIDEO_KINDS.get(output.suffix.lower())
    if output.suffix.lower() != ".png" and not video:
        raise InputError(f"{output}: the name must end in .png, .gif or .mp4.")
    if video and arguments.clear:
        fix = "Leave out --clear or --transparent, or end the name in .png."
        raise InputError(f"{output}: only a PNG can have a transparent background. {fix}")
    rate = (arguments.fps or video.usual_rate) if video else 0
    if video and not 0.01 <= rate <= video.highest_rate:
        raise InputError(f"--fps: expected 0.01 to {video.highest_rate:g} for {output.suffix.lower()}, got {rate:g}.")
    path = find_document(arguments.scenario)
    refuse_to_overwrite([path], output)
    subject = _log(path, arguments) if kind_of(path) is FileKind.LOG else _document(arguments)

    from viewer.app.commands.timeline import SkipAhead
    from viewer.app.export.shots import Background, Shot, answer_held, frame_times_s
    from viewer.window.headless import HeadlessRenderer

    lab = _lab_showing(subject, arguments)
    times_s = frame_times_s(subject.length_s, lab.playback.speed, rate) if video else [subject.length_s]
    if video and arguments.caption and lab.lesson and lab.lesson.hides_answer:
        times_s = answer_held(times_s, rate)
    shot = None
    if arguments.scene_only or arguments.clear or arguments.equations or arguments.caption:
        background: Background = "clear" if arguments.clear else "theme"
        shot = Shot(size_px, background, has_equations=arguments.equations, has_caption=arguments.caption)
    renderer = HeadlessRenderer()

    def frames() -> Iterator[Pixels]:
        with progress_bar("rendering") as report:
            for count, time_s in enumerate(times_s, 1):
                lab.request(SkipAhead(subject.start_s, time_s))
                yield renderer.scene(lab, shot) if shot else renderer.picture(lab, size_px)
                report(count / len(times_s))

    if video:
        video.save(output, frames(), size_px, rate)
    else:
        save_png(output, next(frames()))
    if divergence := lab.view.divergence:
        shown = "" if shot else " The picture says so."
        print(f"gimbal-lab: {arguments.scenario}: {divergence}.{shown}", file=sys.stderr)
    return 1 if divergence else 0


def _step_index(arguments: argparse.Namespace, count: int) -> int:
    if arguments.step is not None and not 1 <= arguments.step <= count:
        fix = f"Choose from 1 to {count}." if count else "It is not a lesson, so leave --step out."
        raise InputError(f"{arguments.scenario}: has no step {arguments.step}. {fix}")
    return int(arguments.step or 1) - 1


def _document(arguments: argparse.Namespace) -> _Subject:
    document = open_document(arguments.scenario)
    steps = document.lesson.steps if document.lesson else ()
    index = _step_index(arguments, len(steps))
    scenario = steps[index].scenario if steps else document.scenario
    start_s, length_s = (steps[index].start_s, steps[index].run_s) if steps else (0.0, scenario.duration)
    length_s = length_s if arguments.time is None else arguments.time
    try:
        replace(scenario, duration=start_s + length_s)
    except FieldError as error:
        raise input_error(f"{arguments.scenario} with --time", error) from None

    from viewer.app.commands.lessons import ShowLessonStep
    from viewer.app.commands.opening import ShowDocument

    show = ShowLessonStep(document.lesson, index, plays_itself=True) if document.lesson else ShowDocument(document)
    return _Subject(show, start_s, length_s)


def _log(path: Path, arguments: argparse.Namespace) -> _Subject:
    from viewer.app.commands.logs import ShowLog
    from viewer.app.sources.base import LogImport

    _step_index(arguments, 0)
    options = log_options(arguments)
    with progress_bar("Reading") as progress:
        log = read_log(path, options, progress)
    end_s = float(log.time_s[-1])
    if arguments.time is not None and arguments.time > end_s:
        warn(f"{path}: it ends at {end_s:g} s, before --time.")
    return _Subject(
        ShowLog(LogImport(path, options, log)), 0.0, end_s if arguments.time is None else min(arguments.time, end_s)
    )


def _lab_showing(subject: _Subject, arguments: argparse.Namespace) -> "Lab":
    from viewer.app.commands.messages import ClearNotices
    from viewer.app.commands.viewing import TogglePresentation
    from viewer.app.lab import Lab
    from viewer.app.state.preferences import Preferences
    from viewer.ui.views import view_types

    lab = Lab(view_types(), Preferences(Settings(theme=arguments.theme, quality=arguments.quality)))
    use_model(lab, arguments)
    lab.request(subject.show)
    lab.request(ClearNotices())  # They have been printed.
    if arguments.presentation:
        lab.request(TogglePresentation())
    lab.advance(0)
    return lab
