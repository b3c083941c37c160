"""Rows of several kinds or sources, lines with labels, and headers that are not one plain row."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tests.formats.log_support import R_WB, RATES, RPY_DEG, TIME_S, WXYZ, XYZW, error_deg, finding, load, table, tumble
from viewer.formats.errors import InputError
from viewer.formats.logs.questions import Question

UP_B = R_WB.inv().apply([0, 0, -9.81])
OTHER = (R_WB * Rotation.from_rotvec([0, 0.5, 0.2])).as_quat(scalar_first=True)
MS = np.rint(1000 * TIME_S).astype(int)


def printed(template, start=""):
    """One round of lines for each sample. The stamp is that of Arduino's serial monitor."""
    rounds = []
    for row, (r, p, y) in enumerate(RPY_DEG.tolist()):
        stamp = f"09:15:{MS[row] // 1000:02}.{MS[row] % 1000:03}"
        values = {"r": r, "p": p, "y": y, "ms": MS[row], "q": WXYZ[row].tolist(), "a": UP_B[row].tolist()}
        rounds.append(
            template.format(at=f"{stamp} -> ", stamp=stamp, seconds=TIME_S[row], g=RATES[row].tolist(), **values)
        )
        if row % 40 == 7:
            rounds.append(f"{stamp} -> " * ("{at}" in template) + "FIFO overflow on channel 2!")
    return start + "\n".join(rounds) + "\n"


TIMED = {
    "name:value": "{at}Yaw:{y},Pitch:{p},Roll:{r}",
    "spaces": "{at}Roll: {r}  Pitch: {p}  Yaw: {y}",
    "equals and units": "t={ms} ms roll={r} deg pitch={p} deg yaw={y} deg",
    "degree signs": "millis: {ms} | Roll: {r}° | Pitch: {p}° | Heading: {y}°",
    "units in the labels": "time(ms):{ms} roll(deg):{r} pitch(deg):{p} yaw(deg):{y}",
    "ypr": "{at}ypr: {y} {p} {r}",
    "names, then values": "{at}Yaw, Pitch, Roll: {y}, {p}, {r}",
    "names with slashes": "[{stamp}] Roll/Pitch/Yaw: {r} {p} {y}",
    "one to a line": "{at}Roll: {r}\n{at}Pitch: {p}\n{at}Yaw: {y}\n{at}Temp: 21.5\n{at}",
    "a prefix": "{at}Quat W: {q[0]} X: {q[1]} Y: {q[2]} Z: {q[3]}\n{at}Sys: 3 Gyro: 3 Accel: 0 Mag: 1",
    "numbered": "{at}q0 = {q[0]} q1 = {q[1]} q2 = {q[2]} q3 = {q[3]}",
    "JSON": '{{"time_ms": {ms}, "qw": {q[0]}, "qx": {q[1]}, "qy": {q[2]}, "qz": {q[3]}}}',
    "Teleplot": "{at}>roll:{r}\n{at}>pitch:{p}\n{at}>yaw:{y}",
    "a tag after the time": "{stamp},RPY,{r},{p},{y}\n{stamp},ACC,1,2,3",
    "initials": "{at}R:{r} P:{p} Y:{y}",
    "two lines": "{at}Pitch, Roll: {p}, {r}\n{at}Heading: {y}",
    "a dump of messages": "2024-03-01 {stamp}: ATT {{DesRoll : 0, Roll : {r}, Pitch : {p}, Yaw : {y}}}",
    "a logger's clock": "[ INFO] [17000000{seconds:05.2f}]: roll={r} pitch={p} yaw={y}",
    "a mark like a comment's": "#YPR={y},{p},{r},t={ms} ms",
    "a time on its own line": "millis: {ms}\nroll: {r}, pitch: {p}, yaw: {y}",
}


@pytest.mark.parametrize("name", TIMED)
def test_lines_that_label_their_numbers(tmp_path, name):
    log = load(tmp_path, printed(TIMED[name], start="Starting...\nMPU6050 found at address 104\n"))
    assert log.time_s == pytest.approx(TIME_S) and error_deg(log, R_WB) < 1e-9


