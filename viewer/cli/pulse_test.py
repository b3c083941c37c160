"""The torque test: measure a simulator, pulse it about each body axis at many attitudes, and name its mistakes."""

import argparse
import json
import textwrap
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

from viewer.analysis import PulseCase, PulseTestResult, SimulatorError
from viewer.analysis.pulse.harness import simulator_of
from viewer.analysis.pulse.result import RIGHT, measured_facts
from viewer.analysis.pulse.simulator import OURS, Simulator
from viewer.analysis.pulse.starters import starter_text
from viewer.analysis.pulse.sweep import sweep
from viewer.app.testing.programs import NamedFile, Program, as_it_stands, program_named
from viewer.cli.progress import progress_bar
from viewer.cli.scenarios import SCENARIO_HELP, add_integrator_flags, open_document, pinned_settings
from viewer.cli.simulators import add_simulator_flags
from viewer.dynamics.checks import FieldError
from viewer.dynamics.model import Model
from viewer.formats.atomic import save_text
from viewer.formats.errors import InputError
from viewer.formats.scenarios.document import Document

_WIDTH = 100
_WAYS_TO_TEST = {
    ".c": "cc {} -o sim -lm && gimbal-lab pulse-test --command ./sim",
    ".m": 'gimbal-lab pulse-test --command "octave-cli -q {}"',
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("scenario", nargs="?", metavar="SCENARIO", help=f"for the body, dt and method: {SCENARIO_HELP}")
    add_simulator_flags(parser, "test it")
    parser.add_argument("--starter", type=Path, metavar="F.py|F.c|F.m", help="write a short simulator, and stop")
    parser.add_argument("--json", action="store_true", help="print JSON")
    add_integrator_flags(parser, with_method=True)


def run(arguments: argparse.Namespace) -> int:
    if arguments.starter:
        return _write_starter(arguments.starter)
    document = open_document(arguments.scenario) if arguments.scenario else Document()
    program = program_named(arguments.code, arguments.python, arguments.command)
    try:
        model = Model.of(document.scenario).pin(pinned_settings(arguments))
        result, runs_in = _test(program, model) if program else (_sweep(OURS, model), "")
    except (SimulatorError, FieldError) as error:
        raise InputError(str(error)) from None
    python = runs_in if isinstance(program, NamedFile) else None
    if arguments.json:
        print(json.dumps(_as_json(result, model, python), indent=2))
    else:
        settings = model.integrator
        name = str(arguments.code or runs_in or f"{settings.method} with {settings.scheme}")
        print("\n".join(_report(result, f"{name}, dt = {settings.dt:g} s", python)))
    return 0 if result.passed else 1


def _sweep(simulator: Simulator, model: Model) -> PulseTestResult:
    with progress_bar("pulsing") as progress:
        return sweep(simulator, model, progress)


def _test(program: Program, model: Model) -> tuple[PulseTestResult, str]:
    """Return the result, and what the code ran in."""
    with closing(as_it_stands(program).start()) as code:
        return _sweep(simulator_of(code, model), model), code.runs_in


def _write_starter(path: Path) -> int:
    if path.exists():
        raise InputError(f"{path}: it exists already. Choose another name.")
    save_text(path, starter_text(path))
    way = _WAYS_TO_TEST.get(path.suffix.lower(), "gimbal-lab pulse-test --code {}")
    print(f"Wrote {path}. Test it with: {way.format(path)}")
    return 0


def _as_json(result: PulseTestResult, model: Model, python: str | None) -> dict[str, Any]:
    worst, measured = result.worst, result.evidence.measured
    inertia = measured.inertia if measured else model.body.tensor
    return {
        "passed": result.passed,
        "cases": len(result.cases),
        "failed": len(result.failed),
        "worst_off_axis_deg": result.worst_off_axis_deg,
        "causes": result.causes,
        "advice": result.advice,
        "warnings": result.warnings,
        "untested": result.untested,
        "wrong_terms": [term._asdict() for term in measured.wrong_terms] if measured else [],
        "inertia": None if inertia is None else inertia.tolist(),
        "convention": (measured.found_convention if measured else OURS.convention).words,
        "measured": measured_facts(measured) if measured else {},
        "lag_s": measured.response.lag_s if measured else 0.0,
        "calls": result.evidence.calls,
        "python": python,
        "worst_case": {
            "yaw_pitch_roll_deg": worst.attitude_deg,
            "impulse": worst.impulse,
            "expected_deg": worst.expected_deg,
            "measured_deg": None if worst.problem else worst.measured_deg,
            "problem": worst.problem or None,
        },
    }


def _wrapped(words: str, first_indent: str = "", indent: str = "  ") -> str:
    return textwrap.fill(
        words,
        _WIDTH,
        initial_indent=first_indent,
        subsequent_indent=indent,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _describe(case: PulseCase) -> list[str]:
    def rotation(vector_deg: tuple[float, ...]) -> str:
        return "  ".join(f"{name} {part:z8.3f}°" for name, part in zip("xyz", vector_deg, strict=True))

    yaw, pitch, roll = case.attitude_deg
    return [
        f"Worst case: a pulse about {case.axes} at yaw {yaw:z.1f}°, pitch {pitch:z.1f}°, roll {roll:z.1f}°",
        f"  should rotate about  {rotation(case.expected_deg)}",
        f"  but {case.problem}" if case.problem else f"  rotated about        {rotation(case.measured_deg)}",
    ]


def _report(result: PulseTestResult, subject: str, python: str | None) -> Iterator[str]:
    """What is wrong comes first, then the fix, then the evidence."""
    measured = result.evidence.measured
    if result.has_right_equations:
        yield RIGHT if measured else "Our equations are right."
    for finding in result.evidence.findings:
        yield _wrapped(finding.fault)
        yield _wrapped(finding.fix, "  ")
    if result.passed and result.caveat:
        yield _wrapped(result.caveat)
    yield from (_wrapped(f"Warning: {warning}") for warning in result.warnings)
    yield ""
    yield subject
    facts = measured_facts(measured) if measured else {}
    if not result.passed and result.untested:
        facts["untested"] = " and ".join(result.untested)
    for label, words in (facts | ({"run in": python} if python else {})).items():
        yield _wrapped(words, f"  {label:10}", " " * 12)
    yield result.tally + ("" if result.passed else f" Likely cause: {', '.join(result.causes)}")
    if result.failed:
        yield from _describe(result.worst)
