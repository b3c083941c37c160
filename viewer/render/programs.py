"""Shader programs, and the buffers that are refilled every frame."""

import re
from typing import Any

import moderngl
import numpy as np
from numpy.typing import NDArray

from viewer.formats.resources import SHADERS


def _source(file_name: str) -> str:
    """GLSL has no #include of its own."""
    text = (SHADERS / file_name).read_text(encoding="utf-8")
    return re.sub(r'#include "(.+)"', lambda line: _source(line[1]), text)


class Program:
    def __init__(self, ctx: moderngl.Context, name: str) -> None:
        self.gl = ctx.program(vertex_shader=_source(f"{name}.vert"), fragment_shader=_source(f"{name}.frag"))
        self._uniforms: dict[str, Any] = {key: self.gl[key] for key in self.gl}
        self._last: dict[str, Any] = {}

    def set(self, **values: Any) -> None:
        """Matrices must have been through `for_glsl`."""
        for name, value in values.items():
            if isinstance(value, np.ndarray):
                self._uniforms[name].write(value)
            elif value != self._last.get(name):
                self._uniforms[name].value = self._last[name] = value


def for_glsl(matrices: NDArray[np.float64]) -> NDArray[np.float32]:
    """GLSL stores columns, in single precision."""
    return np.ascontiguousarray(matrices.swapaxes(-1, -2), np.float32)


def refill(buffer: moderngl.Buffer, content: bytes | NDArray[Any]) -> None:
    """Give a buffer fresh storage, so that the write need not wait for draws that use the old."""
    buffer.orphan(len(content) if isinstance(content, bytes) else content.nbytes)
    buffer.write(content)
