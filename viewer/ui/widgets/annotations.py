"""The words on a stage: labels pinned to the scene, its title and its compass."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain
from math import copysign, hypot
from typing import NamedTuple
from unicodedata import normalize

import numpy as np

from viewer.geometry.arrays import Array
from viewer.scene.camera import Rect, Stage
from viewer.scene.palette import Palette
from viewer.scene.shapes import Label
from viewer.ui.widgets import compass, text
from viewer.ui.widgets.glossary import explain_area
from viewer.ui.widgets.label_room import LABEL_HEIGHT, LabelRoom
from viewer.ui.widgets.style import BODY, LEAD, SMALL, TITLE, ink
from viewer.ui.widgets.toolkit import imgui

_OTHER_LEANS = ((-1.5, -3.0), (1.5, -3.0), (-1.5, 3.0), (1.5, 3.0))  # A narrow stage has room above and below.
_FIGURE_SIZES = (34.0, 28.0, TITLE, LEAD, BODY)
_MOST_LINES = 3
_SUBSCRIPT = re.compile("([₀-₉]+)")
_SUBSCRIPT_SIZE = 14.0  # The font's own are too small for a projector.


def annotate(stages: Sequence[Stage], palette: Palette, taken: Sequence[Rect] = ()) -> None:
    with_compass = compass.stage_with_compass(stages)
    for stage in stages:
        room = LabelRoom(stage)
        for box in taken:
            room.take(box)
        _annotate(stage, palette, room, stage is with_compass)


def _annotate(stage: Stage, palette: Palette, room: LabelRoom, has_compass: bool) -> None:
    rect, draw = stage.rect, imgui.get_window_draw_list()
    draw.push_clip_rect((rect.x, rect.y), (rect.right, rect.bottom), True)
    if stage.is_framed:
        draw.add_rect((rect.x + 0.5, rect.y + 0.5), (rect.right - 0.5, rect.bottom - 0.5), ink(palette.rule))
    y = rect.y + 8
    figure_size = next((size for size in _FIGURE_SIZES if text.measure(stage.figure, size).x < rect.width - 16), SMALL)
    for words, size, colour, is_bold in (
        (stage.title, LEAD, stage.colour or palette.text, True),
        (stage.figure, figure_size, stage.colour or palette.text, False),
        (stage.caption, BODY, palette.dim if stage.figure else stage.colour or palette.dim, False),
    ):
        for line in _lines(words, rect.width - 12, size, is_bold):
            width = text.measure(line, size, is_bold).x
            plate = Rect(rect.x + (rect.width - width) / 2 - 5, y - 1, width + 10, size + 3)
            if room.hides_something(plate):  # A software renderer pays for each pixel of it.
                _tag(plate, palette)
            room.take(plate._replace(y=rect.y, height=plate.bottom - rect.y))  # No leader may cross it from above.
            text.put(rect.x + rect.width / 2, y, line, colour, size, is_bold, 0.5)
            y += size + 3
    corner = rect._replace(width=0)
    if has_compass:
        room.take(corner := compass.draw(stage, palette))
    if stage.footnote:
        width = text.measure(stage.footnote, SMALL).x
        left = max(rect.x + (rect.width - width) / 2 - 5, corner.right + 4)
        box = room.beside_labels(Rect(left, rect.bottom - 22, width + 10, SMALL + 4))
        room.take(_tag(box, palette))
        text.put(box.x + 5, box.y + 2, stage.footnote, palette.dim, SMALL)
    labels = [shape for shape in stage.shapes if isinstance(shape, Label)]
    labels.sort(key=lambda label: not label.is_tag)
    for label, outline in zip(labels, _on_screen(labels, stage), strict=True):
        _draw_label(label, outline, rect, palette, room)
    draw.pop_clip_rect()


def _lines(words: str, width: float, size: float, is_bold: bool) -> Iterator[str]:
    """Break them at spaces. The last line that is allowed may be cut short."""
    for _ in range(_MOST_LINES - 1):
        if text.measure(words, size, is_bold).x <= width:
            break
        line = text.shortened(words, width, size, is_bold)[:-1]
        line = line.rpartition(" ")[0] or line
        yield line
        words = words[len(line) :].lstrip()
    if words:
        yield text.shortened(words, width, size, is_bold)


def _on_screen(labels: list[Label], stage: Stage) -> Iterator[Array]:
    """Yield each label's position, followed by its rim. One projection of them all is far quicker than many."""
    groups = [part for label in labels for part in (label.position[None], label.rim) if part is not None]
    places = stage.project(np.concatenate([np.empty((0, 3)), *groups]))
    for label in labels:
        count = 1 if label.rim is None else 1 + len(label.rim)
        yield places[:count]
        places = places[count:]


