"""The files that a save or an export must not replace."""

from collections.abc import Iterator
from pathlib import Path

from viewer.app.lab import Lab
from viewer.app.state.tasks import Purpose
from viewer.formats.atomic import is_same_file
from viewer.formats.errors import InputError


def _files_in_use(lab: Lab) -> Iterator[tuple[Path, str]]:
    if lab.source.log_import:
        yield lab.source.log_import.path, "is the log that is open"
    if lab.user_model:
        yield lab.user_model.path, "is the model that is open"
    for path in lab.bench.code.files if lab.bench.code else ():
        yield path, "is part of the simulator that is running"
    if lab.bench.against:
        yield Path(lab.bench.against.path), "is the trace that is checked against"
    for path in lab.recorder.paths:
        yield path, "is where this flight is being recorded"
    for task in lab.tasks:
        if task.path:
            yield (
                task.path,
                "is still being written" if task.purpose in (Purpose.EXPORT, Purpose.VIDEO) else "is being read",
            )


def refuse_if_in_use(lab: Lab, path: Path) -> None:
    """Raises InputError."""
    for used, reason in _files_in_use(lab):
        if is_same_file(path, used):
            raise InputError(f"{path.name} {reason}. Choose another name.")
