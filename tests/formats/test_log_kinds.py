"""One small file for each kind of fault that real files have shown. Each goes through `play -o`."""

import subprocess
import sys

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tests.formats.log_support import ENU, FLU
from tests.support import ROOT
from viewer.cli.main import main

CASES = ROOT / "tests" / "cases" / "logs" / "kinds"
T = np.arange(200) / 20
YPR_DEG = np.column_stack([20 + 15 * T, 20 * np.sin(0.9 * T), 30 * np.sin(1.3 * T)])


def from_ypr(angles_deg):
    return Rotation.from_euler("ZYX", angles_deg, degrees=True)


USUAL = from_ypr(YPR_DEG)
IN_ENU = Rotation.from_matrix(ENU @ USUAL.as_matrix() @ FLU)
FROM_LEVEL = USUAL[0].inv() * USUAL

# The flags, the attitude at each of T, and words that must be said.
PLAYED = {
    "ap_good.bin": ("", USUAL, "ATT"),
    "ap_unknown_message.bin": ("", USUAL, "1 damaged part"),
    "ap_att_without_time.log": ("", USUAL, "taken from the IMU messages"),
    "ap_cut.bin": ("", USUAL[:177], "cut short"),
    "px4_sdlog2.px4log": ("", USUAL, "PX4 sdlog2"),
    "lookalike_ardupilot_rad.csv": ("--angle-unit rad", USUAL, "Frame unknown"),
    "gyro_57_times.csv": ("", USUAL, "times as fast as the gyro"),
    "blackbox_heading.csv": ("", from_ypr(YPR_DEG * (1, -1, 1)), "heading runs clockwise"),
    "witmotion_stale_quaternion.csv": ("--use euler", IN_ENU, "Angle X"),
    "second_beats_time.csv": ("", USUAL, "200 samples"),
    "android_title_in_header.csv": ("", USUAL, "rad/s, which fits the attitude"),
    "tlog_gimbal_wins.tlog": ("", USUAL, "ATTITUDE_QUATERNION messages of system 1, component 1"),
    "tlog_both.tlog": ("--use quaternion", USUAL, "q1, q2, q3, q4"),
    "tlog_reboot.tlog": ("--rows run=2", USUAL, "--rows run=1"),
    "ulog_good.ulg": ("", USUAL, "also has vehicle_attitude_groundtruth"),
    "ulog_gyro_scale.ulg": ("", USUAL, "2.5 times as fast"),
    "ulog_prints.ulg": ("", USUAL, "damaged"),
    "xio_euler.csv": ("--sample-rate 20 --frame ned", USUAL, "Roll | Phi"),
    "vectornav.txt": ("--sample-rate 20", USUAL, "VectorNav"),
    "ros2_echo.csv": ("", IN_ENU, "angular_velocity.x"),
    "one_line.json": ("", USUAL, "quat.w"),
    "matlab.mat": ("", USUAL, "MATLAB"),
    "array.npy": ("--quaternion-order wxyz", USUAL, "column 1, which keeps rising"),
}
ASKED = {
    "lookalike_ardupilot_rad.csv": "--angle-unit rad",
    "ros_gyro_mrad.csv": "--gyro-unit mrad/s",
    "accelerometer_as_quaternion.txt": "the unit of [GyroX, GyroY, GyroZ]",
    "xio_euler.csv": "--sample-rate",
    "vectornav.txt": "--sample-rate",
    "array.npy": "--quaternion-order",
}
SAID = {
    "apple_gyro.csv": ("--gyro-unit rad/s", 200, "the accelerometer's sign is not stated"),
    "witmotion_stale_quaternion.csv": ("", 200, "Warning: the angles beside the quaternion show another motion"),
    "ap_erryaw_as_source.log": ("", 200, "over 19.9 s"),
    "tlog_reboot.tlog": ("", 300, "--rows run=2"),
    "tlog_bad_checksums.tlog": ("", 180, "Dropped 20 attitude packets"),
    "ulog_reset.ulg": ("", 200, "the estimator was reset at 5 s"),
    "ulog_good.ulg": ("--rows vehicle_attitude_groundtruth", 200, "Played vehicle_attitude_groundtruth"),
}


@pytest.fixture
def play(tmp_path, capsys):
    def play(name, flags=""):
        assert main(["play", str(CASES / name), "-o", str(tmp_path / "out.csv"), *flags.split()]) == 0
        trace = np.genfromtxt(tmp_path / "out.csv", delimiter=",", names=True)
        said = capsys.readouterr().out
        assert said.startswith(name)  # No library has printed before it.
        return trace, Rotation.from_quat(np.column_stack([trace[part] for part in ("qx", "qy", "qz", "qw")])), said

    return play


@pytest.mark.parametrize("name", PLAYED)
def test_it_is_played_rightly(play, name):
    flags, expected, words = PLAYED[name]
    trace, found, said = play(name, flags)
    assert trace["t"] == pytest.approx(T[: len(expected)], abs=1e-6)
    assert np.degrees((found.inv() * expected).magnitude()).max() < 0.01  # The coarsest has two decimals.
    assert words in said and "Time unit unknown" not in said


@pytest.mark.parametrize("name", ASKED)
def test_it_asks(name, tmp_path, capsys):
    assert main(["play", str(CASES / name), "-o", str(tmp_path / "out.csv")]) == 2
    assert ASKED[name] in capsys.readouterr().err


@pytest.mark.parametrize("name", SAID)
def test_it_says_so(play, name):
    flags, rows, words = SAID[name]
    trace, _, said = play(name, flags)
    assert len(trace) == rows and words in said


@pytest.mark.parametrize(
    ("name", "unit"), [("ros_gyro_mrad.csv", "mrad/s"), ("accelerometer_as_quaternion.txt", "rad/s")]
)
def test_a_gyro_is_integrated_once_its_unit_is_given(play, name, unit):
    _, found, _ = play(name, f"--gyro-unit {unit} --frame ned")
    assert np.degrees((found.inv() * FROM_LEVEL).magnitude()).max() < 0.1


def test_a_body_that_nods_is_one_source(play):
    assert "Warning" not in play("one_source_warned.csv")[2]


def test_nothing_of_pymavlinks_in_the_users_home_or_environment_has_a_say(tmp_path, monkeypatch):
    (tmp_path / ".pymavlink").mkdir()
    (tmp_path / ".pymavlink" / "mavextra.py").write_text("print('it ran')")
    for name, value in {"HOME": tmp_path, "MAV_IGNORE_CRC": 1, "MAVLINK_DIALECT": "none"}.items():
        monkeypatch.setenv(name, str(value))
    code = "import sys; from viewer.formats.logs import read_log; print([len(read_log(f).q_WB) for f in sys.argv[1:]])"
    command = [sys.executable, "-c", code, CASES / "ap_good.bin", CASES / "tlog_bad_checksums.tlog"]
    assert subprocess.check_output(command, text=True) == "[200, 180]\n"
