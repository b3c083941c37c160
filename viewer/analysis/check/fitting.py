"""Refines the numbers of one hypothesis, and measures what it leaves."""

from typing import NamedTuple

import numpy as np

from viewer.analysis.check.alignment import robust_weights, score_rad
from viewer.analysis.check.hypothesis import DRIFTS, Hypothesis, Pair, Term, nearer
from viewer.analysis.check.track import Rows
from viewer.geometry.arrays import Array
from viewer.geometry.quaternion import matrix_from_unit_quaternion
from viewer.geometry.unchecked import as_rotvec, from_rotvec, inverse, norm, product, rotvec_between

PROBES = 160
LEAST_SHARE = 0.4  # Of the shorter trace, that a change of clock must leave in common. Any two short pieces match.

_TRUSTED_SLACK_RAD = np.radians(0.1)
_NUDGE = 1e-6
_MOST_ROUNDS = 12


class Fit(NamedTuple):
    hypothesis: Hypothesis
    score_rad: float
    support: float  # How many rows count in effect, after weighting.


def weights_of(slack_rad: Array) -> Array:
    """Favour the rows where the reference is well known."""
    return np.asarray(1 / (1 + (slack_rad / np.maximum(_TRUSTED_SLACK_RAD, 2 * np.median(slack_rad))) ** 2))


def measure(pair: Pair, hypothesis: Hypothesis) -> Fit:
    rows = pair.probes(hypothesis, PROBES)
    weights = weights_of(pair.slack_rad(hypothesis, rows))
    score = score_rad(pair.angles_rad(hypothesis, rows), weights)
    return Fit(hypothesis, float(score), float(weights.sum() ** 2 / (weights @ weights)))


def shares_enough(pair: Pair, hypothesis: Hypothesis) -> bool:
    if not hypothesis.moves_clock:
        return True
    start_s, end_s = pair.overlap_s(hypothesis)
    shorter_s = min(pair.trace.span_s, pair.reference.span_s / hypothesis.scale)
    return end_s - start_s >= LEAST_SHARE * shorter_s and len(pair.shared_range(hypothesis)) >= 8


def refine(pair: Pair, hypothesis: Hypothesis) -> Hypothesis:
    """Improve the terms by Gauss-Newton steps with robust weights, for as long as they help."""
    if not hypothesis.terms or not shares_enough(pair, hypothesis):
        return hypothesis
    refined = _Descent(pair, hypothesis).run()
    has_moved = np.abs(np.subtract(pair.overlap_s(refined), pair.overlap_s(hypothesis))).max() > pair.trace.usual_step_s
    return _Descent(pair, refined).run() if has_moved and shares_enough(pair, refined) else refined


class _Descent:
    """The errors' slopes for A and B are known, and those for the other terms are found by nudging them."""

    def __init__(self, pair: Pair, start: Hypothesis) -> None:
        self._pair = pair
        self._start = start
        self._rows: Rows = pair.probes(start, PROBES)
        self._times_s = pair.trace.time_s[self._rows]
        self._undone = pair.undone(start, self._rows)
        self._weights = weights_of(pair.slack_rad(start, self._rows))
        self._span_s = max(self._times_s[-1] - self._times_s[0], 1.0)

    def _errors_rad(self, hypothesis: Hypothesis) -> tuple[Array, Array]:
        """Return them with the predicted attitudes."""
        predicted = self._pair.predicted(hypothesis, self._rows)
        if self._pair.aligns_start:
            predicted = product(product(self._undone[0, 0], inverse(predicted[0])), predicted)
        return rotvec_between(predicted, nearer(self._undone, predicted)), predicted

    def _weights_for(self, hypothesis: Hypothesis) -> Array:
        reference = self._pair.reference
        times_s = self._pair.reference_times(hypothesis, self._times_s)
        beyond_s = np.maximum(reference.start_s - times_s, times_s - reference.end_s)
        return np.asarray(self._weights * (beyond_s <= 1e-3 * reference.usual_step_s))

    def _slopes(self, hypothesis: Hypothesis, term: Term, errors_rad: Array, predicted: Array) -> Array:
        """Shape (K, 3, the term's count)."""
        if term not in (Term.HEADING, Term.WORLD, Term.MOUNTING):
            nudge = _NUDGE / (self._span_s if term in DRIFTS else 1)
            nudged = (self._moved(hypothesis, {term: step}) for step in nudge * np.eye(term.count))
            changes = np.stack([self._errors_rad(each)[0] - errors_rad for each in nudged], axis=-1)
            return np.where(np.abs(changes) > 1e4 * _NUDGE, 0.0, changes / nudge)  # A row that wrapped has none.
        R_BW = matrix_from_unit_quaternion(predicted.T).transpose(0, 2, 1)
        if term is Term.MOUNTING:
            return np.asarray(R_BW @ R_BW[0].T * self._pair.aligns_start - np.eye(3))
        return np.asarray(-R_BW if term is Term.WORLD else -R_BW @ self._pair.vertical(hypothesis)[:, None])

    @staticmethod
    def _moved(hypothesis: Hypothesis, steps: dict[Term, Array]) -> Hypothesis:
        moved: dict[Term, Array] = {}
        for term, step in steps.items():
            numbers = hypothesis.terms[term]
            if term is Term.WORLD:
                moved[term] = as_rotvec(product(from_rotvec(step), from_rotvec(numbers)))
            elif term is Term.MOUNTING:
                moved[term] = as_rotvec(product(from_rotvec(numbers), from_rotvec(step)))
            else:
                moved[term] = numbers + step
        return hypothesis.with_terms(moved)

    def run(self) -> Hypothesis:
        best = self._start
        errors_rad, predicted = self._errors_rad(best)
        ends = np.cumsum([term.count for term in best.terms])
        for _ in range(_MOST_ROUNDS):
            weights = self._weights_for(best)
            before = score_rad(norm(errors_rad), weights)
            roots = np.sqrt(robust_weights(norm(errors_rad), weights))[:, None]
            slopes = np.concatenate([self._slopes(best, term, errors_rad, predicted) for term in best.terms], axis=-1)
            slopes = (slopes * roots[..., None]).reshape(-1, ends[-1])
            scales = np.maximum(np.linalg.norm(slopes, axis=0), 1e-9)
            step = -np.linalg.lstsq(slopes / scales, (errors_rad * roots).ravel(), rcond=1e-4)[0] / scales
            tried = self._moved(best, dict(zip(best.terms, np.split(step, ends[:-1]), strict=True)))
            tried_errors_rad, tried_predicted = self._errors_rad(tried)
            tried_weights = self._weights_for(tried)
            if tried_weights.sum() < weights.sum() / 2:
                break
            after = score_rad(norm(tried_errors_rad), tried_weights)
            if after < 1.02 * before:  # The score is only near what a step makes least.
                best, errors_rad, predicted = tried, tried_errors_rad, tried_predicted
            if after > 0.95 * before or after < 1e-10:
                break
        return best
