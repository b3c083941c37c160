"""Headers as other programs write them, each over the same known motion."""

import numpy as np
import pytest

from tests.formats.log_support import (
    AXES,
    R_WB,
    RATES,
    RATES_DEG,
    RPY,
    RPY_DEG,
    TIME_S,
    WXYZ,
    XYZW,
    error_deg,
    finding,
    load,
    seen_in,
    table,
)
from viewer.formats.errors import InputError
from viewer.geometry.euler import SEQUENCES

STEPS = np.arange(len(TIME_S))
MS, US, NS = 5000 + 20 * STEPS, 5_000_000 + 20_000 * STEPS, 1_403_636_579_758_555_392 + 20_000_000 * STEPS
JUNK = np.random.default_rng(0).normal(size=(len(TIME_S), 4))
JUNK3, ZERO = JUNK[:, :3], np.zeros(len(TIME_S))
DEGREES = np.linspace(0, 90, len(TIME_S))
(R_ENU, RATES_FLU), (R_PHONE, RATES_PHONE) = seen_in("enu"), seen_in("phone")
ENU_WXYZ, ENU_DEG = R_ENU.as_quat(scalar_first=True), R_ENU.as_euler("ZYX", degrees=True)[:, ::-1]
ISO = [f"2024-02-29T23:59:{58 + t:06.3f}Z" if t < 2 else f"2024-03-01T00:00:{t - 2:06.3f}Z" for t in TIME_S]

