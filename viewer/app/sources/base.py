"""What every source provides, and what it may."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from viewer.analysis.pulse.guest import GuestFlight
from viewer.analysis.pulse.last_pulse import LastPulse
from viewer.analysis.pulse.simulator import Simulator
from viewer.app.state.key_repeater import KeyRepeater
from viewer.app.state.playback import Playback
from viewer.app.state.tasks import Progress
from viewer.dynamics.checks import Vector
from viewer.dynamics.comparison import Comparison
from viewer.dynamics.flight import History
from viewer.dynamics.model import Model
from viewer.dynamics.parameters import Integrator, Start
from viewer.dynamics.press import Press
from viewer.dynamics.scenario import Scenario
from viewer.dynamics.simulation import Snapshot
from viewer.dynamics.torque_history import Torques
from viewer.formats.errors import InputError
from viewer.geometry.arrays import Array
from viewer.geometry.quaternion import matrix_from_quaternion
from viewer.scene.display_state import DisplayState, drift_of

if TYPE_CHECKING:
    from viewer.analysis.check.inputs import Trace
    from viewer.formats.logs import Log, LogOptions
    from viewer.streams.stream import Stream

HISTORY_POINTS = 320  # About one for each pixel of a plot.
TraceMaker = Callable[[Progress], "Trace"]
TraceWriter = Callable[[Path, Progress], None]


class LogImport(NamedTuple):
    """How a file was read."""

    path: Path
    options: "LogOptions"
    log: "Log"
    being_tried: "LogOptions | None" = None  # With which it was last set to be read again.


class Source(ABC):
    """An attitude on a timeline. In each frame the lab calls `poll`, `play` and `display_state`, and at last `close`.

    The abstract methods are all that a kind must have. The rest are abilities, which are absent unless it overrides
    them, and the window offers only those that are present.
    """

    name: str
    noun: str  # For messages, such as "A log".
    step_noun = "step"
    switch_times_s: Sequence[float] = ()
    gaps_s: Sequence[Sequence[float]] = ()

    can_fly = False  # Whether it takes `pulse`, `act` and `fly_from`.
    is_integrated = False  # Then sequences A and B take turns. Else the usual angles, those of A, are shown.
    has_lessons_autopilot = False
    presses: Sequence[Press] = ()
    log_import: LogImport | None = None
    stream: "Stream | None" = None  # With one, it takes `zero_heading` and `read_with`.
    is_following = False  # Whether it shows the newest sample of its stream.
    kept_path: Path | None = None  # Where `autosave` keeps it.

    @property
    @abstractmethod
    def end_s(self) -> float:
        """How far the timeline reaches."""

    @property
    @abstractmethod
    def integrator(self) -> Integrator:
        """The settings that a comparison's entrants start with."""

    @abstractmethod
    def change_integrator(self, changes: Mapping[str, Any]) -> None: ...

    @abstractmethod
    def display_state(self) -> DisplayState: ...

    @abstractmethod
    def history(self, start_s: float, end_s: float, most: int = HISTORY_POINTS) -> History: ...

    @abstractmethod
    def play(self, seconds: float, playback: Playback, pause_at_switch: bool) -> None:
        """Move on by simulated seconds."""

    @abstractmethod
    def step_by(self, steps: int) -> None: ...

    @abstractmethod
    def seek(self, time_s: float) -> None:
        """Go toward a time, as far as is quick."""

    @abstractmethod
    def start_comparison(self, lineup: str, from_beginning: bool) -> Comparison:
        """Start all entrants from the first attitude or from the present one."""

    @abstractmethod
    def trace_writer(self) -> TraceWriter:
        """Return a function that writes the trace as it now stands, and is safe in another thread."""

    def poll(self) -> bool:
        """Take in what has arrived. Return whether there is news of it, other than the motion."""
        return False

    @property
    def is_growing(self) -> bool:
        """Whether samples are arriving."""
        return False

    @property
    def is_waiting(self) -> bool:
        """Whether playing would not move its time, until `poll` brings more."""
        return False

    def zero_heading(self) -> None:
        raise InputError("That is for live input. Choose Connect in the File menu.")

    def read_with(self, options: "LogOptions | None") -> None:
        raise InputError(f"{self.noun} has no stream to read.")

    def autosave(self) -> None:  # noqa: B027 (most have nothing to do)
        """Keep what only it holds. Raises InputError."""

    def close(self) -> None:  # noqa: B027
        """Let go of any connection. What it has can still be played. Raises InputError."""

    @property
    def timeline_s(self) -> float:
        """How much the timeline shows."""
        return self.end_s

    @property
    def known_until_s(self) -> float:
        """How far its `history` reaches."""
        return self.end_s

    def settle(self) -> None:
        """Come to rest on a whole step."""
        self.step_by(0)

    def show_time(self, time_s: float) -> None:
        """Go to exactly this time, however long that takes."""
        self.seek(time_s)

    def reset(self) -> None:
        self.seek(0.0)

    @property
    def has_input(self) -> bool:
        """Whether the person has added to it, so that its `recording` is worth keeping."""
        return False

    @property
    def revision(self) -> int:
        """It changes whenever the motion does, so that what was found of the old one is not shown as current."""
        return 0

    @property
    def has_ended(self) -> bool:
        return self.display_state().state.time_s >= self.end_s

    @property
    def model(self) -> Model | None:
        """The body, autopilot and fixed dt behind the motion, where they are known."""
        return None

    def entrant_matrix(self, entrant: Snapshot, display: DisplayState) -> Array:
        """Return the matrix to draw one of a comparison's entrants with, drift included."""
        R_WB = matrix_from_quaternion(entrant.state.q_WB)
        drift = drift_of(entrant)
        return R_WB if drift is None else R_WB @ drift

    def trace_maker(self) -> TraceMaker:
        """Return a function that gives the whole motion to check, and is safe in another thread."""
        raise InputError(f"{self.noun} cannot be checked. Export its trace, and open that.")

    def copy(self, key_repeater: KeyRepeater) -> "Source":
        """Return the same motion on a timeline of its own, to be exported as a video."""
        raise InputError(f"{self.noun} cannot be exported as a video. Export its trace, and open that.")

    def start_guest(self, simulator: Simulator, from_beginning: bool) -> GuestFlight | None:
        """Fly another simulator under the same torques, where those are known."""
        return None

    def torques(self, start_s: float, end_s: float) -> Torques:
        return {}

    def has_restarted_since(self, step: int) -> bool:
        return False

    def last_pulse(self) -> LastPulse | None:
        """The last press until now, unless the body has been put back to its start since."""
        return None

    def recording(self) -> Scenario:
        raise InputError(f"{self.noun} has no torques to save as a scenario. Export its trace instead.")

    @property
    def refusal_to_fly(self) -> str:
        return f"{self.noun} cannot be flown. Choose New flight in the File menu."

    def pulse(self, direction: Vector) -> None:
        raise InputError(self.refusal_to_fly)

    def act(self, fields: Mapping[str, Any]) -> None:
        """Add an event with these fields. Raises InputError for a bad value."""
        raise InputError(self.refusal_to_fly)

    def fly_from(self, start: Start) -> None:
        raise InputError(self.refusal_to_fly)
