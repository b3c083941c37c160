"""Inertial, Earth-fixed and north-east-down axes, and the launch example flown in all of them."""

from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from numpy.typing import ArrayLike

from viewer.app.lab import Lab
from viewer.app.readouts.live_numbers import Quantity, quantities, quantity
from viewer.app.sources.base import Source
from viewer.app.views.view_model import Playable
from viewer.formats.tables import Range
from viewer.geometry.arrays import Array
from viewer.geometry.earth import (
    dcm_earth_from_inertial,
    dcm_ned_from_earth,
    earth_velocity_from_inertial,
    ned_position_from_earth,
)
from viewer.scene.camera import Framing, Orbit, Rect, Stage
from viewer.scene.display_state import DisplayState
from viewer.scene.earth import earth_scene, vehicle_shapes
from viewer.scene.numbers import grouped
from viewer.ui.panels.base import Panel
from viewer.ui.views import option_controls
from viewer.ui.views.base import View
from viewer.ui.widgets import readouts, text
from viewer.ui.widgets.style import SMALL

# The worked example's own figures: feet, and a day of exactly 24 hours.
RADIUS_FT, RATE_RAD_S = 2.0973364e7, 2 * np.pi / 86400
_PLAYS = {"launch": Playable("time_s", 0.0, 700.0, 10.0, "Time"), "day": Playable("time_s", 0.0, 86400.0, 16.0, "Time")}
_TITLES = ("Inertial x, y, z", "Earth-fixed x, y, z", "NED of the site at t = 0", "NED of the site now")


@dataclass(frozen=True)
class Launch:
    """The vehicle starts at u₀ and gains aₓ along the site's first up, and gains a_y along its first east, for ever."""

    time_s: Annotated[float, Range(0, 86400)] = 50.0
    latitude_deg: Annotated[float, Range(-90, 90)] = 0.0
    longitude_deg: Annotated[float, Range(-180, 180)] = 0.0
    start_ft_s: Annotated[float, Range(0, 5000)] = 100.0
    up_ft_s2: Annotated[float, Range(0, 100)] = 25.0
    east_ft_s2: Annotated[float, Range(-100, 100)] = 50.0
    shown: Literal["position", "velocity"] = "position"
    plays: Literal["launch", "day"] = "launch"

    @property
    def site_rad(self) -> tuple[float, float]:
        return np.radians(self.latitude_deg), np.radians(self.longitude_deg)

    @property
    def R_EI(self) -> Array:
        return dcm_earth_from_inertial(self.time_s, earth_rate_rad_s=RATE_RAD_S)

    def path_ft(self, times_s: ArrayLike) -> Array:
        """Return inertial positions, shape (..., 3)."""
        t = np.asarray(times_s)
        height, downrange = self.start_ft_s * t + self.up_ft_s2 * t**2 / 2, self.east_ft_s2 * t**2 / 2
        return np.asarray(np.stack([0 * t, downrange, -RADIUS_FT - height], -1) @ dcm_ned_from_earth(*self.site_rad))

    def positions_ft(self) -> dict[str, Array]:
        inertial = self.path_ft(self.time_s)
        earth = self.R_EI @ inertial
        launch, site = (ned_position_from_earth(point, *self.site_rad, RADIUS_FT) for point in (inertial, earth))
        return {"inertial": inertial, "earth": earth, "launch": launch, "site": site}

    def velocities_ft_s(self) -> dict[str, Array]:
        """In a frame that turns with the Earth, the velocity is that over the ground."""
        R_NE, t = dcm_ned_from_earth(*self.site_rad), self.time_s
        launch = np.array([0, self.east_ft_s2 * t, -self.start_ft_s - self.up_ft_s2 * t])
        inertial = R_NE.T @ launch
        earth = earth_velocity_from_inertial(self.path_ft(t), inertial, t, earth_rate_rad_s=RATE_RAD_S)
        return {"inertial": inertial, "earth": earth, "launch": launch, "site": R_NE @ earth}


