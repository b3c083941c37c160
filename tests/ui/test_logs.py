"""A log in the window: its one question, and the frames that can be tried while it plays."""

import threading

import numpy as np
import pytest
from scipy.io import savemat

from tests.drawn_text import text_faults, texts_drawn
from tests.support import ROOT
from viewer.formats import logs
from viewer.scene.bodies import BODIES
from viewer.ui.widgets import text

CASES = ROOT / "tests" / "cases" / "logs"


def angles_deg(user):
    return [user.numbers[name] for name in ("yaw", "pitch", "roll")]


def test_a_question_has_its_answers_as_buttons_and_no_other_fields(user):
    user.drop(CASES / "arduino_orientation_stamped.txt")
    assert not user.sees("Read it this way")
    user.click("Yaw, pitch, roll")
    user.wait_for_tasks()
    assert not user.lab.dialog and angles_deg(user) == pytest.approx([30, 10, -20])


def test_one_question_follows_another_and_keeps_the_answers(user, tmp_path):
    (path := tmp_path / "gyro.csv").write_text("gx,gy,gz\n" + "0,0,0.5\n" * 26, encoding="utf-8")
    user.drop(path)
    user.click("answer")
    user.type("fast\n")
    assert user.lab.dialog
    user.click("answer")
    user.type("12.5\n")
    user.wait_for_tasks()
    user.click("Radians a second")
    user.wait_for_tasks()
    user.wait(3)
    assert (user.numbers["time"], user.numbers["yaw"]) == pytest.approx((2, np.degrees(1)))


def test_a_question_leads_to_the_columns(user):
    user.drop(CASES / "kitti_poses.txt")
    user.click("Show me the columns…")
    user.wait_for_tasks()
    user.click("sample_rate_hz")
    user.type("20\n")
    user.click("Read it this way")
    user.wait_for_tasks()
    assert user.lab.source.end_s == pytest.approx(0.55)


def test_columns_that_nothing_explains_are_pointed_at(new_user, tmp_path):
    rows = (f"7,{row / 10},{-20 - row},{30 + row},{-10},5\n" for row in range(30))
    (path := tmp_path / "mine.csv").write_text("Nr,Uhr,Rollen,Gieren,Nicken,Temp\n" + "".join(rows))
    user = new_user(size=(1024, 600))
    user.drop(path)
    user.click("column 2", "time", "column 3", "roll", "column 4", "yaw", "Read it this way")
    assert "Click the column of pitch too." in [each.words for each in texts_drawn(user)] and not text_faults(user)
    user.click("column 5", "pitch", "column 5", "reverse its sign", "Read it this way")
    user.wait_for_tasks()
    assert angles_deg(user) == pytest.approx([30, 10, -20]) and user.lab.source.end_s == pytest.approx(2.9)
    user.click("Read it another way…")
    user.wait_for_tasks()
    assert {"time", "roll", "yaw", "−pitch"} <= {each.words for each in texts_drawn(user) if "/columns" in each.window}


def test_a_container_that_has_no_columns_is_refused_in_a_notice(user, tmp_path):
    (path := tmp_path / "run.h5").write_bytes(b"\x89HDF\r\n")
    user.drop(path)
    assert not user.lab.dialog and user.notices.startswith("run.h5: this is an HDF5 file")


def test_doubts_come_first_in_the_account(user):
    user.drop(CASES / "ngimu_quaternion.csv")
    shown = [each.words for each in texts_drawn(user) if each.window.startswith(("panels", "sidebar"))]
    assert shown[shown.index("How the log was read") + 1].startswith("Frame unknown") and "time unit" in shown


@pytest.mark.parametrize(
    ("name", "body"), [("kinds/ap_good.bin", "quadcopter"), ("xsens_mt.txt", "board"), ("jsbsim_10s.csv", "aircraft")]
)
def test_a_log_opens_on_the_body_that_suits_it_and_the_menu_changes_that(user, name, body):
    user.drop(CASES / name)
    assert user.lab.look.body is BODIES[body]()
    user.click("View", "Body", "Brick")
    assert user.lab.look.body is BODIES["brick"]()


