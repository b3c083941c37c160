"""Gimbal Lab. The public library is `viewer.geometry` and `viewer.dynamics`; the rest is the application."""

__version__ = "0.1.0"
__all__ = ["__version__"]
