"""Lays out and draws one whole frame. The window and `render` both use it, so they give the same picture."""

import time
from collections.abc import Callable
from functools import partial

import moderngl
from imgui_bundle import imgui

from viewer.app.export.shots import Shot
from viewer.app.lab import Lab
from viewer.formats.media.pictures import Pixels
from viewer.render.panels import PanelPainter
from viewer.render.quality import AutoQuality
from viewer.render.renderer import Renderer
from viewer.render.targets import Offscreen, read_pixels
from viewer.scene.camera import Rect
from viewer.ui.chrome import frame_strip, sheet_column, sidebar, status_bar, stream_strip, top_bar, transport, welcome
from viewer.ui.chrome.headline import chosen_figures, draw_headline
from viewer.ui.chrome.lesson_card import card_height, draw_lesson_card, draw_step_formula, draw_way_out, step_formula
from viewer.ui.chrome.stage_area import StageArea
from viewer.ui.chrome.verdict_band import band_height, draw_verdict
from viewer.ui.dialogs import DialogPlate
from viewer.ui.imgui_context import ImguiContext
from viewer.ui.scaling import Scaling
from viewer.ui.scene_camera import SceneCamera
from viewer.ui.thumbnails import Thumbnails
from viewer.ui.views.base import Figure, shown_view
from viewer.ui.widgets import controls, layout, style

_LEAST_PLOTS_WIDTH = 600.0
_VIDEO_S = 0.09  # Of each frame, while a video is being made.


