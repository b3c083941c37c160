"""Finds text that is cut off or printed over other text, from the letters that ImGui really draws."""

import ctypes
from contextlib import ExitStack
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
from imgui_bundle import imgui

from viewer.ui.widgets import text, toolkit

_VERTEX = np.dtype([("position", "f4", 2), ("uv", "f4", 2), ("colour", "u4")])
_WIDGETS_WITH_WORDS = ("text_unformatted", "text_disabled", "button", "checkbox")
_NEVER_SCROLLED = ("lesson text", "verdict", "status", "Keys")  # Nobody scrolls these in front of a class.
_SLACK = 1.5  # A letter's box has a little margin round its ink.


class Text(NamedTuple):
    words: str
    window: str
    letters: np.ndarray  # Left, top, right and bottom of each that is in sight.
    is_cut: bool


def _letters_since(draw_list, first):
    """A letter is a quad that covers an area of the atlas. All else is drawn with one pixel or one row of it."""
    buffer = draw_list.vtx_buffer
    raw = ctypes.string_at(buffer.data_address() + first * _VERTEX.itemsize, (buffer.size() - first) * _VERTEX.itemsize)
    vertices = np.frombuffer(raw, _VERTEX)
    (u, v), position = vertices["uv"].T, vertices["position"]
    starts = np.flatnonzero((u[:-2] < u[1:-1]) & (v[:-2] == v[1:-1]) & (u[1:-1] == u[2:]) & (v[1:-1] < v[2:]))
    return np.hstack([position[starts], position[starts + 2]])


def _text_since(first, words, window, is_squeezed):
    """It is cut if a letter crosses the edge of its region, or was left out for lying beyond it."""
    letters = _letters_since(window.draw_list, first)
    low, high = window.draw_list.get_clip_rect_min(), window.draw_list.get_clip_rect_max()
    is_outside = (letters[:, :2] + _SLACK < (low.x, low.y)) | (letters[:, 2:] - _SLACK > (high.x, high.y))
    is_cut = is_squeezed or is_outside[:, 0].any()
    if not window.scrollbar_y or window.name in _NEVER_SCROLLED:
        is_cut = is_cut or is_outside.any() or len(letters) < sum(not letter.isspace() for letter in words)
    return Text(words, window.name, letters[~is_outside.any(axis=1)], bool(is_cut))


def texts_drawn(user):
    """Lay out one frame, and return each piece of text in it."""
    texts, shortened = [], set()

    def noting(draw, words_of, is_button=False):
        def draw_and_note(*arguments):
            window, words = imgui.internal.get_current_window(), words_of(arguments)
            first = window.draw_list.vtx_buffer.size()
            result = draw(*arguments)
            is_squeezed = words in shortened or (
                is_button and imgui.calc_text_size(words).x > imgui.get_item_rect_size().x
            )
            if not window.skip_items:
                texts.append(_text_since(first, words, window, is_squeezed))
            return result

        return draw_and_note

    def shorten_and_note(words, *arguments, shorten=text.shortened, **options):
        shown = shorten(words, *arguments, **options)
        shortened.update({shown} - {words})
        return shown

    with ExitStack() as patches:
        add_text = noting(imgui.ImDrawList.add_text, lambda arguments: arguments[5])
        patches.enter_context(patch.object(imgui.ImDrawList, "add_text", add_text))
        patches.enter_context(patch.object(text, "shortened", shorten_and_note))
        for name in _WIDGETS_WITH_WORDS:
            widget = noting(getattr(imgui, name), lambda arguments: arguments[0].partition("##")[0], name == "button")
            patches.enter_context(patch.object(toolkit.imgui, name, widget))
            patches.enter_context(patch.object(imgui, name, widget))
        user.frame()
    return texts


def _meet(first, second):
    low = np.maximum(first.letters[:, None, :2], second.letters[:, :2])
    high = np.minimum(first.letters[:, None, 2:], second.letters[:, 2:])
    return (high - low > 2 * _SLACK).all(axis=2).any()


def text_faults(user):
    texts = texts_drawn(user)
    assert len(texts) > 3
    if user.lab.dialog:  # It covers the rest on purpose.
        texts = [each for each in texts if each.window.partition("/")[0] == texts[-1].window.partition("/")[0]]
    faults = [f"{each.words!r} is cut off in {each.window}" for each in texts if each.is_cut]
    seen = [each for each in texts if len(each.letters)]
    lows = np.array([each.letters[:, :2].min(axis=0) for each in seen])
    highs = np.array([each.letters[:, 2:].max(axis=0) for each in seen])
    are_near = (np.minimum(highs[:, None], highs) > np.maximum(lows[:, None], lows)).all(axis=2)
    pairs = ((seen[i], seen[j]) for i, j in np.argwhere(np.triu(are_near, 1)))
    return faults + [f"{a.words!r} overlaps {b.words!r} in {a.window}" for a, b in pairs if _meet(a, b)]
