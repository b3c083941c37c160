"""Drives the real window on a virtual screen."""

import json
import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from PIL import Image, ImageGrab

from tests.support import PROGRAM, ROOT
from viewer.cli.main import main
from viewer.formats.document import load_document


def wait_for(condition, what):
    deadline_s = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < deadline_s, f"gave up waiting for {what}"
        time.sleep(0.05)
    return found


class Window:
    def __init__(self, display, folder, *arguments, program=PROGRAM):
        self.display, self.env = display, os.environ | {"DISPLAY": display}
        self.record, self.csv = folder / "flight.toml", folder / "flight.csv"
        command = [*program, *map(str, arguments), "--record", self.record, "--csv", self.csv, "--size", "1000x600"]
        self.process = subprocess.Popen(command, env=self.env, stderr=subprocess.PIPE, text=True)
        self.id = wait_for(lambda: self.xdotool("search", "--onlyvisible", "--name", "^Gimbal Lab"), "the window")
        self.xdotool("windowmove", self.id, 0, 0, "windowfocus", "--sync", self.id, "mousemove", 1300, 800)

    def xdotool(self, *words):
        return subprocess.run(
            ["xdotool", *map(str, words)], env=self.env, capture_output=True, text=True
        ).stdout.strip()

    def recording(self):
        wait_for(self.record.exists, "the recording")
        return load_document(self.record).scenario

    def impulses(self):
        return [event.impulse for event in self.recording().events if event.impulse]

    def click(self, x, y):
        self.xdotool("mousemove", x, y, "sleep", 0.2, "click", 1, "sleep", 0.5)

    def pixels(self):
        return np.asarray(ImageGrab.grab((0, 0, 1000, 600), xdisplay=self.display))

    def quit(self):
        self.xdotool("key", "ctrl+q")
        assert (self.process.wait(60), self.process.stderr.read()) == (0, "")


@pytest.fixture
def launch(display, tmp_path):
    windows = []

    def launch(*arguments, **options):
        windows.append(Window(display, tmp_path, *arguments, **options))
        return windows[-1]

    yield launch
    for window in windows:
        window.xdotool("keyup", "Up", "keyup", "ctrl", "keyup", "q")
        window.process.kill()
        window.process.communicate()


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


def test_keys_go_quiet_in_a_field_and_a_panel_change_is_recorded(launch, tmp_path, capsys):
    (tmp_path / "s.toml").write_text('[view]\npanels = ["body"]')
    window = launch(tmp_path / "s.toml")
    wait_for(lambda: window.pixels().std() > 10, "the first frame")
    window.click(220, 449)
    window.xdotool("type", "--delay", 60, "5e-1")
    window.xdotool("key", "--delay", 150, "Left", "Return", "sleep", 0.6, "key", "d")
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


def test_a_recording_survives_an_exception_whole(launch, capsys):
    code = "from viewer.ui.actions import *; ACTIONS['theme'] = Action('', lambda lab: 1 / 0); import viewer.__main__"
    window = launch(program=[sys.executable, "-c", code])
    window.xdotool("key", "d", "sleep", 1.5, "key", "e", "t")
    assert window.process.wait(60) == 1
    assert "ZeroDivisionError" in window.process.stderr.read()
    assert len(window.impulses()) == 2
    assert_replays_to_the_bit(window, capsys)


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


def test_a_copied_pose_can_be_pasted_back_and_flown_from(launch, tmp_path):
    (tmp_path / "s.toml").write_text('[view]\nname = "pose"\nangles_deg = [10, 20, 30]\npanels = ["quaternion"]')
    window = launch(tmp_path / "s.toml")
    wait_for(lambda: window.pixels().std() > 10, "the first frame")
    window.click(215, 404)
    window.xdotool("key", "r")
    window.click(275, 404)
    window.xdotool("key", "d")
    window.quit()
    assert list(vars(window.recording().events[0].start.euler_deg).values()) == pytest.approx([10, 20, 30])


def test_bench_reports_the_frame_time(display):
    command = [*PROGRAM, "bench", "--json", "--frames", "20"]
    report = json.loads(subprocess.check_output(command, env=os.environ | {"DISPLAY": display}))
    assert 0 < report["frame_ms_median"] <= report["frame_ms_p99"]
    assert report["renderer"]
    assert report["quality"] in ("outline", "multisample")


@pytest.mark.parametrize("seed", [1, 2])
def test_a_monkey_breaks_nothing(display, tmp_path, seed):
    env = os.environ | {"DISPLAY": display, "PYTHONPATH": str(ROOT), "HOME": str(tmp_path)}
    (folder := tmp_path / "a" / "b").mkdir(parents=True)
    command = [sys.executable, "-W", "error::RuntimeWarning", "-m", "tests.window.monkey", str(seed), "2000"]
    result = subprocess.run(command, env=env, cwd=folder, capture_output=True, text=True, timeout=600)
    assert result.returncode == 0, result.stderr
    assert json.loads(result.stdout.splitlines()[-1])["views"] >= 12


def test_a_click_on_the_four_methods_tab_shows_it(launch):
    window = launch()
    wait_for(lambda: window.pixels().std() > 10, "the first frame")
    before = window.pixels()[60:300, :320]
    window.click(605, 22)
    wait_for(lambda: window.process.poll() is not None or (window.pixels()[60:300, :320] != before).any(), "the view")
    window.quit()
