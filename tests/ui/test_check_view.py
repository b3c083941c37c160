"""The check in the window: the command's verdict, either file's reading, the plots, and a log's own references."""

import json

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tests.formats.log_support import shared
from tests.support import built_in, from_ypr
from viewer.app.readouts.verdict import Tone
from viewer.cli.main import main
from viewer.dynamics import simulate
from viewer.formats.frames import FRAMES
from viewer.ui.widgets import plots, text

TIMES_S = np.arange(200) * 0.04


def motion(times_s=TIMES_S):
    angles_deg = [70 * np.sin(0.7 * times_s) + 20, 40 * np.sin(1.1 * times_s + 1), 60 * np.sin(0.9 * times_s + 2)]
    return Rotation.from_euler("ZYX", np.column_stack(angles_deg), degrees=True)


def write(path, header, *columns):
    np.savetxt(path, np.column_stack(columns), delimiter=",", header=header, comments="")
    return path


def write_trace(path, attitudes, times_s=TIMES_S):
    return write(path, "time_s,qw,qx,qy,qz", times_s, attitudes.as_quat(scalar_first=True))


def write_with_gyro(path, attitudes):
    rates_rad_s = (motion(TIMES_S - 1e-5).inv() * motion(TIMES_S + 1e-5)).as_rotvec() / 2e-5
    header = "time_s,qw,qx,qy,qz,gx (rad/s),gy (rad/s),gz (rad/s)"
    return write(path, header, TIMES_S, attitudes.as_quat(scalar_first=True), rates_rad_s)


@pytest.fixture
def truth(tmp_path):
    return write_trace(tmp_path / "truth.csv", motion())


def click(user, *labels):
    user.click(*labels)
    user.wait_for_tasks()


def check(user, log, reference):
    user.drop(log)
    user.show("check")
    user.click("Against a file…")
    user.type(f"{reference.name}\n")
    user.wait_for_tasks()


def verdict(user):
    return user.lab.view.verdict(user.lab)


def result(user):
    return user.lab.bench.check_of(user.lab.source).result


def spy(monkeypatch, module, name):
    """Return the list that gets the arguments of each call."""
    calls, real = [], getattr(module, name)
    monkeypatch.setattr(module, name, lambda *given, **named: (calls.append(given), real(*given, **named))[1])
    return calls


def test_a_log_that_its_gyro_inverts_gets_the_commands_verdict(user, tmp_path, truth, capsys, monkeypatch):
    log = write_with_gyro(tmp_path / "mine.csv", motion().inv())
    assert main(["check", str(log), "--against", str(truth), "--json"]) == 1
    report = json.loads(capsys.readouterr().out)
    assert report["explanations"][0]["causes"] == ["inverse"]
    check(user, log, truth)
    assert "so that is played" not in user.notices
    said = spy(monkeypatch, text, "paragraph")
    user.frame()
    shown = " ".join(words for words, *_ in said[:3]).replace("\n", " ")
    assert "Add --invert." in report["verdict"]
    assert shown == report["verdict"].replace(
        "Add --invert.", "Click “Fix the reading”, which is --invert in a command."
    )
    click(user, "Inverse")
    assert verdict(user).tone is Tone.GOOD


def test_a_headline_too_long_for_one_line_has_a_line_for_each_fault(user, tmp_path, truth, monkeypatch):
    wrong = (from_ypr(40, 0, 0) * motion(TIMES_S + 0.2) * from_ypr(0, 0, 180)).inv()
    check(user, write_trace(tmp_path / "mine.csv", wrong), truth)
    said = spy(monkeypatch, text, "paragraph")
    user.frame()
    lines = said[0][0].splitlines()
    assert len(lines) == len(result(user).explanations[0].causes) > 2


def test_a_doubt_names_its_causes_in_words(user, tmp_path):
    yawing = Rotation.from_euler("Z", 60 * np.sin(TIMES_S)[:, None], degrees=True)
    mine, truth = (
        write_trace(tmp_path / name, attitudes)
        for name, attitudes in (("mine.csv", from_ypr(40, 0, 0) * yawing), ("truth.csv", yawing))
    )
    check(user, mine, truth)
    assert "cannot tell a heading offset from a rotated mounting" in result(user).verdict


def test_the_fix_is_shown_saved_and_then_agrees(user, tmp_path):
    states = list(simulate(built_in("brick").scenario))[::5]
    turned = from_ypr(40, 0, 0) * Rotation.from_quat([state.q_WB for state in states], scalar_first=True)
    user.drop(write_trace(tmp_path / "mine.csv", turned, [state.time_s for state in states]))
    click(user, "Test", "Check it against another trace", "Against", "brick")
    user.wait(3)
    assert user.numbers["apart"] == pytest.approx(40, abs=0.01) and not user.sees("Fix the reading")
    user.click("Fixed")
    assert user.numbers["apart"] < 0.01
    user.picture()
    user.click("Save the fixed trace…")
    user.type("fixed\n")
    user.wait_for_tasks()
    user.drop(tmp_path / "fixed.csv")
    assert (user.lab.view.name, verdict(user).tone) == ("check", Tone.GOOD)


