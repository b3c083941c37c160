"""Puts a check's findings into sentences."""

import numpy as np

from viewer.analysis.check.hypothesis import Hypothesis, Term
from viewer.analysis.check.result import Explanation
from viewer.analysis.check.turns import turn_from
from viewer.geometry.arrays import Array, wrap_angle
from viewer.geometry.euler import euler_from_quaternion

ALIGNED = "A gyro does not know where it started, so the two were aligned at the start."
UNEVEN_DRIFT = (
    "The two start alike and drift apart slowly, at no steady rate. "
    "Look for a step that is too long, a body or torque that differs a little, or a gyro's errors."
)


def degrees(angle_deg: float) -> str:
    if angle_deg < 1e-6:
        return "under 0.000001°"
    return np.format_float_positional(angle_deg, precision=3, fractional=False, trim="-") + "°"


def advice_for(hypothesis: Hypothesis) -> str:
    """Return the mends in the order in which to make them."""
    sentences = [mistake.advice for mistake in (hypothesis.outer,) if mistake]
    sentences += [_term_advice(term, numbers) for term, numbers in reversed(hypothesis.terms.items())]
    sentences += [mistake.advice for mistake in (hypothesis.then, hypothesis.inner) if mistake]
    return " ".join(sentences)


def _term_advice(term: Term, numbers: Array) -> str:
    if term is Term.HEADING:
        heading_deg = np.degrees(wrap_angle(numbers[0]))
        return f"Your heading is off by {heading_deg:+.4g}°. Subtract that from the yaw, or use the same north."
    if term is Term.MOUNTING:
        yaw, pitch, roll = np.degrees(euler_from_quaternion(turn_from(numbers))).round(2) + 0.0
        return (
            f"Your body axes are turned from the reference's by yaw {yaw:g}°, pitch {pitch:g}° and roll {roll:g}°, "
            "as with a sensor mounted askew. Multiply your attitude on the right by the inverse of that turn."
        )
    if term is Term.OFFSET:
        if numbers[0] < 0:
            return f"Your trace is {-numbers[0]:.4g} s behind the reference. Subtract that from its times."
        return f"Your trace is {numbers[0]:.4g} s ahead of the reference. Add that to its times."
    if term is Term.SCALE:
        return (
            f"Your clock runs at the wrong rate. Multiply its times by {np.exp(numbers[0]):.6g}: check dt and the unit."
        )
    rates_deg_s = np.degrees(numbers)
    digits = 2 - int(np.floor(np.log10(np.abs(rates_deg_s).max() + 1e-30)))
    rates = "(" + ", ".join(f"{rate:g}" for rate in rates_deg_s.round(digits) + 0.0) + ")°/s"
    if term is Term.BIAS:
        return f"Your trace drifts as if its body rates had a bias of {rates}. Subtract that from p, q and r."
    if term is Term.WORLD_DRIFT:
        return (
            f"Your trace drifts by {rates} about north, east and down. "
            "Look for a world that turns (the Earth does, at 0.00418°/s), a gyro's bias or too long a step."
        )
    return f"Your body axes drift from the reference's by {rates} about x, y and z. Look for a slipping mount."


def mended(best: Explanation, tolerance_deg: float) -> str:
    if best.residual_deg <= tolerance_deg:
        noise = (
            f", within the {degrees(tolerance_deg)} of tolerance, which allows for noise"
            if best.residual_deg > 1
            else ""
        )
        return f"Mended, it agrees to {degrees(best.residual_deg)}{noise}."
    return f"Mended, it still differs by up to {degrees(best.residual_deg)}."


def lead(best: Explanation) -> str:
    return (
        f"No known mistake explains all of it, but {' with '.join(best.causes)} may explain most. "
        f"{best.advice} That leaves up to {degrees(best.residual_deg)}."
    )


def undecided(explanations: tuple[Explanation, ...], weakness: str) -> str:
    names = [" with ".join(explanation.causes) for explanation in explanations]
    if len(names) > 1:
        finding = f"This motion cannot tell {', '.join(names[:-1])} and {names[-1]} apart"
    else:
        finding = f"The cause may be {names[0]}, but this motion cannot tell it from others"
    if weakness:
        return f"{finding}, since {weakness}. Try one with large turns about all three axes."
    return f"{finding}. Try one with larger turns about all three axes, or rule some out from your code."
