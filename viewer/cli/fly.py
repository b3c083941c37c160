"""Gimbal Lab: a desktop laboratory for 3D attitude. With no command, opens the window and flies."""

import argparse
import os
from functools import partial
from pathlib import Path

from viewer import __version__
from viewer.cli.arguments import COMMANDS
from viewer.cli.scenarios import SCENARIO_HELP, open_document, refuse_to_overwrite
from viewer.cli.simulators import add_simulator_flags
from viewer.cli.window import add_window_arguments, user_lab
from viewer.formats.errors import InputError
from viewer.formats.file_kinds import FileKind, kind_of
from viewer.formats.scenarios.document import Document, find_document
from viewer.formats.settings import config_folder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("names", nargs="*", metavar="SCENARIO|LOG|MODEL", help=f"{SCENARIO_HELP}; a log; a model")
    parser.add_argument("--record", type=Path, metavar="F.toml", help="keep the flight as a scenario")
    parser.add_argument("--csv", type=Path, metavar="F.csv", help="keep the flight's trace")
    add_simulator_flags(parser, "test it beside ours")
    parser.add_argument("--against", metavar="SCENARIO|LOG", help="check it against this, and play the two together")
    add_window_arguments(parser)
    parser.add_argument("--version", action="version", version=f"Gimbal Lab {__version__}")


def _sort_out(names: list[str]) -> dict[FileKind, str]:
    named: dict[FileKind, str] = {}
    for name in names:
        kind = kind_of(find_document(name, COMMANDS))
        rivals = {FileKind.MODEL} if kind is FileKind.MODEL else {FileKind.DOCUMENT, FileKind.LOG}
        for rival in rivals & named.keys():
            raise InputError(f"{named[rival]} and {name}: name one scenario, lesson or log, and one model at most.")
        named[kind] = name
    return named


def run(arguments: argparse.Namespace) -> int:
    named = _sort_out(arguments.names)
    document = open_document(named[FileKind.DOCUMENT]) if FileKind.DOCUMENT in named else Document()
    log_path = Path(named[FileKind.LOG]) if FileKind.LOG in named else None
    if FileKind.MODEL in named:
        arguments.model = Path(named[FileKind.MODEL])
    from viewer.app.testing.programs import program_named

    program = program_named(arguments.code, arguments.python, arguments.command)
    reference = find_document(arguments.against) if arguments.against else None
    refuse_to_overwrite(
        [document.path, reference, log_path, arguments.model, arguments.code], arguments.record, arguments.csv
    )
    from viewer.app.commands.checking import CheckAgainst, CheckLaterLogs
    from viewer.app.commands.logs import OpenLog
    from viewer.app.commands.opening import ShowDocument
    from viewer.app.commands.testing import RunProgram
    from viewer.app.testing.references import Reference
    from viewer.window.loop import run_window

    lab = user_lab(arguments)
    if log_path:
        from viewer.formats.logs import LogOptions

        lab.request(CheckLaterLogs(Reference(arguments.against) if reference else None))
        # A trace to be checked is likely to be faulty, so the window stays to ask how to read it.
        lab.request(OpenLog(log_path, LogOptions(), is_essential=not reference))
    else:
        lab.request(ShowDocument(document))
        if reference:
            lab.request(CheckAgainst(Reference(arguments.against)))
    if program:
        lab.request(RunProgram(program))
    lab.advance(0)
    # The folder is made as soon as anything is flown or set.
    lab.layout.is_welcoming = not (arguments.names or program or reference or os.path.isdir(config_folder()))  # noqa: PTH112
    # Only once the window is open, so that a start that fails replaces no file.
    start_recording = partial(lab.recorder.start, arguments.record, arguments.csv)
    return run_window(lab, arguments.size, arguments.quit_after, start_recording)
