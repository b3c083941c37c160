"""Chooses among the fitted hypotheses: the simplest that fits as well as any, with all that tie with it."""

from collections.abc import Iterable

import numpy as np

from viewer.analysis.check.candidates import Screen
from viewer.analysis.check.fitting import Fit, measure, refine, shares_enough
from viewer.analysis.check.hypothesis import DRIFTS, Hypothesis, Pair
from viewer.analysis.check.mistakes import CAUSES
from viewer.analysis.check.motion import Motion
from viewer.analysis.check.turns import size

_SLOW_RAD_S = np.radians(2)
_SLOW_SHARE = 0.25  # Of the body's own speed.
_NEARLY = 0.08  # What may be left of the error, and of the motion, by a mend that misses the tolerance.
_PARTLY = 1 / 3  # What may be left of the error by a mend that is offered only as a lead.


class Search:
    """Finds what explains a pair that does not agree. `allowed_rad` is the error that counts as none, noise apart."""

    def __init__(self, pair: Pair, as_is: Fit, motion: Motion, allowed_rad: float) -> None:
        self._pair = pair
        self._as_is = as_is
        self._motion = motion
        self._allowed_rad = allowed_rad
        self._tried: list[Fit] = []
        self._negligible_rad = min(0.01 * allowed_rad, 0.01 * as_is.rms_rad)

    def best_fits(self) -> list[Fit]:
        """Return the best fit and those that the motion cannot tell from it, or none."""
        screen = Screen(self._pair)
        singles = self._fitted(screen.singles())
        if singles and self._is_within(singles[0]) and self._leaves_only_noise(singles[0]):
            return self._tied(singles)
        pairs = self._fitted(screen.pairs())
        if singles and not (pairs and self._is_worth_a_second_cause(singles[0], pairs[0])):
            return self._tied(singles)
        return self._tied(pairs)

    def leads(self) -> list[Fit]:
        """After `best_fits` found none, return what removes most of an error that is small beside the motion."""
        most_rad = min(_PARTLY * self._as_is.rms_rad, _NEARLY * self._motion.extent_rad)
        fits = [fit for fit in self._tried if fit.rms_rad < most_rad]
        fewest = min((len(fit.hypothesis.causes) for fit in fits), default=0)
        simplest = [fit for fit in fits if len(fit.hypothesis.causes) == fewest]
        return self._tied(sorted(simplest, key=lambda fit: fit.rms_rad))

    def _fitted(self, hypotheses: Iterable[Hypothesis]) -> list[Fit]:
        refined = (refine(self._pair, hypothesis) for hypothesis in hypotheses)
        fits = [measure(self._pair, hypothesis) for hypothesis in refined if self._is_plausible(hypothesis)]
        # With as many numbers to fit as rows to fit them to, anything fits.
        fits = [fit for fit in fits if fit.support > 1.5 + sum(term.count for term in fit.hypothesis.terms)]
        self._tried += fits
        return sorted(filter(self._explains, fits), key=lambda fit: fit.rms_rad)

    def _is_plausible(self, hypothesis: Hypothesis) -> bool:
        slow_rad_s = max(_SLOW_RAD_S, _SLOW_SHARE * self._motion.speed_rad_s)
        if any(size(numbers) > slow_rad_s for term, numbers in hypothesis.terms.items() if term in DRIFTS):
            return False
        # A clock that all but stands still would match a trace at rest to any motion.
        covered_s = hypothesis.scale * self._pair.trace.span_s
        if hypothesis.scale < 0.5 and covered_s < 0.05 * self._pair.reference.span_s:
            return False
        return shares_enough(self._pair, hypothesis)

    def _is_within(self, fit: Fit) -> bool:
        return max(fit.high_rad, fit.rms_rad / 2) <= self._allowed_rad + 3.5 * fit.noise_rad

    def _leaves_only_noise(self, fit: Fit) -> bool:
        return fit.signal_rad <= fit.noise_rad + 3 * self._negligible_rad

    def _explains(self, fit: Fit) -> bool:
        before_rad = self._as_is.rms_rad
        if self._is_within(fit):
            return fit.rms_rad < 0.85 * before_rad and fit.signal_rad < 0.4 * before_rad
        return fit.rms_rad < _NEARLY * min(before_rad, fit.hypothesis.gain * self._motion.extent_rad)

    def _is_worth_a_second_cause(self, single: Fit, double: Fit) -> bool:
        adds_to_it = set(single.hypothesis.causes) < set(double.hypothesis.causes)
        if adds_to_it and self._is_within(single):
            return False
        if self._is_within(double) and not self._is_within(single):
            return double.rms_rad < 0.7 * single.rms_rad
        return not self._ties(single, double) and double.signal_rad < single.signal_rad / 3

    def _ties(self, fit: Fit, best: Fit) -> bool:
        margin = 3 * best.signal_rad**2 + 0.3 * best.noise_rad**2 + self._negligible_rad**2
        return fit.rms_rad**2 - best.rms_rad**2 <= margin

    def _tied(self, fits: list[Fit]) -> list[Fit]:
        by_causes: dict[tuple[str, ...], Fit] = {}
        for fit in fits:
            if self._ties(fit, fits[0]):
                by_causes.setdefault(fit.hypothesis.causes, fit)

        def rank(fit: Fit) -> tuple[bool, bool, list[int]]:
            is_worse = fit.rms_rad > 1.05 * fits[0].rms_rad + self._negligible_rad
            return is_worse, is_twin(fit), [CAUSES.index(cause) for cause in fit.hypothesis.causes]

        return sorted(by_causes.values(), key=rank)


def is_twin(fit: Fit) -> bool:
    return any(mistake.is_twin for mistake in fit.hypothesis.mistakes)
