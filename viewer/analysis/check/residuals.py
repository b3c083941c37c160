"""What is left once the causes are fixed: noise, ordinary error, bad rows, or a filter's settling."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from viewer.analysis.check.hypothesis import Hypothesis, Pair
from viewer.analysis.check.track import Rows, Track, in_blocks, spread
from viewer.geometry.arrays import Array
from viewer.geometry.unchecked import dot, from_rotvec, inverse, norm, product, rotvec_between, slerp

_NOISE_PROBES = 160
_MOST_NOISE_RAD = np.radians(3)  # More than this is no sensor's noise, but a trace gone wild.
_NOISE_SPACING_S = 0.1  # Far enough apart to see noise that a sensor has filtered.
_MEDIAN_OF_NORMAL = 0.6745
_MOST_SAMPLED = 20_000
_MOST_BAD_SHARE = 0.05
_MOST_RUNS = 200
_MOST_SETTLING_SHARE = 0.5


class BadRows(NamedTuple):
    how_many: int
    is_in_reference: bool
    worst_s: float


@dataclass(frozen=True, eq=False)
class Residuals:
    """The angle between the two at rows of the trace, under one hypothesis."""

    pair: Pair
    hypothesis: Hypothesis
    rows: Rows
    angles_deg: Array
    slack_deg: Array  # What interpolating the reference can account for.

    @staticmethod
    def of(pair: Pair, hypothesis: Hypothesis, is_whole: bool = True) -> "Residuals":
        rows = pair.shared_rows(hypothesis)
        rows = rows if is_whole else spread(rows, _MOST_SAMPLED)
        blocks = in_blocks(rows)
        angles_rad = np.concatenate([pair.angles_rad(hypothesis, block) for block in blocks])
        slack_rad = np.concatenate([pair.slack_rad(hypothesis, block) for block in blocks])
        gain = hypothesis.gain
        return Residuals(pair, hypothesis, rows, np.degrees(angles_rad) / gain, np.degrees(slack_rad) / gain)

    @cached_property
    def times_s(self) -> Array:
        return self.pair.trace.time_s[self.rows]

    @cached_property
    def sure_deg(self) -> Array:
        """The part that interpolation cannot account for."""
        return np.maximum(self.angles_deg - self.slack_deg, 0.0)

    @cached_property
    def plotted_deg(self) -> Array:
        """The angles, bridged where a gap or a jump of the reference may be most of them."""
        is_known = self.slack_deg <= np.maximum(self.angles_deg / 2, max(1.0, self.slack_deg.min()))
        return np.asarray(np.interp(self.times_s, self.times_s[is_known], self.angles_deg[is_known]))

    @cached_property
    def worst_deg(self) -> float:
        return float(self.sure_deg.max())

    @cached_property
    def _sampled(self) -> Rows:
        """Places where the reference is known well enough to measure by."""
        places = spread(np.arange(len(self.rows)), _MOST_SAMPLED)
        slack_deg = self.slack_deg[places]
        return places[slack_deg <= max(1.0, np.quantile(slack_deg, 0.05))]

    @cached_property
    def median_deg(self) -> float:
        return min(float(np.median(self.angles_deg[self._sampled])), self.worst_deg)

    @cached_property
    def p95_deg(self) -> float:
        return min(float(np.quantile(self.angles_deg[self._sampled], 0.95)), self.worst_deg)

    def parts_at_s(self, tolerance_deg: float) -> float | None:
        """Return when the error first passes the tolerance, unless it never does or does from the start."""
        first_over = int(np.argmax(self.sure_deg > tolerance_deg))
        return float(self.times_s[first_over]) if first_over else None

    def tilt_and_heading_deg(self) -> tuple[float, float]:
        """Return the medians of the error's parts across the vertical and about it."""
        pair, rows = self.pair, spread(self.rows[self._sampled], 2000)
        # Without A, since the vertical of a rotated world is none of its own axes.
        predicted = product(inverse(pair.rotations(self.hypothesis)[0]), pair.aligned(self.hypothesis, rows))
        errors = from_rotvec(pair.errors_rad(self.hypothesis, rows) / self.hypothesis.gain)
        in_world = product(product(predicted, errors), inverse(predicted))
        scalar, along = np.abs(in_world[:, 0]), np.abs(in_world[:, 1:] @ pair.vertical(self.hypothesis))
        across = np.sqrt(np.maximum(dot(in_world[:, 1:], in_world[:, 1:]) - along**2, 0.0))
        halves_rad = np.arctan2(across, np.hypot(scalar, along)), np.arctan2(along, scalar)
        tilt_deg, heading_deg = (float(np.degrees(2 * np.median(half))) for half in halves_rad)
        return tilt_deg, heading_deg

    def settled_s(self, allowed_deg: float) -> float | None:
        """Return the time by which a large first error has died away, if that is what it does."""
        places = self._sampled
        angles_deg = self.angles_deg[places]
        usual_deg = max(1.5 * np.quantile(angles_deg[len(places) // 2 :], 0.95), allowed_deg / 2)
        is_usual = angles_deg <= usual_deg
        count = int(is_usual.argmax())
        if count < 4 or count > _MOST_SETTLING_SHARE * len(places) or angles_deg[0] < max(3 * usual_deg, allowed_deg):
            return None
        return float(self.times_s[places[count]]) if is_usual[count:].mean() > 0.9 else None

    def bad_rows(self, allowed_deg: float, after_s: float | None) -> BadRows | None:
        """Find brief runs of large errors that start and end with a jump, and say which file jumps."""
        least_deg = max(allowed_deg, 5 * np.quantile(self.angles_deg[self._sampled], 0.75))
        is_large = (self.angles_deg > least_deg) & (self.times_s >= (-np.inf if after_s is None else after_s))
        edges = np.flatnonzero(np.diff(is_large, prepend=False, append=False)).reshape(-1, 2)
        if is_large.sum() > max(_MOST_BAD_SHARE * len(is_large), 1) or len(edges) > _MOST_RUNS:
            return None
        counts, worst = [0, 0], (0.0, 0.0)
        for first, after in edges.tolist():
            peak = first + int(self.sure_deg[first:after].argmax())
            if self.sure_deg[peak] > least_deg:
                span_s = self.times_s[[max(first - 1, 0), min(after, len(self.rows) - 1)]]
                spans_s = span_s, self.pair.reference_times(self.hypothesis, span_s)
                tracks = self.pair.trace, self.pair.reference
                strays = [_strays(*each, np.radians(least_deg)) for each in zip(tracks, spans_s, strict=True)]
                culprit = int(strays[1][1] > strays[0][1])
                counts[culprit] += strays[culprit][0]
                worst = max(worst, (self.sure_deg[peak] * bool(strays[culprit][0]), self.times_s[peak]))
        return BadRows(max(counts), counts[1] > counts[0], float(worst[1])) if any(counts) else None

    def grows(self, speed_rad_s: float) -> bool:
        """Tell whether the error starts small, keeps growing, and does so slowly and with no jump."""
        if len(self.rows) < 20:
            return False
        tenths_deg = np.array(
            [np.median(part) for part in np.array_split(self.angles_deg[self._sampled], 10) if len(part)]
        )
        so_far_deg = np.maximum.accumulate(tenths_deg)
        most_deg = so_far_deg[-1]
        is_slow = np.radians(most_deg) / np.ptp(self.times_s) < max(0.1 * speed_rad_s, np.radians(0.2))
        is_gradual = np.diff(so_far_deg, prepend=0.0).max() < 0.6 * most_deg
        return bool(is_slow and is_gradual and so_far_deg[:3].max() < 0.5 * most_deg < np.median(tenths_deg[-3:]) * 1.3)


def _strays(track: Track, span_s: Array, least_rad: float) -> tuple[int, float]:
    """Return how many rows within a span jump away from the line between its ends, and the largest jump."""
    first, last = int(track.time_s.searchsorted(span_s[0] + 1e-9)) - 1, int(track.time_s.searchsorted(span_s[1] - 1e-9))
    first, last = max(first, 0), min(last, len(track.time_s) - 1)
    q, times_s = track.q_WB[first : last + 1], track.time_s[first : last + 1]
    if len(q) < 3:
        return 0, 0.0
    line = slerp(q[:1], q[-1:], (times_s - times_s[0]) / np.ptp(times_s))
    away_rad = norm(rotvec_between(line, q))
    jump_rad = float(np.abs(np.diff(away_rad)).max())
    is_jump = jump_rad > max(least_rad / 2, away_rad.max() / 2)
    return int((away_rad > least_rad).sum()) * is_jump, jump_rad


def noise_rad(pair: Pair, hypothesis: Hypothesis) -> float:
    """Return the standard deviation, about one axis, of what is random in the error."""
    rows, step_s = _independent_rows(pair, hypothesis)
    stride = min(round(_NOISE_SPACING_S / hypothesis.scale / step_s), len(rows) // 100)
    noise = _roughness_rad(pair, hypothesis, rows, 1)
    if stride > 1:
        # The error of a fast spin looks rough too at a wide spacing, but not from one row to the next.
        noise = min(_roughness_rad(pair, hypothesis, rows, stride), 5 * noise)
    return noise if noise < _MOST_NOISE_RAD else 0.0


def _independent_rows(pair: Pair, hypothesis: Hypothesis) -> tuple[Rows, float]:
    """Return rows that each have noise of their own, and their usual step. Between a reference's samples none has."""
    trace, reference, shared = pair.trace, pair.reference, pair.shared_rows(hypothesis)
    step_s = reference.usual_step_s / hypothesis.scale
    if step_s < 2 * trace.usual_step_s:
        return shared, trace.usual_step_s
    times_s = pair.reference_times(hypothesis, trace.time_s[shared])
    places = np.interp(reference.time_s, times_s, np.arange(len(shared))).round().astype(np.intp)
    return shared[places[np.diff(places, prepend=-1) > 0]], step_s


def _roughness_rad(pair: Pair, hypothesis: Hypothesis, shared: Rows, stride: int) -> float:
    """Third differences of rows `stride` apart keep white noise, and remove nearly all that is smooth."""
    if len(shared) < 3 * stride + 4:
        return 0.0
    runs = shared[spread(np.arange(len(shared) - 3 * stride), _NOISE_PROBES)[:, None] + stride * np.arange(4)]
    rows, places = np.unique(runs, return_inverse=True)
    errors_rad = pair.errors_rad(hypothesis, rows)[places.reshape(runs.shape)]
    differences_rad = np.diff(errors_rad, 3, axis=1)[:, 0] / np.sqrt(20)
    return float(np.median(np.abs(differences_rad), axis=0).max() / _MEDIAN_OF_NORMAL)
