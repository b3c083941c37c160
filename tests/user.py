"""A person at a fresh window, who has only the mouse, the keys and files to drop."""

from pathlib import Path

from imgui_bundle import imgui

from tests.drawn_controls import watch_imgui
from viewer.app.input.actions import ACTIONS
from viewer.app.lab import Lab
from viewer.app.state.host import Host
from viewer.app.state.preferences import Preferences
from viewer.formats.scenarios.document import find_document
from viewer.formats.settings import config_folder
from viewer.ui.views import view_types
from viewer.window.input import WindowInput
from viewer.window.keys import key, mouse
from viewer.window.systems.base import System

FRAME_S = 0.02
_MODIFIERS = {"ctrl": (key.LCTRL, key.MOD_CTRL), "shift": (key.LSHIFT, key.MOD_SHIFT)}


def symbol_of(name):
    return getattr(key, f"_{name}" if name.isdigit() else name.upper())


def what_drawing_must_not_change(lab):
    flight = getattr(lab.source, "flight", None)
    return (
        (lab.view, lab.source, lab.lesson, lab.dialog, lab.tween, lab.user_model, lab.settings, lab.is_quitting),
        (lab.view.options, lab.view.orbit, repr(lab.layout), repr(lab.playback), [*lab.tasks], [*lab.notices.shown]),
        flight and (flight.revision, flight.state.step),
    )


