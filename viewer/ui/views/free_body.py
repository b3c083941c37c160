"""A body with no torque on it: ω, angular momentum, the inertia ellipsoid and the trail of the nose."""

from dataclasses import dataclass
from math import atan2, degrees, hypot

import numpy as np
from numpy.typing import ArrayLike

from viewer.app.commands.opening import OpenFile
from viewer.app.lab import Lab
from viewer.app.readouts.live_numbers import Quantity, quantities, quantity
from viewer.dynamics.comparison import energy_and_momentum
from viewer.formats.scenarios.document import built_in_scenarios
from viewer.scene.camera import Framing, Rect, Stage
from viewer.scene.free_body import principal_axis_shapes, spin_shapes
from viewer.scene.numbers import fixed
from viewer.scene.overlays import body_axes
from viewer.scene.shapes import solid
from viewer.ui.panels.model import DAMPERS_OFF
from viewer.ui.views import option_controls
from viewer.ui.views.base import Figure, floor_under
from viewer.ui.views.timed import TimedView
from viewer.ui.widgets import controls, readouts, text

_BODY_SIZE = 1.5
_EXAMPLES = {"Brick": "brick", "Flip": "intermediate-axis", "Top": "top", "Near miss": "near-miss"}


def _angle_deg(a: ArrayLike, b: ArrayLike) -> float:
    a, b = np.asarray(a), np.asarray(b)
    return degrees(atan2(hypot(*np.cross(a, b)), a @ b))


@dataclass(frozen=True)
class FreeBodyOptions:
    ellipsoid: bool = True
    trail: bool = True


class FreeBodyView(TimedView[FreeBodyOptions]):
    name = "free-body"
    title = "Free body"
    tab_order = 40
    Options = FreeBodyOptions

    def stages(self, lab: Lab, rect: Rect) -> list[Stage]:
        display, look = self.display, lab.look
        shapes = [
            *floor_under(lab, 1.15 * _BODY_SIZE),
            solid(look.body, _BODY_SIZE * display.drawn_matrix),
            *self.marks(lab, _BODY_SIZE + 0.1),
        ]
        if "body axes" not in look.hidden:
            shapes += body_axes(display.R_WB, look.palette, (1.7, 1.7, 1.2), beside=True)
        if model := self.source.model:
            rates = display.state.rates_rad_s
            principal = model.body.principal
            shapes += principal_axis_shapes(display.R_WB, principal.R_BP, look.palette)
            shapes += spin_shapes(display.R_WB, principal, rates, look.palette, self.options.ellipsoid)
        return [
            self.stage(lab, rect, shapes, display.R_WB, Framing(2.15, 2.05)),
            *self.instruments(lab, rect),
        ]

    def has_trail(self, lab: Lab) -> bool:
        return self.options.trail or super().has_trail(lab)

    def headline(self, lab: Lab) -> list[Figure]:
        values = lab.numbers
        return [Figure(name, values[name].text, colour) for name, colour in zip("pqr", lab.palette.axes, strict=True)]

    def draw_readouts(self, lab: Lab) -> None:
        state, palette = self.display.state, lab.palette
        text.subtitle("Angular velocity ω, body axes", palette.series[0])
        readouts.numbers_row("pqr", [f"{fixed(degrees(rate))}°/s" for rate in state.rates_rad_s])
        if model := self.source.model:
            body = model.body
            energy, momentum_W = energy_and_momentum(state, body)
            decimals = 3 if hypot(*momentum_W) > 0.1 else 5
            text.subtitle("Momentum H, N m s, world axes", palette.series[1])
            readouts.numbers_row(("north", "east", "down"), [fixed(part, decimals) for part in momentum_W])
            readouts.row("kinetic energy", f"{fixed(energy, decimals + 1)} J")
            if any(body.damping) and controls.button_row("Switch the dampers off to free it"):
                lab.request(DAMPERS_OFF)
        else:
            text.note(f"{self.source.noun} gives no inertia, so only the motion is drawn.")
        if not lab.layout.is_presenting:
            option_controls.choice(lab, "ellipsoid", "Ellipsoid", {"shown": True, "hidden": False})
            option_controls.choice(lab, "trail", "Nose trail", {"fading": True, "off": False})
            if example := controls.button_row(*_EXAMPLES):
                lab.request(OpenFile(built_in_scenarios()[_EXAMPLES[example]]))

    def values(self) -> dict[str, Quantity]:
        model = self.source.model
        if not model:
            return super().values()
        energy, momentum_W = energy_and_momentum(self.display.state, model.body)
        momentum = quantities("momentum_north momentum_east momentum_down", momentum_W, " N m s", 3)
        rates = self.display.state.rates_rad_s
        angles = {
            "spin_to_momentum": quantity(_angle_deg(rates, model.body.momentum_B(rates)), "°"),
            "principal_tilt": quantity(_angle_deg(model.body.principal.R_BP[:, 0], (1, 0, 0)), "°"),
        }
        return super().values() | momentum | angles | {"energy": quantity(energy, " J", 4)}
