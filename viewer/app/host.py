"""What the lab is told of the machine that it runs on."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class KeyNames:
    control: str = "Ctrl"
    taken_by_system: tuple[str, ...] = ()  # Keys that never reach the window, and so are not worth showing.


@dataclass(frozen=True)
class Host:
    key_names: KeyNames = field(default_factory=KeyNames)
    has_file_dialogs: bool = False
    renderer: str = "no window"
