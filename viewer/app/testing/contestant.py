"""One side of the torque test's picture."""

from bisect import bisect_left
from collections.abc import Sequence

from viewer.analysis.pulse.guest import GuestFlight
from viewer.analysis.pulse.simulator import OURS, Simulator
from viewer.app.sources.base import Source
from viewer.app.testing.press_table import PressTable
from viewer.dynamics.press import Press


def _made_before(step: int, presses: Sequence[Press]) -> list[Press]:
    return list(presses)[: bisect_left(presses, step, key=lambda press: press.step)]


class Contestant:
    """A simulator that flies under the flight's keys, with the verdict on each press. Ours is the flight itself."""

    def __init__(self) -> None:
        self.guest: GuestFlight | None = None
        self.table = PressTable(OURS)
        self._source: Source | None = None

    def follow(self, source: Source, step: int, flown: Simulator, judged: Simulator, reach: float) -> None:
        guest = self.guest
        is_current = guest and source is self._source and flown is guest.simulator and not guest.is_orphaned
        if not (guest and is_current and guest.origin.step <= step <= guest.furthest_step + reach):
            self._source = source
            self.guest = None if flown is OURS else source.start_guest(flown, from_beginning=step <= reach)
        judged = judged if self.guest else OURS
        if judged is not self.table.simulator:
            self.table = PressTable(judged)

    def catch_up(self, step: int, deadline_s: float, only_last: bool = False) -> None:
        presses = _made_before(step, self._source.presses if self._source else ())
        if guest := self.guest:
            guest.go_to(step, deadline_s)
            # Presses from before it joined the flight are judged at our attitudes.
            presses = _made_before(guest.origin.step, presses) + _made_before(step, guest.presses)
        self.table.update(presses[-1:] if only_last else presses, deadline_s)

    def is_busy(self, step: int) -> bool:
        return self.table.is_busy or (self.guest is not None and self.guest.step < step)