class User:
    """Sends pyglet's events through the window's own input to a headless screen. Only `frame` moves the clock."""

    def __init__(self, renderer, size=(1280, 720), system=None, is_live=False):
        system = system or System()
        self.lab = Lab(view_types(), Preferences.load(ACTIONS), is_live, config_folder() / "recent")
        self.lab.host = Host(system.key_names)
        self.size = size
        self.screen = renderer.screen
        self.screen.restart()
        imgui.get_io().config_mac_osx_behaviors = False  # On a Mac it would take this person's Ctrl for Cmd.
        self.input = WindowInput(self, self.lab, self.screen, system)
        self.drawn = watch_imgui()
        self.drawn.clear()
        self.operated = set()  # The keys of the controls that ImGui saw being held.
        self.settle()

    def get_size(self):
        return self.size

    get_framebuffer_size = get_size

    @property
    def flight(self):
        return self.lab.source.flight

    @property
    def impulses(self):
        return [event.impulse for event in self.flight.recording().events if event.impulse]

    @property
    def numbers(self):
        return {name: number.value for name, number in self.lab.view.values().items()}

    @property
    def notices(self):
        return "\n".join(notice.text for notice in self.lab.notices.shown)

    def frame(self, seconds=0.0):
        self.input.deliver()
        self.lab.advance(seconds)
        before = what_drawing_must_not_change(self.lab)
        self.screen.draw_offscreen(self.lab)
        self.screen.lay_out(self.lab, self.size, FRAME_S)
        assert what_drawing_must_not_change(self.lab) == before, "drawing changed the state"
        self.screen.serve_picture_requests(self.lab)
        self.operated.update(control.key for control in self.drawn if control.is_active)

    def settle(self):
        """Let the window take in what was done, with no time passing."""
        self.frame()
        while self.input.is_pending:
            self.frame()
        if self.lab.has_requests:
            self.frame()
        self.frame()

    def wait(self, seconds, frame_s=0.1):
        for _ in range(round(seconds / frame_s)):
            self.lab.advance(frame_s)
        self.settle()

    def rest(self):
        """Leave the mouse alone for long enough that a click is a new one, and a tooltip shows."""
        for _ in range(25):
            self.frame()

    def hover(self, point):
        self.rest()
        self.input.on_mouse_motion(*self.in_window(point), 0, 0)
        self.rest()

    def wait_for_rest(self):
        while self.lab.is_moving:
            self.lab.advance(0.1)
        self.settle()

    def wait_for_tasks(self):
        while self.lab.tasks:
            self.lab.tasks[0].wait(0.01 if self.lab.video_exports else None)
            self.settle()
        self.frame()  # One may have ended in the very last frame, and what it shows takes two to find its place.

    def picture(self):
        self.settle()
        return self.screen.capture(self.lab)

    def find(self, label, place=0):
        found = [control for control in self.drawn if control.label.strip().endswith(label)]
        found = [control for control in found if control.label == label] or found
        assert found, f"no {label!r} among {[control.label for control in self.drawn]}"
        return found[place]

    def sees(self, label):
        return any(control.label == label for control in self.drawn)

    def in_window(self, point):
        return point[0] * self.screen.scale, self.size[1] - point[1] * self.screen.scale

    def scroll_to(self, control):
        for _ in range(40):
            if control.is_in_sight:
                return control
            left, top, _, bottom = control.clip
            direction = 1 if control.point()[1] < (top + bottom) / 2 else -1
            self.input.on_mouse_scroll(*self.in_window((left + 4, (top + bottom) / 2)), 0, direction)
            self.settle()
            control = next(other for other in self.drawn if other.key == control.key)
        raise AssertionError(f"{control} cannot be scrolled into sight")

    def drag(self, *points):
        """Press at the first point, move through the rest, and let go."""
        first, *rest = map(self.in_window, points)
        self.input.on_mouse_motion(*first, 0, 0)
        self.frame()
        self.input.on_mouse_press(*first, mouse.LEFT, 0)
        for point in rest:
            self.settle()
            self.input.on_mouse_drag(*point, 0, 0, mouse.LEFT, 0)
            self.settle()
        self.input.on_mouse_release(*[first, *rest][-1], mouse.LEFT, 0)
        self.settle()

    def click(self, *labels, place=0, across=0.5):
        for label in labels:
            self.drag(self.scroll_to(self.find(label, place)).point(across))

    def double_click(self, label):
        point = self.in_window(self.scroll_to(self.find(label)).point())
        for _ in range(2):
            self.input.on_mouse_press(*point, mouse.LEFT, 0)
            self.input.on_mouse_release(*point, mouse.LEFT, 0)
        self.settle()

    def hold(self, name):
        self.input.on_key_press(symbol_of(name), 0)
        self.settle()

    def release(self, name):
        self.input.on_key_release(symbol_of(name), 0)
        self.settle()

    def press(self, *chords):
        """Each is a key's name, such as "d", "pagedown" or "ctrl+s"."""
        for chord in chords:
            *held, name = chord.split("+")
            symbols = [*(_MODIFIERS[modifier][0] for modifier in held), symbol_of(name)]
            modifiers = sum(_MODIFIERS[modifier][1] for modifier in held)
            for symbol in symbols:
                self.input.on_key_press(symbol, modifiers)
            for symbol in reversed(symbols):
                self.input.on_key_release(symbol, modifiers)
        self.settle()

    def type(self, text):
        """Each letter is a key and a character, as from a real keyboard. A new line is the Enter key."""
        for letter in text:
            symbol = key.ENTER if letter == "\n" else ord(letter.lower())
            self.input.on_key_press(symbol, 0)
            self.input.on_text(letter)
            self.input.on_key_release(symbol, 0)
        self.settle()

    def drop(self, path, waits=True):
        self.input.on_file_drop(0, 0, [str(path)])
        self.settle()
        if waits:
            self.wait_for_tasks()

    def open_text(self, toml, is_refused=False):
        """Drop a scenario file with this text."""
        path = Path("dropped.toml")
        path.write_text(toml, encoding="utf-8")
        source = self.lab.source
        self.drop(path)
        assert (self.lab.source is source) == is_refused, self.notices
        return self

    def open_view(self, inline_table):
        return self.open_text(f"view = {{ {inline_table} }}")

    def open_built_in(self, name):
        self.drop(find_document(name))
        return self

    def play_step(self):
        """Run the lesson's step to its end, and reveal its answer."""
        if self.sees("Run ›"):
            self.press("pagedown")
            self.wait_for_rest()
        if self.sees("Reveal ›"):
            self.press("pagedown")

    def show(self, view_name):
        view = self.lab.views[view_name]
        self.click(view.group, view.title)
        assert self.lab.view is view

    def save(self, menu_item, name):
        self.click("File", menu_item)
        self.type(f"{name}\n")
        self.wait_for_tasks()
