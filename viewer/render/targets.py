"""Offscreen buffers, and an OpenGL context that needs no window."""

import sys
from typing import Any

import moderngl
import numpy as np
from numpy.typing import NDArray

from viewer.formats.errors import InputError

NO_OPENGL_ADVICE = (
    "Update the graphics driver, or install Mesa's software renderer. On Debian or Ubuntu: "
    "sudo apt-get install libgl1 libegl1 libgl1-mesa-dri libglx-mesa0 libegl-mesa0"
)


def headless_context() -> moderngl.Context:
    """Raises InputError with advice when the machine has no OpenGL 3.3."""
    choices: list[dict[str, Any]] = [{"backend": "egl"}, {}] if sys.platform == "linux" else [{}]
    reasons = []
    for choice in choices:
        try:
            return moderngl.create_context(require=330, standalone=True, **choice)
        except Exception as error:  # glcontext raises the bare class.
            reasons.append(str(error))
    raise InputError(f"OpenGL 3.3 is not available ({reasons[0]}). {NO_OPENGL_ADVICE}")


class Offscreen:
    """A colour and depth buffer that is remade when its size changes."""

    def __init__(self, ctx: moderngl.Context, samples: int = 0) -> None:
        self._ctx, self._samples = ctx, samples
        self._buffer: moderngl.Framebuffer | None = None

    def sized(self, size_px: tuple[int, int]) -> moderngl.Framebuffer:
        if self._buffer is None or self._buffer.size != size_px:
            most = self._ctx.info["GL_MAX_RENDERBUFFER_SIZE"]
            if max(size_px) > most:
                raise InputError(f"this OpenGL draws at most {most} pixels a side. Choose a smaller size.")
            old, self._buffer = (
                self._buffer,
                self._ctx.framebuffer(
                    self._ctx.renderbuffer(size_px, samples=self._samples)
                    if self._samples
                    else self._ctx.texture(size_px, 4),
                    self._ctx.depth_renderbuffer(size_px, samples=self._samples),
                ),
            )
            self._buffer.use()  # moderngl goes on rebinding the last buffer used, even once it is released.
            if old is not None:
                for item in (*old.color_attachments, old.depth_attachment, old):
                    item.release()
        return self._buffer


def read_pixels(target: moderngl.Framebuffer, size_px: tuple[int, int]) -> NDArray[np.uint8]:
    """Return RGB rows from the top down."""
    pixels = np.frombuffer(target.read(viewport=(0, 0, *size_px), components=3), np.uint8)
    return np.ascontiguousarray(pixels.reshape(size_px[1], size_px[0], 3)[::-1])
