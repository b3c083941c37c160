"""Drives the real program on a virtual screen, from outside."""

import os
import subprocess
import time

import numpy as np
from PIL import ImageGrab

from tests.support import PROGRAM
from viewer.formats.scenarios.document import load_document
from viewer.formats.settings import settings_path


def wait_for(condition, what):
    deadline_s = time.monotonic() + 30
    while not (found := condition()):
        assert time.monotonic() < deadline_s, f"gave up waiting for {what}"
        time.sleep(0.05)
    return found


class Window:
    def __init__(self, display, folder, *arguments, program=PROGRAM, file_dialogs="built-in"):
        settings_path().parent.mkdir(exist_ok=True)
        if not settings_path().exists():
            settings_path().write_text(f'file_dialogs = "{file_dialogs}"')
        self.display, self.env = display, os.environ | {"DISPLAY": display}
        self.record, self.csv = folder / "flight.toml", folder / "flight.csv"
        command = [*program, *map(str, arguments), "--record", self.record, "--csv", self.csv, "--size", "1000x600"]
        self.process = subprocess.Popen(command, env=self.env, stderr=subprocess.PIPE, text=True)
        self.id = wait_for(self.find, "the window")
        self.xdotool("windowmove", self.id, 0, 0, "windowfocus", "--sync", self.id, "mousemove", 1300, 800)
        wait_for(lambda: self.pixels().std() > 10, "the first frame")

    def find(self):
        return self.xdotool("search", "--onlyvisible", "--name", "^Gimbal Lab")

    def xdotool(self, *words):
        return subprocess.run(
            ["xdotool", *map(str, words)], env=self.env, capture_output=True, text=True
        ).stdout.strip()

    def recording(self):
        wait_for(self.record.exists, "the recording")
        return load_document(self.record).scenario

    def impulses(self):
        return [event.impulse for event in self.recording().events if event.impulse]

    def click(self, x, y):
        self.xdotool("mousemove", "--window", self.id, round(x), round(y), "click", 1)

    def title(self):
        return self.xdotool("getwindowname", self.id)

    def pixels(self):
        return np.asarray(ImageGrab.grab((0, 0, 1000, 600), xdisplay=self.display))

    def quit(self):
        self.xdotool("key", "ctrl+q")
        assert (self.process.wait(30), self.process.stderr.read()) == (0, "")
