"""The faults that real pairs of files have, each with its right answer from `gimbal-lab check`."""

import re

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.spatial.transform import Rotation

from tests.cli.check_support import (
    ANGLES_HEADER,
    TIME_S,
    XYZW_HEADER,
    assert_agrees,
    best,
    check,
    flight,
    in_frame,
    noisy,
    rotation,
    write,
    write_ros,
)
from tests.formats.log_support import shared

TRUTH = flight(TIME_S)
ESTIMATE = noisy(TRUTH)
CAMERA = rotation(-91.2, 2.1, 0.8)
EPOCH_S = 1_650_000_000
STEPS_RAD = (TRUTH[:-1].inv() * TRUTH[1:]).as_rotvec()
INERTIA, START_RATES_DEG_S = np.array([0.7, 1.1, 1.6]), [28, 17, 32]


@pytest.fixture
def pair(tmp_path):
    def pair(ours, theirs=TRUTH, time_s=TIME_S, reference_time_s=TIME_S, **keywords):
        log = write(tmp_path / "log.csv", ours, time_s, **keywords)
        return log, write(tmp_path / "reference.csv", theirs, reference_time_s)

    return pair


@pytest.fixture
def ros_pair(tmp_path):
    return lambda ours, theirs: (write_ros(tmp_path / "log.csv", ours), write_ros(tmp_path / "reference.csv", theirs))


def named(report, *causes):
    """Return the best explanation, which must have just these causes."""
    assert best(report)["causes"] == list(causes), report["verdict"]
    return best(report)


def off_deg(angles_deg, expected):
    return np.degrees((rotation(**angles_deg).inv() * expected).magnitude())


def number(pattern, report):
    found = re.search(pattern.replace("#", r"([\d.]+)"), report["verdict"])
    assert found, report["verdict"]
    return float(found[1])


def summed(steps_rad, start=TRUTH[0], about_world=False):
    attitudes = [start]
    for step in Rotation.from_rotvec(steps_rad):
        attitudes.append(step * attitudes[-1] if about_world else attitudes[-1] * step)
    return Rotation.concatenate(attitudes)


# Clocks


def test_a_later_start_on_the_same_clock_agrees(pair):
    report = check(*pair(ESTIMATE[70:], time_s=EPOCH_S + TIME_S[70:], reference_time_s=EPOCH_S + TIME_S))
    assert_agrees(report)
    assert "moved" not in report["verdict"]


@pytest.mark.parametrize("start_s", [0, EPOCH_S])
def test_a_log_that_is_stamped_250_ms_late_is_late(pair, start_s):
    report = check(*pair(TRUTH, time_s=start_s + TIME_S + 0.25, reference_time_s=start_s + TIME_S))
    named(report, "time-offset")
    assert number("Subtract # s from your times", report) == pytest.approx(0.25, abs=0.001)


def test_clocks_with_no_time_in_common_are_started_together_and_that_is_said(pair):
    report = check(*pair(ESTIMATE, time_s=EPOCH_S + TIME_S))
    assert_agrees(report)
    assert "no time in common" in report["verdict"]


def test_seconds_in_tums_format_agree_with_nanoseconds_in_eurocs(tmp_path):
    places = np.zeros((len(TIME_S), 3))
    np.savetxt(tmp_path / "tum.txt", np.column_stack([EPOCH_S + TIME_S, places, TRUTH.as_quat()])[50:], "%.7f")
    names = ["#timestamp", *(f"p_RS_R_{axis} [m]" for axis in "xyz"), *(f"q_RS_{part} []" for part in "wxyz")]
    rows = np.column_stack([1e9 * (EPOCH_S + TIME_S), places, TRUTH.as_quat(scalar_first=True)])
    np.savetxt(tmp_path / "euroc.csv", rows, ["%d", *["%.7f"] * 7], ",", header=", ".join(names), comments="")
    assert_agrees(check(tmp_path / "tum.txt", tmp_path / "euroc.csv"), 0.01)


# The world and the body


