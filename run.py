#!/usr/bin/env python3
"""Runs Gimbal Lab from a checkout, making its environment first if need be. Standard library only.

python3 run.py [gimbal-lab arguments]
python3 run.py test [pytest arguments]
"""

import os
import signal
import sys
from pathlib import Path

# This file keeps to syntax that Python 3.6 can parse, so that an old Python gets as far as this message.
if sys.version_info < (3, 11):  # noqa: UP036
    sys.stderr.write(
        f"run.py: Gimbal Lab needs Python 3.11 or later, and this is {sys.version.split()[0]}.\n"
        "Install a newer Python from python.org or your package manager, and run this with it.\n"
    )
    sys.exit(2)

ROOT = Path(__file__).resolve().parent
WINDOWS = os.name == "nt"
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if WINDOWS else "bin/python")
STAMP = VENV / "gimbal-lab.installed"
UNFINISHED = b"unfinished"

TEST_PROGRAMS = ("Xvfb", "xdotool", "xclip", "openbox", "git")
MESA_PACKAGES = ("libgl1", "libegl1", "libgl1-mesa-dri", "libglx-mesa0", "libegl-mesa0")
DEBIAN_PACKAGES = (*map(str.lower, TEST_PROGRAMS), *MESA_PACKAGES)
# All run through the interpreter, because the environment's scripts stop working when the checkout is moved.
CHECKS = {
    "ruff check": ["-m", "ruff", "check", "."],
    "ruff format": ["-m", "ruff", "format", "--check", "."],
    "mypy": ["-m", "mypy"],
    "lint-imports": ["-c", "from importlinter.cli import lint_imports_command as lint; lint()"],
    "pytest": ["-m", "pytest", "-n", "2", "--dist", "loadgroup"],
}


class SetupError(Exception):
    """Something that the user must put right. The text says how."""


def say(message: str) -> None:
    print(f"run.py: {message}", file=sys.stderr, flush=True)


def call(command: list[str | Path], output: int | None = None) -> int:
    """Run a command in the checkout and return its status. A signal that ends the launcher ends the command first."""
    import subprocess  # Here, because a launch with nothing to install never needs it.

    received = []
    children = []

    def pass_on(number: int, frame: object) -> None:
        received.append(number)
        # Ctrl-C at a terminal has reached the command already, and a second one would cut its clean-up short.
        if children and not (number == signal.SIGINT and in_foreground()):
            children[0].send_signal(number)

    numbers = [signal.SIGINT] if WINDOWS else [signal.SIGINT, signal.SIGTERM, signal.SIGHUP]
    before = {n: signal.signal(n, pass_on) for n in numbers if signal.getsignal(n) != signal.SIG_IGN}
    try:
        children.append(subprocess.Popen(command, cwd=ROOT, stdin=subprocess.DEVNULL, stdout=output, stderr=output))
        if received:
            children[0].terminate()
        status = children[0].wait()
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
    if received:
        sys.exit(128 + received[0])
    return status


def in_foreground() -> bool:
    try:
        return WINDOWS or os.tcgetpgrp(0) == os.getpgrp()
    except OSError:
        return False


def set_up(command: list[str | Path]) -> bool:
    """Run a set-up command with its output on standard error, which leaves standard output to the app."""
    return call(command, output=2) == 0


def works(command: list[str | Path]) -> bool:
    import subprocess

    try:
        return call(command, output=subprocess.DEVNULL) == 0
    except OSError:
        return False


