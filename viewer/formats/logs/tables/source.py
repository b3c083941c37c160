"""Opens a log within the size limits, and serves its text in short runs of whole lines."""

import io
import re
from collections.abc import Generator, Iterator
from contextlib import closing
from pathlib import Path

from viewer.formats.errors import InputError
from viewer.formats.logs.progress import Progress
from viewer.formats.text import detect_encoding

Chunks = Generator[tuple[str, float], None, None]

MAX_BYTES = 2 * 2**30
MAX_ROWS = 5_000_000
MAX_HEAD_LINES = 2000
MAX_LINE_CHARS = 2**17
CHUNK_CHARS = 2**18  # About 3 ms of parsing, during which no other thread can run.


def read_head(path: Path) -> bytes:
    if path.exists() and not path.is_file():
        raise InputError("not an ordinary file. Name the log itself.")
    if path.stat().st_size > MAX_BYTES:
        raise InputError(f"larger than the limit of {MAX_BYTES // 2**30} GiB. Cut it to the part that you need.")
    with path.open("rb") as file:
        return file.read(2**16)


def check_rows(rows: int) -> None:
    if rows > MAX_ROWS:
        raise InputError(f"longer than the limit of {MAX_ROWS:,} rows. Cut it to the part that you need.")


def text_encoding(head: bytes) -> str:
    """Name the codec, or raise InputError for a file that is not a text table."""
    encoding = detect_encoding(head)
    start = head.decode(encoding, errors="replace").rstrip("\0")[:2000]
    control_characters = re.findall("[\0-\x08\x0e-\x19]", start)
    if len(control_characters) > len(start) / 50:
        raise InputError("not a log: it is not text, nor any binary format that is known here. Export it as CSV.")
    return encoding


def refuse_long_file(path: Path, head: bytes, progress: Progress) -> None:
    """Counting line ends is far quicker than parsing, so do that first if the file looks too long."""
    end = b"\n" if b"\n" in head else b"\r"
    if head.count(end) * path.stat().st_size > MAX_ROWS * len(head):
        lines = 0
        with path.open("rb") as file:
            while block := file.read(2**21):
                lines += block.count(end)
                check_rows(lines - 10_000)  # Titles and comments are not rows.
                progress(0.0)


def first_lines(path: Path, encoding: str, progress: Progress) -> list[str]:
    text = ""
    with closing(read_chunks(path, encoding)) as chunks:
        for chunk, _ in chunks:
            text += chunk
            if len(text) > CHUNK_CHARS / 2 and (text.count("\n") > MAX_HEAD_LINES or len(text) > 2**20):
                break
            progress(0.0)
    return text.split("\n")


def read_lines(path: Path, encoding: str, progress: Progress) -> Iterator[str]:
    """For the formats that are parsed a line at a time, which is slow, so progress is reported more often."""
    with closing(read_chunks(path, encoding, 2**14)) as chunks:
        for text, fraction in chunks:
            yield from text.splitlines()
            progress(fraction)


def chunks_of(text: str) -> Chunks:
    """As `read_chunks`, for whole lines that are in memory."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + CHUNK_CHARS) + 1 or len(text)
        yield text[start:end], end / len(text)
        start = end


def read_chunks(path: Path, encoding: str, chars: int = CHUNK_CHARS) -> Chunks:
    """Yield text and the fraction read. Only a last line that has no line end comes without one, and alone."""
    size = max(path.stat().st_size, 1)
    with path.open("rb") as raw, io.TextIOWrapper(raw, encoding, errors="replace") as file:
        rest = ""
        while block := file.read(chars):
            # A logger that loses power leaves the rest of its file as zeros.
            text = rest + (block.replace("\0", "") if "\0" in block else block)
            end = text.rfind("\n") + 1
            rest = text[end:]
            if len(rest) > MAX_LINE_CHARS:
                raise InputError(f"not a log: it has a line of over {MAX_LINE_CHARS:,} characters.")
            yield text[:end], min(raw.tell() / size, 1.0)
        if rest := rest.rstrip("\x1a"):  # DOS ends a file with Ctrl+Z.
            yield rest, 1.0