@pytest.mark.parametrize("is_reference", [False, True])
def test_one_click_applies_the_flags_to_the_file_that_needs_them(user, tmp_path, truth, is_reference):
    wrong = write(tmp_path / "wrong.csv", "time_s,q0,q1,q2,q3", TIMES_S, motion().as_quat())
    check(user, *((truth, wrong) if is_reference else (wrong, truth)))
    assert verdict(user).tone is Tone.BAD
    click(user, "Fix the reading")
    orders = user.lab.source.log_import.options.quaternion_order, user.lab.bench.against.reading.quaternion_order
    assert (verdict(user).tone, orders) == (Tone.GOOD, (None, "xyzw") if is_reference else ("xyzw", None))


def test_the_reference_has_its_own_question_and_dialog(user, tmp_path, truth):
    check(user, truth, write(tmp_path / "untimed.csv", "qw,qx,qy,qz", motion().as_quat(scalar_first=True)))
    user.click("Close")
    assert verdict(user).headline == "The two cannot be checked"
    user.click("Ask again", "answer")
    user.type("25\n")
    user.wait_for_tasks()
    assert verdict(user).tone is Tone.GOOD
    user.click("How the reference was read", "Read the reference another way…")
    user.wait_for_tasks()
    user.click("frame")
    user.type("WND/FRD\n")
    click(user, "Read it this way")
    reading = user.lab.bench.against.reading
    assert (user.lab.source.name, reading.frame, reading.sample_rate_hz) == ("truth.csv", "WND/FRD", 25)
    assert user.lab.bench.checked.files.reference.interpretation.frame.name == "WND/FRD"


def test_the_references_warnings_are_shown(user, tmp_path, truth, monkeypatch):
    check(user, truth, write_with_gyro(tmp_path / "other.csv", motion().inv()))
    said = spy(monkeypatch, text, "paragraph")
    user.frame()
    assert any(words.startswith("other.csv: Warning: the gyro fits the inverse") for words, *_ in said)


def test_checking_again_reads_the_file_again(user, tmp_path, truth):
    log = write_trace(tmp_path / "mine.csv", motion())
    check(user, log, truth)
    write_trace(log, from_ypr(40, 0, 0) * motion())
    click(user, "Check again")
    assert result(user).worst_deg == pytest.approx(40, abs=0.01)


@pytest.mark.parametrize("key", ["d", "r"])
def test_a_verdict_goes_when_the_flight_changes(user, key):
    user.open_text('duration = 2\nintegrator.scheme = "rk4"\nstart.rates_deg_s = [20, 30, 40]').show("check")
    user.click("Against a file…")
    user.type("dropped.toml\n")
    user.wait_for_tasks()
    user.wait(0.5)
    assert verdict(user).tone is Tone.GOOD
    user.press(key)
    assert verdict(user).headline == "The flight has changed since it was checked" and np.isnan(user.numbers["apart"])
    click(user, "Check again")
    assert verdict(user).tone is not Tone.WAITING
    user.open_built_in("loop").show("check")
    assert verdict(user).headline == "loop has not been checked"


def test_the_plots_keep_a_spike_and_zoom_and_pan_together(user, tmp_path, monkeypatch):
    times_s = np.arange(4000) * 0.002
    spike = Rotation.from_rotvec(np.outer(times_s == times_s[3001], [0.3, 0, 0]), degrees=True)
    log = write_trace(tmp_path / "mine.csv", from_ypr(100, 0, 0) * motion(times_s) * spike, times_s)
    check(user, log, write_trace(tmp_path / "truth.csv", motion(times_s), times_s))
    calls = spy(monkeypatch, plots, "plot")

    def shown():
        user.frame()
        (_, _, span_s, _, _, as_is_ticks, *_), (_, _, other_span_s, _, [(*_, fixed_deg)], fixed_ticks, *_) = calls[-2:]
        assert span_s == other_span_s and len(fixed_deg) < 2000
        return span_s, as_is_ticks[-1], fixed_ticks[-1], fixed_deg.max()

    whole_s, as_is_top, fixed_top, peak_deg = shown()
    assert whole_s == pytest.approx((0, 7.998)) and peak_deg == pytest.approx(0.3, abs=0.01)
    assert 100 <= as_is_top <= 180 and fixed_top <= 0.4
    plot = user.find("As it is: angle apart (°)")
    user.input.on_mouse_scroll(*user.in_window(plot.point(0.25)), 0, 4)
    user.settle()
    (start_s, end_s), _, fixed_top, _ = shown()
    assert end_s - start_s < 3 and start_s + (end_s - start_s) / 4 == pytest.approx(2, abs=0.05) and fixed_top < 0.1
    user.drag(plot.point(0.75), plot.point(0.25))
    assert shown()[0][0] == pytest.approx((start_s + end_s) / 2, abs=0.05) and user.numbers["time"] == 0
    user.rest()
    user.drag(plot.point())
    assert user.numbers["time"] == pytest.approx(end_s, abs=0.05)
    user.click("Whole record")
    assert shown()[0] == whole_s and not user.sees("Whole record")


