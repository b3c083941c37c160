"""Which keys start which actions, once the user's changes are laid over the usual ones."""

from collections.abc import Mapping, Sequence

from viewer.app.actions import ACTIONS
from viewer.app.dialogs import KeySlot

Changes = Mapping[str, Sequence[str]]
Bindings = dict[str, tuple[str, ...]]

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


def bindings(changes: Changes) -> Bindings:
    """A key that the user has bound is taken away from its usual action."""
    chosen = {name: tuple(key.upper() for key in keys) for name, keys in changes.items()}
    taken = {key for keys in chosen.values() for key in keys}
    usual = {name: tuple(key for key in action.usual_keys if key not in taken) for name, action in ACTIONS.items()}
    return usual | chosen


def action_of(key: str, changes: Changes) -> str | None:
    return next((name for name, keys in bindings(changes).items() if key in keys), None)


def rebound(changes: Changes, slot: KeySlot, key: str | None) -> Bindings:
    """Return the changes with one of an action's keys replaced, added or removed."""
    now = bindings(changes)
    keys = list(now[slot.action])
    keys[slot.place : slot.place + 1] = [key] if key else []
    others = {name: tuple(other for other in now[name] if other != key) for name in changes}
    return others | {slot.action: tuple(dict.fromkeys(keys))}


def with_pitch_swapped(changes: Changes) -> Bindings:
    now = bindings(changes)
    return {name: now[name] for name in changes} | {"pitch_up": now["pitch_down"], "pitch_down": now["pitch_up"]}


def caption(key: str) -> str:
    return _CAPTIONS.get(key, key.title())
