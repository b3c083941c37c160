"""Small tools shared by the tests."""

import sys
import tomllib
from collections import deque
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from viewer.dynamics import Start, YawPitchRoll, simulate
from viewer.formats.document import Document, find_document, load_document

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


def make_lab(document=None, view=""):
    """`view` is the inside of a TOML inline table."""
    from viewer.ui.lab import Lab
    from viewer.ui.opening import show_document
    from viewer.ui.presentation import present

    lab = Lab()
    show_document(lab, document or Document())
    if view:
        present(lab, tomllib.loads(f"view = {{ {view} }}")["view"])
    lab.refresh()
    return lab
