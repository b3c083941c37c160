"""Opening and saving from the window."""

import os
import threading
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tests.support import degrees_apart, last_state, rotation, write_gyro_log, write_model
from viewer.app.commands.closing import Ending, close_lab
from viewer.app.commands.view_table import view_table_of
from viewer.cli.main import main
from viewer.formats import logs
from viewer.formats.atomic import replacing
from viewer.formats.errors import InputError
from viewer.formats.file_kinds import FileKind, kind_of
from viewer.formats.models import mesh
from viewer.formats.scenarios.document import load_document
from viewer.ui.views import view_types


@pytest.fixture
def user(new_user):
    """Paused two seconds into a loop, with a key pressed and a damper changed on the way."""
    user = new_user().open_built_in("loop")
    user.wait(1, frame_s=0.0625)
    user.press("d")
    user.click("Body and pulse size", "Damper, N m s0")
    user.type("1\n")
    user.wait(1.0, frame_s=0.0625)
    user.lab.advance(1e-6)
    user.press("space")
    return user


def test_a_saved_flight_replays_to_the_exported_trace(user, tmp_path, capsys):
    user.save("Save flight…", "my 'first' flight")
    user.save("Export trace…", "trace.csv")
    path = tmp_path / "my 'first' flight.toml"
    assert last_state(load_document(path).scenario) == user.flight.state
    main(["simulate", str(path)])
    assert capsys.readouterr().out == (tmp_path / "trace.csv").read_text()


def test_a_saved_set_up_starts_where_the_flight_was(user, tmp_path):
    user.save("Save set-up…", "here")
    before = user.flight.state
    user.drop(tmp_path / "here.toml")
    assert user.flight.state.step == 0
    assert degrees_apart(rotation(user.flight.state.q_WB), rotation(before.q_WB)) < 1e-12
    assert user.flight.state.rates_rad_s == pytest.approx(before.rates_rad_s)
    assert user.flight.scenario.body.damping == (1, 3, 2)


@pytest.mark.parametrize("kind", view_types())
def test_a_saved_set_up_brings_back_its_view(new_user, tmp_path, kind):
    user = new_user()
    user.show(kind.name)
    user.press("2", "space")
    user.wait(0.5)
    user.click(*[panel.title for panel in kind.panels if panel.applies(user.lab)][:2])
    user.save("Save set-up…", "here")
    saved = user.lab
    fresh = new_user()
    fresh.drop(tmp_path / "here.toml")
    view = fresh.lab.view
    assert (view.name, view.options, view.orbit) == (kind.name, saved.view.options, saved.view.orbit)
    assert view_table_of(fresh.lab) == view_table_of(saved)


def test_a_file_is_replaced_only_when_asked(user, tmp_path):
    (tmp_path / "flight.toml").write_text("precious")
    user.press("ctrl+s")
    user.type("\n")
    assert (tmp_path / "flight-2.toml").exists()
    user.press("ctrl+s")
    user.type("flight\n\n")
    assert (tmp_path / "flight.toml").read_text() == "precious"
    user.click("Replace it")
    assert load_document(tmp_path / "flight.toml").scenario.duration == 2


@pytest.mark.parametrize("name", ["a.toml", "a.csv", "a.ulg", "a.stl", "a.glb", "100%s ## a.docx"])
def test_a_file_that_is_refused_leaves_the_flight_as_it_was(user, tmp_path, name):
    (tmp_path / name).write_text("Dear diary,\nnothing flew today.\n")
    flight, state = user.flight, user.flight.state
    user.drop(tmp_path / name)
    assert (user.flight, user.flight.state, user.lab.user_model) == (flight, state, None)
    assert name in (user.lab.dialog.problem if user.lab.dialog else user.notices)


def test_a_gyro_log_plays_and_all_four_methods_follow_it(user, tmp_path, capsys):
    times_s = np.cumsum(np.random.default_rng(2).uniform(0.005, 0.015, 300))
    times_s[200:] += 0.2
    rates = np.array([20, 10, -30])
    header = "Time (s),Gyro X (deg/s),Gyro Y (deg/s),Gyro Z (deg/s)"
    np.savetxt(tmp_path / "g.csv", [(t, *rates) for t in times_s], delimiter=",", header=header, comments="")
    user.drop(tmp_path / "g.csv")
    assert "Gyro X" in capsys.readouterr().out
    assert len(user.lab.source.gaps_s) == 1
    user.wait(1.234, frame_s=0.0617)
    assert degrees_apart(rotation(user.lab.display.state.q_WB), Rotation.from_rotvec(1.234 * rates, True)) < 1e-6
    user.press("d")
    assert "A log cannot be flown" in user.notices
    user.wait_for_rest()
    user.show("compare")
    truth = Rotation.from_rotvec(np.ptp(times_s) * rates, degrees=True)
    for entrant in user.lab.view.comparison.standing.entrants:
        assert degrees_apart(rotation(entrant.state.q_WB), truth) < 1e-3
    user.click("Scheme, correction and dt", "explicit Euler")
    assert user.numbers["error_2"] > 0.01


