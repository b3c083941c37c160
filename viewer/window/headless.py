"""Draws the whole window into memory, with no display."""

from viewer.app.export.shots import Shot
from viewer.app.lab import Lab
from viewer.formats.media.pictures import Pixels
from viewer.render.targets import headless_context
from viewer.ui.screen import Screen
from viewer.window.systems import this_system


class HeadlessRenderer:
    """It has the window's `Screen`, but no input and no clock."""

    def __init__(self) -> None:
        system = this_system()
        self.ctx = headless_context(system.headless_backends, system.opengl_advice)
        self.screen = Screen(self.ctx)

    def picture(self, lab: Lab, size_px: tuple[int, int]) -> Pixels:
        """Apply the lab's requests, and return the frame that follows."""
        lab.advance(0)
        # Panels that size themselves, and their scroll bars, take two frames to settle.
        for _ in range(3):
            self.screen.lay_out(lab, size_px, 1 / 60)
        return self.screen.capture(lab)

    def scene(self, lab: Lab, shot: Shot) -> Pixels:
        """Apply the lab's requests, and return its scene alone."""
        lab.advance(0)
        return self.screen.shoot(lab, shot)
