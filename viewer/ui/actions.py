"""What each key does. Menus and buttons call the same actions."""

from collections.abc import Callable
from dataclasses import dataclass

from viewer.dynamics.checks import Vector
from viewer.scene.camera import ORBITS
from viewer.ui import files, keymap
from viewer.ui.lab import Lab


@dataclass(frozen=True)
class Action:
    label: str
    run: Callable[[Lab], object]
    direction: Vector | None = None  # Of the pulse, for an action that repeats while its key is held.


def _fly(label: str, direction: Vector) -> Action:
    def pulse(lab: Lab) -> None:
        lab.view.take_controls(lab)
        if lab.flight and lab.view.follows_time:
            lab.flight.pulse(direction)
            lab.playback.stop_at_s = None
            if lab.playback.is_waiting:
                lab.playback.paused = lab.playback.is_waiting = False
        elif lab.view.follows_time:
            lab.notices.tell("A log cannot be flown. Choose New flight in the File menu.")

    return Action(label, pulse, direction)


def _pause(lab: Lab) -> None:
    playback = lab.playback
    if not lab.view.follows_time:
        lab.view.play(lab)
    elif playback.paused:
        playback.paused = playback.is_waiting = False
        if not lab.flight and lab.source.reading().state.time_s >= lab.source.end_s:
            lab.source.reset()
    else:
        playback.pause()
        lab.source.settle()


def _step(lab: Lab, steps: int) -> None:
    if lab.view.follows_time:
        lab.playback.pause()
        lab.source.step_by(steps)


def _reset(lab: Lab) -> None:
    lab.glide, lab.playback.stop_at_s = None, None
    lab.view.reset(lab)


def _turn_page(lab: Lab, pages: int) -> None:
    if lab.lesson:
        lab.lesson.go(lab, lab.lesson.index + pages)
    else:
        lab.notices.tell("Choose a lesson from the Lessons menu first.")


def _next_view(lab: Lab) -> None:
    family = [name for name, view in lab.views.items() if view.group == lab.view.group]
    lab.visit(family[(family.index(lab.view.name) + 1) % len(family)])


def _camera(label: str, preset: str | None) -> Action:
    return Action(label, lambda lab: setattr(lab.view, "orbit", ORBITS[preset] if preset else lab.view.home))


def _toggle(label: str, name: str) -> Action:
    return Action(label, lambda lab: setattr(lab.room, name, not getattr(lab.room, name)))


def _keys(lab: Lab) -> None:
    from viewer.ui.keys_dialog import KeysDialog

    lab.dialog = None if isinstance(lab.dialog, KeysDialog) else KeysDialog({n: a.label for n, a in ACTIONS.items()})


def _dismiss(lab: Lab) -> None:
    if lab.dialog:
        lab.dialog = None
    elif lab.notices.shown:
        lab.notices.shown.clear()
    else:
        lab.room.presenting = lab.room.full_screen = False


def _theme(lab: Lab) -> None:
    lab.preferences.change(theme="light" if lab.settings.theme == "dark" else "dark")


ACTIONS = {
    "roll_right": _fly("Roll right", (1, 0, 0)),
    "roll_left": _fly("Roll left", (-1, 0, 0)),
    "pitch_up": _fly("Nose up", (0, 1, 0)),
    "pitch_down": _fly("Nose down", (0, -1, 0)),
    "yaw_right": _fly("Yaw right", (0, 0, 1)),
    "yaw_left": _fly("Yaw left", (0, 0, -1)),
    "pause": Action("Pause or play", _pause),
    "step": Action("One step on", lambda lab: _step(lab, 1)),
    "step_back": Action("One step back", lambda lab: _step(lab, -1)),
    "reset": Action("Reset", _reset),
    "slower": Action("Slower", lambda lab: lab.playback.change_speed(-1)),
    "faster": Action("Faster", lambda lab: lab.playback.change_speed(1)),
    "next_step": Action("Next lesson step", lambda lab: _turn_page(lab, 1)),
    "previous_step": Action("Previous lesson step", lambda lab: _turn_page(lab, -1)),
    "next_view": Action("Next view", _next_view),
    "plots": _toggle("Plots", "plots"),
    "camera_home": _camera("Usual camera", None),
    "camera_front": _camera("Front camera", "front"),
    "camera_side": _camera("Side camera", "side"),
    "camera_top": _camera("Top camera", "top"),
    "camera_chase": _camera("Chase camera", "chase"),
    "theme": Action("Light or dark theme", _theme),
    "presentation": _toggle("Presentation mode", "presenting"),
    "full_screen": _toggle("Full screen", "full_screen"),
    "open": Action("Open…", files.ask_to_open),
    "save_flight": Action("Save flight…", files.ask_to_save_flight),
    "save_picture": Action("Export picture…", files.ask_to_save_picture),
    "keys": Action("List of keys", _keys),
    "dismiss": Action("Close, or leave full screen", _dismiss),
    "quit": _toggle("Quit", "quitting"),
}


def press(lab: Lab, key: str) -> None:
    if lab.dialog and lab.dialog.take_key(lab, key):
        return
    for name, keys in keymap.bindings(lab.settings.keys).items():
        if key in keys:
            action = ACTIONS[name]
            action.run(lab)
            if action.direction and lab.view.follows_time:
                lab.pilot.hold(key.removeprefix("CTRL+"), action.direction)
            return
