"""Picks the command, and turns failures into messages and exit statuses."""

import gc
import importlib
import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from viewer.cli.arguments import COMMANDS, Parser
from viewer.formats.atomic import cannot_write
from viewer.formats.errors import InputError
from viewer.window.systems import this_system


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    name = words.pop(0) if words and words[0] in COMMANDS else None
    if name:
        return _run(name, words)
    gc.disable()  # Until the first frame. The start makes no garbage, and looking for some takes a tenth of it.
    try:
        return _run(None, words)
    finally:
        gc.enable()


def _run(name: str | None, words: list[str]) -> int:
    # Each command is a module with add_arguments and run, imported only when it is asked for.
    module_name = (name or "fly").replace("-", "_")
    command = importlib.import_module(f"viewer.cli.{module_name}")
    parser = Parser(name, command.__doc__)
    command.add_arguments(parser)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")  # An old Windows code page has no Greek.
        sys.stdout.reconfigure(newline="\n")  # A printed trace has the same bytes as a saved one.
    try:
        with _signals_as_exits():
            status: int = command.run(parser.parse_args(words))
        sys.stdout.flush()
    except InputError as error:
        print(f"gimbal-lab: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except ImportError as error:
        if (error.name or "").startswith("viewer"):
            raise
        print(f"gimbal-lab: a library does not load ({error}). {this_system().import_advice(error)}", file=sys.stderr)
        return 2
    except OSError as error:
        _discard_output()
        if this_system().is_closed_pipe(error):
            return 0
        print(f"gimbal-lab: {cannot_write(error.filename or 'standard output', error)}", file=sys.stderr)
        return 2
    return status


@contextmanager
def _signals_as_exits() -> Iterator[None]:
    """So that a command that is told to stop removes its half-written file."""
    names = ("SIGTERM", "SIGHUP", "SIGBREAK") if threading.current_thread() is threading.main_thread() else ()
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    fatal = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]  # nohup ignores one.
    for number in fatal:
        signal.signal(number, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        for number in fatal:
            signal.signal(number, signal.SIG_DFL)


def _discard_output() -> None:
    """Python flushes standard output once more at exit, which would fail again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
