"""A table that scrolls, and a map of the sphere."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import NamedTuple

import numpy as np

from viewer.dynamics.angles import SWITCH_SINE
from viewer.geometry.arrays import Array
from viewer.scene.camera import Rect
from viewer.scene.palette import Colour
from viewer.ui.widgets import controls, layout, text
from viewer.ui.widgets.glossary import explain_area
from viewer.ui.widgets.style import BODY, SMALL, current, ink
from viewer.ui.widgets.toolkit import imgui

Cell = tuple[str, Colour]


@contextmanager
def within(name: str, rect: Rect) -> Iterator[None]:
    """Lay widgets out inside a rectangle, which scrolls if they need more."""
    imgui.set_cursor_screen_pos((rect.x, rect.y))
    imgui.begin_child(name, (rect.width, rect.height))
    yield
    imgui.end_child()


def table(rect: Rect, headings: Sequence[str], row_count: int, cells_of: Callable[[int], Sequence[Cell]]) -> None:
    """Columns are of one width and set flush right. Only the rows in sight are asked for."""
    columns = rect.inset(right=18)._replace(height=BODY).cells(len(headings))
    for column, heading in zip(columns, headings, strict=True):
        text.put(column.right, column.y + 2, heading, current.palette.dim, SMALL, align=1)
        explain_area(heading, column)
    layout.rule(rect.x, rect.y + 22, rect.right, rect.y + 22)
    with within("rows", rect.inset(top=27)):
        clipper = imgui.ListClipper()
        clipper.begin(row_count)
        while clipper.step():
            for index in range(clipper.display_start, clipper.display_end):
                area = layout.claim(BODY - 1)
                for column, (words, colour) in zip(columns, cells_of(index), strict=True):
                    text.put(column.right, area.y, words, colour, align=1)


class Dot(NamedTuple):
    yaw_deg: float
    pitch_deg: float
    colour: Colour
    is_cross: bool  # So that it differs by more than its colour.


def _hammer(yaw_deg: Array, pitch_deg: Array) -> Array:
    """Hammer's equal-area projection, onto -1 to 1 both ways."""
    half_yaw, pitch = np.radians(yaw_deg) / 2, np.radians(pitch_deg)
    stretch = np.sqrt(1 + np.cos(pitch) * np.cos(half_yaw))
    return np.stack([np.cos(pitch) * np.sin(half_yaw) / stretch, -np.sin(pitch) / stretch], axis=-1)


@cache
def _graticule() -> list[Array]:
    along = np.linspace(-1, 1, 25)
    switch_deg = np.degrees(np.arcsin(SWITCH_SINE))
    meridians = [_hammer(np.full(25, yaw), 90 * along) for yaw in (-180, -90, 0, 90, 180)]
    return meridians + [_hammer(180 * along, np.full(25, pitch)) for pitch in (-switch_deg, 0, switch_deg)]


def sphere_map(rect: Rect, dots: Sequence[Dot]) -> int | None:
    """Show where the nose points. Return the index of the dot that is clicked; later dots lie over earlier ones."""
    palette, draw = current.palette, imgui.get_window_draw_list()
    half_height = max(min(rect.height / 2 - 22, rect.width / 4 - 22), 1)
    centre = np.array([rect.x + rect.width / 2, rect.y + rect.height / 2])
    half_size = np.array([2 * half_height, half_height])
    for line in _graticule():
        draw.add_polyline(
            [imgui.ImVec2(*point) for point in (centre + half_size * line).tolist()], ink(palette.rule), 1.2, 0
        )
    text.put(centre[0], centre[1] - half_height - 22, "nose up", palette.dim, SMALL, align=0.5)
    text.put(centre[0], centre[1] + half_height + 7, "nose down", palette.dim, SMALL, align=0.5)
    text.put(centre[0] + half_size[0] + 8, centre[1] - 8, "yaw", palette.dim, SMALL)
    angles_deg = np.array([dot[:2] for dot in dots]).reshape(-1, 2)
    places = centre + half_size * _hammer(*angles_deg.T)
    for dot, (x, y) in zip(dots, places.tolist(), strict=True):
        if dot.is_cross:
            draw.add_circle_filled((x, y), 6, ink(palette.background))
            for lean in (-4.5, 4.5):
                draw.add_line((x - lean, y - 4.5), (x + lean, y + 4.5), ink(dot.colour), 2.5)
        else:
            draw.add_circle_filled((x, y), 4, ink(dot.colour))
    if not (dots and controls.area_button("map", rect)):
        return None
    pointer = imgui.get_mouse_pos()
    distances = np.hypot(*(places - (pointer.x, pointer.y)).T)[::-1]
    return len(dots) - 1 - int(distances.argmin()) if distances.min() < 12 else None
