"""Reads the attitude back from rendered pixels."""

import re
from dataclasses import replace
from typing import get_args

import numpy as np
import pytest
from imgui_bundle import imgui
from PIL import ImageFont

from tests.support import ROOT
from viewer.formats.settings import Overlay
from viewer.scene.camera import Rect
from viewer.scene.shapes import segments
from viewer.ui.views import view_types
from viewer.ui.widgets import annotations, text
from viewer.ui.widgets.label_room import LabelRoom


@pytest.fixture
def user(new_user):
    return new_user(size=(1000, 600))


def picture(user, camera, angles, show=()):
    hidden = [name for name in get_args(Overlay) if name not in show]
    start = "start.euler_deg = {{ yaw = {}, pitch = {}, roll = {} }}".format(*angles)
    user.open_text(f"{start}\nview = {{ camera = {camera}, hide = {hidden}, show = {list(show)} }}")
    return user.picture().astype(int)


def crop(pixels, rect):
    return pixels[int(rect.y) + 2 : int(rect.bottom) - 2, int(rect.x) + 2 : int(rect.right) - 2]


def landmarks(user, camera, angles):
    """The centres, as (right, down), of the red left tip, the green right tip and the dark blue canopy."""
    pixels = picture(user, camera, angles)
    red, green, blue = np.moveaxis(crop(pixels, user.screen.stage_area.stages[0].rect), -1, 0)
    masks = red > 2 * green + 20, (green > 2 * red + 20) & (green > blue), (blue > 2.6 * red) & (blue > green + 20)
    assert all(mask.sum() > 15 for mask in masks)
    return [np.argwhere(mask).mean(axis=0)[::-1] for mask in masks]


@pytest.mark.parametrize(("pitch", "sequence"), [(25, "A"), (50, "B")])
def test_a_positive_roll_lowers_the_right_wing(user, pitch, sequence):
    left, right, _ = landmarks(user, "{ azimuth_deg = 0, elevation_deg = 0 }", (0, pitch, 30))
    assert user.lab.display.state.sequence == sequence
    assert right[0] > left[0] + 50
    assert right[1] > left[1] + 30


@pytest.mark.parametrize("pitch", [30, 60, -30, -60])
def test_a_positive_pitch_raises_the_nose(user, pitch):
    left, right, canopy = landmarks(user, "{ azimuth_deg = 90, elevation_deg = -30 }", (0, pitch, 0))
    assert np.sign(pitch) * ((left[1] + right[1]) / 2 - canopy[1]) > 10


@pytest.mark.parametrize("pitch", [0, -55])
def test_a_positive_yaw_turns_right(user, pitch):
    left, right, canopy = landmarks(user, '"top"', (40, pitch, 0))
    ahead = canopy - (left + right) / 2
    assert np.degrees(np.arctan2(ahead[0], -ahead[1])) == pytest.approx(40, abs=6)


@pytest.mark.parametrize(
    ("angles", "sky"),
    [
        ((0, 0, 0), (0, -1)),
        ((70, 0, 90), (-1, 0)),
        ((0, 180, 0), (0, 1)),
        ((0, 90, 0), "all"),
        ((0, -90, 30), "none"),
    ],
)
def test_the_horizon_is_right_through_the_vertical(user, angles, sky):
    pixels = picture(user, "{}", angles, show=["horizon"])
    red, _, blue = np.moveaxis(crop(pixels, user.screen.stage_area.stages[1].rect), -1, 0)
    above, below = np.argwhere(blue > red + 50), np.argwhere((red > blue + 30) & (red < 170))
    if isinstance(sky, str):
        assert len(above) / (len(above) + len(below)) == pytest.approx(float(sky == "all"), abs=0.03)
    else:
        toward = (above.mean(axis=0) - below.mean(axis=0))[::-1]
        np.testing.assert_allclose(toward / np.linalg.norm(toward), sky, atol=0.05)


def test_outline_smoothing_comes_closer_to_multisampling_than_none_does(user):
    pictures = {}
    for quality in ("plain", "outline", "multisample"):
        user.open_built_in("loop").click("View", "Edge smoothing", quality.title())
        pictures[quality] = user.picture().astype(float)

    def hard_steps(pixels):
        return (np.abs(np.diff(pixels[60:500, 340:].max(axis=2), axis=1)) > 150).sum()

    steps = {quality: hard_steps(pixels) for quality, pixels in pictures.items()}
    assert steps["outline"] - steps["multisample"] < (steps["plain"] - steps["multisample"]) / 3


