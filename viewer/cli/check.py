"""Check an attitude log against a scenario or another log, and name the mistake if they differ."""

import argparse
import json
import shutil
import textwrap
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from viewer.analysis.check import CheckResult
from viewer.analysis.check.wording import degrees
from viewer.cli.arguments import positive
from viewer.cli.play import add_override_arguments, log_options
from viewer.cli.progress import progress_bar
from viewer.cli.scenarios import refuse_to_overwrite
from viewer.formats.errors import InputError
from viewer.formats.logs import OVERRIDES, LogOptions
from viewer.formats.traces_to_check import Trace, check_readings, load_trace


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("log", metavar="LOG", help="the trace to check")
    parser.add_argument(
        "--against",
        metavar="SCENARIO|LOG",
        required=True,
        help="the reference: a scenario file, a built-in name or another log",
    )
    parser.add_argument(
        "--tolerance",
        metavar="DEG",
        type=positive,
        help="the largest angle between the two that passes; by default 1 plus the peak of the noise",
    )
    parser.add_argument("-o", "--output", metavar="F.png", type=Path, help="plot the error before and after the mend")
    parser.add_argument("--json", action="store_true", help="print JSON instead of sentences")
    add_override_arguments(parser, "overrides of what was detected in LOG")


def run(arguments: argparse.Namespace) -> int:
    output = arguments.output
    options = log_options(arguments)
    with progress_bar("Reading") as progress:
        trace = load_trace(arguments.log, progress, options=options)
    longest_s = max(float(reading.time_s[-1]) for reading in (trace, *trace.other_readings))
    with progress_bar("Reference") as progress:
        reference = load_trace(arguments.against, progress, at_least_s=longest_s)
    refuse_to_overwrite([trace.path, reference.path], output)
    if output and output.suffix.lower() != ".png":
        raise InputError(f"{output}: the plot is a PNG. Give -o a name that ends in .png.")
    trace, reference, result = check_readings(trace, _answered(reference, options), arguments.tolerance)
    if output:
        from viewer.formats.check_plot import save_check_plot

        save_check_plot(output, result, trace, reference)
    if arguments.json:
        print(json.dumps(_report(trace, reference, result), indent=2, allow_nan=False))
    else:
        print(*trace.account, *reference.account, "", *_paragraphs(result), sep="\n")
    return 0 if result.agrees else 1


def _answered(reference: Trace, options: LogOptions) -> Trace:
    """The flags are about LOG, but they also settle what the reference leaves open."""
    given = {f"{override.flag} {getattr(options, override.field)}" for override in OVERRIDES}
    for reading in (reference, *reference.other_readings):
        if reading.answers and given.issuperset(reading.answers):
            return replace(reading, other_readings=())
    return reference


def _report(trace: Trace, reference: Trace, result: CheckResult) -> dict[str, Any]:
    return {
        "agrees": result.agrees,
        "worst_deg": result.worst_deg,
        "tolerance_deg": result.tolerance_deg,
        "explanations": [asdict(explanation) for explanation in result.explanations],
        "is_certain": result.is_certain,
        "parts_at_s": result.parts_at_s,
        "overlap_s": result.overlap_s,
        "verdict": result.verdict,
        "trace": [line.strip() for line in trace.account],
        "reference": [line.strip() for line in reference.account],
    }


def _paragraphs(result: CheckResult) -> list[str]:
    width = min(shutil.get_terminal_size((100, 24)).columns, 100)
    paragraphs = [textwrap.fill(result.verdict, width, break_on_hyphens=False)]
    for explanation in result.explanations:
        text = f"{' + '.join(explanation.causes)}: leaves {degrees(explanation.residual_deg)}."
        if explanation.advice not in result.verdict:
            text += f" {explanation.advice}"
        paragraphs.append(
            textwrap.fill(text, width, initial_indent="  ", subsequent_indent="    ", break_on_hyphens=False)
        )
    return paragraphs
