"""Pictures and videos for slides, from the window and from `render`."""

import subprocess
import sys
import threading
import time
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pytest
from PIL import Image, ImageSequence

from tests.support import write_gyro_log, write_model
from viewer.app.commands.closing import Ending, close_lab
from viewer.cli.main import main
from viewer.formats.media.pictures import save_gif
from viewer.formats.models import mesh
from viewer.scene.palette import DARK


def pixels(path):
    return np.asarray(Image.open(path)).astype(int)


def export_picture(user, name, *choices):
    user.press("f12")
    user.click(*choices, "Save the picture…")
    user.type(f"{name}\n")
    user.settle()
    return pixels(f"{name}.png")


def start_video(user, name, kind="GIF", end_s=None):
    user.click("File", "Export video…", kind)
    for label, typed in (("In pixels0", 200), ("In pixels1", 120), ("From, to (s)1", end_s)):
        if typed:
            user.click(label)
            user.type(f"{typed}\n")
    user.click("Save the video…")
    user.type(f"{name}\n")


def test_the_scene_alone_has_no_controls_or_notices_and_is_what_render_gives(user, renderer, monkeypatch):
    user.open_built_in("loop").press("ctrl+c")
    assert user.notices
    exported = export_picture(user, "scene", "960×540")
    assert exported.shape == (540, 960, 3)
    assert np.ptp(exported[:400, :130].reshape(-1, 3), axis=0).max() == 0
    monkeypatch.setattr("viewer.window.headless.HeadlessRenderer", lambda: renderer)
    assert main(["render", "loop", "--scene-only", "--time", "0", "--size", "960x540", "-o", "rendered.png"]) == 0
    np.testing.assert_array_equal(exported, pixels("rendered.png"))


def test_the_whole_window_is_exported_without_the_dialog(user):
    before = user.open_built_in("loop").picture()
    np.testing.assert_array_equal(export_picture(user, "view", "The whole window"), before)


def test_a_clear_picture_laid_on_the_themes_ground_gives_the_themed_one(user):
    user.open_view('name = "free-body", hide = ["floor"]')
    themed, clear = export_picture(user, "themed", "960×540"), export_picture(user, "clear", "960×540", "Transparent")
    opacity = clear[..., 3:] / 255
    assert (opacity[0, 0], opacity[270, 480]) == (0, 1) and ((opacity > 0.05) & (opacity < 0.95)).mean() > 0.01
    laid = opacity * clear[..., :3] + (1 - opacity) * 255 * np.array(DARK.background)
    assert np.abs(laid - themed).max() < 3


def test_a_video_shows_the_flight_and_leaves_the_window_as_it_was(user, tmp_path):
    user.press("d", "d", "d")
    user.wait(0.5)
    user.press("space")
    state = user.flight.state
    start_video(user, "roll", end_s=0.5)
    user.wait_for_tasks()
    assert "Saved roll.gif" in user.notices and user.flight.state is state
    frames = [np.asarray(frame.convert("RGB")).astype(int) for frame in ImageSequence.Iterator(Image.open("roll.gif"))]
    assert (len(frames), frames[0].shape) == (11, (120, 200, 3))
    user.press("f12")
    for label, typed in (("In pixels0", 200), ("In pixels1", 120)):
        user.click(label)
        user.type(f"{typed}\n")
    user.click("Save the picture…")
    user.type("now\n")
    user.settle()
    first, last = (np.abs(frame - pixels("now.png")).mean() for frame in (frames[0], frames[-1]))
    assert last < first / 3


@pytest.mark.parametrize("opened", ["gimbal-lock", "gyro.csv", "turns"])
def test_a_lessons_step_a_log_and_a_playable_view_can_be_exported(user, tmp_path, opened):
    if opened == "turns":
        user.show(opened)
    elif opened == "gyro.csv":
        user.drop(write_gyro_log(tmp_path / opened))
    else:
        user.open_built_in(opened).press("pagedown")
    start_video(user, "video", end_s=0.4)
    user.wait_for_tasks()
    video = [np.asarray(frame.convert("RGB")) for frame in ImageSequence.Iterator(Image.open("video.gif"))]
    assert len(video) == 9 and (video[0] != video[-1]).any(axis=2).mean() > 0.01


@pytest.mark.parametrize("kind", ["GIF", "MP4"])
@pytest.mark.parametrize("ending", ["cancel", "quit"])
def test_a_video_shows_its_progress_and_leaves_no_file_if_it_is_stopped(user, tmp_path, kind, ending):
    user.open_text("duration = 600")
    start_video(user, "long", kind)
    (task,) = user.lab.tasks
    while not task.fraction:
        user.frame()
    if ending == "cancel":
        user.click("Cancel")
        user.wait_for_tasks()
    else:
        close_lab(user.lab, Ending.QUIT)
    assert task.fraction < 1 and not list(tmp_path.glob("*long*")) and "Saved" not in user.notices