class Screen:
    """Owns ImGui and the renderers for one OpenGL context.

    After each `Lab.advance`, call `lay_out`, and then `paint` or `capture`. None of them changes what the lab shows.
    """

    def __init__(self, ctx: moderngl.Context, flush: Callable[[], None] = lambda: None) -> None:
        """`flush` sets the driver to work on what it has been sent so far."""
        self._ctx = ctx
        self._scene_camera: SceneCamera | None = None
        self._renderer = Renderer(ctx, flush)
        self._painter = PanelPainter(ctx)
        self._thumbnails = Thumbnails(self._painter, self.shoot)
        self._offscreen = Offscreen(ctx)
        self.auto_quality = AutoQuality(ctx.info["GL_RENDERER"], self._renderer.can_multisample)
        self.scale = 1.0
        self.quality = ""
        self._size_px = (1, 1)
        self._start()

    def _start(self) -> None:
        self._context = ImguiContext(self._painter)
        controls.forget_typing()
        self.stage_area = StageArea()
        self._top_bar = top_bar.TopBar()
        self._sidebar = sidebar.Sidebar()
        self._dialog_plate = DialogPlate(self._thumbnails)
        self._lab: Lab | None = None

    def close(self) -> None:
        if self._scene_camera:
            self._scene_camera.close()
        self._context.close()

    def restart(self) -> None:
        """Forget all that ImGui holds: focus, open menus, and whatever an error left half drawn."""
        self.close()
        self._start()

    def draw(
        self, lab: Lab, target: moderngl.Framebuffer, size_px: tuple[int, int], seconds: float, dpi_scale: float = 1
    ) -> bool:
        """Lay out and paint a frame inside the lab's safety net. Return whether it is whole.

        Each part is sent as soon as it is known, so that a software driver paints it while the next is laid out.
        """
        with lab.safety_net():
            self.draw_offscreen(lab)
            self._clear(lab, target, size_px)
            self.lay_out(lab, size_px, seconds, dpi_scale, partial(self._paint_stages, target))
            self._painter.draw(target, size_px, self.scale)
            self.serve_picture_requests(lab)
            return True
        self.restart()
        return False

    def draw_unseen(self, lab: Lab) -> None:
        """Go on with the exports while the window is minimised."""
        with lab.safety_net():
            self.draw_offscreen(lab)
            self.serve_picture_requests(lab)

    @property
    def is_unfinished(self) -> bool:
        """Whether the last frame lacked pictures that later ones will have."""
        return bool(self._thumbnails.wanted)

    def serve_picture_requests(self, lab: Lab) -> None:
        while lab.picture_requests:
            request = lab.picture_requests.pop(0)
            lab.request(request.then(self.shoot(lab, request.shot) if request.shot else self.capture(lab)))

    def draw_offscreen(self, lab: Lab) -> None:
        """Draw some of the thumbnails and video frames that are waiting."""
        self._thumbnails.make_wanted(lab)
        deadline_s = time.perf_counter() + _VIDEO_S
        for export in lab.video_exports:
            while export.wants_frame and time.perf_counter() < deadline_s:
                export.add(self.shoot(export.next_scene(), export.shot))

    def shoot(self, lab: Lab, shot: Shot) -> Pixels:
        """Return the scene alone."""
        try:
            self._scene_camera = self._scene_camera or SceneCamera(self._ctx)
            quality = self.auto_quality.resolve(lab.settings.quality)
            return self._scene_camera.take(lab, shot, quality)
        finally:
            self._context.use()

    def capture(self, lab: Lab) -> Pixels:
        """Return the frame last laid out. It is drawn offscreen, since moderngl cannot cleanly read a window."""
        target = self._offscreen.sized(self._size_px)
        self.paint(lab, target)
        return read_pixels(target, self._size_px)

    def paint(self, lab: Lab, target: moderngl.Framebuffer) -> None:
        self._clear(lab, target, self._size_px)
        self._paint_stages(target)
        self._painter.draw(target, self._size_px, self.scale)

    def _clear(self, lab: Lab, target: moderngl.Framebuffer, size_px: tuple[int, int]) -> None:
        self.quality = self.auto_quality.resolve(lab.settings.quality)
        self._renderer.clear(target, size_px, lab.palette.background, self.quality)

    def _paint_stages(self, target: moderngl.Framebuffer) -> None:
        self._renderer.draw(target, self._size_px, self.scale, self.stage_area.stages, self.quality)

    def lay_out(
        self,
        lab: Lab,
        size_px: tuple[int, int],
        seconds: float,
        dpi_scale: float = 1,
        once_staged: Callable[[], None] = lambda: None,
    ) -> None:
        """Build the stages and then run the panels, with no painting."""
        self._share_clipboard(lab)
        self._size_px = size_px
        scaling = Scaling.of(size_px, dpi_scale, lab.layout.is_presenting)
        self.scale = scaling.largest if lab.layout.is_presenting else scaling.with_text_size(lab.settings.ui_scale)
        style.current.largest_text_size = scaling.largest_text_size
        window = Rect(0, 0, max(size_px[0] / self.scale, 480), max(size_px[1] / self.scale, 320))
        self._context.begin_frame(window, self.scale, lab.palette, seconds)
        parts, stage = self._share_out(lab, window)
        self.stage_area.build(lab, stage)
        once_staged()
        for draw_part in parts:
            draw_part()
        # A lesson's card has the way out.
        corners = [Rect(stage.right - 128, stage.bottom - 30, 126, 28)] * (lab.layout.is_presenting and not lab.lesson)
        self.stage_area.draw(lab, stage, corners)
        for corner in corners:
            with layout.region("leave", corner, is_in_front=True):
                draw_way_out(lab)
        self._dialog_plate.draw(lab, window)
        self._context.end_frame()

    def _share_clipboard(self, lab: Lab) -> None:
        if lab is not self._lab:
            self._lab = lab
            platform = imgui.get_platform_io()
            platform.platform_get_clipboard_text_fn = lambda _: lab.clipboard.read()
            platform.platform_set_clipboard_text_fn = lambda _, words: lab.clipboard.write(words)

    def _share_out(self, lab: Lab, window: Rect) -> tuple[list[Callable[[], None]], Rect]:
        """Give each part its room. Return what draws them, and what is left for the picture."""
        parts: list[Callable[[], None]] = []
        free = window
        if not lab.layout.is_presenting:
            parts.append(partial(self._top_bar.draw, lab, window._replace(height=top_bar.HEIGHT)))
            free = free.inset(top=top_bar.HEIGHT)
        if transport.has_transport(lab):
            parts.append(partial(transport.draw_transport, lab, free.inset(top=free.height - transport.HEIGHT)))
            free = free.inset(bottom=transport.HEIGHT)
        view = shown_view(lab)
        # A lesson step that chooses its own numbers has its own words for them too.
        if lab.view_layout.numbers is None and (verdict := view.verdict(lab)):
            height = band_height(lab, verdict, free)
            parts.append(partial(draw_verdict, lab, verdict, free._replace(height=height)))
            free = free.inset(top=height)
        figures = _headline(lab)
        if figures is None:
            parts.append(partial(self._sidebar.draw, lab, free._replace(width=sidebar.WIDTH)))
            free = free.inset(left=sidebar.WIDTH + 1)
        if height := status_bar.status_height(lab, free):
            parts.append(partial(status_bar.draw_status, lab, free.inset(top=free.height - height)))
            free = free.inset(bottom=height)
        if lab.layout.is_welcoming and not lab.layout.is_presenting:
            parts.append(partial(welcome.draw_welcome, lab, free._replace(height=welcome.HEIGHT)))
            free = free.inset(top=welcome.HEIGHT)
        if lab.lesson:
            height = card_height(lab.lesson, free)
            parts.append(partial(draw_lesson_card, lab, lab.lesson, free._replace(height=height)))
            free = free.inset(top=height)
        log_import = lab.source.log_import if lab.view.follows_time else None
        if log_import and (log_import.log.unknowns or not lab.layout.is_presenting):
            parts.append(
                partial(frame_strip.draw_frame_strip, lab, log_import, free._replace(height=frame_strip.HEIGHT))
            )
            free = free.inset(top=frame_strip.HEIGHT)
        if live := (lab.view.follows_time or lab.source.is_growing) and lab.source.stream:
            strip = free._replace(height=stream_strip.HEIGHT)
            parts.append(partial(stream_strip.draw_stream_strip, lab, live, strip))
            free = free.inset(top=strip.height)
            if trouble := stream_strip.stream_verdict(live):
                band = free._replace(height=band_height(lab, trouble, free))
                parts.append(partial(draw_verdict, lab, trouble, band, "trouble"))
                free = free.inset(top=band.height)
        sheet = view.sheet(lab)
        least_width = _LEAST_PLOTS_WIDTH - 80 * (
            view.is_wide and lab.layout.is_presenting
        )  # They have no buttons then.
        has_wide_plots = sheet and view.has_plots(lab) and free.width - sheet_column.WIDTH < least_width
        if has_wide_plots:  # Beside the equations they would be too narrow, so they go below both.
            area = free.inset(top=free.height - _plots_height(lab, free))
            parts.append(partial(_draw_plots, lab, area, is_below=True))
            free = free.inset(bottom=area.height)
        if sheet:
            width = min(sheet_column.WIDTH, 0.55 * free.width)
            column = free.inset(left=free.width - width)
            parts.append(partial(sheet_column.draw_sheet, lab, sheet, column, not lab.layout.is_presenting))
            free = free.inset(right=width)
        if lab.lesson and lab.lesson.step.formula:
            formula, strip = step_formula(lab.lesson, free)
            parts.append(partial(draw_step_formula, formula, strip))
            free = free.inset(top=strip.height)
        free = draw_headline(lab, figures or [], free, is_strip=view.is_wide and not sheet)
        if view.has_plots(lab) and not has_wide_plots:
            area, free = _room_for_plots(lab, free)
            parts.append(partial(_draw_plots, lab, area, is_below=area.y > free.y))
        return parts, free


