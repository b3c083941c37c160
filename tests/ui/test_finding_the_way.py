"""What makes the window usable without the manual."""

import pytest
from imgui_bundle import imgui

from tests.drawn_controls import watch_imgui
from viewer import __version__
from viewer.ui.chrome.menus import MENUS
from viewer.ui.views import view_types
from viewer.ui.widgets import readouts, text


def test_tab_reaches_every_view_in_either_direction(user):
    names = [kind.name for kind in view_types()]
    for chord, expected in (("tab", [*names[1:], names[0]]), ("shift+tab", names[::-1])):
        for name in expected:
            user.press(chord)
            assert user.lab.view.name == name


def test_the_keyboard_reaches_every_menu_and_its_submenus(user):
    user.press("f10")
    for label in ("New flight", "Show", "Start here"):
        assert user.sees(label)
        user.press("right")
    user.press("down", "down", "down", "down", "right")
    assert user.sees("near-miss")
    user.press("down", "enter")
    assert user.lab.source.name == "hoffmann"
    assert user.impulses == []
    user.press("f5", "m")
    for key in ("left", "enter", "down", "down", "enter"):
        user.press(key)
    assert user.lab.lesson
    user.press("m", "escape", "t")
    assert user.lab.settings.theme == "light"


def test_one_click_goes_from_an_open_menu_to_the_next_or_to_a_tab(user):
    for title in [*MENUS, "File"]:
        user.click(title)
        assert len(imgui.get_current_context().open_popup_stack) == 1
    assert user.sees("New flight")
    user.click("File")
    assert not user.sees("New flight")
    user.click("View", "Pose")
    assert user.lab.view.name == "pose"


def test_help_names_the_version_and_the_renderer(user):
    user.click("Help", "About Gimbal Lab", "Copy for a bug report")
    assert user.lab.clipboard.read().startswith(f"Gimbal Lab {__version__}\nRenderer: {user.lab.host.renderer}\n")


@pytest.fixture
def written(monkeypatch):
    """All the text of the last frame: each with its place, or with None if it is in a tooltip."""
    watch_imgui()  # First, so that undoing these patches leaves it in place.
    found, put, unformatted, new_frame = {}, text.put, imgui.text_unformatted, imgui.new_frame

    def note_put(x, y, words, *style, **options):
        found[words] = (x - options.get("align", 0) * 16 + 8, y + 8)
        put(x, y, words, *style, **options)

    def note_unformatted(words):
        if "Tooltip" in imgui.internal.get_current_window().name:
            found[words] = None
        unformatted(words)

    for module in (text, readouts):
        monkeypatch.setattr(module, "put", note_put)
    monkeypatch.setattr(text.imgui, "text_unformatted", note_unformatted, raising=False)
    monkeypatch.setattr(imgui, "new_frame", lambda: (found.clear(), new_frame()))
    return found


@pytest.mark.parametrize(
    ("clicks", "term", "sentence"),
    [
        (["Method, scheme and dt"], "semi-implicit Euler", "Semi-implicit Euler, Hoffmann's"),
        (["Method, scheme and dt", "DCM"], "Correction", "A small correction"),
        (["Four methods"], "constraint", "The constraint error is"),
        (["Sequences A and B"], "Principal", "Principal angles are"),
        *(
            (["Autopilot", "heading"], f"{x} gain", f"The {x.lower()} gain is")
            for x in ("Roll", "Pitch", "Heading", "Turn")
        ),
        (["Free body", "Brick"], "polhode", "The polhode is"),
    ],
)
def test_a_technical_term_explains_itself_under_the_pointer(new_user, written, clicks, term, sentence):
    user = new_user(size=(1280, 1000))
    user.click(*clicks)
    user.hover(written.get(term) or user.find(term).point())
    assert any(words.startswith(sentence) for words, place in written.items() if place is None)


def test_the_hint_for_space_says_what_it_will_do(user, written):
    for hint in ("play", "pause"):
        user.press("space")
        assert written.keys() & {"play", "pause"} == {hint}


def test_rebinding_says_what_it_takes_a_key_from(user):
    user.press("f1")
    user.click("E")
    user.press("r")
    assert user.lab.dialog.outcome == "R was taken from “Reset”, which now has no key."


@pytest.mark.parametrize("size", [(1000, 600), (1280, 720), (1920, 1080), (2560, 2000)])
def test_each_text_size_on_offer_is_delivered(new_user, size):
    user = new_user(size=size)
    usual = user.screen.scale
    user.click("View", "Text size")
    offered = [control.label for control in user.drawn if control.label.endswith("%")]
    assert {"80%", "100%"} <= set(offered)
    user.press("escape")
    for label in offered:
        user.click("View", "Text size", label)
        assert f"{user.screen.scale / usual:.0%}" == label
