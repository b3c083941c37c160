"""Plays a log on the timeline. Every frame costs the same, however long the log is."""

from bisect import bisect_right
from pathlib import Path
from typing import TYPE_CHECKING

from viewer.dynamics.checks import ZERO
from viewer.dynamics.comparison import Comparison
from viewer.dynamics.gyro import GyroDrive
from viewer.dynamics.parameters import Integrator
from viewer.dynamics.series import thinned
from viewer.dynamics.state import State
from viewer.scene.display_state import DisplayState, between
from viewer.ui.source import HISTORY_POINTS, History, Playback, Source

if TYPE_CHECKING:
    from viewer.formats.logs import Log, LogOptions


class LogSource(Source):
    def __init__(self, log: "Log", path: Path, options: "LogOptions") -> None:
        self.log, self.path, self.options, self.name = log, path, options, path.name
        self.integrator = Integrator(scheme="rk4")  # For the comparison view.
        self.switch_times_s = log.time_s[1:][log.uses_b[1:] != log.uses_b[:-1]].tolist()
        self.gaps_s = log.gaps_s.tolist()
        self._time_s = 0.0

    @property
    def end_s(self) -> float:
        return float(self.log.time_s[-1])

    @property
    def _index(self) -> int:
        return max(int(self.log.time_s.searchsorted(self._time_s, "right")) - 1, 0)

    def _state(self, index: int) -> State:
        log = self.log
        columns = (log.q_WB, log.rates_rad_s, log.angles_a_rad, log.angles_b_rad)
        q_WB, rates, angles_a, angles_b = (tuple(column[index].tolist()) for column in columns)
        sequence = "B" if log.uses_b[index] else "A"
        return State(index, float(log.time_s[index]), sequence, q_WB, rates, angles_a, angles_b, ZERO, ())

    def reading(self) -> DisplayState:
        index = self._index
        before = self._state(index)
        if before.time_s >= self._time_s or index + 1 == len(self.log.time_s):
            return DisplayState(before)
        after = self._state(index + 1)
        state = between(before, after, (self._time_s - before.time_s) / (after.time_s - before.time_s))
        state.step, state.sequence = index, before.sequence
        return DisplayState(state)

    def history(self, start_s: float, end_s: float) -> History:
        log = self.log
        chosen = thinned(log.time_s, start_s, end_s, HISTORY_POINTS)
        columns = (log.time_s, log.q_WB, log.rates_rad_s, log.angles_a_rad)
        return History(*(column[chosen] for column in columns))

    def play(self, seconds: float, playback: Playback, pause_at_switch: bool) -> None:
        stop_s = self.end_s
        coming = bisect_right(self.switch_times_s, self._time_s)
        if pause_at_switch and coming < len(self.switch_times_s):
            stop_s = self.switch_times_s[coming]
        self._time_s = min(self._time_s + seconds, stop_s)
        if self._time_s == stop_s:
            playback.pause()

    def settle(self) -> None:
        self.step_by(0)

    def step_by(self, steps: int) -> None:
        self._time_s = float(self.log.time_s[min(max(self._index + steps, 0), len(self.log.time_s) - 1)])

    def seek(self, time_s: float) -> None:
        self._time_s = min(max(time_s, 0.0), self.end_s)

    def reset(self) -> None:
        self._time_s = 0.0

    def start_comparison(self, lineup: str, from_beginning: bool) -> Comparison:
        drive, index = GyroDrive(self.log.time_s, self.log.rates_rad_s), 0 if from_beginning else self._index
        return Comparison(drive.snapshot_at(index, self._state(index).q_WB, self.integrator), drive.advance, lineup)
