"""The state that the window's parts share. It knows no view, panel, key or lesson by name."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from viewer.dynamics.flight import Flight
from viewer.dynamics.scenario import Scenario
from viewer.formats.errors import InputError
from viewer.formats.pictures import Pixels
from viewer.formats.recorder import Recorder
from viewer.formats.settings import Settings
from viewer.formats.tables import Table
from viewer.scene.bodies import BODIES
from viewer.scene.gimbal_scene import Look
from viewer.scene.mesh import Mesh
from viewer.scene.palette import THEMES, Palette
from viewer.ui.flight_source import FlightSource
from viewer.ui.glide import Glide
from viewer.ui.notices import Notices
from viewer.ui.pilot import Pilot
from viewer.ui.preferences import Preferences
from viewer.ui.source import Playback, Source
from viewer.ui.tasks import Task
from viewer.ui.views import make_views

if TYPE_CHECKING:
    from viewer.ui.dialog import Dialog
    from viewer.ui.lesson_run import LessonRun


@dataclass
class Room:
    """How the window is arranged. None of it is saved."""

    panels: list[str] = field(default_factory=list)  # The open ones.
    featured: tuple[str, ...] = ()  # Those that a scenario asked for, which come first.
    overlays: dict[str, bool] = field(default_factory=dict)  # A scenario's say, over the user's settings.
    body: str = "aircraft"
    plots: bool = False
    presenting: bool = False
    full_screen: bool = False
    quitting: bool = False
    folder: Path = field(default_factory=Path)  # Where the file dialogs start.


@dataclass(frozen=True)
class UserModel:
    mesh: Mesh
    path: Path
    nose: str
    up: str


class Lab:
    def __init__(self, preferences: Preferences | None = None) -> None:
        self.preferences = preferences or Preferences()
        self.room, self.notices, self.pilot, self.playback = Room(), Notices(), Pilot(), Playback()
        self.recorder = Recorder()
        self.source: Source = FlightSource(Flight(Scenario()), "", self.pilot)
        self.reading = self.source.reading()
        self.views = make_views()
        self.view = next(iter(self.views.values()))
        self.model: UserModel | None = None
        self.lesson: LessonRun | None = None
        self.glide: Glide | None = None
        self.dialog: Dialog | None = None
        self.tasks: list[Task[Any]] = []
        self.wants_pixels: list[Callable[[Pixels], None]] = []
        self.is_live = False  # With no window to keep alive, work is finished rather than spread over frames.

    @property
    def settings(self) -> Settings:
        return self.preferences.settings

    @property
    def palette(self) -> Palette:
        return THEMES[self.settings.theme]

    @property
    def flight(self) -> Flight | None:
        return self.source.flight if isinstance(self.source, FlightSource) else None

    @property
    def look(self) -> Look:
        overlays = dict.fromkeys(self.settings.hidden, False) | self.room.overlays
        body = self.model.mesh if self.model else BODIES[self.room.body]()
        return Look(self.palette, body, {name for name, is_shown in overlays.items() if not is_shown})

    @property
    def is_moving(self) -> bool:
        return bool(self.glide or self.view.is_busy or (self.view.follows_time and not self.playback.paused))

    def use(self, source: Source) -> None:
        self.source, self.playback, self.reading = source, Playback(), source.reading()

    def start_flight(self, scenario: Scenario, name: str, view: Table) -> Flight:
        flight = Flight(scenario)
        with self.reporting():
            self.recorder.follow(flight, view)
        self.use(FlightSource(flight, name, self.pilot))
        return flight

    def visit(self, name: str) -> None:
        """Change view as a person does, carrying over what makes sense."""
        if name != self.view.name:
            previous, self.view, self.glide = self.view, self.views[name], None
            self.pilot.release_all()
            self.view.enter(self, previous)

    def tick(self, seconds: float) -> None:
        """Let real time pass."""
        if self.view.follows_time and not self.playback.paused:
            self.source.play(seconds * self.playback.speed, self.playback, self.settings.pause_at_switch)
        if self.glide and not self.glide.advance(seconds):
            self.glide = None
        for task in [task for task in self.tasks if task.is_done]:
            self.tasks.remove(task)
            with self.reporting(unless=task.is_essential):
                task.finish()

    def skip_to(self, start_s: float, elapsed_s: float) -> None:
        """Jump to where a run that began at `start_s` will be, with no clock involved."""
        if isinstance(self.source, FlightSource):
            self.source.show_time(start_s + elapsed_s)
        if self.glide and not self.glide.advance(elapsed_s / self.playback.speed - self.glide.elapsed_s + 1e-12):
            self.glide = None

    def refresh(self) -> None:
        """Take the reading that this frame shows."""
        self.reading = self.source.reading()
        self.view.update(self)

    @contextmanager
    def reporting(self, unless: bool = False) -> Iterator[None]:
        """Show a user's mistake as a notice, and carry on."""
        try:
            yield
        except InputError as error:
            if unless:
                raise
            self.notices.warn(str(error))
