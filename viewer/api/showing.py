"""Shows rotations in the window, in a file or in a notebook. They go by way of CSV files, as any log does."""

import re
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from viewer.api.process import start_window
from viewer.api.rotations import checked_frame, quaternions_of, the_one_given
from viewer.geometry.arrays import Array

_USUAL_LENGTH_S = 5.0
_INLINE_SIZE_PX = (640, 400)
_LONGEST_INLINE_S = 6.0


def show(
    rotation: Any = None,
    *,
    t: Any = None,
    frame: str = "ned",
    wxyz: Any = None,
    xyzw: Any = None,
    matrix: Any = None,
    output: str | Path | None = None,
    size: tuple[int, int] | None = None,
) -> None:
    """Show one attitude or N of them, each of which rotates body to world.

    `rotation` is anything with `as_matrix()`, or has the shape (3, 3) or (N, 3, 3). Quaternions, (4,) or (N, 4), go by
    the keyword of their order. A dict of two, by name, shows both with the verdict of `check`; the first is the
    reference. `t`, (N,), is in seconds; without it they take 5 s. `frame` names your axes, as --frame does.

    In a script it opens the window in its own process, and returns at once. In a notebook it shows a picture or an
    animation. With `output` it only writes a .png, .gif or .mp4, of `size` in pixels. Raises ValueError.

        viewer.show({"truth": a, "mine": b}, t=t, frame="enu")
    """
    form, given = the_one_given(rotation=rotation, wxyz=wxyz, xyzw=xyzw, matrix=matrix)
    named = given if isinstance(given, Mapping) else {"rotation": given}
    if not 1 <= len(named) <= 2:
        raise ValueError(f"a dict needs one motion, or a reference and the motion to check. It has {len(named)}.")
    tables = [_with_times(quaternions_of(form, value), t) for value in named.values()]
    is_still = all(len(table) == 1 for table in tables)
    frame, display = checked_frame(frame), _notebook_display()
    if not (output or display):
        folder = tempfile.mkdtemp(prefix="gimbal-lab-")
        paths = _write(Path(folder), [*named], tables)
        words = ["play", str(paths[-1]), "--frame", frame, "--no-invert", "--time-unit", "s"]
        if len(paths) == 2:
            words += ["--against", str(paths[0]), "--against-frame", frame, "--against-no-invert"]
            words += ["--against-time-unit", "s"]
        start_window([*words, *(["--size", "{}x{}".format(*size)] if size else [])], folder)
        return

    from viewer.api.pictures import draw

    with tempfile.TemporaryDirectory(prefix="gimbal-lab-") as folder:
        paths = _write(Path(folder), [*named], tables)
        if output:
            draw(paths, frame, Path(output), size or (1280, 720))
            return
        path = Path(folder) / ("inline.png" if is_still else "inline.gif")
        words_for_it = draw(paths, frame, path, size or _INLINE_SIZE_PX, _LONGEST_INLINE_S)
        display.display(display.Image(path.read_bytes(), format=path.suffix[1:], alt=words_for_it))


def _notebook_display() -> Any:
    """Return IPython's display module, if this runs in a notebook's kernel."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return __import__("IPython.display").display if hasattr(shell, "kernel") else None


def _with_times(q: Array, t: Any) -> Array:
    times_s = np.linspace(0, _USUAL_LENGTH_S, len(q)) if t is None else np.asarray(t, dtype=float).ravel()
    if len(q) == 1:
        q = np.repeat(q, len(times_s), axis=0)
    if len(times_s) != len(q):
        raise ValueError(f"t has {len(times_s)} times, but there are {len(q)} rotations.")
    if not (len(q) and np.isfinite(times_s).all() and (np.diff(times_s) > 0).all()):
        raise ValueError("t must be finite, and keep increasing.")
    return np.column_stack([times_s, q])


def _write(folder: Path, names: list[object], tables: list[Array]) -> list[Path]:
    """Each file has its motion's name, since that is what the picture and the verdict call it."""
    longest = max(tables, key=len)[:, 0]
    times_s = longest if len(longest) > 1 or len(tables) == 1 else np.linspace(0, 1, 11)
    paths = []
    for place, (name, table) in enumerate(zip(names, tables, strict=True)):
        if len(table) == 1:  # A check needs some time to compare.
            table = np.column_stack([times_s, np.repeat(table[:, 1:], len(times_s), axis=0)])
        plain_name = " ".join(re.findall(r"[\w-]+", str(name)))[:40] or "rotation"
        paths.append(folder / str(place) / f"{plain_name}.csv")
        paths[-1].parent.mkdir()
        np.savetxt(paths[-1], table, "%.17g", ",", header="t,qw,qx,qy,qz", comments="")
    return paths
