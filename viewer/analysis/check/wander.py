"""For a trace that no fixed world fits: its heading wanders, or it loses track and goes on in another world.

Over a short time a body rotates alike in any world. So the reading, the clock and B are fitted to short steps, and A
is whatever is then left at each row.
"""

from math import log
from typing import NamedTuple

import numpy as np

from viewer.analysis.check.alignment import robust_weights, score_rad
from viewer.analysis.check.clocks import offsets_by_speed_s
from viewer.analysis.check.fitting import shares_enough
from viewer.analysis.check.hypothesis import AS_IS, Hypothesis, Pair, Term
from viewer.analysis.check.mistakes import Catalogue
from viewer.analysis.check.motion import Motion
from viewer.analysis.check.result import Words
from viewer.analysis.check.search import WORTH
from viewer.analysis.check.track import spread
from viewer.analysis.wording import degrees
from viewer.geometry.arrays import Array
from viewer.geometry.quaternion import quaternion_from_matrix
from viewer.geometry.unchecked import (
    angle_between,
    as_rotvec,
    inverse,
    mean_rotation,
    norm,
    product,
    rotvec_between,
)

_PROBES = 400
_STEP_RAD = np.radians(20)  # Well above a sensor's noise.
_LEAST_STEP_S = 0.3
_LEAST_STEPS = 20  # In the time that both cover.
_MOST_MISFIT = 0.4  # Unrelated motions leave about 1, and seldom under 0.5 even if both are planar.
_PARTS = 40  # A is averaged within each of this many parts of the record.
_LEAST_WORLD_RAD = np.radians(5)
_LEAST_STEADY_PARTS = 2  # On each side of a jump. A filter that settles has none before it.
_STEADY_SHARE = 0.2  # Of a jump.
_HEADING_SHARE = 0.25  # Of A's change, that may be tilt.


class Wander(NamedTuple):
    """The fixed mistakes, with A as it is at the start or on one side of a jump, and words for how A changes."""

    hypothesis: Hypothesis
    badness: float
    words: Words
    jump_deg: float  # Zero, unless one jump is nearly all that A does.


class _StepFit(NamedTuple):
    hypothesis: Hypothesis
    misfit: float  # The error of the steps, as a share of their size.

    @property
    def badness(self) -> float:
        return self.hypothesis.cost + log(self.misfit + 0.01) / WORTH


def find_wander(pair: Pair) -> Wander | None:
    """Return None unless the two rotate alike from moment to moment."""
    start_s, end_s = pair.overlap_s(AS_IS)
    speed_rad_s = max(Motion.of(pair, AS_IS).speed_rad_s, 1e-9)
    step_s = max(_STEP_RAD / speed_rad_s, _LEAST_STEP_S)
    step_s = min(step_s, (end_s - start_s) / _LEAST_STEPS)
    is_too_coarse = step_s < max(pair.trace.usual_step_s, pair.reference.usual_step_s)
    if pair.aligns_start or is_too_coarse or len(pair.shared_range(AS_IS)) < _LEAST_STEPS:
        return None
    catalogue = Catalogue(pair.sides, pair.trace.q_WB[0])
    readings = [AS_IS, *(Hypothesis((each,)) for each in (*catalogue.orders, *catalogue.inverses))]
    clocks = [{}, *({Term.OFFSET: np.array([offset_s])} for offset_s in offsets_by_speed_s(pair))]
    starts = [reading.with_terms(clock) for reading in readings for clock in clocks]
    fits = [fit for start in starts for fit in _step_fits(pair, start, step_s)]
    best = min(fits, key=lambda fit: fit.badness)
    if best.misfit > 1.5 * _MOST_MISFIT:
        return None
    for width_s in (step_s / 2, step_s / 10):
        offsets_s = best.hypothesis.offset_s + width_s * np.linspace(-1, 1, 11)
        starts = [best.hypothesis.with_terms({Term.OFFSET: np.array([offset_s])}) for offset_s in offsets_s]
        fits += [fit for start in starts for fit in _step_fits(pair, start, step_s)]
        best = min(fits, key=lambda fit: fit.badness)
    return _described(pair, best) if best.misfit < _MOST_MISFIT else None


