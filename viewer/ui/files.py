"""The File menu's commands."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from viewer.dynamics import DivergedError, Event, Scenario, Start, YawPitchRoll
from viewer.dynamics.checks import FieldError
from viewer.formats.atomic import replacing, save_text
from viewer.formats.errors import InputError
from viewer.formats.pictures import Pixels, save_png
from viewer.formats.scenario import scenario_text
from viewer.formats.trace import write_simulation
from viewer.ui.file_dialog import FileDialog
from viewer.ui.lab import Lab
from viewer.ui.log_source import LogSource
from viewer.ui.opening import open_file
from viewer.ui.presentation import present_table
from viewer.ui.tasks import Report, Task


def ask_to_open(lab: Lab) -> None:
    lab.dialog = FileDialog("Open a scenario, lesson, log or model", lab.room.folder, lambda path: open_file(lab, path))


def _ask_to_save(lab: Lab, title: str, name: str, save: Callable[[Lab, Path], None]) -> None:
    lab.dialog = FileDialog(title, lab.room.folder, lambda path: save(lab, path), save_as=name)


def ask_to_save_set_up(lab: Lab) -> None:
    _ask_to_save(lab, "Save the present set-up as a scenario", "set-up.toml", save_set_up)


def ask_to_save_flight(lab: Lab) -> None:
    _ask_to_save(lab, "Save the whole flight as a scenario", "flight.toml", save_flight)


def ask_to_save_trace(lab: Lab) -> None:
    _ask_to_save(lab, "Export the trace", "trace.csv", save_trace)


def ask_to_save_picture(lab: Lab) -> None:
    _ask_to_save(lab, "Export the view", "view.png", save_picture)


def _save_scenario(lab: Lab, path: Path, make: Callable[[], Scenario]) -> None:
    try:
        scenario = make()
    except FieldError as error:
        raise InputError(f"{path}: not saved, since it could not be opened again: {error}.") from None
    save_text(path, scenario_text(scenario, present_table(lab)))
    lab.notices.tell(f"Saved {path.name}")


def save_set_up(lab: Lab, path: Path) -> None:
    """The present attitude and rates become the start, with the settings now in force."""

    def make() -> Scenario:
        reading = lab.source.reading()
        yaw, pitch, roll = map(math.degrees, reading.angles("A", continuous=False))
        p, q, r = map(math.degrees, reading.state.rates_rad_s)
        scenario = Scenario(start=Start(euler_deg=YawPitchRoll(yaw=yaw, pitch=pitch, roll=roll), rates_deg_s=(p, q, r)))
        if not lab.flight:
            return scenario
        model = lab.flight.upcoming.course.model
        events = () if model.autopilot.mode == "off" else (Event(autopilot=model.autopilot),)
        return replace(scenario, body=model.body, integrator=model.integrator, keys=model.keys, events=events)

    _save_scenario(lab, path, make)


def save_flight(lab: Lab, path: Path) -> None:
    if not lab.flight:
        raise InputError("A log has no torques to save as a scenario. Export its trace instead.")
    _save_scenario(lab, path, lab.flight.recording)


def save_trace(lab: Lab, path: Path) -> None:
    source, scenario = lab.source, lab.flight.recording() if lab.flight else Scenario()

    def write(report: Report) -> None:
        if isinstance(source, LogSource):
            from viewer.formats.logs.export import write_trace

            write_trace(source.log, path, report)
            return
        with (
            replacing(path) as scratch,
            scratch.open("w", encoding="utf-8", newline="\n") as file,
            suppress(DivergedError),
        ):
            write_simulation(scenario, file, report)

    lab.tasks.append(Task(f"Writing {path.name}", write, lambda _: lab.notices.tell(f"Saved {path.name}")))


def save_picture(lab: Lab, path: Path) -> None:
    """Waits for the next frame, which has no dialog over it."""

    def write(pixels: Pixels) -> None:
        with lab.reporting():
            save_png(path, pixels)
            lab.notices.tell(f"Saved {path.name}")

    lab.wants_pixels.append(write)
