"""Text. All of it goes through the draw list or as unformatted text, so % and ## stay text."""

from bisect import bisect_left
from functools import lru_cache

from viewer.scene.palette import Colour
from viewer.ui.widgets.glossary import explain_item
from viewer.ui.widgets.style import BODY, SMALL, current, font, ink
from viewer.ui.widgets.toolkit import imgui


def printable(words: str) -> str:
    """A file's name may hold bytes that are no text at all."""
    return words if words.isascii() else words.encode(errors="replace").decode()


def as_label(words: str) -> str:
    """Keep ImGui from taking what follows ## in a user's words for a control's hidden name."""
    return printable(words).replace("##", "#\u200a#").replace("##", "#\u200a#")


def measure(words: str, size: float = BODY, bold: bool = False, wrap: float = -1) -> "imgui.ImVec2":
    return _measure(words, size, bold, wrap, current.scale)


@lru_cache(maxsize=1024)
def _measure(words: str, size: float, bold: bool, wrap: float, scale: float) -> "imgui.ImVec2":
    """`scale` is part of the key, because glyphs are fitted to the pixels."""
    imgui.push_font(font(bold), size)
    extent = imgui.calc_text_size(printable(words), False, wrap)
    imgui.pop_font()
    return extent


def put(
    x: float,
    y: float,
    words: str,
    colour: Colour,
    size: float = BODY,
    bold: bool = False,
    align: float = 0,
    wrap: float = 0,
) -> None:
    """Draw text at a place. `align` is 0 for its left end, 0.5 for its middle and 1 for its right end."""
    left = x - align * measure(words, size, bold).x if align else x
    imgui.get_window_draw_list().add_text(font(bold), size, (left, y), ink(colour), printable(words), wrap)


def shortened(words: str, width: float, size: float = BODY, bold: bool = False) -> str:
    """End them with … if they are wider than this."""
    if measure(words, size, bold).x <= width:
        return words
    count = bisect_left(range(len(words)), width, key=lambda count: measure(f"{words[:count]}…", size, bold).x)
    return f"{words[: max(count - 1, 0)].rstrip()}…"


def paragraph(
    words: str, colour: Colour | None = None, size: float = BODY, bold: bool = False, right: float = 0
) -> None:
    """It wraps at `right` within its region, or else at the region's edge."""
    imgui.push_font(font(bold), size)
    imgui.push_style_color(imgui.Col_.text, ink(colour or current.palette.text))
    imgui.push_text_wrap_pos(right)
    imgui.text_unformatted(printable(words))
    imgui.pop_text_wrap_pos()
    imgui.pop_style_color()
    imgui.pop_font()


def note(words: str) -> None:
    paragraph(words, current.palette.dim, SMALL)
    explain_item(words)


def subtitle(words: str, colour: Colour | None = None, size: float = BODY) -> None:
    paragraph(words, colour, size, bold=True)
    explain_item(words)


def warning(words: str) -> None:
    paragraph(words, current.palette.warning, SMALL)


def faint_plate(left: float, top: float, right: float, bottom: float, colour: int) -> None:
    """A rounded plate behind words. It is too faint to need smoothing, which would treble its triangles."""
    draw = imgui.get_window_draw_list()
    flags = draw.flags
    draw.flags = 0
    draw.add_rect_filled((left, top), (right, bottom), colour, 5)
    draw.flags = flags


def keycap_width(words: str) -> float:
    return max(measure(words, SMALL, True).x + 12, 23)


def keycap(x: float, y: float, words: str) -> float:
    """Draw a key and return its width."""
    width = keycap_width(words)
    faint_plate(x, y, x + width, y + 23, ink(current.palette.control))
    put(x + width / 2, y + 4, words, current.palette.text, SMALL, True, 0.5)
    return width
