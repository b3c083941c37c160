"""What arrives is recognised, and the attitude that comes out is the one that was sent."""

import json
import struct

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tests.formats.log_support import AXES, R_WB, RPY_DEG, TIME_S, seen_in, tumble
from tests.streams.support import POSE, decode, degrees_apart, message
from viewer.formats.logs import LogOptions
from viewer.streams import recording
from viewer.streams.decoder import Batch, Decoder
from viewer.streams.links.base import Chunk
from viewer.streams.wire.text import MOST_LINE_BYTES

ECHO = "header:\n  stamp:\n    sec: {sec}\n    nanosec: {ns}\n  frame_id: imu\norientation:\n"
ECHO += "  x: {x}\n  y: {y}\n  z: {z}\n  w: {w}\norientation_covariance:\n- 0.0\n- 0.0\n---"
# The frame of each, what it prints first, and what it prints for a sample.
SENDERS = {
    "ours": ("ned", "", '{{"t": {t}, "qw": {w}, "qx": {x}, "qy": {y}, "qz": {z}}}'),
    "PlotJuggler": ("ned", "", '{{"timestamp":{t},"q":{{"w":{w},"x":{x},"y":{y},"z":{z}}}}}'),
    "a table": ("ned", "Ready\nmillis,roll,pitch,yaw\n", "{ms},{roll},{pitch},{yaw}"),
    "a clock with no unit": ("ned", "time,roll,pitch,yaw\n", "{ms},{roll},{pitch},{yaw}"),
    "printf": ("ned", "", "Roll: {roll} Pitch: {pitch} Yaw: {yaw}"),
    "an ESP32's log": ("ned", "", "\x1b[0;32mI ({ms}) imu: roll={roll} pitch={pitch} yaw={yaw}\x1b[0m"),
    "Teleplot": ("ned", "", ">yaw:{yaw}\n>pitch:{pitch}\n>roll:{roll}"),
    "Teleplot, stamped": ("ned", "", "roll:{ms}:{roll}§deg\npitch:{ms}:{pitch}§deg\nyaw:{ms}:{yaw}§deg|np"),
    "Teleplot, 3D": ("ned", "", "3D|imu:S:cube:Q:{x}:{y}:{z}:{w}"),
    "MPU6050": ("nwu", "Send any character to begin DMP programming and demo: \n", "quat\t{w}\t{x}\t{y}\t{z}"),
    "Adafruit AHRS": ("nwu", "", "Orientation: {heading}, {pitch}, {roll}\nQuaternion: {w}, {x}, {y}, {z}"),
    "Madgwick": ("nwu", "", "Orientation: {heading} {pitch} {roll}"),
    "BNO08x": ("nwu", "", "20000\t3\t{yaw:.2f}\t{pitch:.2f}\t{roll:.2f}"),
    "BNO080": ("ned", "Output in form i, j, k, real, accuracy\n", "{x},{y},{z},{w},0.05,"),
    "ros2 topic echo": ("enu", "", ECHO),
    "ros2 topic echo --csv": ("enu", "", "{sec},{ns},imu,{x},{y},{z},{w}" + ",0.0" * 33),
}