def test_one_click_tries_a_frame_or_the_inverse_and_the_log_plays_on(user, monkeypatch):
    shown = []
    put = text.put
    monkeypatch.setattr(text, "put", lambda *given, **named: (shown.append(given[2]), put(*given, **named)))
    user.drop(CASES / "ngimu_quaternion.csv")
    user.wait(0.1)
    assert "Frame unknown" in shown
    for label in ("NWU", "Inverse"):
        user.click(label)
        user.wait_for_tasks()
    assert user.lab.is_playing and user.numbers["time"] == pytest.approx(0.1)
    assert angles_deg(user) == pytest.approx([40, 15, -5], abs=0.001)
    shown.clear()
    user.click("Inverse")
    user.wait_for_tasks()
    assert not user.lab.source.log_import.log.is_inverted and "Frame unknown" not in shown


def test_what_a_model_leaves_out_is_said(user, tmp_path):
    (path := tmp_path / "wire.obj").write_text("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\nl 1 2\n", encoding="utf-8")
    user.drop(path)
    assert "its points and lines are not drawn" in user.notices


def test_a_click_while_the_log_is_being_read_again_adds_to_the_one_before(user, monkeypatch):
    user.drop(CASES / "ngimu_quaternion.csv")
    may_end, read_log = threading.Event(), logs.read_log
    monkeypatch.setattr(logs, "read_log", lambda *given: (may_end.wait(20), read_log(*given))[1])
    user.click("Inverse", "NWU")
    may_end.set()
    user.wait_for_tasks()
    assert angles_deg(user) == pytest.approx([30, 10, -20], abs=0.001)


def test_the_other_rows_are_one_click_away(user):
    user.drop(CASES / "ardupilot_xkq.csv")
    first = angles_deg(user)
    user.click("Or play", "C=1")
    user.wait_for_tasks()
    assert angles_deg(user)[0] == pytest.approx(first[0] + 3.83, abs=0.01)


@pytest.mark.parametrize("closed_by", ["button", "key"])
def test_a_question_that_was_closed_can_be_asked_again(user, closed_by):
    user.drop(CASES / "kitti_poses.txt")
    user.click("Close") if closed_by == "button" else user.press("escape")
    assert "kitti_poses.txt was not opened" in user.notices
    user.click("Ask again", "10 Hz")
    user.wait_for_tasks()
    assert user.lab.source.end_s == pytest.approx(1.1)


def test_a_warning_names_no_flags(user):
    user.drop(CASES / "betaflight_quaternion.csv")
    assert user.notices == "Warning: the gyro fits the inverse of this attitude, so that is played."


def test_what_was_said_of_one_parts_columns_is_not_taken_to_another(user, tmp_path):
    time_s = np.arange(50) / 10
    first = {"t": time_s, "roll_deg": 0 * time_s + 10, "pitch_deg": 0 * time_s, "yaw_deg": 0 * time_s}
    second = {
        "t": time_s,
        "height": time_s,
        "yaw_deg": 0 * time_s + 30,
        "pitch_deg": 0 * time_s,
        "roll_deg": 0 * time_s,
    }
    savemat(tmp_path / "runs.mat", {"first": first, "second": second})
    user.drop(tmp_path / "runs.mat")
    user.click("Read it another way…")
    user.wait_for_tasks()
    user.click("column 2", "yaw", "column 4", "roll", "Read it this way")
    user.wait_for_tasks()
    assert user.numbers["yaw"] == pytest.approx(10)
    user.click("Or play", "second")
    user.wait_for_tasks()
    assert [user.numbers[name] for name in ("yaw", "pitch", "roll")] == pytest.approx([30, 0, 0])
