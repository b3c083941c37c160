"""Text, tables and layout. All text goes through the draw list or as unformatted text, so % and ## stay text."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache

from imgui_bundle import imgui

from viewer.geometry.arrays import Array
from viewer.scene.camera import Rect
from viewer.scene.numbers import fixed
from viewer.scene.palette import Colour
from viewer.ui.style import BODY, SMALL, current, font, ink

_Flags = imgui.WindowFlags_
_FIXED = _Flags.no_title_bar | _Flags.no_resize | _Flags.no_move | _Flags.no_saved_settings | _Flags.no_nav
_BEHIND = _Flags.no_background | _Flags.no_bring_to_front_on_focus | _Flags.no_focus_on_appearing
_NO_SCROLL = _Flags.no_scrollbar | _Flags.no_scroll_with_mouse


@contextmanager
def region(name: str, rect: Rect, padding: tuple[float, float] = (0, 0), scrolls: bool = False) -> Iterator[None]:
    """A fixed part of the window. It has no background, which software rendering would pay for by the pixel."""
    imgui.set_next_window_pos((rect.x, rect.y))
    imgui.set_next_window_size((rect.width, rect.height))
    imgui.push_style_var(imgui.StyleVar_.window_padding, padding)
    imgui.begin(name, None, _FIXED | _BEHIND | (0 if scrolls else _NO_SCROLL))
    imgui.pop_style_var()
    try:
        yield
    finally:
        imgui.end()


@contextmanager
def card(name: str, x: float, y: float, width: float, pivot: tuple[float, float], tallest: float) -> Iterator[None]:
    """A floating plate as tall as its content."""
    imgui.set_next_window_pos((x, y), 0, pivot)
    imgui.set_next_window_size_constraints((width, 1), (width, tallest))
    imgui.push_style_var(imgui.StyleVar_.window_padding, (18, 14))
    imgui.push_style_var(imgui.StyleVar_.window_rounding, 9.0)
    imgui.push_style_var(imgui.StyleVar_.window_border_size, 1.0)
    imgui.begin(name, None, _FIXED | _Flags.always_auto_resize)
    imgui.pop_style_var(3)
    try:
        yield
    finally:
        imgui.end()


def printable(words: str) -> str:
    """A file's name may hold bytes that are no text at all."""
    return words if words.isascii() else words.encode(errors="replace").decode()


def measure(words: str, size: float = BODY, bold: bool = False, wrap: float = -1) -> imgui.ImVec2:
    return _measure(words, size, bold, wrap, current.scale)


@lru_cache(maxsize=1024)
def _measure(words: str, size: float, bold: bool, wrap: float, scale: float) -> imgui.ImVec2:
    """`scale` is part of the key, because glyphs are fitted to the pixels."""
    imgui.push_font(font(bold), size)
    extent = imgui.calc_text_size(printable(words), False, wrap)
    imgui.pop_font()
    return extent


def put(
    x: float, y: float, words: str, colour: Colour, size: float = BODY, bold: bool = False, align: float = 0
) -> None:
    """Draw text at a place. `align` is 0 for its left end, 0.5 for its middle and 1 for its right end."""
    left = x - align * measure(words, size, bold).x if align else x
    imgui.get_window_draw_list().add_text(font(bold), size, (left, y), ink(colour), printable(words))


def text(words: str, colour: Colour | None = None, size: float = BODY, bold: bool = False) -> None:
    """A wrapped paragraph."""
    imgui.push_font(font(bold), size)
    imgui.push_style_color(imgui.Col_.text, ink(colour or current.palette.text))
    imgui.push_text_wrap_pos(0)
    imgui.text_unformatted(printable(words))
    imgui.pop_text_wrap_pos()
    imgui.pop_style_color()
    imgui.pop_font()


def note(words: str) -> None:
    text(words, current.palette.dim, SMALL)


def warning(words: str) -> None:
    text(words, current.palette.warning, SMALL)


def gap(height: float = 4) -> None:
    imgui.dummy((1, height))


def claim(height: float) -> Rect:
    """Take the next strip of the layout, to draw in by hand."""
    corner, width = imgui.get_cursor_screen_pos(), imgui.get_content_region_avail().x
    imgui.dummy((width, height))
    return Rect(corner.x, corner.y, width, height)


def rule(x1: float, y1: float, x2: float, y2: float, colour: Colour | None = None) -> None:
    """A level or upright hairline."""
    imgui.get_window_draw_list().add_rect_filled(
        (x1, y1), (max(x2, x1 + 1), max(y2, y1 + 1)), ink(colour or current.palette.rule)
    )


def row(
    label: str, *cells: str, colour: Colour | None = None, cell_width: float = 92, size: float = BODY, dim: bool = False
) -> None:
    """A label, and cells set flush right so that their digits stay put."""
    area, palette = claim(size - 1), current.palette
    put(area.x, area.y, label, colour or palette.dim, size)
    for index, cell in enumerate(reversed(cells)):
        put(
            area.right - index * cell_width, area.y, cell, palette.dim if dim else colour or palette.text, size, align=1
        )


def heading(label: str, *cells: str, cell_width: float = 92) -> None:
    row(label, *cells, cell_width=cell_width, size=SMALL, dim=True)


def matrix(values: Array, decimals: int = 4, colour: Colour | None = None) -> None:
    area, palette = claim(19 * len(values) + 2), current.palette
    cell_width = (area.width - 24) / values.shape[1]
    for i, numbers in enumerate(values.tolist()):
        for j, number in enumerate(numbers, 1):
            words = fixed(number, decimals)
            put(area.x + 4 + j * cell_width, area.y + 2 + 19 * i, words, colour or palette.text, align=1)
    for x, lip in ((area.x + 2, area.x + 2), (area.right - 3, area.right - 8)):
        rule(x, area.y, x, area.bottom, palette.dim)
        for y in (area.y, area.bottom - 1):
            rule(lip, y, lip + 6, y, palette.dim)


def numbers_row(names: Sequence[str], values: Sequence[str]) -> None:
    """Named numbers side by side."""
    area, palette = claim(36), current.palette
    for cell, name, value in zip(area.cells(len(names)), names, values, strict=True):
        put(cell.right, cell.y, name, palette.dim, SMALL, align=1)
        put(cell.right, cell.y + 18, value, palette.text, align=1)


def keycap_width(words: str) -> float:
    return max(measure(words, SMALL, True).x + 12, 23)


def keycap(x: float, y: float, words: str) -> float:
    """Draw a key and return its width."""
    width = keycap_width(words)
    imgui.get_window_draw_list().add_rect_filled((x, y), (x + width, y + 23), ink(current.palette.control), 5)
    put(x + width / 2, y + 4, words, current.palette.text, SMALL, True, 0.5)
    return width
