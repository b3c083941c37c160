"""Seeded random use of the mouse and the keys at 1280x720: python -m tests.window.monkey SEED EVENTS

It needs a display. It works in a folder of its own, and prints how many of the controls it reached. With --share it
first finds all that there are, as tests/crawl.py does, which takes a few minutes.
"""

import argparse
import contextlib
import json
import os
import random
import sys
import tempfile
from pathlib import Path

import numpy as np

from tests.crawl import SITUATIONS, crawl, no_connections
from tests.drawn_controls import watch_imgui
from tests.support import write_gyro_log, write_model
from tests.user import User
from viewer.app.lab import Lab
from viewer.app.state.host import Host
from viewer.scene.shapes import Label, Patch, Solid
from viewer.ui.dialogs.files import FileForm
from viewer.ui.views import view_types
from viewer.window.keys import key, mouse
from viewer.window.loop import LabWindow

SIZE = (1280, 720)
KEYS = [
    getattr(key, name)
    for names in (
        "LEFT RIGHT UP DOWN W A S D Q E R T P V O C SPACE PERIOD COMMA MINUS EQUAL PAGEUP PAGEDOWN",
        "ENTER TAB ESCAPE ESCAPE ESCAPE ESCAPE BACKSPACE F1 F5 F10 F12 _0 _3 _4",
    )
    for name in names.split()
]
TEXTS = ["0", "-1", "1e9", "1e-9", "nan", "0,7", "%s##", "1 0 0 0", "90 90 90", "é", "log.csv", "log.csv", "dart.obj"]
PAINTED_FRAMES = 6  # One in this many. The rest are only laid out, which is where the controls are.


def numbers_of(shape):
    if isinstance(shape, Solid):
        return np.append(shape.matrix, shape.offset)
    return shape.position if isinstance(shape, Label) else shape.corners if isinstance(shape, Patch) else shape.segments


class Monkey:
    def __init__(self, window, seed):
        self.window, self.lab, self.chance = window, window.lab, random.Random(seed)
        self.drawn = watch_imgui()
        self.events, self.frames = 0, 0
        self.down, self.seen, self.reached, self.views = set(), set(), set(), set()

    def send(self, *event):
        self.events += 1
        getattr(self.window.input, event[0])(*event[1:])

    def place(self):
        """Usually on a control, and rather on one not yet tried; otherwise anywhere."""
        controls = [control for control in self.drawn if control.is_in_sight]
        on_top = [control for control in controls if "##" in control.window]  # Menus and lists.
        fresh = [control for control in on_top or controls if control.key not in self.reached]
        if among := self.chance.choice([fresh, fresh, fresh, on_top or controls, controls, None]):
            x, y = self.chance.choice(among).point(self.chance.uniform(0.05, 0.95))
            return x * self.window.screen.scale, SIZE[1] - y * self.window.screen.scale
        return self.chance.uniform(0, SIZE[0]), self.chance.uniform(0, SIZE[1])

    def click(self):
        place = self.place()
        for _ in range(self.chance.choice([1] * 9 + [2])):
            self.send("on_mouse_press", *place, mouse.LEFT, 0)
            self.send("on_mouse_release", *place, mouse.LEFT, 0)

    def drag(self):
        button, end = self.chance.choice([mouse.LEFT] * 4 + [mouse.RIGHT]), self.place()
        self.send("on_mouse_press", *self.place(), button, 0)
        if self.chance.random() < 0.3:
            self.press()
        self.send("on_mouse_drag", *end, 0, 0, button, 0)
        self.send("on_mouse_release", *end, button, 0)

    def scroll(self):
        self.send("on_mouse_scroll", *self.place(), 0, self.chance.uniform(-6, 6))

    def press(self):
        symbol = self.chance.choice(KEYS)
        modifiers = self.chance.choice([0] * 10 + [key.MOD_CTRL, key.MOD_SHIFT])
        if symbol not in self.down:
            self.send("on_key_press", symbol, modifiers)
            self.down.add(symbol)
        for other in sorted(self.down):
            if self.chance.random() < 0.7:
                self.send("on_key_release", other, modifiers)
                self.down.remove(other)

    def type(self):
        self.send("on_text", self.chance.choice(TEXTS))
        self.send("on_key_press", key.ENTER, 0)
        self.send("on_key_release", key.ENTER, 0)
        self.down.discard(key.ENTER)

    def frame(self):
        window, lab = self.window, self.lab
        self.frames += 1
        window.input.deliver()
        lab.advance(0.05)
        window.screen.draw_offscreen(lab)
        window.screen.lay_out(lab, SIZE, 0.05)
        window.screen.serve_picture_requests(lab)
        if self.frames % PAINTED_FRAMES == 0:
            window.screen.paint(lab, window.ctx.screen)
            window.window.flip()
            self.check_picture()
        self.views.add(lab.view.name)
        self.seen.update(control.key for control in self.drawn)
        self.reached.update(control.key for control in self.drawn if control.is_active)

    def check_picture(self):
        assert self.window.ctx.error == "GL_NO_ERROR"
        for stage in self.window.screen.stage_area.stages:
            assert all(np.isfinite(numbers_of(shape)).all() for shape in stage.shapes), self.lab.view.name
            assert np.isfinite(stage.camera.clip_from_world).all()

    def play(self, events):
        moves = {self.click: 10, self.press: 5, self.drag: 2, self.scroll: 2, self.type: 2}
        while self.events < events:
            self.chance.choices(list(moves), list(moves.values()))[0]()
            self.frame()
            while self.window.input.is_pending:
                self.frame()
            self.frame()
            down = {key.symbol_string(symbol).lstrip("_") for symbol in self.down}
            assert set(self.lab.key_repeater.held) <= down, "a key is stuck"


def every_control(window):
    keys = set()
    for situation in SITUATIONS:

        def fresh_user(situation=situation):
            user = User(window)
            situation(user, Path())
            return user

        keys |= crawl(fresh_user).keys()
    return keys


@no_connections()
def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seed", type=int)
    parser.add_argument("events", type=int)
    parser.add_argument("--share", action="store_true")
    arguments = parser.parse_args()
    # The file dialogs may not leave its folder.
    home, enter = Path.cwd(), FileForm._enter
    FileForm._enter = lambda form, _: enter(form, home)
    write_gyro_log(home / "log.csv")
    write_model(home / "dart.obj")
    window = LabWindow(Lab(view_types(), is_live=True, recent_folder=home / ".config/recent"), SIZE, vsync=False)
    window.lab.host = Host()  # With our own file dialogs, which it can click in.
    monkey = Monkey(window, arguments.seed)
    with contextlib.redirect_stdout(sys.stderr):
        monkey.play(arguments.events)
        known = every_control(window) if arguments.share else monkey.seen
    errors = Path(os.environ["GIMBAL_LAB_CONFIG"]) / "errors.log"
    assert not errors.exists(), errors.read_text()
    reached = len(monkey.reached & known)
    report = {"events": monkey.events, "views": len(monkey.views), "controls": len(known), "reached": reached}
    print(json.dumps({**report, "share": round(reached / len(known), 3)}))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        os.environ["GIMBAL_LAB_CONFIG"] = str(Path(folder) / ".config")
        main()
