"""Says what a hypothesis has found wrong, in the trace's own axes, and how to fix it by flags or by hand."""

from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from viewer.analysis.check.hypothesis import Hypothesis, Pair, Term
from viewer.analysis.check.mistakes import Mistake
from viewer.analysis.wording import AGAINST, degrees, flags_in_words
from viewer.formats.interpretation import Interpretation
from viewer.geometry.arrays import Array, wrap_angle
from viewer.geometry.euler import euler_from_quaternion
from viewer.geometry.unchecked import NO_ROTATION, from_rotvec, is_level, norm, product, rotvec_between

_TIME_UNITS_S = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}
_GYRO_UNITS_RAD_S = {"rad/s": 1.0, "deg/s": np.pi / 180}
_EARTH_DEG_S = 0.00418
_ORDINARY_TILT_DEG = 2.0


class Advice(NamedTuple):
    causes: tuple[str, ...]
    faults: list[str]
    fixes: list[str]
    flags: list[str]
    world_deg: dict[str, float] | None
    mounting_deg: dict[str, float] | None


def advice_for(pair: Pair, hypothesis: Hypothesis) -> Advice:
    """The fixes are in the order in which to make them."""
    parts = [(mistake.fault, _by_hand(pair, mistake)) for mistake in hypothesis.mistakes]
    terms = sorted(hypothesis.terms, key=list(Term).index)
    parts += [_term_advice(pair, hypothesis, term) for term in terms]
    flags = _flags(pair, hypothesis)
    fixes = [fix for _, fix in parts if fix]
    if flags:
        fixes.insert(0, flags_in_words(flags))
    world, body = map(_angles_deg, pair.rotations(hypothesis))
    renamed = {Term.WORLD.cause: Term.HEADING.cause} if _tilted_heading_deg(pair, hypothesis) else {}
    return Advice(
        tuple(renamed.get(cause, cause) for cause in hypothesis.causes),
        [fault for fault, _ in parts if fault],
        fixes,
        flags,
        world if {Term.HEADING, Term.WORLD} & hypothesis.terms.keys() else None,
        body if Term.MOUNTING in hypothesis.terms else None,
    )


def _by_hand(pair: Pair, mistake: Mistake) -> str:
    return "" if mistake.in_trace(pair.sides.trace) != pair.sides.trace else mistake.fix


def _flags(pair: Pair, hypothesis: Hypothesis) -> list[str]:
    trace, reference = pair.sides.trace, pair.sides.reference
    fixed = reduce(lambda so_far, mistake: mistake.in_trace(so_far), hypothesis.mistakes, trace)
    flags = trace.flags_for(_in_other_units(fixed, hypothesis))
    if reference:
        fixed = reduce(lambda so_far, mistake: mistake.in_reference(so_far), hypothesis.mistakes, reference)
        flags += reference.flags_for(fixed, AGAINST)
    return flags


def _other_unit(units: dict[str, float], unit: str | None, factor: float) -> str | None:
    """Return the unit that is this many times as large, if there is one."""
    wanted = units.get(unit or "", 0.0) * factor
    return next((name for name, each in units.items() if abs(wanted / each - 1) < 0.002 and name != unit), None)


def _in_other_units(was: Interpretation, hypothesis: Hypothesis) -> Interpretation:
    if Term.SCALE in hypothesis.terms and was.sample_rate_hz:
        was = replace(was, sample_rate_hz=float(f"{was.sample_rate_hz / hypothesis.scale:.6g}"))
    was = replace(was, time_unit=_other_unit(_TIME_UNITS_S, was.time_unit, hypothesis.scale) or was.time_unit)
    gyro_unit = _other_unit(_GYRO_UNITS_RAD_S, was.gyro_unit, 1 / hypothesis.factor(Term.RATE_SCALE))
    return replace(was, gyro_unit=gyro_unit) if gyro_unit and was.kind == "gyro" else was


def _angles_deg(q: Array) -> dict[str, float]:
    return dict(zip(("yaw", "pitch", "roll"), (np.degrees(euler_from_quaternion(q)) + 0.0).tolist(), strict=True))


def _angles_in_words(q: Array) -> str:
    yaw, pitch, roll = (f"{round(angle, 2) + 0.0:g}°" for angle in _angles_deg(q).values())
    return f"yaw {yaw}, pitch {pitch} and roll {roll}"


def _tilted_heading_deg(pair: Pair, hypothesis: Hypothesis) -> tuple[float, float] | None:
    """Return the heading and the tilt of a world's rotation that is a heading but for ordinary error."""
    if Term.WORLD not in hypothesis.terms:
        return None
    world = pair.rotations(hypothesis)[0]
    along = world[1:] @ pair.vertical(hypothesis)
    heading_deg = float(np.degrees(wrap_angle(2 * np.arctan2(along, world[0]))))
    tilt_deg = float(np.degrees(2 * np.arccos(min(np.hypot(along, world[0]), 1.0))))
    return (heading_deg, tilt_deg) if tilt_deg < min(_ORDINARY_TILT_DEG, abs(heading_deg) / 10) else None