def test_one_click_checks_a_log_against_its_own_gyro(user, tmp_path, truth):
    user.drop(write_with_gyro(tmp_path / "mine.csv", motion()))
    assert not user.sees("Check against its set point")
    click(user, "Check against its gyro")
    assert result(user).worst_deg < 0.1  # A lag of one row would leave 3°.
    click(user, "ENU")
    assert result(user).worst_deg < 0.1
    user.drop(truth)
    assert not (user.lab.bench.against or user.sees("Check against its gyro"))
    assert "truth.csv has no gyro" in user.notices


def test_a_new_flight_is_not_checked_against_the_last_logs_gyro(user, tmp_path):
    user.drop(write_with_gyro(tmp_path / "mine.csv", motion()))
    click(user, "Check against its gyro")
    click(user, "File", "New flight")
    user.show("check")
    assert verdict(user).headline == "Do two traces agree?" and not user.sees("Check again")


def test_a_bad_row_of_the_reference_is_not_plotted_as_agreement(user, tmp_path):
    q = motion().as_quat()
    q[80:83] = Rotation.from_rotvec([0, 0, 3.0]).as_quat()
    mounted = write_trace(tmp_path / "mine.csv", motion(TIMES_S + 0.02) * from_ypr(90, 0, 0), TIMES_S + 0.02)
    check(user, mounted, write_trace(tmp_path / "truth.csv", Rotation.from_quat(q)))
    assert result(user)._as_is.plotted_deg.min() > 30


def test_one_click_checks_a_log_against_its_own_set_point(user, tmp_path):
    wanted_deg, flown_deg = (motion(TIMES_S - lag_s).as_euler("ZYX", degrees=True).T[::-1] for lag_s in (0, 0.12))
    columns = [column for pair in zip(wanted_deg, flown_deg, strict=True) for column in pair]
    user.drop(write(tmp_path / "att.csv", "TimeUS,DesRoll,Roll,DesPitch,Pitch,DesYaw,Yaw", 1e6 * TIMES_S, *columns))
    assert not user.sees("Check against its gyro")
    click(user, "Check against its set point")
    assert "0.12 s behind" in verdict(user).headline


def test_a_ulogs_set_point_keeps_its_own_clock(user):
    user.drop(shared("samples/px4/sample_log_small.ulg"))
    click(user, "Check against its set point")
    assert result(user)._as_is.pair.reference.time_s[0] == pytest.approx(20.322376 - 20.326716)


@pytest.mark.parametrize("size", [(1280, 720), (500, 300)])
def test_every_frame_can_be_reached_in_the_strip(new_user, truth, size):
    user = new_user(size=size)
    user.drop(truth)
    strip = [control for control in user.drawn if control.window == "frame"]
    assert all(control.box[2] <= control.clip[2] for control in strip)
    if size == (1280, 720):
        assert len(strip) == len(FRAMES) + 1
    else:
        user.click("More frames")
    click(user, "Unreal")
    assert user.lab.source.log_import.log.frame == "unreal"


def test_play_takes_the_flags_of_both_files(tmp_path, truth, monkeypatch):
    labs = []
    monkeypatch.setattr("viewer.window.loop.run_window", lambda lab, *_: labs.append(lab) or 0)
    other = write_trace(tmp_path / "other.csv", motion().inv())
    flags = ["--frame", "enu", "--against-frame", "enu", "--against-invert"]
    assert main(["play", str(truth), "--against", str(other), *flags]) == 0
    [lab] = labs
    while lab.has_requests or lab.tasks:
        lab.advance(0)
    assert lab.view.verdict(lab).tone is Tone.GOOD
    assert main(["play", str(truth), "--against-invert"]) == 2


def test_a_trace_that_is_opened_from_the_check_stays_there(user, truth):
    user.show("check")
    user.click("Open your trace…")
    user.type(f"{truth.name}\n")
    user.wait_for_tasks()
    assert user.lab.view.name == "check" and "Choose what truth.csv" in verdict(user).detail


def test_traces_that_agree_are_not_apart_between_their_samples(user, tmp_path, truth):
    check(user, write_trace(tmp_path / "sparse.csv", motion(TIMES_S[::4]), TIMES_S[::4]), truth)
    user.wait(0.7)
    assert verdict(user).tone is Tone.GOOD and user.numbers["apart"] < 1e-6


def test_plots_above_each_other_share_their_time_axis(user, tmp_path, truth):
    check(user, write_trace(tmp_path / "mine.csv", from_ypr(40, 0, 0) * motion()), truth)
    upper, lower = (user.find(f"{name}: angle apart (°)").box for name in ("As it is", "Fixed"))
    assert upper[3] < lower[1] and upper[0] == pytest.approx(lower[0], abs=1)
