"""Words that the check shares with the window and the command line, which load the check itself only on use."""

from collections.abc import Sequence

import numpy as np

AGAINST = "--against-"  # Begins each flag that says how to read the reference.


def degrees(angle_deg: float) -> str:
    if angle_deg < 1e-6:
        return "under 0.000001°"
    return np.format_float_positional(angle_deg, precision=3, fractional=False, trim="-") + "°"


def flags_in_words(flags: Sequence[str]) -> str:
    others = " ".join(flag for flag in flags if flag != "--no-invert")
    if "--no-invert" not in flags:
        return f"Add {others}."
    return "Leave out --invert, or add --no-invert." + (f" Add {others}." if others else "")
