"""The check from end to end: measure, search, and say."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from viewer.analysis.check import wording
from viewer.analysis.check.fitting import Fit, angles_left_rad, independent_rows, measure, roughness_rad
from viewer.analysis.check.hypothesis import Hypothesis, Pair
from viewer.analysis.check.motion import Motion
from viewer.analysis.check.result import CheckResult, Explanation
from viewer.analysis.check.search import Search, is_twin
from viewer.analysis.check.track import Track, spread
from viewer.analysis.check.wording import degrees
from viewer.geometry.arrays import Array

BASE_TOLERANCE_DEG = 1.0
_MOST_EXPLANATIONS = 5
_RIVAL_ROWS = 20_000
_BRIEF_SHARE = 0.03
_WANDER_SPACING_S = 0.5
_MOST_WANDER_RAD = math.radians(1)


def check_trace(
    time_s: ArrayLike,
    q_WB: ArrayLike,
    reference_time_s: ArrayLike,
    reference_q_WB: ArrayLike,
    *,
    tolerance_deg: float | None = None,
    align_start: bool = False,
) -> CheckResult:
    """Tell whether a trace agrees with a reference and, if not, why. Raises ValueError for bad arguments.

    Times are (N,) and increase. Quaternions are (N, 4), scalar first, body to world, of either sign. The two agree if
    no sample of the trace is further than `tolerance_deg` from the reference. None means 1° plus the peak of the noise.
    `align_start` is for a trace or reference that was integrated from a gyro, and so starts at an unknown attitude.
    """
    if tolerance_deg is not None and not 0 < tolerance_deg < math.inf:
        raise ValueError(f"expected a tolerance above zero, got {tolerance_deg}")
    trace = Track.checked(time_s, q_WB, "the trace")
    reference = Track.checked(reference_time_s, reference_q_WB, "the reference")
    pair = Pair(trace, reference, align_start)
    if len(pair.shared_rows(Hypothesis())) < 2:
        raise ValueError(
            f"expected 2 samples in the time that both cover, got {trace.start_s:g} to {trace.end_s:g} s in the trace "
            f"and {reference.start_s:g} to {reference.end_s:g} s in the reference"
        )
    return _Check(pair, tolerance_deg).result()


class _Check:
    """The errors of a pair as it stands, from which `result` goes on."""

    def __init__(self, pair: Pair, tolerance_deg: float | None) -> None:
        self._pair = pair
        self._given_deg = tolerance_deg
        self._allowed_deg = tolerance_deg or BASE_TOLERANCE_DEG
        self._rows = pair.shared_rows(Hypothesis())
        self._times_s = pair.trace.time_s[self._rows]
        self._errors_deg: Array = np.degrees(angles_left_rad(pair, Hypothesis(), self._rows))
        self._worst_deg = float(self._errors_deg.max())
        self._as_is = measure(pair, Hypothesis())
        self._motion = Motion.of(pair)

    def result(self) -> CheckResult:
        as_is = self._as_is
        is_only_noise = as_is.signal_rad < 2 * as_is.noise_rad and self._worst_deg <= self._tolerance_deg(as_is)
        if self._worst_deg <= self._allowed_deg or is_only_noise:
            return self._agreed(self._tolerance_deg(as_is))
        search = Search(self._pair, as_is, self._motion, math.radians(self._allowed_deg))
        fits = search.best_fits()
        if not fits:
            # Slow noise is allowed for only now, or it would excuse small mistakes that have a name.
            as_is = self._with_wander(as_is)
        leads = [] if fits else search.leads()
        # A mistake in a fast motion can look like noise. The real noise shows once it is mended.
        tolerance_deg = min(self._tolerance_deg(fit) for fit in [as_is, *(fits or leads)[:1]])
        if self._worst_deg <= tolerance_deg:
            return self._agreed(tolerance_deg)
        if fits:
            return self._explained(tolerance_deg, fits[:_MOST_EXPLANATIONS])
        if leads:
            explanation = self._explanation(leads[0].hypothesis, is_best=True)
            result = self._result(tolerance_deg, [wording.lead(explanation)])
            return replace(result, explanations=(explanation,), _mend=leads[0].hypothesis)
        return self._unexplained(tolerance_deg)

    def _with_wander(self, fit: Fit) -> Fit:
        """Count as noise an error that is random over a few of the coarser trace's steps, if that is most of it."""
        rows, step_s = independent_rows(self._pair, Hypothesis(), self._rows)
        widest = max(min(round(_WANDER_SPACING_S / step_s), len(rows) // 5), 4)
        wander_rad = max(roughness_rad(self._pair, Hypothesis(), rows, widest // part) for part in (1, 2, 4))
        is_wander = fit.noise_rad < wander_rad < _MOST_WANDER_RAD and fit.rms_rad < 4 * wander_rad
        return replace(fit, noise_rad=wander_rad) if is_wander else fit

    def _noise_peak_deg(self, fit: Fit) -> float:
        """The largest of N normal numbers is near √(2 ln N) deviations. The rest is for three axes, and for luck."""
        return math.degrees(fit.noise_rad) * (math.sqrt(2 * math.log(len(self._rows))) + 2.5)

    def _tolerance_deg(self, fit: Fit) -> float:
        return self._given_deg or round(BASE_TOLERANCE_DEG + self._noise_peak_deg(fit), 2)

    def _parts_at_s(self, tolerance_deg: float) -> float | None:
        first = int(np.argmax(self._errors_deg > tolerance_deg))
        return float(self._times_s[first]) if first else None

    def _result(self, tolerance_deg: float, sentences: list[str]) -> CheckResult:
        agrees = self._worst_deg <= tolerance_deg
        parts_at_s = self._parts_at_s(tolerance_deg)
        worst, tolerance = degrees(self._worst_deg), degrees(tolerance_deg)
        if agrees:
            opening = f"The traces agree to {worst}, within the tolerance of {tolerance}."
        elif parts_at_s is None:
            opening = f"The traces differ by up to {worst}."
        else:
            opening = (
                f"The traces part at {parts_at_s:.6g} s, where they pass {tolerance}, and differ by up to {worst}."
            )
        aligned = [wording.ALIGNED] if self._pair.aligns_start else []
        return CheckResult(
            agrees=agrees,
            worst_deg=self._worst_deg,
            tolerance_deg=tolerance_deg,
            explanations=(),
            is_certain=agrees,
            parts_at_s=parts_at_s,
            verdict=" ".join([opening, *sentences, *aligned]),
            overlap_s=self._pair.overlap_s(Hypothesis()),
            _pair=self._pair,
            _mend=None,
        )

    def _agreed(self, tolerance_deg: float) -> CheckResult:
        remarks = []
        start_s, end_s = self._pair.overlap_s(Hypothesis())
        if end_s - start_s < 0.9 * max(self._pair.trace.span_s, self._pair.reference.span_s):
            remarks.append(f"Only {start_s:g} to {end_s:g} s, which both cover, was compared.")
        slack_deg = np.degrees(self._pair.slack_rad(Hypothesis(), spread(self._rows, _RIVAL_ROWS)))
        if np.median(slack_deg) > tolerance_deg:
            remarks.append("The reference is so coarse that only the times near its samples count.")
        if weakness := self._motion.weakness(math.radians(tolerance_deg)):
            remarks.append(f"At this tolerance {weakness}, which would hide some mistakes.")
        return self._result(tolerance_deg, remarks)

    def _explained(self, tolerance_deg: float, fits: list[Fit]) -> CheckResult:
        explanations = tuple(self._explanation(fit.hypothesis, is_best=fit is fits[0]) for fit in fits)
        best = fits[0]
        weakness = self._motion.weakness(max(2 * best.rms_rad / best.hypothesis.gain, 0.002 * self._as_is.rms_rad))
        has_rivals = any(not is_twin(fit) for fit in fits[1:])
        # On a poor motion, fitted numbers can stand in for mistakes that are not on the list.
        is_certain = not has_rivals and not (weakness and (best.hypothesis.terms or len(explanations[0].causes) > 1))
        # Summing the reference's rates leaves a drift of its own wherever the reference is coarse.
        is_certain &= not {"body-rates-as-euler-rates", "drift"} <= set(best.hypothesis.causes)
        if is_certain:
            sentences = [explanations[0].advice, wording.mended(explanations[0], tolerance_deg)]
            if len(fits) > 1:
                sentences.append("Those axes are the same as a wrong sign on both yaw and pitch.")
        else:
            sentences = [wording.undecided(explanations, weakness)]
        result = self._result(tolerance_deg, sentences)
        return replace(result, explanations=explanations, is_certain=is_certain, _mend=best.hypothesis)

    def _explanation(self, hypothesis: Hypothesis, is_best: bool) -> Explanation:
        rows = self._pair.shared_rows(hypothesis)
        left_rad = angles_left_rad(self._pair, hypothesis, rows if is_best else spread(rows, _RIVAL_ROWS))
        residual_deg = math.degrees(left_rad.max()) / hypothesis.gain
        return Explanation(hypothesis.causes, residual_deg, wording.advice_for(hypothesis))

    def _unexplained(self, tolerance_deg: float) -> CheckResult:
        noise_peak_deg = self._noise_peak_deg(self._as_is)
        if self._worst_deg <= tolerance_deg + noise_peak_deg and self._as_is.signal_rad < 2 * self._as_is.noise_rad:
            noise = degrees(math.degrees(self._as_is.noise_rad))
            return self._result(tolerance_deg, [f"That looks like noise of {noise} about each axis, and no mistake."])
        is_over = self._errors_deg > tolerance_deg
        if is_over.mean() < _BRIEF_SHARE and not is_over[-1]:
            worst_s = self._times_s[self._errors_deg.argmax()]
            return self._result(tolerance_deg, [f"They differ only briefly: look at the rows near {worst_s:.6g} s."])
        if self._drifts(tolerance_deg):
            explanation = Explanation(("drift",), self._worst_deg, wording.UNEVEN_DRIFT)
            return replace(self._result(tolerance_deg, [explanation.advice]), explanations=(explanation,))
        advice = "No known mistake, nor any two, explains it. Check that both show the same motion from the same start."
        return self._result(tolerance_deg, [advice])

    def _drifts(self, tolerance_deg: float) -> bool:
        """Tell whether the error starts small, keeps growing, and does so slowly and with no jump."""
        if len(self._rows) < 20 or self._parts_at_s(tolerance_deg) is None:
            return False
        so_far_deg = np.maximum.accumulate(self._errors_deg)
        tenths_deg = so_far_deg[np.linspace(0, len(so_far_deg) - 1, 11).astype(int)]
        rate_rad_s = math.radians(self._worst_deg) / (self._times_s[-1] - self._times_s[0])
        is_slow = rate_rad_s < max(0.1 * self._motion.speed_rad_s, math.radians(0.2))
        is_gradual = np.diff(tenths_deg, prepend=0.0).max() < 0.6 * self._worst_deg
        return bool(is_slow and is_gradual and tenths_deg[4] < 0.8 * self._worst_deg)
