"""MATLAB, NumPy, Excel and JSON files, and the containers that are refused by name."""

import json
import pickle
import zipfile
from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pytest
from scipy.io import savemat

from tests.formats.log_support import R_WB, RATES, RPY_DEG, TIME_S, WXYZ, XYZW, error_deg, load
from viewer.formats.logs import InputError, LogOptions, read_log
from viewer.formats.logs.tables import containers

NAMED = [dict(zip("wxyz", q, strict=True)) for q in WXYZ.tolist()]
NS = [1_700_000_000 * 10**9 + 20_000_000 * row for row in range(150)]
ARRAYS = {
    "side by side": {"time": TIME_S, "quat": XYZW, "gyr": RATES, "other": np.zeros((40, 5))},
    "a rate, and time along the columns": {"sampling_rate": 50, "quat": WXYZ.T, "gyro": RATES.T},
    "matrices": {"t": TIME_S, "R": R_WB.as_matrix()},
    "matrices as pages": {"t": TIME_S, "R": R_WB.as_matrix().transpose(1, 2, 0)},
    "angles": {"t": TIME_S, **dict(zip(("roll", "pitch", "yaw"), RPY_DEG.T, strict=True))},
    "a rotation vector": {"t": TIME_S, "rotvec": R_WB.as_rotvec()},
}
JSON = {
    "records": [{"t": t, "pose": {"q": q}} for t, q in zip(TIME_S, NAMED, strict=True)],
    "records under a name": {"device": "a", "samples": [{"t": t, **q} for t, q in zip(TIME_S, NAMED, strict=True)]},
    "columns": {"t": TIME_S.tolist(), "rpy_deg": RPY_DEG.tolist()},
    "pandas": {name: dict(enumerate(cells)) for name, cells in zip("twxyz", [TIME_S, *WXYZ.T], strict=True)},
    "sensors in turn, as text": [
        record
        for ns, q in zip(NS, NAMED, strict=True)
        for record in (
            {"sensor": "Accelerometer", "time": str(ns), "x": "0", "y": "1", "z": "2"},
            {"sensor": "Orientation", "time": str(ns), **{f"q{axis}": str(part) for axis, part in q.items()}},
        )
    ],
}


def assert_is_the_motion(log):
    assert log.time_s == pytest.approx(TIME_S, abs=1e-6) and error_deg(log, R_WB) < 1e-9 and not log.warnings


@pytest.mark.parametrize("name", ARRAYS)
def test_arrays_read_alike_from_matlab_a_structure_and_numpy(tmp_path, name):
    savemat(tmp_path / "a.mat", ARRAYS[name], do_compression=True)
    savemat(tmp_path / "b.mat", {"log": ARRAYS[name]})
    np.savez_compressed(tmp_path / "c.npz", **ARRAYS[name])
    for path in tmp_path.glob("?.*"):
        assert_is_the_motion(read_log(path))


def test_each_trial_can_be_chosen(tmp_path):
    savemat(
        path := tmp_path / "a.mat",
        {"short": ARRAYS["angles"], "long": {"t": np.arange(200) / 9, "R": [np.eye(3)] * 200}},
    )
    assert_is_the_motion(log := read_log(path))
    (other,) = log.other_rows
    assert len(read_log(path, LogOptions(rows=other)).time_s) == 200


@pytest.mark.parametrize("indent", [None, 2])
@pytest.mark.parametrize("name", JSON)
def test_json(tmp_path, name, indent):
    assert_is_the_motion(load(tmp_path, json.dumps(JSON[name], indent=indent), "log.json"))


def test_what_ros_echoes(tmp_path):
    message = "header:\n  stamp:\n    sec: {}\n    nanosec: {}\n"
    message += "  frame_id: imu_ned\norientation:\n{}covariance:\n- 0.0\n---\n"
    parts = ("".join(f"  {axis}: {q[axis]}\n" for axis in "xyzw") for q in NAMED)
    assert_is_the_motion(
        load(tmp_path, "".join(message.format(*divmod(ns, 10**9), q) for ns, q in zip(NS, parts, strict=True)))
    )


def test_a_workbook_with_notes_a_title_and_dates(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Nothing but notes"])
    sheet = book.create_sheet("Flight, 2")
    for row in (["My flight"], [], ["Time", "Roll", "Pitch", "Yaw"]):
        sheet.append(row)
    for time_s, angles in zip(TIME_S, RPY_DEG.tolist(), strict=True):
        sheet.append([datetime(2024, 5, 17) + timedelta(seconds=time_s), *angles])
    book.save(path := tmp_path / "a.xlsx")
    assert_is_the_motion(read_log(path))
    assert_is_the_motion(read_log(path, LogOptions(rows="flight 2")))


class Trap:
    def __reduce__(self):
        return pytest.fail, ("a pickle was loaded",)


def test_no_pickle_is_loaded(tmp_path):
    np.save(tmp_path / "a.npy", np.array([Trap()]))
    np.savez(tmp_path / "b.npz", q=np.array([Trap()]))
    (tmp_path / "c.pkl").write_bytes(pickle.dumps(Trap()))
    for name in ("a.npy", "b.npz", "c.pkl"):
        with pytest.raises(InputError, match="pickle"):
            read_log(tmp_path / name)
    np.savez(tmp_path / "d.npz", **ARRAYS["angles"], settings=np.array([Trap()]))
    assert_is_the_motion(read_log(tmp_path / "d.npz"))


@pytest.mark.parametrize("member", ["q.npy", "xl/workbook.xml"])
def test_an_archive_that_unpacks_past_the_limit_is_refused_before_it_is_unpacked(tmp_path, monkeypatch, member):
    with zipfile.ZipFile(path := tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(member, bytes(3 * 2**20))
    monkeypatch.setattr(containers, "MAX_UNPACKED_BYTES", 2 * 2**20)
    monkeypatch.setattr(zipfile.ZipFile, "open", pytest.fail)
    with pytest.raises(InputError, match="unpacks to over the limit of 2 MiB"):
        read_log(path)


@pytest.mark.parametrize(
    ("start", "words"),
    [(b"MATLAB 7.3 MAT-file", "-v7"), (b"\x89HDF\r\n", "HDF5"), (b"PAR1", "Parquet"), (b"MATLAB 5.0 MAT", "damaged")],
)
def test_other_containers_are_refused_by_name(tmp_path, start, words):
    with pytest.raises(InputError, match=words):
        load(tmp_path, start + bytes(range(200)))


def test_a_structure_keeps_its_own_clock_beside_others_of_its_length(tmp_path):
    own = {"t": TIME_S, **dict(zip(("qw", "qx", "qy", "qz"), WXYZ.T, strict=True))}
    savemat(path := tmp_path / "a.mat", {"t": 5 * TIME_S, "run1": own | {"t": 2 * TIME_S}, "run2": own})
    assert read_log(path).time_s == pytest.approx(2 * TIME_S)
    assert_is_the_motion(read_log(path, LogOptions(rows="run2")))
