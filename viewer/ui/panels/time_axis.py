"""The span of time that plots show. The wheel zooms it, a drag pans it, and a click goes to a time."""

from math import inf

from viewer.app.commands.timeline import Seek
from viewer.app.commands.viewing import ZoomPlots
from viewer.app.lab import Lab
from viewer.app.sources.base import HISTORY_POINTS
from viewer.app.state.layout import PlotZoom
from viewer.scene.camera import Rect
from viewer.ui.widgets import controls, layout, plots
from viewer.ui.widgets.style import SMALL

Span = tuple[float, float]
BUTTON_WIDTH = 104.0
_ZOOM_PER_NOTCH = 1.4
_LEAST_SPAN_S = 0.01
_ZOOMED_POINTS = 2000


class TimeAxis:
    """Made anew in each frame. Plots draw `span_s` up to `drawn_until_s`, and then call `attach`."""

    def __init__(self, lab: Lab, usual_s: Span, whole_s: Span) -> None:
        """`usual_s` is shown until the person zooms, and `whole_s` is all that there is."""
        self._lab = lab
        self._usual_s = usual_s
        self._whole_s = whole_s = whole_s[0], max(whole_s[1], whole_s[0] + _LEAST_SPAN_S)
        self._zoom = zoom = lab.view_layout.plot_zoom
        self._now_s = lab.display.state.time_s
        self.span_s = usual_s
        self.drawn_until_s = self._now_s
        if zoom:
            length_s = min(zoom.length_s, whole_s[1] - whole_s[0])
            end_s = self._now_s if zoom.end_s is None else zoom.end_s
            end_s = min(max(end_s, whole_s[0] + length_s), whole_s[1])
            self.span_s = end_s - length_s, end_s
            self.drawn_until_s = end_s
        self.most_points = _ZOOMED_POINTS if zoom else HISTORY_POINTS

    def attach(self, name: str, area: Rect | None) -> None:
        """Give the area inside a plot's axes a cursor, and let the mouse act on it."""
        if not area:
            return
        start_s, end_s = self.span_s
        if start_s <= self._now_s < end_s and (self._zoom or self._usual_s == self._whole_s):
            x = area.x + area.width * (self._now_s - start_s) / (end_s - start_s)
            layout.rule(x, area.y, x + 1.5, area.bottom, self._lab.palette.text)
        self._follow_mouse(name, area)

    def _follow_mouse(self, name: str, area: Rect) -> None:
        mouse = plots.mouse_on(name, area, explains=not self._zoom)
        length_s = self.span_s[1] - self.span_s[0]
        pointed_s = self.span_s[0] + mouse.across * length_s
        if mouse.is_click:
            self._lab.request(Seek(min(pointed_s, self._whole_s[1])))
        elif mouse.notches:
            length_s = max(length_s / _ZOOM_PER_NOTCH**mouse.notches, _LEAST_SPAN_S)
            is_rolling = self.span_s != self._whole_s and not (self._zoom and self._zoom.end_s)
            follows = is_rolling and self._usual_s != self._whole_s and self._lab.is_playing
            self._request(length_s, None if follows else pointed_s + (1 - mouse.across) * length_s)
        elif mouse.dragged:
            self._request(length_s, self.span_s[1] - mouse.dragged * length_s)

    def _request(self, length_s: float, end_s: float | None) -> None:
        if length_s < self._whole_s[1] - self._whole_s[0] or length_s < self._usual_s[1] - self._usual_s[0]:
            self._lab.request(ZoomPlots(PlotZoom(length_s, end_s)))
        else:
            self._lab.request(ZoomPlots(None if self._usual_s == self._whole_s else PlotZoom(inf)))

    def draw_button(self, right: float, top: float) -> None:
        """It goes from the usual span to the whole, and from any other back to the usual."""
        is_whole_usual = self._usual_s == self._whole_s
        if is_whole_usual and not self._zoom:
            return
        layout.move_to(right - BUTTON_WIDTH, top)
        words = "Latest" if self._zoom and not is_whole_usual else "Whole record"
        if controls.button(f"{words}###time axis", width=BUTTON_WIDTH, is_flat=False, size=SMALL):
            self._lab.request(ZoomPlots(None if self._zoom else PlotZoom(inf)))
