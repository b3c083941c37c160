"""Runs the window in a process of its own, so that it has a main thread, and the caller's goes on."""

import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import viewer


def start_window(words: list[str], scratch_folder: str = "", is_fed: bool = False) -> "subprocess.Popen[bytes]":
    """`words` are those after gimbal-lab. The window outlives the caller, and removes the folder as it closes."""
    package_parent = str(Path(viewer.__file__).resolve().parents[1])
    # -P keeps a viewer.py in the caller's folder from being taken for this package.
    start = f"import sys; sys.path.insert(0, {package_parent!r}); from {__name__} import run; run()"
    process = subprocess.Popen(
        [sys.executable, "-P", "-c", start, scratch_folder, *words],
        stdin=subprocess.PIPE if is_fed else subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
    )
    threading.Thread(target=process.wait, daemon=True).start()
    return process


def run() -> None:
    from viewer.cli.main import main

    scratch_folder, *words = sys.argv[1:]
    try:
        sys.exit(main(words))
    finally:
        if scratch_folder:
            shutil.rmtree(scratch_folder, ignore_errors=True)
