"""The strip above a log's picture: what is unknown of its frame, and one click to try each other."""

from bisect import bisect_right
from itertools import accumulate

from imgui_bundle import imgui

from viewer.app.commands.logs import TryReading, options_in_hand
from viewer.app.lab import Lab
from viewer.app.readouts.log_words import FRAME_LABELS
from viewer.app.sources.base import LogImport
from viewer.app.views.view_model import CheckingView
from viewer.formats.frames import FRAMES
from viewer.scene.camera import Rect
from viewer.ui.widgets import controls, layout, text
from viewer.ui.widgets.style import SMALL

HEIGHT = 38.0
_HEADING_WIDTH = 128.0  # Fixed, so that the buttons stay under the pointer.
_INVERSE_WIDTH = 90.0
_MENU_WIDTH = 104.0
_BUTTON_MARGINS = 21.0  # Its padding, and the space before it.


def draw_frame_strip(lab: Lab, log_import: LogImport, rect: Rect) -> None:
    log, options = log_import.log, options_in_hand(lab, log_import)
    is_checked_as_written = log.is_mended and isinstance(lab.view, CheckingView) and lab.bench.against is not None
    is_inverted = options.invert or (log.is_inverted and not options.no_invert and not is_checked_as_written)
    with layout.region("frame", rect, (12, 6)):
        layout.rule(rect.x, rect.bottom - 1, rect.right, rect.bottom - 1)
        heading = log.unknowns[0].partition(":")[0] if log.unknowns else "Frame, as given" if options.frame else "Frame"
        colour = lab.palette.warning if log.unknowns else lab.palette.dim
        text.put(rect.x + 12, rect.y + 11, heading, colour, SMALL, bold=True)
        imgui.dummy((_HEADING_WIDTH, 1))
        _draw_frames(lab, options.frame or log.frame, rect.width - _HEADING_WIDTH - _INVERSE_WIDTH - 24)
        if not log.gyro_only:
            imgui.same_line(0, 12)
            if controls.switch("Inverse", is_inverted) is not None:
                lab.request(TryReading(is_inverted=not is_inverted))
            imgui.set_item_tooltip("The file's attitude rotates world to body")


def _draw_frames(lab: Lab, chosen: str, room: float) -> None:
    """Those that have no room for a button go into a menu, which also names a frame that was given by its letters."""
    ends = list(accumulate(text.measure(label, SMALL).x + _BUTTON_MARGINS for label in FRAME_LABELS.values()))
    has_menu = ends[-1] > room or chosen not in FRAMES
    count = bisect_right(ends, room - _MENU_WIDTH) if has_menu else len(ends)
    names = list(FRAMES)
    for name in names[:count]:
        layout.same_line()
        if controls.button(FRAME_LABELS[name], name == chosen, size=SMALL):
            lab.request(TryReading(frame=name))
        imgui.set_item_tooltip(str(FRAMES[name]))
    if not has_menu:
        return
    layout.same_line()
    others = {FRAME_LABELS[name]: name for name in names[count:] or names}
    shown = "More" if chosen in names[:count] else FRAME_LABELS.get(chosen, chosen)
    if label := controls.small_menu("More frames", shown, others, _MENU_WIDTH - 3):
        lab.request(TryReading(frame=others[label]))