def _matrices(lab: Lab) -> None:
    launch: Launch = lab.view.options
    text.note("Inertial to Earth-fixed: Z(Ω t)")
    readouts.matrix(launch.R_EI)
    text.note("Earth-fixed to NED: Y(−90° − λ) Z(L)")
    readouts.matrix(dcm_ned_from_earth(*launch.site_rad))


def _vehicle(lab: Lab) -> None:
    text.note("Its first speed upward in ft/s, and its steady accelerations in ft/s², all in inertial space")
    option_controls.slider(lab, "start_ft_s", "Speed u₀", "%.0f")
    option_controls.slider(lab, "up_ft_s2", "Upward", "%.1f")
    option_controls.slider(lab, "east_ft_s2", "Eastward", "%.1f")


class EarthView(View[Launch]):
    name = "earth"
    title = "Earth"
    group = "Frames"
    tab_order = 200
    Options = Launch
    home = Orbit(128, -22)
    panels = (Panel("matrices", "Matrices", _matrices), Panel("vehicle", "The vehicle", _vehicle))
    playable = _PLAYS["launch"]

    def update(self, source: Source, display: DisplayState, is_live: bool) -> None:
        self.playable = _PLAYS[self.options.plays]

    def stages(self, lab: Lab, rect: Rect) -> list[Stage]:
        launch = self.options
        shapes = earth_scene(RATE_RAD_S * launch.time_s, *launch.site_rad, lab.palette, launch.shown == "position")
        path_I = launch.path_ft(launch.time_s * np.linspace(0, 1, 60) ** 2) / RADIUS_FT
        arrows_I = {}
        if launch.shown == "velocity":
            velocities = launch.velocities_ft_s()
            R_IE = launch.R_EI.T
            arrows_I = {"inertial": velocities["inertial"], "relative to the Earth": R_IE @ velocities["earth"]}
        shapes += vehicle_shapes(path_I, arrows_I, lab.palette)
        return [self.stage(lab, rect, shapes, framing=Framing(2.4, 1.9, (0, 0, 0.2), is_z_up=True))]

    def draw_readouts(self, lab: Lab) -> None:
        launch, palette = self.options, lab.palette
        option_controls.choice(lab, "plays", "Time span", {"the launch": "launch", "a whole day": "day"})
        option_controls.slider(lab, "time_s", "Time t", "%.0f s", palette.series[0], log=True)
        option_controls.slider(lab, "longitude_deg", "Longitude L", colour=palette.series[2])
        option_controls.slider(lab, "latitude_deg", "Latitude λ", colour=palette.series[3])
        readouts.row("The Earth has rotated Ω t", lab.numbers["turn"].text)
        option_controls.choice(lab, "shown", "", {"Position, ft": "position", "Velocity, ft/s": "velocity"})
        vectors = launch.positions_ft() if launch.shown == "position" else launch.velocities_ft_s()
        colours = (palette.text, palette.series[0], palette.series[1], palette.series[1])
        for title, colour, vector in zip(_TITLES, colours, vectors.values(), strict=True):
            text.subtitle(title, colour, SMALL)
            readouts.row("", *map(grouped, vector), cell_width=97, size=SMALL)
        if launch.shown == "velocity":
            text.note("The second and the last are relative to the Earth.")

    def values(self) -> dict[str, Quantity]:
        launch = self.options
        found = quantities("latitude longitude", (launch.latitude_deg, launch.longitude_deg), "°")
        found |= {
            "time": quantity(launch.time_s, " s", 0),
            "turn": quantity(np.degrees(RATE_RAD_S * launch.time_s), "°", 2),
        }
        for vectors, mark, unit in ((launch.positions_ft(), "", "ft"), (launch.velocities_ft_s(), "v", "ft/s")):
            for frame, vector in vectors.items():
                for axis, part in zip("xyz", vector.tolist(), strict=True):
                    found[f"{frame}_{mark}{axis}"] = Quantity(part, f"{grouped(part)}\u00a0{unit}")
        return found
