"""The same aircraft in rig A and rig B, so that one is seen to lock while the other stays open."""

from math import degrees
from typing import TYPE_CHECKING

from viewer.scene.camera import Framing, Rect, Stage
from viewer.scene.gimbal_scene import gimbal_scene
from viewer.scene.rig import aircraft_rig
from viewer.ui.panels.angles import ORDERS
from viewer.ui.views.timed import NoOptions, TimedView

if TYPE_CHECKING:
    from viewer.ui.lab import Lab

_FRAMING = Framing(2.2, 2.55, (0, 0, 0.02))


class RigsView(TimedView[NoOptions]):
    name, title, Options = "rigs", "A and B", NoOptions
    is_wide, has_compass = True, False

    def stages(self, lab: "Lab", rect: Rect) -> list[Stage]:
        reading, palette, marks, stages = lab.reading, lab.palette, self.marks(lab), []
        for sequence, cell in zip("AB", rect.cells(2), strict=True):
            rig = aircraft_rig(sequence, reading.angles(sequence, lab.settings.continuous_angles), palette)
            shapes = gimbal_scene(rig, reading.drawn_matrix, lab.look) + marks + rig.lock_marks(palette)
            stage = self.stage(lab, cell, shapes, reading.R_WB, _FRAMING)
            is_active = sequence == reading.state.sequence
            from_lock_deg = 90 - abs(degrees(reading.angles(sequence, False)[1 if sequence == "A" else 2]))
            stage.title, stage.colour = f"Rig {sequence}{', active' * is_active}", palette.accent if is_active else None
            stage.caption = f"{ORDERS[sequence]}. {from_lock_deg:\u2007>2.0f}° from lock"
            stages.append(stage)
        return stages + self.instruments(lab, rect, is_central=True)
