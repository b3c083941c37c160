"""Inertial, Earth-fixed and north-east-down axes, opening on the launch example."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from viewer.app.lab import Lab
from viewer.app.live_numbers import Quantity, quantities, quantity
from viewer.app.view_model import Playable
from viewer.formats.tables import Range
from viewer.geometry.arrays import Array
from viewer.geometry.earth import dcm_earth_from_inertial, dcm_ned_from_earth, ned_position_from_earth
from viewer.scene.camera import Framing, Orbit, Rect, Stage
from viewer.scene.earth import earth_scene
from viewer.scene.numbers import grouped
from viewer.ui.panels.base import Panel
from viewer.ui.views import option_controls
from viewer.ui.views.base import View
from viewer.ui.widgets import readouts, text
from viewer.ui.widgets.style import SMALL

# The worked example's own figures: feet, and a day of exactly 24 hours.
RADIUS_FT, RATE_RAD_S = 2.0973364e7, 2 * np.pi / 86400
DOWNRANGE_FT, HEIGHT_FT = 62500.0, 36250.0


@dataclass(frozen=True)
class Launch:
    time_s: Annotated[float, Range(0, 86400)] = 50.0
    latitude_deg: Annotated[float, Range(-90, 90)] = 0.0
    longitude_deg: Annotated[float, Range(-180, 180)] = 0.0

    @property
    def site_rad(self) -> tuple[float, float]:
        return np.radians(self.latitude_deg), np.radians(self.longitude_deg)

    def positions_ft(self) -> dict[str, Array]:
        """The vehicle stays at one point of inertial space: east of and above where the site was at t = 0."""
        inertial = dcm_ned_from_earth(*self.site_rad).T @ (0, DOWNRANGE_FT, -RADIUS_FT - HEIGHT_FT)
        earth = dcm_earth_from_inertial(self.time_s, earth_rate_rad_s=RATE_RAD_S) @ inertial
        launch, site = (ned_position_from_earth(point, *self.site_rad, RADIUS_FT) for point in (inertial, earth))
        return {"inertial": inertial, "earth": earth, "launch": launch, "site": site}


def _matrices(lab: Lab) -> None:
    launch: Launch = lab.view.options
    text.note("Inertial to Earth-fixed: Z(Ω t)")
    readouts.matrix(dcm_earth_from_inertial(launch.time_s, earth_rate_rad_s=RATE_RAD_S))
    text.note("Earth-fixed to NED: Y(−90° − λ) Z(L)")
    readouts.matrix(dcm_ned_from_earth(*launch.site_rad))


class EarthView(View[Launch]):
    name = "earth"
    title = "Earth"
    group = "Frames"
    tab_order = 200
    Options = Launch
    home = Orbit(128, -22)
    panels = (Panel("matrices", "Matrices", _matrices),)
    playable = Playable("time_s", 0.0, 86400.0, 16.0)

    def stages(self, lab: Lab, rect: Rect) -> list[Stage]:
        launch = self.options
        vehicle_I = launch.positions_ft()["inertial"] / RADIUS_FT
        shapes = earth_scene(RATE_RAD_S * launch.time_s, *launch.site_rad, vehicle_I, lab.palette)
        return [self.stage(lab, rect, shapes, framing=Framing(2.4, 2.15, (0, 0, 0.2), is_z_up=True))]

    def draw_readouts(self, lab: Lab) -> None:
        launch, palette = self.options, lab.palette
        option_controls.slider(lab, "time_s", "Time t", "%.0f s", palette.series[0])
        option_controls.slider(lab, "longitude_deg", "Longitude L", colour=palette.series[2])
        option_controls.slider(lab, "latitude_deg", "Latitude λ", colour=palette.series[3])
        readouts.row("The Earth has turned Ω t", self.values()["turn"].text)
        text.note("One vehicle's position, in feet")
        titles = ("Inertial", "Earth-fixed", "NED of the site at t = 0", "NED of the site now")
        colours = (palette.text, palette.series[0], palette.series[1], palette.series[1])
        for title, colour, position in zip(titles, colours, launch.positions_ft().values(), strict=True):
            text.subtitle(title, colour, SMALL)
            readouts.row("", *map(grouped, position), cell_width=97, size=SMALL)

    def values(self) -> dict[str, Quantity]:
        launch = self.options
        found = quantities("latitude longitude", (launch.latitude_deg, launch.longitude_deg), "°")
        found |= {
            "time": quantity(launch.time_s, " s", 0),
            "turn": quantity(np.degrees(RATE_RAD_S * launch.time_s), "°", 2),
        }
        for frame, position in launch.positions_ft().items():
            for axis, part in zip("xyz", position.tolist(), strict=True):
                found[f"{frame}_{axis}"] = Quantity(part, f"{grouped(part)}\u00a0ft")
        return found
