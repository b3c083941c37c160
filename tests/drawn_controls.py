"""Notes every control that ImGui is asked to draw, so that tests find them without being told what there is."""

import re
from functools import cache, wraps
from typing import NamedTuple

from imgui_bundle import imgui

from viewer.ui.widgets import style, toolkit

# All of ImGui's widgets that take input, whether or not the window uses them yet.
_WIDGETS = re.compile(
    r"(\w+_)?button|checkbox\w*|(v_)?slider_(float|int|angle)\d?|drag_(float|int)\w*|input_(text|float|int|double)\w*"
    r"|(begin_)?combo|list_box|selectable|menu_item(_simple)?|begin_menu|tree_node(_ex)?|collapsing_header"
    r"|begin_tab_item(_simple)?|color_(edit|picker)\d|text_link"
)
_DISABLED = imgui.ItemFlags_.disabled.value
PARAGRAPHS = []  # Those of the last frame.


class Control(NamedTuple):
    kind: str
    label: str
    window: str
    id: int
    box: tuple  # Left, top, right and bottom, in interface pixels.
    clip: tuple
    is_active: bool
    value: object  # What it shows: its number or text, or whether it is the choice in force.

    @property
    def key(self):
        return self.window, self.id

    @property
    def is_in_sight(self):
        return self.clip[1] + 2 <= self.point()[1] <= self.clip[3] - 2

    def point(self, across=0.5):
        left, top, right, bottom = self.box
        return left + across * (right - left), (top + bottom) / 2

    def __repr__(self):
        return f"{self.label!r} ({self.kind} in {self.window})"


def _value_of(kind, arguments):
    if kind == "button":
        colour = imgui.get_style_color_vec4(imgui.Col_.text)
        return imgui.color_convert_float4_to_u32(colour) == style.ink(style.current.palette.accent)
    place = 1 if kind in ("menu_item_simple", "input_text_with_hint") else 0
    return arguments[place] if len(arguments) > place and not kind.startswith(("invisible", "begin_menu")) else None


def _noting(kind, widget, drawn):
    @wraps(widget)
    def draw_and_note(label, *arguments, **options):
        window = imgui.internal.get_current_window()
        clip = window.clip_rect
        clip = clip.min.x, clip.min.y, clip.max.x, clip.max.y
        value = _value_of(kind, arguments)
        result = widget(label, *arguments, **options)
        if not (window.skip_items or imgui.get_item_flags() & _DISABLED):
            low, high = imgui.get_item_rect_min(), imgui.get_item_rect_max()
            shown, _, hidden = label.partition("##")
            is_active = imgui.is_item_active() or (kind in ("begin_menu", "begin_combo") and result)
            box = low.x, low.y, high.x, high.y
            drawn.append(Control(kind, shown or hidden, window.name, window.get_id(label), box, clip, is_active, value))
        return result

    return draw_and_note


def _noting_words(write):
    def write_and_note(words):
        PARAGRAPHS.append(words)
        write(words)

    return write_and_note


@cache
def watch_imgui():
    """Return the list that each control is added to as it is drawn. It is emptied at the start of each frame."""
    drawn, new_frame = [], imgui.new_frame
    for kind in filter(_WIDGETS.fullmatch, dir(imgui)):
        if not kind.startswith(("log_", "is_", "get_")):
            setattr(imgui, kind, _noting(kind, getattr(imgui, kind), drawn))
            vars(toolkit.imgui).pop(kind, None)
    for kind in ("text_unformatted", "text_disabled"):
        setattr(imgui, kind, _noting_words(getattr(imgui, kind)))
        vars(toolkit.imgui).pop(kind, None)
    imgui.new_frame = lambda: (drawn.clear(), PARAGRAPHS.clear(), new_frame())
    return drawn
