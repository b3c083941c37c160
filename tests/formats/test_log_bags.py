"""ROS 1 and ROS 2 bags."""

import pytest

from tests.formats.log_support import R_WB, RATES, TIME_S, error_deg, seen_in
from viewer.formats.logs import InputError, LogOptions, read_log

pytest.importorskip("rosbags", reason="rosbags cannot be installed on Python 3.15")

from tests.formats.bags import new_bag

TURNS, RATES_FLU = seen_in("enu")
ROWS = list(zip((TIME_S + 50).tolist(), TURNS.as_quat().tolist(), RATES_FLU.tolist(), strict=True))
LEVEL = (0, 0, 0, 1)


@pytest.fixture(scope="module", params=[".bag", ".db3", ".mcap"])
def path(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("bag")
    with new_bag(folder, request.param) as bag:
        for time_s, xyzw, rates in ROWS:
            bag.write("/imu/raw", time_s, bag.imu(time_s, (0, 0, 0, 0), rates, first_covariance=-1))
            bag.write("/imu/data", time_s, bag.imu(time_s, xyzw, rates))
            bag.write("/odom", time_s, bag.odometry(time_s, xyzw))
            bag.write("/unstamped", time_s, bag.make("PoseStamped", bag.header(0, "map"), bag.pose(xyzw)))
            pairs = ("map", "odom", LEVEL), ("base_link", "wheel", xyzw[::-1]), ("odom", "base_link", xyzw)
            bag.write("/tf", time_s, bag.make("tf2_msgs/TFMessage", [bag.transform(time_s, *each) for each in pairs]))
    return next(folder.rglob(f"*{request.param}"))


@pytest.mark.parametrize("rows", [None, "odom", "/unstamped", "/tf", "/tf:odom:base_link"])
def test_each_kind_of_topic_gives_the_motion(path, rows):
    log = read_log(path, LogOptions(rows=rows))
    assert log.time_s == pytest.approx(TIME_S) and error_deg(log, R_WB) < 1e-9 and not log.warnings
    assert log.start_s == pytest.approx(1050 if rows == "/unstamped" else 50)


def test_every_other_topic_is_offered_and_an_imu_with_no_orientation_plays_its_gyro(path):
    log = read_log(path)
    assert set(log.other_rows) == {"/imu/raw", "/odom", "/unstamped", "/tf"} and log.body == "board"
    raw = read_log(path, LogOptions(rows="/imu/raw"))
    assert raw.gyro_only and raw.rates_rad_s == pytest.approx(RATES)
    with pytest.raises(InputError, match=r"has no '/odum'.*/odom"):
        read_log(path, LogOptions(rows="/odum"))


def test_a_bag_that_is_cut_short_is_refused_with_advice(path, tmp_path):
    (cut := tmp_path / path.name).write_bytes(path.read_bytes()[:30_000])
    with pytest.raises(InputError, match="reindex"):
        read_log(cut)


def test_a_read_can_be_cancelled(path):
    with pytest.raises(ZeroDivisionError):
        read_log(path, progress=lambda _: 1 / 0)


def test_a_parent_frame_that_is_called_ned_is_taken_at_its_word(tmp_path):
    with new_bag(tmp_path, ".bag") as bag:
        for time_s, xyzw in zip(TIME_S.tolist(), R_WB.as_quat().tolist(), strict=True):
            bag.write("/tf", time_s, bag.make("tf2_msgs/TFMessage", [bag.transform(time_s, "ned", "boat", xyzw)]))
    assert error_deg(read_log(next(tmp_path.rglob("*.bag"))), R_WB) < 1e-9
