"""What docs/architecture.md says is enough to add a view, a source, a method or a scheme, is enough."""

import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest

from tests.support import ROOT
from viewer.app.commands.replacing import replace_source
from viewer.app.sources.base import History, Source
from viewer.dynamics import Integrator
from viewer.dynamics.comparison import Comparison
from viewer.dynamics.gyro import GyroDrive
from viewer.scene.display_state import DisplayState


class Turntable(Source):
    """A steady turn in yaw, with only what a source must have."""

    name, noun, end_s = "turntable", "A turntable", 2.0
    integrator = Integrator(scheme="rk4")
    times_s = np.linspace(0, 2, 201)
    drive = GyroDrive(times_s, np.tile((0.0, 0.0, 1.0), (201, 1)))
    row = 0

    def snapshot(self, row):
        return self.drive.snapshot_at(row, (np.cos(row / 200), 0, 0, np.sin(row / 200)), self.integrator)

    def change_integrator(self, changes):
        raise NotImplementedError

    trace_writer = change_integrator

    def display_state(self):
        return DisplayState(self.snapshot(self.row).state)

    def history(self, start_s, end_s, most=0):
        return History(np.empty(0), np.empty((0, 4)), *np.empty((3, 0, 3)))

    def play(self, seconds, playback, pause_at_switch):
        self.step_by(round(100 * seconds))

    def step_by(self, steps):
        self.row = min(max(self.row + steps, 0), 200)

    def seek(self, time_s):
        self.row = round(100 * time_s)

    def start_comparison(self, lineup, from_beginning):
        return Comparison(self.snapshot(0), self.drive.advance, lineup)

    def apply(self, lab):
        replace_source(lab, self)


def test_a_third_kind_of_source_needs_no_change_elsewhere(user):
    user.lab.request(Turntable())
    user.press("p")
    user.wait(1)
    for title in ("A and B", "Free body", "Gimbals", "Four methods"):
        user.click(title)
        user.picture()
        assert user.numbers["yaw"] == pytest.approx(np.degrees(1))
        assert not user.sees("Autopilot")
    assert user.numbers["error_4"] < 1e-6
    user.press("d")
    assert "A turntable cannot be flown" in user.notices


def test_nothing_outside_a_source_asks_which_kind_it_is():
    asking = re.compile(r"isinstance\(.*Source\)|source\.flight\b")
    assert [path.name for path in ROOT.glob("viewer/**/*.py") if asking.search(path.read_text(encoding="utf-8"))] == []


@pytest.mark.usefixtures("renderer")  # Skips it where there is no OpenGL.
def test_a_view_is_one_file_and_a_method_or_a_scheme_one_entry(tmp_path):
    for folder in ("viewer", "assets", "shaders"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    (tmp_path / "viewer/ui/views/bank.py").write_text(re.search(r"(?s)```python\n(.*?)```", page)[1], encoding="utf-8")
    for module, entry in {
        "methods/__init__.py": 'METHODS["only-b"] = MethodKind(lambda sequence, dt: EulerMethod("B"))',
        "schemes.py": 'SCHEMES["again"] = SchemeKind("Again", rk4, 2.7)',
    }.items():
        with (tmp_path / "viewer/dynamics" / module).open("a") as file:
            file.write(entry)
    (tmp_path / "lesson.toml").write_text("""
        integrator = { method = "only-b", scheme = "again" }
        [[lesson.step]]
        view = { name = "bank", roll_deg = 10 }
        [[lesson.step]]
        view = { name = "compare", panels = ["integrator"], plots = true }
        run = 0.2
    """)
    for words in ("render lesson.toml -o a.png", "render lesson.toml --step 2 -o a.png", "compare lesson.toml"):
        command = [sys.executable, "-m", "viewer", *words.split()]
        output = subprocess.check_output(command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(tmp_path)})
    assert output.startswith(b"again,")
    assert b"only-b" in output
