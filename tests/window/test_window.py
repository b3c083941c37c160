"""Drives the real window on a virtual screen."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageGrab

from tests.support import PROGRAM, ROOT, from_ypr, write_gyro_log, write_model
from tests.window.driver import wait_for
from viewer.analysis.pulse.starters import STARTERS
from viewer.app.commands.messages import Quit
from viewer.app.lab import Offer
from viewer.cli.main import main
from viewer.formats.scenarios.document import load_document


def assert_replays_to_the_bit(window, capsys):
    assert main(["simulate", str(window.record)]) == 0
    assert capsys.readouterr().out == window.csv.read_text()
    assert len(window.csv.read_text().splitlines()) > 2


def test_n_presses_record_n_impulses_and_replay_to_the_bit(launch, capsys):
    window = launch()
    window.xdotool("key", "--delay", 0, *["Right"] * 10, *["w", "e", "a"] * 5)
    window.xdotool("sleep", 0.4, "key", "--delay", 30, "Escape", "space", "Down", "Down", "q", "period", "r", "space")
    window.xdotool("sleep", 0.4, "key", "d", "sleep", 0.3)
    window.quit()
    x, y, z = 0.2 * np.eye(3)
    np.testing.assert_array_equal(window.impulses(), [*[x] * 10, *[y, z, -x] * 5, -y, -y, -z, x])
    assert sum(event.reset for event in window.recording().events) == 1
    assert_replays_to_the_bit(window, capsys)


def test_keys_go_quiet_in_a_field_and_a_panel_change_is_recorded(launch, stand_in, tmp_path, capsys):
    (tmp_path / "s.toml").write_text('[view]\npanels = ["body"]')
    window = launch(tmp_path / "s.toml")
    stand_in.drop(tmp_path / "s.toml")
    window.click(*stand_in.find("Pulse, N m s0").point())
    window.xdotool("type", "--delay", 0, "5e-1")
    window.xdotool("key", "--delay", 0, "Left", "Return", "d")
    window.quit()
    assert [event.keys or event.impulse for event in window.recording().events] == [{"impulse": 0.5}, (0.5, 0, 0)]
    assert_replays_to_the_bit(window, capsys)


def test_a_held_key_repeats_and_a_stall_is_not_caught_up(launch):
    window = launch()
    window.xdotool("keydown", "Up")
    wait_for(lambda: len(window.impulses()) > 5, "repeats")
    window.xdotool("keyup", "Up")
    times_s = [event.time for event in window.recording().events]
    np.testing.assert_allclose(np.diff(times_s[1:]), 0.1, atol=1e-9)

    window.xdotool("key", "space", "e", "space")
    window.process.send_signal(signal.SIGSTOP)
    time.sleep(2)
    window.xdotool("key", "space", "q", "space")
    window.process.send_signal(signal.SIGCONT)
    window.xdotool("sleep", 0.2, "key", "d")
    window.quit()
    *_, before, _, after = window.recording().events
    assert (before.impulse, after.impulse) == ((0, 0, 0.2), (0.2, 0, 0))
    assert after.time - before.time < 1.9


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_recording_survives_a_signal_whole(launch, capsys, stop):
    window = launch()
    window.xdotool("key", "d")
    wait_for(window.impulses, "an autosave")
    window.xdotool("key", "e", "sleep", 0.5)
    window.process.send_signal(stop)
    assert window.process.wait(60) == 128 + stop
    assert len(window.impulses()) == 2
    assert_replays_to_the_bit(window, capsys)


def test_a_recording_survives_a_kill_up_to_its_last_autosave(launch):
    window = launch()
    window.xdotool("key", "d")
    wait_for(window.impulses, "an autosave")
    window.process.kill()
    window.process.wait()
    assert window.impulses() == [(0.2, 0, 0)]


@pytest.mark.parametrize("method", ["stages", "moving_numbers"])
def test_an_error_of_our_own_is_logged_and_the_flight_goes_on(launch, capsys, error_log, method):
    code = f"from viewer.ui.views.rigs import *; RigsView.{method} = lambda *_: 1 / 0; import viewer.__main__"
    window = launch(program=[sys.executable, "-c", code])
    window.xdotool("key", "d", "sleep", 0.3, "key", "v")
    wait_for(error_log.exists, "the log")
    window.xdotool("key", "e", "sleep", 0.3, "key", "ctrl+q")
    assert window.process.wait(60) == 0
    assert "ZeroDivisionError" in window.process.stderr.read()
    assert len(window.impulses()) == 2
    assert_replays_to_the_bit(window, capsys)
    error_log.unlink()


def test_a_recording_survives_a_crash_whole(launch, capsys):
    code = "import viewer.window.input as i; i.WindowInput._set_button = lambda *_: 1 / 0; import viewer.__main__"
    window = launch(program=[sys.executable, "-c", code])
    window.xdotool("key", "d", "sleep", 0.5, "key", "e", "sleep", 0.3)
    window.click(600, 300)
    assert window.process.wait(60) == 1
    assert len(window.impulses()) == 2
    assert_replays_to_the_bit(window, capsys)


@pytest.mark.usefixtures("display")  # Skips it before the render, where there is no X11.
def test_render_gives_the_windows_own_picture(launch, tmp_path):
    subprocess.run([*PROGRAM, "render", "keystroke", "-o", tmp_path / "a.png", "--size", "1000x600"], check=True)
    rendered, window = np.asarray(Image.open(tmp_path / "a.png")).astype(int), launch("keystroke")
    # A window's rows run the other way from a buffer's, so a few pixels exactly on an edge are shaded differently.
    wait_for(lambda: (np.abs(window.pixels() - rendered).max(axis=2) > 2).sum() < 100, "the same picture")
    window.quit()


def test_multisampling_fills_a_window_that_has_grown(launch, tmp_path):
    (tmp_path / "config").mkdir()
    (tmp_path / "config" / "settings.toml").write_text('quality = "multisample"\ntheme = "light"')
    window = launch()
    wait_for(lambda: window.pixels().mean() > 200, "the first frame")
    window.xdotool("windowsize", window.id, 1300, 800)
    corner = (1200, 650, 1290, 700)
    wait_for(lambda: np.min(ImageGrab.grab(corner, xdisplay=window.display)) > 240, "the corner to be drawn")
    window.quit()


def test_every_tab_can_be_clicked(launch, stand_in, tmp_path):
    """As fast as xdotool can, so this also shows that clicks and keys keep their order."""
    window = launch()
    for view in stand_in.lab.views.values():
        for label in (view.group, view.title):
            window.click(*stand_in.find(label).point())
            stand_in.click(label)
        window.xdotool("key", "ctrl+s")
        window.xdotool("type", "--delay", 0, tmp_path / view.name)
        window.xdotool("key", "Return")
    window.quit()
    for name in stand_in.lab.views:
        assert load_document(tmp_path / f"{name}.toml").view.get("name", "fly") == name


def test_other_programs_get_what_is_copied_and_can_paste(launch, stand_in):
    stand_in.open_view('name = "pose", angles_deg = [10, 20, 30], panels = ["quaternion"]')
    window = launch("dropped.toml", on="desktop")
    window.click(*stand_in.find("Copy").point())
    xclip = ["xclip", "-selection", "clipboard"]
    copied = wait_for(lambda: subprocess.run([*xclip, "-o"], env=window.env, capture_output=True).stdout, "the text")
    assert json.loads(b"[%b]" % copied) == pytest.approx(from_ypr(10, 20, 30).as_quat(scalar_first=True))

    Path("other.txt").write_text("0, 0, 0, 1")
    with subprocess.Popen([*xclip, "-quiet", "other.txt"], env=window.env, stderr=subprocess.PIPE) as other:
        other.stderr.readline()  # It says when it is waiting.
        wait_for(lambda: subprocess.check_output([*xclip, "-o"], env=window.env) == b"0, 0, 0, 1", "xclip")
        window.click(*stand_in.find("Paste").point())
        window.xdotool("key", "d")
        window.quit()
        other.terminate()
    assert list(vars(window.recording().events[0].start.euler_deg).values()) == pytest.approx([180, 0, 0])


@pytest.mark.parametrize("flags", [[], ["--one-type"]])
def test_a_dropped_file_opens(launch, tmp_path, flags):
    window = launch(on="desktop")
    path = write_gyro_log(tmp_path / "my log 100%.csv")
    subprocess.run(
        [sys.executable, ROOT / "tests/window/drop_file.py", window.id, path, *flags], env=window.env, check=True
    )
    wait_for(lambda: window.title() == "Gimbal Lab - my log 100%.csv", "the log to open")
    window.quit()


@pytest.mark.parametrize(("rows", "status", "said"), [(50, 0, "50 samples"), (0, 2, "gyro.csv")])
def test_play_reports_on_its_log_however_soon_it_quits(display, tmp_path, rows, status, said):
    command = [*PROGRAM, "play", write_gyro_log(tmp_path / "gyro.csv", rows=rows), "--quit-after", "0"]
    result = subprocess.run(command, env=os.environ | {"DISPLAY": display}, capture_output=True, text=True)
    assert result.returncode == status
    assert said in result.stdout + result.stderr


def test_closing_the_window_on_a_question_about_the_named_log_gives_status_2(display):
    command = [*PROGRAM, "play", ROOT / "tests" / "cases" / "logs" / "kitti_poses.txt", "--quit-after", "0.5"]
    result = subprocess.run(command, env=os.environ | {"DISPLAY": display}, capture_output=True, text=True)
    assert result.returncode == 2 and "--sample-rate" in result.stderr


def test_bench_reports_the_frame_time(display):
    command = [*PROGRAM, "bench", "--json", "--frames", "20"]
    report = json.loads(subprocess.check_output(command, env=os.environ | {"DISPLAY": display}))
    assert 0 < report["frame_ms_median"] <= report["frame_ms_p99"]
    assert report["renderer"]
    assert report["quality"] in ("outline", "multisample")


def test_a_monkey_breaks_nothing(display):
    command = [sys.executable, "-W", "error::RuntimeWarning", "-m", "tests.window.monkey", "1", "2000"]
    result = subprocess.run(command, env=os.environ | {"DISPLAY": display}, cwd=ROOT, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    print(result.stdout)
    assert json.loads(result.stdout)["reached"] > 150


def test_whatever_can_be_dropped_can_be_named(launch, tmp_path, stand_in):
    window = launch(write_gyro_log(tmp_path / "gyro.csv"), write_model(tmp_path / "dart.obj"))
    wait_for(lambda: window.title() == "Gimbal Lab - gyro.csv", "the log to open")
    for label in ("File", "New flight"):
        window.click(*stand_in.find(label).point())
        stand_in.click(label)
    window.xdotool("key", "d")
    window.quit()
    assert window.impulses() == [(0.2, 0, 0)]


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGTERM] if os.name == "posix" else [])
def test_a_killed_windows_flight_is_offered_by_the_next_and_replays_to_the_bit(launch, stand_in, tmp_path, stop):
    window = launch()
    window.xdotool("key", "d", "sleep", 0.3, "key", "w", "e", "sleep", 0.3, "key", "space", "period")
    wait_for(lambda: len(window.impulses()) == 3, "an autosave")
    time.sleep(2.5)  # "Within a few seconds."
    window.process.send_signal(stop)
    window.process.wait()
    flown = window.csv.read_text()

    again = launch()
    stand_in.lab.notices.tell("Gimbal Lab was stopped in the middle of a flight.", Offer("Bring it back", Quit()))
    stand_in.settle()
    again.click(*stand_in.find("Bring it back").point())
    wait_for((tmp_path / "flight-2.csv").exists, "the flight to come back")
    again.quit()
    assert (tmp_path / "flight-2.csv").read_text() == flown


def test_the_systems_file_dialog_is_used_and_the_flight_goes_on_behind_it(launch, tmp_path, monkeypatch):
    stand_in = tmp_path / "zenity"
    stand_in.write_text(f"""#!/bin/sh
        printf '%s\\n' "$@" > {tmp_path}/asking; mv {tmp_path}/asking {tmp_path}/asked
        for turn in $(seq 600); do [ -e {tmp_path}/answer ] && exec cat {tmp_path}/answer; sleep 0.1; done
    """)
    stand_in.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    window = launch(file_dialogs="system")
    window.xdotool("key", "d", "ctrl+s")
    wait_for((tmp_path / "asked").exists, "the dialog")
    assert {"--save", "Scenarios (*.toml)|*.toml"} <= set((tmp_path / "asked").read_text().splitlines())
    asked_at_s = window.recording().duration
    wait_for(lambda: window.recording().duration > asked_at_s + 1, "the flight to go on")
    (tmp_path / "answering").write_text(f"{tmp_path}/mine\n")
    (tmp_path / "answering").rename(tmp_path / "answer")
    wait_for((tmp_path / "mine.toml").exists, "the file")

    for name in ("asked", "answer"):
        (tmp_path / name).unlink()
    window.xdotool("key", "ctrl+o")
    wait_for((tmp_path / "asked").exists, "the second dialog")
    window.quit()  # It does not wait for an answer.


@pytest.mark.parametrize("layout", ["us", "fr", "ru"])
def test_flight_and_camera_keys_work_on_any_layout(launch, tmp_path, monkeypatch, layout):
    """The keys go by their codes: those that a US keyboard marks D, E, 3 and S, and the number pad's left arrow."""
    monkeypatch.chdir(tmp_path)
    window = launch()
    try:
        subprocess.run(["setxkbmap", layout], env=window.env, check=True)
        window.xdotool("key", "--delay", 40, 40, 26, 83, 12, "37+39", 36)
        wait_for(lambda: list(Path().glob("flight-2.toml")), "the saved flight")
    finally:
        subprocess.run(["setxkbmap", "us"], env=window.env, check=True)
    saved = load_document(Path("flight-2.toml"))
    assert [event.impulse for event in saved.scenario.events] == [(0.2, 0, 0), (0, 0, 0.2), (-0.2, 0, 0)]
    assert saved.view["camera"]["elevation_deg"] == -90


