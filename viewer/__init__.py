"""Gimbal Lab. The public library is `geometry`, `dynamics`, `analysis` and `formats.logs`; the rest is the app."""

__version__ = "0.1.0"
__all__ = ["__version__"]
