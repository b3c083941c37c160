"""Opens scenarios, lessons, logs and models. A file that is refused leaves the flight in progress as it was."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from viewer.dynamics.model import scenario_warnings
from viewer.formats.document import Document, load_document
from viewer.formats.errors import InputError
from viewer.scene.mesh import Mesh
from viewer.ui.lab import Lab, UserModel
from viewer.ui.lesson_run import LessonRun
from viewer.ui.log_source import LogSource
from viewer.ui.presentation import check_presentation, present
from viewer.ui.tasks import Report, Task

if TYPE_CHECKING:
    from viewer.formats.logs import Log, LogOptions

MODEL_SUFFIXES = (".glb", ".gltf", ".obj", ".stl")


def show_document(lab: Lab, document: Document) -> None:
    lab.lesson = LessonRun(document.lesson) if document.lesson else None
    if lab.lesson:
        lab.lesson.go(lab, 0)
        return
    lab.start_flight(document.scenario, document.path.stem if document.path else "", document.view)
    present(lab, document.view)
    for warning in scenario_warnings(document.scenario, most=2):
        lab.notices.warn(f"Warning: {warning}.")


def open_file(lab: Lab, path: Path) -> None:
    suffix = path.suffix.lower()
    if suffix in MODEL_SUFFIXES:
        open_model(lab, path)
    elif suffix == ".toml" or path.name.lower().endswith(".toml.txt"):  # Notepad likes to add .txt.
        with lab.reporting():
            document = load_document(path)
            check_presentation(document)
            show_document(lab, document)
    else:
        from viewer.formats.logs import LogOptions

        open_log(lab, path, LogOptions())


def open_log(lab: Lab, path: Path, options: "LogOptions", is_essential: bool = False) -> None:
    """An essential log's failure ends the program. Any other's opens the overrides, which may be the mend."""
    from viewer.formats.logs import describe, read_log
    from viewer.ui.log_dialog import LogDialog

    def read(report: Report) -> "Log | InputError":
        try:
            return read_log(path, options, report)
        except InputError as error:
            if is_essential:
                raise
            return error

    def show(log: "Log | InputError") -> None:
        if isinstance(log, InputError):
            lab.dialog = LogDialog(path, options, str(log))
            return
        print(*describe(log), sep="\n", flush=True)
        lab.use(LogSource(log, path, options))
        lab.lesson = None
        present(lab, {"panels": ["log"]})
        for note in log.notes:
            if note.startswith("Warning"):
                lab.notices.warn(note)

    lab.tasks.append(Task(f"Reading {path.name}", read, show, is_essential))


def load_model(path: Path, nose: str | None, up: str | None) -> UserModel:
    from viewer.formats.mesh import read_mesh

    loaded = read_mesh(path, nose, up)
    vertices = np.hstack([loaded.positions, loaded.normals, loaded.colours], dtype=float)
    return UserModel(Mesh(vertices, loaded.triangles, two_sided=True), path, loaded.nose, loaded.up)


def open_model(lab: Lab, path: Path, nose: str | None = None, up: str | None = None) -> None:
    def show(model: UserModel) -> None:
        lab.model = model
        lab.notices.tell(f"{path.name}: nose {model.nose}, up {model.up}. The View menu changes these.")

    lab.tasks.append(Task(f"Reading {path.name}", lambda _: load_model(path, nose, up), show))
