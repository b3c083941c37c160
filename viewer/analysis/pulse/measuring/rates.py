"""Finds the rigid body behind a simulator's angular acceleration, and what in it no rigid body has."""

from collections.abc import Iterator
from itertools import permutations, product
from typing import NamedTuple

import numpy as np

from viewer.analysis.pulse.measuring.coefficients import (
    FreeMotion,
    TorqueResponse,
    acceleration_by,
    inertia_from_terms,
    is_positive_definite,
    odd_and_even,
    rigid_terms,
    wrong_terms,
)
from viewer.analysis.pulse.measuring.conventions import DEGREES_PER_RAD, attitude_probe
from viewer.analysis.pulse.measuring.findings import ALIKE, ALLOWED, AxisMap, Finding, WrongTerm, is_alike, listed_axes
from viewer.analysis.pulse.measuring.slopes import GENERAL_RATES_RAD_S, Slopes
from viewer.geometry.arrays import Array

_EULERS_EQUATION = "ω' = J⁻¹ (T - ω × Jω)"
_BY_AXIS = ("p' = (Tx + (Jy - Jz) q r) / Jx", "q' = (Ty + (Jz - Jx) p r) / Jy", "r' = (Tz + (Jx - Jy) p q) / Jz")
_LEAST_DECAY_PER_S = 0.005
_TILTED_RAD = (1.1, 0.6, -1.1)


class RateEquations(NamedTuple):
    inertia: Array | None  # None where nothing in the equations fits a body.
    findings: list[Finding]
    wrong_terms: list[WrongTerm]


def inertia_from_response(response: Array, blur: float) -> Array | None:
    """Return None unless it is the inverse of an inertia tensor, which is symmetric and positive definite."""
    symmetric = (response + response.T) / 2
    if not is_positive_definite(symmetric):
        return None
    scales = np.sqrt(np.outer(symmetric.diagonal(), symmetric.diagonal()))
    allowed = ALLOWED * np.abs(symmetric) + (ALLOWED / 2 + 4 * blur) * scales
    return np.linalg.inv(symmetric).astype(float) if (np.abs(response - response.T) <= allowed).all() else None


def judge_free_body(slopes: Slopes, motion: FreeMotion) -> RateEquations:
    inertia = _self_consistent_inertia(motion, slopes.blur)
    if inertia is not None:
        return RateEquations(inertia, _energy_findings(slopes, motion, inertia), [])
    terms = ", ".join(f"{motion.quadratic[row, 5 - row]:z.3g}" for row in range(3))
    fix = (
        f"The qr term of p', the pr term of q' and the pq term of r' are {terms}. They must come from "
        f"{_EULERS_EQUATION}. Let the function take a torque, and the wrong term will be named."
    )
    return RateEquations(None, [Finding("gyroscopic-term", "The terms of ω × Jω fit no rigid body.", fix)], [])


def judge_own_body(slopes: Slopes, motion: FreeMotion, response: TorqueResponse) -> RateEquations:
    """For code whose inertia is its own."""
    inertia = inertia_from_response(response.matrix, slopes.blur)
    findings = []
    if inertia is None:
        inertia = _likeliest_inertia(motion, response.matrix, slopes.blur)
        findings.append(_response_finding(slopes, response, inertia))
        if inertia is None:
            return RateEquations(None, findings, [])
    wrong = _unexplained_terms(motion, inertia, response.matrix, slopes.blur)
    findings += _gyroscopic_findings(motion, inertia, wrong, slopes.blur)
    return RateEquations(inertia, findings + _energy_findings(slopes, motion, inertia), wrong)