def make_environment() -> None:
    """Leave a .venv with a new enough Python and pip. One that can be repaired is kept."""
    pip_version = [PYTHON, "-m", "pip", "--version"]
    if works([PYTHON, "-c", "import sys; sys.exit(sys.version_info < (3, 11) or sys.prefix == sys.base_prefix)"]) and (
        works(pip_version) or (works([PYTHON, "-m", "ensurepip"]) and works(pip_version))
    ):
        return
    if not works([sys.executable, "-c", "import ensurepip, venv"]):
        advice = "Install the full Python from python.org, and try again."
        if sys.platform == "linux":
            package = f"python3.{sys.version_info.minor}-venv"
            advice = f"On Debian or Ubuntu, run this and try again:\n    sudo apt-get install {package}"
        raise SetupError(f"this Python lacks the venv or ensurepip module. {advice}")
    say(f"making the environment in {VENV}")
    # Only what is known to be an environment may be emptied.
    clear = ["--clear"] if (VENV / "pyvenv.cfg").is_file() else []
    if not set_up([sys.executable, "-m", "venv", *clear, VENV]):
        raise SetupError(f"could not make {VENV}. Check that the folder can be written and that the disk has room.")


def platform_name() -> str:
    import platform

    system = f"macOS {platform.mac_ver()[0]}" if sys.platform == "darwin" else platform.system()
    bits = "" if sys.maxsize > 2**32 else ", 32-bit"
    return f"{system} on {platform.machine()}{bits} with Python {sys.version_info[0]}.{sys.version_info[1]}"


def missing_wheels() -> dict[str, str]:
    """Return each pinned package that has no ready-built wheel for this machine, and what the user can do."""
    import platform
    import sysconfig

    # An x64 Python on Windows for ARM is emulated, and takes x64 wheels.
    processor = sysconfig.get_platform() if sys.platform == "win32" else platform.machine()
    is_arm = processor.lower().endswith(("arm64", "aarch64"))
    if sys.version_info >= (3, 16):
        return dict.fromkeys(("numpy", "moderngl"), "Run this with Python 3.11 to 3.15.")
    if sys.maxsize < 2**32:
        return {"imgui-bundle": "Install a 64-bit Python."}
    if sys.platform == "darwin" and not is_arm:
        advice = "On Apple silicon, use an arm64 Python. An Intel Mac cannot run Gimbal Lab."
        return dict.fromkeys(("imgui-bundle", "moderngl"), advice)
    if sys.platform == "darwin" and int(platform.mac_ver()[0].split(".")[0]) < 14:
        return {"imgui-bundle": "It needs macOS 14 or later."}
    if sys.platform == "win32" and is_arm:
        return {"moderngl": "Install the x64 Python, which Windows emulates."}
    if sys.platform == "linux" and is_arm:
        return {"moderngl": "To compile it, install g++ and the headers of Python, X11 and OpenGL, and try again."}
    return {}


def wheel_arguments() -> list[str]:
    """Return what stops pip from compiling in silence. Raises SetupError at once where the install cannot work."""
    import shutil

    missing = missing_wheels()
    problem = f"{' and '.join(missing)}: there is no wheel for {platform_name()}."
    if sys.platform == "linux" and list(missing) == ["moderngl"] and shutil.which("g++"):
        say(f"{problem} Compiling it, which takes a minute or two.")
        return ["--only-binary", "imgui-bundle,numpy,pillow"]
    if missing:
        raise SetupError(f"{problem} {next(iter(missing.values()))}")
    return ["--only-binary", "imgui-bundle,numpy,pillow,moderngl,glcontext"]


def read_stamp() -> bytes:
    return STAMP.read_bytes() if STAMP.is_file() and PYTHON.exists() else b""