def test_a_later_flight_is_recorded_beside_the_first(new_user, tmp_path):
    user = new_user().open_built_in("loop")
    user.lab.recorder.start(tmp_path / "r.toml", None)
    user.press("period", "period")
    user.open_built_in("hoffmann").press(*["period"] * 5)
    close_lab(user.lab, Ending.QUIT)
    assert [load_document(tmp_path / name).scenario.duration for name in ("r.toml", "r-2.toml")] == [0.02, 0.5]


def test_a_recording_stays_put_while_a_dialog_moves_the_process_to_another_folder(user, tmp_path, monkeypatch):
    user.lab.recorder.start(Path("r.toml"), Path("r.csv"))
    (tmp_path / "browsed").mkdir()
    monkeypatch.chdir(tmp_path / "browsed")
    user.press("period")
    user.open_built_in("hoffmann")
    close_lab(user.lab, Ending.QUIT)
    assert list((tmp_path / "browsed").iterdir()) == []
    assert load_document(tmp_path / "r.toml").scenario.duration == pytest.approx(2.01)


def test_a_dialog_owns_the_keyboard(user, tmp_path):
    events = list(user.flight.events)
    user.click("File", "Save flight…", "0")  # The first entry of its listing.
    user.type("rad quest")
    user.press("up", "f5", "pagedown", "ctrl+o", "end")
    assert user.flight.events == events
    assert user.lab.playback.paused
    assert not user.lab.layout.is_presenting
    user.type("\n")
    assert (tmp_path / "rad quest.toml").exists()


def test_keys_that_follow_a_shortcut_at_once_go_to_its_dialog(user, tmp_path):
    events = list(user.flight.events)
    user.settle, settle = lambda: None, user.settle
    user.press("ctrl+s")
    user.type("draw\n")
    settle()
    assert (tmp_path / "draw.toml").exists()
    assert user.flight.events == events


def test_the_list_of_keys_owns_the_keyboard_and_the_mouse(user):
    user.press("f1", "d", "r", "t")
    user.click("Pose")
    assert (user.impulses, user.lab.settings.theme, user.lab.view.name) == ([(0.2, 0, 0)], "dark", "fly")
    user.press("f1", "d")
    assert len(user.impulses) == 2


@pytest.fixture
def slow_reads(monkeypatch):
    """Reading a file whose name starts with "slow" takes until this is set, and reports no progress."""
    is_over = threading.Event()

    def slowly(read):
        def wait_and_read(path, *arguments):
            if path.name.startswith("slow"):
                is_over.wait(60)
            return read(path, *arguments[: 1 if read is read_log else 2])

        return wait_and_read

    read_log = logs.read_log
    monkeypatch.setattr(logs, "read_log", slowly(read_log))
    monkeypatch.setattr(mesh, "read_mesh", slowly(mesh.read_mesh))
    yield is_over
    is_over.set()


@pytest.mark.parametrize(
    "move_on",
    [
        lambda user, folder: user.click("File", "New flight"),
        lambda user, folder: user.click("Lessons", "Gimbal lock"),
        lambda user, folder: user.drop(write_gyro_log(folder / "quick.csv")),
        lambda user, folder: user.click("Cancel"),
    ],
)
def test_a_slow_log_never_replaces_what_was_opened_after_it(user, tmp_path, slow_reads, move_on):
    user.drop(write_gyro_log(tmp_path / "slow.csv"), waits=False)
    (task,) = user.lab.tasks
    move_on(user, tmp_path)
    source = user.lab.source
    slow_reads.set()
    task.wait()
    user.settle()
    assert user.lab.source is source
    assert source.name != "slow.csv"


def test_a_slow_model_never_replaces_a_later_one(user, tmp_path, slow_reads):
    user.drop(write_model(tmp_path / "slow.obj"), waits=False)
    (task,) = user.lab.tasks
    user.drop(write_model(tmp_path / "quick.obj"))
    slow_reads.set()
    task.wait()
    user.settle()
    assert user.lab.user_model.path.name == "quick.obj"


def test_quitting_does_not_wait_for_a_read(user, tmp_path, slow_reads):
    user.drop(write_gyro_log(tmp_path / "slow.csv"), waits=False)
    (task,) = user.lab.tasks
    user.press("ctrl+q")
    close_lab(user.lab, Ending.QUIT)
    assert not task.is_done


