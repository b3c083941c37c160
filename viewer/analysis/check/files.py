"""Checks one file against another. The command and the window both come here, so they cannot disagree."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import chain, product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from viewer.analysis.check.checking import PERHAPS, Check
from viewer.analysis.check.fitting import measure
from viewer.analysis.check.hypothesis import AS_IS, DRIFTS, Pair, Term
from viewer.analysis.check.inputs import Progress, Trace, about_the_reference, read_alike
from viewer.analysis.check.mistakes import Sides
from viewer.analysis.check.result import CheckResult, Explanation, Words, fixed_trace
from viewer.analysis.check.rivals import TIE
from viewer.analysis.check.scenarios import FlownScenario
from viewer.analysis.check.track import Track
from viewer.analysis.wording import degrees
from viewer.formats.errors import InputError
from viewer.formats.logs.export import write_attitudes
from viewer.geometry.unchecked import norm, rotvec_between

_MOST_STEP_ERROR_DEG = 10  # A step that leaves more is not a sensible one.


class FileCheck(NamedTuple):
    """The readings of the two that need the least explaining, and their result."""

    trace: Trace
    reference: Trace
    result: CheckResult
    usual_reference: Trace  # As it reads with its own flags alone.

    @property
    def warnings(self) -> list[str]:
        ours = (f"{self.trace.name}: {warning}" for warning in self.trace.warnings)
        return [*ours, *(f"{self.reference.name}: {about_the_reference(each)}" for each in self.reference.warnings)]

    def save_fixed(self, path: Path) -> None:
        """Write the trace with the best explanation applied, so that it reads like the reference."""
        time_s, q_WB = fixed_trace(self.result)
        as_used, usual = (each.interpretation.frame.to_ned() for each in (self.reference, self.usual_reference))
        start_s = self.reference.start_s - self.result._as_is.pair.reference.start_s
        write_attitudes(path, time_s + start_s, q_WB @ as_used.T @ usual)


def check_files(
    traces: Sequence[Trace], references: Sequence[Trace], tolerance_deg: float | None = None, progress: Progress = None
) -> FileCheck:
    """Each file comes in every reading that it leaves open. Raises InputError."""
    if all(any("--angle-unit rad" in each.answers for each in both) for both in (traces, references)):
        # Any two sets of small numbers nearly agree as degrees, so the stricter reading is the safe one.
        references = [each for each in references if "--angle-unit rad" in each.answers]
    as_read = [(trace, reference, reference) for trace, reference in product(traces, references)]
    alike = ((*both, usual) for trace, usual, _ in as_read for both in read_alike(trace, usual, progress))
    checks, refusal = [], ""
    for trace, reference, usual in chain(as_read, alike):
        try:
            check = Check(_pair_of(trace, reference), tolerance_deg, may_wander=not reference.flown)
        except ValueError as error:
            refusal = str(error)
            continue
        checks.append((trace, reference, usual, check))
        if check.plainly_agrees and len(checks) >= len(as_read):
            break
    if not checks:
        names = f"{traces[0].name} cannot be checked against {references[0].name}"
        raise InputError(f"{names}: {refusal}. Check their times.")
    checks = [each for each in checks if each[-1].plainly_agrees] or checks
    results: list[FileCheck] = []
    for trace, reference, usual, check in checks:
        results.append(FileCheck(trace, reference, check.result(), usual))
        if progress:
            progress(len(results) / len(checks))
    best = _likeliest(sorted(results, key=_badness))
    if best.reference.flown and not best.result.agrees:
        best = _allowing_for_the_step(best, best.reference.flown, tolerance_deg)
    return best._replace(result=_with_remarks(best))


def _badness(check: FileCheck) -> float:
    """A wrong order in both files turns a world's rotation into a mounting, so here the two cost the same."""
    fixed = check.result._fixed
    has_world = bool(fixed and Term.WORLD in fixed.hypothesis.terms)
    both = [each for each in (check.trace, check.reference) if "--quaternion-order" in " ".join(each.answers)]
    # Files that have no header mostly come from ROS or scipy, and an odometry starts at no rotation.
    hints = sum(0.02 * (each.interpretation.quaternion_order == "xyzw") + TIE * each.starts_level() for each in both)
    return round(check.result._badness - (Term.WORLD.cost - Term.MOUNTING.cost) * has_world - hints, 4)


def _likeliest(ranked: list[FileCheck]) -> FileCheck:
    """Where another order does as well and gives other advice, the files cannot say which is right."""
    best, result = ranked[0], ranked[0].result
    orders = best.trace.interpretation.quaternion_order, best.reference.interpretation.quaternion_order
    # An exact start at no rotation is no chance, but a near one may be a half turn in the other order.
    rests_on_a_hint = any(each.starts_level() and not each.starts_level(0.3) for each in (best.trace, best.reference))
    has_rival = result._fixed and any(
        _badness(other) < _badness(best) + TIE * (3 if rests_on_a_hint else 1)
        and (other.trace.interpretation.quaternion_order, other.reference.interpretation.quaternion_order) != orders
        and other.result._words.headline != result._words.headline
        for other in ranked[1:]
    )
    if not has_rival:
        return best
    headline, fix, evidence = result._words
    doubt = "Another order of the quaternions fits as well, with other advice. Give --quaternion-order."
    words = Words(PERHAPS + headline.removeprefix(PERHAPS), fix, f"{doubt} {evidence}")
    return best._replace(result=replace(result, is_certain=False, _words=words))