def _headline(lab: Lab) -> list[Figure] | None:
    """Return the numbers that stand in for the sidebar, or None where it is needed."""
    is_bare = lab.layout.is_presenting or (lab.lesson and lab.view_layout.is_bare)
    if not is_bare or sidebar.shown_panels(lab, only_open=True):
        return None
    chosen = chosen_figures(lab)
    return shown_view(lab).headline(lab) if chosen is None else chosen


def _plots_height(lab: Lab, free: Rect) -> float:
    return min(max(0.33 * free.height, 130 if lab.layout.is_presenting else 170), 240)


def _room_for_plots(lab: Lab, free: Rect) -> tuple[Rect, Rect]:
    """Take it from whichever side leaves the picture larger, and return it with what is left."""
    if shown_view(lab).is_wide or free.width < 1.45 * free.height:
        area = free.inset(top=free.height - _plots_height(lab, free))
        return area, free.inset(bottom=area.height)
    area = free.inset(left=0.56 * free.width)
    return area, free.inset(right=area.width)


def _draw_plots(lab: Lab, area: Rect, is_below: bool) -> None:
    with layout.region("plots", area):
        layout.rule(area.x, area.y, *((area.right, area.y) if is_below else (area.x, area.bottom)))
        shown_view(lab).draw_plots(lab, area.inset(8, 4, 8, 2))
