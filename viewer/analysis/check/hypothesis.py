"""One account of how the reference became the trace, and the errors that it leaves."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import cached_property, lru_cache

import numpy as np

from viewer.analysis.check.mistakes import CAUSES, Mistake, Sides
from viewer.analysis.check.track import Rows, Track, in_blocks, spread
from viewer.formats.frames import Frame
from viewer.geometry.arrays import Array
from viewer.geometry.unchecked import (
    NO_ROTATION,
    angle_between,
    dot,
    from_rotvec,
    inverse,
    norm,
    product,
    rotvec_between,
)

_MOST_PLACES = 2000
_LARGE_RAD = np.radians(20)
_FAR_FETCHED = 0.6  # Added to the cost.


class Term(Enum):
    """A mistake with numbers to fit: its cause, how many numbers, what it costs in the search, and what they are."""

    HEADING = "heading-offset", 1, 0.85, "radians about the trace's vertical axis"
    WORLD = "world-frame", 3, 1.3, "A, as a rotation vector"
    MOUNTING = "mounting", 3, 1.0, "B, as a rotation vector"
    OFFSET = "time-offset", 1, 1.0, "seconds to add to the trace's times"
    SCALE = "time-scale", 1, 1.1, "the logarithm of the factor for the trace's times"
    RATE_SCALE = "rate-scale", 1, 1.2, "the logarithm of the factor on the body rates"
    BIAS = "drift", 3, 1.25, "radians a second added to the reference's body rates"
    WORLD_DRIFT = "drift", 3, 1.2, "radians a second about the world's axes"
    BODY_DRIFT = "drift", 3, 1.3, "radians a second by which the mounting slips"

    def __init__(self, cause: str, count: int, cost: float, meaning: str) -> None:
        self.cause = cause
        self.count = count
        self.cost = cost


DRIFTS = (Term.BIAS, Term.WORLD_DRIFT, Term.BODY_DRIFT)
ROTATIONS = (Term.HEADING, Term.WORLD, Term.MOUNTING)


@dataclass(frozen=True, eq=False)
class Hypothesis:
    """The trace, with `undone` undone in turn, is the reference with `made` made in turn and then the `terms`.

    The empty one says that the two agree as they stand.
    """

    undone: tuple[Mistake, ...] = ()
    made: tuple[Mistake, ...] = ()
    terms: dict[Term, Array] = field(default_factory=dict)

    @property
    def mistakes(self) -> tuple[Mistake, ...]:
        """In the order in which to fix them."""
        return self.undone + self.made[::-1]

    @cached_property
    def causes(self) -> tuple[str, ...]:
        causes = {mistake.cause for mistake in self.mistakes} | {term.cause for term in self.terms}
        return tuple(sorted(causes, key=list(CAUSES).index))

    @cached_property
    def cost(self) -> float:
        is_far_fetched = len(self.causes) > 2 and any(mistake.is_unusual for mistake in self.mistakes)
        doubt = _FAR_FETCHED * (is_far_fetched or self.may_fit_its_own_error)
        # Beside a free mounting, only its world speaks for a rare frame.
        if Term.MOUNTING in self.terms and any(each.is_unusual and each.cause == "frame" for each in self.mistakes):
            doubt = max(doubt, _FAR_FETCHED / 2 * (1 + (norm(self.terms[Term.MOUNTING]) > _LARGE_RAD)))
        return sum(each.cost for each in self.mistakes) + sum(term.cost for term in self.terms) + doubt

    @property
    def may_fit_its_own_error(self) -> bool:
        """Summing or magnifying a coarse reference leaves errors, which fitted numbers then take up."""
        return bool(self.terms) and (self.gain > 1 or "body-rates-as-euler-rates" in self.causes)

    @property
    def numbers_fitted(self) -> int:
        return sum(term.count for term in self.terms)

    @property
    def gain(self) -> float:
        return max((mistake.gain for mistake in self.made), default=1.0)

    @property
    def moves_clock(self) -> bool:
        return Term.OFFSET in self.terms or Term.SCALE in self.terms

    @property
    def offset_s(self) -> float:
        return float(self.terms[Term.OFFSET][0]) if Term.OFFSET in self.terms else 0.0

    @property
    def scale(self) -> float:
        return self.factor(Term.SCALE)

    def factor(self, term: Term) -> float:
        return float(np.exp(np.clip(self.terms[term][0], -50, 50))) if term in self.terms else 1.0

    def with_terms(self, terms: dict[Term, Array]) -> "Hypothesis":
        return replace(self, terms=self.terms | terms)

    def without(self, *terms: Term) -> "Hypothesis":
        return replace(self, terms={term: numbers for term, numbers in self.terms.items() if term not in terms})


AS_IS = Hypothesis()


@dataclass(frozen=True, eq=False)
class Pair:
    """The two tracks, in the trace's own axes. They are compared at its rows, with the reference interpolated."""

    trace: Track
    reference: Track
    aligns_start: bool
    sides: Sides

    def reference_times(self, hypothesis: Hypothesis, times_s: Array) -> Array:
        return times_s + hypothesis.offset_s + (hypothesis.scale - 1) * (times_s - self.trace.start_s)

    def overlap_s(self, hypothesis: Hypothesis) -> tuple[float, float]:
        """Return the span, on the trace's clock, that both cover. It ends before it starts if there is none."""
        start_s, end_s = (
            self.trace.start_s + (time_s - hypothesis.offset_s - self.trace.start_s) / hypothesis.scale
            for time_s in (self.reference.start_s, self.reference.end_s)
        )
        return max(start_s, self.trace.start_s), min(end_s, self.trace.end_s)

    def shared_range(self, hypothesis: Hypothesis) -> range:
        start_s, end_s = self.overlap_s(hypothesis)
        rounding_s = 1e-4 * self.trace.usual_step_s
        return range(*np.searchsorted(self.trace.time_s, [start_s - rounding_s, end_s + rounding_s]))

    def shared_rows(self, hypothesis: Hypothesis) -> Rows:
        shared = self.shared_range(hypothesis)
        return np.arange(shared.start, shared.stop)

    @cached_property
    def _progress(self) -> tuple[Rows, Array]:
        """Some rows, and how far through the trace each is: half by rows, and half by the angle rotated through."""
        rows = spread(np.arange(len(self.trace.time_s)), _MOST_PLACES)
        angles_rad = norm(rotvec_between(self.trace.q_WB[rows[:-1]], self.trace.q_WB[rows[1:]]))
        angles_rad = np.minimum(angles_rad, np.quantile(angles_rad, 0.95)) + 1e-12
        return rows, np.concatenate([[0], np.cumsum(angles_rad / angles_rad.mean() + 1)])

    def probes(self, hypothesis: Hypothesis, most: int) -> Rows:
        """Return shared rows that favour the motion, since a long rest fits almost anything."""
        shared = self.shared_range(hypothesis)
        rows, progress = self._progress
        if len(shared) <= most:
            chosen = self.shared_rows(hypothesis)
        else:
            first, last = np.interp([shared[0], shared[-1]], rows, progress)
            chosen = np.interp(np.linspace(first, last, most), progress, rows).round().astype(np.intp)
        if shared and self.reference.usual_step_s / hypothesis.scale > 2 * self.trace.usual_step_s:
            chosen = np.clip(self._at_reference_samples(hypothesis, chosen), shared[0], shared[-1])
        return np.unique(chosen)

    def _at_reference_samples(self, hypothesis: Hypothesis, rows: Rows) -> Rows:
        steps, fractions = self.reference.locate(self.reference_times(hypothesis, self.trace.time_s[rows]))
        samples_s = self.reference.time_s[steps + (fractions > 0.5)]
        start_s = self.trace.start_s
        steps, fractions = self.trace.locate(start_s + (samples_s - hypothesis.offset_s - start_s) / hypothesis.scale)
        return np.asarray(steps + (fractions > 0.5))

    def undone(self, hypothesis: Hypothesis, rows: Rows) -> Array:
        """Return the one or two attitudes, (1 or 2, K, 4), that each row may have been."""
        choices = self.trace.q_WB.take(rows, axis=0)[None]
        for mistake in hypothesis.undone:
            assert mistake.undo
            choices = mistake.undo(choices).reshape(-1, len(rows), 4)[:2]
        return choices

    @cached_property
    def _with_rates_times(self) -> Callable[[float], Track]:
        return lru_cache(maxsize=4)(self.reference.with_rates_times)

    @cached_property
    def _at_each_row(self) -> tuple[Array, Array]:
        """The reference and its slack at the trace's own times. Most hypotheses keep the clock, and so share them."""
        blocks = in_blocks(self.trace.time_s)
        q, slack_rad = zip(*map(self.reference.with_slack_at, blocks), strict=True)
        return np.concatenate(q), np.concatenate(slack_rad)

    def before_rotations(self, hypothesis: Hypothesis, reference_times_s: Array) -> Array:
        """Return the reference with all that comes before A and B."""
        return self._spoilt(hypothesis, self._motion(hypothesis).at(reference_times_s), reference_times_s)

    def _motion(self, hypothesis: Hypothesis) -> Track:
        terms, track = hypothesis.terms, self.reference
        if Term.RATE_SCALE in terms:
            track = self._with_rates_times(hypothesis.factor(Term.RATE_SCALE))
        for mistake in hypothesis.made:
            track = mistake.motion(track) if mistake.motion else track
        return track

    def _spoilt(self, hypothesis: Hypothesis, q: Array, reference_times_s: Array) -> Array:
        if Term.BIAS in hypothesis.terms:
            start_s = self.trace.start_s + hypothesis.offset_s
            q = product(self._bias_turns(hypothesis.terms[Term.BIAS], start_s, reference_times_s), q)
        for mistake in hypothesis.made:
            q = mistake.make(q) if mistake.make else q
        return q

    def frame(self, hypothesis: Hypothesis) -> Frame:
        return next((mistake.frame for mistake in hypothesis.made if mistake.frame), self.sides.trace.frame)

    def vertical(self, hypothesis: Hypothesis) -> Array:
        """Return the axis of the trace's world that is vertical, whether it points up or down."""
        return np.abs(self.frame(hypothesis).up_V)

    def rotations(self, hypothesis: Hypothesis) -> tuple[Array, Array]:
        """Return A and B."""
        terms, none = hypothesis.terms, np.zeros(3)
        world_rad = terms[Term.HEADING] * self.vertical(hypothesis) if Term.HEADING in terms else none
        return from_rotvec(terms.get(Term.WORLD, world_rad)), from_rotvec(terms.get(Term.MOUNTING, none))

    def outer_turns(self, hypothesis: Hypothesis, times_s: Array) -> tuple[Array, Array]:
        """Return A and B with their drift, which starts where the trace does."""
        world, body = self.rotations(hypothesis)
        elapsed_s = (times_s - self.trace.start_s)[:, None]
        if Term.WORLD_DRIFT in hypothesis.terms:
            world = product(from_rotvec(elapsed_s * hypothesis.terms[Term.WORLD_DRIFT]), world)
        if Term.BODY_DRIFT in hypothesis.terms:
            body = product(body, from_rotvec(elapsed_s * hypothesis.terms[Term.BODY_DRIFT]))
        return world, body

    def predicted(self, hypothesis: Hypothesis, rows: Rows) -> Array:
        times_s = self.trace.time_s[rows]
        if hypothesis.moves_clock or self._motion(hypothesis) is not self.reference:
            q = self.before_rotations(hypothesis, self.reference_times(hypothesis, times_s))
        else:
            q = self._spoilt(hypothesis, self._at_each_row[0].take(rows, axis=0), times_s)
        if not hypothesis.terms:
            return q
        world, body = self.outer_turns(hypothesis, times_s)
        return product(product(world, q), body)

    def alignment(self, hypothesis: Hypothesis) -> Array:
        """Return the rotation of the world that makes the two start alike, where the start is unknown."""
        if not self.aligns_start:
            return NO_ROTATION
        first = np.array([min(self.shared_range(hypothesis).start, len(self.trace.time_s) - 1)])
        return np.asarray(product(self.undone(hypothesis, first)[0], inverse(self.predicted(hypothesis, first)))[0])

    def aligned(self, hypothesis: Hypothesis, rows: Rows) -> Array:
        predicted = self.predicted(hypothesis, rows)
        return product(self.alignment(hypothesis), predicted) if self.aligns_start else predicted

    def errors_rad(self, hypothesis: Hypothesis, rows: Rows) -> Array:
        """Return what the hypothesis leaves unexplained, as rotation vectors (K, 3) in body axes."""
        predicted = self.aligned(hypothesis, rows)
        return rotvec_between(predicted, nearer(self.undone(hypothesis, rows), predicted))

    def angles_rad(self, hypothesis: Hypothesis, rows: Rows) -> Array:
        """Return the sizes of those errors."""
        return np.asarray(angle_between(self.aligned(hypothesis, rows), self.undone(hypothesis, rows)).min(axis=0))

    def slack_rad(self, hypothesis: Hypothesis, rows: Rows) -> Array:
        if not hypothesis.moves_clock:
            return hypothesis.gain * self._at_each_row[1].take(rows)
        return hypothesis.gain * self.reference.slack_rad(self.reference_times(hypothesis, self.trace.time_s[rows]))

    def _bias_turns(self, bias_rad_s: Array, start_s: float, times_s: Array) -> Array:
        """Two terms of the Magnus series: the bias summed in world axes, and the area that this sum sweeps."""
        knots_s, integrals_s = self.reference.sweep
        sums_rad = (integrals_s.reshape(-1, 3) @ bias_rad_s).reshape(-1, 3)
        sums_rad[1:] += np.cumsum(np.cross(sums_rad[:-1], sums_rad[1:]), axis=0) / 2
        times_s = np.append(times_s, start_s)
        turns = from_rotvec(np.stack([np.interp(times_s, knots_s, part) for part in sums_rad.T], axis=-1))
        return product(inverse(turns[-1]), turns[:-1])


def nearer(choices: Array, q: Array) -> Array:
    """Return, of one or two choices (1 or 2, ..., 4), the nearer to each attitude."""
    if len(choices) == 1:
        return np.asarray(choices[0])
    is_first = np.abs(dot(choices[0], q)) >= np.abs(dot(choices[1], q))
    return np.asarray(np.where(is_first[..., None], choices[0], choices[1]))
