"""viewer.show and viewer.live."""

import base64
import io
import os
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image
from scipy.spatial.transform import Rotation

import viewer
from tests.formats.log_support import R_WB, TIME_S, error_deg, seen_in
from tests.streams.support import POSE, until
from viewer.api import pictures
from viewer.formats.logs import read_log

NOTEBOOK = [
    """import gc, os, tempfile, threading, numpy as np, psutil, viewer
from scipy.spatial.transform import Rotation
t = np.linspace(0, 0.5, 50)
truth = Rotation.from_euler("ZYX", np.outer(t, [3, 1, 2]) + 0.3)
viewer.show(truth[10])""",
    'viewer.show({"truth": truth, "mine": truth.inv()}, t=t, size=(320, 200))',
    """def held(calls):
    for _ in range(calls):
        viewer.show(truth[10], size=(64, 64))
    gc.collect()
    me = psutil.Process()
    files = me.num_fds() if os.name == "posix" else 0
    scratch = os.listdir(tempfile.gettempdir())
    return me.memory_info().rss >> 20, (files, threading.active_count(), me.children(), scratch)
before, after = held(10), held(100)
assert after[0] - before[0] < 10 and after[1] == before[1], (before, after)""",
]


@pytest.fixture
def shown(renderer, monkeypatch, tmp_path):
    monkeypatch.setattr(pictures, "_renderer", lambda: renderer)

    def picture(*rotation, **keywords):
        viewer.show(*rotation, **keywords, output=tmp_path / "a.png", size=(240, 200))
        return np.asarray(Image.open(tmp_path / "a.png"), float)

    return picture


def test_every_form_of_one_attitude_gives_one_picture(shown):
    expected = shown(POSE)
    for keywords in (
        {"wxyz": -2 * POSE.as_quat(scalar_first=True)},
        {"xyzw": POSE.as_quat().tolist()},
        {"matrix": POSE.as_matrix()},
        {"rotation": np.array([np.eye(3), POSE.as_matrix()])},
        {"rotation": {"mine": POSE}},
    ):
        assert np.abs(shown(**keywords) - expected).mean() < 0.01
    assert np.abs(shown(POSE.inv()) - expected).mean() > 1
    assert np.abs(shown(seen_in("enu")[0][7], frame="enu") - shown(R_WB[7])).mean() < 0.01
    assert np.abs(shown({"a": POSE, "b": POSE}) - expected).mean() > 1


def test_an_animation_is_as_long_as_its_times(shown, tmp_path):
    viewer.show(wxyz=R_WB[:26].as_quat(scalar_first=True), t=TIME_S[:26], output=tmp_path / "a.gif", size=(96, 64))
    assert Image.open(tmp_path / "a.gif").n_frames == 11


@pytest.mark.parametrize(
    ("keywords", "said"),
    [
        ({"rotation": R_WB.as_quat()}, "wxyz=.*xyzw="),
        ({"rotation": [0, 0, 0, 1]}, "wxyz=.*xyzw="),
        ({"rotation": [10, 20, 30]}, r"\(3,\)"),
        ({"matrix": np.diag([1, 1, -1])}, "not a rotation"),
        ({"wxyz": [0, 0, 0, 0]}, "zeros"),
        ({"wxyz": [np.nan, 0, 0, 0]}, "finite"),
        ({"rotation": R_WB, "t": [0, 1]}, "2 times"),
        ({"rotation": R_WB, "t": -TIME_S}, "increasing"),
        ({"rotation": POSE, "frame": "up"}, "ned, nwu"),
        ({"rotation": dict.fromkeys("abc", POSE)}, "It has 3"),
        ({"rotation": POSE, "output": "a.jpg"}, r"\.png"),
        ({"rotation": POSE, "wxyz": [1, 0, 0, 0]}, "exactly one"),
    ],
)
def test_what_is_wrong_or_could_mean_two_things_is_refused(keywords, said):
    with pytest.raises((ValueError, TypeError), match=said):
        viewer.show(**keywords)


def test_a_notebook_gets_pictures_with_no_display_and_leaks_nothing(renderer, tmp_path, monkeypatch):
    import nbclient
    import nbformat

    monkeypatch.delenv("DISPLAY", raising=False)
    (tmp_path / "scratch").mkdir()
    for name in ("TMPDIR", "IPYTHONDIR", "JUPYTER_DATA_DIR"):
        monkeypatch.setenv(name, str(tmp_path / "scratch"))
    notebook = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, NOTEBOOK)])
    nbclient.NotebookClient(notebook, kernel_name="python3").execute()
    (still,), (moving,), many = (cell.outputs for cell in notebook.cells)
    assert Image.open(io.BytesIO(base64.b64decode(still.data["image/png"]))).size == (640, 400)
    assert Image.open(io.BytesIO(base64.b64decode(moving.data["image/gif"]))).n_frames == 11
    assert "world to body" in moving.metadata["image/gif"]["alt"] and len(many) == 110


def test_the_import_is_of_nothing_else():
    code = "import sys, viewer; print([name for name in sys.modules if name.startswith(('numpy', 'viewer.'))])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


@pytest.fixture
def windows(display, monkeypatch, tmp_path):
    """The processes that are started, which are all ended afterward."""
    started, popen = [], subprocess.Popen
    monkeypatch.setenv("DISPLAY", display)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr(subprocess, "Popen", lambda *a, **k: started.append(popen(*a, **k)) or started[-1])
    yield started
    for process in started:
        process.kill()


def has_window(title):
    return os.system(f"xdotool search --name '{title}' >/dev/null 2>&1") == 0


def test_a_script_opens_a_window_in_its_own_process_which_removes_its_files(windows, tmp_path):
    viewer.show({"truth": R_WB, "mine": R_WB.inv()}, t=TIME_S, size=(400, 300))
    until(lambda: has_window("Gimbal Lab - mine"))
    windows[0].terminate()
    until(lambda: windows[0].poll() is not None)
    assert not [*tmp_path.glob("gimbal-lab-*")]


def test_a_live_window_records_what_is_sent_and_a_script_outlives_it(windows, tmp_path):
    turns, recent = seen_in("enu")[0], tmp_path / "config" / "recent"
    with viewer.live(frame="enu") as window:
        for rotation, time_s in zip(turns[:100], TIME_S, strict=False):
            window.send(rotation, t=time_s)
        window.send(xyzw=turns[100:].as_quat(), t=TIME_S[100:])
        until(lambda: [*recent.glob("*.npy")])
        windows[0].terminate()
        until(lambda: not window.is_open)
        window.send(Rotation.identity())
    assert error_deg(read_log(next(recent.glob("*.npy"))), R_WB) < 1e-4
