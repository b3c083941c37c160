"""The bar that plays: a flight or a log with its steps and speed, or else whatever a view can run through."""

from bisect import bisect_left

from imgui_bundle import imgui

from viewer.app.commands.timeline import Seek
from viewer.app.commands.viewing import SetOptions
from viewer.app.input.actions import ACTIONS
from viewer.app.lab import Lab
from viewer.app.state.tween import Tween
from viewer.app.views.view_model import Playable
from viewer.scene.camera import Rect
from viewer.scene.palette import mix
from viewer.ui.widgets import controls, layout, text
from viewer.ui.widgets.style import SMALL, ink

HEIGHT = 46.0

# Icons on a 12-pixel square: bars as (left, right), and a triangle as (base, tip).
_ICONS = {
    "play": ((), (1, 12)),
    "pause": (((1, 4.5), (7.5, 11)), None),
    "step": (((9.5, 12),), (0, 9)),
    "step_back": (((0, 2.5),), (12, 3)),
}


def _icon_button(lab: Lab, action: str, icon: str) -> None:
    if controls.button(f"##{action}", width=30, is_flat=action != "pause"):
        lab.request(ACTIONS[action].command)
    imgui.set_item_tooltip(ACTIONS[action].label)
    draw = imgui.get_window_draw_list()
    colour = ink(lab.palette.text)
    corner = imgui.get_item_rect_min()
    x, y = corner.x + 9, corner.y + 6.5
    bars, triangle = _ICONS[icon]
    for left, right in bars:
        draw.add_rect_filled((x + left, y), (x + right, y + 12), colour)
    if triangle:
        base, tip = x + triangle[0], x + triangle[1]
        first_y, second_y = (y + 12, y) if tip > base else (y, y + 12)  # Clockwise, as smoothing needs.
        draw.add_triangle_filled((base, first_y), (base, second_y), (tip, y + 6), colour)
    imgui.same_line(0, 2)


def _text_button(lab: Lab, action: str, words: str, is_on: bool = False) -> None:
    if controls.button(words, is_on, size=SMALL):
        lab.request(ACTIONS[action].command)
    imgui.same_line(0, 2)


def has_transport(lab: Lab) -> bool:
    return lab.view.follows_time or lab.view.playable is not None


def draw_transport(lab: Lab, rect: Rect) -> None:
    with layout.region("transport", rect):
        layout.rule(0, rect.y, rect.right, rect.y)
        if lab.view.playable:
            _draw_for_option(lab, lab.view.playable, rect)
        else:
            _draw_for_time(lab, rect)


def _draw_for_option(lab: Lab, playable: Playable, rect: Rect) -> None:
    """Play and Reset are where they are for a flight."""
    imgui.set_cursor_pos((44, 11))
    _icon_button(lab, "pause", "pause" if lab.tween else "play")
    imgui.set_cursor_pos((108, 11))
    _text_button(lab, "reset", "Reset")
    animation, label = _what_the_bar_plays(lab, playable)
    bar = Rect(284, rect.y + 8, max(rect.width - 284 - 32, 1), 30)
    text.put(bar.x - 18, rect.y + 16, label, lab.palette.dim, SMALL, align=1)
    if (part := _scrubber(lab, bar, animation.part_done(lab.view.options))) is not None:
        lab.request(SetOptions(lab.view, animation.values_at(part)))


def _what_the_bar_plays(lab: Lab, playable: Playable) -> tuple[Tween, str]:
    """A lesson's step may move something other than the view's own Play does."""
    option, start, end, duration_s, label = playable
    run = lab.lesson
    if run and run.targets and not run.has_strayed and option not in run.targets:
        return run.animation, "This step"
    return Tween({option: start}, {option: float(end)}, duration_s), label


def _draw_for_time(lab: Lab, rect: Rect) -> None:
    palette, state = lab.palette, lab.display.state
    imgui.set_cursor_pos((12, 11))
    _icon_button(lab, "step_back", "step_back")
    _icon_button(lab, "pause", "play" if lab.playback.paused else "pause")
    _icon_button(lab, "step", "step")
    _text_button(lab, "reset", "Reset")
    _text_button(lab, "slower", "−")
    speed = lab.playback.speed
    text.put(216, rect.y + 16, f"{speed:g}×", palette.dim if speed == 1 else palette.accent, SMALL, align=0.5)
    imgui.set_cursor_pos((236, 11))
    _text_button(lab, "faster", "+")
    imgui.set_cursor_pos((rect.right - 154, 11))
    _text_button(lab, "equations", "Equations", bool(lab.view_layout.equations))
    _text_button(lab, "plots", "Plots", lab.view_layout.has_plots)
    text.put(rect.right - 272, rect.y + 15, f"{state.time_s:.2f} s", palette.text, align=1)
    text.put(rect.right - 258, rect.y + 16, f"{lab.source.step_noun} {state.step:,}", palette.dim, SMALL)
    _timeline(lab, Rect(284, rect.y + 8, max(rect.width - 284 - 360, 1), 30))


def _scrubber(lab: Lab, rect: Rect, done: float) -> float | None:
    """A bar with a handle. Return the part of the way along it that the mouse holds."""
    palette, draw = lab.palette, imgui.get_window_draw_list()
    middle, now_x = rect.y + rect.height / 2, rect.x + rect.width * min(max(done, 0), 1)
    layout.rule(rect.x, middle - 2, now_x, middle + 2, mix(palette.rule, palette.accent, 0.6))
    layout.rule(now_x, middle - 2, rect.right, middle + 2)
    draw.add_circle_filled((now_x, middle), 6.5, ink(palette.accent))
    imgui.set_cursor_screen_pos((rect.x - 8, rect.y))
    imgui.invisible_button("timeline", (rect.width + 16, rect.height))
    return min(max((imgui.get_mouse_pos().x - rect.x) / rect.width, 0), 1) if imgui.is_item_active() else None


def _timeline(lab: Lab, rect: Rect) -> None:
    source, palette = lab.source, lab.palette
    end_s = source.timeline_s or 1.0
    middle = rect.y + rect.height / 2
    if (part := _scrubber(lab, rect, lab.display.state.time_s / end_s)) is not None:
        lab.request(Seek(end_s * part))

    def x_of(time_s: float) -> float:
        return rect.x + rect.width * min(time_s / end_s, 1)

    # Marks that would fall within a few pixels of the last one are skipped, so a long log costs no more.
    apart_s = end_s / rect.width * 16
    times_s = source.switch_times_s
    index = 0
    while index < len(times_s):
        layout.rule(x_of(times_s[index]), middle - 7, 0, middle + 7, palette.dim)
        index = bisect_left(times_s, times_s[index] + apart_s, index + 1)
    gaps_s = source.gaps_s
    index = 0
    while index < len(gaps_s):
        start_s, stop_s = gaps_s[index]
        layout.rule(x_of(start_s), middle - 4, max(x_of(stop_s), x_of(start_s) + 2), middle + 4, palette.warning)
        index = bisect_left(gaps_s, start_s + apart_s, index + 1, key=lambda gap: gap[0])
