"""Asks how a picture or a video is to be made."""

from dataclasses import dataclass, replace
from functools import partial

from viewer.app.commands.dialogs import ExportDialog
from viewer.app.commands.exporting import ExportPicture, ExportVideo, Span, moving_part, whole_span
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


@dataclass
class ExportChoices:
    """They hold from one export to the next, so that a set of slides matches."""

    shot: Shot
    suffix: str = ""


def usual_choices() -> dict[bool, ExportChoices]:
    """By whether it is a video."""
    return {True: ExportChoices(Shot((1280, 720))), False: ExportChoices(Shot())}


class ExportForm(Form):
    def __init__(self, dialog: ExportDialog, lab: Lab, choices: dict[bool, ExportChoices]) -> None:
        self.title = "Export a video" if dialog.is_video else "Export a picture"
        self._is_video = dialog.is_video
        self._chosen = chosen = choices[dialog.is_video]
        has_sheet = shown_view(lab).sheet(lab) is not None
        chosen.shot = replace(chosen.shot, has_equations=has_sheet, has_caption=lab.lesson is not None)
        self._is_whole_window = False
        self._whole_span = whole = whole_span(lab)
        self._span = whole and moving_part(lab, whole)
        self._suffixes = (".mp4", ".gif") if has_mp4() else (".gif",)

    def draw(self, lab: Lab) -> None:
        if not self._is_video:
            self._draw_picture_choices(lab)
        elif self._span and self._whole_span:
            self._draw_video_choices(lab, self._span, self._whole_span)
        else:
            text.paragraph("Nothing moves in this view. Export a picture of it, or a video of another.")

    def _draw_shot(self, lab: Lab) -> None:
        shot = self._chosen.shot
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
        self._chosen.shot = shot

    def _draw_picture_choices(self, lab: Lab) -> None:
        chosen = controls.choice("Of", self._is_whole_window, {"The scene alone": False, "The whole window": True})
        self._is_whole_window = self._is_whole_window if chosen is None else chosen
        if not self._is_whole_window:
            self._draw_shot(lab)
        if controls.main_button("Save the picture…"):
            shot = None if self._is_whole_window else self._chosen.shot
            lab.request(AskForFile(self.title, partial(ExportPicture, shot), {"Pictures (*.png)": "*.png"}, "view.png"))

    def _draw_video_choices(self, lab: Lab, span: Span, whole: Span) -> None:
        self._draw_shot(lab)
        if typed := number_fields(lab, "From, to (s)", span):
            self._span = span = Span(*sorted(min(max(time_s, whole.start_s), whole.end_s) for time_s in typed))
        suffix = self._chosen.suffix or self._suffixes[0]
        suffix = controls.choice("As", suffix, {each[1:].upper(): each for each in self._suffixes}) or suffix
        self._chosen.suffix = suffix
        speed = lab.playback.speed if lab.view.follows_time else 1.0
        text.note(f"It plays at {speed:g}×, as the window does." + ("" if has_mp4() else f" {HOW_TO_GET_MP4}"))
        if controls.main_button("Save the video…"):
            kinds = {f"Videos (*{each})": f"*{each}" for each in (suffix, *self._suffixes)}
            lab.request(AskForFile(self.title, partial(ExportVideo, self._chosen.shot, span), kinds, f"video{suffix}"))
