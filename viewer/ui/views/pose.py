"""An attitude set by dragging rings, by sliders or by typing, in the gimbals of any sequence."""

from math import degrees, pi
from typing import Any

import numpy as np

from viewer.app.commands.flying import FlyFromView
from viewer.app.commands.messages import Tell
from viewer.app.lab import Lab
from viewer.app.readouts.live_numbers import Quantity, quantities, quantity
from viewer.app.sources.base import Source
from viewer.app.testing.bench import Bench
from viewer.app.views.view_model import PosableView, ShownAttitude
from viewer.formats.attitude_text import Attitude, parse_any
from viewer.geometry.arrays import Array
from viewer.geometry.axis_angle import axis_angle_from_quaternion
from viewer.geometry.frames import convert_attitude
from viewer.scene.bodies import BODIES
from viewer.scene.camera import Framing, Rect, Stage
from viewer.scene.gimbal_scene import FRD_FROM_FLU, NED_FROM_WORLD, RIG_FRAMING, gimbal_scene
from viewer.scene.overlays import rotation_axis
from viewer.scene.picking import pick_ring
from viewer.scene.rig import RING_PARTS, Rig
from viewer.scene.shapes import placed
from viewer.ui.views.base import Drag, Hints, View
from viewer.ui.views.pose_options import PRESET_BODIES, Pose
from viewer.ui.views.pose_panels import AXIS_PANEL, POSE_PANELS, euler_rates_deg_s, from_lock_deg, request_pose
from viewer.ui.views.posing import posed_rig
from viewer.ui.widgets import controls, layout, readouts, text

_FRAMING_WITH_POSTS = Framing(2.4, 2.45, (0, 0, 0.42))
_WORLD_AXES = {"NED": ("north", "east", "down"), "NWU": ("north", "west", "up"), "ENU": ("east", "north", "up")}


def _present_attitude(lab: Lab) -> Array:
    """The timeline stands still in this view, but a sensor goes on."""
    stream = lab.source.stream
    is_live = lab.source.is_following and not lab.playback.paused
    return stream.log.q_WB[-1] if stream and is_live else np.array(lab.display.state.q_WB)


