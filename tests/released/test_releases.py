"""Files saved by each release open as they did. shown.json is what that release showed for each. Never edit them."""

import json
import shutil
import sys
import tomllib
from pathlib import Path

import numpy as np
import pytest

from tests.support import read_trace
from viewer.app.input import keymap
from viewer.cli.main import main
from viewer.formats.settings import settings_path

FOLDERS = sorted(Path(__file__).parent.glob("release-*"))
SHOWN = {
    folder / name: steps
    for folder in FOLDERS
    for name, steps in json.loads((folder / "shown.json").read_text(encoding="utf-8")).items()
}
every_release = pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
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


def as_displayed(shown):
    """The last press is now flown again from rest, which moves its numbers in digits that are not displayed."""
    numbers = shown["numbers"].items()
    return shown | {"numbers": {k: round(v, 4) if k.startswith("pulse_") and v else v for k, v in numbers}}


@pytest.mark.parametrize("path", SHOWN, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_set_up_or_a_lesson_shows_what_it_showed(user, path):
    lab = user.lab
    user.drop(path)
    for expected in SHOWN[path]:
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
            "equations": lab.view_layout.equations or "",
            "large numbers": [*(lab.view_layout.numbers or ())],
            "body": lab.layout.body,
            "hidden": sorted(lab.look.hidden),
            "numbers": user.numbers,
        }
        if path.parent == FOLDERS[0]:
            assert_same(found, without_corrected_numbers(expected))
        else:
            assert_same(as_displayed(found), as_displayed(expected))
        user.press("pagedown")


def assert_is_the_recordings_trace(text, folder):
    found, expected = read_trace(text), read_trace((folder / "recording.csv").read_text())
    assert found.dtype.names == expected.dtype.names
    assert_same(found.tolist(), [list(row) for row in expected.tolist()])


@every_release
def test_a_recording_gives_its_trace(user, folder, tmp_path, capsys):
    assert main(["simulate", str(folder / "recording.toml")]) == 0
    assert_is_the_recordings_trace(capsys.readouterr().out, folder)
    user.drop(folder / "recording.toml")
    user.press(*["period"] * (len(read_trace((folder / "recording.csv").read_text())) - 1))
    user.save("Export trace…", "again")
    assert_is_the_recordings_trace((tmp_path / "again.csv").read_text(), folder)


@every_release
def test_a_trace_plays(user, folder):
    user.drop(folder / "recording.csv")
    user.wait_for_rest()
    last = read_trace((folder / "recording.csv").read_text())[-1]
    assert user.lab.display.state.q_WB == pytest.approx([last[name] for name in ("qw", "qx", "qy", "qz")])


@every_release
def test_the_settings_and_every_rebound_key_are_kept(new_user, folder):
    settings_path().parent.mkdir()
    shutil.copy(folder / "settings.toml", settings_path())
    saved = tomllib.loads(settings_path().read_text())
    user = new_user()
    assert_same({"format": 1, **vars(user.lab.settings)}, saved)
    assert_same(keymap.bindings(user.lab.settings.keys), saved["keys"])
    user.press("d", "ctrl+f1")
    assert user.impulses == [(0.2, 0, 0)]


def test_a_recent_flight_is_listed_and_comes_back(user):
    folder = FOLDERS[1]
    shutil.copytree(folder / "recent", settings_path().with_name("recent"))
    user.click("File", "Recent flights", "Flight (0 s)")
    user.wait_for_tasks()
    last = read_trace((folder / "recording.csv").read_text())[-1]
    assert user.flight.state.q_WB == pytest.approx([last[name] for name in ("qw", "qx", "qy", "qz")], rel=REL)
