"""The pulse-test command on people's files and programs, each in a process of its own."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
import venv
from pathlib import Path

import numpy as np
import pytest

from tests.support import PROGRAM, ROOT
from viewer.analysis.pulse.running.programs import PATIENCE_S
from viewer.analysis.pulse.starters import STARTERS
from viewer.cli.main import main

CASES = ROOT / "tests" / "cases" / "simulators"
STARTER = STARTERS[".py"].read_text(encoding="utf-8")
IN_STEP = "    momentum = "
WITHOUT_NUMPY = """import only_here
STATE = ["roll", "pitch", "yaw", "p", "q", "r"]
def derivative(x):
    return [*x[3:], 0, 0, 0]
"""


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(*flags, code=None):
        if code is not None:
            Path("mine.py").write_text(code, encoding="utf-8")
        status = main(["pulse-test", *map(str, flags), *(["--code", "mine.py"] if code else []), "--json"])
        out, err = capsys.readouterr()
        return status, json.loads(out) if out else None, err

    return run


@pytest.mark.parametrize(
    ("name", "causes", "words"),
    [
        ("textbook_aircraft", [], "1.135, 1.759), Jxz = 0.1204"),
        ("motor_lag", [], "the torque lags by about 0.02 s"),
        ("needs_scipy", [], "J = (0.9, 1.2, 1.8)"),
        ("world_to_body", [], "a quaternion that rotates world to body"),
        ("one_wrong_inertia", ["gyroscopic-term"], "In r', the pq term is -0.6; with your inertia it should be -0.267"),
        ("no_torque_input", ["body-rates-as-euler-rates"], "the response to torque"),
        ("released_products", ["inertia"], "a correct rigid body of its own"),
        ("released_world_to_body", ["inverse"], "rotates world to body"),
        ("released_small_angle_guard", ["world-axes"], "on the wrong side"),
    ],
)
def test_each_case_gets_its_right_answer(run, name, causes, words):
    status, report, _ = run(*CASES.glob(f"{name}.toml"), "--code", CASES / f"{name}.py")
    assert (status, report["passed"], report["causes"]) == (1 if causes else 0, not causes, causes)
    assert words in json.dumps(report, ensure_ascii=False)
    assert 252 < report["calls"] <= 20_000
    if name == "textbook_aircraft":
        tensor = [[0.8244, 0, -0.1204], [0, 1.135, 0], [-0.1204, 0, 1.759]]
        np.testing.assert_allclose(report["inertia"], tensor, atol=5e-4)
    if name == "one_wrong_inertia":
        term = {"equation": "r", "term": "pq", "found": pytest.approx(-0.6), "expected": pytest.approx(-0.4 / 1.5)}
        assert report["wrong_terms"] == [term]


@pytest.mark.parametrize(
    ("right", "wrong", "said"),
    [
        (IN_STEP, "    input(); momentum = ", "mine.py, line 23: it waits for input"),
        (IN_STEP, "    __import__('sys').exit(3); momentum = ", "mine.py, line 23: SystemExit: 3"),
        (IN_STEP, "    __import__('os')._exit(7); momentum = ", "mine.py: it ended with status 7"),
        (IN_STEP, "    __import__('time').sleep(99); momentum = ", "mine.py, line 23: step does not return from here"),
        ("INERTIA = ", "while True: pass\nINERTIA = ", "mine.py, line 16: the file does not return from here"),
        (", *rates]\n\n\n", "]\n\n\n", "STATE has 7 names, but step returned 4 numbers"),
        ("INERTIA * rates", "INERTIA / rates", "line 23: step returned NaN or infinity in qw"),
        ('qz p q r"', 'qz p q"', "STATE has no r"),
        ('"qw qx qy qz', '"e0 e1 e2 e3', "STATE names no attitude"),
        ('qz p q r"', 'qz p q r u=fast"', "expected a number such as u=25, got u=fast"),
        ("INERTIA = ", "SEQUENCE = '321'\nINERTIA = ", "SEQUENCE must be one of ZYX"),
        ("step(x, torque, dt):", "step(t, x, torque, dt):", "line 19: expected derivative(x, torque) or step("),
        ("STATE = ", "NAMES = ", "it must name its state"),
    ],
)
def test_code_that_cannot_be_run_says_why_and_where(run, monkeypatch, right, wrong, said):
    monkeypatch.setitem(PATIENCE_S, "load" if "while" in wrong else "first call", 1.0)
    assert right in STARTER
    status, report, err = run(code=STARTER.replace(right, wrong))
    assert (status, report) == (2, None)
    assert said in err


def test_a_mistake_in_a_helper_is_placed_there_and_its_data_is_found(run, tmp_path):
    folder = tmp_path / "élève 1"
    folder.mkdir()
    (folder / "sizes.txt").write_text("0")
    (folder / "helper.py").write_text("size = int(open('sizes.txt').read())\nratio = 1 / size\n")
    (folder / "mine.py").write_text("import helper\n")
    assert "helper.py, line 2: ZeroDivisionError" in run("--code", folder / "mine.py")[2]


def test_a_print_in_every_step_is_cut_short_and_a_column_is_accepted(run):
    code = STARTER.replace(IN_STEP, "    print(x); momentum = ").replace("return [*att", "return np.c_[[*att")
    status, _, err = run(code=code.replace(", *rates]\n\n\n", ", *rates]]\n\n\n"))
    assert status == 0
    assert (len(err.splitlines()), err.splitlines()[-1]) == (201, "(The rest of what the simulator prints is hidden.)")


def test_the_python_that_has_their_packages_is_found_or_named(run, tmp_path, monkeypatch):
    theirs = tmp_path / "elsewhere"
    venv.create(theirs, symlinks=os.name != "nt")
    packages = next(theirs.glob("**/site-packages"))
    (packages / "only_here.py").touch()
    status, _, err = run(code=WITHOUT_NUMPY)
    assert (status, "No module named 'only_here'" in err, "--python" in err) == (2, True, True)
    # It has neither numpy nor our package.
    status, report, _ = run("--python", theirs, code=WITHOUT_NUMPY)
    assert (status, Path(report["python"]).parents[1]) == (1, theirs)
    (packages / "numpy.pth").write_text(str(Path(np.__file__).parents[1]))
    assert Path(run("--code", "mine.py", "--python", theirs)[1]["python"]).parents[1] == theirs
    theirs.rename(tmp_path / ".venv")
    assert Path(run("--code", "mine.py")[1]["python"]).parents[1] == tmp_path / ".venv"
    assert "cannot be run" in run("--code", "mine.py", "--python", theirs)[2]


@pytest.fixture
def compiled(tmp_path):
    if not shutil.which("cc"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs a C compiler, cc")

    def compiled(right="", wrong=""):
        source = tmp_path / "mine.c"
        source.unlink(missing_ok=True)
        assert main(["pulse-test", "--starter", str(source)]) == 0
        assert right in source.read_text()
        source.write_text(source.read_text().replace(right, wrong))
        subprocess.run(["cc", "-Wall", "-Werror", source, "-o", tmp_path / "sim", "-lm"], check=True)

    return compiled


def test_the_c_starter_passes_and_its_mistakes_are_named(run, compiled, capsys, monkeypatch):
    def outcome(*change):
        compiled(*change)
        capsys.readouterr()
        return run("--command", "./sim")

    status, report, _ = outcome()
    assert status == 0
    np.testing.assert_allclose(report["inertia"], np.diag([0.6, 1, 1.5]), atol=1e-9)
    assert [term["equation"] + term["term"] for term in outcome("(JX - JY)", "(JX - JZ)")[1]["wrong_terms"]] == ["rpq"]
    assert outcome("        step(state", '        puts("stepping");\n        step(state')[0] == 0
    assert "it has 7 names, but printed 1 numbers" in outcome('"%.17g "', '"%.17g\\n"')[2]
    assert "sim: it crashed" in outcome("    double length", "    *(volatile int *)0 = 1;\n    double length")[2]
    monkeypatch.setitem(PATIENCE_S, "first call", 0.5)
    assert "Flush standard output" in outcome("        fflush(stdout);\n", "")[2]


def test_a_command_that_is_not_there(run):
    assert "./nothing: cannot be run" in run("--command", "./nothing")[2]
    assert "the command is empty" in run("--command", " ")[2]


def is_alive(number):
    try:
        return Path(f"/proc/{number}/stat").read_text().split()[2] != "Z"
    except OSError:
        return False


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_no_child_outlives_a_killed_program(tmp_path):
    """The child ignores its input and has a child of its own."""
    command = [*PROGRAM, "pulse-test", "--command", "sh -c 'sleep 300 & echo $$ $! >&2; wait'"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, env=os.environ | {"PYTHONPATH": ROOT}) as ours:
        family = ours.stderr.readline().decode().split()
        assert [is_alive(number) for number in family] == [True, True]
        ours.send_signal(signal.SIGKILL)
    for _ in range(200):
        time.sleep(0.05 * any(map(is_alive, family)))
    assert not any(map(is_alive, family))