def printed(name):
    frame, banner, form = SENDERS[name]
    turns, samples = seen_in(frame)[0], []
    for time_s, (x, y, z, w), (yaw, pitch, roll) in zip(
        TIME_S, turns.as_quat().round(6), turns.as_euler("ZYX", degrees=True).round(4), strict=True
    ):
        ms = 5000 + round(1000 * time_s)
        clocks = {"t": ms / 1000, "ms": ms, "sec": ms // 1000, "ns": ms % 1000 * 10**6}
        parts = {key: f"{part:f}" for key, part in zip("wxyz", (w, x, y, z), strict=True)}
        samples.append(form.format(**clocks, **parts, yaw=yaw, pitch=pitch, roll=roll, heading=f"{yaw + 180:f}") + "\n")
    samples[0] = banner + samples[0]
    return [sample.replace("\n", "\r\n").encode() for sample in samples]


@pytest.mark.parametrize("name", SENDERS)
@pytest.mark.parametrize("is_torn", [False, True], ids=["whole", "torn"])
def test_lines_give_the_motion_and_its_times(name, is_torn):
    pieces = printed(name)
    if is_torn:
        whole, ends = b"".join(pieces), np.cumsum([len(piece) for piece in pieces])
        cuts = ends[:-1] + np.random.default_rng(1).integers(12, size=len(ends) - 1)
        pieces = [whole[start:end] for start, end in zip([0, *cuts], [*cuts, None], strict=True)]
    decoder, times_s, q_WB = decode(pieces)
    assert times_s == pytest.approx(TIME_S, abs=1e-6)
    assert degrees_apart(q_WB, R_WB) < 0.01 and decoder.dropped <= 1


@pytest.mark.parametrize(("version", "length", "time_offset"), [(24, 408, 356), (25, 552, 500)])
@pytest.mark.parametrize("has_clock", [False, True])
def test_flightgears_packets(version, length, time_offset, has_clock):
    packets = [bytearray(length) for _ in TIME_S]
    for packet, time_s, angles_deg in zip(packets, TIME_S, RPY_DEG, strict=True):
        struct.pack_into(">I", packet, 0, version)
        struct.pack_into(">3f", packet, 36, *np.radians(angles_deg))
        struct.pack_into(">I", packet, time_offset, round(2000 * time_s) if has_clock else 1234567890)
    _, times_s, q_WB = decode([*map(bytes, packets)], are_datagrams=True)
    assert degrees_apart(q_WB, R_WB) < 1e-4 and times_s == pytest.approx(TIME_S * (1 + has_clock))


def test_teapot_packets_which_may_hold_line_ends():
    counts = np.rint(16384 * seen_in("nwu")[0].as_quat(scalar_first=True)).astype(">i2")
    whole = b"".join(b"$\x02" + row.tobytes() + bytes([0, place]) + b"\r\n" for place, row in enumerate(counts))
    _, _, q_WB = decode([whole[start : start + 11] for start in range(0, len(whole), 11)])
    assert degrees_apart(q_WB, R_WB) < 0.01


def test_a_gyro_and_an_accelerometer_go_through_mahonys_filter():
    time_s = np.arange(3000) / 100
    truth = Rotation.from_euler("ZYX", np.outer(np.sin(time_s), [0, 20, 30]) + np.array([0, 0, 5]), degrees=True)
    flu, steps = AXES["nwu"][1], (truth[:-1].inv() * truth[1:]).as_rotvec() * 100
    gyro, force = (
        (np.vstack([steps[:1], steps]) + np.array([0.02, 0.01, 0])) @ flu,
        truth.inv().apply([0, 0, -9.81]) @ flu,
    )
    form = "Acceleration X: {:f}, Y: {:f}, Z: {:f} m/s^2\nRotation X: {:f}, Y: {:f}, Z: {:f} rad/s\n"
    decoder, _, q_WB = decode([form.format(*row).encode() for row in np.hstack([force, gyro])], 0.01)
    down_B = Rotation.from_quat(q_WB, scalar_first=True).inv().apply([0, 0, 1])
    tilt_deg = np.degrees(np.arccos(np.clip((down_B * truth.inv().apply([0, 0, 1])).sum(axis=1), -1, 1)))
    assert tilt_deg.max() < 1.5 and tilt_deg[-300:].max() < 0.6  # The gyro alone would be 35° off.
    assert any("Mahony" in finding.value and "heading drifts" in finding.value for finding in decoder.log.understood)


def test_small_angles_are_asked_about_until_the_motion_shows_their_unit():
    decoder = Decoder("test", lambda _: LogOptions())
    for step in range(100):
        assert not decoder.feed([Chunk(step / 50, b"roll: 1.5 pitch: 0.2 yaw: 0.1\n")], step / 50)
    assert "unit" in decoder.problem.words
    batch = decoder.feed([Chunk(3, b"roll: 10 pitch: 20 yaw: 30\n")], 3)
    assert degrees_apart(batch.q_WB[-1], POSE) < 1e-9 and not decoder.problem


def test_one_of_two_devices_is_shown():
    line = "{},{},{:f},{:f},{:f},{:f}\n".format
    lines = [
        line(time_s, 1, *q) + line(time_s, 2, 0, 0, 0, 1) for time_s, q in zip(TIME_S, R_WB.as_quat(), strict=True)
    ]
    pieces = [text.encode() for text in ["t,device,qx,qy,qz,qw\n" + lines[0], *lines[1:]]]
    decoder, _, q_WB = decode(pieces)
    assert degrees_apart(q_WB, R_WB) < 0.01 and decoder.log.other_rows == ("device=2",) and not decoder.dropped


def test_garbage_is_dropped_and_counted():
    pieces = printed("ours")
    bad = [b"\xff\xfe\x01\n", b"x" * (MOST_LINE_BYTES + 1), b"x" * 100_000 + b"\n", b"id:" + 150 * b"1" + b" x\n"]
    bad += [
        b'{"t": 6.01, "qw": 9, "qx": 0, "qy": 0, "qz": 0}\n',
        b'{"t": 6.01, "qw": NaN, "qx": 0, "qy": 0, "qz": 0}\n',
    ]
    decoder, times_s, q_WB = decode([*pieces[:60], *bad, pieces[58], *pieces[60:]])
    assert degrees_apart(q_WB, R_WB) < 0.01 and times_s == pytest.approx(TIME_S) and decoder.dropped == 6


@pytest.mark.parametrize("name", SENDERS)
def test_damaged_bytes_never_raise_and_never_send_time_backward(name):
    random, pieces = np.random.default_rng(2), [*map(bytearray, printed(name))]
    for piece in pieces[40::3]:
        piece[random.integers(len(piece))] = random.choice([*b"9e-.,:\n\xff "])
    _, times_s, q_WB = decode([*map(bytes, pieces)])
    assert len(times_s) > 80 and (np.diff(times_s) > 0).all() and np.isfinite(q_WB).all()


def test_the_timeline_goes_on_when_the_senders_clock_starts_again():
    _, times_s, _ = decode([message(POSE, 7 + step % 50 / 50) for step in range(100)])
    assert times_s == pytest.approx(np.arange(100) / 50)


def test_another_program_on_the_same_port_is_recognised_afresh():
    later = json.dumps({"roll": 10, "pitch": 20, "yaw": 30}).encode() + b"\n"
    _, _, q_WB = decode(printed("ours") + 200 * [later])
    assert degrees_apart(q_WB[-100:], POSE) < 1e-9


def test_a_full_recording_keeps_its_whole_span_with_continuous_angles(monkeypatch):
    monkeypatch.setattr(recording, "MOST_SAMPLES", 1000)
    time_s, kept = np.arange(3000) / 100, recording.Recording()
    turns, rates_rad_s = tumble(time_s)
    for rows in np.split(np.arange(3000), 100):
        kept.append(Batch(time_s[rows], turns[rows].as_quat(canonical=True, scalar_first=True), None))
    log = kept.as_log(None, "")
    assert len(log.time_s) <= 1000 and log.time_s[[0, -1]] == pytest.approx([0, 29.99])
    assert degrees_apart(log.q_WB, tumble(log.time_s)[0]) < 1e-9
    assert degrees_apart(log.q_WB, Rotation.from_euler("ZYX", log.angles_a_rad)) < 1e-9
    assert np.abs(np.diff(log.angles_a_rad[-300:], axis=0)).max() < 1
    assert log.rates_rad_s[-1] == pytest.approx(rates_rad_s[-1], abs=0.01)


@pytest.mark.parametrize(("start", "count"), [(0, 1), (60, 250)])
def test_the_motion_comes_back_after_a_sensor_has_printed_nan(start, count):
    pieces = printed("MPU6050")
    decoder, _, q_WB = decode([*pieces[:start], *count * [b"quat\tnan\tnan\tnan\tnan\r\n"], *pieces[start:]])
    assert degrees_apart(q_WB, R_WB) < 0.01 and count <= decoder.dropped <= count + 1 and not decoder.problem


def test_a_question_about_one_sender_does_not_hold_up_the_next():
    _, _, q_WB = decode(200 * [b"q 0.5 0.5 0.5 0.5\n"] + printed("Madgwick"))
    assert degrees_apart(q_WB[-1], R_WB[-1]) < 0.01


@pytest.mark.parametrize("roll_deg", [10, 30, -60])
def test_a_raw_board_that_starts_tilted_is_not_shown_upside_down(roll_deg):
    _, y, z = Rotation.from_euler("x", roll_deg, degrees=True).inv().apply([0, 0, 9.81])
    lines = f"Acceleration X: 0.0, Y: {y:f}, Z: {z:f} m/s^2\nRotation X: 0.0, Y: 0.0, Z: 0.0 rad/s\n"
    _, _, q_WB = decode(50 * [lines.encode()])
    assert degrees_apart(q_WB, Rotation.from_euler("x", roll_deg, degrees=True)) < 0.01


def test_a_clock_that_stops_gives_way_to_arrival():
    decoder, times_s, _ = decode([message(POSE, min(step, 50) / 50) for step in range(200)])
    assert decoder.dropped == 20 and times_s[-1] == pytest.approx(199 / 50)
