"""An installed copy, away from the checkout, finds its shaders and assets and runs. Nothing is downloaded."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

ROOT = Path(__file__).resolve().parent.parent
PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check", "--no-cache-dir"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]

# One worker runs them all, so that each kind of install is made once.
pytestmark = pytest.mark.xdist_group("packaging")


def run(command, folder, **variables):
    # GIT_DIR and its kin, which a hook sets, would point git at the real repository.
    environment = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")} | variables
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A copy of the work tree, uncommitted changes included."""
    copy = tmp_path_factory.mktemp("source") / "project"
    shutil.copytree(
        ROOT, copy, ignore=shutil.ignore_patterns(".git", ".venv", ".*_cache", ".hypothesis", "__pycache__")
    )
    return copy


@pytest.fixture(scope="module", params=["wheel", "git"])
def site(request, source, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    if request.param == "wheel":
        run([*PIP, "wheel", *OFFLINE, "--wheel-dir", folder, source], folder)
        (requirement,) = folder.glob("*.whl")
    else:
        if sys.platform != "linux" and not shutil.which("git"):  # On Linux the test command installs it.
            pytest.skip("needs git")
        git = ["git", "-c", "user.name=Test", "-c", "user.email=test@example.invalid"]
        for words in (["init"], ["add", "."], ["commit", "-m", "Test"]):
            run([*git, *words], source, GIT_CONFIG_GLOBAL=os.devnull)
        requirement = f"git+{source.as_uri()}"
    run([*PIP, "install", *OFFLINE, "--no-compile", "--target", folder / "site", requirement], folder)
    return folder / "site"


@pytest.fixture
def python(site, tmp_path):
    """Run Python in an empty folder, with the installed copy ahead of the editable checkout."""
    return lambda *arguments: run([sys.executable, *arguments], tmp_path, PYTHONPATH=str(site))


def test_only_the_package_lands_at_top_level(site):
    names = {path.name for path in site.iterdir() if path.suffix != ".dist-info"}
    assert names - {"bin", "Scripts"} == {"viewer"}
    assert [script.stem for script in (*site.glob("bin/*"), *site.glob("Scripts/*"))] == ["gimbal-lab"]


@pytest.mark.parametrize("name", ["assets", "shaders"])
def test_the_installed_copy_uses_its_own_files(site, source, python, name):
    def files(folder):
        return {path.relative_to(folder) for path in folder.rglob("[!.]*") if path.is_file()}

    found = Path(python("-c", f"from viewer.formats import resources; print(resources.{name.upper()})").strip())
    assert found == (site / "viewer" / name).resolve()
    assert files(found) == files(source / name) != set()


def test_simulate_runs(python):
    header, *rows = python("-m", "viewer", "simulate", "hoffmann").splitlines()
    assert header.startswith("t,sequence,qw,qx,qy,qz,")
    assert [float(row.split(",")[0]) for row in rows[:3]] == pytest.approx([0, 0.1, 0.2])


@pytest.mark.usefixtures("renderer")  # Skips it where there is no OpenGL.
def test_render_runs(python, tmp_path):
    python("-m", "viewer", "render", "hoffmann", "-o", "x.png", "--size", "320x240")
    with Image.open(tmp_path / "x.png") as picture:
        assert picture.size == (320, 240)
        assert len(picture.getcolors(320 * 240)) > 100
