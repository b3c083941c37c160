"""What the lab is told of the machine that it runs on."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple


class KeyNames(NamedTuple):
    control: str = "Ctrl"
    taken_by_system: tuple[str, ...] = ()  # Keys that never reach the window, and so are not worth showing.


def _no_editor(path: Path) -> None:
    raise FileNotFoundError


@dataclass(frozen=True)
class Host:
    key_names: KeyNames = field(default_factory=KeyNames)
    has_file_dialogs: bool = False
    renderer: str = "no window"
    open_in_editor: Callable[[Path], None] = _no_editor  # It raises OSError if there is none.
    wake: Callable[[], None] = lambda: None  # Any thread may call it, to have a window that rests take a turn.
