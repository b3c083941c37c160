"""The log reader's remarks, which are written for the command line, in the window's terms."""

import re

from viewer.formats.frames import FRAMES

_SPELLINGS = {"ned": "NED", "nwu": "NWU", "enu": "ENU", "y-up": "Y up", "iphone": "iPhone"}
FRAME_LABELS = {name: _SPELLINGS.get(name, name.title()) for name in FRAMES}
_FLAG = re.compile(r"--[a-z-]+")
# The window has buttons for these, so advice on them is left out.
_ADVICE = re.compile(r"(?<=\.) [A-Z][^.]*--(frame|invert|no-invert|rows)\b[^.]*\.")


def in_window_terms(words: str) -> str:
    from viewer.formats.logs import OVERRIDES

    labels = {override.flag: f"“{override.label}”" for override in OVERRIDES}
    return _FLAG.sub(lambda flag: labels.get(flag[0], flag[0]), _ADVICE.sub("", words))