def test_a_heading_and_a_mounting_with_a_later_start(pair):
    ours = (rotation(-128) * ESTIMATE * CAMERA)[70:]
    report = check(*pair(ours, time_s=EPOCH_S + TIME_S[70:], reference_time_s=EPOCH_S + TIME_S))
    explanation = named(report, "heading-offset", "mounting")
    assert off_deg(explanation["world_deg"], rotation(-128)) < 0.1
    assert off_deg(explanation["mounting_deg"], CAMERA) < 0.1
    assert report["is_certain"]


def test_a_world_that_is_the_first_pose(pair):
    report = check(*pair(TRUTH[0].inv() * ESTIMATE))
    explanation = named(report, "world-frame")
    assert "Your world is its own first pose" in report["verdict"]
    assert off_deg(explanation["world_deg"], TRUTH[0].inv()) < 0.1
    assert "mounting_deg" not in explanation
    assert explanation["median_deg"] < explanation["p95_deg"] < 0.35


def test_a_first_pose_with_a_mounting(pair):
    report = check(*pair((TRUTH[0] * CAMERA).inv() * ESTIMATE * CAMERA))
    assert off_deg(named(report, "world-frame", "mounting")["mounting_deg"], CAMERA) < 0.1
    assert "Your world is its own first pose" in report["verdict"]


def test_a_first_pose_with_a_wrong_order(pair):
    report = check(*pair((TRUTH[0].inv() * ESTIMATE).as_quat()))
    assert named(report, "quaternion-order", "world-frame")["flags"] == ["--quaternion-order", "xyzw"]
    assert "Your world is its own first pose" in report["verdict"]


def test_an_inverse_with_a_heading_and_a_mounting(pair):
    report = check(*pair((rotation(-128) * ESTIMATE * CAMERA).inv()))
    assert named(report, "inverse", "heading-offset", "mounting")["flags"] == ["--invert"]


def test_a_ros_heading_is_in_the_files_own_axes(ros_pair):
    report = check(*ros_pair(rotation(-90) * ESTIMATE, TRUTH))
    assert off_deg(named(report, "heading-offset")["world_deg"], rotation(-90)) < 0.1
    assert number("yaw is #° too small", report) == pytest.approx(90, abs=0.1)


@pytest.mark.parametrize("mounting", [(30, 10, 0), (-90, 0, 0)])
def test_a_ros_mounting_is_in_the_files_own_axes(ros_pair, mounting):
    report = check(*ros_pair(ESTIMATE * rotation(*mounting), TRUTH))
    assert off_deg(named(report, "mounting")["mounting_deg"], rotation(*mounting)) < 0.1


@pytest.mark.parametrize("tilt", [1, 0.04], ids=["aircraft", "car"])
def test_ned_data_in_a_ros_file(ros_pair, tilt):
    truth = flight(TIME_S, tilt=tilt)
    files = ros_pair(noisy(truth), in_frame(truth, "enu"))
    assert named(check(*files), "frame")["flags"] == ["--frame", "ned"]
    assert_agrees(check(*files, "--frame", "ned"))


def test_a_wrong_order_and_a_mounting_in_a_ros_file(ros_pair):
    files = ros_pair(Rotation.from_quat((ESTIMATE * CAMERA).as_quat(scalar_first=True)), TRUTH)
    flags = named(check(*files), "quaternion-order", "mounting")["flags"]
    assert off_deg(named(check(*files, *flags), "mounting")["mounting_deg"], CAMERA) < 0.1


@pytest.mark.parametrize(
    ("frame", "reference_frame"), [("optical", "ned"), ("optical", "nwu"), ("unity", "ned"), ("unreal", "ned")]
)
def test_a_cameras_or_a_game_engines_axes_are_named(pair, frame, reference_frame):
    files = pair(in_frame(ESTIMATE, frame), in_frame(TRUTH, reference_frame))
    report = check(*files)
    assert frame in report["verdict"].lower()
    assert ("left-handed" in report["verdict"]) or frame == "optical"
    assert_agrees(check(*files, *named(report, "frame")["flags"]))


