"""Finds the simplest account of two traces that is not clearly worse than any other.

Each way to read them is first fitted with a free A and B, which take up any frames, headings and mountings. For the
best few, the clock and a drift are fitted too. Then A and B are named: each is nothing, part of a known frame, a
heading, or any rotation.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product as combinations_of
from math import hypot, log

import numpy as np

from viewer.analysis.check import alignment
from viewer.analysis.check.clocks import ClockGrid, probe_rows
from viewer.analysis.check.fitting import PROBES, Fit, measure, refine, shares_enough, weights_of
from viewer.analysis.check.hypothesis import AS_IS, DRIFTS, ROTATIONS, Hypothesis, Pair, Term, nearer
from viewer.analysis.check.mistakes import Catalogue, Mistake
from viewer.analysis.check.motion import Motion
from viewer.analysis.check.residuals import noise_rad
from viewer.geometry.arrays import Array
from viewer.geometry.unchecked import NO_ROTATION, as_rotvec, inverse, is_level, norm, product

WORTH = log(1.8)  # A cause that costs 1 must divide the error by this much.
_NEGLIGIBLE = 0.3  # Of the error that is allowed.
_SCREENED_ROWS = 56
_MOST_BASES = 5
_MOST_NAMED = 10
_MOST_NAMES = 6
_SLOW_RAD_S = np.radians(2)
_SLOW_SHARE = 0.25  # Of the body's own speed.
_MOST_LAG_S = 1.0
_FIRST_POSE = 0.35  # A trace that starts at no rotation is likelier to have its own world than a mounting.
_OFFSET_REACH = 8.0
_HOPELESS_RAD = np.radians(30)  # No name for a fit that leaves this much would be offered.
_CLOCKS = (Term.OFFSET, Term.SCALE)


def _zero(term: Term) -> dict[Term, Array]:
    return {term: np.zeros(term.count)}


class Search:
    """`ranked` gives every fit that was named, best first. `allowed_rad` is the error that counts as none."""

    def __init__(self, pair: Pair, allowed_rad: float) -> None:
        self._pair = pair
        self._catalogue = Catalogue(pair.sides, pair.trace.q_WB[0])
        self._allowed_rad = allowed_rad
        self._motion = Motion.of(pair, AS_IS)
        self._starts_level = is_level(pair.trace.q_WB[0])
        self._named = [measure(pair, AS_IS)]
        # Ordinary error does not vanish, so a fit that removes all of a small difference has found its cause.
        self._floor_rad = min(_NEGLIGIBLE * allowed_rad, self._named[0].score_rad / 10) + 1e-12

    def badness(self, fit: Fit) -> float:
        """In units of cost, so that a difference of 1 is as much as one more cause."""
        is_first_pose = self._starts_level and fit.hypothesis.causes == ("world-frame",)
        return fit.hypothesis.cost - _FIRST_POSE * is_first_pose + log(hypot(fit.score_rad, self._floor_rad)) / WORTH

    def _free_badness(self, fit: Fit) -> float:
        return self.badness(fit._replace(hypothesis=fit.hypothesis.without(*ROTATIONS)))

    def _best(self, fits: Iterable[Fit], count: int = _MOST_BASES) -> list[Fit]:
        """Many readings differ only by a rotation, and so fit alike. Of those, one with a small A or B goes first."""

        def rank(fit: Fit) -> float:
            angles_rad = [norm(fit.hypothesis.terms.get(term, np.zeros(3))) for term in (Term.WORLD, Term.MOUNTING)]
            return round(self._free_badness(fit) + 0.1 * float(min(angles_rad) + sum(angles_rad) / 2), 6)

        return sorted(fits, key=rank)[:count]

    def ranked(self) -> list[Fit]:
        if self._pair.sides.is_set_point:
            return sorted(self._named + self._refined([AS_IS.with_terms(_zero(Term.OFFSET))]), key=self.badness)
        singles = [*self._one_mistake()]
        screened = self._screened(singles)
        static = [screened[0], *self._best(screened[1:])]
        self._name([screened[0], *self._best(screened[1:], _MOST_NAMED)])
        best = min(self._named, key=self.badness)
        if not (len(best.hypothesis.causes) == 1 and self._is_complete(best)):
            moving = self._with_clock_or_drift(singles, static)
            is_found = self._is_drift_found(moving) and not self._is_complete(best)
            doubles = [] if is_found else self._best(self._screened([*self._two_mistakes()]), _MOST_NAMED)
            self._name(doubles + self._best(moving, _MOST_NAMED))
        return sorted(self._named, key=lambda fit: round(self.badness(fit), 6))

    def _is_complete(self, fit: Fit) -> bool:
        """Whether it leaves only noise, on a motion that would show any other mistake."""
        is_only_noise = fit.score_rad < hypot(self._floor_rad / 3, 1.6 * noise_rad(self._pair, fit.hypothesis))
        return is_only_noise and not self._motion.weakness(10 * fit.score_rad)

    def _is_drift_found(self, fits: list[Fit]) -> bool:
        """No other mistake looks just like a drift, so one that leaves only noise ends the search."""
        return any(set(DRIFTS) & fit.hypothesis.terms.keys() and self._is_complete(fit) for fit in self._best(fits, 1))

    def _undone_in_order(self) -> list[list[Mistake]]:
        """A file is written last, so its order is undone first."""
        catalogue = self._catalogue
        return [catalogue.orders, catalogue.shrunk, catalogue.signs, catalogue.sequences, catalogue.inverses]

    def _one_mistake(self) -> Iterator[Hypothesis]:
        catalogue = self._catalogue
        yield AS_IS
        yield from (Hypothesis((mistake,)) for kind in self._undone_in_order() for mistake in kind)
        yield from (Hypothesis((renamed,), (frame,)) for renamed, frame in catalogue.frames_of_named_angles)
        made = (*catalogue.of_reference, *catalogue.magnified, *catalogue.motions)
        yield from (Hypothesis(made=(mistake,)) for mistake in made)

    def _two_mistakes(self) -> Iterator[Hypothesis]:
        catalogue, kinds = self._catalogue, self._undone_in_order()
        for place, kind in enumerate(kinds):
            later = [mistake for other in kinds[place + 1 :] for mistake in other]
            yield from map(Hypothesis, combinations_of(kind, later))
            made = catalogue.motions + catalogue.of_reference * (kind is catalogue.orders)
            yield from (Hypothesis((undone,), (other,)) for undone, other in combinations_of(kind, made))
        yield from (
            Hypothesis(made=both) for both in combinations_of(catalogue.of_reference[1:], catalogue.of_reference[:1])
        )
        for renamed, frame in catalogue.frames_of_named_angles:
            yield from (Hypothesis((renamed, each), (frame,)) for each in catalogue.inverses)
        # Degrees taken for radians cannot be undone, so what came before them is made on the reference too.
        earlier = [*catalogue.signs, *catalogue.sequences, *catalogue.inverses, *catalogue.frames, *catalogue.motions]
        yield from (Hypothesis(made=both) for both in combinations_of(earlier, catalogue.magnified))
        yield from (
            Hypothesis((one,), (other,)) for one, other in combinations_of(catalogue.orders, catalogue.magnified)
        )

    def _screened(self, hypotheses: Sequence[Hypothesis]) -> list[Fit]:
        """Return each with a free A and B. They are fitted at the same rows, so their clocks must be alike or few."""
        pair = self._pair
        if not hypotheses:
            return []
        has_clocks = any(each.moves_clock for each in hypotheses)
        rows = probe_rows(pair) if has_clocks else pair.probes(AS_IS, _SCREENED_ROWS)
        undone: dict[tuple[Mistake, ...], Array] = {(): pair.trace.q_WB[rows][None]}
        made: dict[object, tuple[Array, Array]] = {}

        def undone_by(mistakes: tuple[Mistake, ...]) -> Array:
            if mistakes not in undone:
                assert mistakes[-1].undo
                undone[mistakes] = mistakes[-1].undo(undone_by(mistakes[:-1])).reshape(-1, len(rows), 4)[:2]
            return undone[mistakes]

        def made_by(hypothesis: Hypothesis) -> tuple[Array, Array]:
            key = hypothesis.made, hypothesis.offset_s, hypothesis.scale, hypothesis.factor(Term.RATE_SCALE)
            if key not in made:
                times_s = pair.reference_times(hypothesis, pair.trace.time_s[rows])
                is_inside = (times_s > pair.reference.start_s - 1e-6) & (times_s < pair.reference.end_s + 1e-6)
                weights = weights_of(pair.slack_rad(hypothesis, rows)) * is_inside + 1e-12
                made[key] = pair.before_rotations(hypothesis, times_s), weights
            return made[key]

        choices = np.stack([undone_by(each.undone)[[0, -1]] for each in hypotheses], axis=1)
        G, weights = map(np.stack, zip(*map(made_by, hypotheses), strict=True))
        worlds, bodies, errors_rad = alignment.fit_both(choices, G, weights)
        scores_rad = alignment.score_rad(errors_rad, weights).tolist()
        free = zip(hypotheses, as_rotvec(worlds), as_rotvec(bodies), scores_rad, strict=True)
        return [Fit(self._with_rotations(each, world, body), score, len(rows)) for each, world, body, score in free]

    def _with_rotations(self, hypothesis: Hypothesis, world_rad: Array, body_rad: Array) -> Hypothesis:
        world = {} if self._pair.aligns_start else {Term.WORLD: world_rad}
        return hypothesis.with_terms({**world, Term.MOUNTING: body_rad})

    def _refined(self, hypotheses: Iterable[Hypothesis]) -> list[Fit]:
        refined = (refine(self._pair, hypothesis) for hypothesis in hypotheses)
        fits = (measure(self._pair, hypothesis) for hypothesis in refined if self._is_plausible(hypothesis))
        # With as many numbers to fit as rows to fit them to, anything fits.
        return [fit for fit in fits if fit.support > 1.5 + fit.hypothesis.numbers_fitted / 2]

    def _is_plausible(self, hypothesis: Hypothesis) -> bool:
        sides = self._pair.sides
        if sides.is_one_file and (Term.SCALE in hypothesis.terms or abs(hypothesis.offset_s) > _MOST_LAG_S):
            return False
        slow_rad_s = max(_SLOW_RAD_S, _SLOW_SHARE * self._motion.speed_rad_s)
        if any(norm(numbers) > slow_rad_s for term, numbers in hypothesis.terms.items() if term in DRIFTS):
            return False
        # A clock that all but stands still, or rates of next to nothing, would match a trace at rest to any motion.
        covered_s = hypothesis.scale * self._pair.trace.span_s
        if hypothesis.scale < 0.5 and covered_s < 0.05 * self._pair.reference.span_s:
            return False
        return hypothesis.factor(Term.RATE_SCALE) > 0.01 and shares_enough(self._pair, hypothesis)

    def _with_clock_or_drift(self, singles: list[Hypothesis], static: list[Fit]) -> list[Fit]:
        """Small changes are refined from nothing. Large ones start from the clocks that match the trace's chords."""
        starts = [fit.hypothesis.with_terms(_zero(term)) for fit in static for term in (*_CLOCKS, *DRIFTS)]
        # Drift bends a fit of A and B, so it also starts from none.
        plain = (fit.hypothesis.without(*ROTATIONS) for fit in static)
        starts += [each.with_terms(_zero(term)) for each in plain for term in DRIFTS]
        starts += [fit.hypothesis for fit in self._best(self._screened([*self._large_clocks(singles)]), 8)]
        starts += [fit.hypothesis for fit in self._best(self._screened([*self._scaled_rates(singles)]), 3)]
        fits = self._refined(starts)
        if self._is_drift_found(fits):
            return fits
        only_offset = (fit for fit in fits if fit.hypothesis.without(*ROTATIONS).terms.keys() == {Term.OFFSET})
        fits += map(self._along_offset, self._best(only_offset, 1))
        seconds = []
        for fit in self._best((fit for fit in fits if fit.hypothesis.moves_clock), 2):
            others = (term for term in (*_CLOCKS, *DRIFTS) if term not in fit.hypothesis.terms)
            seconds += [fit.hypothesis.with_terms(_zero(term)) for term in others]
        for fit in self._best((fit for fit in fits if set(DRIFTS) & fit.hypothesis.terms.keys()), 1):
            seconds += [fit.hypothesis.with_terms(_zero(term)) for term in _CLOCKS]
        return fits + self._refined(seconds)

    def _along_offset(self, fit: Fit) -> Fit:
        """Noise in the reference flattens the slopes that a descent follows, so nearby offsets are tried too."""
        # An error as large as what is left could come from this much time, or more where A and B take up part of it.
        reach_s = _OFFSET_REACH * fit.score_rad / max(self._motion.speed_rad_s, 1e-9)
        for width_s in (reach_s, reach_s / 5):
            offsets_s = fit.hypothesis.offset_s + width_s * np.linspace(-1, 1, 11)
            tried = [fit.hypothesis.with_terms({Term.OFFSET: np.array([offset_s])}) for offset_s in offsets_s]
            nearby = self._refined(each.hypothesis for each in self._best(self._screened(tried), 2))
            best = min([fit, *nearby], key=lambda each: each.score_rad)
            if best.score_rad > 0.8 * fit.score_rad:
                break
            fit = best
        return fit

    def _large_clocks(self, singles: list[Hypothesis]) -> Iterator[Hypothesis]:
        pair = self._pair
        for terms in ((Term.OFFSET,), (Term.SCALE,), _CLOCKS):
            grid = ClockGrid(pair, terms)
            of_linear = grid.best(pair.trace.q_WB[grid.rows], 3)
            for each in singles:
                if all(mistake.matrix is not None for mistake in each.mistakes):
                    yield from map(each.with_terms, of_linear)
                elif len(terms) == 1 and each.gain == 1:
                    own = ClockGrid(pair, terms, each) if each.made and each.made[0].motion else grid
                    yield from map(each.with_terms, own.best(pair.undone(each, grid.rows)[0], 1))

    def _scaled_rates(self, singles: list[Hypothesis]) -> Iterator[Hypothesis]:
        """The ratio of the two speeds gives the factor, over steps that are long enough to stand above noise."""
        pair = self._pair
        start_s, end_s = pair.overlap_s(AS_IS)
        step_s = max(pair.trace.usual_step_s, pair.reference.usual_step_s, (end_s - start_s) / 20_000)
        for span_s in {step_s, max(step_s, min(0.1 / max(self._motion.speed_rad_s, 1e-9), (end_s - start_s) / 20))}:
            times_s = np.arange(start_s, end_s, span_s)
            if len(times_s) < 8:
                continue
            ours, theirs = pair.trace.speeds_rad_s(times_s), pair.reference.speeds_rad_s(times_s)
            is_moving = theirs > np.median(theirs)
            ratio = (
                np.median(ours[is_moving] / theirs[is_moving]) if is_moving.any() else ours.mean() / (theirs[0] or 1)
            )
            if ratio > 0 and abs(ratio - 1) > 0.003:
                linear = (each for each in singles if all(mistake.matrix is not None for mistake in each.mistakes))
                yield from (each.with_terms({Term.RATE_SCALE: np.log([ratio])}) for each in linear)

    def _name(self, free_fits: Iterable[Fit]) -> None:
        """Add the simplest names for each fit's A and B, unless it cannot come near the best so far."""
        for free in sorted(free_fits, key=self._free_badness):
            if free.hypothesis.without(*ROTATIONS).cost and self._free_badness(free) > self._best_badness() + 0.5:
                continue
            worthy = (fit for fit in self._names_for(free.hypothesis) if not self._has_trifle(fit.hypothesis))
            names = sorted(worthy, key=lambda fit: round(self.badness(fit), 6))
            near = [fit for fit in names[:_MOST_NAMES] if self.badness(fit) < self.badness(names[0]) + 1.5]
            # A clock or a drift may have traded against A and B, so it is tried alone as well.
            alone = free.hypothesis.without(*ROTATIONS)
            named = self._refined([*(fit.hypothesis for fit in near), *([alone] if alone.terms else [])])
            self._named += [fit for fit in named if not self._has_trifle(fit.hypothesis)]

    def _has_trifle(self, hypothesis: Hypothesis) -> bool:
        """A rotation that is within the tolerance is no cause."""
        return any(norm(numbers) < self._allowed_rad for term, numbers in hypothesis.terms.items() if term in ROTATIONS)

    def _best_badness(self) -> float:
        return min(map(self.badness, self._named))

    def _names_for(self, free: Hypothesis) -> Iterator[Fit]:
        """Yield it under each frame, with each kind of A, and with B or without."""
        pair, base = self._pair, free.without(*ROTATIONS)
        takes_frame = "frame" not in base.causes and base.gain == 1
        framed = [base, *(replace(base, made=(*base.made, each)) for each in self._catalogue.frames if takes_frame)]
        rows = pair.probes(free, PROBES // 2)
        times_s = pair.trace.time_s[rows]
        predicted = pair.aligned(free, rows)
        choices = pair.undone(free, rows)
        M = nearer(choices, predicted)
        weights = weights_of(pair.slack_rad(free, rows))
        errors_rad = alignment.angles_rad(M, predicted)
        if np.median(errors_rad[weights >= np.median(weights)]) > _HOPELESS_RAD:
            return
        trusted = alignment.robust_weights(errors_rad, weights)
        world_drift, body_drift = pair.outer_turns(base, times_s)
        matrices = np.array([np.eye(4), *(each.made[-1].matrix for each in framed[1:])])
        G = pair.before_rotations(base, pair.reference_times(base, times_s)) @ matrices
        yield measure(pair, free)
        # The other set of Euler angles may fit too, with half turns in A and B.
        for each in (M, choices.sum(axis=0) - M)[: len(choices)]:
            steady = product(product(inverse(world_drift), each), inverse(body_drift))
            yield from self._simpler(framed, steady, G, weights, trusted)

    def _simpler(self, framed: list[Hypothesis], M: Array, G: Array, weights: Array, trusted: Array) -> Iterator[Fit]:
        """Yield each with less than a free A and B. G (n, K, 4) is the reference under each."""
        pair = self._pair
        verticals = np.array([pair.vertical(each) for each in framed])
        nothing = np.tile(NO_ROTATION, (len(framed), 1))
        for world_term, has_body in combinations_of((None, Term.HEADING, Term.WORLD), (False, True)):
            if (has_body and world_term is Term.WORLD) or (pair.aligns_start and (world_term or has_body)):
                continue
            worlds = bodies = nothing
            axes = verticals if world_term is Term.HEADING else None
            if world_term and has_body:
                worlds = self._best_heading(M, G, trusted, verticals)
            elif world_term:
                worlds = alignment.best_world(M, G, trusted, axes)
            if has_body:
                bodies = alignment.best_body(M, product(worlds[:, None], G), trusted)
            fitted = alignment.rotated(worlds, G, bodies)
            if pair.aligns_start:
                fitted = product(product(M[:1], inverse(fitted[:, :1])), fitted)
            scores_rad = alignment.score_rad(alignment.angles_rad(M, fitted), weights).tolist()
            for each, vertical, world, body, score in zip(
                framed, verticals, as_rotvec(worlds), as_rotvec(bodies), scores_rad, strict=True
            ):
                terms = {Term.MOUNTING: body} if has_body else {}
                if world_term:
                    terms[world_term] = world if world_term is Term.WORLD else np.array([world @ vertical])
                yield Fit(each.with_terms(terms), score, len(M))

    @staticmethod
    def _best_heading(M: Array, G: Array, weights: Array, verticals: Array) -> Array:
        """With B free too, a heading has no closed form, so it is found on finer and finer grids."""
        # The mean of these gives B, for a heading of nothing and of a half turn. Any other is a mix of the two.
        half_turns = np.insert(verticals, 0, 0, axis=-1)[:, None]
        parts = (
            np.stack([product(inverse(each), M) for each in (G, product(half_turns, G))]) * np.sqrt(weights)[:, None]
        )
        sums = np.einsum("ankx,bnky->abnxy", parts, parts)
        halves_rad = np.zeros(len(G))
        for width_rad in np.pi / 2 / 6.0 ** np.arange(4):
            tried = halves_rad + width_rad * np.linspace(-1, 1, 13)[:, None]
            mix = np.stack([np.cos(tried), np.sin(tried)])
            agreement = np.linalg.eigvalsh(np.einsum("atn,btn,abnxy->tnxy", mix, mix, sums))[..., -1]
            halves_rad = tried[agreement.argmax(axis=0), np.arange(len(G))]
        return np.column_stack([np.cos(halves_rad), np.sin(halves_rad)[:, None] * verticals])
