"""The trace: a CSV row for the start and one for each step, at full precision."""

import math
import os
import shutil
import stat
from array import array
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TextIO

from viewer.dynamics import Scenario, State, simulate

HEADER = (
    "t,sequence,qw,qx,qy,qz,p_deg_s,q_deg_s,r_deg_s,"
    "roll_a_deg,pitch_a_deg,yaw_a_deg,roll_b_deg,pitch_b_deg,yaw_b_deg,tx,ty,tz\n"
)


def format_row(time_s: float, sequence: str, numbers: Iterable[float]) -> str:
    """`numbers` are the columns after `sequence`. Adding zero turns -0.0 into 0.0."""
    return f"{time_s!r},{sequence},{','.join([repr(number + 0.0) for number in numbers])}\n"


def row_from_state(state: State) -> str:
    angular = (*state.rates_rad_s, *state.angles_a_rad[::-1], *state.angles_b_rad[::-1])
    return format_row(state.time_s, state.sequence, (*state.q_WB, *map(math.degrees, angular), *state.torque))


def write_simulation(scenario: Scenario, file: TextIO, report: Callable[[float], None]) -> None:
    """Stream a run's trace, reporting the fraction done. Raises DivergedError after the last finite row."""
    file.write(HEADER)
    for state in simulate(scenario):
        file.write(row_from_state(state))
        if state.step % 2000 == 1:
            report(state.time_s / scenario.duration)


class LiveTrace:
    """A trace that grows as a flight is flown, and is cut back when the flight branches."""

    def __init__(self, path: Path) -> None:
        self.path = path
        if path.is_file():
            path.resolve().unlink()  # Another window may be writing to it, and must not write into this one.
        self._file = path.open("w+b" if not path.exists() else "wb")
        self._row_ends = array("Q", [self._file.write(HEADER.encode())])

    @property
    def is_displaced(self) -> bool:
        """Whether another program has replaced or deleted the file, so that rows written now would be lost."""
        own = os.fstat(self._file.fileno())
        return stat.S_ISREG(own.st_mode) and own.st_nlink == 0

    def move_to(self, path: Path) -> None:
        moved = path.open("x+b")
        self._file.seek(0)
        shutil.copyfileobj(self._file, moved)
        self._file.close()
        self._file = moved
        self.path = path
        self.flush()

    def append(self, state: State) -> None:
        row = b"" if state.divergence else row_from_state(state).encode()
        self._row_ends.append(self._row_ends[-1] + self._file.write(row))

    def drop_after(self, state: State) -> None:
        del self._row_ends[state.step + 2 :]
        self._file.seek(self._row_ends[-1])
        self._file.truncate()

    def flush(self) -> None:
        self._file.flush()

    def close(self) -> None:
        self._file.close()