def test_full_screen_comes_and_goes_and_the_window_has_an_icon(launch):
    window = launch(on="desktop")
    for size in ("1400x900", "1000x600"):
        window.xdotool("key", "F11")
        wait_for(lambda size=size: size in window.xdotool("getactivewindow", "getwindowgeometry"), size)
        time.sleep(0.5)
    from Xlib import X, display

    server = display.Display(window.display)
    shown = server.create_resource_object("window", int(window.find()))
    assert shown.get_full_property(server.intern_atom("_NET_WM_ICON"), X.AnyPropertyType).value[0] == 32
    window.quit()


@pytest.mark.parametrize(
    ("flags", "view"), [(["--code", STARTERS[".py"]], "torque-test"), (["--against", "loop"], "check")]
)
def test_code_and_against_open_their_views(launch, tmp_path, flags, view):
    window = launch("loop", *flags)
    window.xdotool("key", "ctrl+s")
    window.xdotool("type", tmp_path / "shown")
    window.xdotool("key", "Return")
    window.quit()
    assert load_document(tmp_path / "shown.toml").view["name"] == view


def test_shift_and_tab_go_back_a_tab(launch, tmp_path):
    window = launch()
    window.xdotool("key", "Tab", "Tab", "shift+Tab", "ctrl+s")
    window.xdotool("type", tmp_path / "shown")
    window.xdotool("key", "Return")
    window.quit()
    assert load_document(tmp_path / "shown.toml").view["name"] == "rigs"


