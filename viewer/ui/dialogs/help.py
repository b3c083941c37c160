"""A start for newcomers, and what this program is."""

import platform

from viewer import __version__
from viewer.app.commands.dialogs import AboutDialog, WelcomeDialog
from viewer.app.commands.messages import CloseDialog, CopyText
from viewer.app.commands.opening import OpenFile
from viewer.app.input import keymap
from viewer.app.lab import Lab
from viewer.formats.scenarios.document import built_in_lessons
from viewer.formats.settings import config_folder
from viewer.ui.dialogs.base import Form
from viewer.ui.widgets import controls, layout, text

_FIRST_LESSONS = {"Lesson: the order of rotations": "order", "Lesson: gimbal lock": "gimbal-lock"}


class WelcomeForm(Form):
    title = "Start here"
    width = 640.0

    def __init__(self, dialog: WelcomeDialog, lab: Lab) -> None:
        pass

    def draw(self, lab: Lab) -> None:
        def keys(*actions: str) -> str:
            return " and ".join(keymap.first_caption(lab, action) or "(no key)" for action in actions)

        flying = (
            f"{keys('roll_left', 'roll_right')} roll, {keys('pitch_up', 'pitch_down')} pitch, and "
            f"{keys('yaw_left', 'yaw_right')} yaw. Each press is one small kick. The three rings show yaw, pitch and "
            "roll, in the colours of the large numbers. Drag the picture to look around."
        )
        parts = {
            "Fly": flying,
            "See gimbal lock": f"Hold {keys('pitch_up')} and watch the A and B tab as the nose passes straight up.",
            "Set an attitude": "Under Pose, drag the rings, or paste angles, a quaternion or a matrix.",
            "Test your code": "Under Test, each key press gets a verdict, for our simulator or for your own.",
            "Bring your own": "Drop a flight log, a phone's recording or a 3D model on the window.",
            "Try anything": "Rest the pointer on a term to have it explained. File, Recent flights keeps what you fly.",
        }
        for heading, words in parts.items():
            text.paragraph(heading, lab.palette.accent, bold=True)
            text.paragraph(words)
            layout.gap(0)
        if clicked := controls.button_row(*_FIRST_LESSONS):
            lab.request(CloseDialog())
            lab.request(OpenFile(built_in_lessons()[_FIRST_LESSONS[clicked]]))


class AboutForm(Form):
    title = "About Gimbal Lab"

    def __init__(self, dialog: AboutDialog, lab: Lab) -> None:
        self._lines = [
            f"Gimbal Lab {__version__}",
            f"Renderer: {lab.host.renderer}",
            f"Python {platform.python_version()} on {platform.system()} {platform.release()}, {platform.machine()}",
            f"Settings, recent flights and the error log: {config_folder()}",
        ]

    def draw(self, lab: Lab) -> None:
        for line in self._lines:
            text.paragraph(line)
        if controls.button("Copy for a bug report", is_flat=False):
            lab.request(CopyText("\n".join(self._lines)))
