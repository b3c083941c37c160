"""The world's axes in a stage's corner. A click on one looks from that side, and a drag turns the camera."""

from collections.abc import Sequence
from math import hypot
from typing import NamedTuple

from viewer.scene.camera import Orbit, Rect, Stage
from viewer.scene.palette import Palette, mix
from viewer.ui.widgets import controls, text
from viewer.ui.widgets.glossary import tooltip
from viewer.ui.widgets.style import SMALL, current, ink
from viewer.ui.widgets.toolkit import imgui

_REACH = 30.0
_BALL = 8.5
_SMALL_BALL = 4.5
_RADIUS = _REACH + _BALL + 2
_LEAST_SIDE, _LEAST_WIDTH = 160.0, 440.0  # In a smaller stage it would lie on the floor's dial.
_CLICK_PX = 3


class _End(NamedTuple):
    """One end of an axis. Right, up and toward the eye are parts of a unit vector."""

    toward_eye: float
    right: float
    up: float
    name: str
    is_positive: bool


def stage_with_compass(stages: Sequence[Stage]) -> Stage | None:
    """Stages that stand together share a camera, so only the one in the lower left corner shows it."""
    roomy = (stage for stage in stages if stage.compass and _has_free_corner(stage.rect))
    return min(roomy, key=lambda stage: (stage.rect.x, -stage.rect.y), default=None)


def _has_free_corner(rect: Rect) -> bool:
    return min(rect.width, rect.height) > _LEAST_SIDE and rect.width > _LEAST_WIDTH


def _box(stage: Stage) -> Rect:
    return Rect(stage.rect.x + 8, stage.rect.bottom - 2 * _RADIUS - 6, 2 * _RADIUS, 2 * _RADIUS)


def _ends(stage: Stage) -> list[_End]:
    """From the back to the front."""
    ends = []
    for name, direction_W in stage.compass:
        right, up, toward_eye = (stage.camera.R_EW @ direction_W).tolist()
        ends += [_End(toward_eye, right, up, name, True), _End(-toward_eye, -right, -up, name, False)]
    return sorted(ends)


def _place(box: Rect, end: _End) -> tuple[float, float]:
    return box.x + _RADIUS + _REACH * end.right, box.y + _RADIUS - _REACH * end.up


def _letter(name: str) -> str:
    return next((word for word in name.split() if len(word) == 1), name[0].upper())


def draw(stage: Stage, palette: Palette) -> Rect:
    """Return the room that it takes."""
    box, draw_list = _box(stage), imgui.get_window_draw_list()
    centre = box.x + _RADIUS, box.y + _RADIUS
    lettered: list[tuple[float, float]] = []
    ends = _ends(stage)
    for end in sorted(ends, key=lambda end: end.is_positive):  # No dot may cover a letter.
        place = _place(box, end)
        if end.is_positive:
            draw_list.add_line(centre, place, ink(palette.dim), 1.5)
            draw_list.add_circle_filled(place, _BALL, ink(palette.dim), 14)
        else:
            draw_list.add_circle_filled(place, _SMALL_BALL, ink(mix(palette.background, palette.dim, 0.45)), 8)
    for end in reversed(ends):
        x, y = _place(box, end)
        if end.is_positive and all(hypot(x - other_x, y - other_y) > 1.55 * _BALL for other_x, other_y in lettered):
            text.put(x, y - 7.5, _letter(end.name), palette.background, SMALL, bold=True, align=0.5)
            lettered.append((x, y))
    # A letter alone does not say what x is.
    legend = [name for name, _ in stage.compass if " " in name]
    for line, name in enumerate(legend):
        text.put(box.right + 2, box.y + 30 + 16 * line, name, palette.dim, SMALL)
    return box._replace(width=box.width + max((text.measure(name, SMALL).x + 4 for name in legend), default=0))


def follow_mouse(stage: Stage, orbit: Orbit) -> Orbit | None:
    """Return the camera that the mouse asks for."""
    box, io, draw_list = _box(stage), imgui.get_io(), imgui.get_window_draw_list()
    imgui.set_cursor_screen_pos((box.x, box.y))
    is_released = imgui.invisible_button("compass", (box.width, box.height))
    is_dragged = io.mouse_drag_max_distance_sqr[0] >= _CLICK_PX**2
    if imgui.is_item_active() and is_dragged and (io.mouse_delta.x or io.mouse_delta.y):
        return orbit.dragged(2 * io.mouse_delta.x, 2 * io.mouse_delta.y)
    if not imgui.is_item_hovered():
        return None

    def distance(end: _End) -> float:
        x, y = _place(box, end)
        return hypot(x - io.mouse_pos.x, y - io.mouse_pos.y) - end.toward_eye

    end = min(_ends(stage), key=distance)
    draw_list.add_circle_filled((box.x + _RADIUS, box.y + _RADIUS), _RADIUS, ink(current.palette.control))
    draw_list.add_circle_filled(_place(box, end), _BALL + 2.5, ink(current.palette.accent))
    tooltip("Click an end of an axis to look from that side, or drag to orbit")
    if not is_released or is_dragged:
        return None
    side = -1 if end.toward_eye > 0.999 else 1  # A second click goes round to the other side.
    return orbit.seen_from(side * end.right, side * end.up, side * end.toward_eye)


def home_button(stage: Stage) -> bool:
    """A small house, above the compass."""
    box = _box(stage)
    x, y = box.x, box.y - 22
    imgui.set_cursor_screen_pos((x, y))
    is_clicked = controls.button("##usual camera", width=24)
    tooltip("Back to the usual camera")
    draw_list, colour = imgui.get_window_draw_list(), ink(current.palette.dim)
    draw_list.add_triangle_filled((x + 4, y + 13), (x + 12, y + 5), (x + 20, y + 13), colour)
    draw_list.add_rect_filled((x + 7, y + 12), (x + 17, y + 19), colour)
    return is_clicked
