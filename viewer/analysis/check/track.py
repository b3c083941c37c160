"""One trace as a function of time, and how far it can be trusted between its samples."""

from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from viewer.geometry.arrays import Array, as_array
from viewer.geometry.euler import euler_from_quaternion, quaternion_from_euler
from viewer.geometry.quaternion import matrix_from_quaternion
from viewer.geometry.unchecked import from_rotvec, inverse, norm, rotvec_between, running_product, slerp

Rows = NDArray[np.intp]
_Number = TypeVar("_Number", bound=np.generic)

_BLOCK_ROWS = 8192
_UNUSUAL = 4.5  # A step this many times its neighbours is a gap in time, or a jump in attitude.
_RESET_RAD = np.radians(3)
_MOST_STEPS = 50_000
_SWEEP_KNOTS = 1000


def in_blocks(rows: NDArray[_Number]) -> list[NDArray[_Number]]:
    """Split rows into runs that stay in cache."""
    return np.array_split(rows, len(rows) // _BLOCK_ROWS + 1)


def spread(rows: Rows, most: int) -> Rows:
    """Return up to `most` of the rows, evenly spread, with the first and the last."""
    if len(rows) <= most:
        return rows
    return rows[np.linspace(0, len(rows) - 1, most).round().astype(np.intp)]


class Track:
    """Unit quaternions q_WB at increasing times. Make one from a caller's arrays with `checked`."""

    def __init__(self, time_s: Array, q_WB: Array) -> None:
        self.time_s = np.ascontiguousarray(time_s)
        self.q_WB = q_WB
        self.start_s = float(time_s[0])
        self.end_s = float(time_s[-1])
        self.span_s = self.end_s - self.start_s

    @staticmethod
    def checked(time_s: ArrayLike, q_WB: ArrayLike, name: str) -> "Track":
        """Raises ValueError, naming the trace."""
        times_s = as_array(time_s, (), f"the times of {name}").copy()
        q = as_array(q_WB, (4,), f"the quaternions of {name}")
        if times_s.ndim != 1 or q.shape != (len(times_s), 4):
            raise ValueError(f"expected times (N,) and quaternions (N, 4) in {name}, got {times_s.shape} and {q.shape}")
        if len(times_s) < 2:
            raise ValueError(f"expected at least 2 samples in {name}, got {len(times_s)}")
        if not (np.diff(times_s) > 0).all():
            raise ValueError(f"expected increasing times in {name}, got one that repeats or goes back")
        lengths = norm(q)
        if not (lengths.all() and np.isfinite(lengths).all()):
            raise ValueError(f"expected quaternions of a length near 1 in {name}, got zero or an overflow")
        return Track(times_s, q / lengths[:, None])

    def locate(self, times_s: Array) -> tuple[Rows, Array]:
        """Return the step that holds each time, and the fraction of it. Times outside are moved to the ends."""
        # Unlike a binary search, interp makes use of times that come in order.
        places = np.interp(times_s, self.time_s, self._places)
        steps = np.minimum(places.astype(np.intp), len(self.time_s) - 2)
        return steps, places - steps

    def at(self, times_s: Array) -> Array:
        return self._within(*self.locate(times_s))

    def slack_rad(self, times_s: Array) -> Array:
        """Return how far `at` may be from the real motion: nothing at a sample, and most midway."""
        return self._slack_within_rad(*self.locate(times_s))

    def with_slack_at(self, times_s: Array) -> tuple[Array, Array]:
        places = self.locate(times_s)
        return self._within(*places), self._slack_within_rad(*places)

    def _within(self, steps: Rows, fractions: Array) -> Array:
        return slerp(self.q_WB.take(steps, axis=0), self.q_WB.take(steps + 1, axis=0), fractions)

    def _slack_within_rad(self, steps: Rows, fractions: Array) -> Array:
        bends_rad, jumps_rad = self._doubts_rad
        return np.asarray(bends_rad[steps] * fractions * (1 - fractions) + jumps_rad[steps])

    @cached_property
    def _places(self) -> Array:
        return np.arange(len(self.time_s), dtype=float)

    @cached_property
    def steps_s(self) -> Array:
        return np.diff(self.time_s)

    @cached_property
    def usual_step_s(self) -> float:
        return float(np.median(self.steps_s[:: len(self.steps_s) // 1000 + 1]))

    @cached_property
    def _turns_rad(self) -> Array:
        blocks = (self.q_WB[start : start + _BLOCK_ROWS + 1] for start in range(0, len(self.steps_s), _BLOCK_ROWS))
        return np.concatenate([rotvec_between(q[:-1], q[1:]) for q in blocks])

    @cached_property
    def _angles_rad(self) -> Array:
        return norm(self._turns_rad)

    @cached_property
    def _doubts_rad(self) -> tuple[Array, Array]:
        """For each step, what the changes of rate at its ends allow within it, and its size if it is a jump."""
        rates_rad_s = self._turns_rad / self.steps_s[:, None]
        if len(rates_rad_s) == 1:
            return self._angles_rad, np.zeros(1)
        kinks_rad_s = np.pad(norm(np.diff(rates_rad_s, axis=0)), 1, "edge")
        bends_rad = (kinks_rad_s[:-1] + kinks_rad_s[1:]) * self.steps_s
        # Anything may have happened in a gap.
        bends_rad[self.steps_s > _UNUSUAL * _larger_neighbour(self.steps_s)] += 8 * np.pi
        speeds_rad_s = self._angles_rad / self.steps_s
        is_jump = speeds_rad_s > 2 * _larger_neighbour(speeds_rad_s)
        # Two programs may put a reset on either side of a sample, so the whole step is in doubt.
        return bends_rad, np.where(is_jump, self._angles_rad + bends_rad / 4, 0.0)

    @cached_property
    def thinned(self) -> "Track":
        """For what must be worked out over the whole motion."""
        rows = spread(np.arange(len(self.time_s)), _MOST_STEPS)
        return self if len(rows) == len(self.time_s) else Track(self.time_s[rows], self.q_WB[rows])

    @cached_property
    def with_rates_as_euler_rates(self) -> "Track":
        """What a program gives that adds p, q and r straight to roll, pitch and yaw."""
        sums_rad = np.zeros((len(self.time_s), 3))
        np.cumsum(self._turns_rad[:, ::-1], axis=0, out=sums_rad[1:])
        speeds_rad_s = self._angles_rad / self.steps_s
        is_reset = (self._angles_rad > _RESET_RAD) & (speeds_rad_s > _UNUSUAL * _larger_neighbour(speeds_rad_s))
        is_start = np.concatenate([[True], is_reset])
        origins_rad = euler_from_quaternion(self.q_WB[is_start]) - sums_rad[is_start]
        rows = spread(np.arange(len(self.time_s)), 4 * _MOST_STEPS)
        angles_rad = sums_rad[rows] + origins_rad[np.cumsum(is_start)[rows] - 1]
        return Track(self.time_s[rows], quaternion_from_euler(angles_rad))

    @cached_property
    def with_rates_about_world_axes(self) -> "Track":
        """What a program gives that multiplies each step on the wrong side."""
        track = self.thinned
        return Track(track.time_s, inverse(running_product(inverse(track.q_WB[0]), from_rotvec(-track._turns_rad))))

    def with_rates_times(self, factor: float) -> "Track":
        track = self.thinned
        return Track(track.time_s, running_product(track.q_WB[0], from_rotvec(factor * track._turns_rad)))

    def speeds_rad_s(self, times_s: Array) -> Array:
        """Return the mean speed from each time to the next."""
        q = self.at(times_s)
        return np.asarray(norm(rotvec_between(q[:-1], q[1:])) / np.diff(times_s))

    @cached_property
    def sweep(self) -> tuple[Array, Array]:
        """Times, and the integral of R_WB up to each, in seconds. It takes a gyro's bias to the error in the world."""
        track = self.thinned
        R_WB = matrix_from_quaternion(track.q_WB)
        areas_s = (R_WB[1:] + R_WB[:-1]) * track.steps_s[:, None, None] / 2
        integrals_s = np.concatenate([np.zeros((1, 3, 3)), np.cumsum(areas_s, axis=0)])
        knots = spread(np.arange(len(R_WB)), _SWEEP_KNOTS)
        # A bias acts on a trace that starts before the reference too.
        earlier_s, earlier = self.start_s - self.span_s, -self.span_s * R_WB[:1]
        return np.append(earlier_s, track.time_s[knots]), np.concatenate([earlier, integrals_s[knots]])


def _larger_neighbour(values: Array) -> Array:
    padded = np.pad(values, 1, "reflect")
    return np.asarray(np.maximum(padded[:-2], padded[2:]))