# Each is a header, its columns, and whether it has rates that should be taken as they are.
ATTITUDES = {
    "plain": ("t,qw,qx,qy,qz", [TIME_S, WXYZ], False),
    "shuffled": ("qz,qw,time,qy,qx", [WXYZ[:, [3, 0]], TIME_S, WXYZ[:, [2, 1]]], False),
    "bare letters": ("millis,w,x,y,z", [MS, WXYZ], False),
    "BNO08x": ("time_ms,quat_i,quat_j,quat_k,quat_real", [MS, XYZW], False),
    "BNO055 counts": ("Time (ms),QuatW,QuatX,QuatY,QuatZ", [MS, WXYZ * 16384], False),
    "quaternion first": ("t,roll_deg,pitch_deg,yaw_deg,q0,q1,q2,q3", [TIME_S, RPY_DEG.round(), WXYZ], False),
    "empty quaternion": ("t,roll_deg,pitch_deg,yaw_deg,qw,qx,qy,qz", [TIME_S, RPY_DEG, JUNK * 0], False),
    "order by angles": ("t,q1,q2,q3,q4,roll,pitch,yaw", [TIME_S, XYZW, RPY_DEG], False),
    "order by gyro": ("t,q0,q1,q2,q3,gx,gy,gz", [TIME_S, XYZW, RATES_DEG], True),
    "unit by gyro": ("t,phi,theta,psi,p (deg/s),q (deg/s),r (deg/s)", [TIME_S, RPY, RATES_DEG], True),
    "mixed units": ("t [s],roll [rad],pitch [°],yaw [deg]", [TIME_S, RPY[:, 0], RPY_DEG[:, 1:]], False),
    "units row": ("Time,Roll,Pitch,Yaw\nms,rad,rad,rad", [MS, RPY], False),
    "set points": (
        "t,roll_sp,pitch_sp,yaw_sp,cmdRoll,cmdPitch,cmdYaw,roll,pitch,yaw",
        [TIME_S, JUNK3, JUNK3, RPY_DEG],
        False,
    ),
    "wish and estimate": (
        "t,q_des_w,q_des_x,q_des_y,q_des_z,q_est_w,q_est_x,q_est_y,q_est_z",
        [TIME_S, JUNK, WXYZ],
        False,
    ),
    "ISO stamps": ("timestamp,qw,qx,qy,qz", [ISO, WXYZ], False),
    "time of day": ("Date,Time,qw,qx,qy,qz", [["01/02/2024"] * len(ISO), [s[11:-1] for s in ISO], WXYZ], False),
    "stated frame": ("# frame: ENU\nt,qw,qx,qy,qz", [TIME_S, ENU_WXYZ], False),
    "PX4": (
        "timestamp,delta_q_reset[0],delta_q_reset[1],delta_q_reset[2],delta_q_reset[3],q_d[0],"
        "q_d[1],q_d[2],q_d[3],q[0],q[1],q[2],q[3]",
        [US, JUNK, JUNK, WXYZ],
        False,
    ),
    "ArduPilot": ("TimeUS,DesRoll,DesPitch,DesYaw,Roll,Pitch,Yaw", [US, JUNK3, RPY_DEG % 360], False),
    "MAVLink": ("time_boot_ms,roll,pitch,yaw,rollspeed,pitchspeed,yawspeed", [MS, RPY, RATES], True),
    "JSBSim": (
        "Time,P (deg/s),Q (deg/s),R (deg/s),P dot (deg/s^2),Q dot (deg/s^2),R dot (deg/s^2),"
        "Phi (deg),Theta (deg),Psi (deg)",
        [TIME_S, RATES_DEG, JUNK3, RPY_DEG],
        True,
    ),
    "JSBSim properties": (
        "Time,/fdm/jsbsim/attitude/phi-rad,/fdm/jsbsim/attitude/theta-rad,/fdm/jsbsim/attitude/psi-rad,"
        "/fdm/jsbsim/velocities/p-rad_sec,/fdm/jsbsim/velocities/q-rad_sec,/fdm/jsbsim/velocities/r-rad_sec",
        [TIME_S, RPY, RATES],
        True,
    ),
    "FlightGear": (
        "Time,/orientation/roll-deg,/orientation/pitch-deg,/orientation/heading-magnetic-deg,/orientation/heading-deg",
        [TIME_S, RPY_DEG[:, :2], ZERO, RPY_DEG[:, 2]],
        False,
    ),
    "rostopic": (
        "%time,field.header.seq,field.header.stamp,field.header.frame_id,"
        + ",".join([*(f"field.orientation.{a}" for a in "xyzw"), *(f"field.angular_velocity.{a}" for a in "xyz")]),
        [NS + STEPS % 3 * 999_999, STEPS, NS, ["imu"] * len(NS), R_ENU.as_quat(), RATES_FLU],
        True,
    ),
    "ROS 2": (
        "header.stamp.sec,header.stamp.nanosec,pose.position.x,pose.position.y,pose.position.z,"
        + ",".join(f"pose.orientation.{a}" for a in "xyzw"),
        [NS // 10**9, NS % 10**9, JUNK3, R_ENU.as_quat()],
        False,
    ),
    "EuRoC": (
        "#timestamp, q_RS_w [], q_RS_x [], q_RS_y [], q_RS_z [], b_w_RS_S_x [rad s^-1],"
        " b_w_RS_S_y [rad s^-1], b_w_RS_S_z [rad s^-1]",
        [NS, ENU_WXYZ, JUNK3],
        False,
    ),
    "Sensor Logger": (
        "time,seconds_elapsed,qz,qy,qx,qw,roll,pitch,yaw",
        [NS, TIME_S, R_PHONE.as_quat()[:, [2, 1, 0, 3]], -R_PHONE.as_euler("ZXY")[:, ::-1]],
        False,
    ),
    "Core Motion": (
        "timestamp,attitude.yaw,attitude.pitch,attitude.roll,rotationRate.x,rotationRate.y,"
        "rotationRate.z,userAcceleration.x",
        [TIME_S, seen_in("iphone")[0].as_euler("ZXY"), RATES_PHONE, ZERO],
        True,
    ),
    "Xsens DOT": (
        "sep=,\nDeviceTag:,Xsens DOT\n\nPacketCounter,SampleTimeFine,Euler_X,Euler_Y,Euler_Z,Gyr_X,Gyr_Y,Gyr_Z",
        [STEPS, (2**32 - 6_000_000 + US) % 2**32, ENU_DEG, np.degrees(RATES_FLU)],
        True,
    ),
    "Xsens MT": ("PacketCounter,SampleTimeFine,Quat_q0,Quat_q1,Quat_q2,Quat_q3", [STEPS, 200 * STEPS, ENU_WXYZ], False),
    "stated rate": ("// Update Rate: 50.0Hz\nPacketCounter,Roll,Pitch,Yaw", [STEPS, ENU_DEG], False),
    "WitMotion": (
        "Time,Device name,Chip Time(),Angular velocity X(°/s),Angular velocity Y(°/s),"
        "Angular velocity Z(°/s),Angle X(°),Angle Y(°),Angle Z(°)",
        [[f" {s[11:-1]}" for s in ISO], ["COM3"] * len(ISO), ["null"] * len(ISO), np.degrees(RATES_FLU), ENU_DEG],
        True,
    ),
}
GYROS = {
    "words": ("time_s,omega_x_rad_s,omega_y_rad_s,omega_z_rad_s", [TIME_S, RATES]),
    "dps": ("t_ms,ax_g,ay_g,az_g,gx_dps,gy_dps,gz_dps", [MS, JUNK3, RATES_DEG]),
    "too fast for radians": ("t,GyroX,GyroY,GyroZ", [TIME_S, RATES_DEG]),
    "bias": (
        "t,gyro_bias_x,gyro_bias_y,gyro_bias_z,roll rate (°/s),pitch rate (°/s),yaw rate (°/s)",
        [TIME_S, JUNK3, RATES_DEG],
    ),
    "PX4": ("timestamp,gyro_rad[0],gyro_rad[1],gyro_rad[2],gyro_integral_dt", [US, RATES, ZERO]),
    "ArduPilot": ("TimeUS,I,GyrX,GyrY,GyrZ,AccX,EG", [US, ZERO, RATES, ZERO, ZERO]),
    "EuRoC": ("#timestamp [ns],w_RS_S_x [rad s^-1],w_RS_S_y [rad s^-1],w_RS_S_z [rad s^-1]", [NS, RATES_FLU]),
    "Betaflight": (
        "loopIteration, time (us), axisP[0], axisP[1], axisP[2], gyroADC[0], gyroADC[1], gyroADC[2],"
        " gyroUnfilt[0], gyroUnfilt[1], gyroUnfilt[2]",
        [STEPS, US, JUNK3, np.degrees(RATES_FLU), JUNK3],
    ),
    "phyphox": (
        "Time (s),Gyroscope x (rad/s),Gyroscope y (rad/s),Gyroscope z (rad/s),Absolute (rad/s)",
        [TIME_S, RATES_PHONE, ZERO],
    ),
    "Sensor Logger": ("time,seconds_elapsed,z,y,x", [NS, TIME_S, RATES_PHONE[:, ::-1]]),
}
UNCLEAR = {
    "small angles": ("t,roll,pitch,yaw", [TIME_S, RPY / 3], "--angle-unit"),
    "unwrapped heading": ("t,roll,pitch,yaw", [TIME_S, ZERO, ZERO, 4 * TIME_S], "--angle-unit"),
    "hundredths": ("t,roll,pitch,yaw", [TIME_S, np.rint(100 * RPY_DEG)], "--angle-unit"),
    "strange unit": ("t,roll (gon),pitch (gon),yaw (gon)", [TIME_S, RPY_DEG], "--angle-unit"),
    "slow gyro": ("t,gx,gy,gz", [TIME_S, RATES], "--gyro-unit"),
    "gyro counts": ("t,gx,gy,gz", [TIME_S, np.rint(16 * RATES_DEG)], "raw counts"),
    "q1 to q4": ("t,q1,q2,q3,q4", [TIME_S, WXYZ], "--quaternion-order"),
    "array": ("t,quat[0],quat[1],quat[2],quat[3]", [TIME_S, WXYZ], "--quaternion-order"),
    "joint angles": ("t,q0,q1,q2,q3", [TIME_S, JUNK], "--quaternion-columns"),
    "two sensors": (
        "t,imu1_qw,imu1_qx,imu1_qy,imu1_qz,imu2_qw,imu2_qx,imu2_qy,imu2_qz",
        [TIME_S, WXYZ, WXYZ],
        "--quaternion-columns",
    ),
    "same names": ("t,qw,qx,qy,qz,qw,qx,qy,qz", [TIME_S, WXYZ, WXYZ], "--quaternion-columns"),
    "ms or us": ("timestamp,qw,qx,qy,qz", [1000 * STEPS, WXYZ], "--time-unit ms or --time-unit us"),
    "spreadsheet days": ("time,qw,qx,qy,qz", [45429.5 + STEPS / 86400, WXYZ], "--time-unit day"),
    "no time": ("frame,qw,qx,qy,qz", [STEPS, WXYZ], "--sample-rate"),
    "no header": ("", [TIME_S, WXYZ], "--quaternion-order"),
    "BNO055": ("t,euler_x,euler_y,euler_z", [TIME_S, 3 * DEGREES, ZERO, ZERO - 5], "--euler-columns"),
    "only wishes": ("t,DesRoll,DesPitch,DesYaw", [TIME_S, RPY_DEG], "no measured"),
    "PX4 set points": ("timestamp,roll_body,pitch_body,yaw_body,thrust_body[0]", [US, RPY, ZERO], "no measured"),
    "accelerometer": ("time,seconds_elapsed,z,y,x", [NS, TIME_S, JUNK3], "no measured"),
    "gravity": ("t,gx (m/s^2),gy (m/s^2),gz (m/s^2)", [TIME_S, JUNK3], "no measured"),
    "velocity": ("t,body_velocity_x,body_velocity_y,body_velocity_z", [TIME_S, 99 * JUNK3], "no measured"),
    "Euler rates": ("t,phi_dot (deg/s),theta_dot (deg/s),psi_dot (deg/s)", [TIME_S, JUNK3], "no measured"),
}


@pytest.mark.parametrize("case", [str, str.upper])
@pytest.mark.parametrize("name", ATTITUDES)
def test_attitude_dialects(tmp_path, name, case):
    header, columns, has_rates = ATTITUDES[name]
    log = load(tmp_path, table(case(header), *columns))
    assert np.abs(log.time_s - TIME_S).max() < 1e-11
    assert error_deg(log, R_WB) < 1e-9
    assert np.abs(log.rates_rad_s - RATES).max() < (1e-12 if has_rates else 0.02)
    assert not log.gyro_only and not any("Warning" in note or "Skipped" in note for note in log.notes)


@pytest.mark.parametrize("case", [str, str.lower])
@pytest.mark.parametrize("name", GYROS)
def test_gyro_dialects(tmp_path, name, case):
    header, columns = GYROS[name]
    log = load(tmp_path, table(case(header), *columns), "Gyroscope.csv")
    assert log.gyro_only
    assert np.abs(log.time_s - TIME_S).max() < 1e-11
    assert np.abs(log.rates_rad_s - RATES).max() < 1e-12


@pytest.mark.parametrize("name", UNCLEAR)
def test_an_unclear_file_stops_and_names_the_flag(tmp_path, name):
    header, columns, fix = UNCLEAR[name]
    with pytest.raises(InputError, match=f"log.csv: .*{fix}"):
        load(tmp_path, table(header, *columns))


@pytest.mark.parametrize(
    "header", ["", "# ground truth\n# timestamp tx ty tz qx qy qz qw", "timestamp tx ty tz qx qy qz qw"]
)
def test_trajectories(tmp_path, header):
    log = load(tmp_path, table(header, 1305031102.25 + TIME_S, JUNK3, XYZW, separator=" "))
    assert np.abs(log.time_s - TIME_S).max() < 3e-7  # One step of a float near 1.3e9.
    assert error_deg(log, R_WB) < 1e-9
    assert finding(log, "quaternion order").assumed == (not header)


def test_a_comment_that_puts_w_first_is_heeded(tmp_path):
    rows = table("", TIME_S, JUNK3, WXYZ, separator=" ")
    assert error_deg(load(tmp_path, "# columns: t, x, y, z, qw, qx, qy, qz\n" + rows), R_WB) < 1e-9
    with pytest.raises(InputError, match="--quaternion-order"):
        load(tmp_path, "# time, position, then qw qx qy qz\n" + rows)


def test_x_plane(tmp_path):
    header = (
        "   _totl,_time |   ____Q,rad/s |   ____P,rad/s |   ____R,rad/s |   _roll,__deg |"
        "   pitch,__deg |   hding,_true |   hding,__mag | "
    )
    text = table(header, TIME_S, RATES[:, [1, 0, 2]], RPY_DEG, ZERO, [""] * len(ZERO), separator=" |   ")
    log = load(tmp_path, text)
    assert error_deg(log, R_WB) < 1e-9
    assert np.abs(log.rates_rad_s - RATES).max() < 1e-12


@pytest.mark.parametrize("frame", AXES)
def test_frames(tmp_path, frame):
    attitude, rates = seen_in(frame)
    log = load(tmp_path, table("t,qx,qy,qz,qw,gx,gy,gz", TIME_S, attitude.as_quat(), rates), frame=frame)
    assert error_deg(log, R_WB) < 1e-9
    assert np.abs(log.rates_rad_s - RATES).max() < 1e-12
    assert not finding(log, "frame").assumed


@pytest.mark.parametrize("extrinsic", [False, True])
@pytest.mark.parametrize("sequence", SEQUENCES)
def test_sequences(tmp_path, sequence, extrinsic):
    angles = R_WB.as_euler(sequence.lower() if extrinsic else sequence)
    options = {"sequence": sequence.lower(), "extrinsic": extrinsic, "angle_unit": "radians", "time_column": "1"}
    assert error_deg(load(tmp_path, table("", TIME_S, angles), euler_columns="2,3,4", **options), R_WB) < 1e-9
    if sequence[0] != sequence[2]:
        by_name = angles[:, [sequence.index(axis) for axis in "XYZ"]]
        assert error_deg(load(tmp_path, table("t,roll,pitch,yaw", TIME_S, by_name), **options), R_WB) < 1e-9


@pytest.mark.parametrize(
    ("header", "columns", "options"),
    [
        ("t,qw,qx,qy,qz", [TIME_S, XYZW], {"quaternion_order": "xyzw"}),
        ("t,qx,qy,qz,qw", [TIME_S, XYZW], {"quaternion_order": "xyzw"}),
        ("t,qx,qy,qz,qw", [TIME_S, R_WB.inv().as_quat()], {"invert": True}),
        ("t,qw,qx,qy,qz", [STEPS[::-1], WXYZ], {"sample_rate_hz": 50}),
        ("t (s),qw,qx,qy,qz", [MS, WXYZ], {"time_unit": "ms"}),
        (
            "t,tick (ms),a,b,c,d",
            [ZERO, MS, XYZW],
            {"time_column": "TICK", "quaternion_columns": "d,a,b,c", "quaternion_order": "wxyz"},
        ),
        ("t,qw,qx,qy,qz,roll,pitch,yaw", [TIME_S, JUNK, RPY_DEG], {"use": "euler"}),
        ("t,roll,pitch,yaw", [TIME_S, RPY_DEG], {"euler_columns": "roll,pitch,yaw"}),
        ("t,Azimuth,Pitch,Roll", [TIME_S, RPY_DEG[:, ::-1] * [1, -1, 1]], {"euler_columns": "azimuth, -pitch, roll"}),
    ],
)
def test_overrides(tmp_path, header, columns, options):
    log = load(tmp_path, table(header, *columns), **options)
    assert np.abs(log.time_s - TIME_S).max() < 1e-12
    assert error_deg(log, R_WB) < 1e-9


def test_assumptions_are_told_from_statements(tmp_path):
    log = load(tmp_path, table("time,roll (deg),pitch (deg),yaw (deg)", TIME_S, RPY_DEG))
    assert {each.topic for each in log.understood if each.assumed} == {"time unit", "sequence", "direction", "frame"}


@pytest.mark.parametrize(
    ("time", "attitude", "warning"),
    [(TIME_S, R_WB.inv().as_quat(), "with --invert"), (MS, XYZW, "0.001 times as fast")],
)
def test_a_gyro_that_disagrees_gets_a_warning(tmp_path, time, attitude, warning):
    log = load(tmp_path, table("t_s,qx,qy,qz,qw,p_rad_s,q_rad_s,r_rad_s", time, attitude, RATES))
    assert any(warning in note for note in log.notes)
    assert any(warning in note for note in log.warnings)


def test_warnings_are_the_notes_that_warn_and_no_others(tmp_path):
    header, kept = "t_s,qx,qy,qz,qw,p_rad_s,q_rad_s,r_rad_s", np.r_[:50, 70:150]
    sound = load(tmp_path, table(header, TIME_S[kept], XYZW[kept], RATES[kept]))
    assert len(sound.notes) == 1 and sound.warnings == ()
    inverted = load(tmp_path, table(header, TIME_S[kept], R_WB.inv().as_quat()[kept], RATES[kept]), no_invert=True)
    assert inverted.warnings == ("Warning: the gyro fits the inverse of this attitude. Try with --invert.",)
    assert inverted.notes == inverted.warnings + sound.notes


def test_an_attitude_that_lacks_a_column_is_not_passed_over_in_silence(tmp_path):
    log = load(tmp_path, table("t,qw,qx,qy,p_rad_s,q_rad_s,r_rad_s", TIME_S, WXYZ[:, :3], RATES))
    assert log.gyro_only and "[qw, qx, qy] are not a whole attitude" in log.notes[0]
    assert log.warnings == log.notes[:1]
