"""Prints the accuracy table of docs/measurements.md: the attitude error at the end of a run, in degrees."""

from dataclasses import replace

from viewer.cli.compare import compare
from viewer.dynamics.methods import METHODS
from viewer.dynamics.schemes import SCHEMES
from viewer.formats.scenarios.document import find_document, load_document

print("| scenario | scheme |", " | ".join(METHODS), "|\n" + "|---" * (2 + len(METHODS)) + "|")
for name in ("brick", "near-miss"):
    scenario = load_document(find_document(name)).scenario
    for scheme in SCHEMES:
        rows = compare(replace(scenario, integrator=replace(scenario.integrator, scheme=scheme)))["methods"].values()
        print(f"| `{name}` | `{scheme}` |", " | ".join(f"{row['attitude_error_deg']:.1e}" for row in rows), "|")
