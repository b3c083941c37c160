"""Lays out and draws one whole frame. The window and `render` both use it, so they give the same picture."""

import moderngl
from imgui_bundle import imgui, implot

from viewer.app.actions import ACTIONS
from viewer.app.lab import Lab
from viewer.formats.pictures import Pixels
from viewer.render.panels import PanelPainter
from viewer.render.quality import AutoQuality
from viewer.render.renderer import Renderer
from viewer.render.targets import Offscreen, read_pixels
from viewer.scene.camera import Rect
from viewer.scene.palette import Palette
from viewer.ui.chrome import sidebar, top_bar, transport
from viewer.ui.chrome.lesson_card import card_height, draw_lesson_card
from viewer.ui.chrome.messages import draw_messages
from viewer.ui.chrome.stage_area import StageArea
from viewer.ui.dialogs import DialogPlate
from viewer.ui.scaling import Scaling
from viewer.ui.views.base import shown_view
from viewer.ui.widgets import controls, layout, style
from viewer.ui.widgets.style import SMALL


class Screen:
    """Owns ImGui and the renderers for one OpenGL context.

    After each `Lab.advance`, call `lay_out`, and then `paint` or `capture`. None of them changes what the lab shows.
    """

    def __init__(self, ctx: moderngl.Context) -> None:
        self._renderer = Renderer(ctx)
        self._painter = PanelPainter(ctx)
        self._offscreen = Offscreen(ctx)
        self.auto_quality = AutoQuality(ctx.info["GL_RENDERER"], ctx.max_samples)
        self.scale = 1.0
        self.quality = ""
        self._size_px = (1, 1)
        self._start()

    def _start(self) -> None:
        self._imgui_context = imgui.create_context()
        self._implot_context = implot.create_context()
        io = imgui.get_io()
        io.set_ini_filename("")
        io.backend_flags |= imgui.BackendFlags_.renderer_has_textures
        io.config_flags |= imgui.ConfigFlags_.nav_enable_keyboard  # Only menus and dialogs take part.
        io.config_input_text_cursor_blink = False  # A blink would need frames while nothing else does.
        style.set_up()
        controls.forget_typing()
        self.stage_area = StageArea()
        self._top_bar = top_bar.TopBar()
        self._sidebar = sidebar.Sidebar()
        self._dialog_plate = DialogPlate()
        self._palette: Palette | None = None
        self._lab: Lab | None = None

    def close(self) -> None:
        implot.destroy_context(self._implot_context)
        imgui.destroy_context(self._imgui_context)
        self._painter.release_textures()

    def restart(self) -> None:
        """Forget all that ImGui holds: focus, open menus, and whatever an error left half drawn."""
        self.close()
        self._start()

    def draw(
        self, lab: Lab, target: moderngl.Framebuffer, size_px: tuple[int, int], seconds: float, dpi_scale: float = 1
    ) -> bool:
        """Lay out and paint a frame inside the lab's safety net. Return whether it is whole."""
        with lab.safety_net():
            self.lay_out(lab, size_px, seconds, dpi_scale)
            self.serve_picture_requests(lab)
            self.paint(lab, target)
            return True
        self.restart()
        return False

    def serve_picture_requests(self, lab: Lab) -> None:
        while lab.picture_requests:
            use = lab.picture_requests.pop(0)
            lab.request(use(self.capture(lab)))

    def capture(self, lab: Lab) -> Pixels:
        """Return the frame last laid out. It is drawn offscreen, since moderngl cannot cleanly read a window."""
        target = self._offscreen.sized(self._size_px)
        self.paint(lab, target)
        return read_pixels(target, self._size_px)

    def paint(self, lab: Lab, target: moderngl.Framebuffer) -> None:
        self.quality = self.auto_quality.resolve(lab.settings.quality)
        stages = self.stage_area.stages
        self._renderer.draw(target, self._size_px, self.scale, stages, lab.palette.background, self.quality)
        self._painter.draw(target, self._size_px, self.scale)

    def lay_out(self, lab: Lab, size_px: tuple[int, int], seconds: float, dpi_scale: float = 1) -> None:
        """Run the panels and build the stages, with no drawing."""
        self._follow(lab)
        self._size_px = size_px
        scaling = Scaling.of(size_px, dpi_scale, lab.layout.is_presenting)
        self.scale = scaling.largest if lab.layout.is_presenting else scaling.with_size_of_type(lab.settings.ui_scale)
        style.current.scale = self.scale
        style.current.largest_size_of_type = scaling.largest_size_of_type
        window = Rect(0, 0, max(size_px[0] / self.scale, 480), max(size_px[1] / self.scale, 320))
        io = imgui.get_io()
        io.display_size = imgui.ImVec2(window.width, window.height)
        io.display_framebuffer_scale = imgui.ImVec2(self.scale, self.scale)
        io.delta_time = max(seconds, 1e-6)
        imgui.new_frame()
        self._draw_parts(lab, window)
        imgui.render()
        self._painter.serve_textures()

    def _follow(self, lab: Lab) -> None:
        if lab.palette is not self._palette:
            self._palette = lab.palette
            style.use_palette(lab.palette)
        if lab is not self._lab:
            self._lab = lab
            platform = imgui.get_platform_io()
            platform.platform_get_clipboard_text_fn = lambda _: lab.clipboard.read()
            platform.platform_set_clipboard_text_fn = lambda _, words: lab.clipboard.write(words)

    def _draw_parts(self, lab: Lab, window: Rect) -> None:
        free = window
        if not lab.layout.is_presenting:
            self._top_bar.draw(lab, window._replace(height=top_bar.HEIGHT))
            free = free.inset(top=top_bar.HEIGHT)
        if lab.view.follows_time:
            transport.draw_transport(lab, free.inset(top=free.height - transport.HEIGHT))
            free = free.inset(bottom=transport.HEIGHT)
        self._sidebar.draw(lab, free._replace(width=sidebar.WIDTH))
        free = free.inset(left=sidebar.WIDTH + 1)
        if lab.lesson:
            height = card_height(lab.lesson, free)
            draw_lesson_card(lab, lab.lesson, free._replace(height=height))
            free = free.inset(top=height)
        if lab.view.follows_time and lab.view_layout.has_plots:
            free = _draw_plots(lab, free)
        self.stage_area.draw(lab, free)
        if lab.layout.is_presenting:
            _draw_way_out(lab, free)
        draw_messages(lab, free)
        self._dialog_plate.draw(lab, window)


def _draw_way_out(lab: Lab, stage: Rect) -> None:
    with layout.region("leave", Rect(stage.right - 132, stage.bottom - 32, 130, 30), is_in_front=True):
        if controls.button("Esc: all controls", size=SMALL):
            lab.request(ACTIONS["presentation"].command)


def _draw_plots(lab: Lab, free: Rect) -> Rect:
    """Take room from whichever side leaves the picture larger, and return what is left."""
    view = shown_view(lab)
    if view.is_wide or free.width < 1.45 * free.height:
        area = free.inset(top=free.height - min(max(0.3 * free.height, 150), 220))
        rest = free.inset(bottom=area.height)
        rule_end = area.right, area.y
    else:
        area = free.inset(left=0.59 * free.width)
        rest = free.inset(right=area.width)
        rule_end = area.x, area.bottom
    with layout.region("plots", area):
        layout.rule(area.x, area.y, *rule_end)
        view.draw_plots(lab, area.inset(8, 4, 8, 2))
    return rest
