"""Arithmetic that the window's plots and the saved ones share."""

from math import floor, log10


def round_step(least: float) -> float:
    """Return the smallest of 1, 2 or 5 times a power of ten that is at least this."""
    decade = 10.0 ** floor(log10(least))
    return next(factor * decade for factor in (1, 2, 5, 10, 20) if factor * decade >= least)
