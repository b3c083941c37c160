"""Files as people save them, files that are damaged, and files that are not logs."""

import re

import numpy as np
import pytest

from tests.formats.log_support import R_WB, RPY_DEG, TIME_S, WXYZ, error_deg, load, table
from viewer.formats.errors import InputError
from viewer.formats.logs import OVERRIDES, LogOptions, parse_override, read_log
from viewer.formats.logs.tables import source

HEADER = "Time (s),Roll (°),Pitch (°),Yaw (°)"
CLEAN = table(HEADER, TIME_S, RPY_DEG)
LINES = CLEAN.splitlines()
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
SAVED = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "decimal commas": EUROPEAN,
    "tabs and decimal commas": EUROPEAN.replace(";", "\t"),
    "quoted decimal commas": re.sub(r"[^;\n]+", r'"\g<0>"', EUROPEAN).replace(";", ","),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "quotes": re.sub(r"[^,\n]+", r'"\g<0>"', CLEAN),
    "stray spaces": CLEAN.replace(",", " , ").replace("\n", " \n "),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "trailing separator on rows": HEADER + "\n" + "".join(f"{line},\n" for line in LINES[1:]),
    "trailing separator on the header": CLEAN.replace("\n", ",\n", 1),
    "title": "Flight 3, roll, pitch and yaw\nStarted,2024,5,17\n,,,\n" + CLEAN,
    "comments": "# a note\n" + CLEAN.replace("\n1.0,", "\n#0.99,1,2,3\n1.0,"),
    "comment after a row": CLEAN.replace("\n1.0,", " # climbing\n1.0,"),
    "empty rows": "\n\n" + CLEAN.replace("\n1.", "\n\n,,,\n  \n1."),
    "rule under the header": CLEAN.replace("\n", "\n---,---,---,---\n", 1),
    "header again": CLEAN.replace("\n1.0,", f"\n{HEADER}\n1.0,"),
    "true minus": CLEAN.replace(",-", ",−"),
    "ledger negatives": re.sub(r",-([^,\n]+)", r",(\1)", CLEAN),
    "zeros after a power cut": CLEAN + "\0" * 5000,
    "newest first": "\n".join([HEADER, *LINES[:0:-1], ""]),
    "text with separators": "".join(f'"a, ""b""",{line}\n' for line in LINES),
}


@pytest.mark.parametrize("chunk", [500, source.CHUNK_CHARS])
@pytest.mark.parametrize("name", SAVED)
def test_saved_forms_read_like_the_clean_file(tmp_path, monkeypatch, name, chunk):
    read_chunks = source.read_chunks
    monkeypatch.setattr(source, "read_chunks", lambda *given: read_chunks(*given, chunk))
    log = load(tmp_path, SAVED[name])
    assert np.array_equal(log.time_s, TIME_S)
    assert error_deg(log, R_WB) < 1e-9
    assert not any("Skipped" in note for note in log.notes)


@pytest.mark.parametrize(("group", "decimal", "separator"), [(",", ".", "\t"), (".", ",", ";")])
def test_thousands_are_told_from_decimals(tmp_path, group, decimal, separator):
    times = [f"{round(1000 * t):,}".replace(",", group) for t in TIME_S]
    angles = [[str(angle).replace(".", decimal) for angle in row] for row in RPY_DEG.tolist()]
    log = load(tmp_path, table(separator.join(["ms", "roll", "pitch", "yaw"]), times, angles, separator=separator))
    assert np.array_equal(log.time_s, TIME_S)


@pytest.mark.parametrize(
    ("row", "note"),
    [
        *((f"1.0,{cell},2,3", "missing") for cell in ("", "NaN", "inf", "n/a", "#DIV/0!", "1.2.3", '"1', "3.4e38")),
        ("#N/A,1,2,3", "missing"),
        ("1.0,1,2", "missing"),
        ("1.0,1,5,2,3", "missing"),
        ("0.5,1,2,3", "backward"),
        ("9999,1,2,3", "backward"),
        ("0.98,1,2,3", "repeated"),
    ],
)
def test_a_bad_row_is_skipped_and_counted(tmp_path, row, note):
    log = load(tmp_path, "\n".join([*LINES[:51], row, *LINES[52:], ""]))
    kept = np.delete(np.arange(len(TIME_S)), 50)
    assert np.array_equal(log.time_s, TIME_S[kept])
    assert error_deg(log, R_WB[kept]) < 1e-9
    assert len(log.notes) == 1 and re.match(f"Skipped 1 row .*{note}", log.notes[0])


