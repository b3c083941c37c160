"""The SCENARIO argument and the flags that override its integrator."""

import argparse
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from viewer.cli.arguments import positive, warn
from viewer.dynamics.checks import FieldError
from viewer.dynamics.methods import METHODS
from viewer.dynamics.model import scenario_warnings
from viewer.dynamics.schemes import SCHEMES
from viewer.formats.atomic import is_same_file
from viewer.formats.errors import InputError
from viewer.formats.scenarios.document import Document, find_document, load_document
from viewer.formats.tables import input_error

SCENARIO_HELP = "a scenario file, or the name of a built-in scenario or lesson"


def add_integrator_arguments(parser: argparse.ArgumentParser, with_method: bool) -> None:
    parser.add_argument("scenario", metavar="SCENARIO", help=SCENARIO_HELP)
    add_integrator_flags(parser, with_method)


def add_integrator_flags(parser: argparse.ArgumentParser, with_method: bool) -> None:
    if with_method:
        parser.add_argument("--method", type=str.lower, choices=METHODS, help="how the attitude is carried")
    parser.add_argument("--scheme", type=str.lower, choices=SCHEMES, help="how a step is taken")
    parser.add_argument("--dt", type=positive, help="the step in seconds")


def pinned_settings(arguments: argparse.Namespace) -> dict[str, Any]:
    return {key: value for key in ("method", "scheme", "dt") if (value := getattr(arguments, key, None))}


def open_document(name: str, pinned: dict[str, Any] | None = None) -> Document:
    """Load and check a scenario, print its warnings, and let `pinned` settings win over its own and its events'."""
    document = load_document(find_document(name))
    if document.view or document.lesson:
        from viewer.app.commands.view_table import check_view_tables
        from viewer.ui.views import view_types

        check_view_tables(document, view_types())
    if pinned:
        scenario = document.scenario
        try:
            events = tuple(
                replace(event, integrator={**event.integrator, **pinned}) if event.integrator else event
                for event in scenario.events
            )
            scenario = replace(scenario, integrator=replace(scenario.integrator, **pinned), events=events)
        except FieldError as error:
            raise input_error(f"{name} with --dt", error) from None
        document = replace(document, scenario=scenario)
    for warning in scenario_warnings(document.scenario):
        warn(f"{name}: {warning}.")
    return document


def refuse_to_overwrite(sources: Iterable[Path | None], *outputs: Path | None) -> None:
    taken = list(filter(None, sources))
    for output in filter(None, outputs):
        is_device = output.resolve().parent == Path("/dev")
        if not is_device and any(is_same_file(output, path) for path in taken):
            raise InputError(f"{output}: this command already uses that file. Choose another name for the output.")
        taken.append(output)
