"""What a check returns."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from viewer.analysis.check.hypothesis import AS_IS, Hypothesis, Pair, Term, nearer
from viewer.analysis.check.residuals import Residuals
from viewer.analysis.check.track import Rows, in_blocks
from viewer.geometry.arrays import Array
from viewer.geometry.unchecked import from_rotvec, inverse, product, rotvec_between, slerp


@dataclass(frozen=True)
class Explanation:
    """Some causes, how to fix them, and the worst, median and 95th percentile of the error that is then left.

    `flags`, added to the command, undo what a flag can. In trace = A · reference · B, `world_deg` is the yaw, pitch
    and roll of A and `mounting_deg` those of B, in the trace's own axes once it is read with those flags.
    """

    causes: tuple[str, ...]
    residual_deg: float
    advice: str
    median_deg: float = 0.0
    p95_deg: float = 0.0
    flags: tuple[str, ...] = ()
    world_deg: dict[str, float] | None = field(default=None, hash=False)
    mounting_deg: dict[str, float] | None = field(default=None, hash=False)


class Words(NamedTuple):
    """What is wrong, the fix, and then the evidence. Each is whole sentences, or empty."""

    headline: str
    fix: str
    evidence: str


@dataclass(frozen=True)
class CheckResult:
    """The outcome of `check_trace`. Print `verdict`, assert `agrees`, or draw the two traces with `pair_at`."""

    agrees: bool  # Always the same as worst_deg <= tolerance_deg.
    worst_deg: float  # The largest angle between the two, less what interpolating the reference can account for.
    tolerance_deg: float
    explanations: tuple[Explanation, ...]  # Best first. Those after the first fit as well as it does.
    is_certain: bool
    parts_at_s: float | None  # Where the error first passes the tolerance, if they agreed until then.
    verdict: str
    overlap_s: tuple[float, float]  # On the trace's clock.
    median_deg: float
    p95_deg: float
    _words: Words = field(repr=False, compare=False)
    _as_is: Residuals = field(repr=False, compare=False)
    _fixed: Residuals | None = field(repr=False, compare=False)
    _badness: float = field(repr=False, compare=False)  # For choosing among readings of the same two files.

    @property
    def has_mend(self) -> bool:
        """Whether the best explanation can be applied."""
        return self._fixed is not None

    def pair_at(self, times_s: Array, mended: bool) -> tuple[Array, Array]:
        """Return the trace's and the reference's q_WB, each (N, 4), at times (N,) on the trace's clock.

        Times are clamped to the overlap. `mended` applies the best explanation's fix, if it has one.
        """
        pair = self._as_is.pair
        to_ned = pair.sides.trace.frame.to_ned()
        if not (mended and self._fixed):
            times_s = np.clip(times_s, *self.overlap_s)
            ours = product(inverse(pair.alignment(AS_IS)), pair.trace.at(times_s))
            return ours @ to_ned, pair.reference.at(times_s) @ to_ned
        fix, shared = self._fixed.hypothesis, self._fixed.rows
        times_s = np.clip(times_s, *pair.overlap_s(fix))
        reference = pair.reference.at(pair.reference_times(fix, times_s))
        # A spoilt trace may be too wild to interpolate, but the error that the fix leaves at its samples is not.
        steps, fractions = pair.trace.locate(times_s)
        ends = np.clip(np.stack([steps, steps + 1]), shared[0], shared[-1])
        rows, places = np.unique(ends, return_inverse=True)
        at_rows = pair.reference.at(pair.reference_times(fix, pair.trace.time_s[rows]))
        errors = product(inverse(at_rows), _fixed_at(pair, fix, rows))[places.reshape(ends.shape)]
        return product(reference, slerp(errors[0], errors[1], fractions)) @ to_ned, reference @ to_ned


def _can_be_undone(fix: Hypothesis) -> bool:
    """Whether the trace can be fixed without the reference."""
    return all(mistake.matrix is not None for mistake in fix.made) and not {Term.RATE_SCALE, Term.BIAS} & set(fix.terms)


def _fixed_at(pair: Pair, fix: Hypothesis, rows: Rows) -> Array:
    """What cannot be undone, such as a missing term, gives the reference with the error that the fix leaves."""
    predicted = pair.aligned(fix, rows)
    choices = pair.undone(fix, rows)
    if not _can_be_undone(fix):
        errors_rad = rotvec_between(predicted, nearer(choices, predicted)) / fix.gain
        return product(pair.reference.at(pair.reference_times(fix, pair.trace.time_s[rows])), from_rotvec(errors_rad))
    world, body = pair.outer_turns(fix, pair.trace.time_s[rows])
    q = product(product(inverse(product(pair.alignment(fix), world)), nearer(choices, predicted)), inverse(body))
    for mistake in reversed(fix.made):
        assert mistake.matrix is not None
        q = q @ mistake.matrix.T
    return q


def fixed_trace(result: CheckResult) -> tuple[Array, Array]:
    """Return the trace's times and q_WB with the best explanation applied, so that they match the reference's."""
    pair = result._as_is.pair
    fix = result._fixed.hypothesis if result._fixed else AS_IS
    rows = np.arange(len(pair.trace.time_s)) if _can_be_undone(fix) else pair.shared_rows(fix)
    q = np.concatenate([_fixed_at(pair, fix, block) for block in in_blocks(rows)])
    return pair.reference_times(fix, pair.trace.time_s[rows]), q @ pair.sides.trace.frame.to_ned()