def ensure_installed(for_tests: bool) -> None:
    """Install the project unless the stamp shows that this folder and these very files were installed."""
    inputs = b"\0".join([bytes(ROOT), (ROOT / "pyproject.toml").read_bytes(), (ROOT / "constraints.txt").read_bytes()])
    good_stamps = [b"test\0" + inputs] if for_tests else [b"app\0" + inputs, b"test\0" + inputs]
    if read_stamp() in good_stamps:
        return
    with Path(__file__).open("rb") as lock:
        if not WINDOWS:
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX)
        if read_stamp() in good_stamps:  # Another launch did it while this one waited.
            return
        only_wheels = wheel_arguments()
        make_environment()
        # pip takes a half-written package for a whole one.
        repair = ["--force-reinstall"] if read_stamp() == UNFINISHED else []
        STAMP.write_bytes(UNFINISHED)
        say("installing the dependencies; later launches skip this")
        pip_install = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *only_wheels, *repair]
        if not set_up([*pip_install, "-c", "constraints.txt", "-e", ".[test]" if for_tests else "."]):
            raise SetupError(
                f"the install failed on {platform_name()}. If pip found no matching distribution, that package has no "
                "wheel for this platform, or the package index is out of reach. Fix what it reports, and try again."
            )
        # pip compiles all but the project itself. Where Python may not save bytecode, each start would do that anew.
        set_up([PYTHON, "-m", "compileall", "-q", "viewer"])
        STAMP.write_bytes(good_stamps[0])


def ensure_system_packages() -> None:
    """See that the window tests have a virtual screen and software OpenGL."""
    import shutil
    import subprocess

    if sys.platform != "linux":
        return
    if not (shutil.which("dpkg-query") and shutil.which("apt-get")):
        absent = [program for program in TEST_PROGRAMS if not shutil.which(program)]
        if absent:
            say(f"not found: {', '.join(absent)}. Install your system's equivalents of: {' '.join(DEBIAN_PACKAGES)}")
        return
    query = ["dpkg-query", "--show", "--showformat=${Package} ${db:Status-Status}\\n", *DEBIAN_PACKAGES]
    states = subprocess.run(query, capture_output=True, text=True, check=False).stdout.splitlines()
    missing = [package for package in DEBIAN_PACKAGES if f"{package} installed" not in states]
    if not missing:
        return
    install = ["install", "-y", "--no-install-recommends", *missing]
    sudo = [] if os.geteuid() == 0 else ["sudo", "-n"]
    if not sudo or works([*sudo, "true"]):
        say(f"installing system packages for the tests: {' '.join(missing)}")
        apt_get = [*sudo, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
        set_up([*apt_get, "update"])  # One dead source fails the update, though the install may still work.
        if set_up([*apt_get, *install]):
            return
    raise SetupError(
        "the tests need system packages. Run this and try again:\n"
        f"    sudo apt-get update && sudo apt-get {' '.join(install)}"
    )


def run_checks(pytest_arguments: list[str]) -> int:
    """Run every check, even after one fails, so that a single run shows all that is wrong."""
    os.environ["PYTHONUTF8"] = "1"  # The tests read and write text alike on every system.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # Its idle threads would spin on the other worker's core.
    failed = []
    for name, arguments in CHECKS.items():
        say(name)
        if call([PYTHON, *arguments, *(pytest_arguments if name == "pytest" else [])]) != 0:
            failed.append(name)
    say(f"failed: {', '.join(failed)}" if failed else "all checks passed")
    return 1 if failed else 0


def run_app(arguments: list[str]) -> int:
    # -P keeps files in the current folder from being imported in place of the app's own.
    command = [str(PYTHON), "-P", "-m", "viewer", *arguments]
    if not WINDOWS:
        os.execv(PYTHON, command)
    import subprocess

    # Windows has no exec. The console sends Ctrl-C to the app as well, so the launcher only waits.
    signal.signal(signal.SIGINT, lambda number, frame: None)
    return subprocess.call(command)


def main(arguments: list[str]) -> int:
    for_tests = arguments[:1] == ["test"]
    try:
        if for_tests:
            ensure_system_packages()
        ensure_installed(for_tests)
        return run_checks(arguments[1:]) if for_tests else run_app(arguments)
    except SetupError as error:
        say(str(error))
    except OSError as error:
        say(f"{error}. Check that the checkout is whole and can be written, or delete {VENV} and try again.")
    except KeyboardInterrupt:
        return 130
    return 2


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
