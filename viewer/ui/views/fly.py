"""The aircraft in the gimbals of the active sequence."""

from dataclasses import replace
from typing import TYPE_CHECKING

from viewer.scene.camera import Rect, Stage
from viewer.scene.gimbal_scene import gimbal_scene
from viewer.scene.rig import aircraft_rig
from viewer.scene.shapes import Shape, Solid
from viewer.ui.views.timed import NoOptions, TimedView

if TYPE_CHECKING:
    from viewer.ui.lab import Lab

_FADE_S = 0.3


class FlyView(TimedView[NoOptions]):
    name, title, Options = "fly", "Gimbals", NoOptions

    def __init__(self) -> None:
        super().__init__()
        self._sequence, self._switched_at_s = "A", -_FADE_S

    def stages(self, lab: "Lab", rect: Rect) -> list[Stage]:
        reading = lab.reading
        sequence = reading.state.sequence
        rig = aircraft_rig(sequence, reading.angles(sequence, lab.settings.continuous_angles), lab.palette)
        shapes = gimbal_scene(rig, reading.drawn_matrix, lab.look) + self.marks(lab) + self._fading_rings(lab)
        return [self.stage(lab, rect, shapes, reading.R_WB), *self.instruments(lab, rect)]

    def _fading_rings(self, lab: "Lab") -> list[Shape]:
        """Just after a switch the old rings linger, so that the eye can follow what changed."""
        state = lab.reading.state
        if state.sequence != self._sequence:
            self._sequence, self._switched_at_s = state.sequence, state.time_s
        age = (state.time_s - self._switched_at_s) / (_FADE_S * lab.playback.speed)
        if not 0 < age < 1 or lab.playback.paused:
            return []
        other = "B" if state.sequence == "A" else "A"
        rings = aircraft_rig(other, lab.reading.angles(other, True), lab.palette).rings(lab.palette, lab.look.hidden)
        return [replace(ring, opacity=0.5 * (1 - age)) for ring in rings if isinstance(ring, Solid)]