@pytest.mark.parametrize("order", [1, -1])
def test_sensors_on_lines_of_their_own_go_with_the_attitude_of_the_same_round(tmp_path, order):
    lines = ["{at}Accel X: {a[0]}, Y: {a[1]}, Z: {a[2]} m/s^2", "{at}Gyro X: {g[0]}, Y: {g[1]}, Z: {g[2]} rad/s"]
    log = load(tmp_path, printed("\n".join([*lines, "{at}roll: {r} pitch: {p} yaw: {y}"][::order])))
    assert error_deg(log, R_WB) < 1e-9 and np.array_equal(log.rates_rad_s, RATES)
    assert "accelerometer" in finding(log, "frame").value and not log.unknowns


def test_a_header_that_is_printed_once_names_the_lines_below(tmp_path):
    log = load(tmp_path, printed("{at}{r},{p},{y}", start="09:14:59.000 -> roll,pitch,yaw\n"))
    assert log.time_s == pytest.approx(TIME_S) and error_deg(log, R_WB) < 1e-9


def test_the_labelled_lines_of_two_devices_are_a_question(tmp_path):
    text = printed("{at}IMU1 roll: {y} pitch: 0 yaw: 0\n{at}IMU2 roll: {r} pitch: {p} yaw: {y}")
    with pytest.raises(Question) as asked:
        load(tmp_path, text)
    assert len(asked.value.answers) == 2
    assert error_deg(load(tmp_path, text, **asked.value.answers[1].settings), R_WB) < 1e-9


@pytest.mark.parametrize(
    "template",
    [
        "ACC,{ms},{a[0]},{a[1]},{a[2]}\nXYZ,{ms},{y},{p},{r}",
        "$PACC,{ms},{a[0]},{a[1]},{a[2]},1*4F\nXYZ,{ms},{y},{p},{r}*1B",
    ],
)
def test_tags_that_say_nothing_are_a_question_even_when_the_columns_are_given(tmp_path, template):
    options = {"euler_columns": "3,4,5", "time_column": "2", "time_unit": "ms"}
    with pytest.raises(Question, match="--rows XYZ"):
        load(tmp_path, printed(template), **options)
    assert error_deg(load(tmp_path, printed(template), rows="XYZ", **options), R_WB) < 1e-9


def test_a_table_whose_rows_are_of_several_kinds_is_a_question(tmp_path):
    text = printed("{ms},accel,{a[0]},{a[1]},{a[2]}\n{ms},angles,{y},{p},{r}", start="ms,kind,x,y,z\n")
    with pytest.raises(Question, match="accel, angles"):
        load(tmp_path, text, euler_columns="3,4,5")
    assert error_deg(load(tmp_path, text, euler_columns="3,4,5", rows="angles"), R_WB) < 1e-9


def two_sources(label, tags, order, lag_s=0.0):
    rows = np.vstack([np.column_stack([TIME_S, WXYZ]), np.column_stack([TIME_S + lag_s, OTHER])])
    return table(f"t,qw,qx,qy,qz,{label}", rows[order], np.repeat(tags, len(TIME_S))[order])


TURNS = np.arange(2 * len(TIME_S)).reshape(2, -1).T.ravel()
ORDERS = {
    "in turn": TURNS,
    "one after the other": np.sort(TURNS),
    "in bursts": TURNS.reshape(-1, 10, 2).swapaxes(1, 2).ravel(),
}


@pytest.mark.parametrize("lag_s", [0, 0.007])
@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize(
    ("label", "tags"), [("sensor_id", (3, 12)), ("Device name", ("WT-a1", "WT-b2")), ("p", (0, 1))]
)
def test_two_sources_are_never_blended(tmp_path, label, tags, order, lag_s):
    text = two_sources(label, tags, ORDERS[order], lag_s)
    log = load(tmp_path, text)
    assert error_deg(log, R_WB) < 1e-9
    words = "holds 2 recordings" if (label, order) == ("p", "one after the other") else f"{label} = {tags[1]}"
    assert words in log.notes[0]
    other = load(tmp_path, text, rows=f"{label}={tags[1]}")
    assert error_deg(other, Rotation.from_quat(OTHER, scalar_first=True)) < 1e-9


