"""Commands that read a log, ask what it leaves open, and read it again another way."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from viewer.app.commands import command
from viewer.app.commands.checking import CheckAgainst, CheckLaterLogs
from viewer.app.commands.dialogs import LogDialog, QuestionDialog
from viewer.app.commands.messages import ShowDialog
from viewer.app.commands.pointing import AskAboutColumns
from viewer.app.commands.replacing import replace_source
from viewer.app.commands.view_table import apply_view_table
from viewer.app.lab import Lab
from viewer.app.readouts.log_words import in_window_terms
from viewer.app.sources.base import LogImport
from viewer.app.sources.log import LogSource
from viewer.app.state.notices import LOG_WARNINGS
from viewer.app.state.tasks import Progress, Purpose, Task
from viewer.app.testing.references import settings_of_flags
from viewer.app.views.view_model import CheckingView
from viewer.formats.errors import InputError

if TYPE_CHECKING:
    from viewer.formats.logs import Log, LogOptions


@command
class OpenLog:
    """A question is asked. Any other failure shows its columns, or for an essential log ends the program."""

    path: Path
    options: "LogOptions"
    is_essential: bool = False
    keeps_place: bool = False  # It is the log on show, which plays on from where it is.

    def apply(self, lab: Lab) -> None:
        from viewer.formats.logs import read_log

        def read(progress: Progress) -> "Log | InputError":
            try:
                return read_log(self.path, self.options, progress)
            except InputError as error:
                return error

        def arrive(outcome: "Log | InputError") -> None:
            if isinstance(outcome, InputError):
                self._refuse(lab, outcome)
            else:
                ShowLog(LogImport(self.path, self.options, outcome), self.keeps_place).apply(lab)

        if self.is_essential:
            lab.playback.pause()
        lab.cancel_tasks(Purpose.READ_SOURCE)
        lab.tasks.append(Task(f"Reading {self.path.name}", Purpose.READ_SOURCE, self.path, read, arrive))

    def _refuse(self, lab: Lab, error: InputError) -> None:
        from viewer.formats.logs.questions import Question

        if isinstance(error, Question) and (error.answers or error.typed or self.is_essential) and not lab.dialog:
            ShowDialog(QuestionDialog(self.path, self.options, error, self.is_essential)).apply(lab)
        elif self.is_essential:
            lab.fatal_error = error
            lab.is_quitting = True
        elif lab.dialog:
            lab.notices.warn(str(error))
        else:
            AskAboutColumns(
                self.path, self.options, in_window_terms(str(error).replace(str(self.path), self.path.name, 1))
            ).apply(lab)


@command
class TryReading:
    """Read the log on show in another frame, or the other way round."""

    frame: str | None = None
    is_inverted: bool | None = None

    def apply(self, lab: Lab) -> None:
        if not (log_import := lab.source.log_import):
            return
        so_far = options_in_hand(lab, log_import)
        options = replace(so_far, frame=self.frame or so_far.frame)
        if self.is_inverted is not None:
            options = replace(options, invert=self.is_inverted, no_invert=not self.is_inverted)
        lab.source.log_import = log_import._replace(being_tried=options)
        OpenLog(log_import.path, options, keeps_place=True).apply(lab)


def options_in_hand(lab: Lab, log_import: LogImport) -> "LogOptions":
    """A long log takes a while to read again, and what is clicked meanwhile adds to what was clicked before."""
    is_reading = any(task.purpose is Purpose.READ_SOURCE for task in lab.tasks)
    return log_import.being_tried if log_import.being_tried and is_reading else log_import.options


@command
class AnswerQuestion:
    """With no `settings`, its columns are shown instead."""

    dialog: QuestionDialog
    settings: Mapping[str, Any] | None

    def apply(self, lab: Lab) -> None:
        dialog = self.dialog
        if self.settings is None:
            lab.dialog = None
            AskAboutColumns(dialog.path, dialog.options, reference=dialog.reference).apply(lab)
        else:
            ReadThisWay(dialog, replace(dialog.options, **self.settings)).apply(lab)


@command
class ReadThisWay:
    """Close the dialog, and read its file as the log or as the reference."""

    dialog: LogDialog | QuestionDialog
    options: "LogOptions"

    def apply(self, lab: Lab) -> None:
        lab.dialog = None
        if reference := self.dialog.reference:
            CheckAgainst(reference.read_with(self.options)).apply(lab)
        else:
            OpenLog(self.dialog.path, self.options).apply(lab)


class CheckAgain:
    """Both files are read anew, since the program that wrote either may have been run again."""

    def apply(self, lab: Lab) -> None:
        if log_import := lab.source.log_import:
            OpenLog(log_import.path, options_in_hand(lab, log_import), keeps_place=True).apply(lab)
        elif lab.bench.against:
            CheckAgainst(lab.bench.against).apply(lab)


@command
class ApplyFlags:
    """Read the log and the reference as the command would with these flags added, and check again."""

    flags: tuple[str, ...]

    def apply(self, lab: Lab) -> None:
        log_import, reference = lab.source.log_import, lab.bench.against
        if not reference:
            return
        of_log, of_reference = settings_of_flags(self.flags)
        reference = reference.read_with(replace(reference.reading, **of_reference))
        if log_import and of_log:
            CheckLaterLogs(reference).apply(lab)
            OpenLog(log_import.path, replace(log_import.options, **of_log), keeps_place=True).apply(lab)
        else:
            CheckAgainst(reference).apply(lab)


@command
class ShowLog:
    log_import: LogImport
    keeps_place: bool = False

    def apply(self, lab: Lab) -> None:
        from viewer.formats.logs import describe

        log, playback, reference = self.log_import.log, lab.playback, lab.bench.against
        is_checking = isinstance(lab.view, CheckingView)
        replace_source(lab, LogSource(self.log_import))
        if self.keeps_place:
            lab.source.seek(lab.display.state.time_s)
            lab.playback = playback
        else:
            lab.lesson = None
            apply_view_table(lab, {"name": lab.view.name, "plots": True} if is_checking else {"panels": ["log"]})
            lab.layout.body = log.body
        if log.warnings:
            lab.notices.warn(" ".join(map(in_window_terms, log.warnings)), LOG_WARNINGS)
        lab.bench.against = reference and reference.for_log(self.log_import)
        if reference and not lab.bench.against:
            lab.notices.tell(f"{log.name} has no {reference.own_part}, so it is not checked.")
        if lab.bench.against:
            CheckAgainst(lab.bench.against).apply(lab)
        print(*describe(log), sep="\n", flush=True)
