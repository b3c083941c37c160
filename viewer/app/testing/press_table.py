"""The verdict on each press of a flight."""

import time
from collections.abc import Iterator, Sequence
from functools import partial
from math import inf
from typing import NamedTuple

from viewer.analysis import PulseCase
from viewer.analysis.pulse.patience import Patience
from viewer.analysis.pulse.simulator import Simulator
from viewer.analysis.pulse.trial import try_pulse
from viewer.dynamics.press import Press

CSV_HEADER = "t,yaw_deg,pitch_deg,roll_deg,axis,expected_deg,measured_deg,off_axis_deg,verdict\n"


class Row(NamedTuple):
    number: int
    press: Press
    case: PulseCase | None  # None until its turn has come.

    @property
    def verdict(self) -> str:
        if not self.case:
            return "…"
        return "pass" if self.case.passed else "fail"


class PressTable:
    """Each press is flown out again by itself, from rest at the attitude that it was made in.

    So its verdict comes at once, and is not spoilt by the last press still dying away. Call `update` in each frame.
    """

    def __init__(self, simulator: Simulator) -> None:
        self.simulator = simulator
        self.presses: Sequence[Press] = ()
        self._cases: dict[int, tuple[Press, PulseCase]] = {}  # By the press's id.
        self._patience = Patience[PulseCase](simulator.is_remote)
        self.is_busy = False

    def update(self, presses: Sequence[Press], deadline_s: float = inf) -> None:
        """Judge the newest first, until `time.perf_counter` passes the deadline."""
        is_same = len(presses) == len(self.presses) and (not presses or presses[-1] is self.presses[-1])
        if is_same and not self.is_busy:
            return
        self.presses = presses
        self._cases = {id(press): self._cases[id(press)] for press in presses if id(press) in self._cases}
        for press in reversed(presses):
            if id(press) not in self._cases:
                work = partial(try_pulse, self.simulator, press.model, press.q_WB, press.impulse)
                if case := self._patience.answer(press, work, deadline_s):
                    self._cases[id(press)] = press, case
                if not case or time.perf_counter() > deadline_s:
                    break
        self.is_busy = len(self._cases) < len(presses)

    def row(self, index: int) -> Row:
        press = self.presses[index]
        judged = self._cases.get(id(press))
        return Row(index % len(self.presses) + 1, press, judged[1] if judged else None)

    @property
    def failures(self) -> int:
        return sum(not case.passed for _, case in self._cases.values())

    def csv_lines(self) -> Iterator[str]:
        yield CSV_HEADER
        for index in range(len(self.presses)):
            row = self.row(index)
            if case := row.case:
                # Words, since a spreadsheet would take +x for a formula.
                axes = case.axes.replace("+", "plus ").replace("-", "minus ")
                turns = (case.expected_turn_deg, case.turn_deg, case.off_axis_deg)
                cells = [row.press.time_s, *case.attitude_deg, axes, *turns, row.verdict]
                yield ",".join(map(str, cells)) + "\n"
