"""Plays a log on the timeline."""

from bisect import bisect_right
from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from viewer.app.sources.base import HISTORY_POINTS, LogImport, Source, TraceMaker, TraceWriter
from viewer.app.state.key_repeater import KeyRepeater
from viewer.app.state.playback import Playback
from viewer.dynamics.angles import active_sequence
from viewer.dynamics.checks import ZERO
from viewer.dynamics.comparison import Comparison
from viewer.dynamics.flight import History
from viewer.dynamics.gyro import GyroDrive
from viewer.dynamics.parameters import Integrator
from viewer.dynamics.series import thinned
from viewer.dynamics.state import State
from viewer.scene.display_state import DisplayState, between
from viewer.streams.recent import kept_stream

if TYPE_CHECKING:
    from viewer.formats.logs import Log


class RowsSource(Source):
    """Samples, with what is drawn lying between them. Every frame costs the same, however many there are."""

    noun = "A log"
    step_noun = "row"

    def __init__(self, name: str, log: "Log") -> None:
        self.name = name
        self._log = log
        self.switch_times_s = log.time_s[1:][log.uses_b[1:] != log.uses_b[:-1]].tolist()
        self.gaps_s = log.gaps_s.tolist()
        self._time_s = 0.0
        self._integrator = Integrator(scheme="rk4")
        self._comparison: Comparison | None = None
        self._drive: GyroDrive | None = None

    @property
    def end_s(self) -> float:
        return float(self._log.time_s[-1])

    @property
    def integrator(self) -> Integrator:
        return self._integrator

    def change_integrator(self, changes: Mapping[str, Any]) -> None:
        self._integrator = replace(self._integrator, **changes)
        if self._comparison:
            self._comparison.is_orphaned = True

    @property
    def _row(self) -> int:
        return max(int(self._log.time_s.searchsorted(self._time_s, "right")) - 1, 0)

    def _state(self, row: int) -> State:
        log = self._log
        columns = (log.q_WB, log.rates_rad_s, log.angles_a_rad, log.angles_b_rad)
        q_WB, rates, angles_a, angles_b = (tuple(column[row].tolist()) for column in columns)
        sequence = "B" if log.uses_b[row] else "A"
        return State(row, float(log.time_s[row]), sequence, q_WB, rates, angles_a, angles_b, ZERO, ())

    def display_state(self) -> DisplayState:
        row = self._row
        before = self._state(row)
        if before.time_s >= self._time_s or row + 1 == len(self._log.time_s):
            return DisplayState(before)
        after = self._state(row + 1)
        state = between(before, after, (self._time_s - before.time_s) / (after.time_s - before.time_s))
        return DisplayState(replace(state, step=row, sequence=active_sequence(state.angles_a_rad[1])))

    def history(self, start_s: float, end_s: float, most: int = HISTORY_POINTS) -> History:
        log = self._log
        chosen = thinned(log.time_s, start_s, end_s, most)
        columns = (log.time_s, log.q_WB, log.rates_rad_s, log.angles_a_rad, log.angles_b_rad)
        return History(*(column[chosen] for column in columns))

    def play(self, seconds: float, playback: Playback, pause_at_switch: bool) -> None:
        stop_s = self.end_s
        coming = bisect_right(self.switch_times_s, self._time_s)
        if pause_at_switch and coming < len(self.switch_times_s):
            stop_s = self.switch_times_s[coming]
        self._time_s = min(self._time_s + seconds, stop_s)
        if self._time_s == stop_s:
            playback.pause()

    def step_by(self, steps: int) -> None:
        row = min(max(self._row + steps, 0), len(self._log.time_s) - 1)
        self._time_s = float(self._log.time_s[row])

    def seek(self, time_s: float) -> None:
        self._time_s = min(max(time_s, 0.0), self.end_s)

    def copy(self, key_repeater: KeyRepeater) -> Source:
        other = copy(self)
        other._comparison = None
        return other

    def start_comparison(self, lineup: str, from_beginning: bool) -> Comparison:
        self._drive = drive = GyroDrive(self._log.time_s, self._log.rates_rad_s)
        row = 0 if from_beginning else self._row
        origin = drive.snapshot_at(row, self._state(row).q_WB, self._integrator)
        self._comparison = Comparison(origin, drive.advance, lineup)
        return self._comparison

    def trace_writer(self) -> TraceWriter:
        from viewer.formats.logs.export import write_trace

        return partial(write_trace, self._log)


class LogSource(RowsSource):
    """A file's rows."""

    def __init__(self, log_import: LogImport) -> None:
        kept = kept_stream(log_import.path)
        super().__init__(kept.title if kept else log_import.path.name, log_import.log)
        self.log_import = log_import

    def trace_maker(self) -> TraceMaker:
        from viewer.analysis.check.inputs import as_written

        assert self.log_import
        return partial(as_written, self._log, self.log_import.path, self.log_import.options)
