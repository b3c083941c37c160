"""Which keys start which actions, once the user's changes are laid over the usual ones."""

from collections.abc import Mapping, Sequence

from viewer.app.commands.dialogs import KeySlot
from viewer.app.input.actions import ACTIONS
from viewer.app.lab import Lab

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


def keys_of(action: str, changes: Changes) -> tuple[str, ...]:
    """A key that the user has bound is taken away from its usual action."""
    if action in changes:
        return tuple(key.upper() for key in changes[action])
    taken = {key.upper() for keys in changes.values() for key in keys}
    return tuple(key for key in ACTIONS[action].usual_keys if key not in taken)


def bindings(changes: Changes) -> Bindings:
    return {action: keys_of(action, changes) for action in (*ACTIONS, *changes)}


def action_of(chords: Sequence[str], changes: Changes) -> str | None:
    """Return the action of the first of a key's names that has one."""
    bound = bindings(changes)
    return next((name for chord in chords for name, keys in bound.items() if chord in keys), None)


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


def caption(lab: Lab, key: str) -> str:
    *modifiers, name = key.split("+")
    held = [lab.host.key_names.control if modifier == "CTRL" else modifier.title() for modifier in modifiers]
    return "+".join([*held, _CAPTIONS.get(name, name.replace("_", " ").title())])


def first_caption(lab: Lab, action: str) -> str:
    """Return the caption of the action's first key that works here, or nothing."""
    keys = [key for key in keys_of(action, lab.settings.keys) if key not in lab.host.key_names.taken_by_system]
    return caption(lab, keys[0]) if keys else ""
