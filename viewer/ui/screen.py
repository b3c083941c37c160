"""Lays out and draws one whole frame. The window and `render` both use it, so they give the same picture."""

import moderngl
from imgui_bundle import imgui, implot

from viewer.formats.pictures import Pixels
from viewer.render.panels import PanelPainter
from viewer.render.quality import AutoQuality
from viewer.render.renderer import Renderer
from viewer.render.targets import Offscreen, read_pixels
from viewer.scene.camera import Rect
from viewer.scene.palette import Palette
from viewer.ui import controls, sidebar, style, top_bar, transport, widgets
from viewer.ui.lab import Lab
from viewer.ui.lesson_card import card_height, draw_lesson_card
from viewer.ui.messages import draw_messages
from viewer.ui.stage_area import StageArea

# The layout needs this many interface pixels. In a smaller window everything is drawn smaller.
_LEAST_SIZE, _LEAST_PRESENTING_SIZE = (1000, 600), (960, 560)


def interface_scale(size_px: tuple[int, int], dpi_scale: float, user_scale: float, presenting: bool) -> float:
    """Return pixels to an interface pixel. It follows the display's density, and grows with a large window."""
    width, height = size_px
    least_width, least_height = _LEAST_PRESENTING_SIZE if presenting else _LEAST_SIZE
    fitting = min(width / least_width, height / least_height)
    wanted = fitting if presenting else user_scale * max(dpi_scale, 0.85 * min(width / 1280, height / 720), 1)
    # Whole sixteenths, so that resizing the window does not bake a font for every size on the way.
    return max(int(16 * min(wanted, fitting)), 4) / 16


class Screen:
    def __init__(self, ctx: moderngl.Context) -> None:
        self._contexts = imgui.create_context(), implot.create_context()
        io = imgui.get_io()
        io.set_ini_filename("")
        io.backend_flags |= imgui.BackendFlags_.renderer_has_textures
        io.config_input_text_cursor_blink = False  # A blink would need frames while nothing else does.
        style.set_up()
        self._renderer, self._panels, self._offscreen = Renderer(ctx), PanelPainter(ctx), Offscreen(ctx)
        self.auto_quality = AutoQuality(ctx.info["GL_RENDERER"], ctx.max_samples)
        self.stage_area = StageArea()
        self.scale, self.quality = 1.0, ""
        self._palette: Palette | None = None

    def close(self) -> None:
        implot.destroy_context(self._contexts[1])
        imgui.destroy_context(self._contexts[0])

    def draw(
        self, lab: Lab, target: moderngl.Framebuffer, size_px: tuple[int, int], seconds: float, dpi_scale: float = 1
    ) -> None:
        waiting, lab.wants_pixels = lab.wants_pixels, []
        self.lay_out(lab, size_px, seconds, dpi_scale)
        if waiting:
            pixels = self.capture(lab, size_px)
            for use in waiting:
                use(pixels)
        self._paint(lab, target, size_px)

    def capture(self, lab: Lab, size_px: tuple[int, int]) -> Pixels:
        """Return the frame last laid out. It is drawn offscreen, since moderngl cannot cleanly read a window."""
        target = self._offscreen.sized(size_px)
        self._paint(lab, target, size_px)
        return read_pixels(target, size_px)

    def _paint(self, lab: Lab, target: moderngl.Framebuffer, size_px: tuple[int, int]) -> None:
        self.quality = self.auto_quality.resolve(lab.settings.quality)
        self._renderer.draw(target, size_px, self.scale, self.stage_area.stages, lab.palette.background, self.quality)
        self._panels.draw(target, size_px, self.scale)

    def lay_out(self, lab: Lab, size_px: tuple[int, int], seconds: float, dpi_scale: float = 1) -> None:
        """Run the panels and build the stages, with no drawing."""
        if lab.palette is not self._palette:
            self._palette = lab.palette
            style.use_palette(lab.palette)
        self.scale = interface_scale(size_px, dpi_scale, lab.settings.ui_scale, lab.room.presenting)
        window = Rect(0, 0, max(size_px[0] / self.scale, 480), max(size_px[1] / self.scale, 320))
        io, style.current.scale = imgui.get_io(), self.scale
        io.display_size, io.delta_time = imgui.ImVec2(window.width, window.height), max(seconds, 1e-6)
        io.display_framebuffer_scale = imgui.ImVec2(self.scale, self.scale)
        imgui.new_frame()
        lab.refresh()
        self._draw_parts(lab, window)
        imgui.render()
        self._panels.serve_textures()

    def _draw_parts(self, lab: Lab, window: Rect) -> None:
        free = window
        if not lab.room.presenting:
            top_bar.draw_top_bar(lab, window._replace(height=top_bar.HEIGHT))
            free = free.inset(top=top_bar.HEIGHT)
            lab.refresh()  # A tab or a menu may have changed the view.
        if lab.view.follows_time:
            transport.draw_transport(lab, free.inset(top=free.height - transport.HEIGHT))
            free = free.inset(bottom=transport.HEIGHT)
        sidebar.draw_sidebar(lab, free._replace(width=sidebar.WIDTH))
        free = free.inset(left=sidebar.WIDTH + 1)
        lab.refresh()  # So may a button in the sidebar.
        if lab.lesson:
            height = card_height(lab.lesson, free)
            draw_lesson_card(lab, lab.lesson, free._replace(height=height))
            free = free.inset(top=height)
        if lab.view.follows_time and lab.room.plots:
            free = _draw_plots(lab, free)
        if lab.room.presenting:
            with widgets.region("leave", Rect(free.right - 132, free.bottom - 32, 130, 30)):
                lab.room.presenting = not controls.tab("Esc: all controls", size=style.SMALL)
        self.stage_area.draw(lab, free)
        draw_messages(lab, free)
        if lab.dialog:
            lab.dialog.draw(lab, window)


def _draw_plots(lab: Lab, free: Rect) -> Rect:
    """Take room from whichever side leaves the picture larger, and return what is left."""
    if lab.view.is_wide or free.width < 1.45 * free.height:
        area = free.inset(top=free.height - min(max(0.3 * free.height, 150), 220))
        rest, edge = free.inset(bottom=area.height), (area.right, area.y)
    else:
        area = free.inset(left=0.59 * free.width)
        rest, edge = free.inset(right=area.width), (area.x, area.bottom)
    with widgets.region("plots", area):
        widgets.rule(area.x, area.y, *edge)
        lab.view.draw_plots(lab, area.inset(8, 4, 8, 2))
    return rest
