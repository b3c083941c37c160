"""A user's own simulator in the window."""

import os
import shutil
import sys
import threading
from dataclasses import replace

import numpy as np
import pytest

from tests.drawn_text import texts_drawn
from tests.support import ROOT, degrees_apart, rotation, write_gyro_log
from viewer.analysis.pulse import patience
from viewer.analysis.pulse.starters import STARTERS
from viewer.app.commands.closing import Ending, close_lab
from viewer.app.readouts.verdict import Tone
from viewer.scene.shapes import Label
from viewer.window.systems.base import System

CASES = ROOT / "tests" / "cases" / "simulators"
STARTER = STARTERS[".py"].read_text(encoding="utf-8")
RIGHT = "Your equations are right."


@pytest.fixture
def new_user(new_user):
    """Its simulator is closed at the end, as a window's is."""
    users = []
    yield lambda **options: users.append(new_user(**options)) or users[-1]
    for user in users:
        close_lab(user.lab, Ending.QUIT)


def verdict(user):
    user.wait_for_tasks()
    return user.lab.view.verdict(user.lab)


def save(user, path, text):
    stamp_s = path.stat().st_mtime + 1 if path.exists() else 0
    path.write_text(text, encoding="utf-8")
    os.utime(path, (stamp_s, stamp_s))
    user.settle()


def run_file(user, path):
    user.click("File", "Your simulator", "Run a Python file…")
    user.type(f"{path}\n")


def tap(user, keys):
    for key in keys:
        user.press(key)
        user.wait(0.5)


def counts(user):
    return user.numbers["presses"], user.numbers["failures"]


def test_the_starter_is_flown_and_swept_again_at_each_save(user, tmp_path):
    path, view = tmp_path / "mine.py", user.lab.views["torque-test"]
    user.click("File", "Your simulator", "Start from ours…")
    user.type("\n")
    assert verdict(user).headline == RIGHT
    user.click("Banked")
    tap(user, "edw")
    assert degrees_apart(rotation(view.guest.q_WB), rotation(user.flight.state.q_WB)) < 0.01
    assert counts(user) == (3, 0)

    save(user, path, STARTER.replace("(attitude, spin)", "(spin, attitude)").replace("torque - np", "torque + np"))
    assert "the world's axes" in verdict(user).headline
    assert "ω × Jω has the wrong sign" in verdict(user).others[0]
    assert counts(user) == (3, 3)
    user.click("Go to the worst case")
    user.wait(0.1)
    assert [stage.caption[:4] for stage in user.screen.stage_area.stages] == ["Pass", "Fail"]

    save(user, path, STARTER.replace("def step(x, torque, dt):", "def step(("))
    assert verdict(user)[:2] == (Tone.BAD, "mine.py cannot be run")
    assert "SyntaxError" in verdict(user).detail
    save(user, path, STARTER)
    assert (verdict(user).headline, counts(user)) == (RIGHT, (4, 0))


def test_each_student_gets_their_own_helper_and_a_fixed_one_is_loaded_again(user, tmp_path):
    wrong = STARTER.replace("0.5 * multiply", "multiply")
    for student, helper in (("ann", STARTER), ("bo", wrong)):
        (tmp_path / student).mkdir()
        (tmp_path / student / "helper.py").write_text(helper, encoding="utf-8")
        (tmp_path / student / "mine.py").write_text("from helper import STATE, step")
        run_file(user, tmp_path / student / "mine.py")
        assert (verdict(user).headline == RIGHT) == (helper == STARTER)
    save(user, tmp_path / "bo" / "helper.py", STARTER + "\nimport missing")
    assert "helper.py, line" in verdict(user).detail
    save(user, tmp_path / "bo" / "missing.py", "")
    os.utime(tmp_path / "bo", (1, 1))  # Some file systems keep only whole seconds.
    user.settle()
    assert verdict(user).headline == RIGHT


def test_a_tiny_body_with_a_lag_follows_the_keys_in_rings_beside_a_true_one(user):
    run_file(user, CASES / "motor_lag.py")
    assert verdict(user).headline == RIGHT
    user.click("In gimbal rings")
    tap(user, "w")
    user.wait(4)
    assert (counts(user), user.numbers["test_turn"]) == ((1, 0), pytest.approx(np.degrees(0.2 / 3), abs=0.005))
    stages = user.screen.stage_area.stages
    assert [stage.title for stage in stages] == ["A true body with your inertia", "motor_lag.py"]
    assert [stage.caption for stage in stages] == ["Pass: 3.82° about the pitch axis"] * 2
    assert all("pitch 3.8°" in [each.text for each in stage.shapes if isinstance(each, Label)] for stage in stages)


