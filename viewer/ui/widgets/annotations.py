"""The words on a stage: labels pinned to the scene, its title and the triad of world axes."""

from math import copysign, hypot

import numpy as np

from viewer.geometry.arrays import Array
from viewer.scene.camera import Rect, Stage
from viewer.scene.palette import Palette
from viewer.scene.shapes import Label
from viewer.ui.widgets import text
from viewer.ui.widgets.glossary import explain_area
from viewer.ui.widgets.style import BODY, LEAD, SMALL, ink
from viewer.ui.widgets.toolkit import imgui

_TAG_HEIGHT = 21.0


def annotate(stage: Stage, palette: Palette) -> None:
    rect, draw = stage.rect, imgui.get_window_draw_list()
    draw.push_clip_rect((rect.x, rect.y), (rect.right, rect.bottom), True)
    taken: list[Rect] = []
    if stage.is_framed:
        draw.add_rect((rect.x + 0.5, rect.y + 0.5), (rect.right - 0.5, rect.bottom - 0.5), ink(palette.rule))
    for words, y, size, colour in (
        (stage.title, 10, LEAD, stage.colour or palette.text),
        (stage.caption, 34 if stage.title else 8, BODY, palette.dim),
    ):
        if words:
            width = text.measure(words, size, size == LEAD).x
            taken.append(
                _tag(Rect(rect.x + (rect.width - width) / 2 - 5, rect.y + y - 2, width + 10, size + 4), palette)
            )
            text.put(rect.x + rect.width / 2, rect.y + y, words, colour, size, size == LEAD, 0.5)
    if stage.compass:
        taken += _compass(stage, palette)
    labels = [shape for shape in stage.shapes if isinstance(shape, Label)]
    places = stage.project(np.array([label.position for label in labels]).reshape(-1, 3)).tolist()
    for label, (x, y) in sorted(zip(labels, places, strict=True), key=lambda pair: not pair[0].is_tag):
        width, foot = text.measure(label.text, BODY, label.is_tag).x + 10, None
        if label.rim is not None:
            right, down = _furthest(stage.project(label.rim) - (x, y), label.lean)
            foot, reach = (x + right, y + down), max(hypot(right, down), 1e-9)
            out_x, out_y, margin = right / reach, down / reach, 3
            if label.is_beside:
                out_x, out_y, margin = copysign(out_y, out_x * out_y), -abs(out_x), 10
            x += right * label.standoff + out_x * (width / 2 + margin)
            y += down * label.standoff + out_y * (_TAG_HEIGHT / 2 + margin)
        if not (rect.x - 90 < x < rect.right + 90 and rect.y - 60 < y < rect.bottom + 60):
            continue
        box = Rect(x - width / 2, y - _TAG_HEIGHT / 2, width, _TAG_HEIGHT)
        if label.is_tag:
            box = _clear_place(box, taken, rect)
            if foot and label.standoff > 1:
                nearest = min(max(foot[0], box.x), box.right), min(max(foot[1], box.y), box.bottom)
                draw.add_line(foot, nearest, ink(label.colour, 0.7))
            taken.append(_tag(box, palette))
        elif not _is_clear(box, taken, rect):
            continue
        text.put(box.x + 5, box.y + 2, label.text, label.colour, BODY, label.is_tag)
        if len(label.text) > 2:
            explain_area(label.text, box)
    draw.pop_clip_rect()


def _furthest(offsets: Array, lean: tuple[float, float]) -> list[float]:
    best = (np.hypot(*offsets.T) + 0.75 * offsets @ lean).argmax() if len(offsets) > 1 else 0
    return list(offsets[best].tolist())


def _tag(box: Rect, palette: Palette) -> Rect:
    imgui.get_window_draw_list().add_rect_filled(
        (box.x, box.y), (box.right, box.bottom), ink(palette.background, 0.9), 5
    )
    return box


def _is_clear(box: Rect, taken: list[Rect], within: Rect) -> bool:
    meets = (box.x < b.right and b.x < box.right and box.y < b.bottom and b.y < box.bottom for b in taken)
    return within.y <= box.y <= within.bottom - box.height and not any(meets)


def _clear_place(box: Rect, taken: list[Rect], within: Rect) -> Rect:
    """Move a tag the least way up or down that leaves it inside the stage and clear of the others."""
    x = min(max(box.x, within.x), within.right - box.width)
    if x == box.x and _is_clear(box, taken, within):
        return box
    heights = [box.y, within.y, within.bottom - box.height]
    heights += [y for other in taken for y in (other.bottom + 1, other.y - box.height - 1)]
    places = (Rect(x, y, box.width, box.height) for y in sorted(heights, key=lambda y: abs(y - box.y)))
    return next((place for place in places if _is_clear(place, taken, within)), box)


def _compass(stage: Stage, palette: Palette) -> list[Rect]:
    """Return the places of its names."""
    x, y, draw = stage.rect.x + 80, stage.rect.bottom - 56, imgui.get_window_draw_list()
    names: list[Rect] = []
    for name, direction_W in stage.compass:
        right, up, _ = (stage.camera.R_EW @ direction_W).tolist()
        length = hypot(right, up)
        draw.add_line((x, y), (x + 28 * right, y - 28 * up), ink(palette.dim), 1.5)
        draw.add_circle_filled((x + 28 * right, y - 28 * up), 2.5, ink(palette.dim))
        if length > 0.45:  # An axis that points at the eye has no room for its name.
            across, along, width = right / length, up / length, text.measure(name, SMALL).x
            left = x + 28 * right + 6 * across - width * min(max(0.5 - across, 0), 1)
            box = _clear_place(Rect(left - 2, y - 28 * up - 11 * along - 8, width + 4, SMALL), names, stage.rect)
            text.put(box.x + 2, box.y, name, palette.dim, SMALL)
            names.append(box)
    return names
