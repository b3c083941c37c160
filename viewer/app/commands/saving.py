"""Commands that save and export."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from viewer.app.commands.messages import ShowDialog
from viewer.app.dialogs import FileDialog
from viewer.app.lab import Command, Lab
from viewer.app.tasks import Purpose, Task
from viewer.app.view_table import view_table_of
from viewer.dynamics import Event, Scenario, Start, YawPitchRoll
from viewer.dynamics.checks import FieldError
from viewer.formats.atomic import save_text
from viewer.formats.errors import InputError
from viewer.formats.pictures import Pixels, save_png
from viewer.formats.scenario import scenario_text


def _save_scenario(lab: Lab, path: Path, scenario: Scenario) -> None:
    save_text(path, scenario_text(scenario, view_table_of(lab)))
    lab.notices.tell(f"Saved {path.name}")


@dataclass(frozen=True)
class SaveSetUp:
    """The present attitude and rates become the start, with the settings now in force."""

    path: Path

    def apply(self, lab: Lab) -> None:
        try:
            scenario = self._scenario(lab)
        except FieldError as error:
            raise InputError(f"{self.path}: not saved, since it could not be opened again: {error}.") from None
        _save_scenario(lab, self.path, scenario)

    def _scenario(self, lab: Lab) -> Scenario:
        display = lab.source.display_state()
        yaw, pitch, roll = map(math.degrees, display.angles("A", continuous=False))
        p, q, r = map(math.degrees, display.state.rates_rad_s)
        scenario = Scenario(start=Start(euler_deg=YawPitchRoll(yaw=yaw, pitch=pitch, roll=roll), rates_deg_s=(p, q, r)))
        model = lab.source.model
        if not model:
            return scenario
        events = () if model.autopilot.mode == "off" else (Event(autopilot=model.autopilot),)
        return replace(scenario, body=model.body, integrator=model.integrator, keys=model.keys, events=events)


@dataclass(frozen=True)
class SaveFlight:
    path: Path

    def apply(self, lab: Lab) -> None:
        _save_scenario(lab, self.path, lab.source.recording())


@dataclass(frozen=True)
class ExportTrace:
    path: Path

    def apply(self, lab: Lab) -> None:
        name = self.path.name
        write = partial(lab.source.trace_writer(), self.path)
        lab.tasks.append(Task(f"Writing {name}", Purpose.EXPORT, write, lambda _: lab.notices.tell(f"Saved {name}")))


@dataclass(frozen=True)
class ExportPicture:
    """Waits for the next frame, which has no dialog over it."""

    path: Path

    def apply(self, lab: Lab) -> None:
        lab.picture_requests.append(partial(_WritePicture, self.path))


@dataclass(frozen=True)
class _WritePicture:
    path: Path
    pixels: Pixels

    def apply(self, lab: Lab) -> None:
        save_png(self.path, self.pixels)
        lab.notices.tell(f"Saved {self.path.name}")


@dataclass(frozen=True)
class AskToSave:
    title: str
    usual_name: str
    then: Callable[[Path], Command]

    def apply(self, lab: Lab) -> None:
        ShowDialog(FileDialog(self.title, self.then, save_as=self.usual_name)).apply(lab)


ASK_TO_SAVE_SET_UP = AskToSave("Save the present set-up as a scenario", "set-up.toml", SaveSetUp)
ASK_TO_SAVE_FLIGHT = AskToSave("Save the whole flight as a scenario", "flight.toml", SaveFlight)
ASK_TO_EXPORT_TRACE = AskToSave("Export the trace", "trace.csv", ExportTrace)
ASK_TO_EXPORT_PICTURE = AskToSave("Export the view", "view.png", ExportPicture)