def test_frames_go_on_while_the_code_waits_and_its_crash_is_shown(new_user, tmp_path):
    """Once it is told to, its step waits for a file that only a later frame writes."""
    waiting = """    import os, time
    while os.path.exists("wait") and not os.path.exists("crash"):
        time.sleep(0.01)
    if os.path.exists("crash"):
        os._exit(5)
    momentum = """
    (tmp_path / "mine.py").write_text(STARTER.replace("    momentum = ", waiting), encoding="utf-8")
    user = new_user(is_live=True)
    run_file(user, "mine.py")
    assert verdict(user).headline == RIGHT
    (tmp_path / "wait").touch()
    tap(user, "d")
    view = user.lab.view
    assert (view.is_busy, view.guest.step, view.guest.problem) == (True, 0, "")
    assert user.numbers["roll"] > 3
    (tmp_path / "crash").touch()
    while view.is_busy:
        user.frame()
    assert "mine.py: it ended with status 5" in verdict(user).detail
    for name in ("wait", "crash"):
        (tmp_path / name).unlink()
    user.press("r")
    user.wait(0.1)
    while view.is_busy:
        user.frame()
    assert verdict(user).headline == RIGHT


def test_code_that_is_far_behind_is_asked_for_many_steps_at_once(new_user, tmp_path, monkeypatch):
    """On a busy machine, each question may take a whole frame."""
    (tmp_path / "mine.py").write_text(STARTER, encoding="utf-8")
    user = new_user(is_live=True)
    user.press("d")
    user.wait(2)
    user.press("w")
    user.wait(3)
    user.press("space")
    asked, in_thread = [], patience._in_thread
    monkeypatch.setattr(patience, "_in_thread", lambda work: asked.append(work) or in_thread(work))
    run_file(user, "mine.py")
    assert verdict(user).headline == RIGHT
    view = user.lab.view
    while view.is_busy:
        user.frame()
    assert view.guest.step == user.flight.state.step >= 500
    assert degrees_apart(rotation(view.guest.q_WB), rotation(user.flight.state.q_WB)) < 0.1
    assert len(asked) < 50


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_closing_it_ends_its_processes_even_while_it_loads(user, tmp_path):
    (tmp_path / "mine.py").write_text("import os, time\nos.mkdir(f'p{os.getpid()}')\ntime.sleep(300)")
    run_file(user, "mine.py")
    while not (made := list(tmp_path.glob("p[0-9]*"))):
        threading.Event().wait(0.02)
    assert user.lab.view.verdict(user.lab).headline == "Loading mine.py…"
    user.click("File", "Your simulator", "Close it")
    assert not os.path.exists(f"/proc/{made[0].name[1:]}")  # noqa: PTH110
    assert verdict(user).headline == "Tap a flight key"


@pytest.mark.skipif(os.name == "nt", reason="its editor is a shell script")
def test_a_button_opens_the_file_in_their_editor(user, tmp_path, monkeypatch):
    os.mkfifo(tmp_path / "opened")
    monkeypatch.setenv("VISUAL", """sh -c 'echo "$0" > opened'""")
    path = shutil.copy(STARTERS[".py"], tmp_path / "my code.py")
    run_file(user, path)
    user.click("Open in your editor")
    assert "No editor was found" in user.notices
    user.lab.host = replace(user.lab.host, open_in_editor=System().open_in_editor)
    user.click("Open in your editor")
    assert (tmp_path / "opened").read_text() == f"{path}\n"


def test_another_python_can_be_chosen_and_a_program_run(user, tmp_path):
    (tmp_path / "not-python").write_text("")
    run_file(user, STARTERS[".py"])
    user.click("Python interpreter…")
    user.type(f"{tmp_path / 'not-python'}\n")
    assert "not-python: cannot be run" in verdict(user).detail
    user.click("File", "Your simulator", "Run a compiled program or Octave script…")
    user.type(f"{tmp_path / 'not-python'}\n")
    assert verdict(user).headline == "not-python cannot be run"


def test_code_that_is_run_while_a_log_is_open_gets_a_flight(user, tmp_path):
    user.drop(write_gyro_log(tmp_path / "gyro.csv", rows=100))
    run_file(user, STARTERS[".py"])
    assert verdict(user).headline == RIGHT
    user.drop(tmp_path / "gyro.csv")
    user.click("Test", "Start a new flight")
    assert verdict(user).headline == RIGHT


def test_the_c_starter_is_saved_and_must_be_compiled_before_it_is_run(user, tmp_path):
    user.click("File", "Your simulator", "Start from ours…")
    user.type("mine.c\n")
    assert (tmp_path / "mine.c").read_text() == STARTERS[".c"].read_text()
    assert "cc mine.c -o sim -lm" in user.notices
    user.click("Run it…")
    user.type("mine.c\n")
    assert "mine.c is source code. Compile it" in user.lab.dialog.problem and not user.lab.bench.code


def test_the_octave_starter_is_given_to_octave(user, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    user.click("File", "Your simulator", "Start from ours…")
    user.type("mine.m\n")
    assert user.lab.bench.code.program.words == ("octave-cli", "-q", str(tmp_path / "mine.m"))
    assert "octave-cli" in verdict(user).detail and "that it is installed" in verdict(user).detail


def test_the_last_press_stays_in_sight_beside_a_finished_sweep(user):
    user.click("File", "Your simulator", "Start from ours…")
    user.type("mine.py\n")
    user.wait_for_tasks()
    tap(user, "d")
    user.wait_for_tasks()
    in_sight = [each.words for each in texts_drawn(user) if len(each.letters)]
    assert any(words.startswith("Last press, about") for words in in_sight)