def _world_advice(pair: Pair, hypothesis: Hypothesis) -> tuple[str, str]:
    world = pair.rotations(hypothesis)[0]
    trace_is_relative = is_level(pair.undone(hypothesis, np.array([0]))[0, 0])
    reference_is_relative = is_level(pair.before_rotations(hypothesis, pair.reference.time_s[:1])[0])
    whose = "Your" if trace_is_relative else "The reference's"
    first_pose = f"{whose} world is its own first pose. " if trace_is_relative != reference_is_relative else ""
    if Term.WORLD in hypothesis.terms:
        rotated = f"Your world is rotated from the reference's by {_angles_in_words(world)}."
        fix = "Multiply your attitude on the left by the inverse of that rotation."
        if parts := _tilted_heading_deg(pair, hypothesis):
            return f"Your heading is off by {parts[0]:+.4g}°, with {degrees(parts[1])} of tilt.", f"{rotated} {fix}"
        return (first_pose.strip(), f"{rotated} {fix}") if first_pose else (rotated, fix)
    heading_deg = float(np.degrees(wrap_angle(hypothesis.terms[Term.HEADING][0])))
    axis = "xyz"[pair.vertical(hypothesis).argmax()]
    amount = f"{abs(heading_deg):.4g}°"
    if axis != "z":
        fix = f"Multiply your attitude on the left by a rotation of {-heading_deg:+.4g}° about {axis}."
        return f"Your heading is off by {heading_deg:+.4g}° about your {axis} axis.", first_pose + fix
    way, change = ("large", f"Subtract {amount} from") if heading_deg > 0 else ("small", f"Add {amount} to")
    fault = f"Your heading is off by {heading_deg:+.4g}°: your yaw is {amount} too {way}."
    return fault, f"{first_pose}{change} your file's yaw, or use the same north."


def _term_advice(pair: Pair, hypothesis: Hypothesis, term: Term) -> tuple[str, str]:
    numbers, trace = hypothesis.terms[term], pair.sides.trace
    has_flag = _in_other_units(trace, hypothesis) != trace
    if term in (Term.HEADING, Term.WORLD):
        return _world_advice(pair, hypothesis)
    if term is Term.MOUNTING:
        fault = f"Your body axes are mounted at {_angles_in_words(from_rotvec(numbers))} to the reference's."
        return fault, "Multiply your attitude on the right by the inverse of that mounting."
    if term is Term.OFFSET:
        offset_s = numbers[0] + pair.sides.moved_s
        decimals = max(3 - int(np.floor(np.log10(abs(numbers[0]) + 1e-12))), 3)
        amount = f"{np.format_float_positional(abs(offset_s), decimals, trim='-')} s"
        if pair.sides.is_set_point:
            return f"The attitude is {amount} {'behind' if offset_s < 0 else 'ahead of'} its set point.", ""
        if offset_s < 0:
            return f"Your trace is {amount} behind the reference.", f"Subtract {amount} from your times."
        return f"Your trace is {amount} ahead of the reference.", f"Add {amount} to your times."
    if term is Term.SCALE:
        fix = f"Multiply the time since your first row by {hypothesis.scale:.6g}: check dt and the unit."
        return "Your clock runs at the wrong rate.", "" if has_flag else fix
    if term is Term.RATE_SCALE:
        factor = hypothesis.factor(term)
        hints = {2.0: "the ½ of the quaternion's equation", 180 / np.pi: "degrees taken for radians"}
        hint = next((words for value, words in hints.items() if abs(factor / value - 1) < 0.02), "")
        fix = f"Divide them by that. Look for {hint or 'a wrong gyro range or scale, a wrong dt, or a ½'}."
        return f"Your body rates are {factor:.4g} times the reference's.", "" if has_flag else fix
    return _drift_advice(pair, hypothesis, term)


def _drift_advice(pair: Pair, hypothesis: Hypothesis, term: Term) -> tuple[str, str]:
    rates_rad_s = hypothesis.terms[term]
    if term is Term.BIAS:
        # It was fitted in the reference's body axes, which a frame or a mounting turns.
        q = np.array([NO_ROTATION, from_rotvec(1e-3 * rates_rad_s)])
        for mistake in hypothesis.made:
            q = q if mistake.matrix is None else q @ mistake.matrix
        rates_rad_s = rotvec_between(*product(q, pair.rotations(hypothesis)[1])) / 1e-3
    rates_deg_s = np.degrees(rates_rad_s)
    digits = 2 - int(np.floor(np.log10(np.abs(rates_deg_s).max() + 1e-30)))
    rates = "(" + ", ".join(f"{rate:g}" for rate in rates_deg_s.round(digits) + 0.0) + ")°/s"
    if term is Term.BIAS:
        return f"Your trace drifts as if its body rates had a bias of {rates}.", "Subtract that from the rates."
    if term is Term.BODY_DRIFT:
        return f"Your body axes drift from the reference's by {rates} about x, y and z.", "Look for a slipping mount."
    is_ned = pair.frame(hypothesis).world == "NED" and "Frame" not in pair.sides.trace.unknown
    axes = "north, east and down" if is_ned else "its world's x, y and z"
    fix = "Look for a gyro's bias or too long a step."
    if norm(rates_deg_s) < 1.3 * _EARTH_DEG_S:
        fix += f" The Earth itself rotates at {_EARTH_DEG_S}°/s."
    return f"Your trace drifts by {rates} about {axes}.", fix