def judge_our_body(slopes: Slopes, motion: FreeMotion, response: TorqueResponse) -> RateEquations:
    """For code that is given our body, with its dampers."""
    ours, blur = slopes.body.tensor, slopes.blur
    own = inertia_from_response(response.matrix, blur)
    ratios = ours @ response.matrix
    findings = []
    inertia = ours
    if np.abs(ratios - np.eye(3)).max() > ALLOWED + 4 * blur:
        is_undivided = np.allclose(response.matrix, np.eye(3), atol=ALLOWED)
        if own is not None and not is_undivided and not wrong_terms(motion.quadratic, own, blur):
            inertia = own
            fault = "It is a correct rigid body of its own, but not the body that it is given."
            fix = 'It ignores body.inertia or body.products. To test it as it is, use STATE = "qw qx qy qz p q r".'
            findings.append(Finding("inertia", fault, fix))
        else:
            findings += _misapplied_torque(ratios, blur) or [_response_finding(slopes, response, None)]
    findings += _damper_findings(slopes, motion, response.matrix)
    wrong = _unexplained_terms(motion, inertia, response.matrix, blur)
    findings += _gyroscopic_findings(motion, inertia, wrong, blur)
    return RateEquations(own, findings, wrong)


def _self_consistent_inertia(motion: FreeMotion, blur: float) -> Array | None:
    inertia = inertia_from_terms(motion.quadratic)
    return None if inertia is None or wrong_terms(motion.quadratic, inertia, blur) else inertia


def _unexplained_terms(motion: FreeMotion, inertia: Array, response: Array, blur: float) -> list[WrongTerm]:
    """A wrong response may act on ω × Jω too, and that is no second mistake."""
    wrong = wrong_terms(motion.quadratic, inertia, blur)
    return wrong if wrong and wrong_terms(motion.quadratic, inertia, blur, response) else []


def _likeliest_inertia(motion: FreeMotion, response: Array, blur: float) -> Array | None:
    """Take it from the terms of ω × Jω, or from the response with its axes and signs put right."""
    if not response.any():
        return _self_consistent_inertia(motion, blur)
    rearranged = (
        response[:, order] * signs for order in permutations(range(3)) for signs in product((1, -1), repeat=3)
    )
    candidates = [inertia for each in rearranged if (inertia := inertia_from_response(each, blur)) is not None]
    ratios = _self_consistent_inertia(motion, blur)
    if ratios is not None and np.abs(motion.quadratic).max() > ALIKE:
        scales = np.linalg.norm(np.linalg.inv(ratios), axis=0) / np.maximum(np.linalg.norm(response, axis=0), 1e-300)
        candidates.append(ratios * np.sort(scales)[1 if np.median(scales) < 1e100 else 0])
    return min(candidates, key=lambda each: len(_unexplained_terms(motion, each, response, blur)), default=None)


def _misapplied_torque(ratios: Array, blur: float) -> list[Finding]:
    """`ratios` is the response over the right one."""
    components = AxisMap.of(ratios)
    if not components:
        return []
    fix = f"It must be {_EULERS_EQUATION}."
    findings = []
    if components.swapped:
        swaps = components.swaps("rotates it")
        findings.append(Finding("wrong-axis", "The torque's components are swapped.", f"Of the torques, {swaps}."))
    if components.reversed:
        fault = f"The response to a torque about {listed_axes(components.reversed)} is reversed."
        findings.append(Finding("wrong-sign", fault, f"Look for a wrong sign. {fix}"))
    if components.still:
        fault = f"A torque about {listed_axes(components.still)} has no effect."
        findings.append(Finding("wrong-size", fault, fix))
    if (resized := components.resized(ALLOWED + 4 * blur)) and not components.swapped:
        fault = f"A pulse about {listed_axes(resized)} changes the rate by {components.sizes(resized)} times impulse/J."
        findings.append(Finding("wrong-size", fault, "Divide the torque by that axis's inertia."))
    return findings