@pytest.mark.parametrize("foreign", [np.arange(150) % 2, np.arange(150) // 5 % 2, np.arange(150) % 10 == 3])
def test_two_sources_with_no_label_get_a_warning(tmp_path, foreign):
    log = load(tmp_path, table("t,qw,qx,qy,qz", TIME_S, np.where(foreign[:, None], OTHER, WXYZ)))
    assert "rows of two sources" in log.warnings[0]


@pytest.mark.parametrize("rate_hz", [1, 3, 6])
def test_a_vibration_is_not_taken_for_two_sources(tmp_path, rate_hz):
    roll_deg = 15 * np.sin(2 * np.pi * rate_hz * TIME_S)
    assert not load(tmp_path, table("t,roll,pitch,yaw", TIME_S, roll_deg, 0 * TIME_S, 0 * TIME_S)).warnings


@pytest.mark.parametrize("label", ["status", "mode", "source", "temperature"])
def test_a_column_that_changes_while_one_motion_goes_on_drops_no_rows(tmp_path, label):
    random = np.random.default_rng(1)
    values = np.repeat(["GPS", "IMU", "GPS"], 50) if label in ("mode", "source") else random.integers(3, size=150)
    log = load(tmp_path, table(f"t,qw,qx,qy,qz,{label}", TIME_S, WXYZ, values))
    assert len(log.time_s) == 150 and not log.notes


@pytest.mark.parametrize(
    ("rows", "message"), [("core=7", "no row has core = 7"), ("ATT", "no column holds"), ("qw=1", "the motion")]
)
def test_rows_that_are_not_there(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, two_sources("core", (0, 1), TURNS), rows=rows)


HEADERS = {
    "merged cells": ("Time,Quaternion,,,,Position,,\n(s),W,X,Y,Z,X,Y,Z", [TIME_S, WXYZ, UP_B]),
    "repeated cells": (",pos,pos,pos,ori,ori,ori,ori\nt,x,y,z,x,y,z,w", [TIME_S, UP_B, XYZW]),
    "with units": ("Time,Gyro,,,Euler,,\n,X,Y,Z,X,Y,Z\ns,rad/s,rad/s,rad/s,deg,deg,deg", [TIME_S, RATES, RPY_DEG]),
    "under a title": ("Run 5\nTime,Angles,,,Desired,,\n,Roll,Pitch,Yaw,Roll,Pitch,Yaw", [TIME_S, RPY_DEG, UP_B]),
    "under metadata as wide": ("Device,MTi,Rate,50,Units\nt,qw,qx,qy,qz", [TIME_S, WXYZ]),
    "a position with the same letters": ("t,x,y,z,qx,qy,qz,qw", [TIME_S, UP_B, XYZW]),
    "with its last name above": (",Rotation,,,,Error\nTime,X,Y,Z,W,", [TIME_S, XYZW, MS]),
    "from pandas": (
        "src,target,,,measured,,\nangle,roll,pitch,yaw,roll,pitch,yaw\ntime,,,,,,",
        [TIME_S, UP_B, RPY_DEG],
    ),
    "empty parents": ("t,position,x,y,z,orientation,x,y,z,w", [TIME_S, [""] * 150, UP_B, [""] * 150, XYZW]),
    "a topic of PX4's": ("__time" + "".join(f",/fmu/out/vehicle_attitude/q[{i}]" for i in range(4)), [TIME_S, WXYZ]),
    "run together": ("t,ow,ox,oy,oz", [TIME_S, WXYZ]),
    "numbered angles that give their order": ("t,ypr[0],ypr[1],ypr[2]", [TIME_S, RPY_DEG[:, ::-1]]),
}


@pytest.mark.parametrize("name", HEADERS)
def test_headers(tmp_path, name):
    header, columns = HEADERS[name]
    log = load(tmp_path, table(header, *columns))
    assert np.array_equal(log.time_s, TIME_S) and error_deg(log, R_WB) < 1e-9


def test_two_bodies_under_stacked_headers_are_a_question_that_names_them(tmp_path):
    header = f",Name{',Wing' * 4}{',Tail' * 4}\n,ID{',1' * 4}{',2' * 4}\n,{',Rotation' * 8}\nFrame,Time{',X,Y,Z,W' * 2}"
    text = table(header, MS, TIME_S, OTHER, XYZW)
    with pytest.raises(Question, match=r"Wing W.*Tail W") as asked:
        load(tmp_path, text)
    assert error_deg(load(tmp_path, text, **asked.value.answers[1].settings), R_WB) < 1e-9


@pytest.mark.parametrize("above", ["", "Start attitude,roll,pitch,yaw,ok\nOperator,none\n", "NAME = MADE UP SAT\n"])
def test_a_header_of_unknown_names_is_kept(tmp_path, above):
    text = above + table("zeit,alpha,beta,gamma,kappa", TIME_S, WXYZ)
    with pytest.raises(Question, match=r"\[alpha, beta, gamma, kappa\] may be first or last"):
        load(tmp_path, text)
    assert error_deg(load(tmp_path, text, quaternion_order="wxyz"), R_WB) < 1e-9


def test_metadata_is_not_taken_for_a_header(tmp_path):
    with pytest.raises(InputError, match="unnamed columns"):
        load(tmp_path, "OBJECT = MADE UP\n" + table("", TIME_S, RPY_DEG, separator=" "))


def test_columns_that_look_like_an_attitude_are_named_when_passed_over(tmp_path):
    beside = load(tmp_path, table("t,qw,qx,qy,qz,cam_roll,cam_pitch,cam_yaw", TIME_S, WXYZ, RPY_DEG))
    assert finding(beside, "passed over").value == "cam_roll, cam_pitch, cam_yaw"
    gyro = load(
        tmp_path, table("t,p_rad_s,q_rad_s,r_rad_s,attQuat[0],attQuat[1],attQuat[2]", TIME_S, RATES, XYZW[:, :3])
    )
    assert gyro.gyro_only and "attQuat[2]] are not a whole attitude" in gyro.warnings[0]


EPHEMERIS = "META_START\nOBJECT_NAME = {}\nREF_FRAME_A = {}\nREF_FRAME_B = {}\n{}\nMETA_STOP\nDATA_START\n"
EPOCHS = [f"2031-045T10:00:{time_s:06.3f}" for time_s in TIME_S]


@pytest.mark.parametrize(
    ("frames", "stated", "columns"),
    [
        (("ICRF", "SC_BODY_1"), "QUATERNION_TYPE = FIRST\nATTITUDE_DIR = A2B", [WXYZ]),
        (("ICRF", "SC_BODY_1"), "QUATERNION_TYPE = LAST\nATTITUDE_DIR = B2A", [R_WB.inv().as_quat()]),
        (("SC_BODY_1", "ICRF"), "", [R_WB.inv().as_quat(), RATES]),
        (("SC_BODY_1", "ICRF"), "ATTITUDE_DIR = B2A", [XYZW]),
    ],
)
def test_an_ephemeris_is_read_as_its_metadata_says(tmp_path, frames, stated, columns):
    stated += "\nATTITUDE_TYPE = QUATERNION"
    text = (
        "CCSDS_AEM_VERS = 1.0\n" + EPHEMERIS.format("ONE", *frames, stated) + table("", EPOCHS, *columns, separator=" ")
    )
    text += EPHEMERIS.format("TWO", *frames, stated) + table("", EPOCHS[:3], OTHER[:3], separator=" ")
    log = load(tmp_path, text)
    assert log.time_s == pytest.approx(TIME_S) and error_deg(log, R_WB) < 1e-9
    assert "Skipped 3 rows of segments" in log.notes[1]


def test_an_ephemeris_of_another_form_is_refused(tmp_path):
    text = "CCSDS_AEM_VERS = 1.0\n" + EPHEMERIS.format("ONE", "ICRF", "SC_BODY_1", "ATTITUDE_TYPE = SPIN")
    with pytest.raises(InputError, match="SPIN data"):
        load(tmp_path, text + table("", EPOCHS, WXYZ, separator=" "))


def test_a_sentence_of_positions_is_not_taken_for_the_attitude(tmp_path):
    text = printed("$PASHR,{ms},{y},T,{r},{p},0.00*3B\n$GPGGA,{ms},4807.038,N,01131.000,E,1,08,0.9,545.4,M,,*47")
    with pytest.raises(Question, match="--rows PASHR"):
        load(tmp_path, text)
    assert error_deg(load(tmp_path, text, rows="PASHR", euler_columns="3,6,5", sample_rate_hz=50), R_WB) < 1e-9


@pytest.mark.parametrize("template", ["{at}X: {y}\tY: {r}\tZ: {p}", "{y:.12f}/{r:.12f}/{p:.12f}"])
def test_three_bare_values_are_a_question(tmp_path, template):
    text = printed(template)
    with pytest.raises(Question) as asked:
        load(tmp_path, text)
    answers = {answer.label: answer.settings for answer in asked.value.answers}
    assert error_deg(load(tmp_path, text, sample_rate_hz=50, **answers["Yaw, roll, pitch"]), R_WB) < 1e-9


def test_bare_seconds_and_nanoseconds_are_one_clock(tmp_path):
    text = table("", 1_700_000_000 + MS // 1000, MS % 1000 * 10**6, ["imu"] * 150, XYZW)
    assert load(tmp_path, text, quaternion_order="xyzw").time_s == pytest.approx(TIME_S)
    assert load(tmp_path, text, time_column="1,2", quaternion_order="xyzw").time_s == pytest.approx(TIME_S)


def test_seconds_since_1970_that_were_divided_by_a_billion_are_restored(tmp_path):
    rows = (f"{(1.52e9 + time_s) / 1e9:.18e},1,0,0,0\n" for time_s in TIME_S)
    assert load(tmp_path, "t,qw,qx,qy,qz\n" + "".join(rows)).time_s == pytest.approx(TIME_S, abs=1e-6)


def test_stamps_that_lost_a_leading_zero_cost_only_their_own_rows(tmp_path):
    stamps_ns = 1_359_486_150 * 10**9 + np.arange(1200) * 8_333_333 + 4_000_000
    rows = (f"{stamp // 10**9}.{stamp % 10**9},1,0,0,0\n" for stamp in stamps_ns.tolist())
    log = load(tmp_path, "t,qw,qx,qy,qz\n" + "".join(rows))
    assert len(log.time_s) >= (stamps_ns % 10**9 >= 10**8).sum() and not log.warnings


def test_named_fields_that_were_filled_in_the_other_order_get_a_warning_that_works(tmp_path):
    text = table("t,qx,qy,qz,qw,gx (rad/s),gy (rad/s),gz (rad/s)", TIME_S, WXYZ, RATES)
    assert "--quaternion-order wxyz" in load(tmp_path, text).warnings[0]
    log = load(tmp_path, text, quaternion_order="wxyz")
    assert error_deg(log, R_WB) < 1e-9 and not log.warnings


@pytest.mark.parametrize(("axes", "warns"), [([0, 1, 2], False), ([1, 2, 0], True)])
def test_noise_on_the_attitude_does_not_hide_whether_the_gyro_follows_it(tmp_path, axes, warns):
    time_s = np.arange(2000) / 200
    turns, rates = tumble(time_s)
    noisy = turns * Rotation.from_rotvec(np.random.default_rng(1).normal(0, 0.02, (2000, 3)))
    text = table("t,qx,qy,qz,qw,gx (rad/s),gy (rad/s),gz (rad/s)", time_s, noisy.as_quat(), rates[:, axes])
    assert any("gyro" in warning for warning in load(tmp_path, text).warnings) == warns
