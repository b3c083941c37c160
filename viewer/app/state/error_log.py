"""Keeps the tracebacks of unexpected errors, for a bug report."""

import sys
import time
import traceback
from pathlib import Path

from viewer import __version__
from viewer.formats.settings import config_folder

_LARGEST_BYTES = 2**20


def error_log_path() -> Path:
    return config_folder() / "errors.log"


def log_error(error: Exception) -> Path | None:
    """Print the traceback and add it to the log. Return the log's path, or None if it cannot be written."""
    report = "".join(traceback.format_exception(error))
    print(report, end="", file=sys.stderr, flush=True)
    path = error_log_path()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size > _LARGEST_BYTES:
            path.replace(path.with_stem("errors-older"))
        with path.open("a", encoding="utf-8", errors="backslashreplace") as file:
            file.write(f"{time.strftime('%Y-%m-%d %H:%M:%S')}, Gimbal Lab {__version__}, {sys.platform}\n{report}\n")
    except OSError:
        return None
    return path
