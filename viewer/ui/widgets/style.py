"""Type sizes, fonts and the colours of ImGui's own widgets."""

from dataclasses import dataclass
from functools import lru_cache

from viewer.formats.resources import ASSETS
from viewer.scene.palette import DARK, Colour, Palette, mix
from viewer.ui.widgets.toolkit import imgui, implot

SMALL, BODY, LEAD, TITLE, HUGE = 15.0, 17.0, 20.0, 23.0, 54.0


@dataclass
class _Current:
    """Like ImGui's own context, this is set for the whole of a frame."""

    palette: Palette = DARK
    scale: float = 1.0
    largest_text_size: float = 1.0
    regular: "imgui.ImFont | None" = None
    bold: "imgui.ImFont | None" = None


current = _Current()


def font(bold: bool = False) -> "imgui.ImFont":
    chosen = current.bold if bold else current.regular
    assert chosen
    return chosen


@lru_cache(maxsize=512)
def ink(colour: Colour, opacity: float = 1.0) -> int:
    red, green, blue, alpha = (round(255 * part) for part in (*colour, opacity))
    return red | green << 8 | blue << 16 | alpha << 24


def set_up() -> None:
    io, style = imgui.get_io(), imgui.get_style()
    config = imgui.ImFontConfig()
    config.extra_size_scale = 1.09  # Inter's letters are small for its line height.
    current.regular, current.bold = (
        io.fonts.add_font_from_file_ttf(str(ASSETS / "fonts" / f"Inter-{weight}.otf"), BODY, config)
        for weight in ("Regular", "SemiBold")
    )
    style.window_border_size = style.child_border_size = 0
    style.popup_border_size = 1
    style.frame_rounding = style.grab_rounding = style.scrollbar_rounding = 5
    style.popup_rounding = style.child_rounding = 7
    style.window_padding = imgui.ImVec2(12, 10)
    style.frame_padding = imgui.ImVec2(8, 4)
    style.item_spacing = imgui.ImVec2(6, 6)
    style.window_min_size = imgui.ImVec2(1, 1)
    style.scrollbar_size = 10
    style.grab_min_size = 8
    plots = implot.get_style()
    plots.plot_padding = imgui.ImVec2(4, 4)
    plots.plot_border_size = 0
    plots.plot_min_size = imgui.ImVec2(1, 1)
    plots.minor_alpha = 1


def use_palette(palette: Palette) -> None:
    current.palette = palette
    hover, pressed = mix(palette.control, palette.dim, 0.18), mix(palette.control, palette.dim, 0.3)
    groups: dict[tuple[Colour, float], str] = {
        (palette.text, 1): "text input_text_cursor",
        (palette.dim, 1): "text_disabled",
        (mix(palette.background, palette.control, 0.35), 1): "window_bg popup_bg",
        (palette.background, 0): "child_bg scrollbar_bg border_shadow",
        (palette.background, 0.6): "modal_window_dim_bg",
        (palette.rule, 1): "border separator scrollbar_grab",
        (palette.control, 1): "frame_bg button header checkbox_selected_bg",
        (hover, 1): "frame_bg_hovered button_hovered header_hovered scrollbar_grab_hovered",
        (pressed, 1): "frame_bg_active button_active header_active scrollbar_grab_active",
        (palette.accent, 1): "check_mark plot_histogram nav_cursor slider_grab slider_grab_active",
        (palette.accent, 0.33): "text_selected_bg",
    }
    for (colour, opacity), names in groups.items():
        for name in names.split():
            imgui.get_style().set_color_(getattr(imgui.Col_, name), imgui.ImVec4(*colour, opacity))
    for name, rgba in {
        "frame_bg": (0, 0, 0, 0),
        "plot_bg": (0, 0, 0, 0),
        "axis_text": (*palette.dim, 1),
        "axis_grid": (*palette.rule, 0.8),
    }.items():
        implot.get_style().set_color_(getattr(implot.Col_, name), imgui.ImVec4(*rgba))
