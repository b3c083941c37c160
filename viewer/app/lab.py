"""The state that the window's parts share. It knows no view, panel, key or lesson by name."""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple, Protocol, TypeVar

from viewer.app.export.shots import PictureRequest, VideoExport
from viewer.app.lessons.run import LessonRun
from viewer.app.readouts.live_numbers import Quantity
from viewer.app.sources.base import Source
from viewer.app.sources.flight import FlightSource
from viewer.app.state.clipboard import Clipboard
from viewer.app.state.clock import Clock
from viewer.app.state.error_log import log_error
from viewer.app.state.host import Host
from viewer.app.state.key_repeater import KeyRepeater
from viewer.app.state.layout import Layout, ViewLayout
from viewer.app.state.notices import LOG_WARNINGS, MISTAKE, Notices
from viewer.app.state.playback import Playback
from viewer.app.state.preferences import Preferences
from viewer.app.state.tasks import Purpose, Task
from viewer.app.state.tween import Tween
from viewer.app.testing.bench import Bench
from viewer.app.views.view_keys import table_of
from viewer.app.views.view_model import ViewModel
from viewer.dynamics.flight import Flight
from viewer.dynamics.model import Model
from viewer.dynamics.scenario import Scenario
from viewer.formats.errors import InputError
from viewer.formats.scenarios.recent_flights import RecentFlights
from viewer.formats.scenarios.recorder import Recorder
from viewer.formats.settings import Settings
from viewer.formats.tables import Table
from viewer.scene.bodies import BODIES
from viewer.scene.gimbal_scene import Look
from viewer.scene.mesh import Mesh
from viewer.scene.palette import THEMES, Palette

# After a stall or a drag of the window, the time lost beyond this is dropped rather than caught up.
LONGEST_FRAME_S = 0.1
_MOST_FAILED_FRAMES = 5


ViewT = TypeVar("ViewT", bound=ViewModel[Any])


class Command(Protocol):
    """A change to the lab. It may raise InputError, which the user then sees as a notice."""

    def apply(self, lab: "Lab") -> None: ...


class Offer(NamedTuple):
    """A button on a notice."""

    label: str
    command: Command


class Dialog:
    """A question that has the keyboard and the mouse until it is closed. There is one at a time."""


class UserModel(NamedTuple):
    mesh: Mesh
    path: Path
    nose: str
    up: str
    warnings: tuple[str, ...] = ()


