"""A camera of sequence C, its perspective and parallel pictures, and a tilted image plane."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from viewer.app.lab import Lab
from viewer.app.readouts.live_numbers import Quantity, quantities, quantity
from viewer.formats.tables import Range
from viewer.geometry.tilted_image import tilt_for_parallel_verticals
from viewer.scene.camera import Framing, Orbit, Rect, Stage
from viewer.scene.studio import Parallel, StudioCamera, street
from viewer.ui.panels.base import Panel
from viewer.ui.views import option_controls
from viewer.ui.views.base import View
from viewer.ui.widgets import controls, layout, readouts, text

_CAPTIONS = {"camera": "Parallel", "isometric": "Isometric", "cabinet": "Cabinet"}


@dataclass(frozen=True)
class Shot:
    azimuth_deg: Annotated[float, Range(-180, 180)] = 30.0
    elevation_deg: Annotated[float, Range(-30, 30)] = 18.0
    roll_deg: Annotated[float, Range(-30, 30)] = 0.0
    distance: Annotated[float, Range(3, 8)] = 3.4
    tilt_deg: Annotated[float, Range(-35, 35)] = 0.0
    swing_deg: Annotated[float, Range(-25, 25)] = 0.0
    parallel: Parallel = "camera"

    def camera(self) -> StudioCamera:
        angles_rad = np.radians([self.azimuth_deg, self.elevation_deg, self.roll_deg])
        return StudioCamera(angles_rad, self.distance, np.radians([self.tilt_deg, self.swing_deg]))

    def upright_plane(self) -> dict[str, float]:
        """The tilt and swing that keep the verticals parallel."""
        tilt_deg, swing_deg = np.degrees(tilt_for_parallel_verticals(self.camera().angles_rad)).tolist()
        return {"tilt_deg": tilt_deg, "swing_deg": swing_deg}


def _own_camera(lab: Lab) -> None:
    text.note("The camera that you orbit with the mouse has ZXY angles too.")
    readouts.row("azimuth γ", quantity(lab.view.orbit.azimuth_deg, "°").text, colour=lab.palette.yaw)
    readouts.row("elevation α", quantity(lab.view.orbit.elevation_deg, "°").text, colour=lab.palette.pitch)


class ProjectionView(View[Shot]):
    name = "projection"
    title = "Projection"
    group = "Cameras"
    tab_order = 300
    Options = Shot
    home = Orbit(98, -17)
    panels = (Panel("own-camera", "The viewer's own camera", _own_camera),)

    def stages(self, lab: Lab, rect: Rect) -> list[Stage]:
        camera, palette = self.options.camera(), lab.palette
        width = min(0.44 * rect.width, 0.68 * rect.height)
        outside, column = rect.inset(right=width + 12), rect.inset(rect.width - width - 12, 6, 12, 6)
        centre_W = camera.eye_W * (0.42, 0.42, 0) + (0, 0, 0.9)
        framing = Framing(0.5 * camera.distance + 1.1, 1.9, (centre_W[0], centre_W[1], centre_W[2]), is_z_up=True)
        scene = street(lab.look)
        top, bottom = (cell.inset(top=4, bottom=4) for cell in column.cells(1, 2))
        is_tilted = abs(self.options.tilt_deg) + abs(self.options.swing_deg) > 1e-9
        title = "Perspective, tilted plane" if is_tilted else "Perspective"
        kind = self.options.parallel
        return [
            self.stage(lab, outside, scene + camera.shapes(palette), framing=framing),
            Stage(top, camera.perspective(top), scene, caption=title, is_framed=True),
            Stage(bottom, camera.parallel(bottom, kind), scene, caption=_CAPTIONS[kind], is_framed=True),
        ]

    def draw_readouts(self, lab: Lab) -> None:
        shot, palette, values = self.options, lab.palette, lab.numbers
        text.subtitle("Camera: ZXY angles, z up", palette.accent)
        option_controls.slider(lab, "azimuth_deg", "Azimuth γ", colour=palette.yaw)
        option_controls.slider(lab, "elevation_deg", "Elevation α", colour=palette.pitch)
        option_controls.slider(lab, "roll_deg", "Roll β", colour=palette.roll)
        option_controls.slider(lab, "distance", "Distance d", "%.1f")
        layout.gap()
        text.subtitle("Image plane", palette.accent)
        option_controls.slider(lab, "tilt_deg", "Tilt δ")
        option_controls.slider(lab, "swing_deg", "Swing ε")
        if controls.button_row("Make the verticals parallel"):
            option_controls.request_change(lab, **shot.upright_plane())
        readouts.row("the verticals meet at", values["convergence"].text)
        layout.gap()
        text.subtitle("Parallel picture", palette.accent)
        option_controls.choice(
            lab, "parallel", "", {"The camera's": "camera", "Isometric": "isometric", "Cabinet": "cabinet"}
        )
        readouts.row("scales of x, y, z", *(values[f"scale_{axis}"].text for axis in "xyz"), cell_width=44)

    def values(self) -> dict[str, Quantity]:
        shot = self.options
        angles_deg = (shot.azimuth_deg, shot.elevation_deg, shot.roll_deg, shot.tilt_deg, shot.swing_deg)
        return {
            **quantities("azimuth elevation roll tilt swing", angles_deg, "°"),
            **quantities("scale_x scale_y scale_z", np.hypot(*shot.camera().parallel_axes(shot.parallel)), "", 2),
            "distance": quantity(shot.distance),
            "convergence": quantity(np.degrees(shot.camera().convergence_rad()), "°", 2),
        }
