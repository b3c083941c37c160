"""Files saved by release 1 open as they did. shown.json is what that release showed for each. Never edit them."""

import json
import shutil
import sys
import tomllib
from pathlib import Path

import numpy as np
import pytest

from tests.support import read_trace
from viewer.app import keymap
from viewer.cli.main import main
from viewer.formats.settings import settings_path

FOLDER = Path(__file__).parent / "release-1"
SHOWN = json.loads((FOLDER / "shown.json").read_text(encoding="utf-8"))
# The files were made on Linux. A pass by the pole magnifies the last digits of another maths library.
REL = 1e-8 if sys.platform == "linux" else 1e-6


def assert_same(found, expected):
    """Options and numbers may have been added since."""
    if isinstance(expected, dict):
        for key in expected:
            assert_same(found[key], expected[key])
    elif isinstance(expected, list):
        for pair in zip(found, expected, strict=True):
            assert_same(*pair)
    elif isinstance(expected, str | bool):
        assert found == expected
    else:
        assert found == pytest.approx(np.nan if expected is None else expected, rel=REL, abs=1e-9, nan_ok=True)


def without_corrected_numbers(expected):
    """Release 1 left the launched vehicle where it is at 50 s, whatever the time. Their names must still be there."""
    if expected["view"] != "earth" or expected["options"]["time_s"] == 50:
        return expected
    numbers = {name: {} if name[-2:] in ("_x", "_y", "_z") else value for name, value in expected["numbers"].items()}
    return expected | {"numbers": numbers}


@pytest.mark.parametrize("name", SHOWN)
def test_a_set_up_or_a_lesson_shows_what_it_showed(user, name):
    lab = user.lab
    user.drop(FOLDER / name)
    for expected in SHOWN[name]:
        assert not user.notices
        if lab.lesson:
            user.play_step()
        user.picture()
        found = {
            "view": lab.view.name,
            "options": vars(lab.view.options),
            "camera": vars(lab.view.orbit),
            "panels": sorted(lab.view_layout.open_panels),
            "plots": lab.view_layout.has_plots,
            "body": lab.layout.body,
            "hidden": sorted(lab.look.hidden),
            "numbers": user.numbers,
        }
        assert_same(found, without_corrected_numbers(expected))
        user.press("pagedown")


def assert_is_the_recordings_trace(text):
    found, expected = read_trace(text), read_trace((FOLDER / "recording.csv").read_text())
    assert found.dtype.names == expected.dtype.names
    assert_same(found.tolist(), [list(row) for row in expected.tolist()])


def test_a_recording_gives_its_trace(user, tmp_path, capsys):
    assert main(["simulate", str(FOLDER / "recording.toml")]) == 0
    assert_is_the_recordings_trace(capsys.readouterr().out)
    user.drop(FOLDER / "recording.toml")
    user.press(*["period"] * 44)
    user.save("Export trace…", "again")
    assert_is_the_recordings_trace((tmp_path / "again.csv").read_text())


def test_a_trace_plays(user):
    user.drop(FOLDER / "recording.csv")
    user.wait_for_rest()
    last = read_trace((FOLDER / "recording.csv").read_text())[-1]
    assert user.lab.display.state.q_WB == pytest.approx([last[name] for name in ("qw", "qx", "qy", "qz")])


def test_the_settings_and_every_rebound_key_are_kept(new_user):
    settings_path().parent.mkdir()
    shutil.copy(FOLDER / "settings.toml", settings_path())
    saved = tomllib.loads(settings_path().read_text())
    user = new_user()
    assert_same({"format": 1, **vars(user.lab.settings)}, saved)
    assert_same(keymap.bindings(user.lab.settings.keys), saved["keys"])
    user.press("d", "ctrl+f1")
    assert user.impulses == [(0.2, 0, 0)]
