"""Saving that leaves either the old file or the whole new one."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from viewer.formats.errors import InputError


def cannot_write(path: Path | str, error: OSError) -> InputError:
    return InputError(f"{path}: cannot be written: {error.strerror or error}. Check the folder and its free space.")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` once the block ends well. Raises InputError."""
    try:
        if path.exists() and not path.is_file():
            yield path  # A device or a pipe must be written to, never replaced.
            return
        target = path.resolve()
        scratch = target.with_name(f".{target.stem[:100]}.{os.getpid()}.part{target.suffix}")
        try:
            scratch.touch()
            yield scratch
            if target.exists():
                shutil.copymode(target, scratch)
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise cannot_write(path, error) from None


def save_text(path: Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def free_name(path: Path) -> Path:
    """Return `path`, or the first of name-2, name-3 and so on that is not taken."""
    candidate, number = path, 1
    while candidate.exists():
        number += 1
        candidate = path.with_stem(f"{path.stem}-{number}")
    return candidate