def _response_finding(slopes: Slopes, response: TorqueResponse, inertia: Array | None) -> Finding:
    matrix = response.matrix
    if not matrix.any():
        fix = "Pass the torque on to the equations. If they take none, leave that argument out."
        return Finding("inertia", "The torque has no effect.", fix)
    torque = response.probe_N_m
    tilted = acceleration_by(slopes, torque, response.settling_steps, attitude_probe(slopes.layout.form, _TILTED_RAD))
    if np.linalg.norm(tilted - matrix @ torque) > 0.1 * np.linalg.norm(tilted):
        fix = f"The torque and the rates p, q and r are both in body axes, where {_EULERS_EQUATION}."
        return Finding("world-axes", "The response to a torque changes with the attitude.", fix)
    if inertia is not None and (misapplied := _misapplied_torque(inertia @ matrix, slopes.blur)):
        return misapplied[0]._replace(cause="inertia")
    scales = np.sqrt(np.abs(np.outer(matrix.diagonal(), matrix.diagonal()))) + 1e-300
    row, column = np.unravel_index(np.triu(np.abs(matrix - matrix.T) / scales).argmax(), (3, 3))
    fix = f"The inertia tensor must be symmetric and positive definite, and {_EULERS_EQUATION}."
    if is_positive_definite(matrix + matrix.T):
        fix = (
            f"In {'pqr'[row]}' the torque about {'xyz'[column]} has the factor {matrix[row, column]:z.3g}, but in "
            f"{'pqr'[column]}' that about {'xyz'[row]} has {matrix[column, row]:z.3g}. The two must be equal."
        )
    return Finding("inertia", "No rigid body responds to torque as this does.", fix)


def _gyroscopic_findings(motion: FreeMotion, inertia: Array, wrong: list[WrongTerm], blur: float) -> Iterator[Finding]:
    if not wrong:
        return
    expected = rigid_terms(inertia)
    factor = float((motion.quadratic * expected).sum() / max((expected**2).sum(), 1e-30))
    if len(wrong) > 1 and np.abs(motion.quadratic - factor * expected).max() <= ALIKE * np.abs(expected).max():
        yield _scaled_gyroscopic_finding(factor, wrong[0])
        return
    has_products = np.abs(inertia - np.diag(inertia.diagonal())).max() > 1e-3 * inertia.diagonal().min()
    if len({term.equation for term in wrong}) > 1 and (mismatch := _inertia_mismatch(motion, inertia, blur)):
        yield mismatch._replace(fix=f"{mismatch.fix} {_said(min(wrong, key=_smallness))}")
        return
    for row, rate in enumerate("pqr"):
        if terms := sorted((term for term in wrong if term.equation == rate), key=_smallness):
            others = [f"Its {term.term} term is {term.found:.3g}, not {term.expected:.3g}." for term in terms[1:]]
            fix = f"It must come from {_EULERS_EQUATION}." if has_products else f"It must be {_BY_AXIS[row]}."
            yield Finding("gyroscopic-term", _said(terms[0]), " ".join([*others, fix]))


def _inertia_mismatch(motion: FreeMotion, inertia: Array, blur: float) -> Finding | None:
    """One slip in dividing by the inertia makes several terms wrong at once."""
    fix = f"It must be {_EULERS_EQUATION}."
    response = np.linalg.inv(inertia).astype(float)
    if not wrong_terms(motion.quadratic, response, blur, response):
        return Finding("gyroscopic-term", "The torques are multiplied by the inertia, not divided by it.", fix)
    other = _self_consistent_inertia(motion, blur)
    if other is None:
        return None
    moments, ratios = (", ".join(f"{moment:.3g}" for moment in each.diagonal()) for each in (inertia, other))
    evidence = f"The torque is divided by ({moments}), but ω × Jω fits inertias in the ratios ({ratios})."
    return Finding("gyroscopic-term", "The torque and ω × Jω do not use the same inertia.", f"{evidence} {fix}")


def _smallness(term: WrongTerm) -> float:
    return -abs(term.found - term.expected)


def _said(term: WrongTerm) -> str:
    return (
        f"In {term.equation}', the {term.term} term is {term.found:.3g}; "
        f"with your inertia it should be {term.expected:.3g}."
    )


