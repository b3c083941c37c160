"""Offscreen buffers, and an OpenGL context that needs no window."""

from collections.abc import Sequence
from typing import Any

import moderngl
import numpy as np
from numpy.typing import NDArray

from viewer.formats.errors import InputError


def headless_context(backends: Sequence[str | None], advice: str) -> moderngl.Context:
    """Try each backend in turn, None being moderngl's usual one. Raises InputError, with `advice`, if none works."""
    choices: list[dict[str, Any]] = [{"backend": backend} if backend else {} for backend in backends]
    reasons = []
    for choice in choices:
        try:
            return moderngl.create_context(require=330, standalone=True, **choice)
        except Exception as error:  # glcontext raises the bare class.
            reasons.append(str(error))
    raise InputError(f"OpenGL 3.3 is not available ({reasons[0]}). {advice}")


def describe_renderer(ctx: moderngl.Context) -> str:
    return f"{ctx.info['GL_RENDERER']}, OpenGL {ctx.info['GL_VERSION']}"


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
