"""Commands that check what is playing against another trace."""

from dataclasses import dataclass
from pathlib import Path

from viewer.analysis import CheckResult
from viewer.app.bench import Checked
from viewer.app.commands.viewing import ShowView
from viewer.app.lab import Lab
from viewer.app.tasks import Progress, Purpose, Task

CHECK_VIEW = "check"


@dataclass(frozen=True)
class CheckAgainst:
    """`reference` is a log, a scenario or a built-in name. It is kept, so that each log opened later is checked too."""

    reference: Path | str

    def apply(self, lab: Lab) -> None:
        from viewer.formats.traces_to_check import check_traces, load_trace

        source = lab.source
        make_trace = source.trace_maker()

        def work(progress: Progress) -> CheckResult:
            trace = make_trace(lambda part: progress(part / 3))
            reference = load_trace(str(self.reference), lambda part: progress((1 + part) / 3), trace.time_s[-1])
            return check_traces(trace, reference)

        def show(result: CheckResult) -> None:
            lab.bench.against = self.reference
            lab.bench.checked = Checked(source, Path(self.reference).name, result)
            lab.views[CHECK_VIEW].change_options(mended=False)

        ShowView(CHECK_VIEW).apply(lab)
        lab.cancel_tasks(Purpose.CHECK)
        lab.tasks.append(Task(f"Checking against {Path(self.reference).name}", Purpose.CHECK, None, work, show))


@dataclass(frozen=True)
class CheckLaterLogs:
    """With None, the checking ends."""

    reference: Path | str | None

    def apply(self, lab: Lab) -> None:
        lab.cancel_tasks(Purpose.CHECK)
        lab.bench.against = self.reference
        lab.bench.checked = None