@pytest.mark.parametrize("cut", range(2, 24, 3))
def test_a_cut_off_last_line_is_skipped(tmp_path, cut):
    log = load(tmp_path, table(HEADER, TIME_S, np.char.mod("%.4f", RPY_DEG))[:-cut])
    assert np.array_equal(log.time_s, TIME_S[:-1])
    assert log.notes == ("Skipped 1 row: the last line is cut off.",)


def test_skipped_rows_keep_their_place_under_a_sample_rate(tmp_path):
    q = WXYZ.copy()
    q[7], q[9] = 0, 5
    log = load(tmp_path, table("qw,qx,qy,qz", q), sample_rate_hz=50)
    assert np.array_equal(log.time_s, np.delete(TIME_S, [7, 9]))
    assert log.notes == ("Skipped 2 rows with a quaternion of the wrong length.",)


@pytest.mark.parametrize(
    ("times", "kept"),
    [
        ([1, 2, 3, 4, 5, 6, 7, 0], [0, 1, 2, 3, 4, 5, 6]),
        ([5, 6, 7, 8, 1, 2, 3, 4], [0, 1, 2, 3]),
        ([99, 2, 3, 4, 5, 6, 7, 8], [1, 2, 3, 4, 5, 6, 7]),
        ([1, 2, 4, 3, 5, 6, 7, 8], [0, 1, 2, 4, 5, 6, 7]),
        ([1, 2, 3, 4, 2, 3, 4.5, 8], [0, 1, 2, 3, 6, 7]),
    ],
)
def test_clocks_that_stumble(tmp_path, times, kept):
    log = load(tmp_path, table(HEADER, times, RPY_DEG[:8]))
    assert error_deg(log, R_WB[kept]) < 1e-9
    assert log.notes[0].startswith(f"Skipped {8 - len(kept)} row")


@pytest.mark.parametrize("blank", ["", "NA", "nan"])
def test_a_table_in_which_most_rows_have_no_attitude(tmp_path, blank):
    angles = RPY_DEG.astype(object)
    angles[np.arange(len(TIME_S)) % 50 != 7] = blank
    log = load(tmp_path, table(HEADER, TIME_S, angles))
    assert error_deg(log, R_WB[7::50]) < 1e-9
    assert log.notes == ("Skipped 147 rows with missing or unreadable values.",)


def test_gaps(tmp_path):
    log = load(tmp_path, "\n".join([*LINES[:52], *LINES[101:], ""]))
    assert log.gaps_s.tolist() == [[1.0, 2.0]]
    assert load(tmp_path, CLEAN).gaps_s.shape == (0, 2)


def test_a_change_of_time_zone_is_no_gap(tmp_path):
    stamps = ["2024-03-31 01:59:59.5+01:00", "2024-03-31 03:00:00+02:00", "2024-03-31 01:00:00.25Z"]
    assert load(tmp_path, table("time,qw,qx,qy,qz", stamps, WXYZ[:3])).time_s.tolist() == [0, 0.5, 0.75]