def test_render_takes_a_log_with_its_overrides(tmp_path, renderer, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("viewer.window.headless.HeadlessRenderer", lambda: renderer)
    (tmp_path / "log.csv").write_text("t,yaw_deg,pitch_deg,roll_deg\n0,0,0,0\n1,30,20,10\n2,60,20,10\n")
    (tmp_path / "pose.toml").write_text("start = { euler_deg = { yaw = 30, pitch = 20, roll = 10 } }")
    flags = ["--scene-only", "--size", "320x240", "--time", "1", "-o"]
    assert main(["render", "pose.toml", *flags, "pose.png"]) == 0
    assert main(["render", "log.csv", *flags, "log.png"]) == 0
    assert main(["render", "log.csv", "--invert", *flags, "inverse.png"]) == 0
    assert np.abs(pixels("log.png") - pixels("pose.png")).mean() < 0.01
    assert np.abs(pixels("inverse.png") - pixels("pose.png")).mean() > 1


def test_transparent_is_another_name_for_clear(tmp_path, renderer, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("viewer.window.headless.HeadlessRenderer", lambda: renderer)
    for name in ("clear", "transparent"):
        assert main(["render", "loop", f"--{name}", "--time", "0", "--size", "320x240", "-o", f"{name}.png"]) == 0
    opacity = pixels("transparent.png")[..., 3]
    assert opacity[0, 0] == 0 and opacity.max() == 255
    np.testing.assert_array_equal(pixels("transparent.png"), pixels("clear.png"))


@pytest.mark.parametrize("flag", ["--clear", "--transparent"])
def test_a_video_cannot_have_a_transparent_background(tmp_path, capsys, flag):
    assert main(["render", "loop", flag, "-o", str(tmp_path / "loop.gif")]) == 2
    said = capsys.readouterr().err
    assert "only a PNG" in said and flag in said


def test_a_picture_has_its_own_theme_and_may_have_the_equations_and_the_caption(user, renderer, monkeypatch):
    user.open_built_in("rates").click("3")
    plain = export_picture(user, "plain", "960×540", "Light", "Include the equations", "Include the lesson's caption")
    whole = export_picture(user, "whole", "960×540", "Light")
    assert user.lab.settings.theme == "dark" and whole[-1, 0].min() > 240
    for part in (np.s_[20:100, :200], np.s_[150:, 760:]):
        assert plain[part].min() > 240 and whole[part].min() < 60
    monkeypatch.setattr("viewer.window.headless.HeadlessRenderer", lambda: renderer)
    flags = "--step 3 --theme light --equations --caption --size 960x540 -o rendered.png"
    assert main(["render", "rates", *flags.split()]) == 0
    np.testing.assert_array_equal(whole, pixels("rendered.png"))


@pytest.mark.skipif(sys.platform == "win32", reason="Windows ends a process with no signal")
def test_a_render_that_is_told_to_stop_leaves_no_file(tmp_path):
    folder = tmp_path / "out"
    folder.mkdir()
    with subprocess.Popen([sys.executable, "-m", "viewer", "render", "loop", "-o", folder / "loop.gif"]) as render:
        while not any(folder.iterdir()):
            assert render.poll() is None
            time.sleep(0.01)
        render.terminate()
    assert (render.returncode, [*folder.iterdir()]) == (143, [])


def test_cancel_stops_the_read_of_a_model(user, tmp_path, monkeypatch):
    may_go_on, read_bytes = threading.Event(), mesh._read_bytes
    monkeypatch.setattr(mesh, "_read_bytes", lambda path: may_go_on.wait() and read_bytes(path))
    monkeypatch.setattr(mesh, "_plain_model", parse := Mock())
    user.drop(write_model(tmp_path / "dart.obj"), waits=False)
    user.click("Cancel")
    may_go_on.set()
    user.wait_for_tasks()
    assert not (parse.called or user.lab.user_model or user.notices)


def test_a_lessons_video_stays_on_the_answer(renderer, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("viewer.window.headless.HeadlessRenderer", lambda: renderer)
    flags = "--step 2 --caption --fps 1 --size 320x200 -o step.gif"
    assert main(["render", "gimbal-lock", *flags.split()]) == 0
    with Image.open("step.gif") as video:
        frames = [np.asarray(frame.convert("RGB")) for frame in ImageSequence.Iterator(video)]
    assert len(frames) == 9 and (frames[4] == frames[8]).all() and (frames[3] != frames[4]).any()


def test_a_video_of_a_flight_by_hand_leaves_out_the_waiting_and_is_of_the_kind_that_its_name_says(user):
    user.wait(5.2)
    user.press("d")
    user.wait(20)
    user.click("File", "Export video…")
    start_s, end_s = (user.find(f"From, to (s){place}").value for place in range(2))
    assert (float(start_s), float(end_s)) == (4, 7)  # The roll dies away in 1.3 s.
    user.click("Close")
    start_video(user, "roll.gif", kind="MP4", end_s=4.2)
    user.wait_for_tasks()
    assert Image.open("roll.gif").size == (200, 120)


def test_the_next_picture_has_the_same_size_theme_and_background(user):
    first = export_picture(user, "first", "960×540", "Light", "Transparent")
    np.testing.assert_array_equal(export_picture(user, "second"), first)


def test_no_pixel_of_a_gif_is_left_in_another_colour(user):
    frames = []
    for key in ("up", "right", "e", "e"):
        user.press(key)
        user.wait(0.2)
        frames.append(user.picture()[100:600, 500:1100])
    save_gif(Path("flight.gif"), frames, (600, 500), 20)
    for frame, written in zip(frames, ImageSequence.Iterator(Image.open("flight.gif")), strict=True):
        errors = np.abs(np.asarray(written.convert("RGB")).astype(int) - frame)
        assert errors.max() <= 24 and not errors[0, 0].any()
