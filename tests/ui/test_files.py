"""Opening and saving from the window, and the settings file."""

import numpy as np
import pytest
from PIL import Image
from scipy.spatial.transform import Rotation

from tests.support import built_in, degrees_apart, last_state, make_lab, rotation
from viewer.cli.main import main
from viewer.formats.document import load_document
from viewer.formats.recorder import Recorder
from viewer.formats.settings import Settings, settings_path
from viewer.ui import files
from viewer.ui.actions import press
from viewer.ui.opening import open_file
from viewer.ui.preferences import Preferences
from viewer.ui.presentation import present_table
from viewer.ui.views import VIEW_TYPES


def finish_tasks(lab):
    while lab.tasks:
        with lab.reporting():
            lab.tasks.pop().finish()
    lab.refresh()


@pytest.fixture
def lab(tmp_path):
    lab = make_lab(built_in("loop"))
    lab.room.folder = tmp_path
    lab.flight.seek_step(100)
    lab.flight.pulse((1, 0, 0))
    lab.flight.act(body={"damping": (1, 2, 3)})
    lab.flight.seek_step(200)
    return lab


def save(lab, ask, name):
    ask(lab)
    lab.dialog.name = name
    lab.dialog.submit(lab)
    finish_tasks(lab)


def test_a_saved_flight_replays_to_the_exported_trace(lab, tmp_path, capsys):
    save(lab, files.ask_to_save_flight, 'my "first" flight')
    save(lab, files.ask_to_save_trace, "trace.csv")
    path = tmp_path / 'my "first" flight.toml'
    assert last_state(load_document(path).scenario) == lab.flight.state
    main(["simulate", str(path)])
    assert capsys.readouterr().out == (tmp_path / "trace.csv").read_text()


def test_a_saved_set_up_starts_where_the_flight_was(lab, tmp_path):
    lab.source.settle()
    save(lab, files.ask_to_save_set_up, "here")
    before = lab.flight.state
    open_file(lab, tmp_path / "here.toml")
    assert lab.flight.state.step == 0
    assert degrees_apart(rotation(lab.flight.state.q_WB), rotation(before.q_WB)) < 1e-12
    assert lab.flight.state.rates_rad_s == pytest.approx(before.rates_rad_s)
    assert lab.flight.scenario.body.damping == (1, 2, 3)


@pytest.mark.parametrize("name", VIEW_TYPES)
def test_a_saved_set_up_brings_back_its_view(lab, tmp_path, name):
    lab.visit(name)
    lab.view.orbit = lab.view.orbit.dragged(30, 10)
    lab.room.panels = [panel.name for panel in lab.view.panels[:2]]
    lab.view.play(lab)
    lab.tick(0.5)
    save(lab, files.ask_to_save_set_up, "here")
    fresh = make_lab()
    open_file(fresh, tmp_path / "here.toml")
    assert (fresh.view.name, fresh.view.options, fresh.view.orbit) == (name, lab.view.options, lab.view.orbit)
    assert present_table(fresh) == present_table(lab)


def test_a_file_is_replaced_only_when_asked(lab, tmp_path):
    (tmp_path / "flight.toml").write_text("precious")
    files.ask_to_save_flight(lab)
    assert lab.dialog.name == "flight-2.toml"
    lab.dialog.name = "flight"
    for _ in range(2):
        lab.dialog.submit(lab)
    assert (tmp_path / "flight.toml").read_text() == "precious"
    lab.dialog.submit(lab, replace=True)
    assert load_document(tmp_path / "flight.toml").scenario.duration == 2


def test_an_exported_picture_is_the_view_without_the_dialog(lab, tmp_path, studio):
    before = studio.picture(lab, (500, 300))
    save(lab, files.ask_to_save_picture, "view")
    studio.screen.draw(lab, studio.ctx.simple_framebuffer((500, 300)), (500, 300), 0.1)
    np.testing.assert_array_equal(Image.open(tmp_path / "view.png"), before)


@pytest.mark.parametrize("name", ["a.toml", "a.csv", "a.ulg", "a.stl", "a.glb", "100%s ## a.docx"])
def test_a_file_that_is_refused_leaves_the_flight_as_it_was(lab, tmp_path, name, studio):
    (tmp_path / name).write_text("Dear diary,\nnothing flew today.\n")
    flight, state = lab.flight, lab.flight.state
    open_file(lab, tmp_path / name)
    finish_tasks(lab)
    assert (lab.flight, lab.flight.state, lab.model) == (flight, state, None)
    assert name in (lab.dialog.problem if lab.dialog else lab.notices.shown[0].text)
    studio.picture(lab, (200, 120))


def test_a_gyro_log_plays_and_all_four_methods_follow_it(lab, tmp_path, studio, capsys):
    times_s = np.cumsum(np.random.default_rng(2).uniform(0.005, 0.015, 300))
    times_s[200:] += 0.2
    rates = np.array([20, 10, -30])
    header = "Time (s),Gyro X (deg/s),Gyro Y (deg/s),Gyro Z (deg/s)"
    np.savetxt(tmp_path / "g.csv", [(t, *rates) for t in times_s], delimiter=",", header=header, comments="")
    open_file(lab, tmp_path / "g.csv")
    finish_tasks(lab)
    assert "Gyro X" in capsys.readouterr().out
    assert len(lab.source.gaps_s) == 1
    lab.tick(1.234)
    assert degrees_apart(rotation(lab.source.reading().state.q_WB), Rotation.from_rotvec(1.234 * rates, True)) < 1e-6
    press(lab, "D")
    lab.tick(99)
    assert lab.playback.paused
    for name in ("rigs", "free-body", "compare"):
        lab.visit(name)
        studio.picture(lab, (200, 120))
    truth = Rotation.from_rotvec(np.ptp(times_s) * rates, degrees=True)
    for entrant in lab.view.comparison.standing.entrants:
        assert degrees_apart(rotation(entrant.state.q_WB), truth) < 1e-3


def test_a_later_flight_is_recorded_beside_the_first(lab, tmp_path):
    lab.recorder = Recorder(tmp_path / "r.toml")
    lab.recorder.follow(lab.flight, {})
    open_file(lab, built_in("hoffmann").path)
    lab.flight.seek_step(5)
    lab.recorder.close()
    assert [load_document(tmp_path / name).scenario.duration for name in ("r.toml", "r-2.toml")] == [2, 0.5]


def write_settings(content):
    settings_path().parent.mkdir()
    settings_path().write_bytes(content)


def test_settings_persist():
    preferences = Preferences.load()
    preferences.change(theme="light", hidden=("stand",), keys={"reset": ("F2",)})
    preferences.save_changes()
    assert Preferences.load().settings == preferences.settings != Settings()


def test_settings_saved_by_notepad_load():
    write_settings('theme = "Light"\r\nui_scale = 2\r\n'.encode("utf-16"))
    assert Preferences.load().settings == Settings(theme="light", ui_scale=2.0)


@pytest.mark.parametrize(
    "content", [b"theme = ", b"them = 'dark'", b"ui_scale = nan", b"[keys]\nrest = ['X']", b"\0\1"]
)
def test_damaged_settings_are_reported_and_set_aside(content):
    write_settings(content)
    preferences = Preferences.load()
    assert preferences.settings == Settings()
    assert "set aside" in preferences.problem
    assert settings_path().with_name("settings-damaged.toml").read_bytes() == content


def test_a_newer_versions_settings_are_left_alone():
    write_settings(b"format = 2")
    preferences = Preferences.load()
    preferences.change(theme="light")
    preferences.save_changes()
    assert "newer" in preferences.problem
    assert settings_path().read_bytes() == b"format = 2"
