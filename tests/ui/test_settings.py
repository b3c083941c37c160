"""The settings file."""

import pytest

from viewer.app.input.actions import ACTIONS
from viewer.app.state.preferences import Preferences
from viewer.formats.settings import Settings, settings_path


def write_settings(content):
    settings_path().parent.mkdir()
    settings_path().write_bytes(content)


def test_settings_persist():
    preferences = Preferences.load(ACTIONS)
    preferences.change(theme="light", hidden=("stand",), keys={"reset": ("F2",)})
    preferences.save_changes()
    assert Preferences.load(ACTIONS).settings == preferences.settings != Settings()


def test_settings_saved_by_notepad_load():
    write_settings('theme = "Light"\r\nui_scale = 2\r\n'.encode("utf-16"))
    assert Preferences.load(ACTIONS).settings == Settings(theme="light", ui_scale=2.0)


@pytest.mark.parametrize(
    "content", [b"theme = ", b"them = 'dark'", b"ui_scale = nan", b"[keys]\nrest = ['X']", b"\0\1"]
)
def test_damaged_settings_are_reported_and_set_aside(content):
    write_settings(content)
    preferences = Preferences.load(ACTIONS)
    assert preferences.settings == Settings()
    assert "set aside" in preferences.problem
    assert settings_path().with_name("settings-damaged.toml").read_bytes() == content


def test_a_newer_versions_settings_are_left_alone():
    write_settings(b"format = 2")
    preferences = Preferences.load(ACTIONS)
    preferences.change(theme="light")
    preferences.save_changes()
    assert "newer" in preferences.problem
    assert settings_path().read_bytes() == b"format = 2"