def _has_common_time(trace: Trace, reference: Trace) -> bool:
    start_s, (other_start_s, other_end_s) = trace.start_s, reference.span_s
    inside = trace.time_s.searchsorted([other_start_s - start_s - 1e-6, other_end_s - start_s + 1e-6])
    is_past_its_end = reference.flown and start_s >= reference.flown.scenario.duration > 0
    return bool(inside[1] - inside[0] >= 2) and not is_past_its_end


def _pair_of(trace: Trace, reference: Trace, other_motion: Track | None = None) -> Pair:
    """Both go into the trace's own axes, and onto its clock counted from its first row. Raises ValueError."""
    to_own = trace.interpretation.frame.to_ned().T
    lead_s = reference.start_s - trace.start_s if _has_common_time(trace, reference) else 0.0

    def placed(track: Track | Trace) -> Track:
        return Track.checked(track.time_s + lead_s, track.q_WB @ to_own, "the reference")

    def flown_with(flown: FlownScenario, factor: float) -> Track:
        try:
            return placed(flown.accurate(gyroscopic_factor=factor))
        except InputError:
            return placed(reference)  # That mistake diverges, so it is not this trace's.

    if flown := reference.flown:
        sides = Sides(
            trace.interpretation, None, {each: cache(partial(flown_with, flown, each)) for each in (0.0, -1.0)}
        )
    else:
        sides = Sides(trace.interpretation, reference.interpretation)
    is_one_file = bool(trace.path and reference.path and trace.path.resolve() == reference.path.resolve())
    moved_s = reference.start_s - trace.start_s - lead_s
    sides = replace(
        sides,
        are_files=True,
        is_one_file=is_one_file,
        is_set_point=is_one_file and reference.is_set_point,
        moved_s=moved_s,
    )
    aligns_start = "gyro" in (trace.interpretation.kind, reference.interpretation.kind)
    ours = Track.checked(trace.time_s, trace.q_WB @ to_own, "the trace")
    return Pair(ours, placed(other_motion or reference), aligns_start, sides)


def _allowing_for_the_step(check: FileCheck, flown: FlownScenario, tolerance_deg: float | None) -> FileCheck:
    """A right program with Euler's scheme drifts. It is told from a wrong one by flying the scenario the same way."""
    result = check.result
    accurate = result._as_is.pair
    fix = result._fixed.hypothesis.without(*DRIFTS) if result._fixed else AS_IS
    if any(mistake.cause == "gyroscopic-term" for mistake in fix.made):
        return check

    def misfit_rad(pair: Pair) -> float:
        return min(measure(pair, each).score_rad for each in (AS_IS, fix) if len(pair.shared_range(each)) > 1)

    others = [
        (dt, _pair_of(check.trace, check.reference, each))
        for dt, each in flown.less_accurate(accurate.trace.usual_step_s)
    ]
    others = [(dt, pair) for dt, pair in others if len(pair.shared_range(AS_IS)) > 1]
    dt, nearest = min(others, key=lambda each: round(misfit_rad(each[1]), 7), default=(None, accurate))
    if misfit_rad(nearest) > misfit_rad(accurate) / 2:
        return check
    alike = Check(nearest, tolerance_deg, may_wander=False).result()
    times_s = np.linspace(*alike.overlap_s, 500)
    step_error_deg = np.degrees(
        norm(rotvec_between(accurate.reference.at(times_s), nearest.reference.at(times_s))).max()
    )
    cause = f"a first-order scheme gives with a step of {dt:g} s" if dt else "the scenario's own scheme gives"
    fault = f"Your trace is what {cause}, which by itself leaves {degrees(step_error_deg)} against the accurate motion."
    fix_words = "For less, shorten the step or use RK4."
    is_too_much = step_error_deg > tolerance_deg if tolerance_deg else dt and step_error_deg > _MOST_STEP_ERROR_DEG
    if is_too_much and alike.agrees:
        drift = Explanation(("drift",), result.worst_deg, f"{fault} {fix_words}", result.median_deg, result.p95_deg)
        words = Words(fault, fix_words, f"The traces part at {result.parts_at_s or 0:.6g} s.")
        return check._replace(result=replace(result, explanations=(drift,), is_certain=True, _fixed=None, _words=words))
    if alike._badness >= result._badness:
        return check
    allowance = "That error is left out of this check, by flying the scenario with the same scheme."
    evidence = f"{alike._words.evidence} {fault} {allowance}".strip()
    return check._replace(result=replace(alike, _words=alike._words._replace(evidence=evidence)))


def _remarks(check: FileCheck) -> Iterator[str]:
    trace, reference = check.trace, check.reference
    if not _has_common_time(trace, reference):
        yield f"The two clocks have no time in common, so {trace.name} was moved to start when {reference.name} does."
    yield from (*trace.remarks, *reference.remarks)
    for each, flags in (
        (trace, " ".join(trace.answers)),
        (reference, about_the_reference(" ".join(reference.answers))),
    ):
        if flags:
            yield f"{each.name} does not say how to read it, and was read with {flags}."


def _with_remarks(check: FileCheck) -> CheckResult:
    """A flag that changes one file's reading must not undo what was tried, so that is given with it."""
    result = check.result
    tried = [*check.trace.answers, *map(about_the_reference, check.reference.answers)]
    explanations = tuple(
        replace(each, flags=(*_not_among(tried, each.flags), *each.flags))
        if each.flags or each.world_deg or each.mounting_deg
        else each
        for each in result.explanations
    )
    words = result._words
    words = words._replace(evidence=" ".join(filter(None, [words.evidence, *_remarks(check)])))
    return replace(result, explanations=explanations, verdict=" ".join(filter(None, words)), _words=words)


def _not_among(tried: list[str], flags: Sequence[str]) -> list[str]:
    return [word for each in tried if each.split()[0] not in flags for word in each.split()]