def _step_fits(pair: Pair, hypothesis: Hypothesis, step_s: float) -> list[_StepFit]:
    """Return it with no B, and with the best one."""
    plain = hypothesis.without(Term.MOUNTING)
    if not shares_enough(pair, plain):
        return []
    rows = pair.probes(plain, _PROBES)
    later = np.minimum(pair.trace.time_s.searchsorted(pair.trace.time_s[rows] + step_s), rows[-1])
    ours_rad = rotvec_between(pair.undone(plain, rows)[0], pair.undone(plain, later)[0])
    theirs_rad = rotvec_between(pair.predicted(plain, rows), pair.predicted(plain, later))
    equal = np.ones(len(rows))
    usual_step_rad = score_rad(norm(theirs_rad), equal) + 1e-12

    def misfit(R_mounting: Array) -> float:
        errors_rad = norm(ours_rad - theirs_rad @ R_mounting)
        return float(score_rad(errors_rad, equal) / usual_step_rad)

    # The size of a step is the same in any axes, so it gives the first weights.
    errors_rad = np.abs(norm(ours_rad) - norm(theirs_rad))
    for _ in range(3):
        # Kabsch's fit. Unlike `nearest_rotation`, it must accept a planar motion, whose matrix is singular.
        left, _, right = np.linalg.svd((theirs_rad.T * robust_weights(errors_rad, equal)) @ ours_rad)
        R_mounting = left * [1, 1, np.linalg.det(left @ right)] @ right
        errors_rad = norm(ours_rad - theirs_rad @ R_mounting)
    mounted = plain.with_terms({Term.MOUNTING: as_rotvec(quaternion_from_matrix(R_mounting))})
    return [_StepFit(plain, misfit(np.eye(3))), _StepFit(mounted, misfit(R_mounting))]


def _described(pair: Pair, fit: _StepFit) -> Wander:
    hypothesis = fit.hypothesis
    rows = spread(pair.shared_rows(hypothesis), 50 * _PARTS)
    worlds = product(pair.undone(hypothesis, rows)[0], inverse(pair.predicted(hypothesis, rows)))
    means = np.array([mean_rotation(part) for part in np.array_split(worlds, min(_PARTS, len(rows)))])
    jump_deg, place = _jump(worlds, means)
    # Of the two worlds around a jump, one that is right excuses the other. Else the one that lasts longer is fixed.
    worlds_rad = as_rotvec(
        np.array([mean_rotation(side) for side in np.split(worlds, [place])]) if jump_deg else means[:1]
    )
    if norm(worlds_rad).min() > _LEAST_WORLD_RAD:
        hypothesis = hypothesis.with_terms({Term.WORLD: worlds_rad[-1 if 2 * place < len(rows) else 0]})
    changes_rad = as_rotvec(product(means, inverse(means[0])))
    most_rad = float(norm(changes_rad).max())
    vertical = pair.vertical(hypothesis)
    tilts_rad = norm(changes_rad - np.outer(changes_rad @ vertical, vertical))
    is_heading = bool(np.quantile(tilts_rad, 0.9) < _HEADING_SHARE * most_rad)
    what = "heading" if is_heading else "world"
    if jump_deg:
        time_s = pair.trace.time_s[rows[place]]
        fault = f"Your {what} jumps by {degrees(jump_deg)} near {time_s:.4g} s, and stays there."
        fix = "Look for a reset or a loss of tracking at that time, in either file."
    else:
        fault = f"Your {what} wanders by up to {degrees(np.degrees(most_rad))}, at no steady rate."
        fix = f"Look for {'a disturbed compass or ' if is_heading else ''}a gyro's errors."
    evidence = f"Over short times the two rotate alike, to within {max(fit.misfit, 0.01):.0%}."
    return Wander(hypothesis, fit.badness, Words(fault, fix, evidence), jump_deg)


def _jump(worlds: Array, means: Array) -> tuple[float, int]:
    """Return the size in degrees and the row of one jump that is nearly all that A does, or a size of 0."""
    # A jump spoils the mean of the part that holds it, so the parts on either side are compared.
    jumps_rad = angle_between(means[:-2], means[2:])
    last = int(jumps_rad.argmax())
    before, after = means[: last + 1], means[last + 2 :]
    if min(len(before), len(after)) < _LEAST_STEADY_PARTS:
        return 0.0, 0
    scatter_rad = max(np.median(angle_between(before, before[-1])), np.median(angle_between(after, after[0])))
    if scatter_rad > _STEADY_SHARE * jumps_rad[last]:
        return 0.0, 0
    first_row = last * len(worlds) // len(means)
    is_past = angle_between(worlds[first_row:], after[0]) < angle_between(worlds[first_row:], before[-1])
    return float(np.degrees(jumps_rad[last])), first_row + int(is_past.argmax())
