"""Buttons, choices, sliders and fields. Each returns the new value, or None while nothing has changed."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeVar

from viewer.formats.errors import InputError
from viewer.scene.camera import Rect
from viewer.scene.palette import Colour, mix
from viewer.ui.widgets import text
from viewer.ui.widgets.glossary import explain_area, explain_item
from viewer.ui.widgets.style import BODY, SMALL, current, font, ink
from viewer.ui.widgets.toolkit import imgui

T = TypeVar("T")
LABEL_WIDTH = 92.0
_VALUE_WIDTH = 62.0

_typed: dict[int, str] = {}  # The text of the field being edited, which takes effect only when the field is left.


def _label(words: str, colour: Colour | None = None, width: float = LABEL_WIDTH) -> None:
    if words:
        corner = imgui.get_cursor_screen_pos()
        text.put(corner.x, corner.y + 5, words, colour or current.palette.dim, SMALL, bool(colour))
        explain_area(words, Rect(corner.x, corner.y, width, BODY + 8))
        imgui.set_cursor_screen_pos((corner.x + width, corner.y))


def button(
    words: str,
    is_chosen: bool = False,
    width: float = 0,
    is_flat: bool = True,
    size: float = BODY,
    height: float = BODY + 8,
) -> bool:
    palette = current.palette
    fill = ink(mix(palette.control, palette.accent, 0.16)) if is_chosen else ink(palette.control, 0 if is_flat else 1)
    return _button(words, fill, palette.accent if is_chosen else palette.text, width, size, height)


def main_button(words: str, width: float = 0, size: float = BODY) -> bool:
    """The one that most people want next. It is solid, so that it is not taken for a choice that has been made."""
    palette = current.palette
    for state in (imgui.Col_.button_hovered, imgui.Col_.button_active):
        imgui.push_style_color(state, ink(mix(palette.accent, palette.text, 0.3)))
    clicked = _button(words, ink(palette.accent), palette.background, width, size, BODY + 8)
    imgui.pop_style_color(2)
    return clicked


def _button(words: str, fill: int, colour: Colour, width: float, size: float, height: float) -> bool:
    imgui.push_style_color(imgui.Col_.button, fill)
    imgui.push_style_color(imgui.Col_.text, ink(colour))
    imgui.push_style_var(imgui.StyleVar_.frame_padding, (2 if width else 9, 4))
    imgui.push_font(font(), size)
    clicked = imgui.button(words, (width, height))
    imgui.pop_font()
    imgui.pop_style_var()
    imgui.pop_style_color(2)
    explain_item(words)
    return clicked


def area_button(name: str, rect: Rect, is_chosen: bool = False) -> bool:
    """One that its caller draws. A click on one that is chosen already does nothing."""
    imgui.set_cursor_screen_pos((rect.x, rect.y))
    return imgui.invisible_button(name, (rect.width, rect.height), imgui.ButtonFlags_.enable_nav) and not is_chosen


def button_row(*names: str, chosen: str | None = None) -> str | None:
    """A row of buttons that fills the width, each in proportion to its text."""
    wanted = [text.measure(name, SMALL).x + 10 for name in names]
    spare = (imgui.get_content_region_avail().x - 3 * (len(names) - 1) - sum(wanted)) / len(names)
    clicked = None
    for index, (name, width) in enumerate(zip(names, wanted, strict=True)):
        if index:
            imgui.same_line(0, 3)
        if button(name, name == chosen, max(width + spare, 1), is_flat=False, size=SMALL):
            clicked = name
    return clicked


def choice(label: str, value: T, options: Mapping[str, T] | Sequence[T]) -> T | None:
    named = options if isinstance(options, Mapping) else {str(option): option for option in options}
    _label(label)
    imgui.push_id(label + "".join(named))
    clicked = button_row(*named, chosen=next((name for name, option in named.items() if option == value), None))
    imgui.pop_id()
    return None if clicked is None or named[clicked] == value else named[clicked]


def dropdown(label: str, value: str, options: Iterable[str], label_width: float = LABEL_WIDTH) -> str | None:
    _label(label, width=label_width)
    return _menu(label, value, options, -0.001)


def small_menu(name: str, value: str, options: Iterable[str], width: float) -> str | None:
    """A dropdown with no label, to stand among small buttons."""
    imgui.push_font(font(), SMALL)
    picked = _menu(name, value, options, width)
    imgui.pop_font()
    return picked


def _menu(name: str, value: str, options: Iterable[str], width: float) -> str | None:
    imgui.set_next_item_width(width)
    picked = None
    if imgui.begin_combo(f"##{name}", value, imgui.ComboFlags_.height_large):
        for option in options:
            if imgui.selectable(option, option == value)[0] and option != value:
                picked = option
        imgui.end_combo()
    return picked


def switch(label: str, value: bool) -> bool | None:
    imgui.push_font(font(), SMALL)
    changed, value = imgui.checkbox(label, value)
    imgui.pop_font()
    return value if changed else None


def slider(
    label: str, value: float, least: float, most: float, shown: str, colour: Colour | None = None, log: bool = False
) -> float | None:
    """Its value stands beside it, clear of the handle. Control-click types one."""
    _label(label, colour)
    right = imgui.get_cursor_screen_pos().x + imgui.get_content_region_avail().x
    imgui.set_next_item_width(-_VALUE_WIDTH)
    moved = _slide(f"##{label}", value, least, most, shown, log)
    words = (shown % value).replace("-", "−")
    text.put(right, imgui.get_item_rect_min().y + 5, words, current.palette.text, SMALL, align=1)
    return moved


def bare_slider(name: str, value: float, limit: float, shown: str) -> float | None:
    """A slim slider for a number that is shown large just above it."""
    imgui.push_id(name)
    imgui.push_style_var(imgui.StyleVar_.frame_padding, (8, 0))
    imgui.push_font(font(), SMALL)
    imgui.set_next_item_width(-0.001)
    moved = _slide("##", value, -limit, limit, shown)
    imgui.pop_font()
    imgui.pop_style_var()
    imgui.pop_id()
    return moved


def _slide(name: str, value: float, least: float, most: float, shown: str, log: bool = False) -> float | None:
    """It shows its own digits only while they are being typed."""
    is_typing = imgui.internal.temp_input_is_active(imgui.get_id(name))
    imgui.push_style_color(imgui.Col_.text, ink(current.palette.text, float(is_typing)))
    flags = imgui.SliderFlags_.always_clamp | (imgui.SliderFlags_.logarithmic if log else 0)
    changed, moved = imgui.slider_float(name, value, least, most, shown, flags)
    imgui.pop_style_color()
    # ImGui works in single precision, which would turn 0.1 into 0.10000000149.
    return min(max(float(f"{moved:.7g}"), least), most) if changed and math.isfinite(moved) else None


def text_field(name: str, value: str, width: float = -0.001, hint: str = "") -> str | None:
    imgui.set_next_item_width(width)
    identity = imgui.get_id(f"##{name}")
    flags = imgui.InputTextFlags_.auto_select_all
    changed, typed = imgui.input_text_with_hint(f"##{name}", hint, text.printable(value), flags)
    if changed and (imgui.is_item_active() or imgui.is_item_deactivated()):
        _typed[identity] = typed
    if identity in _typed and not imgui.is_item_active():
        typed = _typed.pop(identity)
        return typed if typed != value else None
    return None


def forget_typing() -> None:
    _typed.clear()


def number_fields(label: str, values: Sequence[float], label_width: float = LABEL_WIDTH) -> tuple[float, ...] | None:
    """Raises InputError, once the fields are drawn, when what was typed is no number."""
    _label(label, width=label_width)
    width = (imgui.get_content_region_avail().x - 3 * (len(values) - 1)) / len(values)
    edits = {}
    for index, value in enumerate(values):
        if index:
            imgui.same_line(0, 3)
        if (typed := text_field(f"{label}{index}", f"{value:.6g}", max(width, 1))) is not None:
            edits[index] = typed
    numbers = list(values)
    for index, typed in edits.items():
        try:
            numbers[index] = float(typed.replace(",", ".").replace("−", "-"))
        except ValueError:
            numbers[index] = math.nan
        if not abs(numbers[index]) <= 1e12:
            raise InputError(f"{label}: expected a number such as 0.5, got '{typed[:40]}'.")
    return tuple(numbers) if edits else None
