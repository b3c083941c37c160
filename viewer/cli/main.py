"""Picks the command, and turns failures into messages and exit statuses."""

import importlib
import os
import sys
from collections.abc import Sequence

from viewer.cli.arguments import COMMANDS, Parser
from viewer.formats.atomic import cannot_write
from viewer.formats.errors import InputError


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    name = words.pop(0) if words and words[0] in COMMANDS else None
    # Each command is a module with add_arguments and run, imported only when it is asked for.
    command = importlib.import_module(f"viewer.cli.{name or 'fly'}")
    parser = Parser(name, command.__doc__)
    command.add_arguments(parser)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")  # An old Windows code page has no Greek.
    try:
        status: int = command.run(parser.parse_args(words))
        sys.stdout.flush()
    except InputError as error:
        print(f"gimbal-lab: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        _discard_output()
        return 0
    except OSError as error:
        _discard_output()
        print(f"gimbal-lab: {cannot_write(error.filename or 'standard output', error)}", file=sys.stderr)
        return 2
    return status


def _discard_output() -> None:
    """Python flushes standard output once more at exit, which would fail again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
