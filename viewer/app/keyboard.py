"""Commands for keys. A key is looked up only when its turn comes, so a dialog opened just before it receives it."""

from dataclasses import dataclass

from viewer.app import keymap
from viewer.app.actions import ACTIONS
from viewer.app.commands.flying import Pulse
from viewer.app.dialogs import KeysDialog, KeySlot
from viewer.app.lab import Lab


@dataclass(frozen=True)
class PressKey:
    key: str
    with_control: bool = False

    @property
    def chord(self) -> str:
        return f"CTRL+{self.key}" if self.with_control else self.key

    def apply(self, lab: Lab) -> None:
        name = keymap.action_of(self.chord, lab.settings.keys)
        if lab.dialog:
            self._press_in_dialog(lab, name)
        elif name:
            command = ACTIONS[name].command
            command.apply(lab)
            if isinstance(command, Pulse) and lab.view.follows_time:
                lab.key_repeater.hold(self.key, command.direction)

    def _press_in_dialog(self, lab: Lab, name: str | None) -> None:
        """A dialog owns the keyboard. Of the actions, only the ways out of it still work."""
        dialog = lab.dialog
        if isinstance(dialog, KeysDialog) and dialog.awaited:
            self._rebind(lab, dialog.awaited)
            dialog.awaited = None
        elif self.key == "ESCAPE" or (name == "keys" and isinstance(dialog, KeysDialog)):
            lab.dialog = None
        elif name == "quit" and self.with_control:
            ACTIONS[name].command.apply(lab)

    def _rebind(self, lab: Lab, slot: KeySlot) -> None:
        if self.key == "ESCAPE":
            return
        chosen = None if self.key in ("DELETE", "BACKSPACE") else self.chord
        lab.preferences.change(keys=keymap.rebound(lab.settings.keys, slot, chosen))


@dataclass(frozen=True)
class ReleaseKey:
    key: str

    def apply(self, lab: Lab) -> None:
        lab.key_repeater.release(self.key)