@pytest.mark.parametrize("kind", view_types())
def test_every_view_draws_with_every_panel_open_and_nothing_sticks_out_sideways(user, renderer, kind):
    view = f'[view]\nname = "{kind.name}"\nplots = true\npanels = {kind.panel_names()}'
    user.open_text(f"[[event]]\ntorque = [0.2, 2, 0]\nduration = 9\n{view}").wait(2.7)
    for size in ((1, 1), (1024, 768)):
        user.size = size
        pixels = user.picture()
    assert crop(pixels, user.screen.stage_area.stages[0].rect).std(axis=(0, 1)).max() > 5
    scrolling = f"{'panels' if kind.pins_readouts else 'sidebar'} {kind.name}"
    assert imgui.internal.find_window_by_name(scrolling).scroll_max.x == 0
    assert renderer.ctx.error == "GL_NO_ERROR"
    assert not user.notices


@pytest.mark.parametrize("weight", ["Regular", "SemiBold"])
def test_the_font_has_every_glyph_and_digits_of_one_width(weight):
    font = ImageFont.truetype(ROOT / "assets" / "fonts" / f"Inter-{weight}.otf", 40)
    sources = [*ROOT.glob("assets/lessons/*"), *ROOT.glob("viewer/**/*.py")]
    # These list what may be pasted, and the signs of a formula that are replaced or drawn as lines.
    sources = [path for path in sources if path.name not in ("attitude_text.py", "formula.py", "typesetting.py")]
    shown = "".join(re.sub(r'(?s)""".*?"""|# [^\n]*', "", path.read_text(encoding="utf-8")) for path in sources)
    tofu = bytes(font.getmask("\uffff"))
    assert [char for char in set(shown) if ord(char) > 127 and bytes(font.getmask(char)) == tofu] == []
    assert len({font.getlength(digit) for digit in "0123456789\u2007"}) == 1


def test_bold_text_is_as_sharp_after_a_presentation_as_before(new_user):
    user = new_user(size=(1024, 576)).open_built_in("cameras")
    first = user.picture()
    user.press("f5")
    user.press("f5")
    assert np.array_equal(user.picture(), first)


LABELLED_ANGLES = [(60, 40, 50), (-15, 20, 35), (0, 47, 12), (130, -20, -70)]


@pytest.mark.parametrize("angles", LABELLED_ANGLES)
@pytest.mark.parametrize("view", ["fly", "orders"])
def test_no_ring_shows_under_a_ring_label_or_a_compass_letter(user, monkeypatch, view, angles):
    """The scene is painted with no words on it, and looked at where the words go."""
    places = []
    monkeypatch.setattr(text, "put", lambda x, y, words, *_, **__: places.append((words, int(x), int(y))))
    monkeypatch.setattr(annotations, "_tag", lambda box, _: box)
    start = "start.euler_deg = {{ yaw = {}, pitch = {}, roll = {} }}\nview.hide = ['body axes']".format(*angles)
    user.open_text(start if view == "fly" else f"view = {{ name = 'orders', angles_deg = {list(angles)} }}")
    assert (user.lab.view.name, user.notices) == (view, "")
    places.clear()
    pixels = user.picture().astype(int)
    labels = {place for place in places if re.fullmatch(r"[NESW]|(yaw|pitch|roll) −?\d+°", place[0])}
    assert len(labels) >= 4
    for words, x, y in labels:
        under = pixels[y + 3 : y + 15, x + 1 : x + 7 * len(words)]
        assert (np.ptp(under, axis=2) > 70).mean() < 0.02, words


def test_a_label_deep_inside_something_goes_out_into_the_open(user):
    stage = user.screen.stage_area.stages[0]
    up_W, right_W = stage.camera.R_EW[1], stage.camera.R_EW[0]
    rows_W = np.linspace(-0.6, 0.6, 80)[:, None] * up_W
    wall = [segments(rows_W + x * right_W, rows_W + (x + 0.02) * right_W, (1, 1, 1)) for x in np.arange(-1, 1, 0.02)]
    room = LabelRoom(replace(stage, shapes=wall))
    (_, top), (x, y) = stage.project(np.array([rows_W[-1], np.zeros(3)]))
    box = Rect(x - 20, y - 10, 40, 21)
    assert room.in_the_open(box, -1j) is None
    assert top - 20 < room.further_out(box, -1j).bottom < top + 3