class Lab:
    """Everything that the window shows. The first of `view_types` is the default view.

    Input and drawing only read it and call `request`. Once a frame, `advance` applies the requests, lets time pass and
    updates the view. The methods that change it are for commands alone.
    """

    def __init__(
        self,
        view_types: Sequence[type[ViewModel[Any]]],
        preferences: Preferences | None = None,
        is_live: bool = False,
        recent_folder: Path | None = None,
    ) -> None:
        """With no window to keep alive, long work is finished at once and unexpected errors are raised."""
        self.is_live = is_live
        self.preferences = preferences or Preferences()
        self.clock = Clock()
        self.clipboard = Clipboard()
        self.host = Host()
        self.notices = Notices[Offer](self.clock)
        self.key_repeater = KeyRepeater(self.clock)
        self.recorder = Recorder()
        self.recent_flights = RecentFlights(recent_folder)
        self.bench = Bench()
        self.tasks: list[Task[Any]] = []
        self.folder = Path()  # Where the file dialogs start.

        flight = Flight(Scenario())
        self.recent_flights.follow(flight, "", {})
        self.recorded_flight: Flight | None = flight
        self.source: Source = FlightSource(flight, "", self.key_repeater, is_live)
        self.playback = Playback()
        self.display = self.source.display_state()
        self.views = {kind.name: kind(self.source, self.bench) for kind in view_types}
        self.view = self.default_view = self.views[view_types[0].name]
        self.layout = Layout(self.usual_view_layouts())
        self.tween: Tween | None = None
        self.lesson: LessonRun | None = None
        self.before_lesson: Command | None = None  # Brings back what the lesson replaced.
        self.dialog: Dialog | None = None
        self.user_model: UserModel | None = None
        self.picture_requests: list[PictureRequest[Command]] = []
        self.video_exports: list[VideoExport[Lab]] = []

        self.is_quitting = False
        self.fatal_error: InputError | None = None  # What the program is to end with.
        self._requests: deque[Command] = deque()
        self._numbers: dict[str, Quantity] | None = None
        self._has_failed = False
        self._failed_frames = 0

    @property
    def settings(self) -> Settings:
        return self.preferences.settings

    @property
    def palette(self) -> Palette:
        return THEMES[self.settings.theme]

    @property
    def look(self) -> Look:
        overlays = dict.fromkeys(self.settings.hidden, False) | self.layout.overlays
        body = self.user_model.mesh if self.user_model else BODIES[self.layout.body]()
        return Look(self.palette, body, {name for name, is_shown in overlays.items() if not is_shown})

    @property
    def numbers(self) -> Mapping[str, Quantity]:
        """The view's live numbers, worked out once for each update."""
        self._numbers = self._numbers or self.view.values()
        return self._numbers

    @property
    def view_layout(self) -> ViewLayout:
        return self.layout.of_views[self.view.family or self.view.name]

    def view_of(self, role: type[ViewT]) -> ViewT:
        """Return the view of a class such as `PosableView`, which says what a command may ask of it."""
        return next(view for view in self.views.values() if isinstance(view, role))

    def usual_view_layouts(self) -> dict[str, ViewLayout]:
        return {view.family or view.name: ViewLayout(view.opens_with_plots) for view in self.views.values()}

    @property
    def is_playing(self) -> bool:
        return self.view.follows_time and not self.playback.paused

    @property
    def is_time_running(self) -> bool:
        return self.is_playing and not self.source.is_waiting

    @property
    def is_moving(self) -> bool:
        return self.is_time_running or self.tween is not None or self.view.is_busy

    @property
    def has_requests(self) -> bool:
        return bool(self._requests)

    def request(self, command: Command) -> None:
        self._requests.append(command)

    def advance(self, elapsed_s: float, rested_s: float = 0.0) -> bool:
        """Do a frame's work, short of drawing it. `rested_s` is how long the loop meant to wait, which is no stall.

        Return whether the picture may have changed, other than by the source playing on.
        """
        self._failed_frames = self._failed_frames + 1 if self._has_failed else 0
        self._has_failed = False
        self.clock.now_s += elapsed_s
        was_playing, was_at = self.is_playing, (self.view, self.lesson)
        was_animated = self.tween is not None or self.view.is_busy or self.view.moves_by_itself
        has_applied, has_news = self._apply_requests(), False
        with self.safety_net():
            has_news = self.source.poll()
        with self.safety_net():
            # The time since the last frame is not owed to a motion that has only now been started.
            self._let_time_pass(min(elapsed_s, rested_s + LONGEST_FRAME_S) if was_playing or was_animated else 0.0)
        with self.safety_net():
            self.update_view()
        if has_applied and self.view.follows_time:
            self._note_view_of_flight()
        has_moved_on = was_at != (self.view, self.lesson)
        self.layout.is_welcoming &= not has_moved_on
        has_expired = self.notices.expire(has_moved_on)
        has_changed = has_applied or has_news or has_expired or self._has_failed
        return was_animated or was_playing != self.is_playing or has_changed

    def _note_view_of_flight(self) -> None:
        """So that it comes back as it was last seen, but with the readouts that a lesson may have hidden."""
        table = table_of(self.view, self.layout)
        self.recent_flights.note_view({key: value for key, value in table.items() if key != "numbers"})

    def _apply_requests(self) -> bool:
        """Return whether there were any. A finished task counts as one, and so does saved code."""
        has_applied = self.has_requests
        while self._requests:
            with self.safety_net(MISTAKE):
                self._requests.popleft().apply(self)
        for task in [task for task in self.tasks if task.is_done]:
            self.tasks = [other for other in self.tasks if other is not task]
            has_applied = True
            with self.safety_net():
                task.finish()
        self.video_exports = [export for export in self.video_exports if not export.is_over]
        if self.bench.code and (loading := self.bench.code.follow(self.source.model or Model())):
            self.tasks.append(loading)
            has_applied = True
        return has_applied

    def _let_time_pass(self, seconds: float) -> None:
        if self.is_playing:
            self.source.play(seconds * self.playback.speed, self.playback, self.settings.pause_at_switch)
        if self.view.moves_by_itself:
            self.view.own_time_s += seconds
        if self.tween:
            self.move_tween_to(self.tween.elapsed_s + seconds)

    def move_tween_to(self, elapsed_s: float) -> None:
        if not self.tween:
            return
        self.tween.elapsed_s = elapsed_s
        self.view.change_options(**self.tween.values())
        if self.tween.is_done:
            self.tween = None

    def update_view(self) -> None:
        self._numbers = None
        self.display = self.source.display_state()
        self.view.update(self.source, self.display, self.is_live)
        if task := self.view.needed_task():
            self.tasks.append(task)
        if self.lesson:
            self.lesson.follow(self.view, self.numbers, self.display.state.time_s)

    def use_source(self, source: Source) -> None:
        self.cancel_tasks(Purpose.READ_SOURCE)  # What was asked for earlier must not arrive later.
        self.cancel_tasks(Purpose.CHECK)
        self.bench.forget_check()
        if self.bench.against and self.bench.against.own_part:
            self.bench.against = None  # It belongs to the log that is going.
        self.key_repeater.release_all()
        self.notices.forget(MISTAKE)
        self.notices.forget(LOG_WARNINGS)
        with self.safety_net(holds_everywhere=True):
            self.recent_flights.close()
        with self.safety_net(holds_everywhere=True):
            if source is not self.source:
                self.source.close()
        for view_layout in self.layout.of_views.values():
            view_layout.plot_zoom = None
        self.source = source
        self.recorded_flight = None
        self.playback = Playback()

    def use_flight(self, flight: Flight, name: str, view_table: Table) -> None:
        self.use_source(FlightSource(flight, name, self.key_repeater, self.is_live))
        self.record(flight, view_table)

    def record(self, flight: Flight, view_table: Table) -> None:
        """Keep the source's flight under Recent flights, and in any files that were asked for."""
        self.recorded_flight = flight
        self.recent_flights.follow(flight, self.source.name, view_table)
        with self.safety_net(holds_everywhere=True):
            self.recorder.follow(flight, view_table)

    def cancel_tasks(self, purpose: Purpose) -> None:
        """They are forgotten at once, and stop at their next report of progress."""
        for task in self.tasks:
            if task.purpose is purpose:
                task.cancel()
        self.tasks = [task for task in self.tasks if task.purpose is not purpose]

    @contextmanager
    def safety_net(self, topic: str = "", holds_everywhere: bool = False) -> Iterator[None]:
        """Show a user's mistake as a notice. Log any other error, and carry on in the default view."""
        try:
            yield
        except InputError as error:
            self.notices.warn(str(error), topic, holds_everywhere)
        except Exception as error:
            if not self.is_live or self._failed_frames >= _MOST_FAILED_FRAMES:
                raise
            self._recover_from(error)

    def _recover_from(self, error: Exception) -> None:
        log_path = log_error(error)
        self._has_failed = True
        self.view = self.default_view
        self._numbers = None
        self.layout.of_views = self.usual_view_layouts()
        self.tween = None
        self.dialog = None
        self.cancel_tasks(Purpose.VIDEO)
        self.key_repeater.release_all()
        if self._failed_frames:  # That was not enough, so set aside whatever else may be at fault.
            self.lesson = None
            self.user_model = None
            self.playback.pause()
        details = f"The details are in {log_path}." if log_path else "The details have been printed."
        words = f"Gimbal Lab met an error of its own ({type(error).__name__}). The flight is kept. {details}"
        self.notices.warn(words, holds_everywhere=True)
