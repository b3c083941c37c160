"""The key table. Menus and buttons ask for the same commands through it."""

from typing import NamedTuple

from viewer.app.commands.attitudes import CopyAttitude, TakeAttitude
from viewer.app.commands.exporting import AskHowToExport
from viewer.app.commands.flying import Pulse, Stop
from viewer.app.commands.lessons import GoBack, GoOn
from viewer.app.commands.live import ZeroHeading
from viewer.app.commands.messages import Dismiss, Quit, ShowKeys
from viewer.app.commands.opening import ASK_TO_OPEN
from viewer.app.commands.saving import ASK_TO_SAVE_FLIGHT
from viewer.app.commands.timeline import ChangeSpeed, PlayOrPause, Reset, StepBy
from viewer.app.commands.viewing import (
    MoveAlongTabs,
    NextView,
    OpenMenus,
    ToggleEquations,
    ToggleFullScreen,
    TogglePlots,
    TogglePresentation,
    ToggleTheme,
    UseCamera,
)
from viewer.app.lab import Command


class Action(NamedTuple):
    label: str
    usual_keys: tuple[str, ...]  # pyglet's names, with CTRL+ in front where Control or Command is held.
    command: Command


# These names are in users' settings files, so they never change.
ACTIONS = {
    "roll_right": Action("Roll right", ("RIGHT", "D"), Pulse((1, 0, 0))),
    "roll_left": Action("Roll left", ("LEFT", "A"), Pulse((-1, 0, 0))),
    "pitch_up": Action("Nose up", ("UP", "W"), Pulse((0, 1, 0))),
    "pitch_down": Action("Nose down", ("DOWN", "S"), Pulse((0, -1, 0))),
    "yaw_right": Action("Yaw right", ("E",), Pulse((0, 0, 1))),
    "yaw_left": Action("Yaw left", ("Q",), Pulse((0, 0, -1))),
    "stop": Action("Stop the body", ("X",), Stop()),
    "zero_heading": Action("Zero a live heading", ("H",), ZeroHeading()),
    "pause": Action("Pause or play", ("SPACE",), PlayOrPause()),
    "step": Action("One step on", ("PERIOD",), StepBy(1)),
    "step_back": Action("One step back", ("COMMA",), StepBy(-1)),
    "reset": Action("Reset", ("R",), Reset()),
    "slower": Action("Slower", ("MINUS",), ChangeSpeed(-1)),
    "faster": Action("Faster", ("EQUAL", "PLUS"), ChangeSpeed(1)),
    "next_step": Action("Lesson: run, reveal, next", ("PAGEDOWN",), GoOn()),
    "previous_step": Action("Previous lesson step", ("PAGEUP",), GoBack()),
    "next_view": Action("Next view", ("V",), NextView()),
    "next_tab": Action("Next tab", ("TAB", "CTRL+PAGEDOWN"), MoveAlongTabs(1)),
    "previous_tab": Action("Previous tab", ("SHIFT+TAB", "CTRL+PAGEUP"), MoveAlongTabs(-1)),
    "menus": Action("Menus", ("F10", "M"), OpenMenus()),
    "plots": Action("Plots", ("P",), TogglePlots()),
    "equations": Action("Equations", ("F",), ToggleEquations()),
    "camera_home": Action("Usual camera", ("0",), UseCamera(None)),
    "camera_front": Action("Front camera", ("1",), UseCamera("front")),
    "camera_side": Action("Side camera", ("2",), UseCamera("side")),
    "camera_top": Action("Top camera", ("3",), UseCamera("top")),
    "camera_chase": Action("Chase camera", ("4",), UseCamera("chase")),
    "theme": Action("Light or dark theme", ("T",), ToggleTheme()),
    "presentation": Action("Presentation mode", ("F5",), TogglePresentation()),
    "full_screen": Action("Full screen", ("F11", "CTRL+F"), ToggleFullScreen()),
    "open": Action("Open…", ("CTRL+O",), ASK_TO_OPEN),
    "save_flight": Action("Save flight…", ("CTRL+S",), ASK_TO_SAVE_FLIGHT),
    "save_picture": Action("Export picture…", ("F12",), AskHowToExport(is_video=False)),
    "copy": Action("Copy the attitude", ("CTRL+C",), CopyAttitude()),
    "paste": Action("Paste an attitude", ("CTRL+V",), TakeAttitude()),
    "keys": Action("List of keys", ("F1",), ShowKeys()),
    "dismiss": Action("Close, or leave full screen", ("ESCAPE",), Dismiss()),
    "quit": Action("Quit", ("CTRL+Q",), Quit()),
}
