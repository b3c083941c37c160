"""Gimbal Lab: a desktop laboratory for 3D attitude. With no command, opens the window and flies."""

import argparse
from functools import partial
from pathlib import Path

from viewer import __version__
from viewer.cli.arguments import COMMANDS
from viewer.cli.scenarios import SCENARIO_HELP, open_document, refuse_to_overwrite
from viewer.cli.window import add_window_arguments, user_lab
from viewer.formats.document import Document


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("scenario", nargs="?", metavar="SCENARIO", help=SCENARIO_HELP)
    parser.add_argument("--record", type=Path, metavar="F.toml", help="keep the flight as a scenario")
    parser.add_argument("--csv", type=Path, metavar="F.csv", help="keep the flight's trace")
    add_window_arguments(parser)
    parser.add_argument("--version", action="version", version=f"Gimbal Lab {__version__}")


def run(arguments: argparse.Namespace) -> int:
    document = open_document(arguments.scenario, other_words=COMMANDS) if arguments.scenario else Document()
    refuse_to_overwrite(document.path, arguments.record, arguments.csv)
    from viewer.app.commands.opening import ShowDocument
    from viewer.window.loop import run_window

    lab = user_lab(arguments)
    lab.request(ShowDocument(document))
    lab.advance(0)
    # Only once the window is open, so that a start that fails replaces no file.
    start_recording = partial(lab.recorder.start, arguments.record, arguments.csv)
    return run_window(lab, arguments.size, arguments.quit_after, start_recording)