def test_roll_and_pitch_swapped(pair, tmp_path):
    """The reader goes by the columns' names in whatever order they are listed, so no flag undoes this."""
    log, reference = pair(ESTIMATE.as_euler("ZYX", degrees=True)[:, [0, 2, 1]], header=ANGLES_HEADER)
    report = check(log, reference, "--fixed", tmp_path / "fixed.csv")
    assert named(report, "sequence")["flags"] == []
    assert "Your pitch and roll are swapped" in report["verdict"]
    assert_agrees(check(tmp_path / "fixed.csv", reference))


def test_swapped_columns_with_no_names_are_put_right_by_flags(pair):
    files = pair(ESTIMATE.as_euler("ZYX", degrees=True)[:, [0, 2, 1]], header="time_s,a,b,c")
    flags = ["--euler-columns", "a,b,c", "--sequence", "ZYX", "--angle-unit", "deg"]
    assert_agrees(check(*files, *flags, *named(check(*files, *flags), "sequence")["flags"]))


# Rates


@pytest.mark.parametrize("factor", [2, 0.9])
def test_scaled_rates(pair, factor):
    report = check(*pair(summed(factor * STEPS_RAD)))
    named(report, "rate-scale")
    assert number("are # times", report) == pytest.approx(factor, abs=0.002)


def test_rates_about_the_worlds_axes(pair):
    assert named(check(*pair(summed(STEPS_RAD, about_world=True))), "world-axes")["p95_deg"] < 0.5


# Real noise


SETTLING = Rotation.from_rotvec(np.outer(np.exp(-TIME_S / 0.7), TRUTH[0].inv().as_rotvec())) * ESTIMATE


def test_a_filter_that_settles(pair):
    report = check(*pair(SETTLING))
    assert report["explanations"] == []
    assert 2 < number("agree after about # s", report) < 4.5


def test_a_filter_that_settles_to_another_heading(pair):
    report = check(*pair(rotation(-90) * SETTLING))
    assert off_deg(named(report, "heading-offset")["world_deg"], rotation(-90)) < 0.2
    assert 2 < number("agree after about # s", report) < 4.5


def with_bad_rows(attitudes):
    jumps_deg = np.zeros((len(TIME_S), 3))
    jumps_deg[160:163, 2] = 165
    return attitudes * Rotation.from_rotvec(jumps_deg, degrees=True)


@pytest.mark.parametrize(
    ("ours", "theirs", "whose"),
    [(ESTIMATE, with_bad_rows(TRUTH), "The reference"), (with_bad_rows(ESTIMATE), TRUTH, "Your trace")],
    ids=["reference", "trace"],
)
def test_bad_rows_are_counted_in_the_file_that_has_them(pair, ours, theirs, whose):
    report = check(*pair(ours, theirs))
    assert (report["agrees"], report["explanations"]) == (False, [])
    assert number(f"{whose} has 3 bad rows, near # s", report) == pytest.approx(8.05, abs=0.06)
    assert report["p95_deg"] < 0.35


def test_bad_rows_do_not_hide_a_mounting(pair):
    report = check(*pair(ESTIMATE * CAMERA, with_bad_rows(TRUTH)))
    assert off_deg(named(report, "mounting")["mounting_deg"], CAMERA) < 0.1
    assert "The reference has 3 bad rows" in report["verdict"]


@pytest.mark.parametrize("frame", ["ned", "y-up"])
def test_ordinary_error_is_given_as_tilt_and_heading(pair, frame):
    wander_deg = np.sin(np.outer(TIME_S, [1.1, 1.9, 1.5]) + np.arange(3)) * [0.5, 0.5, 2]
    files = pair(in_frame(Rotation.from_rotvec(wander_deg, degrees=True) * TRUTH, frame))
    report = check(*files, "--frame", frame, "--against-frame", "ned")
    assert report["explanations"] == []
    assert "No convention is at fault" in report["verdict"]
    assert report["median_deg"] == pytest.approx(np.median(np.linalg.norm(wander_deg, axis=1)), abs=0.02)
    assert number("#° of tilt", report) == pytest.approx(np.median(np.hypot(*wander_deg.T[:2])), abs=0.05)
    assert number("#° of heading", report) == pytest.approx(np.median(np.abs(wander_deg[:, 2])), abs=0.05)


