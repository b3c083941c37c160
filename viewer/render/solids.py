"""Draws lit meshes, and smooths their edges where multisampling is too slow."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import moderngl
import numpy as np

from viewer.geometry.arrays import Array
from viewer.render.programs import Program, for_glsl, refill
from viewer.scene.camera import Camera
from viewer.scene.mesh import Mesh
from viewer.scene.shapes import Solid

_MOST_OUTLINED_TRIANGLES = 40_000
_KEEP_FRAMES = 120
_VERTEX = ("position", "normal", "colour")


@dataclass
class _Uploaded:
    """A mesh's faces or its edges, in the driver's memory."""

    buffers: tuple[moderngl.Buffer, ...]
    array: moderngl.VertexArray
    last_frame: int = 0


class SolidPainter:
    def __init__(self, ctx: moderngl.Context, flush: Callable[[], None]) -> None:
        self._ctx, self._flush = ctx, flush
        self._program, self._outline_program = Program(ctx, "solid"), Program(ctx, "outline")
        self._outline_indices = ctx.buffer(reserve=8, dynamic=True)
        self._uploaded: dict[tuple[Mesh, object], _Uploaded] = {}
        self._frame = 0

    def end_frame(self) -> None:
        """Free the meshes that have gone out of use, since moderngl frees nothing by itself."""
        self._frame += 1
        for key, entry in list(self._uploaded.items()):
            if entry.last_frame < self._frame - _KEEP_FRAMES:
                entry.array.release()
                for buffer in entry.buffers:
                    buffer.release()
                del self._uploaded[key]

    def _array(self, mesh: Mesh, upload: Callable[[Mesh], _Uploaded]) -> moderngl.VertexArray:
        if not (entry := self._uploaded.get((mesh, upload))):
            entry = self._uploaded[mesh, upload] = upload(mesh)
        entry.last_frame = self._frame
        return entry.array

    def _upload_faces(self, mesh: Mesh) -> _Uploaded:
        vertices = self._ctx.buffer(mesh.vertices.astype(np.float32).tobytes())
        indices = self._ctx.buffer(mesh.triangles.astype(np.int32).tobytes())
        array = self._ctx.vertex_array(self._program.gl, [(vertices, "3f 3f 3f", *_VERTEX)], indices)
        return _Uploaded((vertices, indices), array)

    def _upload_edges(self, mesh: Mesh) -> _Uploaded:
        """Each edge gets two vertices of its own, which also hold its direction and its kind."""
        ends = mesh.vertices[mesh.edge_ends]
        along = (ends[:, 1:, :3] - ends[:, :1, :3]).repeat(2, axis=1)
        is_seam = mesh.edge_is_seam.repeat(2).reshape(-1, 2, 1)
        vertices = self._ctx.buffer(np.concatenate([ends, along, is_seam], axis=2, dtype=np.float32).tobytes())
        layout = [(vertices, "3f 3f 3f 3f f", *_VERTEX, "along", "is_seam")]
        return _Uploaded((vertices,), self._ctx.vertex_array(self._outline_program.gl, layout, self._outline_indices))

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
        for solid, values in zip(solids, settings, strict=True):
            ctx.enable_only(flags if solid.mesh.two_sided else flags | ctx.CULL_FACE)
            self._program.set(**values)
            self._array(solid.mesh, self._upload_faces).render()
        target.depth_mask = False
        if not outlined:
            return
        self._flush()

        # A fading line beside each silhouette and seam hides its steps, at a fraction of multisampling's cost.
        ctx.enable_only(ctx.DEPTH_TEST | ctx.BLEND)
        self._outline_program.set(viewport_px=target.viewport)
        for solid, values, eye in zip(solids, settings, model_from_world @ (*camera.eye_W, 1), strict=True):
            if len(solid.mesh.triangles) <= _MOST_OUTLINED_TRIANGLES:
                self._draw_outline(solid.mesh, values, eye)

    def _draw_outline(self, mesh: Mesh, settings: dict[str, Any], eye: Array) -> None:
        edges = mesh.outline(eye).repeat(2).nonzero()[0].astype(np.int32)
        if edges.size:
            self._outline_program.set(**settings)
            refill(self._outline_indices, edges)
            self._array(mesh, self._upload_edges).render(moderngl.LINES, vertices=edges.size)
