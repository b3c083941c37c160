"""Which keys start which actions. Key names are pyglet's, with CTRL+ in front where Control or Command is held."""

from collections.abc import Mapping, Sequence

Bindings = dict[str, tuple[str, ...]]

DEFAULT_KEYS: Bindings = {
    "roll_right": ("RIGHT", "D"),
    "roll_left": ("LEFT", "A"),
    "pitch_up": ("UP", "W"),
    "pitch_down": ("DOWN", "S"),
    "yaw_right": ("E",),
    "yaw_left": ("Q",),
    "pause": ("SPACE",),
    "step": ("PERIOD",),
    "step_back": ("COMMA",),
    "reset": ("R",),
    "slower": ("MINUS",),
    "faster": ("EQUAL", "PLUS"),
    "next_step": ("PAGEDOWN",),
    "previous_step": ("PAGEUP",),
    "next_view": ("V",),
    "plots": ("P",),
    "camera_home": ("0",),
    "camera_front": ("1",),
    "camera_side": ("2",),
    "camera_top": ("3",),
    "camera_chase": ("4",),
    "theme": ("T",),
    "presentation": ("F5",),
    "full_screen": ("F11",),
    "open": ("CTRL+O",),
    "save_flight": ("CTRL+S",),
    "save_picture": ("F12",),
    "keys": ("F1",),
    "dismiss": ("ESCAPE",),
    "quit": ("CTRL+Q",),
}
AZERTY: Bindings = {
    "roll_left": ("LEFT", "Q"),
    "pitch_up": ("UP", "Z"),
    "yaw_left": ("A",),
    "step": ("PERIOD", "SEMICOLON"),
}

_CAPTIONS = {
    **{"RIGHT": "→", "LEFT": "←", "UP": "↑", "DOWN": "↓", "PERIOD": ".", "COMMA": ",", "SEMICOLON": ";"},
    **{"MINUS": "−", "EQUAL": "=", "PLUS": "+", "PAGEDOWN": "Page Down", "PAGEUP": "Page Up", "ESCAPE": "Esc"},
}


def bindings(changes: Mapping[str, Sequence[str]]) -> Bindings:
    """A key that the user has bound is taken away from its usual action."""
    chosen = {action: tuple(key.upper() for key in keys) for action, keys in changes.items()}
    taken = {key for keys in chosen.values() for key in keys}
    return {action: tuple(key for key in keys if key not in taken) for action, keys in DEFAULT_KEYS.items()} | chosen


def rebound(changes: Mapping[str, Sequence[str]], action: str, slot: int, key: str | None) -> Bindings:
    """Return the changes with one of an action's keys replaced, added or removed."""
    now = bindings(changes)
    keys = [*now[action][:slot], *([key] if key else []), *now[action][slot + 1 :]]
    others = {name: tuple(other for other in now[name] if other != key) for name in changes}
    return others | {action: tuple(dict.fromkeys(keys))}


def with_pitch_swapped(changes: Mapping[str, Sequence[str]]) -> Bindings:
    now = bindings(changes)
    return {name: now[name] for name in changes} | {"pitch_up": now["pitch_down"], "pitch_down": now["pitch_up"]}


def caption(key: str) -> str:
    return _CAPTIONS.get(key, key.title())
