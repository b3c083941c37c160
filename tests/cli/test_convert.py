import json
import subprocess
import sys

import numpy as np
import pytest

from tests.geometry.helpers import close, every_convention, rotation_from_euler, same_rotation
from viewer.cli.main import main


@pytest.fixture
def convert(capsys):
    def run(line):
        try:
            status = main(["convert", *line.split()])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@every_convention
def test_json_matches_scipy(convert, sequence, extrinsic):
    flag = "--extrinsic" if extrinsic else ""
    status, out, err = convert(f"--euler 200 -3.5e1 −70 --sequence {sequence} {flag} --to-sequence yxz --json")
    forms, expected = json.loads(out), rotation_from_euler(np.radians([200, -35, -70]), sequence, extrinsic)
    assert (status, err, forms["gimbal_lock"], forms["note"]) == (0, "", False, None)
    close(forms["quaternion_wxyz"], expected.as_quat(canonical=True, scalar_first=True))
    close(forms["dcm"], expected.as_matrix().T)
    close(np.radians(forms["euler_deg"]), expected.as_euler("YXZ"))
    close(np.radians(forms["angle_deg"]) * np.array(forms["axis"]), expected.as_rotvec())
    same_rotation(rotation_from_euler(np.radians(forms["euler_alternate_deg"]), "YXZ"), expected)
    assert abs(forms["euler_alternate_deg"][1]) > 90


@pytest.mark.parametrize(
    ("line", "euler_deg", "locked"),
    [
        (f"--quaternion 0 {0.5**0.5} 0 {0.5**0.5} --order xyzw", [0, 90, 0], True),
        ("--euler 45 -90 0", [45, -90, 0], True),
        ("--euler 0 100 0", [180, 80, 180], False),
        ("--euler 0 0 0 --to-sequence ZXZ", [0, 0, 0], True),
        ("--dcm 0 1 0 -1 0 0 0 0 1", [90, 0, 0], False),
        ("--axis-angle -2 0 0 -1e-3", [0, 0, 0.001], False),
    ],
)
def test_known_attitudes(convert, line, euler_deg, locked):
    forms = json.loads(convert(f"{line} --json")[1])
    close(forms["euler_deg"], euler_deg)
    assert forms["gimbal_lock"] is locked


def test_the_table_names_its_conventions_and_the_lock(convert):
    status, out, _ = convert("--euler 45 -90 0")
    assert status == 0 and "-0.000000" not in out
    assert out.splitlines()[1].split() == ["45.000000", "-90.000000", "0.000000", "principal"]
    assert all(words in out for words in ("intrinsic ZYX", "q_WB", "w, x, y, z", "R_BW", "Gimbal lock"))
    assert "lock" not in convert("--euler 45 -89 0")[1]


@pytest.mark.parametrize("line", ["--quaternion 0.707 0 0 -7.07e-1", "--dcm 0 -0.99 0 0.99 0 0 0 0 1"])
def test_a_note_stays_out_of_the_way_of_json(line):
    command = [sys.executable, "-m", "viewer", "convert", *line.split(), "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    forms = json.loads(done.stdout)
    close(forms["euler_deg"], [-90, 0, 0])
    assert "normalised" in done.stderr and "normalised" in forms["note"]


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("--quaternion 0 0 0 0", "zero quaternion"),
        ("--axis-angle 0 0 0 10", "zero axis"),
        ("--dcm 1 0 0 0 1 0 0 0 -1", "reflection"),
        ("--dcm 2 0 0 0 2 0 0 0 2", "far from"),
        ("--euler 1 2", "expected 3"),
        ("--euler 1 2 nan", "finite"),
        ("--euler 1 2 3 --sequence ZZX", "ZYX"),
        ("--euler 1 2 3 --order xyzw", "--quaternion only"),
        ("--quaternion 1 0 0 0 --sequence ZXZ", "--to-sequence"),
        ("--euler 1 2 3 --quaternion 1 0 0 0", "not allowed"),
        ("", "required"),
    ],
)
def test_a_mistake_gets_status_2_and_the_reason(convert, line, reason):
    status, out, err = convert(f"--json {line}")  # Python 3.12.9 would take a flag after too few numbers for one.
    assert (status, out) == (2, "")
    assert reason in err
