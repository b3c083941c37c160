"""The list of keys, where they are also rebound."""

from imgui_bundle import imgui

from viewer.ui import controls, keymap, widgets
from viewer.ui.dialog import Dialog
from viewer.ui.lab import Lab
from viewer.ui.style import SMALL


class KeysDialog(Dialog):
    title, width = "Keys", 780.0

    def __init__(self, labels: dict[str, str]) -> None:
        self._labels = labels
        self._waiting: tuple[str, int] | None = None

    def take_key(self, lab: Lab, key: str) -> bool:
        if not self._waiting:
            return False
        if key != "ESCAPE":
            chosen = None if key in ("DELETE", "BACKSPACE") else key
            lab.preferences.change(keys=keymap.rebound(lab.settings.keys, *self._waiting, chosen))
        self._waiting = None
        return True

    def draw_content(self, lab: Lab) -> None:
        bound, half = keymap.bindings(lab.settings.keys), (len(self._labels) + 1) // 2
        area = widgets.claim(27 * half)
        below = imgui.get_cursor_screen_pos()
        for index, (action, label) in enumerate(self._labels.items()):
            x, y = area.x + index // half * (area.width / 2 + 10), area.y + 27 * (index % half)
            widgets.put(x, y + 5, label, lab.palette.text, SMALL)
            for slot in range(min(len(bound[action]) + 1, 2)):
                is_waiting, is_spare = self._waiting == (action, slot), slot == len(bound[action])
                words = "press…" if is_waiting else "add" if is_spare else keymap.caption(bound[action][slot])
                imgui.set_cursor_screen_pos((x + 178 + 90 * slot, y))
                imgui.push_id(f"{action}{slot}")
                imgui.push_style_var(imgui.StyleVar_.alpha, 0.45 if is_spare and not is_waiting else 1.0)
                if controls.tab(words, is_waiting, 86, is_flat=is_spare, size=SMALL):
                    self._waiting = action, slot
                imgui.pop_style_var()
                imgui.pop_id()
        imgui.set_cursor_screen_pos(below)
        widgets.note(
            "Drag to orbit, scroll to zoom. To change a key, click it and press the new one; Delete removes it."
        )
        presets = {
            "Usual keys": {},
            "AZERTY": keymap.AZERTY,
            "Swap nose up and down, like a stick": keymap.with_pitch_swapped(lab.settings.keys),
        }
        if clicked := controls.buttons(*presets):
            lab.preferences.change(keys=presets[clicked])
