"""Gimbal Lab. The public library is `show`, `live`, `geometry`, `dynamics`, `analysis` and `formats.logs`."""

from importlib import import_module
from typing import Any

__version__ = "0.3.0"
__all__ = ["__version__", "live", "show"]

_MODULES = {"live": "viewer.api.live_window", "show": "viewer.api.showing"}


def __getattr__(name: str) -> Any:
    """They are imported on use, so that `import viewer` stays quick."""
    if name not in _MODULES:
        raise AttributeError(f"module 'viewer' has no attribute '{name}'")
    return getattr(import_module(_MODULES[name]), name)
