"""Asks how a picture or a video is to be made."""

from dataclasses import replace
from functools import partial

from viewer.app.commands.dialogs import ExportDialog
from viewer.app.commands.exporting import ExportPicture, ExportVideo, Span, usual_span
from viewer.app.commands.messages import AskForFile
from viewer.app.export.shots import Background, Shot
from viewer.app.lab import Lab
from viewer.formats.media.pictures import HOW_TO_GET_MP4, has_mp4
from viewer.formats.settings import Theme
from viewer.ui.dialogs.base import Form
from viewer.ui.panels.base import number_fields
from viewer.ui.views.base import shown_view
from viewer.ui.widgets import controls, text

_SIZES = {"960×540": (960, 540), "1280×720": (1280, 720), "1920×1080": (1920, 1080), "1080×1080": (1080, 1080)}
_LEAST_PX, _MOST_PX = 64, 4096
_BACKGROUNDS: dict[str, Background] = {"The theme's": "theme", "Transparent": "clear"}
_THEMES: dict[str, Theme] = {"Dark": "dark", "Light": "light"}


class ExportForm(Form):
    def __init__(self, dialog: ExportDialog, lab: Lab) -> None:
        self.title = "Export a video" if dialog.is_video else "Export a picture"
        self._is_video = dialog.is_video
        self._shot = Shot(
            (1280, 720) if dialog.is_video else Shot().size_px,
            theme=lab.settings.theme,
            has_equations=shown_view(lab).sheet(lab) is not None,
            has_caption=lab.lesson is not None,
        )
        self._is_whole_window = False
        self._whole_span = self._span = usual_span(lab)
        self._suffixes = (".mp4", ".gif") if has_mp4() else (".gif",)
        self._suffix = self._suffixes[0]

    def draw(self, lab: Lab) -> None:
        if not self._is_video:
            self._draw_picture_choices(lab)
        elif self._span and self._whole_span:
            self._draw_video_choices(lab, self._span, self._whole_span)
        else:
            text.paragraph("Nothing moves in this view. Export a picture of it, or a video of another.")

    def _draw_shot(self, lab: Lab) -> None:
        shot = self._shot
        size_px = controls.choice("Size", shot.size_px, _SIZES) or shot.size_px
        if typed := number_fields(lab, "In pixels", size_px):
            width, height = (round(min(max(side, _LEAST_PX), _MOST_PX)) for side in typed)
            size_px = width, height
        theme = controls.choice("Theme", shot.theme or lab.settings.theme, _THEMES) or shot.theme
        shot = replace(shot, size_px=size_px, theme=theme)
        if not self._is_video:
            shot = replace(
                shot, background=controls.choice("Background", shot.background, _BACKGROUNDS) or shot.background
            )
        has_equations = lab.view.follows_time or shown_view(lab).sheet(lab)
        if has_equations and controls.switch("Include the equations", shot.has_equations) is not None:
            shot = replace(shot, has_equations=not shot.has_equations)
        if lab.lesson and controls.switch("Include the lesson's caption", shot.has_caption) is not None:
            shot = replace(shot, has_caption=not shot.has_caption)
        self._shot = shot

    def _draw_picture_choices(self, lab: Lab) -> None:
        chosen = controls.choice("Of", self._is_whole_window, {"The scene alone": False, "The whole window": True})
        self._is_whole_window = self._is_whole_window if chosen is None else chosen
        if not self._is_whole_window:
            self._draw_shot(lab)
        if controls.main_button("Save the picture…"):
            shot = None if self._is_whole_window else self._shot
            lab.request(AskForFile(self.title, partial(ExportPicture, shot), {"Pictures (*.png)": "*.png"}, "view.png"))

    def _draw_video_choices(self, lab: Lab, span: Span, whole: Span) -> None:
        self._draw_shot(lab)
        if typed := number_fields(lab, "From, to (s)", span):
            self._span = span = Span(*sorted(min(max(time_s, whole.start_s), whole.end_s) for time_s in typed))
        self._suffix = (
            controls.choice("As", self._suffix, {each[1:].upper(): each for each in self._suffixes}) or self._suffix
        )
        text.note("It plays at the present speed." + ("" if has_mp4() else f" {HOW_TO_GET_MP4}"))
        if controls.main_button("Save the video…"):
            kinds = {f"Videos (*{self._suffix})": f"*{self._suffix}"}
            lab.request(AskForFile(self.title, partial(ExportVideo, self._shot, span), kinds, f"video{self._suffix}"))
