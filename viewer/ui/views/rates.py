"""The classic figure: one angular velocity, as the sum of the body rates and as the sum of the Euler rates."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np

from viewer.app.lab import Lab
from viewer.app.readouts.live_numbers import Quantity, quantities, quantity
from viewer.app.views.view_model import Playable, ShownAttitude
from viewer.formats.tables import Range
from viewer.geometry.arrays import Array
from viewer.geometry.euler import matrix_from_euler, quaternion_from_euler
from viewer.geometry.rates import euler_rates_from_body_rates
from viewer.scene.camera import Framing, Orbit, Rect, Stage
from viewer.scene.numbers import fixed
from viewer.scene.palette import Colour
from viewer.scene.rig import aircraft_rig
from viewer.scene.shapes import ORIGIN, Shape, Solid, arrow, dashed, named_arrow, solid
from viewer.ui.views import option_controls, posing
from viewer.ui.views.base import View, floor_under
from viewer.ui.widgets import layout, readouts, text

Rate = Annotated[float, Range(-60, 60)]
_LONGEST_ARROW = 1.75
_FRAMING = Framing(2.05, 2.4, (0, 0, -0.3))


@dataclass(frozen=True)
class Spin(posing.HandSetAngles):
    yaw_deg: Annotated[float, Range(-180, 180)] = 0.0
    pitch_deg: Annotated[float, Range(-89, 89)] = 30.0
    roll_deg: Annotated[float, Range(-180, 180)] = 10.0
    rates_deg_s: tuple[Rate, Rate, Rate] = (3.0, 8.0, 11.0)

    def euler_rates_deg_s(self) -> Array:
        return euler_rates_from_body_rates(self.angles_rad, self.rates_deg_s)

    def body_parts_W(self) -> Array:
        """Rows are p, q and r along their axes."""
        return np.asarray((matrix_from_euler(self.angles_rad) * self.rates_deg_s).T)

    def euler_parts_W(self) -> Array:
        """Rows are the yaw, pitch and roll rates along the pivots of their rings."""
        frames = [matrix_from_euler(self.angles_rad * (np.arange(3) < level)) for level in range(3)]
        pivots_W = np.array([R_WF[:, 2 - level] for level, R_WF in enumerate(frames)])
        return np.asarray(pivots_W * self.euler_rates_deg_s()[:, None])


def _vector_sum(parts_W: Array, names: Sequence[str], colours: Sequence[Colour], total_colour: Colour) -> list[Shape]:
    """Each part from the centre, and dashed copies laid head to tail as far as their sum."""
    shapes: list[Shape] = []
    for place, (part, name, colour) in enumerate(zip(parts_W, names, colours, strict=True)):
        if np.linalg.norm(part) > 0.12:
            shapes += named_arrow(ORIGIN, part, name, colour, 4.5)
        elif np.linalg.norm(part) > 0.03:  # A name would seem to point at nothing.
            shapes.append(arrow(ORIGIN, part, colour, 4.5))
        if place:
            shapes.append(dashed(parts_W[:place].sum(axis=0), parts_W[: place + 1].sum(axis=0), colour, 2.2, 9))
    return shapes + named_arrow(ORIGIN, parts_W.sum(axis=0), "ω", total_colour, 5.5)


class RatesView(View[Spin]):
    name = "rates"
    title = "Rates"
    group = "Theory"
    tab_order = 170
    Options = Spin
    home = Orbit(48, -20)
    is_wide = True
    playable = Playable("pitch_deg", 0.0, 86.0, 8.0, "Pitch")

    def stages(self, lab: Lab, rect: Rect) -> list[Stage]:
        spin, palette = self.options, lab.palette
        rig = aircraft_rig("A", spin.angles_rad.tolist(), palette)
        body_parts_W, euler_parts_W = spin.body_parts_W(), spin.euler_parts_W()
        spin_deg_s = max(float(np.linalg.norm(spin.rates_deg_s)), 1e-9)
        shrinking = max(float(np.linalg.norm(euler_parts_W, axis=1).max()) / spin_deg_s, 1)
        scale = _LONGEST_ARROW / spin_deg_s
        body = solid(lab.look.body, 1.25 * rig.frames[3], opacity=0.18)
        rings = [replace(ring, opacity=0.3) for ring in rig.rings(palette, lab.look.hidden) if isinstance(ring, Solid)]
        by_body = _vector_sum(scale * body_parts_W, "pqr", palette.axes, palette.text)
        by_rings = _vector_sum(
            scale / shrinking * euler_parts_W, ("yaw rate", "pitch rate", "roll rate"), palette.angles, palette.text
        )
        floor = floor_under(lab, 1.7)
        left, right = rect.cells(2)
        stages = [
            self.stage(lab, left, [*floor, body, *by_body], rig.frames[3], _FRAMING),
            self.stage(lab, right, [*floor, body, *rings, *by_rings], rig.frames[3], _FRAMING),
        ]
        stages[0].title, stages[0].caption = "Body rates", "along the body's axes"
        stages[1].title, stages[1].caption = "Euler rates", "along the rings' pivots"
        if shrinking > 1.05:
            stages[1].caption += f", drawn {shrinking:.1f} times smaller"
        return stages

    def draw_readouts(self, lab: Lab) -> None:
        spin, palette = self.options, lab.palette
        option_controls.yaw_pitch_roll(lab)
        layout.gap()
        text.subtitle("Body rates")
        option_controls.sliders(lab, "rates_deg_s", "pqr", palette.axes, 60, "%.1f°/s")
        layout.gap()
        text.subtitle("Euler rates")
        rates = [f"{fixed(rate)}°/s" for rate in spin.euler_rates_deg_s()]
        readouts.large_angles(("yaw", "pitch", "roll"), rates, palette.angles, 38.0)
        readouts.row("each set sums to ω; |ω| =", lab.numbers["spin"].text)

    def shown_attitude(self) -> ShownAttitude:
        return ShownAttitude(quaternion_from_euler(self.options.angles_rad))

    def values(self) -> dict[str, Quantity]:
        spin = self.options
        return {
            **spin.quantities(),
            **quantities("p q r yaw_rate pitch_rate roll_rate", [*spin.rates_deg_s, *spin.euler_rates_deg_s()], "°/s"),
            "spin": quantity(float(np.linalg.norm(spin.rates_deg_s)), "°/s"),
        }
