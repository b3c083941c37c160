"""The model: every setting in force, constant between events."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from viewer.dynamics.methods import METHODS
from viewer.dynamics.methods.base import Accelerate, Method
from viewer.dynamics.parameters import Autopilot, Body, Integrator, Keys, Start
from viewer.dynamics.scenario import CHANGEABLE, Event, Scenario
from viewer.dynamics.schemes import SCHEMES, Scheme, quickest_form, reference_scheme
from viewer.dynamics.torques import make_accelerate


@dataclass(frozen=True)
class Model:
    """Immutable. `after` gives the model that an event leaves, and `pieces` what steps the body under it."""

    body: Body = field(default_factory=Body)
    integrator: Integrator = field(default_factory=Integrator)
    start: Start = field(default_factory=Start)
    keys: Keys = field(default_factory=Keys)
    autopilot: Autopilot = field(default_factory=Autopilot)
    pinned: Mapping[str, Any] = field(default_factory=dict)  # Integrator settings that events may not change.
    is_reference: bool = False
    gyroscopic_factor: float = 1.0  # Any other is a mistake, which a check flies to compare with.

    @staticmethod
    def of(scenario: Scenario) -> "Model":
        return Model(scenario.body, scenario.integrator, scenario.start, scenario.keys)

    def pin(self, settings: Mapping[str, Any], is_reference: bool = False) -> "Model":
        return replace(
            self, integrator=replace(self.integrator, **settings), pinned=settings, is_reference=is_reference
        )

    def after(self, event: Event) -> "Model":
        changes = {name: value for name in ("autopilot", "start") if (value := getattr(event, name))}
        for table in CHANGEABLE:
            if values := getattr(event, table):
                changes[table] = replace(getattr(self, table), **values)
        return replace(self, **changes).pin(self.pinned, self.is_reference) if changes else self

    @cached_property
    def decay_per_s(self) -> float:
        """The quickest rate at which the dampers slow the body: the greatest eigenvalue of J⁻¹ D."""
        body = self.body
        if any(body.products):
            return float(np.linalg.eigvals(np.linalg.solve(body.tensor, np.diag(body.damping))).real.max())
        return max(d / j for d, j in zip(body.damping, body.inertia, strict=True))

    @cached_property
    def round_steps_per_s(self) -> int:
        """1/dt where that divides a million, as it does for 0.01 or 0.002, and otherwise zero."""
        steps = round(1 / self.integrator.dt)
        return steps if steps and 1_000_000 % steps == 0 and 1 / steps == self.integrator.dt else 0

    @cached_property
    def pieces(self) -> dict[str, tuple[Scheme, Method, Accelerate]]:
        """What steps the body while each sequence is active."""
        settings = self.integrator
        scheme = reference_scheme(self.decay_per_s) if self.is_reference else SCHEMES[settings.scheme].step
        kind = METHODS[settings.method]
        options = [getattr(settings, option.key) for option in kind.options]
        pieces = {}
        for sequence in "AB":
            method = kind.make(sequence, settings.dt, *options)
            pieces[sequence] = (
                quickest_form(scheme, method),
                method,
                make_accelerate(self.body, self.autopilot, method, sequence, self.gyroscopic_factor),
            )
        return pieces

    def method(self, sequence: str) -> Method:
        return self.pieces[sequence][1]

    def instability(self) -> str | None:
        scheme, dt = self.integrator.scheme, self.integrator.dt
        limit = SCHEMES[scheme].stability_limit
        if dt * self.decay_per_s < limit:
            return None
        return (
            f"dt·d/J is {dt * self.decay_per_s:.3g}, and {scheme} is unstable from {limit:.3g}; "
            f"take dt below {limit / self.decay_per_s:.3g} s"
        )

    def warnings(self) -> Iterator[str]:
        if instability := self.instability():
            yield instability
        least, middle, most = sorted(self.body.principal.moments)
        if most > (least + middle) * (1 + 1e-9):
            yield (
                f"no real body has this inertia: the principal moment {most:g} exceeds the sum of the other two, "
                f"{least + middle:g}"
            )


def scenario_warnings(scenario: Scenario, most: int = 5) -> list[str]:
    """Return the warnings about the starting model and about those that events lead to."""
    model = Model.of(scenario)
    found = dict.fromkeys(model.warnings(), "")
    for event in scenario.events:
        if (event.body or event.integrator) and len(found) < most:
            model = model.after(event)
            found |= {text: f"from t = {event.time:g} s, " for text in model.warnings() if text not in found}
    return [when + text for text, when in found.items()]