def test_a_button_goes_dark_when_the_pointer_leaves_the_window_from_it(launch, stand_in):
    window = launch("keystroke")  # Its first step stands still.
    stand_in.open_built_in("keystroke")
    before = window.pixels()[:44]
    window.xdotool("mousemove", *map(round, stand_in.find("Help").point()))
    wait_for(lambda: (window.pixels()[:44] != before).any(), "it to light")
    window.xdotool("mousemove", 1300, 800)
    wait_for(lambda: (window.pixels()[:44] == before).all(), "it to go dark")
    window.quit()


def test_the_window_as_it_opens_draws_seldom_but_its_clock_runs(display):
    code = (
        "import viewer.window.loop as loop; draw = loop.LabWindow._draw;"
        "loop.LabWindow._draw = lambda self, now_s: (print(self.lab.display.state.time_s), draw(self, now_s));"
        "import viewer.__main__"
    )
    command = [sys.executable, "-c", code, "--quit-after", "4", "--size", "640x400"]
    drawn_s = np.array(subprocess.check_output(command, env=os.environ | {"DISPLAY": display}).split(), float)
    late_s = drawn_s[drawn_s > 1.5]
    assert len(late_s) >= 2 and np.median(np.diff(late_s)) > 0.2


def test_a_video_is_finished_while_the_window_is_minimised(launch, stand_in, tmp_path):
    stand_in.open_text("duration = 2.0")
    window = launch("dropped.toml", on="desktop")
    for label in ("File", "Export video…", "GIF", "960×540", "Save the video…"):
        window.click(*stand_in.find(label).point())
        stand_in.click(label)
        time.sleep(0.3)
    window.xdotool("key", "Return", "sleep", 0.2, "windowminimize", "--sync", window.id)
    assert not (window.find() or (tmp_path / "video.gif").exists())
    wait_for((tmp_path / "video.gif").exists, "the video")


def test_only_a_first_launch_points_to_the_lessons_and_the_torque_test(new_user, monkeypatch):
    def launched():
        labs = []
        monkeypatch.setattr("viewer.window.loop.run_window", lambda lab, *_: labs.append(lab) or 0)
        main([])
        user = new_user()
        user.lab.layout = labs[0].layout
        user.settle()
        return user

    user = launched()
    assert user.find("Browse the lessons").box[3] < user.screen.stage_area.stages[0].rect.y
    user.click("Try the torque test")
    assert user.lab.view.name == "torque-test" and not user.sees("Browse the lessons")
    user.press("t")
    user.lab.preferences.save_changes()
    assert not launched().sees("Browse the lessons")
