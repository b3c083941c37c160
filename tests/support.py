"""Small tools shared by the tests."""

import sys
from collections import deque
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from viewer.dynamics import Start, YawPitchRoll, simulate
from viewer.formats.scenarios.document import find_document, load_document

ROOT = Path(__file__).parent.parent
REFERENCE = ROOT / "tests" / "reference"
PROGRAM = [sys.executable, "-m", "viewer"]


def rotation(q_WB):
    return Rotation.from_quat(q_WB, scalar_first=True)


def degrees_apart(first, second):
    return np.degrees((first.inv() * second).magnitude())


def from_ypr(*angles_deg):
    return Rotation.from_euler("ZYX", angles_deg, degrees=True)


def start(yaw=0, pitch=0, roll=0, rates=(0, 0, 0)):
    return Start(euler_deg=YawPitchRoll(yaw=yaw, pitch=pitch, roll=roll), rates_deg_s=rates)


def last_state(scenario):
    return deque(simulate(scenario), maxlen=1)[0]


def built_in(name):
    return load_document(find_document(name))


def read_trace(text):
    return np.genfromtxt(text.splitlines(), delimiter=",", names=True, dtype=None, encoding="utf-8")


def write_gyro_log(path, rates_deg_s=(20, 40, -30), rows=300):
    header = "Time (s),Gyro X (deg/s),Gyro Y (deg/s),Gyro Z (deg/s)"
    np.savetxt(path, [(row / 100, *rates_deg_s) for row in range(rows)], delimiter=",", header=header, comments="")
    return path


def write_model(path):
    path.write_text("v 0 0 2\nv 1 0 0\nv -1 0 0\nv 0 1 0\nf 1 2 3\nf 1 4 2\nf 1 3 4\nf 2 4 3\n")
    return path
