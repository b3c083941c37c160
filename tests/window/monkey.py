"""Sends seeded random input to the real window: python -m tests.window.monkey SEED EVENTS

Files that it saves land in the working folder.
"""

import json
import random
import sys
from pathlib import Path

import numpy as np

from viewer.formats.document import built_in_lessons, built_in_scenarios
from viewer.scene.shapes import Label, Patch, Solid
from viewer.ui import file_dialog
from viewer.ui.lab import Lab
from viewer.ui.loop import Loop


def numbers_of(shape):
    if isinstance(shape, Solid):
        return np.append(shape.matrix, shape.offset)
    return shape.position if isinstance(shape, Label) else shape.corners if isinstance(shape, Patch) else shape.segments


def stay_in_this_folder():
    home, enter, submit = Path.cwd(), file_dialog.FileDialog._enter, file_dialog.FileDialog.submit
    file_dialog.FileDialog._enter = lambda self, _: enter(self, home)

    def submit_here(self, *arguments, **options):
        self.name = Path(self.name).name.lstrip("~")
        submit(self, *arguments, **options)

    file_dialog.FileDialog.submit = submit_here


def main(seed, count):
    chance, lab = random.Random(seed), Lab()
    stay_in_this_folder()
    loop = Loop(lab, (500, 300), vsync=False)
    from pyglet.window import key, mouse

    window, send, down, views = loop.window, loop.window.dispatch_event, set(), set()
    names = "LEFT RIGHT UP DOWN W A S D Q E R T P V O SPACE PERIOD COMMA MINUS EQUAL PAGEUP PAGEDOWN ENTER TAB"
    keys = [getattr(key, name) for name in f"{names} ESCAPE ESCAPE BACKSPACE LCTRL LSHIFT F1 F5 F12 _0 _3 _4".split()]
    documents = [str(path) for path in (built_in_lessons() | built_in_scenarios()).values()]
    Path("log.csv").write_text("t,qw,qx,qy,qz\n0,1,0,0,0\n1,0.7,0,0.7,0\n2,0,0,1,0\n")

    def place():
        width, height = window.get_size()
        across = chance.choice([0.3, 0.3, 1]) * chance.random()  # Most of the controls are in the sidebar.
        return int(across * width), int(chance.choice([chance.random()] * 4 + [0.96, 0.04]) * height)

    def press():
        symbol = chance.choice(keys)
        send("on_key_release" if symbol in down else "on_key_press", symbol, key.MOD_CTRL * (key.LCTRL in down))
        down.symmetric_difference_update({symbol})

    def drag(far=True):
        start, end = place(), place()
        send("on_mouse_press", *start, mouse.LEFT, 0)
        send("on_mouse_drag", *(end if far else start), 0, 0, mouse.LEFT, 0)
        send("on_mouse_release", *(end if far else start), mouse.LEFT, 0)
        loop.frame(0.02)

    def type_text():
        send("on_text", chance.choice(["0", "-1", "1e9", "1e-9", "nan", "0,7", "%s##", "1 0 0 0", "90 90 90", "é"]))
        send("on_key_press", key.ENTER, 0)
        send("on_key_release", key.ENTER, 0)

    def change_mode():
        lab.dialog = None
        lab.visit(chance.choice(list(lab.views)))
        lab.room.panels = [panel.name for panel in lab.view.panels if chance.random() < 0.4]

    def lose_focus():
        send("on_deactivate")
        down.clear()

    moves = {
        press: 60,
        drag: 4,
        lambda: drag(far=False): 8,
        type_text: 5,
        change_mode: 4,
        lose_focus: 3,
        lambda: send("on_mouse_scroll", *place(), 0, chance.uniform(-6, 6)): 4,
        lambda: send("on_file_drop", 0, 0, [chance.choice([*documents, "log.csv", "log.csv", "missing.stl"])]): 1,
        lambda: window.set_size(*chance.choice([(1, 1), (2, 700), (900, 3), (500, 300), (500, 300), (640, 480)])): 1,
    }
    for move in chance.choices(list(moves), list(moves.values()), k=count):
        move()
        if move is press and chance.random() < 0.9:
            continue
        loop.frame(0.05)
        views.add(lab.view.name)
        assert loop.ctx.error == "GL_NO_ERROR"
        assert set(lab.pilot.held) <= {key.symbol_string(symbol).lstrip("_") for symbol in down}, "a key is stuck"
        for stage in loop.screen.stage_area.stages:
            assert all(np.isfinite(numbers_of(shape)).all() for shape in stage.shapes), lab.view.name
            assert np.isfinite(stage.camera.clip_from_world).all()
    print(json.dumps({"views": len(views)}))


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]))
