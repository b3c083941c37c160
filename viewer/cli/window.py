"""The arguments and start-up shared by the commands that open a window."""

import argparse
import os
from pathlib import Path
from typing import TYPE_CHECKING

from viewer.cli.arguments import not_negative, size, warn
from viewer.formats.errors import no_such_file
from viewer.formats.models.axes import MODEL_AXES
from viewer.formats.settings import config_folder

if TYPE_CHECKING:
    from viewer.app.lab import Lab
    from viewer.formats.logs import LogOptions


def _axis(word: str) -> str:
    name = word.lower().rjust(2, "+")
    if name not in MODEL_AXES:
        raise argparse.ArgumentTypeError(f"expected one of {', '.join(MODEL_AXES)}, got '{word}'")
    return name


def add_picture_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--size", type=size, metavar="WxH", help="in pixels (default 1280x720)")
    parser.add_argument("--model", type=Path, metavar="FILE", help="draw this glTF, GLB, OBJ or STL as the body")
    parser.add_argument("--nose", type=_axis, metavar="AXIS", help="the model's axis that points forward, such as +z")
    parser.add_argument("--up", type=_axis, metavar="AXIS", help="the model's axis that points up, such as -y")


def add_window_arguments(parser: argparse.ArgumentParser) -> None:
    add_picture_arguments(parser)
    parser.add_argument("--quit-after", type=not_negative, metavar="SECONDS", help="close the window after this long")


def use_model(lab: "Lab", arguments: argparse.Namespace) -> None:
    if arguments.model:
        from viewer.app.commands.opening import UseModel, load_model

        lab.request(UseModel(load_model(arguments.model, arguments.nose, arguments.up)))
    elif arguments.nose or arguments.up:
        warn("--nose and --up do nothing without --model.")


def user_lab(arguments: argparse.Namespace) -> "Lab":
    """Return a lab with the user's saved settings and chosen model."""
    from viewer.app.commands.recent import OfferLostFlight
    from viewer.app.input.actions import ACTIONS
    from viewer.app.lab import Lab
    from viewer.app.state.preferences import Preferences
    from viewer.ui.views import view_types

    preferences = Preferences.load(ACTIONS)
    lab = Lab(view_types(), preferences, is_live=True, recent_folder=config_folder() / "recent")
    lab.request(OfferLostFlight())
    if preferences.problem:
        warn(preferences.problem)
        lab.notices.warn(preferences.problem, holds_everywhere=True)
    use_model(lab, arguments)
    return lab


def open_log_window(
    arguments: argparse.Namespace, path: Path, options: "LogOptions", against_options: "LogOptions | None" = None
) -> int:
    if not os.path.exists(path):  # noqa: PTH110 (pathlib raises for a name that is too long)
        raise no_such_file(path)
    from viewer.app.commands.checking import CheckLaterLogs
    from viewer.app.commands.logs import OpenLog
    from viewer.app.testing.references import Reference
    from viewer.window.loop import run_window

    lab = user_lab(arguments)
    if arguments.against:
        lab.request(CheckLaterLogs(Reference(arguments.against, against_options)))
    # A trace to be checked is likely to be faulty, so the window stays to ask how to read it.
    lab.request(OpenLog(path, options, is_essential=not arguments.against))
    return run_window(lab, arguments.size, arguments.quit_after)
