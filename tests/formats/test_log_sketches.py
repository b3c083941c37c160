"""Stock sketches, units in cells, rotation vectors, and clocks and columns that could lose most of the rows."""

import numpy as np
import pytest

from tests.formats.log_support import R_WB, RATES_DEG, RPY_DEG, TIME_S, WXYZ, error_deg, load, seen_in, table
from viewer.formats.logs import InputError

CHIP, _ = seen_in("nwu")
Q = CHIP.as_quat(canonical=True, scalar_first=True)
YPR = CHIP.as_euler("ZYX", degrees=True)


def as_the_mpu6050_prints(turns):
    """From its gravity vector, as its library does."""
    w, x, y, z = turns.as_quat(scalar_first=True).T
    gx, gy, gz = turns.inv().apply([0, 0, 1]).T
    pitch = np.arctan2(gx, np.hypot(gy, gz))
    pitch = np.where(gz < 0, np.copysign(np.pi, pitch) - pitch, pitch)
    return np.degrees([np.arctan2(2 * x * y - 2 * w * z, 2 * w * w + 2 * x * x - 1), pitch, np.arctan2(gy, gz)]).T


SKETCHES = {
    "ypr": ("ypr\t{:.6f}\t{:.6f}\t{:.6f}", as_the_mpu6050_prints(CHIP)),
    "euler": ("euler\t{:.6f}\t{:.6f}\t{:.6f}", CHIP.inv().as_euler("ZYX", degrees=True)),
    "quat": ("quat\t{:.6f}\t{:.6f}\t{:.6f}\t{:.6f}", Q),
    "Adafruit AHRS": ("Orientation: 1.00, 2.00, 3.00\r\nQuaternion: {:.6f}, {:.6f}, {:.6f}, {:.6f}", Q),
    "Visualize101": ("Orientation: {:.6f} {:.6f} {:.6f}", YPR + np.array([180, 0, 0])),
    "BNO08x": ("Game Rotation Vector - r: {:.6f} i: {:.6f} j: {:.6f} k: {:.6f}", Q),
    "BNO08x angles": ("20000\t3\t{:.2f}\t{:.2f}\t{:.2f}", YPR),
    "ICM-20948": ("Q1:{1:.8f} Q2:{2:.8f} Q3:{3:.8f} Accuracy:120", Q),
}


@pytest.mark.parametrize("name", SKETCHES)
def test_a_stock_sketch_needs_only_its_rate(tmp_path, name):
    line, rows = SKETCHES[name]
    text = "Initializing I2C devices...\r\n" + "".join(line.format(*row) + "\r\n" for row in rows)
    log = load(tmp_path, text, sample_rate_hz=None if "20000" in line else 50)
    assert log.time_s == pytest.approx(TIME_S) and error_deg(log, R_WB) < 0.01 and log.body == "board"


def test_sparkfuns_banner_names_its_bare_columns(tmp_path):
    rows = "".join("{1:.8f},{2:.8f},{3:.8f},{0:.8f},0.05,\n".format(*q) for q in WXYZ)
    log = load(tmp_path, "BNO080 Read Example\nOutput in form i, j, k, real, accuracy\n" + rows, sample_rate_hz=50)
    assert error_deg(log, R_WB) < 1e-5


def test_units_in_the_cells_are_those_of_their_columns(tmp_path):
    rows = [
        f"{1000 * t:g} ms,{r / 10}°,{p / 10} deg,{y / 10}°\n" for t, (r, p, y) in zip(TIME_S, RPY_DEG / 4, strict=True)
    ]
    log = load(tmp_path, "Time,roll,pitch,yaw\n" + "".join(rows))
    assert log.time_s == pytest.approx(TIME_S) and np.degrees(log.angles_a_rad[:, ::-1]) == pytest.approx(RPY_DEG / 40)
    with pytest.raises(InputError, match="mixes the units ms and s"):
        load(tmp_path, "Time,roll,pitch,yaw\n" + "".join(rows[:9]) + "1 sec,0°,0°,0°\n")


def test_a_rotation_vector_is_read_and_androids_is_asked_about(tmp_path):
    header = "t,rotation_vector_x,rotation_vector_y,rotation_vector_z"
    for unit in (1, 180 / np.pi):
        assert error_deg(load(tmp_path, table(header, TIME_S, unit * R_WB.as_rotvec())), R_WB) < 1e-9
    android = table(header, TIME_S, R_WB.as_quat(canonical=True)[:, :3])
    with pytest.raises(InputError, match=r"two meanings.*--quaternion-columns 2,3,4"):
        load(tmp_path, android)
    assert error_deg(load(tmp_path, android, quaternion_columns="2,3,4"), R_WB) < 1e-6


SLOW_S = 5 * TIME_S


@pytest.mark.parametrize(
    ("header", "clocks"),
    [
        ("sec,nanosec", [SLOW_S // 1, np.rint(SLOW_S % 1 * 1e9)]),
        ("nanosec", [np.rint(SLOW_S % 1 * 1e9)]),
        ("second", [(SLOW_S + 50) % 60]),
        ("time (s)", [np.arange(150) // 10]),
        ("time,millis", [np.arange(150) // 10, 1000 * SLOW_S]),
    ],
)
def test_a_coarse_or_partial_clock_loses_no_rows(tmp_path, header, clocks):
    assert load(tmp_path, table(f"{header},qw,qx,qy,qz", *clocks, WXYZ)).time_s == pytest.approx(SLOW_S)


def test_a_column_that_follows_the_motion_is_no_device(tmp_path):
    is_jerk = np.arange(150) % 7 == 0
    yaw_deg = np.cumsum(np.where(is_jerk, 3, 0.01))
    text = table("t,roll,pitch,yaw,error", TIME_S, RATES_DEG[:1, :2].repeat(150, 0), yaw_deg, np.cumsum(is_jerk) % 4)
    assert len(load(tmp_path, text).time_s) == 150
