"""Draws lit meshes, and smooths their edges where multisampling is too slow."""

from collections.abc import Callable
from dataclasses import dataclass

import moderngl
import numpy as np

from viewer.render.programs import Program, for_glsl, refill
from viewer.scene.camera import Camera
from viewer.scene.mesh import Mesh
from viewer.scene.shapes import Solid

_GL_LINE_SMOOTH = 0x0B20
_MOST_OUTLINED_TRIANGLES = 40_000
_KEEP_FRAMES = 120


@dataclass
class _Uploaded:
    buffers: tuple[moderngl.Buffer, ...]
    faces: moderngl.VertexArray
    outline: moderngl.VertexArray
    last_frame: int


class SolidPainter:
    def __init__(self, ctx: moderngl.Context, flush: Callable[[], None]) -> None:
        self._flush = flush
        self._ctx, self._program = ctx, Program(ctx, "solid")
        self._outline_indices = ctx.buffer(reserve=8, dynamic=True)
        self._uploaded: dict[Mesh, _Uploaded] = {}
        self._frame = 0

    def end_frame(self) -> None:
        """Free the meshes that have gone out of use, since moderngl frees nothing by itself."""
        self._frame += 1
        for mesh, entry in list(self._uploaded.items()):
            if entry.last_frame < self._frame - _KEEP_FRAMES:
                entry.faces.release()
                entry.outline.release()
                for buffer in entry.buffers:
                    buffer.release()
                del self._uploaded[mesh]

    def _upload(self, mesh: Mesh) -> _Uploaded:
        if mesh not in self._uploaded:
            ctx, program = self._ctx, self._program.gl
            vertices = ctx.buffer(mesh.vertices.astype(np.float32).tobytes())
            indices = ctx.buffer(mesh.triangles.astype(np.int32).tobytes())
            layout = [(vertices, "3f 3f 3f", "position", "normal", "colour")]
            arrays = (
                ctx.vertex_array(program, layout, indices),
                ctx.vertex_array(program, layout, self._outline_indices),
            )
            self._uploaded[mesh] = _Uploaded((vertices, indices), *arrays, 0)
        self._uploaded[mesh].last_frame = self._frame
        return self._uploaded[mesh]

    def draw(self, target: moderngl.Framebuffer, solids: list[Solid], camera: Camera, outlined: bool) -> None:
        """Draw solids that are all opaque or all translucent."""
        if not solids:
            return
        world_from_model = np.zeros((len(solids), 4, 4))
        world_from_model[:, :3, :3] = [solid.matrix for solid in solids]
        world_from_model[:, :3, 3] = [solid.offset for solid in solids]
        world_from_model[:, 3, 3] = 1
        # A badly drifted attitude matrix can be singular.
        world_from_model[np.abs(np.linalg.det(world_from_model)) < 1e-30] = np.diag([1e-9, 1e-9, 1e-9, 1])
        model_from_world = np.linalg.inv(world_from_model)
        settings = [
            {
                "clip_from_model": clip,
                "eye_from_normal": normal,
                "tint": (*solid.tint, 0.85) if solid.tint else (0, 0, 0, 0),
                "opacity": solid.opacity,
                "two_sided": float(solid.mesh.two_sided),
            }
            for solid, clip, normal in zip(
                solids,
                for_glsl(camera.clip_from_world @ world_from_model),
                for_glsl(camera.R_EW @ model_from_world[:, :3, :3].transpose(0, 2, 1)),
                strict=True,
            )
        ]
        ctx, is_opaque = self._ctx, solids[0].opacity == 1
        flags = ctx.DEPTH_TEST if is_opaque else ctx.DEPTH_TEST | ctx.BLEND
        target.depth_mask = is_opaque
        self._program.set(depth_bias=0.0)
        for solid, values in zip(solids, settings, strict=True):
            ctx.enable_only(flags if solid.mesh.two_sided else flags | ctx.CULL_FACE)
            self._program.set(**values)
            self._upload(solid.mesh).faces.render()
        target.depth_mask = False
        if not outlined:
            return
        self._flush()

        # A smooth line over each silhouette and seam hides its steps, at a fraction of multisampling's cost.
        ctx.enable_only(ctx.DEPTH_TEST | ctx.BLEND)
        ctx.enable_direct(_GL_LINE_SMOOTH)
        self._program.set(depth_bias=2.5e-4)
        for solid, values, eye in zip(solids, settings, model_from_world @ (*camera.eye_W, 1), strict=True):
            if len(solid.mesh.triangles) <= _MOST_OUTLINED_TRIANGLES and (pairs := solid.mesh.outline(eye)).size:
                self._program.set(**values)
                refill(self._outline_indices, pairs)
                self._uploaded[solid.mesh].outline.render(moderngl.LINES, vertices=pairs.size)
        ctx.disable_direct(_GL_LINE_SMOOTH)