def test_one_failing_export_does_not_abandon_the_others(user, tmp_path, monkeypatch):
    has_quit = threading.Event()
    write = user.lab.source.trace_writer()
    slow_write = lambda *arguments: (has_quit.wait(60), write(*arguments))  # noqa: E731
    monkeypatch.setattr(user.lab.source, "trace_writer", lambda: slow_write)
    (tmp_path / "gone").mkdir()
    for name in ("gone/first", "second"):
        user.click("File", "Export trace…")
        user.type(f"{tmp_path / name}\n")
    (tmp_path / "gone").rmdir()
    user.press("ctrl+q")
    has_quit.set()
    with pytest.raises(InputError, match=r"first\.csv: cannot be written"):
        close_lab(user.lab, Ending.QUIT)
    assert len((tmp_path / "second.csv").read_text().splitlines()) == 202


def test_an_export_never_replaces_the_open_log_under_any_name(user, tmp_path):
    path = write_gyro_log(tmp_path / "gyro.csv")
    before = path.read_bytes()
    (tmp_path / "same.csv").hardlink_to(path)
    user.drop(path)
    for name in ("gyro", "same"):
        user.save("Export trace…", name)
        user.click("Replace it")
        assert "is the log that is open" in user.lab.dialog.problem
        user.click("Close")
    assert path.read_bytes() == before


@pytest.mark.parametrize(("item", "name"), [("Export trace…", "live.csv"), ("Save set-up…", "live.toml")])
def test_nothing_is_saved_onto_a_live_recording(user, tmp_path, item, name):
    user.lab.recorder.start(tmp_path / "live.toml", tmp_path / "live.csv")
    user.save(item, name)
    user.click("Replace it")
    assert "is where this flight is being recorded" in user.lab.dialog.problem


@pytest.mark.skipif(os.name == "nt", reason="Windows itself refuses to replace a file that is open")
def test_a_live_trace_that_another_program_replaces_moves_aside_whole(user, tmp_path, capsys):
    user.lab.recorder.start(tmp_path / "live.toml", tmp_path / "live.csv")
    assert main(["simulate", "hoffmann", "-o", "live.csv"]) == 0
    user.press("period", "period")
    with pytest.raises(InputError, match=r"the whole trace is now in live-2\.csv"):
        close_lab(user.lab, Ending.QUIT)
    main(["simulate", "live.toml"])
    assert capsys.readouterr().out == (tmp_path / "live-2.csv").read_text()


def test_a_second_export_to_a_name_still_being_written_is_refused(user, monkeypatch):
    is_over = threading.Event()
    monkeypatch.setattr(user.lab.source, "trace_writer", lambda: lambda *_: is_over.wait(60))
    for _ in range(2):
        user.click("File", "Export trace…")
        user.type("one\n")
    assert "one.csv is still being written" in user.lab.dialog.problem
    is_over.set()


def test_two_writers_to_one_name_never_mix(tmp_path):
    with replacing(tmp_path / "a.csv") as first, replacing(tmp_path / "a.csv") as second:
        first.write_text("the first, and the last to finish")
        second.write_text("second")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["the first, and the last to finish"]


def test_a_file_held_by_another_program_says_so(user, tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError(13, "Access is denied")

    (tmp_path / "held.csv").write_text("in Excel")
    monkeypatch.setattr(Path, "replace", refuse)
    user.save("Export trace…", "held")
    user.click("Replace it")
    user.wait_for_tasks()
    assert "close it in the other program" in user.notices


@pytest.mark.parametrize("item", ["Open…", "Save flight…"])
def test_a_double_click_on_a_folder_only_enters_it(user, tmp_path, item):
    (tmp_path / "a folder").mkdir()
    (tmp_path / "a folder" / "inside.toml").write_text("duration = 7")
    flight = user.flight
    user.click("File", item)
    user.double_click("1")
    assert user.lab.dialog
    assert (user.flight, user.sees("Replace it")) == (flight, False)
    user.rest()
    user.double_click("1")
    assert user.sees("Replace it") if item == "Save flight…" else user.flight.scenario.duration == 7


def test_a_mistyped_name_is_pointed_out_in_the_dialog(user):
    user.press("ctrl+o")
    user.type("flihgt.csv\n")
    assert "flihgt.csv: no such file" in user.lab.dialog.problem
    assert user.sees("Open")


@pytest.mark.parametrize(
    ("name", "content", "kind"),
    [
        ("flight.txt", "# Mine\n\n[body]\ninertia = [1, 1, 1]", FileKind.DOCUMENT),
        ("flight", "\ufeffduration = 3", FileKind.DOCUMENT),
        ("a.txt", "# t, roll\nstart,1,2", FileKind.LOG),
        ("a.ulg", "ULog\x01\x125\0", FileKind.LOG),
        ("A.STL", "solid", FileKind.MODEL),
    ],
)
def test_a_file_is_told_by_its_name_or_else_by_its_start(tmp_path, name, content, kind):
    (tmp_path / name).write_text(content, encoding="utf-8")
    assert kind_of(tmp_path / name) is kind
