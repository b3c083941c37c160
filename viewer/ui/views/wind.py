"""Wind axes: angle of attack, sideslip and bank, and a body force resolved into lift, drag and side force."""

from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np

from viewer.app.lab import Lab
from viewer.app.readouts.live_numbers import Quantity, quantities
from viewer.formats.tables import Range
from viewer.geometry.wind import dcm_body_from_wind, drag_side_lift, effective_wind_angles, wind_axes_rates
from viewer.scene.camera import Framing, Orbit, Rect, Stage
from viewer.scene.wind import wind_scene
from viewer.ui.panels.base import Panel
from viewer.ui.views import option_controls
from viewer.ui.views.base import View
from viewer.ui.views.posing import triple
from viewer.ui.widgets import layout, readouts, text

Rate = Annotated[float, Range(-60, 60)]
Force = Annotated[float, Range(-1e6, 1e6)]


@dataclass(frozen=True)
class Tunnel:
    alpha_deg: Annotated[float, Range(-90, 90)] = 20.0
    beta_deg: Annotated[float, Range(-90, 90)] = 10.0
    bank_deg: Annotated[float, Range(-180, 180)] = 10.0
    force_lb: tuple[Force, Force, Force] = (21.7, -33.0, -91.0)
    speed_ft_s: Annotated[float, Range(0, 1000)] = 200.0
    matrix_to: Literal["body", "wind"] = "body"
    rates_deg_s: tuple[Rate, Rate, Rate] = (10.0, 5.0, -4.0)
    alpha_rate_deg_s: Rate = 2.0
    beta_rate_deg_s: Rate = -3.0

    @property
    def angles_rad(self) -> tuple[float, float, float]:
        return triple(np.radians([self.alpha_deg, self.beta_deg, self.bank_deg]).tolist())


def _matrix(lab: Lab) -> None:
    tunnel: Tunnel = lab.view.options
    R_BV = dcm_body_from_wind(*tunnel.angles_rad)
    option_controls.choice(lab, "matrix_to", "", {"Wind to body": "body", "Body to wind": "wind"})
    text.note("X(φ) Y(α) Z(−β)" if tunnel.matrix_to == "body" else "Its transpose: Z(β) Y(−α) X(−φ)")
    readouts.matrix(R_BV if tunnel.matrix_to == "body" else R_BV.T)


def _velocity(lab: Lab) -> None:
    values = lab.numbers
    option_controls.slider(lab, "speed_ft_s", "Airspeed V", "%.0f ft/s")
    text.note("Along body x, y and z: V times the first column of the wind to body matrix")
    readouts.numbers_row("uvw", [values[name].text for name in "uvw"])


def _rates(lab: Lab) -> None:
    values = lab.numbers
    option_controls.number_fields(lab, "rates_deg_s", "p, q, r in °/s")
    option_controls.slider(lab, "alpha_rate_deg_s", "Rate of α", "%.1f°/s", lab.palette.pitch)
    option_controls.slider(lab, "beta_rate_deg_s", "Rate of β", "%.1f°/s", lab.palette.yaw)
    text.note("The wind axes then rotate, about themselves, at")
    readouts.numbers_row(("wind x", "wind y", "wind z"), [values[f"{name}_wind"].text for name in "pqr"])


class WindView(View[Tunnel]):
    name = "wind"
    title = "Wind"
    group = "Frames"
    tab_order = 210
    Options = Tunnel
    home = Orbit(58, -24)
    panels = (
        Panel("velocity", "Velocity: u, v and w", _velocity),
        Panel("matrix", "Matrix", _matrix),
        Panel("rates", "How fast the wind axes rotate", _rates),
    )

    def stages(self, lab: Lab, rect: Rect) -> list[Stage]:
        shapes = wind_scene(*self.options.angles_rad, np.array(self.options.force_lb), lab.look)
        stage = self.stage(
            lab, rect, shapes, dcm_body_from_wind(*self.options.angles_rad).T, Framing(2.5, 1.75, (0.3, 0, -0.4))
        )
        if stage.compass:
            stage.compass = list(zip(("wind x", "wind y", "wind z"), np.eye(3), strict=True))
        return [stage]

    def draw_readouts(self, lab: Lab) -> None:
        palette = lab.palette
        option_controls.slider(lab, "beta_deg", "Sideslip β", colour=palette.yaw)
        option_controls.slider(lab, "alpha_deg", "Attack α", colour=palette.pitch)
        option_controls.slider(lab, "bank_deg", "Bank φ", colour=palette.roll)
        values = lab.numbers
        readouts.row("effective α", values["alpha_effective"].text, colour=palette.pitch)
        readouts.row("effective β", values["beta_effective"].text, colour=palette.yaw)
        layout.gap()
        text.note("The force along body x, y and z")
        option_controls.number_fields(lab, "force_lb", "Force, lb")
        for key, name, colour in zip(
            ("drag", "side", "lift"), ("drag", "side force", "lift"), palette.series, strict=False
        ):
            readouts.row(name, values[key].text, colour=colour)

    def values(self) -> dict[str, Quantity]:
        tunnel, angles_rad = self.options, self.options.angles_rad
        rates_deg_s = wind_axes_rates(
            np.array(tunnel.rates_deg_s), *angles_rad, tunnel.alpha_rate_deg_s, tunnel.beta_rate_deg_s
        )
        return {
            **quantities("u v w", tunnel.speed_ft_s * dcm_body_from_wind(*angles_rad)[:, 0], " ft/s"),
            **quantities("p_wind q_wind r_wind", rates_deg_s, "°/s", 3),
            **quantities("alpha beta bank", np.degrees(angles_rad), "°"),
            **quantities("alpha_effective beta_effective", np.degrees(effective_wind_angles(*angles_rad)), "°"),
            **quantities("drag side lift", drag_side_lift(self.options.force_lb, *angles_rad), " lb", 3),
        }
