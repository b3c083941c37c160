"""Commands for keys. A key is looked up only when its turn comes, so a dialog opened just before it receives it."""

from viewer.app.commands import command
from viewer.app.commands.dialogs import KeysDialog, KeySlot
from viewer.app.commands.flying import Pulse
from viewer.app.commands.messages import CloseDialog
from viewer.app.input import keymap
from viewer.app.input.actions import ACTIONS
from viewer.app.lab import Lab


@command
class PressKey:
    identity: str  # What its release will go by.
    chords: tuple[str, ...]  # Its names in the key table, the best first.

    def apply(self, lab: Lab) -> None:
        if not self.chords:
            return
        name = keymap.action_of(self.chords, lab.settings.keys)
        if lab.dialog:
            self._press_in_dialog(lab, name)
        elif name:
            command = ACTIONS[name].command
            command.apply(lab)
            if isinstance(command, Pulse) and lab.view.follows_time:
                lab.key_repeater.hold(self.identity, command.direction)

    def _press_in_dialog(self, lab: Lab, name: str | None) -> None:
        """A dialog owns the keyboard. Of the actions, only the ways out of it still work."""
        dialog, chord = lab.dialog, self.chords[0]
        if isinstance(dialog, KeysDialog) and dialog.awaited:
            dialog.outcome = "" if chord == "ESCAPE" else _rebind(lab, dialog.awaited, chord)
            dialog.awaited = None
        elif chord == "ESCAPE" or (name == "keys" and isinstance(dialog, KeysDialog)):
            CloseDialog().apply(lab)
        elif name == "quit" and chord.startswith("CTRL+"):
            ACTIONS[name].command.apply(lab)


def _rebind(lab: Lab, slot: KeySlot, chord: str) -> str:
    """Return what that did to another action, if anything."""
    chosen = None if chord in ("DELETE", "BACKSPACE") else chord
    loser = keymap.action_of([chord], lab.settings.keys) if chosen else None
    lab.preferences.change(keys=keymap.rebound(lab.settings.keys, slot, chosen))
    if loser in (None, slot.action):
        return ""
    assert loser
    left = keymap.first_caption(lab, loser)
    remaining = f"which still has {left}" if left else "which now has no key"
    return f"{keymap.caption(lab, chord)} was taken from “{ACTIONS[loser].label}”, {remaining}."


@command
class ReleaseKey:
    identity: str

    def apply(self, lab: Lab) -> None:
        lab.key_repeater.release(self.identity)
