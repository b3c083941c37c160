"""Draws the whole window into memory, with no display."""

from viewer.formats.pictures import Pixels
from viewer.render.targets import Offscreen, headless_context, read_pixels
from viewer.ui.lab import Lab
from viewer.ui.screen import Screen


class Studio:
    def __init__(self) -> None:
        self.ctx = headless_context()
        self.screen, self._buffer = Screen(self.ctx), Offscreen(self.ctx)

    def picture(self, lab: Lab, size_px: tuple[int, int]) -> Pixels:
        target = self._buffer.sized(size_px)
        # Panels that size themselves, and their scroll bars, take two frames to settle.
        for _ in range(2):
            self.screen.lay_out(lab, size_px, 1 / 60)
        self.screen.draw(lab, target, size_px, 1 / 60)
        return read_pixels(target, size_px)

    def close(self) -> None:
        self.screen.close()
        self.ctx.release()
