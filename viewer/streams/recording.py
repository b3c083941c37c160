"""All the samples of a stream, in arrays that only grow, so that a view of them stays true in any thread."""

from dataclasses import replace

import numpy as np

from viewer.dynamics.angles import SWITCH_SINE
from viewer.formats.logs.log import Log
from viewer.formats.logs.motion import kinematics
from viewer.formats.logs.progress import unwatched
from viewer.geometry.arrays import Array
from viewer.geometry.quaternion import multiply_quaternions
from viewer.streams.decoder import Batch

MOST_SAMPLES = 1_000_000  # Then every second one is let go.
_Q, _RATES, _A, _B = slice(0, 4), slice(4, 7), slice(7, 10), slice(10, 13)


class Recording:
    """`append` each batch, and take `as_log` at any time. `revision` changes whenever an earlier sample does."""

    def __init__(self) -> None:
        self.size = self.revision = 0
        self.switch_times_s: list[float] = []
        self._heading_rad = 0.0  # Added to every sample's.
        self._allocate()
        self._time_s[0], self._uses_b[0], self._motion[0] = 0.0, False, np.eye(13)[0]  # Level, until there is one.

    def _allocate(self) -> None:
        """The system gives an array memory only as it is filled."""
        self._time_s, self._motion = np.empty(MOST_SAMPLES), np.empty((MOST_SAMPLES, 13))
        self._uses_b = np.empty(MOST_SAMPLES, bool)

    def _copy(self, rows: slice) -> None:
        kept = self._time_s[rows], self._motion[rows], self._uses_b[rows]
        self._allocate()
        self.size = len(kept[0])
        self._time_s[: self.size], self._motion[: self.size], self._uses_b[: self.size] = kept
        self.revision += 1

    def as_log(self, described: Log | None, name: str) -> Log:
        rows = slice(max(self.size, 1))
        motion = self._motion[rows]
        arrays = self._time_s[rows], motion[:, _Q], motion[:, _RATES], motion[:, _A], motion[:, _B], self._uses_b[rows]
        log = Log(name, *arrays, False, np.empty((0, 2)), (), ())
        if not described:
            return log
        told = ("understood", "notes", "warnings", "unknowns", "frame", "is_inverted", "interpretation", "gyro_only")
        return replace(log, **{field: getattr(described, field) for field in (*told, "other_rows", "body")})

    def append(self, batch: Batch) -> None:
        if self.size + len(batch.time_s) > MOST_SAMPLES:
            self._copy(slice(0, self.size, 2))
        if not self.size:
            self._allocate()
        earlier = slice(max(self.size - 1, 0), self.size)  # The sample before them, if there is one.
        time_s = np.concatenate([self._time_s[earlier], batch.time_s])
        q_WB = np.vstack([self._motion[earlier, _Q], _turned(batch.q_WB, self._heading_rad)])
        kinematics.remove_sign_jumps(q_WB, unwatched)
        motion = np.zeros((len(time_s), 13))
        motion[:, _Q] = q_WB
        if len(time_s) > 1:
            motion[1:, _RATES] = kinematics.step_rates(q_WB[:-1], q_WB[1:], np.diff(time_s))
        for sequence, columns in (("A", _A), ("B", _B)):
            first_rad = self._motion[self.size - 1, columns] if self.size else None
            motion[:, columns] = kinematics.follow_angles(q_WB, sequence, unwatched, first_rad)
        new, end = slice(-len(batch.time_s), None), self.size + len(batch.time_s)
        if batch.rates_rad_s is not None:
            motion[new, _RATES] = np.where(np.isnan(batch.rates_rad_s), motion[new, _RATES], batch.rates_rad_s)
        uses_b = np.abs(np.sin(motion[:, _A][:, 1])) >= SWITCH_SINE
        self.switch_times_s += time_s[1:][uses_b[1:] != uses_b[:-1]].tolist()
        self._time_s[self.size : end], self._motion[self.size : end] = batch.time_s, motion[new]
        self._uses_b[self.size : end] = uses_b[new]
        self.size = end

    def zero_heading(self, row: int) -> None:
        """Rotate the whole record about the vertical, so that this row's yaw is zero."""
        if not self.size:
            return
        motion = self._motion[row]
        is_over_the_top = np.cos(motion[_A][1]) < 0  # Continuous angles may be the other triple.
        angle_rad = -float(motion[_A][0] + np.pi * is_over_the_top)
        self._copy(slice(self.size))
        motion = self._motion[: self.size]
        motion[:, _Q] = _turned(motion[:, _Q], angle_rad)
        motion[:, [_A.start, _B.start]] += angle_rad
        self._heading_rad += angle_rad


def _turned(q_WB: Array, heading_rad: float) -> Array:
    if not heading_rad:
        return q_WB
    return multiply_quaternions(np.array([np.cos(heading_rad / 2), 0, 0, np.sin(heading_rad / 2)]), q_WB)
