"""Draws a lab's scene without the controls, at any size, for slides and videos."""

from copy import copy
from dataclasses import replace

import moderngl
import numpy as np

from viewer.app.export.shots import Shot
from viewer.app.lab import Lab
from viewer.app.state.preferences import Preferences
from viewer.formats.media.pictures import Pixels
from viewer.render.panels import PanelPainter
from viewer.render.renderer import Renderer
from viewer.render.targets import Offscreen, read_pixels
from viewer.scene.camera import Rect, Stage
from viewer.scene.palette import Colour
from viewer.scene.shapes import Patch
from viewer.ui.chrome import lesson_card, sheet_column, verdict_band
from viewer.ui.imgui_context import ImguiContext
from viewer.ui.views.base import shown_view
from viewer.ui.widgets import layout
from viewer.ui.widgets.annotations import annotate

# In interface pixels. Labels grow with the picture, so that they can be read on a slide.
_LEAST_SIZE = (640, 540)
_LEAST_SIZE_WITH_WORDS = (900, 540)


class SceneCamera:
    """It has an ImGui context of its own, which it leaves in use."""

    def __init__(self, ctx: moderngl.Context) -> None:
        self._renderer = Renderer(ctx)
        self._offscreen = Offscreen(ctx)
        self._painter = PanelPainter(ctx)
        self._context: ImguiContext | None = None

    def close(self) -> None:
        """Forget what ImGui holds. The next picture starts it afresh."""
        if self._context:
            self._context.close()
        self._context = None

    def take(self, lab: Lab, shot: Shot, quality: str) -> Pixels:
        """Return RGB, or RGBA for a transparent background."""
        lab = _set_up_for(lab, shot)
        width, height = shot.size_px
        least_width, least_height = _LEAST_SIZE_WITH_WORDS if shot.has_equations or shot.has_caption else _LEAST_SIZE
        scale = max(min(width / least_width, height / least_height), 0.1)
        whole = Rect(0, 0, width / scale, height / scale)
        self._context = self._context or ImguiContext(self._painter)
        self._context.begin_frame(whole, scale, lab.palette, 1 / 60)
        free = _draw_words(lab, shot, whole)
        with layout.region("scene", free):
            stages = shown_view(lab).stages(lab, free)
            if shot.has_labels:
                annotate(stages, lab.palette)
        self._context.end_frame()

        def painted(shown: list[Stage], background: Colour) -> Pixels:
            target = self._offscreen.sized(shot.size_px)
            self._renderer.clear(target, shot.size_px, background, quality)
            self._renderer.draw(target, shot.size_px, scale, shown, quality)
            self._painter.draw(target, shot.size_px, scale)
            return read_pixels(target, shot.size_px)

        if shot.background == "theme":
            return painted(stages, lab.palette.background)
        bare = [_without_backdrop(stage) for stage in stages]
        return _matted(painted(bare, (0, 0, 0)), painted(bare, (1, 1, 1)))


def _set_up_for(lab: Lab, shot: Shot) -> Lab:
    """Return a shallow copy, so that the window keeps its own theme and layout."""
    shown = copy(lab)
    shown.preferences = Preferences(replace(lab.settings, theme=shot.theme or lab.settings.theme))
    if shot.has_equations and lab.view.follows_time and not lab.view_layout.equations:
        with_equations = {name: replace(each, equations="attitude") for name, each in lab.layout.of_views.items()}
        shown.layout = replace(lab.layout, of_views=with_equations)
    return shown


def _draw_words(lab: Lab, shot: Shot, free: Rect) -> Rect:
    """Return the room that is left for the scene."""
    if shot.has_caption and lab.lesson:
        height = lesson_card.card_height(lab.lesson, free)
        lesson_card.draw_lesson_card(lab, lab.lesson, free._replace(height=height), has_controls=False)
        free = free.inset(top=height)
    elif shot.has_caption and (verdict := shown_view(lab).verdict(lab)):
        height = verdict_band.band_height(lab, verdict, free)
        verdict_band.draw_verdict(lab, verdict, free._replace(height=height))
        free = free.inset(top=height)
    if shot.has_equations and (sheet := shown_view(lab).sheet(lab)):
        sheet_column.draw_sheet(lab, sheet, free.inset(left=free.width - sheet_column.WIDTH), has_controls=False)
        free = free.inset(right=sheet_column.WIDTH)
    if shot.has_caption and lab.lesson and lab.lesson.step.formula:
        formula, strip = lesson_card.step_formula(lab.lesson, free)
        lesson_card.draw_step_formula(formula, strip)
        free = free.inset(top=strip.height)
    return free


def _without_backdrop(stage: Stage) -> Stage:
    """A backdrop fades into the theme's background, and would show as a disc on any other."""
    return replace(stage, shapes=[each for each in stage.shapes if not (isinstance(each, Patch) and each.is_backdrop)])


def _matted(on_black: Pixels, on_white: Pixels) -> Pixels:
    """The two differ by as much as the background shows through, whichever way the edges were smoothed."""
    opacity = np.clip(255 - (on_white.astype(np.float32) - on_black).mean(axis=2, keepdims=True), 0, 255)
    colours = np.minimum(on_black * (255 / np.maximum(opacity, 1)), 255)
    return np.asarray(np.concatenate([colours, opacity], axis=2).round(), np.uint8)
