"""Keeps flights' recordings and traces on disk while they are flown."""

import time
from collections.abc import Callable
from pathlib import Path

from viewer.dynamics.flight import Flight
from viewer.dynamics.state import State
from viewer.formats.atomic import cannot_write, free_name, replacing
from viewer.formats.errors import InputError
from viewer.formats.scenarios.scenario import event_text, head_text
from viewer.formats.tables import Table
from viewer.formats.trace import LiveTrace

AUTOSAVE_S = 2.0


class ScenarioRecorder:
    def __init__(self, flight: Flight, view: Table, path: Path) -> None:
        self._flight = flight
        self.view = view
        self.path = path
        self._event_count = 0
        self._events_utf8 = bytearray()
        self._saved: tuple[int, int, Table] | None = None
        flight.on_branch.append(self._forget_events)
        self.save()

    def _forget_events(self, _: State) -> None:
        self._event_count = 0
        self._events_utf8.clear()

    def save(self) -> None:
        flight = self._flight
        progress = (flight.frontier.state.step, flight.revision, self.view)
        if progress == self._saved:
            return
        # Between branches the played events only grow, so a long flight formats just the new ones.
        played = flight.played_events()
        self._events_utf8 += "".join(map(event_text, played[self._event_count :])).encode()
        self._event_count = len(played)
        head = head_text(flight.scenario, flight.frontier.state.time_s, self.view)
        with replacing(self.path) as scratch, scratch.open("wb") as file:
            file.writelines([head.encode(), self._events_utf8])
        self._saved = progress

    close = save


class TraceRecorder:
    """A write that fails is reported by the next save, so that it never interrupts a step."""

    def __init__(self, flight: Flight, path: Path) -> None:
        self._failure: OSError | None = None
        self._is_closed = False  # Its flight may be flown on later, into another file.
        try:
            self._trace = trace = LiveTrace(path)
        except OSError as error:
            raise cannot_write(path, error) from None
        for state in flight.states_so_far():
            self._attempt(trace.append, state)
        flight.on_new_state.append(lambda state: self._attempt(trace.append, state))
        flight.on_branch.append(lambda state: self._attempt(trace.drop_after, state))

    @property
    def path(self) -> Path:
        return self._trace.path

    def _attempt(self, write: Callable[..., None], *state: State) -> None:
        try:
            if not (self._failure or self._is_closed):
                write(*state)
        except OSError as error:
            self._failure = error

    def save(self) -> None:
        self._attempt(self._trace.flush)
        was_at = self.path
        if self._trace.is_displaced:
            self._attempt(lambda: self._trace.move_to(free_name(was_at)))
        if self._failure:
            raise cannot_write(self.path, self._failure)
        if self.path != was_at:
            raise InputError(
                f"{was_at}: another program has replaced it, so the whole trace is now in {self.path.name}."
            )

    def close(self) -> None:
        try:
            self.save()
        finally:
            self._attempt(self._trace.close)
            self._is_closed = True


class Recorder:
    """Writes each flight that it is told to `follow`, once it has been told where by `start`. Raises InputError.

    The first flight goes to the paths given, and each later one to the next free names.
    """

    def __init__(self) -> None:
        self._scenario_path: Path | None = None
        self._trace_path: Path | None = None
        self._followed: tuple[Flight, Table] | None = None
        self._has_begun = False
        self._parts: list[ScenarioRecorder | TraceRecorder] = []
        self._saved_at_s = time.monotonic()

    def start(self, scenario_path: Path | None, trace_path: Path | None) -> None:
        """Begin with the flight last followed, if any."""
        # Windows' file dialog moves the whole process to each folder that it shows.
        self._scenario_path = scenario_path and scenario_path.absolute()
        self._trace_path = trace_path and trace_path.absolute()
        if self._followed:
            self._open_files(*self._followed)

    def follow(self, flight: Flight, view: Table) -> None:
        self._followed = flight, view
        try:
            self.close()
        finally:
            self._open_files(flight, view)

    @property
    def paths(self) -> list[Path]:
        """The files that it has written, is writing, or is about to."""
        return [*filter(None, (self._scenario_path, self._trace_path)), *(part.path for part in self._parts)]

    def _open_files(self, flight: Flight, view: Table) -> None:
        if not self.paths:
            return
        name: Callable[[Path], Path] = free_name if self._has_begun else Path
        self._has_begun = True
        if self._scenario_path:
            self._parts.append(ScenarioRecorder(flight, view, name(self._scenario_path)))
        if self._trace_path:
            self._parts.append(TraceRecorder(flight, name(self._trace_path)))

    def autosave(self) -> None:
        if time.monotonic() > self._saved_at_s + AUTOSAVE_S:
            self.save()

    def save(self) -> None:
        self._saved_at_s = time.monotonic()
        for part in self._parts:
            part.save()

    def close(self) -> None:
        parts, self._parts = self._parts, []
        failure = None
        for part in parts:
            try:
                part.close()
            except InputError as error:
                failure = error
        if failure:
            raise failure
