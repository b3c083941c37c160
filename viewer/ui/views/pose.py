"""An attitude set by dragging rings, by sliders or by typing, in the gimbals of any sequence."""

from dataclasses import replace
from math import degrees, pi, remainder
from typing import TYPE_CHECKING, Any

import numpy as np

from viewer.dynamics import Scenario, Start, YawPitchRoll
from viewer.geometry.axis_angle import axis_angle_from_quaternion
from viewer.geometry.euler import euler_from_quaternion
from viewer.geometry.frames import convert_attitude
from viewer.scene.bodies import BODIES
from viewer.scene.camera import Framing, Rect, Stage
from viewer.scene.gimbal_scene import FRD_FROM_FLU, NED_FROM_WORLD, RIG_FRAMING, gimbal_scene
from viewer.scene.overlays import rotation_axis
from viewer.scene.picking import pick_ring
from viewer.scene.rig import RING_PARTS, Rig
from viewer.scene.shapes import placed
from viewer.ui import controls, widgets
from viewer.ui.panels.angles import large_angles
from viewer.ui.views.base import Drag, Quantity, View, quantities, quantity
from viewer.ui.views.pose_options import PRESET_BODIES, Pose
from viewer.ui.views.pose_panels import AXIS_PANEL, POSE_PANELS, euler_rates_deg_s, from_lock_deg
from viewer.ui.views.posing import posed_rig, triple

if TYPE_CHECKING:
    from viewer.ui.lab import Lab

_FRAMING_WITH_POSTS = Framing(2.4, 2.45, (0, 0, 0.42))
_WORLD_AXES = {"NED": ("north", "east", "down"), "NWU": ("north", "west", "up"), "ENU": ("east", "north", "up")}


class PoseView(View[Pose]):
    name, title, group, Options = "pose", "Rings", "Pose", Pose
    panels = POSE_PANELS

    def enter(self, lab: "Lab", previous: View[Any]) -> None:
        if previous.follows_time:
            self.options.set_attitude(convert_attitude(lab.reading.state.q_WB, "NED", self.options.frame))

    def _rig(self, lab: "Lab") -> Rig:
        pose = self.options
        names = [*pose.names, "fixed"][:3]
        return posed_rig(
            pose.angles_deg, pose.sequence, pose.extrinsic, names, pose.colours(lab.palette), pose.frame != "NED"
        )

    def stages(self, lab: "Lab", rect: Rect) -> list[Stage]:
        pose, look, rig = self.options, lab.look, self._rig(lab)
        R_WB, to_ned = rig.frames[3], NED_FROM_WORLD[pose.frame]
        R_WD = R_WB if pose.frame == "NED" else R_WB @ FRD_FROM_FLU  # D: the FRD axes that aircraft are modelled in.
        if pose.preset in PRESET_BODIES:
            look = replace(look, body=BODIES[PRESET_BODIES[pose.preset]]())
        body_matrix = R_WB if pose.preset in PRESET_BODIES else R_WD
        shapes = gimbal_scene(rig, body_matrix, look, pose.frame, pose.unit == "radians", inner_ring=pose.preset != "G")
        marks = rig.lock_marks(look.palette)
        axis_W, angle_rad = axis_angle_from_quaternion(pose.q_WB)
        if AXIS_PANEL.name in lab.room.panels and angle_rad > 1e-9:
            marks += rotation_axis(axis_W, f"axis, {pose.shown(degrees(angle_rad))}", look.palette.accent)
        framing = RIG_FRAMING if rig.gimbals[0].axis == 2 else _FRAMING_WITH_POSTS
        stage = self.stage(lab, rect, shapes + placed(marks, to_ned), to_ned @ R_WD, framing)
        if stage.compass:
            names = (f"{letter} {name}" for letter, name in zip("xyz", _WORLD_AXES[pose.frame], strict=True))
            stage.compass = list(zip(names, to_ned.T, strict=True))
        return [stage]

    def grab(self, lab: "Lab", stages: list[Stage], x: float, y: float) -> Drag | None:
        pose = self.options
        levels = [level for level in range(len(pose.names)) if RING_PARTS[level] not in lab.look.hidden]
        picked = pick_ring(self._rig(lab), levels, NED_FROM_WORLD[pose.frame], stages[0], x, y)
        if picked is None:
            return None
        level, rad_per_px = picked
        place = 2 - level if pose.extrinsic else level

        def drag(right_px: float, down_px: float) -> None:
            self._turn(place, pose.angles_deg[place] + degrees(rad_per_px @ (right_px, down_px)))

        return drag

    def _turn(self, place: int, angle_deg: float) -> None:
        angles = self.options.angles_deg
        self.options.angles_deg = triple([*angles[:place], remainder(angle_deg, 360), *angles[place + 1 :]])

    def draw_readouts(self, lab: "Lab") -> None:
        pose = self.options
        kind = "extrinsic" if pose.extrinsic else "intrinsic"
        widgets.text(f"{pose.sequence}, {kind}, {pose.frame}", lab.palette.accent, bold=True)
        limit, shown, deg_per_unit = (180, "%.1f°", 1) if pose.unit == "degrees" else (pi, "%.3f rad", 180 / pi)
        for place, (name, colour) in enumerate(zip(pose.names, pose.colours(lab.palette), strict=False)):
            large_angles([name], [pose.shown(pose.angles_deg[place])], [colour], 36.0)
            value = controls.bare_slider(name, pose.angles_deg[place] / deg_per_unit, limit, shown)
            if value is not None:
                self._turn(place, value * deg_per_unit)
        widgets.gap(0)
        if controls.buttons("Fly on from this pose"):
            self.take_controls(lab)

    def take_controls(self, lab: "Lab") -> None:
        q_WB = convert_attitude(self.options.q_WB, self.options.frame, "NED")
        yaw, pitch, roll = np.degrees(euler_from_quaternion(q_WB)).tolist()
        start = Start(euler_deg=YawPitchRoll(yaw=yaw, pitch=pitch, roll=roll))
        if lab.flight:
            lab.flight.fly_from(start=start)
        else:
            lab.start_flight(Scenario(start=start), "", {})
        lab.playback.paused, lab.playback.stop_at_s = False, None
        lab.visit("fly")

    def reset(self, lab: "Lab") -> None:
        self.options.angles_deg = (0.0, 0.0, 0.0)

    def hints(self, lab: "Lab") -> dict[str, tuple[str, ...]]:
        return {"Drag a ring to turn it, or the background to orbit": (), **super().hints(lab)}

    def values(self, lab: "Lab") -> dict[str, Quantity]:
        return {
            **quantities("angle_1 angle_2 angle_3", self.options.angles_deg, "°"),
            **quantities("rate_1 rate_2 rate_3", euler_rates_deg_s(self.options), "°/s", 2),
            "from_lock": quantity(from_lock_deg(self.options), "°"),
        }
