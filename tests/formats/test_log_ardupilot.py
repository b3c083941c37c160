"""ArduPilot's own files, written here byte by byte, and a real one."""

import os
import struct
import sys
from pathlib import Path

import numpy as np
import pytest

from tests.formats.log_support import R_WB, RATES, RPY, RPY_DEG, TIME_S, WXYZ, error_deg, load, shared
from viewer.formats.errors import InputError
from viewer.formats.logs import LogOptions, read_log
from viewer.formats.logs.tables import ardupilot

US = np.rint(1e6 * (TIME_S + 40)).astype(int).tolist()
FORMATS = {
    "ATT": ("Qffffff", "TimeUS,DesRoll,Roll,DesPitch,Pitch,DesYaw,Yaw"),
    "IMU": ("QBfff", "TimeUS,I,GyrX,GyrY,GyrZ"),
    "XKQ": ("QBffff", "TimeUS,C,Q1,Q2,Q3,Q4"),
    "BARO": ("Qfffff", "TimeUS,Alt,Press,Temp,CRt,Offset"),
}


def messages():
    for time_us, (roll, pitch, yaw), rates, q_WB in zip(
        US, RPY_DEG.tolist(), RATES.tolist(), WXYZ.tolist(), strict=True
    ):
        yield "BARO", (time_us, 1, 2, 3, 4, 5)
        yield "IMU", (time_us, 0, *rates)
        yield "IMU", (time_us, 1, 9, 9, 9)
        yield "ATT", (time_us, 0, roll, 0, pitch, 0, yaw % 360)
        yield "XKQ", (time_us, 0, 1, 0, 0, 0)
        yield "XKQ", (time_us, 1, *q_WB)


def binary_log():
    def described(number, name, letters, columns):
        length = 89 if name == "FMT" else 3 + struct.calcsize(f"<{letters}")
        return b"\xa3\x95\x80" + struct.pack(
            "<BB4s16s64s", number, length, name.encode(), letters.encode(), columns.encode()
        )

    numbers = {name: number for number, name in enumerate(FORMATS, 10)}
    raw = described(128, "FMT", "BBnNZ", "Type,Length,Name,Format,Columns")
    raw += b"".join(described(numbers[name], name, *FORMATS[name]) for name in FORMATS)
    return raw + b"".join(
        bytes([0xA3, 0x95, numbers[name]]) + struct.pack(f"<{FORMATS[name][0]}", *values) for name, values in messages()
    )


def text_log(separator=", "):
    lines = [("FMT", 128, 89, "FMT", "BBnNZ", "Type,Length,Name,Format,Columns")]
    lines += [("FMT", number, 30, name, *FORMATS[name]) for number, name in enumerate(FORMATS, 10)]
    lines += [(name, *values) for name, values in messages()]
    return "".join(separator.join(map(str, line)) + "\r\n" for line in lines)


FILES = {
    "binary": binary_log(),
    "binary, cut short and padded": binary_log() + b"\xa3\x95\x0a\x01" * 2,
    "text": text_log(),
    "text with no spaces": text_log(","),
    "text saved as UTF-16": text_log().encode("utf-16"),
}


@pytest.mark.parametrize("name", FILES)
def test_dataflash_logs(tmp_path, capsys, name):
    log = load(tmp_path, FILES[name])
    assert log.time_s == pytest.approx(TIME_S) and error_deg(log, R_WB) < 1e-4  # Single precision.
    assert log.rates_rad_s == pytest.approx(RATES, abs=1e-6)
    assert not log.unknowns and not log.warnings
    assert error_deg(load(tmp_path, FILES[name], rows="XKQ,C=1"), R_WB) < 1e-4
    gyro = load(tmp_path, FILES[name], use="gyro")
    assert gyro.gyro_only and gyro.rates_rad_s == pytest.approx(RATES, abs=1e-6)
    assert capsys.readouterr() == ("", "")


def test_the_real_binary_log():
    log = read_log(shared("samples/ardupilot/test.BIN"))
    assert len(log.time_s) == 24
    assert np.degrees(log.angles_a_rad[0]) == pytest.approx([337.1 - 360, 2.58, -7.18])


def test_damage_gives_a_sound_log_or_a_message(tmp_path, capsys):
    random, lengths = np.random.default_rng(7), []
    for start in (binary_log()[:6000], text_log().encode()[:9000]):
        for _ in range(40):
            raw = bytearray(start)
            for place in random.integers(3, len(raw), size=random.integers(1, 12)):
                raw[place] = random.choice([0, 10, 44, 0x80, 0xA3, 255])
            try:
                lengths.append(len(load(tmp_path, bytes(raw)).time_s))
            except InputError as error:
                assert "log.csv" in str(error)
    assert len(lengths) > 40 and capsys.readouterr() == ("", "")


