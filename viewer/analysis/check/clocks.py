"""First guesses at a time offset or scale.

The angle between two attitudes of one trace is the same in any frame and mounting. So a clock is judged by how well
it matches such angles, the chords, before the other mistake is known.
"""

import numpy as np

from viewer.analysis.check.fitting import LEAST_SHARE
from viewer.analysis.check.hypothesis import AS_IS, Hypothesis, Pair, Term
from viewer.analysis.check.track import Rows, Track, spread
from viewer.geometry.arrays import Array
from viewer.geometry.unchecked import dot

_PROBES = 40
_LAGS = (1, 3, 9)
_USUAL_FACTORS = np.array([2, 10, 60, 100, 1e3, 1e6, 1e9])
_MOST_SPEEDS = 2**16


class ClockGrid:
    """Clocks to try for some terms, and the reference's chords under each. `best` picks one for an undone trace."""

    def __init__(self, pair: Pair, terms: tuple[Term, ...], made: Hypothesis = AS_IS) -> None:
        trace, reference = pair.trace, pair.reference
        is_both = len(terms) == 2
        offsets_s = _offsets_s(pair, 21 if is_both else 101) if Term.OFFSET in terms else np.zeros(1)
        logs = _log_scales(pair, 21 if is_both else 101) if Term.SCALE in terms else np.zeros(1)
        offsets_s, logs = (grid.ravel() for grid in np.meshgrid(offsets_s, logs))
        self.rows = probe_rows(pair)
        times_s = trace.start_s + offsets_s[:, None] + np.outer(np.exp(logs), trace.time_s[self.rows] - trace.start_s)
        is_inside = (times_s >= reference.start_s) & (times_s <= reference.end_s)
        lengths_s = np.exp(logs) * trace.span_s
        starts_s = trace.start_s + offsets_s
        shared_s = np.minimum(starts_s + lengths_s, reference.end_s) - np.maximum(starts_s, reference.start_s)
        is_kept = shared_s >= LEAST_SHARE * np.minimum(lengths_s, reference.span_s)
        is_kept &= is_inside.sum(axis=1) >= 6
        self._terms = terms
        self._numbers = {Term.OFFSET: offsets_s[is_kept], Term.SCALE: logs[is_kept]}
        self._counts = np.hstack([is_inside[is_kept, lag:] & is_inside[is_kept, :-lag] for lag in _LAGS]).astype(float)
        self._chords = _chords(pair.before_rotations(made, times_s[is_kept])) * self._counts

    def best(self, q_WB: Array, count: int) -> list[dict[Term, Array]]:
        """Return the terms of the best clocks for the trace's attitudes at `rows`."""
        chords = _chords(q_WB)
        squares = self._counts @ chords**2 + dot(self._chords, self._chords)
        misfits = 1 - 2 * (self._chords @ chords) / (squares + 1e-30)
        return [{term: self._numbers[term][[place]] for term in self._terms} for place in np.argsort(misfits)[:count]]


def probe_rows(pair: Pair) -> Rows:
    """Cover the whole trace, and more closely the part that the reference covers as it stands."""
    whole = spread(np.arange(len(pair.trace.time_s)), _PROBES)
    shared = pair.shared_rows(AS_IS)
    if 2 * len(shared) > len(pair.trace.time_s):
        return whole
    return np.union1d(whole, spread(shared, _PROBES // 2))


def _chords(q: Array) -> Array:
    cosines = np.concatenate([dot(q[..., lag:, :], q[..., :-lag, :]) for lag in _LAGS], axis=-1)
    return np.asarray(np.sqrt(np.maximum(1 - cosines**2, 0.0)))


def _close_near_zero(limit: float, count: int) -> Array:
    return np.asarray(limit * np.sinh(np.linspace(-5, 5, count)) / np.sinh(5))


def _offsets_s(pair: Pair, count: int) -> Array:
    trace, reference = pair.trace, pair.reference
    anywhere_s = np.linspace(reference.start_s - trace.end_s, reference.end_s - trace.start_s, count)
    near_s = _close_near_zero(min(trace.span_s, reference.span_s, 60.0) / 3, count)
    return np.concatenate([near_s, anywhere_s, [reference.start_s - trace.start_s], offsets_by_speed_s(pair)])


def _log_scales(pair: Pair, count: int) -> Array:
    same_span = pair.reference.span_s / pair.trace.span_s
    same_step = pair.reference.usual_step_s / pair.trace.usual_step_s
    usual = np.log([*_USUAL_FACTORS, *(1 / _USUAL_FACTORS), same_span, same_step])
    finest = _close_near_zero(min(10 / pair.trace.span_s, 0.1), count // 5 * 2 + 1)
    return np.concatenate([finest, np.linspace(-0.3, 0.3, count // 2), np.linspace(-1.5, 1.5, count), usual])


def offsets_by_speed_s(pair: Pair) -> Array:
    """Correlate the angular speeds, since no grid is fine enough for a long log."""
    trace, reference = pair.trace, pair.reference
    step_s = max(2 * trace.usual_step_s, 2 * reference.usual_step_s, (trace.span_s + reference.span_s) / _MOST_SPEEDS)
    if min(trace.span_s, reference.span_s) < 8 * step_s:
        return np.zeros(0)
    ours, theirs = _speed_changes(trace, step_s), _speed_changes(reference, step_s)
    length = 1 << (len(ours) + len(theirs)).bit_length()
    likeness = np.fft.irfft(np.fft.rfft(theirs, length) * np.fft.rfft(ours, length).conj(), length)
    peaks = np.flatnonzero((likeness >= np.roll(likeness, 1)) & (likeness > np.roll(likeness, -1)))
    lags = peaks[np.argsort(-likeness[peaks])[:4]]
    return np.asarray(reference.start_s - trace.start_s + step_s * np.where(lags < len(theirs), lags, lags - length))


def _speed_changes(track: Track, step_s: float) -> Array:
    q = track.at(np.arange(track.start_s, track.end_s, step_s))
    angles_rad = np.arccos(np.minimum(np.abs(dot(q[1:], q[:-1])), 1.0))
    return np.asarray(angles_rad - angles_rad.mean())
