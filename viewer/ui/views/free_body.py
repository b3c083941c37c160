"""A body with no torque on it: ω, angular momentum, the inertia ellipsoid and the trail of the nose."""

from dataclasses import dataclass
from math import degrees, hypot
from typing import TYPE_CHECKING

from viewer.dynamics.checks import ZERO
from viewer.dynamics.comparison import energy_and_momentum
from viewer.formats.document import built_in_scenarios
from viewer.scene.camera import Framing, Rect, Stage
from viewer.scene.floor import floor
from viewer.scene.free_body import spin_shapes
from viewer.scene.numbers import fixed
from viewer.scene.overlays import body_axes
from viewer.scene.shapes import solid
from viewer.ui import controls, widgets
from viewer.ui.panels.model import act, model_of
from viewer.ui.views.base import Quantity, quantities, quantity
from viewer.ui.views.timed import TimedView

if TYPE_CHECKING:
    from viewer.ui.lab import Lab

_EXAMPLES = {"Brick": "brick", "Flip": "intermediate-axis", "Top": "top", "Near miss": "near-miss"}


@dataclass
class FreeBodyOptions:
    ellipsoid: bool = True
    trail: bool = True


class FreeBodyView(TimedView[FreeBodyOptions]):
    name, title, Options = "free-body", "Free body", FreeBodyOptions

    def stages(self, lab: "Lab", rect: Rect) -> list[Stage]:
        reading, look = lab.reading, lab.look
        shapes = [solid(look.body, reading.drawn_matrix), *self.marks(lab, self.options.trail)]
        if "floor" not in look.hidden:
            shapes += floor(look.palette)
        if "body axes" not in look.hidden:
            shapes += body_axes(reading.R_WB, look.palette, (1.35, 1.35, 1.35), beside=True)
        if lab.flight:
            inertia, rates = model_of(lab).body.inertia, reading.state.rates_rad_s
            shapes += spin_shapes(reading.R_WB, inertia, rates, look.palette, self.options.ellipsoid)
        return [
            self.stage(lab, rect, shapes, reading.R_WB, Framing(2.3, 2.45, (0, 0, 0.12))),
            *self.instruments(lab, rect),
        ]

    def draw_readouts(self, lab: "Lab") -> None:
        from viewer.ui.opening import open_file

        state, palette = lab.reading.state, lab.palette
        widgets.text("Angular velocity ω, body axes", palette.series[0], bold=True)
        widgets.numbers_row("pqr", [f"{fixed(degrees(rate))}°/s" for rate in state.rates_rad_s])
        if lab.flight:
            body = model_of(lab).body
            energy, momentum_W = energy_and_momentum(state, body.inertia)
            decimals = 3 if hypot(*momentum_W) > 0.1 else 5
            widgets.text("Momentum H, N m s, world axes", palette.series[1], bold=True)
            widgets.numbers_row(("north", "east", "down"), [fixed(part, decimals) for part in momentum_W])
            widgets.row("kinetic energy", f"{fixed(energy, decimals + 1)} J")
            if any(body.damping) and controls.buttons("Switch the dampers off to free it"):
                act(lab, body={"damping": ZERO})
        else:
            widgets.note("A log gives no inertia, so only the motion is drawn.")
        if not lab.room.presenting:
            controls.option_choice(self.options, "ellipsoid", "Ellipsoid", {"shown": True, "hidden": False})
            controls.option_choice(self.options, "trail", "Nose trail", {"fading": True, "off": False})
            if example := controls.buttons(*_EXAMPLES):
                open_file(lab, built_in_scenarios()[_EXAMPLES[example]])

    def values(self, lab: "Lab") -> dict[str, Quantity]:
        if not lab.flight:
            return super().values(lab)
        energy, momentum_W = energy_and_momentum(lab.reading.state, model_of(lab).body.inertia)
        momentum = quantities("momentum_north momentum_east momentum_down", momentum_W, " N m s", 3)
        return super().values(lab) | momentum | {"energy": quantity(energy, " J", 4)}
