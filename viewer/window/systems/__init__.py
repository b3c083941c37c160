"""All that differs between Linux, Windows and macOS. Importing this loads no graphics."""

import sys

from viewer.window.systems.base import System
from viewer.window.systems.linux import Linux
from viewer.window.systems.macos import MacOS
from viewer.window.systems.windows import Windows


def this_system() -> System:
    return {"win32": Windows, "darwin": MacOS}.get(sys.platform, Linux)()
