"""Gimbal Lab: a desktop laboratory for 3D attitude. With no command, opens the window and flies."""

import argparse
from pathlib import Path

from viewer import __version__
from viewer.cli.arguments import COMMANDS
from viewer.cli.scenarios import SCENARIO_HELP, open_document, refuse_to_overwrite
from viewer.cli.window import add_window_arguments, user_lab
from viewer.formats.document import Document
from viewer.formats.recorder import Recorder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("scenario", nargs="?", metavar="SCENARIO", help=SCENARIO_HELP)
    parser.add_argument("--record", type=Path, metavar="F.toml", help="keep the flight as a scenario")
    parser.add_argument("--csv", type=Path, metavar="F.csv", help="keep the flight's trace")
    add_window_arguments(parser)
    parser.add_argument("--version", action="version", version=f"Gimbal Lab {__version__}")


def run(arguments: argparse.Namespace) -> int:
    document = open_document(arguments.scenario, other_words=COMMANDS) if arguments.scenario else Document()
    refuse_to_overwrite(document.path, arguments.record, arguments.csv)
    from viewer.ui.loop import run_window
    from viewer.ui.opening import show_document

    lab = user_lab(arguments)
    show_document(lab, document)

    def start_recording() -> None:
        """Only once the window is open, so that a start that fails replaces no file."""
        assert lab.flight
        lab.recorder = Recorder(arguments.record, arguments.csv)
        lab.recorder.follow(lab.flight, lab.lesson.step.view if lab.lesson else document.view)

    return run_window(lab, arguments.size, arguments.quit_after, start_recording)