def test_a_kind_of_message_that_has_no_length_is_skipped_with_a_word(tmp_path):
    raw = bytearray(binary_log())
    raw[89 + 4] = 0
    assert "Played the XKQ messages" in (notes := " ".join(load(tmp_path, bytes(raw)).notes)) and "damaged" in notes


def test_a_bad_byte_costs_one_message_and_a_cards_padding_nothing(tmp_path):
    raw = bytearray(binary_log() + bytes(2**20))
    raw[raw.index(b"\xa3\x95\x0a", 3000) + 2] = 77
    log = load(tmp_path, bytes(raw))
    assert len(log.time_s) == 149 and "cut short" not in " ".join(log.notes)


def test_every_field_of_a_real_log_is_what_pymavlink_reads(monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path))
    from pymavlink.DFReader import DFReader_binary

    path = shared("samples/ardupilot/test.BIN")
    reader, expected = DFReader_binary(str(path)), {}
    while message := reader.recv_msg():
        expected.setdefault(message.get_type(), []).append(message.to_dict())
    reader.close()
    del expected["FMT"]
    for name, messages in expected.items():
        columns = dict(ardupilot.read_binary_log(path, LogOptions(rows=name), lambda _: None).columns)
        for field in (field for field, value in messages[0].items() if isinstance(value, int | float)):
            assert columns[field] == pytest.approx([each[field] for each in messages], nan_ok=True)


def open_files(folder):
    """Return what this process holds open in a folder, deleted files included."""
    targets = [os.path.realpath(link) for link in Path("/proc/self/fd").iterdir()]
    return [target for target in targets if target.startswith(str(folder.resolve()))]


@pytest.mark.skipif(sys.platform != "linux", reason="it counts descriptors in /proc")
@pytest.mark.parametrize("kind", ["binary", "text"])
def test_a_read_that_is_cancelled_leaves_no_file_open(tmp_path, kind):
    """Windows cannot delete or replace an open file."""
    (path := tmp_path / "flight.log").write_bytes(binary_log() if kind == "binary" else text_log().encode())
    # The exception is kept, as a caller may keep it, so that collecting it cannot be what closes the file.
    with pytest.raises(ZeroDivisionError) as raised:
        read_log(path, progress=lambda fraction: 1 / (kind == "text" and not fraction))
    assert raised.value and open_files(tmp_path) == []


def checksum(content):
    """CRC-16/MCRF4XX, a bit at a time."""
    crc = 0xFFFF
    for byte in content:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0x8408 if crc & 1 else 0)
    return struct.pack("<H", crc)


def packet(version, component, number, payload, seed):
    if version == 1:
        header = bytes([0xFE, len(payload), 7, 1, component, number])
    else:
        payload = payload.rstrip(b"\0") or b"\0"
        header = bytes([0xFD, len(payload), 0, 0, 7, 1, component, number, 0, 0])
    return struct.pack(">Q", 1_700_000_000_000_000) + header + payload + checksum(header[1:] + payload + bytes([seed]))


@pytest.mark.parametrize("version", [1, 2])
def test_a_telemetry_log_with_a_gimbal_on_the_same_link(tmp_path, version):
    raw = b""
    for time_us, angles, rates in zip(US, RPY, RATES, strict=True):
        raw += packet(version, 1, 0, bytes(9), 50)
        raw += packet(version, 154, 30, struct.pack("<I6f", time_us // 1000, 0, -1, 0, 0, 0, 0), 39)
        raw += packet(version, 1, 30, struct.pack("<I6f", time_us // 1000, *angles, *rates), 39)
    raw += packet(version, 1, 30, struct.pack("<I6f", 99_000, *range(6)), 0)  # Its checksum is wrong.
    log = load(tmp_path, raw, "flight.tlog")
    assert log.time_s == pytest.approx(TIME_S) and error_deg(log, R_WB) < 1e-4
    assert log.other_rows == ("ATTITUDE,system=1,component=154",)
    for rows in (*log.other_rows, "component=154"):
        assert load(tmp_path, raw, "flight.tlog", rows=rows).angles_a_rad[0] == pytest.approx([0, -1, 0])
    with pytest.raises(InputError, match="no ATTITUDE"):
        load(tmp_path, packet(version, 1, 0, bytes(9), 50))


def test_a_read_can_be_cancelled(tmp_path):
    (path := tmp_path / "flight.bin").write_bytes(binary_log())
    with pytest.raises(ZeroDivisionError):
        read_log(path, progress=lambda fraction: 1 / (fraction < 0.1))
