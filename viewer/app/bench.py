"""What the lab holds for testing other people's work: their simulator, sweeps of it, and a trace to check against."""

from dataclasses import dataclass, field
from pathlib import Path

from viewer.analysis import CheckResult, PulseTestResult
from viewer.analysis.pulse.simulator import Simulator
from viewer.app.sources.base import Source
from viewer.formats.errors import InputError
from viewer.formats.user_code import UserCode


class WatchedCode:
    """A user's simulator, loaded again by `refresh` whenever its file has been saved.

    While the file is broken, `problem` says where, and `simulator` is the last that loaded, if any has.
    """

    def __init__(self, path: Path) -> None:
        self.path = path.absolute()  # A file dialog may change the current folder.
        self.code: UserCode | None = None
        self.simulator: Simulator | None = None
        self.problem = ""
        self._stamp: tuple[int, int] | None = None
        self._load()

    def _stamp_now(self) -> tuple[int, int] | None:
        try:
            facts = self.path.stat()
        except OSError:
            return None
        return facts.st_mtime_ns, facts.st_size

    def refresh(self) -> bool:
        """Return whether it had changed. An editor may remove the file for a moment as it saves."""
        if self._stamp_now() in (None, self._stamp):
            return False
        self._load()
        return True

    def _load(self) -> None:
        self._stamp = self._stamp_now()
        try:
            code = UserCode.read(self.path)
            self.simulator = code.load()
        except InputError as error:
            self.problem = str(error)
        else:
            self.code = code
            self.problem = ""


@dataclass(frozen=True, eq=False)
class Checked:
    source: Source
    reference_name: str
    result: CheckResult


@dataclass
class Bench:
    code: WatchedCode | None = None
    sweeps: dict[object, PulseTestResult] = field(default_factory=dict)  # By the simulator and its settings.
    against: Path | str | None = None
    checked: Checked | None = None
