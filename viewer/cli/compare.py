"""Run all four attitude methods on a scenario and measure each against a far more accurate reference."""

import argparse
import json
import sys
import time
from typing import Any

from viewer.cli.progress import progress_bar
from viewer.cli.scenarios import add_integrator_arguments, open_document, pinned_settings
from viewer.dynamics.comparison import LINEUPS, Errors, Standing
from viewer.dynamics.model import Model
from viewer.dynamics.scenario import Scenario
from viewer.dynamics.simulation import Snapshot, advance, is_over

_COLUMNS = {
    "attitude_error_deg": "end error (deg)",
    "max_attitude_error_deg": "worst error (deg)",
    "max_defect": "constraint error",
    "max_energy_drift": "energy drift",
    "max_momentum_drift": "momentum drift",
}
_ALIKE = 2.0  # Errors within this factor do not rank one method above another.


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_integrator_arguments(parser, with_method=False)
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")


def run(arguments: argparse.Namespace) -> int:
    scenario = open_document(arguments.scenario, pinned_settings(arguments)).scenario
    report = compare(scenario)
    print(json.dumps(report, indent=2, allow_nan=False) if arguments.json else _table(report))
    failed = [name for name, row in report["methods"].items() if row["diverged"]]
    if failed:
        print(f"gimbal-lab: {arguments.scenario}: diverged: {', '.join(failed)}.", file=sys.stderr)
    return 1 if failed else 0


def compare(scenario: Scenario) -> dict[str, Any]:
    names = list(LINEUPS["methods"])
    standing = Standing.from_snapshot(Snapshot.first(Model.of(scenario)), "methods")
    worst = errors = standing.errors()
    seconds, steps = [0.0] * len(names), [0] * len(names)
    divergences = [entrant.state.divergence for entrant in standing.entrants]
    lost_reference = None
    with progress_bar("comparing") as report:
        while not is_over(standing.reference, scenario.events, scenario.duration) and not all(divergences):
            entrants = []
            for index, snapshot in enumerate(standing.entrants):
                began = time.perf_counter()
                entrants.append(advance(snapshot, scenario.events))
                if not divergences[index]:
                    seconds[index] += time.perf_counter() - began
                    steps[index] += 1
                    divergences[index] = entrants[index].state.divergence
            standing = Standing.of(advance(standing.reference, scenario.events), tuple(entrants), standing)
            lost_reference = lost_reference or standing.reference.state.divergence
            errors = standing.errors()
            worst = [Errors(*map(max, so_far, now)) for so_far, now in zip(worst, errors, strict=True)]
            if standing.reference.state.step % 200 == 0:
                report(standing.reference.state.time_s / scenario.duration)

    methods = {}
    for index, name in enumerate(names):
        divergence = divergences[index]
        figures = (errors[index].attitude_deg, *worst[index])
        methods[name] = {
            **{key: None if divergence or lost_reference else v for key, v in zip(_COLUMNS, figures, strict=True)},
            "step_us": 1e6 * seconds[index] / steps[index] if steps[index] else None,
            "diverged": bool(divergence),
            "diverged_at_s": divergence.time_s if divergence else None,
            "cause": divergence.cause if divergence else None,
        }
    return {
        "scheme": scenario.integrator.scheme,
        "dt": scenario.integrator.dt,
        "duration": scenario.duration,
        "reference_diverged": bool(lost_reference),
        "methods": methods,
    }


def _table(report: dict[str, Any]) -> str:
    lines = [
        f"{report['scheme']}, dt = {report['dt']:g} s, {report['duration']:g} s",
        "  ".join(["method    ", *_COLUMNS.values(), "step (us)"]),
    ]
    for name, row in report["methods"].items():
        if row["diverged"]:
            cells = [f"diverged at t = {row['diverged_at_s']:g} s: {row['cause']}"]
        elif report["reference_diverged"]:
            cells = ["not measured: the reference diverged"]
        else:
            cells = [f"{row[key]:{len(title)}.3g}" for key, title in _COLUMNS.items()]
            cells.append(f"{row['step_us'] or 0:9.1f}")
        lines.append("  ".join([f"{name:10}", *cells]))
    return "\n".join([*lines, *_verdict(report)])


def _verdict(report: dict[str, Any]) -> list[str]:
    measured = {name: row["max_attitude_error_deg"] for name, row in report["methods"].items()}
    ranked = sorted((worst_deg, name) for name, worst_deg in measured.items() if worst_deg is not None)
    if len(ranked) < 2:
        return []
    (least_deg, best), (most_deg, worst) = ranked[0], ranked[-1]
    if most_deg <= _ALIKE * least_deg:
        return ["", f"The methods are about as accurate as each other here: at worst {most_deg:.3g} deg off."]
    return ["", f"Most accurate: {best}, at worst {least_deg:.3g} deg off. Least: {worst}, {most_deg:.3g} deg."]
