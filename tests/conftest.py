import gc
import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from functools import partial

import pytest

from viewer.formats.errors import InputError


def pytest_collection_modifyitems(items):
    """The longest go first, so that the two workers end together."""
    items.sort(key=lambda item: "test_every_control_works" not in item.name)
    gc.freeze()  # Or every collection would walk all that has been imported.


@pytest.fixture(autouse=True)
def error_log(tmp_path, monkeypatch):
    """Each test has its own config folder. An error that the safety net caught there, in any process, fails it."""
    monkeypatch.setenv("GIMBAL_LAB_CONFIG", str(tmp_path / "config"))
    path = tmp_path / "config" / "errors.log"
    yield path
    assert not path.exists(), path.read_text(encoding="utf-8")


@pytest.fixture(scope="session")
def renderer():
    from viewer.window.headless import HeadlessRenderer

    try:
        return HeadlessRenderer()
    except InputError as error:
        if sys.platform == "linux":  # There the test command installs it.
            raise
        pytest.skip(str(error))


@pytest.fixture
def new_user(renderer, tmp_path, monkeypatch):
    """Opens a fresh window, in place of the last, with its file dialogs in the test's folder."""
    from tests.user import User

    monkeypatch.chdir(tmp_path)
    return partial(User, renderer)


@pytest.fixture
def user(new_user):
    return new_user()


@contextmanager
def virtual_screen():
    if sys.platform != "linux":
        pytest.skip("needs X11, which the window uses only on Linux")
    if not all(map(shutil.which, ("Xvfb", "xdotool", "xclip", "openbox"))):
        if os.environ.get("CI"):
            pytest.fail("Xvfb, xdotool, xclip or openbox is missing")
        pytest.skip("needs X11: Xvfb, xdotool, xclip and openbox")
    read_end, write_end = os.pipe()
    command = ["Xvfb", "-displayfd", str(write_end), "-screen", "0", "1400x900x24", "-nolisten", "tcp", "-noreset"]
    server = subprocess.Popen(command, pass_fds=[write_end], stderr=subprocess.DEVNULL)
    os.close(write_end)
    with os.fdopen(read_end) as pipe:
        number = pipe.readline().strip()
    assert number, "Xvfb did not start"
    yield f":{number}"
    server.terminate()
    server.wait()


@pytest.fixture(scope="session")
def display():
    """A bare virtual screen of this test process's own."""
    with virtual_screen() as name:
        yield name


@pytest.fixture(scope="session")
def desktop(tmp_path_factory):
    """Another, with a window manager."""
    home = tmp_path_factory.mktemp("desktop")
    with virtual_screen() as name:
        env = {"DISPLAY": name, "HOME": str(home), "PATH": os.environ["PATH"]}
        command = ["openbox", "--sm-disable", "--startup", "echo ready"]
        with subprocess.Popen(command, env=env, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as manager:
            assert b"ready\n" in manager.stdout, "openbox did not start"
            yield name
            manager.terminate()
