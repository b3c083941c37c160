import io
import json
import os
import re
import subprocess
import sys
import tracemalloc
from pathlib import Path

import imageio_ffmpeg
import numpy as np
import pytest
from PIL import Image

from tests.support import PROGRAM, read_trace
from viewer.cli.main import main
from viewer.formats.media.pictures import save_gif

UNSTABLE = "duration = 100\n[start]\nrates_deg_s = [5, 0, 0]\n[integrator]\ndt = 0.7\n"


def run(*arguments, **options):
    no_display = {key: value for key, value in os.environ.items() if key != "DISPLAY"}
    options = {"stdout": subprocess.PIPE, "env": no_display} | options
    return subprocess.run([*PROGRAM, *map(str, arguments)], stderr=subprocess.PIPE, text=True, timeout=120, **options)


def test_flags_override_the_scenario(capsys):
    assert main(["simulate", "near-miss", "--method", "DCM", "--scheme", "false-euler", "--dt", "0.5"]) == 0
    trace = read_trace(capsys.readouterr().out)
    assert list(trace["t"]) == [0, 0.5, 1, 1.5, 2, 2.5, 3]
    assert trace["pitch_a_deg"][1] == pytest.approx(np.degrees(np.arctan(np.radians(30))), abs=1e-3)


def test_a_run_that_diverges_keeps_its_finite_rows(tmp_path, capsys):
    (tmp_path / "s.toml").write_text(UNSTABLE)
    assert main(["simulate", str(tmp_path / "s.toml"), "-o", str(tmp_path / "t.csv")]) == 1
    errors, text = capsys.readouterr().err, (tmp_path / "t.csv").read_text()
    assert errors.index("warning") < errors.index("diverged at t =")
    assert len(text.splitlines()) > 20
    assert "nan" not in text
    assert "inf" not in text


def test_the_scenario_is_never_overwritten_by_its_own_output(tmp_path):
    path = tmp_path / "s.toml"
    path.write_text("duration = 1")
    assert main(["simulate", str(path), "-o", str(path)]) == 2
    assert path.read_text() == "duration = 1"


def test_simulate_needs_no_more_memory_for_a_longer_run(tmp_path):
    peaks = []
    for duration in (4, 4, 40):
        (tmp_path / "s.toml").write_text(f"duration = {duration}\n[start]\nrates_deg_s = [1, 2, 3]")
        tracemalloc.start()
        status = main(["simulate", str(tmp_path / "s.toml"), "-o", str(tmp_path / "t.csv")])
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        assert status == 0
    assert peaks[2] < peaks[1] + 100_000


def test_a_printed_trace_has_the_bytes_of_a_saved_one_where_lines_end_in_crlf(tmp_path, monkeypatch):
    printed = io.BytesIO()
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(printed, encoding="cp1252", newline="\r\n"))
    assert main(["simulate", "hoffmann"]) == main(["simulate", "hoffmann", "-o", str(tmp_path / "t.csv")]) == 0
    assert printed.getvalue() == (tmp_path / "t.csv").read_bytes()


def test_a_closed_pipe_ends_quietly():
    with subprocess.Popen([*PROGRAM, "simulate", "brick"], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_gets_a_message():
    with Path("/dev/full").open("w") as full:
        results = run("simulate", "loop", stdout=full), run("simulate", "loop", "-o", "/dev/full")
    for result in results:
        assert result.returncode == 2
        assert "No space left" in result.stderr
        assert "Traceback" not in result.stderr


def test_compare_reports_each_method(capsys):
    assert main(["compare", "near-miss", "--json"]) == 0
    methods = json.loads(capsys.readouterr().out)["methods"]
    assert methods.pop("euler")["attitude_error_deg"] == pytest.approx(1.4, abs=0.05)
    assert len(methods) == 3
    assert all(row["attitude_error_deg"] < 1e-6 and row["step_us"] > 0 for row in methods.values())


def test_compare_ranks_the_methods_only_where_they_differ(capsys):
    assert main(["compare", "near-miss"]) == 0
    assert re.search(r"Most accurate: euler-ab, .* Least: euler, 1\.43 deg\.", capsys.readouterr().out)
    assert main(["compare", "brick", "--scheme", "explicit-euler"]) == 0
    assert "about as accurate as each other" in capsys.readouterr().out


def test_compare_shows_a_divergence_with_its_cause(tmp_path, capsys):
    (tmp_path / "s.toml").write_text(UNSTABLE)
    assert main(["compare", str(tmp_path / "s.toml")]) == 1
    assert capsys.readouterr().out.count("dt·d/J is 2.33") == 4


def test_a_mistyped_command_gets_its_nearest_match(capsys):
    assert main(["simulat"]) == 2
    assert "Did you mean 'simulate'?" in capsys.readouterr().err


def test_a_missing_log_is_named_before_any_window_opens(capsys):
    assert main(["play", "nothing.csv"]) == 2
    assert "nothing.csv: no such file" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform != "linux", reason="only X11 has a DISPLAY to take away")