class PoseView(View[Pose], PosableView[Pose]):
    name = "pose"
    title = "Rings"
    group = "Pose"
    tab_order = 100
    Options = Pose
    panels = POSE_PANELS
    pins_readouts = True

    def __init__(self, source: Source, bench: Bench) -> None:
        super().__init__(source, bench)
        self._flights_pose = self.options  # While the options are still these, nobody has set a pose of their own.

    def enter(self, flown_q_WB: Array | None) -> None:
        if flown_q_WB is not None and self.options is self._flights_pose:
            self.options = self._flights_pose = self._posed_like(flown_q_WB, "NED")

    def hand_over(self) -> Array:
        self._flights_pose = self.options
        return convert_attitude(self.options.q_WB, self.options.frame, "NED")

    def reset(self) -> None:
        self.change_options(angles_deg=(0.0, 0.0, 0.0))

    def shown_attitude(self) -> ShownAttitude:
        return ShownAttitude(self.options.q_WB, self.options.frame)

    def read_attitude(self, text: str) -> Attitude:
        pose = self.options
        return parse_any(text, pose.sequence, extrinsic=pose.extrinsic, degrees=pose.unit == "degrees")

    def set_attitude(self, q_WB: Array, frame: str | None) -> None:
        self.options = self._posed_like(q_WB, frame or self.options.frame)

    def _posed_like(self, q_WB: Array, frame: str) -> Pose:
        return self.options.with_attitude(convert_attitude(q_WB, frame, self.options.frame))

    def _rig(self, lab: Lab) -> Rig:
        pose = self.options
        names = [*pose.names, "fixed"][:3]
        return posed_rig(
            pose.angles_deg, pose.sequence, pose.extrinsic, names, pose.colours(lab.palette), pose.frame != "NED"
        )

    def stages(self, lab: Lab, rect: Rect) -> list[Stage]:
        pose, look = self.options, lab.look
        rig = self._rig(lab)
        R_WB = rig.frames[3]
        to_ned = NED_FROM_WORLD[pose.frame]
        R_WD = R_WB if pose.frame == "NED" else R_WB @ FRD_FROM_FLU  # D: the FRD axes that aircraft are modelled in.
        if pose.preset in PRESET_BODIES:
            look = look._replace(body=BODIES[PRESET_BODIES[pose.preset]]())
        body_matrix = R_WB if pose.preset in PRESET_BODIES else R_WD
        shapes = gimbal_scene(rig, body_matrix, look, pose.frame, pose.unit == "radians", inner_ring=pose.preset != "G")
        marks = rig.lock_marks(look.palette)
        axis_W, angle_rad = axis_angle_from_quaternion(pose.q_WB)
        if AXIS_PANEL.name in lab.view_layout.open_panels and angle_rad > 1e-9:
            marks += rotation_axis(axis_W, f"axis, {pose.shown(degrees(angle_rad))}", look.palette.accent)
        framing = RIG_FRAMING if rig.gimbals[0].axis == 2 else _FRAMING_WITH_POSTS
        stage = self.stage(lab, rect, shapes + placed(marks, to_ned), to_ned @ R_WD, framing)
        if stage.compass:
            names = (f"{letter} {name}" for letter, name in zip("xyz", _WORLD_AXES[pose.frame], strict=True))
            stage.compass = list(zip(names, to_ned.T, strict=True))
        return [stage]

    def grab(self, lab: Lab, stages: list[Stage], x: float, y: float) -> Drag | None:
        pose = self.options
        levels = [level for level in range(len(pose.names)) if RING_PARTS[level] not in lab.look.hidden]
        picked = pick_ring(self._rig(lab), levels, NED_FROM_WORLD[pose.frame], stages[0], x, y)
        if picked is None:
            return None
        level, rad_per_px = picked
        place = 2 - level if pose.extrinsic else level

        def drag(right_px: float, down_px: float) -> dict[str, Any]:
            angle_deg = self.options.angles_deg[place] + degrees(rad_per_px @ (right_px, down_px))
            return {"angles_deg": self.options.with_angle(place, angle_deg).angles_deg}

        return drag

    def draw_readouts(self, lab: Lab) -> None:
        pose = self.options
        kind = "extrinsic" if pose.extrinsic else "intrinsic"
        text.subtitle(f"{pose.sequence}, {kind}, {pose.frame}", lab.palette.accent)
        limit, shown, deg_per_unit = (180, "%.1f°", 1) if pose.unit == "degrees" else (pi, "%.3f rad", 180 / pi)
        for place, (name, colour) in enumerate(zip(pose.names, pose.colours(lab.palette), strict=False)):
            readouts.large_angles([name], [pose.shown(pose.angles_deg[place])], [colour], 36.0)
            value = controls.bare_slider(name, pose.angles_deg[place] / deg_per_unit, limit, shown)
            if value is not None:
                request_pose(lab, pose.with_angle(place, value * deg_per_unit))
        layout.gap(0)
        source = lab.source
        owner = "flight" if source.can_fly else "sensor" if source.stream else "log"
        clicked = controls.button_row("Fly on from this pose", f"Use {owner}'s pose")
        if clicked == "Fly on from this pose":
            lab.request(FlyFromView())
        elif clicked:
            taken = self._posed_like(_present_attitude(lab), "NED")
            request_pose(lab, taken)
            if taken == pose:
                lab.request(Tell(f"This is the {owner}'s attitude already."))

    def hints(self, lab: Lab) -> Hints:
        return {"Drag a ring to rotate it, or the background to orbit": (), **super().hints(lab)}

    def values(self) -> dict[str, Quantity]:
        return {
            **quantities("angle_1 angle_2 angle_3", self.options.angles_deg, "°"),
            **quantities("rate_1 rate_2 rate_3", euler_rates_deg_s(self.options), "°/s", 2),
            "from_lock": quantity(from_lock_deg(self.options), "°"),
        }
