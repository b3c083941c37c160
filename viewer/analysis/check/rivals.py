"""Sorts the fits that tie with the best into other names for its fix, and other fixes."""

from viewer.analysis.check.fitting import Fit
from viewer.analysis.check.hypothesis import Hypothesis, Pair, Term
from viewer.analysis.check.mistakes import CAUSES

TIE = 0.45  # Of one cause's cost.
MOST_EXPLANATIONS = 5
_SAME_SCORE = 1.02  # One more fitted number takes up about this much of the noise.
_MOST_CAUSES_NAMED = 3
_NAMED_FRAMES = ("optical", "unity", "unreal", "y-up")


def equivalents_and_rivals(tied: list[Fit], pair: Pair, is_weak: bool) -> tuple[list[Fit], list[Fit]]:
    """Return the other names for the best one's very fix, and the other fixes that do as well. One of each name."""
    best = tied[0].hypothesis
    equivalents: dict[object, Fit] = {}
    rivals: dict[object, Fit] = {}
    for fit in tied[1:]:
        other, frame = fit.hypothesis, pair.frame(fit.hypothesis).name
        fits_alike = _fit_alike(fit, tied[0])
        if fits_alike and len(best.mistakes) < 2 and "sequence" in set(other.causes) - set(best.causes):
            continue
        # With a free A or B, a wrong order or direction in either file fits alike, and nothing can say which it was.
        is_same_fix = fits_alike and other.terms.keys().isdisjoint((Term.WORLD, Term.MOUNTING))
        if other.causes == best.causes:
            is_named_frame = frame != pair.frame(best).name and frame in _NAMED_FRAMES
            if is_same_fix and (is_named_frame or _blames_reference(best) > _blames_reference(other)):
                equivalents.setdefault((other.causes, frame), fit)
        elif is_same_fix and not is_weak and len(best.mistakes) < 2:
            equivalents.setdefault(other.causes, fit)
        # One that only adds to the best, or leaves part of it out, has been weighed against it already.
        elif not _is_nested(other.causes, best.causes):
            takes_more = other.numbers_fitted > best.numbers_fitted and other.cost > best.cost + TIE / 2
            fits_better = fit.score_rad < tied[0].score_rad / 2
            if is_weak or fits_better or _blames_reference(best) or not takes_more:
                rivals.setdefault(other.causes, fit)
    return [*equivalents.values()], [*rivals.values()]


def _blames_reference(hypothesis: Hypothesis) -> bool:
    return any(mistake.is_of_reference for mistake in hypothesis.mistakes)


def _fit_alike(first: Fit, second: Fit) -> bool:
    share = 2e-3 if first.hypothesis.terms or second.hypothesis.terms else 1e-6
    return abs(first.score_rad - second.score_rad) < share * second.score_rad + 1e-9


def _is_nested(first: tuple[str, ...], second: tuple[str, ...]) -> bool:
    """A heading is one kind of rotation of the world."""
    one, other = ({cause.replace("heading-offset", "world-frame") for cause in each} for each in (first, second))
    return one <= other or other <= one


def doubt(fits: list[Fit], weakness: str) -> str:
    best, *others = (fit.hypothesis.causes for fit in fits[:MOST_EXPLANATIONS])
    scores_rad = [fit.score_rad for fit in fits]
    if others and not weakness and max(scores_rad) < _SAME_SCORE * min(scores_rad) + 1e-9:
        return f"That fix works, but the numbers are the same for {_in_words(others)}."
    if not (others or weakness):
        return "That explains only part of the difference."
    ours = CAUSES[best[0]] if len(best) == 1 else "that"
    finding = f"This motion cannot tell {ours} from {_in_words(others) or 'other causes'}"
    return f"{finding}{f', since {weakness}' if weakness else ''}. Try one with large rotations about all three axes."


def _in_words(explanations: list[tuple[str, ...]]) -> str:
    """Each is given in full after the verdict, so a long list is only counted."""
    if len(explanations) > 1 and sum(map(len, explanations)) > _MOST_CAUSES_NAMED:
        return f"{len(explanations)} other explanations"
    return " or ".join(" with ".join(CAUSES[cause] for cause in causes) for causes in explanations)