# Which file, and which flags


def test_a_reference_whose_order_was_only_guessed_is_suspected(tmp_path):
    log = write(tmp_path / "log.csv", ESTIMATE)
    reference = write(tmp_path / "reference.csv", TRUTH.as_quat(), header="time_s,q0,q1,q2,q3")
    report = check(log, reference)
    assert named(report, "quaternion-order")["flags"] == ["--against-quaternion-order", "xyzw"]
    assert "The reference's quaternion is x, y, z, w" in report["verdict"]
    assert_agrees(check(log, reference, "--against-quaternion-order", "xyzw"))


def test_a_start_that_is_only_near_no_rotation_does_not_settle_an_order(tmp_path):
    ours = rotation(179, 0, 0) * TRUTH[0].inv() * TRUTH  # Read as x, y, z, w, that half turn is 1° from nothing.
    files = {"log.csv": ours, "reference.csv": ours * CAMERA}
    for name, attitudes in files.items():
        np.savetxt(tmp_path / name, attitudes.as_quat(scalar_first=True), delimiter=",")
    report = check(*(tmp_path / name for name in files), "--sample-rate", "50")
    assert not report["is_certain"]
    assert "Give --quaternion-order" in report["verdict"]


def test_a_reference_whose_frame_was_only_guessed_is_suspected(pair):
    report = check(*pair(ESTIMATE, in_frame(TRUTH, "enu")), "--frame", "ned")
    assert named(report, "frame")["flags"] == ["--against-frame", "enu"]


@pytest.mark.parametrize(("frame", "sequence"), [("ned", "ZYX"), ("y-up", "YXZ")])
def test_inverted_angles_are_the_logs_fault(pair, frame, sequence):
    files = pair(in_frame(ESTIMATE, frame).inv().as_euler(sequence, degrees=True), header=ANGLES_HEADER)
    assert named(check(*files, "--frame", frame), "inverse")["flags"] == ["--invert"]


def test_the_reference_takes_every_flag_of_its_own(tmp_path):
    angles_rad = in_frame(TRUTH, "enu").inv().as_euler("XYZ")
    reference = write(tmp_path / "reference.csv", angles_rad, 1000 * TIME_S, "a,b,c,d")
    flags = {"time-column": "a", "time-unit": "ms", "euler-columns": "b,c,d", "sequence": "XYZ", "angle-unit": "rad"}
    words = [f"--against-{flag}={value}" for flag, value in (flags | {"frame": "enu"}).items()]
    assert_agrees(check(write(tmp_path / "log.csv", ESTIMATE), reference, *words, "--against-invert"))


def test_a_flag_of_the_reference_leaves_the_log_alone(tmp_path):
    log = write(tmp_path / "log.csv", ESTIMATE.as_quat(), header=XYZW_HEADER)
    reference = write(tmp_path / "reference.csv", TRUTH, header=XYZW_HEADER)
    assert_agrees(check(log, reference, "--against-quaternion-order", "wxyz"))


def test_a_sample_rate_that_both_need_applies_to_both(tmp_path):
    for name, attitudes in (("log.txt", ESTIMATE), ("reference.txt", TRUTH)):
        poses = np.concatenate([attitudes.as_matrix(), np.zeros((len(TIME_S), 3, 1))], axis=2)
        np.savetxt(tmp_path / name, poses.reshape(-1, 12), "%.7f")
    report = check(tmp_path / "log.txt", tmp_path / "reference.txt", "--sample-rate", 20)
    assert_agrees(report)
    assert report["overlap_s"] == pytest.approx([0, TIME_S[-1]])


def test_a_frame_that_both_need_applies_to_both(pair):
    report = check(*pair(rotation(20) * ESTIMATE), "--frame", "enu")
    assert off_deg(named(report, "heading-offset")["world_deg"], rotation(20)) < 0.1