def test_with_no_display_the_window_says_what_to_do_and_replaces_no_file(tmp_path):
    kept = tmp_path / "kept.toml"
    kept.write_text("old")
    result = run("--record", kept)
    assert result.returncode == 2
    assert "no display" in result.stderr
    assert kept.read_text() == "old"


@pytest.mark.skipif(sys.platform != "linux", reason="only Mesa can be told to be older")
def test_with_an_old_opengl_render_says_what_to_do(tmp_path):
    result = run("render", "loop", "-o", tmp_path / "a.png", env=os.environ | {"MESA_GL_VERSION_OVERRIDE": "2.1"})
    assert result.returncode == 2
    assert "OpenGL 3.3 is not available" in result.stderr


@pytest.mark.usefixtures("renderer")  # Skips it where there is no OpenGL.
def test_render_makes_videos_with_no_display(tmp_path):
    video = "-a.mp4" if os.name == "nt" else "-a:b.mp4"  # Windows allows no colon in a name.
    for name in ("-a.gif", video):
        result = run("render", "loop", f"--output={name}", "--time", 1, "--fps", 5, "--size", "321x201", cwd=tmp_path)
        assert result.returncode == 0, result.stderr
    with Image.open(tmp_path / "-a.gif") as gif:
        assert (gif.size, gif.n_frames, gif.info["duration"]) == ((321, 201), 6, 200)
    header, *frames = imageio_ffmpeg.read_frames(str(tmp_path / video))
    assert (header["size"], len(frames), len(set(frames))) == ((321, 201), 6, 6)


def test_a_streamed_gif_reads_back_as_its_frames(tmp_path):
    frames = np.zeros((4, 20, 30, 3), np.uint8)
    frames[1:, 5:9, 7:20], frames[3, 6, 8:25] = (200, 30, 60), (1, 2, 250)
    save_gif(tmp_path / "a.gif", iter(frames), (30, 20), 10)
    with Image.open(tmp_path / "a.gif") as gif:
        for index, frame in enumerate(frames):
            gif.seek(index)
            np.testing.assert_array_equal(gif.convert("RGB"), frame)


@pytest.mark.parametrize(
    "flags", [["--size", "99999x10"], ["--time", "1e30"], ["--time", "-1"], ["--step", "2"], ["-o", "a.bmp"]]
)
def test_render_refuses_what_is_past_its_limits(flags, tmp_path):
    result = run("render", "loop", "-o", "a.png", *flags, cwd=tmp_path)
    assert result.returncode == 2
    assert "Traceback" not in result.stderr
    assert not list(tmp_path.glob("a.*"))


@pytest.mark.parametrize("command", ["simulate", "compare"])
def test_a_command_with_no_window_checks_the_view_without_importing_graphics(command):
    words = [sys.executable, "-X", "importtime", "-m", "viewer", command, "four-methods"]
    imported = subprocess.run(words, capture_output=True, text=True, check=True).stderr
    assert "viewer.app.commands.view_table" in imported
    assert [name for name in ("imgui_bundle", "moderngl", "pyglet") if name in imported] == []
