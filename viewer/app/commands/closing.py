"""What is saved, finished and abandoned when the program ends."""

from collections.abc import Callable
from enum import Enum, auto

from viewer.app.commands.dialogs import QuestionDialog
from viewer.app.lab import Lab
from viewer.app.state.error_log import log_error
from viewer.app.state.tasks import Purpose
from viewer.formats.errors import InputError


class Ending(Enum):
    QUIT = auto()
    SIGNAL = auto()  # Exports are cancelled, since somebody wants the program gone.
    CRASH = auto()


def close_lab(lab: Lab, ending: Ending) -> None:
    """Save the recording and the settings, drop the reads and videos, and finish the exports.

    One failure never stops the rest. Raises InputError at the end, with all of them.
    """
    problems = [str(lab.fatal_error)] if lab.fatal_error else []
    if isinstance(lab.dialog, QuestionDialog) and lab.dialog.is_essential:
        problems.append(str(lab.dialog.question))

    def attempt(job: Callable[[], None]) -> None:
        try:
            job()
        except InputError as error:
            problems.append(str(error))
        except Exception as error:
            log_error(error)
            problems.append(f"something could not be saved: {error!r}.")

    attempt(lab.recorder.close)
    attempt(lab.source.close)
    attempt(lambda: lab.bench.use_code(None))
    with lab.safety_net():
        lab.recent_flights.close(is_finished=ending is Ending.QUIT)
    with lab.safety_net():
        lab.preferences.save_changes()
    for purpose in set(Purpose) - {Purpose.EXPORT, Purpose.VIDEO}:
        lab.cancel_tasks(purpose)
    for task in lab.tasks:
        if ending is Ending.SIGNAL or task.purpose is Purpose.VIDEO:
            task.cancel()
        attempt(task.finish)
    if problems:
        raise InputError("\n".join(problems))