def _scaled_gyroscopic_finding(factor: float, example: WrongTerm) -> Finding:
    fix = f"It must be {_EULERS_EQUATION}. {_said(example)}"
    if is_alike(factor, 1 / DEGREES_PER_RAD):
        fault, fix = (
            "is 57.3 times too small",
            f"Perhaps the rates are in degrees a second; give them in radians. {fix}",
        )
    elif abs(factor) < ALIKE:
        fault = "is missing"
    else:
        fault = "has the wrong sign" if is_alike(factor, -1) else f"is {factor:.3g} times what it should be"
    return Finding("gyroscopic-term", f"The term ω × Jω {fault}.", fix)


def _energy_findings(slopes: Slopes, motion: FreeMotion, inertia: Array) -> list[Finding]:
    """Damping and a rotor are no fault, but a torque that feeds the spin is."""
    torques = inertia @ motion.linear
    to_even = np.linalg.inv(np.linalg.cholesky(inertia))
    growths_per_s = np.linalg.eigvalsh(to_even @ (torques + torques.T) @ to_even.T / 2)
    allowed_per_s = _LEAST_DECAY_PER_S + 4 * slopes.blur + 2 * ALLOWED * np.abs(motion.linear).max()
    if (motion.linear.diagonal() < -_LEAST_DECAY_PER_S).all():
        return []  # Each axis is damped, as by air or water, which couple the axes in ways of their own.
    if growths_per_s[-1] > allowed_per_s:
        growing = [axis for axis in range(3) if motion.linear[axis, axis] > allowed_per_s]
        if growing:
            fault = f"With no torque, the rate about {listed_axes(growing)} grows."
            return [Finding("wrong-sign", fault, "Its damping has the wrong sign: that torque is -d·ω.")]
        row, column = np.unravel_index(np.abs(motion.linear - np.diag(motion.linear.diagonal())).argmax(), (3, 3))
        fault = f"In {'pqr'[row]}', a term in {'pqr'[column]} alone makes the spin grow with no torque."
        fix = f"Its factor is {motion.linear[row, column]:.3g}. A term of ω × Jω is a product of two rates."
        return [Finding("wrong-sign", fault, fix)]
    for rates in np.array(GENERAL_RATES_RAD_S):
        odd = odd_and_even(slopes, rates)[0]
        if rates @ inertia @ odd > 2 * allowed_per_s * (rates @ inertia @ rates):
            equation = "pqr"[np.abs(odd - motion.linear @ rates).argmax()]
            fault = f"In {equation}', a term that no rigid body has makes the spin grow with no torque."
            return [Finding("unknown", fault, f"It must come from {_EULERS_EQUATION}.")]
    return []


def _damper_findings(slopes: Slopes, motion: FreeMotion, response: Array) -> list[Finding]:
    body = slopes.body
    right = -np.linalg.solve(body.tensor, np.diag(body.damping))
    allowed = (ALLOWED + 4 * slopes.blur) * np.abs(right).max(axis=0) + _LEAST_DECAY_PER_S + 4 * slopes.blur
    # A wrong response may act on the dampers' torque too, and that is no second mistake.
    if any((np.abs(motion.linear - each) <= allowed).all() for each in (right, -response * body.damping)):
        return []
    decays = -motion.linear.diagonal()
    if growing := [axis for axis in range(3) if decays[axis] < -allowed[axis]]:
        return [Finding("wrong-sign", f"The rate about {listed_axes(growing)} grows.", "The damper's torque is -d·ω.")]
    if lasting := [axis for axis in range(3) if decays[axis] <= allowed[axis] < -right[axis, axis]]:
        fault = f"The rotation about {listed_axes(lasting)} never ends."
        return [Finding("wrong-size", fault, "Subtract the damper's d·ω from the torque.")]
    row, column = np.unravel_index((np.abs(motion.linear - right) / allowed).argmax(), (3, 3))
    fault = (
        f"In {'pqr'[row]}', the term in {'pqr'[column]} alone is {motion.linear[row, column]:z.3g}; "
        f"with these dampers it should be {right[row, column]:z.3g}."
    )
    return [Finding("wrong-size", fault, "The dampers' torque is -body.damping * rates.")]
