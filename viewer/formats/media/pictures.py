"""Writes PNG, GIF and MP4. Videos are written a frame at a time."""

import contextlib
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from viewer.formats.atomic import replacing
from viewer.formats.errors import InputError

Pixels = NDArray[np.uint8]

HOW_TO_GET_MP4 = f"GIF works as it is. For MP4, first run: {sys.executable} -m pip install imageio-ffmpeg"

_UNCHANGED = 255  # The GIF colour index that lets the frame before show through.
_COMMON_COLOURS = 128
_UNSEEN_LEVELS = 8


def save_png(path: Path, pixels: Pixels) -> None:
    from PIL import Image

    with replacing(path) as scratch:
        Image.fromarray(pixels).save(scratch, "PNG")


def _quantised(colours: Pixels) -> tuple[Pixels, Pixels]:
    """Return an index for each of N colours, and their palette.

    Median cut keeps large flat areas exact, but gives a rare colour another hue. Those get entries of their own.
    """
    from PIL import Image

    def fitted(part: Pixels, count: int, method: Image.Quantize) -> tuple[Pixels, Pixels]:
        image = Image.fromarray(part[None]).quantize(count, method)
        return np.array(image)[0], np.array(image.getpalette(), np.uint8).reshape(-1, 3)

    indices, palette = fitted(colours, _COMMON_COLOURS, Image.Quantize.MEDIANCUT)
    is_far = np.abs(palette[indices].astype(np.int16) - colours).max(axis=1) > _UNSEEN_LEVELS
    if not is_far.any():
        return indices, palette
    rare_indices, rare = fitted(colours[is_far], _UNCHANGED - len(palette), Image.Quantize.MAXCOVERAGE)
    indices[is_far] = len(palette) + rare_indices
    return indices, np.vstack([palette, rare])


def save_gif(path: Path, frames: Iterable[Pixels], size_px: tuple[int, int], frames_per_s: float) -> None:
    """Pillow's own writer holds every frame, so its parts are used instead."""
    from PIL import GifImagePlugin, Image

    with replacing(path) as scratch, scratch.open("wb") as file:
        file.writelines(GifImagePlugin.getheader(Image.new("P", size_px), info={"loop": 0})[0])
        previous = None
        for index, pixels in enumerate(frames):
            changed = np.ones(pixels.shape[:2], bool) if previous is None else (pixels != previous).any(axis=2)
            changed[0, 0] |= not changed.any()
            rows, columns = np.flatnonzero(changed.any(axis=1)), np.flatnonzero(changed.any(axis=0))
            area = np.s_[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
            indices = np.full(changed.shape, _UNCHANGED, np.uint8)
            indices[changed], palette = _quantised(pixels[changed])
            part = Image.fromarray(indices[area])
            part.putpalette(palette.tobytes().ljust(768, b"\0"))
            # GIF counts in hundredths of a second. Rounding each frame's end keeps the video at true speed.
            hundredths = round(100 * (index + 1) / frames_per_s) - round(100 * index / frames_per_s)
            options = {"duration": 10 * hundredths, "transparency": _UNCHANGED, "disposal": 1}
            corner = int(columns[0]), int(rows[0])
            file.writelines(GifImagePlugin.getdata(part, corner, include_color_table=True, **options))
            previous = pixels
        file.write(b";")


def save_mp4(path: Path, frames: Iterable[Pixels], size_px: tuple[int, int], frames_per_s: float) -> None:
    try:
        import imageio_ffmpeg

        program = imageio_ffmpeg.get_ffmpeg_exe()
    except (ImportError, RuntimeError):
        raise InputError(f"{path}: {HOW_TO_GET_MP4}") from None
    width, height = size_px
    # The usual format halves the colour resolution, and so cannot hold an odd size.
    layout = "yuv444p" if width % 2 or height % 2 else "yuv420p"
    source = f"-f rawvideo -pix_fmt rgb24 -s {width}x{height} -r {frames_per_s} -i -"
    options = f"-y -loglevel error {source} -c:v libx264 -crf 18 -pix_fmt {layout} -movflags +faststart -f mp4"
    with replacing(path) as scratch, tempfile.TemporaryFile() as complaints:
        # "file:" stops ffmpeg from reading the user's name as a flag or a protocol.
        command = [program, *options.split(), f"file:{scratch}"]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=complaints) as ffmpeg:
            assert ffmpeg.stdin
            with contextlib.suppress(BrokenPipeError), ffmpeg.stdin:
                for pixels in frames:
                    ffmpeg.stdin.write(pixels.tobytes())
        if ffmpeg.returncode:
            complaints.seek(0)
            raise InputError(f"{path}: ffmpeg failed: {complaints.read(500).decode(errors='replace').strip()}")


def has_mp4() -> bool:
    return find_spec("imageio_ffmpeg") is not None


class VideoKind(NamedTuple):
    save: Callable[[Path, Iterable[Pixels], tuple[int, int], float], None]
    usual_rate: float  # In frames a second.
    highest_rate: float


VIDEO_KINDS = {".gif": VideoKind(save_gif, 20.0, 50.0), ".mp4": VideoKind(save_mp4, 30.0, 240.0)}