def test_an_invert_that_both_need_applies_to_both_and_that_is_said(pair):
    report = check(*pair(ESTIMATE.inv(), TRUTH.inv()), "--invert")
    assert_agrees(report)
    assert "was read with --against-invert" in report["verdict"]


def test_a_needless_invert_gets_one_piece_of_advice(pair):
    files = (*pair(ESTIMATE), "--against-no-invert")
    report = check(*files, "--invert")
    assert named(report, "inverse")["flags"] == ["--no-invert"]
    assert "Leave out --invert" in report["verdict"]
    assert report["verdict"].count("--invert") == 1
    assert_agrees(check(*files, "--invert", "--no-invert"))


def test_a_log_that_its_own_gyro_shows_to_be_inverted_does_not_pass(pair):
    rates_rad_s = np.gradient(np.vstack([[0, 0, 0], STEPS_RAD.cumsum(axis=0)]), TIME_S, axis=0)
    numbers = np.hstack([TRUTH.inv().as_quat(), rates_rad_s])
    files = pair(numbers, header=f"{XYZW_HEADER},p_rad_s,q_rad_s,r_rad_s")
    assert named(check(*files), "inverse")["flags"] == ["--invert"]
    assert_agrees(check(*files, "--invert"))


# Simulators against a scenario


@pytest.fixture
def scenario(tmp_path):
    body = f"[body]\ninertia = {INERTIA.tolist()}\ndamping = [0, 0, 0]\n"
    (tmp_path / "tumble.toml").write_text(f"duration = 20\n{body}[start]\nrates_deg_s = {START_RATES_DEG_S}\n")
    return tmp_path / "tumble.toml"


def simulated(gyroscopic=1.0, half=0.5, side=1.0):
    """A tumbling body, to the accuracy of the solver. The defaults are the right equations."""

    def slopes(_, state):
        w, vector, rates = state[0], state[1:4], state[4:]
        q_dot = half * np.append(-vector @ rates, w * rates + side * np.cross(vector, rates))
        return np.append(q_dot, -gyroscopic * np.cross(rates, INERTIA * rates) / INERTIA)

    start = [1, 0, 0, 0, *np.radians(START_RATES_DEG_S)]
    return solve_ivp(slopes, (0, 20), start, "DOP853", TIME_S, rtol=1e-10, atol=1e-11).y[:4].T


def test_an_exact_simulator_agrees_exactly(tmp_path, scenario):
    report = check(write(tmp_path / "log.csv", simulated()), scenario)
    assert_agrees(report, 0.001)
    assert "first-order" not in report["verdict"]


@pytest.mark.parametrize(("step_s", "every"), [(0.01, 1), (0.002, 25)])
def test_a_first_order_simulator_passes(tmp_path, scenario, step_s, every):
    time_s, rates = np.arange(0, 20, step_s), np.radians(START_RATES_DEG_S).tolist()
    (jx, jy, jz), states = INERTIA.tolist(), [(1.0, 0.0, 0.0, 0.0, *rates)]
    for _ in time_s[1:]:
        w, x, y, z, p, q, r = states[-1]
        q_dot = (-x * p - y * q - z * r, w * p + y * r - z * q, w * q + z * p - x * r, w * r + x * q - y * p)
        slopes = (*(each / 2 for each in q_dot), (jy - jz) * q * r / jx, (jz - jx) * r * p / jy, (jx - jy) * p * q / jz)
        states.append(tuple(each + step_s * slope for each, slope in zip(states[-1], slopes, strict=True)))
    attitudes = Rotation.from_quat(np.array(states)[::every, :4], scalar_first=True)
    report = check(write(tmp_path / "log.csv", attitudes, time_s[::every]), scenario)
    assert report["agrees"], report["verdict"]


