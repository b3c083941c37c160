"""The torque test's verdicts in the window, in words."""

from viewer.analysis import PulseCase, PulseTestResult
from viewer.analysis.pulse.result import RIGHT
from viewer.app.readouts.verdict import Tone, Verdict
from viewer.app.testing.bench import Sweep
from viewer.app.testing.watched_code import WatchedCode
from viewer.scene.numbers import fixed

RULE = "A pulse from rest must rotate the body about that body axis alone, through the angle impulse / damping."
_COUPLED_RULE = "Here the axes are coupled, so a pulse must rotate the body as it does a true one, flown by RK4."
_AXIS_NAMES = ("roll", "pitch", "yaw")


def _is_about_a_body_axis(case: PulseCase) -> bool:
    return case.is_about_one_axis and max(map(abs, case.expected_deg)) > 0.9995 * case.expected_turn_deg


def axis_words(case: PulseCase) -> str:
    names = [name for name, part in zip(_AXIS_NAMES, case.impulse, strict=True) if part]
    return f"the {names[0]} axis" if _is_about_a_body_axis(case) else "the expected axis"


def press_words(case: PulseCase) -> str:
    """Short enough for a caption."""
    rotation, expected = f"{fixed(case.turn_deg, 2)}°", f"{fixed(case.expected_turn_deg, 2)}°"
    if case.problem:
        return "Fail: it stopped"
    if case.passed:
        return f"Pass: {rotation} about {axis_words(case)}"
    if case.off_axis_deg > max(case.tolerance_deg, abs(case.turn_deg - case.expected_turn_deg)):
        decimals = 2 if case.tolerance_deg > 0.02 else 4
        off_axis, allowed = fixed(case.off_axis_deg, decimals), fixed(case.tolerance_deg, decimals)
        return f"Fail: {off_axis}° off {axis_words(case)}; {allowed}° is allowed"
    if case.excess_deg > case.tolerance_deg:
        return f"Fail: it rotated {rotation}, not {expected}"
    return f"Fail: the rate is {fixed(case.kick_ratio, 2)} times impulse / J"


def press_verdict(case: PulseCase | None) -> Verdict:
    if not case:
        return Verdict(Tone.WAITING, "Tap a flight key", RULE)
    rule = RULE if _is_about_a_body_axis(case) else _COUPLED_RULE
    if case.passed:
        return Verdict(Tone.GOOD, press_words(case), rule)
    is_off_axis = case.off_axis_deg > case.tolerance_deg
    stray = f" This one also rotated it {fixed(case.off_axis_deg, 2)}° about other axes." if is_off_axis else ""
    return Verdict(Tone.BAD, press_words(case), case.problem or f"{rule}{stray} The sweep names the mistake.")


def code_verdict(code: WatchedCode) -> Verdict | None:
    """Return one unless the code is ready to be tested."""
    name = code.program.name
    if code.is_loading or not (code.loaded or code.problem):
        return Verdict(Tone.WAITING, f"Loading {name}…", "Its inertia, damping, lag and convention are measured first.")
    return Verdict(Tone.BAD, f"{name} cannot be run", code.problem) if code.problem else None


def sweep_verdict(sweep: Sweep, right: str = RIGHT, keeps_secret: bool = False) -> Verdict | None:
    """Return None if it was cancelled. `right` is the headline for right equations."""
    if sweep.is_running:
        words = "Pulses about each axis, and about two at once, at attitudes all over the sphere."
        return Verdict(Tone.WAITING, "Running the sweep…", words, progress=sweep.task.fraction)
    if sweep.problem:
        return Verdict(Tone.BAD, "The sweep stopped", sweep.problem)
    return _result_verdict(sweep.result, right, keeps_secret) if sweep.result else None


def _result_verdict(result: PulseTestResult, right: str, keeps_secret: bool) -> Verdict:
    findings = result.evidence.findings
    if result.passed:
        detail = result.caveat or next(iter(result.warnings), result.tally)
        return Verdict(Tone.GOOD, right, detail)
    if keeps_secret:
        return Verdict(Tone.BAD, result.tally, "What is its mistake? Go to the worst case, and try the keys there.")
    if result.has_right_equations:
        return Verdict(Tone.BAD, f"{right.removesuffix('.')}, but fail at gimbal lock.", findings[0].advice)
    others = tuple(f"Also: {finding.advice}" for finding in findings[1:])
    return Verdict(Tone.BAD, findings[0].fault, findings[0].fix, others)
