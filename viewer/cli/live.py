"""Show live input from a phone, a serial port, UDP, TCP or a pipe, or record it as a trace."""

import argparse
import sys
import threading
import time
from math import inf
from pathlib import Path

from viewer.cli.arguments import positive, warn
from viewer.cli.play import add_override_arguments, log_options
from viewer.cli.window import add_window_arguments, user_lab
from viewer.formats.atomic import is_same_file, refuse_if_unwritable
from viewer.formats.errors import InputError
from viewer.formats.logs import describe
from viewer.formats.logs.export import write_trace
from viewer.formats.logs.log import counted
from viewer.formats.logs.progress import unwatched
from viewer.streams.address import FORMS, parse_address
from viewer.streams.stream import Stream

_TURN_S = 0.02


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", metavar="SOURCE", nargs="?", help=f"{FORMS}. With none, the window asks")
    parser.add_argument("-o", "--output", metavar="F.csv", type=Path, help="write a trace and open no window")
    parser.add_argument("--seconds", metavar="S", type=positive, help="stop after this long, if the input goes on")
    add_override_arguments(parser, "overrides of what was detected")
    add_window_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    options = log_options(arguments)
    address = parse_address(arguments.source) if arguments.source else None
    if arguments.output:
        if not address:
            raise InputError(f"-o needs a source: {FORMS}.")
        refuse_if_unwritable(arguments.output)
        return _record(Stream(address, options), arguments.output, arguments.seconds)

    from viewer.app.commands.live import AskWhatToConnect, Connect
    from viewer.window.loop import run_window

    lab = user_lab(arguments)
    lab.request(Connect(str(address), options) if address else AskWhatToConnect())
    return run_window(lab, arguments.size, arguments.seconds if arguments.quit_after is None else arguments.quit_after)


def _record(stream: Stream, output: Path, seconds: float | None) -> int:
    """Ctrl+C ends it as the end of the input does. What has come is written even if it is told to stop."""
    try:
        _listen(stream, seconds)
    except KeyboardInterrupt:
        pass
    finally:
        stream.poll(is_last=True)
        trouble = stream.trouble()
        stream.close()
        if stream.recording.size:
            write_trace(stream.log, output, unwatched)
    if not stream.recording.size:
        assert trouble
        raise InputError(f"{trouble.headline}. {trouble.advice}".strip())
    lines = [*describe(stream.log), f"  Dropped {counted(stream.dropped, 'line')} or packets."]
    if stream.other_rows:
        lines.append(f"  It also has {' and '.join(stream.other_rows)}. For those, give --rows.")
    print(*lines, sep="\n", file=sys.stderr if is_same_file(output, Path("/dev/stdout")) else sys.stdout)
    if stream.recording.revision:
        warn("the recording reached its limit, so its earlier samples were thinned.")
    return 0


def _listen(stream: Stream, seconds: float | None) -> None:
    """With a time given, it waits for a server to start, or for a board to be plugged in again."""
    link, news, said = stream.link, threading.Event(), ""
    link.on_news = news.set
    end_s = time.monotonic() + (seconds or inf)
    while time.monotonic() < end_s:
        is_lost = link.problem and not (seconds and link.has_connected != (link.address.kind == "tcp"))
        if (link.has_ended or is_lost) and not link.has_news:
            return
        if (words := link.problem or link.page_url) and words != said:
            said = words
            print(words if link.problem else f"Open this on the phone: {words}", file=sys.stderr, flush=True)
        if not link.has_news:
            news.wait(10 * _TURN_S)
            time.sleep(_TURN_S)  # Samples are decoded far more cheaply in bunches.
        news.clear()
        stream.poll()
