"""Inertial, Earth-fixed and north-east-down axes, opening on the launch example."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

import numpy as np

from viewer.formats.tables import Range
from viewer.geometry.arrays import Array
from viewer.geometry.earth import dcm_earth_from_inertial, dcm_ned_from_earth, ned_position_from_earth
from viewer.scene.camera import Framing, Orbit, Rect, Stage
from viewer.scene.earth import earth_scene
from viewer.scene.numbers import grouped
from viewer.ui import controls, widgets
from viewer.ui.panels import Panel
from viewer.ui.style import SMALL
from viewer.ui.views.base import Quantity, View, quantities, quantity

if TYPE_CHECKING:
    from viewer.ui.lab import Lab

# The worked example's own figures: feet, and a day of exactly 24 hours.
RADIUS_FT, RATE_RAD_S = 2.0973364e7, 2 * np.pi / 86400
DOWNRANGE_FT, HEIGHT_FT = 62500.0, 36250.0


@dataclass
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


def _matrices(lab: "Lab") -> None:
    launch: Launch = lab.view.options
    widgets.note("Inertial to Earth-fixed: Z(Ω t)")
    widgets.matrix(dcm_earth_from_inertial(launch.time_s, earth_rate_rad_s=RATE_RAD_S))
    widgets.note("Earth-fixed to NED: Y(−90° − λ) Z(L)")
    widgets.matrix(dcm_ned_from_earth(*launch.site_rad))


class EarthView(View[Launch]):
    name, title, group, Options = "earth", "Earth", "Frames", Launch
    home = Orbit(128, -22)
    panels = (Panel("matrices", "Matrices", _matrices),)
    playable = ("time_s", 0.0, 86400.0, 16.0)

    def stages(self, lab: "Lab", rect: Rect) -> list[Stage]:
        launch = self.options
        vehicle_I = launch.positions_ft()["inertial"] / RADIUS_FT
        shapes = earth_scene(RATE_RAD_S * launch.time_s, *launch.site_rad, vehicle_I, lab.palette)
        return [self.stage(lab, rect, shapes, framing=Framing(2.4, 2.15, (0, 0, 0.2), is_z_up=True))]

    def draw_readouts(self, lab: "Lab") -> None:
        launch, palette = self.options, lab.palette
        controls.option_slider(launch, "time_s", "Time t", "%.0f s", palette.series[0])
        controls.option_slider(launch, "longitude_deg", "Longitude L", colour=palette.series[2])
        controls.option_slider(launch, "latitude_deg", "Latitude λ", colour=palette.series[3])
        widgets.row("The Earth has turned Ω t", self.values(lab)["turn"].text)
        widgets.note("One vehicle's position, in feet")
        titles = ("Inertial", "Earth-fixed", "NED of the site at t = 0", "NED of the site now")
        colours = (palette.text, palette.series[0], palette.series[1], palette.series[1])
        for title, colour, position in zip(titles, colours, launch.positions_ft().values(), strict=True):
            widgets.text(title, colour, SMALL, bold=True)
            widgets.row("", *map(grouped, position), cell_width=97, size=SMALL)

    def values(self, lab: "Lab") -> dict[str, Quantity]:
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