class _Spot(NamedTuple):
    """Where a label would like to be."""

    box: Rect
    outward: complex  # As right + i down.
    foot: tuple[float, float] | None  # The point of its rim that it names.


def _spot(label: Label, outline: Array, width: float, lean: tuple[float, float]) -> _Spot:
    x, y = outline[0].tolist()
    foot, out_x, out_y = None, 0.0, -1.0
    if label.rim is not None:
        right, down = _furthest(outline[1:], x, y, lean)
        foot, reach = (x + right, y + down), max(hypot(right, down), 1e-9)
        out_x, out_y, margin = right / reach, down / reach, 3
        if label.is_beside:
            out_x, out_y, margin = copysign(out_y, out_x * out_y), -abs(out_x), 10
        x += right * label.standoff + out_x * (width / 2 + margin)
        y += down * label.standoff + out_y * (LABEL_HEIGHT / 2 + margin)
    return _Spot(Rect(x - width / 2, y - LABEL_HEIGHT / 2, width, LABEL_HEIGHT), complex(out_x, out_y), foot)


def _settle(label: Label, outline: Array, wanted: _Spot, room: LabelRoom) -> tuple[_Spot, Rect]:
    """Return the spot that a tag takes, and its box near there. A ring's may go round to another part of the ring."""
    leans = _OTHER_LEANS if len(outline) > 2 else ()
    for spot in chain([wanted], (_spot(label, outline, wanted.box.width, lean) for lean in leans)):
        if box := room.in_the_open(spot.box, spot.outward):
            return spot, box
    inside = room.beside_labels(wanted.box)
    return wanted, room.in_the_open(inside, -1j) or room.further_out(wanted.box, wanted.outward) or inside


def _draw_label(label: Label, outline: Array, rect: Rect, palette: Palette, room: LabelRoom) -> None:
    runs = _runs(label.text)
    widths = [text.measure(words, size, label.is_tag).x for words, size in runs]
    spot = _spot(label, outline, sum(widths) + 10, label.lean)
    box = spot.box
    x, y = box.x + box.width / 2, box.y + box.height / 2
    if not (rect.x - 90 < x < rect.right + 90 and rect.y - 60 < y < rect.bottom + 60):
        return
    if label.is_tag:
        (wanted, _, foot), box = _settle(label, outline, spot, room)
        if foot and (label.standoff > 1 or hypot(box.x - wanted.x, box.y - wanted.y) > LABEL_HEIGHT / 2):
            nearest = min(max(foot[0], box.x), box.right), min(max(foot[1], box.y), box.bottom)
            if nearest[0] != foot[0]:  # From the side, it points at the middle of the words.
                nearest = nearest[0], box.y + box.height / 2
            imgui.get_window_draw_list().add_line(foot, nearest, ink(label.colour, 0.85), 1.3)
            room.keep_off_line(foot, nearest)
        room.take(_tag(box, palette))
    elif not room.is_open(box):
        return
    left = box.x + 5
    for (words, size), advance in zip(runs, widths, strict=True):
        text.put(left, box.y + (2 if size == BODY else 8), words, label.colour, size, label.is_tag)
        left += advance
    if len(label.text) > 2:
        explain_area(label.text, box)


@lru_cache(maxsize=256)
def _runs(words: str) -> list[tuple[str, float]]:
    """Split words into plain parts and subscripts, each with its size."""
    parts = enumerate(_SUBSCRIPT.split(words))
    return [(normalize("NFKC", part), _SUBSCRIPT_SIZE) if place % 2 else (part, BODY) for place, part in parts if part]


def _furthest(rim: Array, x: float, y: float, lean: tuple[float, float]) -> tuple[float, float]:
    """Return how far right and down of (x, y) it is."""
    best = 0
    if len(rim) > 1:
        right, down = rim[:, 0] - x, rim[:, 1] - y
        best = int((np.sqrt(right * right + down * down) + 0.75 * lean[0] * right + 0.75 * lean[1] * down).argmax())
    rim_x, rim_y = rim[best].tolist()
    return rim_x - x, rim_y - y


def _tag(box: Rect, palette: Palette) -> Rect:
    text.faint_plate(box.x, box.y, box.right, box.bottom, ink(palette.background, 0.9))
    return box