def test_one_row(tmp_path):
    log = load(tmp_path, "t,qw,qx,qy,qz\n5,0,0,0,1")
    assert log.time_s.tolist() == [0] and log.rates_rad_s.tolist() == [[0, 0, 0]]
    assert np.allclose(log.angles_a_rad, [[np.pi, 0, 0]])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no rows"),
        (HEADER, "no rows"),
        ("Dear Sir,\nthis is a letter.\n", "not a log"),
        (np.random.default_rng(1).bytes(5000), "not a log"),
        ("1" * 300_000, "not a log"),
        (b"PK\x03\x04" + bytes(50), "ZIP file is damaged"),
        (b"ULog\x01\x12\x35\x01", "damaged"),
        (b"ULog\x01\x12\x35\x01" + bytes(8), "none of the topics"),
        ("name,price,count,total\nnut,1,2,2\n", "no measured"),
        (EUROPEAN.replace(";", ","), "names 4 columns, but the rows have 8"),
        (CLEAN + CLEAN.replace("Roll (°),Pitch (°)", "Pitch (°),Roll (°)"), "second header"),
        (table(HEADER, 0 * TIME_S, RPY_DEG), "never advances"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_cannot_be_played_gets_a_message(tmp_path, content, message):
    with pytest.raises(InputError, match=f"log.csv: .*{message}"):
        load(tmp_path, content)


@pytest.mark.parametrize(("name", "message"), [("absent.csv", "cannot be read"), (".", "not an ordinary file")])
def test_a_path_that_is_no_file(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        read_log(tmp_path / name)


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_ROWS"])
def test_limits(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(source, limit, 100)
    with pytest.raises(InputError, match="limit"):
        load(tmp_path, CLEAN)


def test_damage_gives_a_sound_log_or_a_message(tmp_path):
    random, logs = np.random.default_rng(2), []
    start = table("t,q0,q1,q2,q3,gx,gy,gz", TIME_S[:8], WXYZ[:8].round(3), RPY_DEG[:8].round(1)).encode()
    for _ in range(150):
        raw = bytearray(start)
        for place in random.integers(len(raw), size=random.integers(1, 15)):
            raw[place] = random.choice(list(b'019e-.,;:"#\n \0\xff'))
        try:
            logs.append(load(tmp_path, bytes(raw)))
        except InputError as error:
            assert "log.csv" in str(error)
    assert len(logs) > 30
    for log in logs:
        assert log.time_s[0] == 0 and (np.diff(log.time_s) > 0).all() and np.isfinite(log.rates_rad_s).all()
        assert np.allclose(np.linalg.norm(log.q_WB, axis=1), 1)


@pytest.mark.parametrize("error", [ValueError("stop"), InputError("stop"), OSError("stop")])
def test_progress_rises_to_one_and_can_cancel(tmp_path, error):
    path, seen = tmp_path / "log.csv", []
    path.write_text(CLEAN, encoding="utf-8")
    read_log(path, progress=seen.append)
    assert seen == sorted(seen) and seen[0] == 0 and seen[-1] == 1

    def cancel(fraction):
        if fraction > 0.1:
            raise error

    with pytest.raises(type(error)) as caught:
        read_log(path, progress=cancel)
    assert caught.value is error


def test_every_option_is_described_and_starts_as_detect():
    assert {each.field: parse_override(each.field, "") for each in OVERRIDES} == vars(LogOptions())
    assert max(len(each.label) for each in OVERRIDES) <= 18
    assert all(parse_override(each.field, word.swapcase()) == word for each in OVERRIDES for word in each.choices)


@pytest.mark.parametrize(
    ("field", "text", "value"),
    [
        ("frame", "ENU/FLU", "enu"),
        ("gyro_unit", "°/s", "deg/s"),
        ("time_unit", "µs", "us"),
        ("sample_rate_hz", "50 Hz", 50),
    ],
)
def test_typed_overrides(field, text, value):
    assert parse_override(field, text) == value


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"frame": "phon"}, "Did you mean 'phone'"),
        ({"sample_rate_hz": 0}, "--sample-rate"),
        ({"time_column": "Tme (s)"}, r"Did you mean 'Time \(s\)'"),
        ({"time_column": "2"}, "both the time and the motion"),
        ({"euler_columns": "2,2,3"}, "3 different columns"),
        ({"use": "gyro"}, "--gyro-columns"),
        ({"sequence": "ZXZ"}, "--euler-columns"),
    ],
)
def test_a_wrong_override_gets_a_message(tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, CLEAN, **options)