@pytest.mark.parametrize(
    ("mistake", "cause", "words"),
    [
        ({"half": 1}, "rate-scale", "the ½ of the quaternion's equation"),
        ({"side": -1}, "world-axes", "about the world's axes"),
        ({"gyroscopic": 0}, "gyroscopic-term", "is missing"),
        ({"gyroscopic": -1}, "gyroscopic-term", "has the wrong sign"),
    ],
    ids=["no half", "world axes", "no gyroscopic term", "reversed gyroscopic term"],
)
def test_a_simulators_mistake_is_named(tmp_path, scenario, mistake, cause, words):
    report = check(write(tmp_path / "log.csv", simulated(**mistake)), scenario)
    assert words in named(report, cause)["advice"]
    assert report["is_certain"], report["verdict"]


# Other people's pairs


def real(log, reference):
    return check(shared(f"samples/pairs/{log}"), shared(f"samples/pairs/{reference}"))


def test_a_real_slam_estimate_that_starts_later_has_no_fault():
    report = real("freiburg1_xyz-rgbdslam.txt", "freiburg1_xyz-groundtruth.txt")
    assert_agrees(report, 1.9)
    assert report["median_deg"] == pytest.approx(0.6, abs=0.1)


def test_real_key_frames_whose_world_is_their_first_pose():
    report = real("freiburg1_xyz-ORB_kf_mono.txt", "freiburg1_xyz-groundtruth.txt")
    assert named(report, "world-frame")["median_deg"] == pytest.approx(0.6, abs=0.15)
    assert "Your world is its own first pose" in report["verdict"]


def test_a_real_filter_with_a_compass_has_another_heading_and_a_small_mounting():
    explanation = named(real("repoimu_filter_with_compass.csv", "repoimu_vicon.csv"), "heading-offset", "mounting")
    assert off_deg(explanation["world_deg"], rotation(-149)) < 2
    assert off_deg(explanation["mounting_deg"], rotation()) == pytest.approx(2.9, abs=0.5)
    assert explanation["median_deg"] == pytest.approx(1.1, abs=0.3)


def test_a_real_filter_without_a_compass_has_that_mounting():
    report = real("repoimu_filter.csv", "repoimu_vicon.csv")
    assert report["median_deg"] == pytest.approx(3.2, abs=0.1)
    assert "mounting" in best(report)["causes"], report["verdict"]
    assert off_deg(best(report)["mounting_deg"], rotation()) == pytest.approx(2.9, abs=0.7)
    assert best(report)["flags"] == []


# Odometries, which each start at no rotation


def test_a_car_that_hides_a_sensors_mounting_does_not_pass(pair):
    angles_deg = np.column_stack([9 * TIME_S, 0.8 * np.sin(TIME_S), 0.6 * np.sin(1.7 * TIME_S)])
    car, sensor = Rotation.from_euler("ZYX", angles_deg, degrees=True), rotation(70, 0, 0)
    assert off_deg(best(check(*pair(sensor.inv() * car * sensor, car)))["mounting_deg"], sensor) < 0.1


def test_unrelated_motions_get_no_cause(pair):
    report = check(*pair(Rotation.from_euler("ZYX", np.outer(TIME_S, [0, 14, 0]), degrees=True)))
    assert not report["agrees"] and not report["explanations"], report["verdict"]


def test_a_rich_motion_is_not_blamed_for_names_that_no_motion_can_tell_apart(ros_pair):
    w, x, y, z = ESTIMATE.as_quat(scalar_first=True).T
    scrambled, flip = Rotation.from_quat(np.column_stack([y, x, -z, w]), scalar_first=True), rotation(0, 0, 180)
    verdict = check(*ros_pair(scrambled, flip * TRUTH * flip))["verdict"]
    assert "the numbers are the same" in verdict and "large rotations" not in verdict


def test_tilt_and_heading_are_about_the_references_vertical_in_a_rotated_world(pair):
    wandering = Rotation.from_rotvec(np.outer(3 * np.sin(2.3 * TIME_S), [0, 0, 1]), degrees=True) * TRUTH
    report = check(*pair(rotation(30, 0, 90) * wandering))
    named(report, "world-frame")
    assert number("#° of tilt", report) < 0.2 and number("#° of heading", report) == pytest.approx(2.1, abs=0.2)
