"""The list of keys, where they are also rebound."""

from imgui_bundle import imgui

from viewer.app.commands.dialogs import KeysDialog, KeySlot
from viewer.app.commands.messages import AwaitKey
from viewer.app.commands.viewing import ChangeSetting
from viewer.app.input import keymap
from viewer.app.input.actions import ACTIONS
from viewer.app.lab import Lab
from viewer.ui.dialogs.base import Form
from viewer.ui.widgets import controls, layout, text
from viewer.ui.widgets.style import SMALL

_ROW_HEIGHT = 24


class KeysForm(Form):
    title = "Keys"
    width = 900.0

    def __init__(self, dialog: KeysDialog, lab: Lab) -> None:
        self._dialog = dialog

    def draw(self, lab: Lab) -> None:
        bound = keymap.bindings(lab.settings.keys)
        rows = (len(ACTIONS) + 1) // 2
        area = layout.claim(_ROW_HEIGHT * rows)
        below = imgui.get_cursor_screen_pos()
        for index, (name, action) in enumerate(ACTIONS.items()):
            column, row = divmod(index, rows)
            x = area.x + column * (area.width / 2 + 10)
            y = area.y + row * _ROW_HEIGHT
            text.put(x, y + 4, action.label, lab.palette.text, SMALL)
            for place, key in enumerate([*bound[name], None][:2]):
                imgui.set_cursor_screen_pos((x + 178 + 120 * place, y))
                self._draw_slot(lab, KeySlot(name, place), key)
        imgui.set_cursor_screen_pos(below)
        if self._dialog.outcome:
            text.warning(self._dialog.outcome)
        else:
            text.note(
                "Drag to orbit, scroll to zoom. To change a key, click it and press the new one; Delete removes it."
            )
        presets = {
            "Usual keys": {},
            "AZERTY": keymap.AZERTY,
            "Swap nose up and down, like a stick": keymap.with_pitch_swapped(lab.settings.keys),
        }
        if clicked := controls.button_row(
            *presets, chosen=next((name for name, keys in presets.items() if keys == lab.settings.keys), None)
        ):
            lab.request(ChangeSetting("keys", presets[clicked]))

    def _draw_slot(self, lab: Lab, slot: KeySlot, key: str | None) -> None:
        is_awaited = self._dialog.awaited == slot
        words = keymap.caption(lab, key) if key else "add"
        imgui.push_style_var(imgui.StyleVar_.alpha, 1.0 if key or is_awaited else 0.45)
        label = f"{'press…' if is_awaited else words}###{slot.action} {slot.place}"
        if controls.button(label, is_awaited, 116, is_flat=not key, size=SMALL, height=_ROW_HEIGHT - 1):
            lab.request(AwaitKey(self._dialog, slot))
        imgui.pop_style_var()
