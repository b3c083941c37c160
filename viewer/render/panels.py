"""Draws Dear ImGui's output through moderngl."""

import ctypes

import moderngl
import numpy as np
from imgui_bundle import imgui

from viewer.formats.media.pictures import Pixels
from viewer.render.programs import Program, refill


class PanelPainter:
    def __init__(self, ctx: moderngl.Context) -> None:
        self._ctx, self._program = ctx, Program(ctx, "panel")
        self._vertices, self._indices = ctx.buffer(reserve=20, dynamic=True), ctx.buffer(reserve=4, dynamic=True)
        layout = [(self._vertices, "2f 2f 4f1", "position", "uv", "colour")]
        self._array = ctx.vertex_array(self._program.gl, layout, self._indices, index_element_size=imgui.INDEX_SIZE)
        self._textures: dict[int, moderngl.Texture] = {}
        self._pictures: dict[int, moderngl.Texture] = {}

    def add_picture(self, pixels: Pixels) -> int:
        """Return the number by which ImGui can draw these RGB pixels. It outlives ImGui's context."""
        texture = self._ctx.texture((pixels.shape[1], pixels.shape[0]), 3, pixels.tobytes())
        self._pictures[texture.glo] = texture
        return texture.glo

    def release_pictures(self) -> None:
        while self._pictures:
            self._pictures.popitem()[1].release()

    def serve_textures(self) -> None:
        """Create, update and destroy font atlases as ImGui asks."""
        status = imgui.ImTextureStatus
        for request in imgui.get_platform_io().textures:
            if request.status in (status.want_create, status.want_updates):
                coverage = np.asarray(request.get_pixels_array())[3::4].tobytes()
                if request.status == status.want_create:
                    texture = self._ctx.texture((request.width, request.height), 1)
                    texture.swizzle = "111R"  # Every glyph is white.
                    self._textures[texture.glo] = texture
                    request.set_tex_id(texture.glo)
                self._textures[request.get_tex_id()].write(coverage)
                request.set_status(status.ok)
            elif request.status == status.want_destroy and request.unused_frames > 0:
                if unused := self._textures.pop(request.get_tex_id(), None):
                    unused.release()
                request.set_tex_id(0)
                request.set_status(status.destroyed)

    def release_textures(self) -> None:
        while self._textures:
            self._textures.popitem()[1].release()

    def draw(self, target: moderngl.Framebuffer, size_px: tuple[int, int], scale: float) -> None:
        self.serve_textures()
        width, height = size_px
        target.viewport = (0, 0, width, height)
        self._ctx.enable_only(self._ctx.BLEND)
        self._program.set(size=(width / scale, height / scale))
        for batch in imgui.get_draw_data().cmd_lists:
            vertices, indices = batch.vtx_buffer, batch.idx_buffer
            if not indices.size():
                continue
            refill(self._vertices, ctypes.string_at(vertices.data_address(), vertices.size() * imgui.VERTEX_SIZE))
            refill(self._indices, ctypes.string_at(indices.data_address(), indices.size() * imgui.INDEX_SIZE))
            for command in batch.cmd_buffer:
                clip = command.clip_rect
                left, top = max(int(clip.x * scale), 0), max(int(clip.y * scale), 0)
                right, bottom = min(round(clip.z * scale), width), min(round(clip.w * scale), height)
                if command.elem_count and right > left and bottom > top:
                    target.scissor = (left, height - bottom, right - left, bottom - top)
                    texture_id = command.get_tex_id()
                    (self._textures.get(texture_id) or self._pictures[texture_id]).use()
                    self._array.render(vertices=command.elem_count, first=command.idx_offset)
        target.scissor = (0, 0, width, height)
