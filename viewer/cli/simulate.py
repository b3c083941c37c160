"""Run a scenario with no window and write its trace as CSV."""

import argparse
import sys
from pathlib import Path
from typing import TextIO

from viewer.cli.progress import progress_bar
from viewer.cli.scenarios import add_integrator_arguments, open_document, pinned_settings, refuse_to_overwrite
from viewer.dynamics import DivergedError, Scenario
from viewer.formats.atomic import replacing
from viewer.formats.trace import write_simulation


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_integrator_arguments(parser, with_method=True)
    parser.add_argument("-o", "--output", type=Path, metavar="F.csv", help="write here instead of printing")


def run(arguments: argparse.Namespace) -> int:
    document = open_document(arguments.scenario, pinned_settings(arguments))
    if not arguments.output:
        return _write_trace(document.scenario, sys.stdout, arguments.scenario)
    refuse_to_overwrite([document.path], arguments.output)
    with replacing(arguments.output) as scratch, scratch.open("w", encoding="utf-8", newline="\n") as file:
        return _write_trace(document.scenario, file, arguments.scenario)


def _write_trace(scenario: Scenario, file: TextIO, name: str) -> int:
    try:
        with progress_bar("simulating") as report:
            write_simulation(scenario, file, (lambda _: None) if file.isatty() else report)
    except DivergedError as error:
        print(f"gimbal-lab: {name}: {error}. The finite rows were kept.", file=sys.stderr)
        return 1
    return 0
