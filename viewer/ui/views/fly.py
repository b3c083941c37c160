"""The aircraft in the gimbals of the active sequence."""

from bisect import bisect_right
from dataclasses import replace

from viewer.app.lab import Lab
from viewer.scene.camera import Rect, Stage
from viewer.scene.gimbal_scene import gimbal_scene
from viewer.scene.rig import aircraft_rig
from viewer.scene.shapes import Shape, Solid
from viewer.ui.panels.angles import shown_sequence
from viewer.ui.views.base import Figure
from viewer.ui.views.timed import NoOptions, TimedView

_FADE_S = 0.3


class FlyView(TimedView[NoOptions]):
    name = "fly"
    title = "Gimbals"
    tab_order = 10
    Options = NoOptions
    pins_readouts = True

    def headline(self, lab: Lab) -> list[Figure]:
        return self.angle_figures(lab)

    def stages(self, lab: Lab, rect: Rect) -> list[Stage]:
        display = self.display
        sequence = shown_sequence(lab)
        rig = aircraft_rig(sequence, display.angles(sequence, lab.settings.continuous_angles), lab.palette)
        shapes = gimbal_scene(rig, display.drawn_matrix, lab.look) + self.marks(lab) + self._fading_rings(lab)
        return [self.stage(lab, rect, shapes, display.R_WB), *self.instruments(lab, rect)]

    def _fading_rings(self, lab: Lab) -> list[Shape]:
        """Just after a switch the old rings linger, so that the eye can follow what changed."""
        state = self.display.state
        switches_s = self.source.switch_times_s
        passed = bisect_right(switches_s, state.time_s)
        if not passed or lab.playback.paused or not self.source.is_integrated:
            return []
        age = (state.time_s - switches_s[passed - 1]) / (_FADE_S * lab.playback.speed)
        if not 0 < age < 1:
            return []
        other = "B" if state.sequence == "A" else "A"
        rings = aircraft_rig(other, self.display.angles(other, True), lab.palette).rings(lab.palette, lab.look.hidden)
        return [replace(ring, opacity=0.5 * (1 - age)) for ring in rings if isinstance(ring, Solid)]
