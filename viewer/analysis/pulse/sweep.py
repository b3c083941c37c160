"""Measures a simulator, then pulses it about each axis, and about two at once, over the sphere of attitudes."""

from collections.abc import Callable
from dataclasses import replace
from itertools import product
from math import asin, degrees, radians

from viewer.analysis.pulse.harness import CodeSimulator
from viewer.analysis.pulse.result import PulseTestResult, is_near_lock, result_of
from viewer.analysis.pulse.running.code import FunctionCode, SimulatorError, StepFunction
from viewer.analysis.pulse.simulator import OURS, Simulator
from viewer.analysis.pulse.trial import MOST_STEPS, PulseCase, steps_to_rest, try_pulse
from viewer.dynamics.angles import SWITCH_SINE, Quaternion, quaternion_from_angles
from viewer.dynamics.checks import Vector
from viewer.dynamics.model import Model
from viewer.dynamics.scenario import Scenario

MOST_CALLS = 20_000
_BRIEF_STEPS = 10
_MOST_HALTS = 2
_SWITCH_DEG = degrees(asin(SWITCH_SINE))
# Yaw, pitch and roll in degrees.
TELLING_ATTITUDES: dict[str, Vector] = {
    "level": (0, 0, 0),
    "banked": (-40, 25, 55),
    "below the switch": (40, _SWITCH_DEG - 0.5, 25),
    "above the switch": (40, _SWITCH_DEG + 0.5, 25),
    "straight up": (0, 90, 0),
    "inverted": (-15, 10, 170),
}
_OTHER_EXTREMES: tuple[Vector, ...] = (
    (0, -90, 0),
    (100, 89.5, 40),
    (-70, -89.5, -130),
    (-110, -_SWITCH_DEG + 0.5, -60),
    (-110, -_SWITCH_DEG - 0.5, -60),
    (150, 0, 90),
)
_SPREAD_COUNT = 18
_GOLDEN_DEG = 137.507764
_ONE_AXIS: tuple[Vector, ...] = ((1, 0, 0), (-1, 0, 0), (0, 1, 0), (0, -1, 0), (0, 0, 1), (0, 0, -1))
_TWO_AXES: tuple[Vector, ...] = ((1, 1, 0), (-1, 1, 0), (0, 1, 1), (0, -1, 1), (1, 0, 1), (-1, 0, -1))
_USEFUL_ROTATIONS_DEG = (2.0, 12.0)
_USUAL_ROTATION_DEG = degrees(0.1)


def _attitudes_and_directions() -> list[tuple[Vector, Vector]]:
    """Every pulse at the telling attitudes, and those about one axis on a spiral over the rest of the sphere."""
    spiral = [
        (place * _GOLDEN_DEG, degrees(asin(1 - (2 * place + 1) / _SPREAD_COUNT)), place * 83.0)
        for place in range(_SPREAD_COUNT)
    ]
    telling = [*TELLING_ATTITUDES.values(), *_OTHER_EXTREMES]
    return [*product(telling, _ONE_AXIS + _TWO_AXES), *product(spiral, _ONE_AXIS)]


def _impulse_about(model: Model, axis: int) -> float:
    """The keys' own, unless the rotation that it gives is too small or too large to judge."""
    unit = float(axis == 0), float(axis == 1), float(axis == 2)
    coasting_s = steps_to_rest(model, unit) * model.integrator.dt
    deg_per_impulse = degrees(1 / max(model.body.damping[axis], model.body.inertia[axis] / coasting_s))
    least_deg, most_deg = _USEFUL_ROTATIONS_DEG
    is_useful = least_deg <= model.keys.impulse * deg_per_impulse <= most_deg
    return model.keys.impulse if is_useful else _USUAL_ROTATION_DEG / deg_per_impulse


def _pulses(model: Model) -> list[tuple[Quaternion, Vector]]:
    x, y, z = (_impulse_about(model, axis) for axis in range(3))
    return [
        (quaternion_from_angles(tuple(map(radians, attitude_deg)), "A"), (about_x * x, about_y * y, about_z * z))
        for attitude_deg, (about_x, about_y, about_z) in _attitudes_and_directions()
    ]


def _affordable_steps(simulator: Simulator, calls_left: int, pulses: int, whole_pulses: int) -> tuple[int, int]:
    """Return the most steps for a brief pulse and for a whole one. Half of the calls may go to each kind."""
    steps_left = (calls_left - (pulses + 1) * simulator.calls_per_start) // max(simulator.calls_per_step, 1)
    brief = max(min(_BRIEF_STEPS, steps_left // (2 * pulses)), 2)
    return brief, max(min((steps_left - brief * pulses) // whole_pulses, MOST_STEPS), brief)


def sweep(simulator: Simulator, model: Model, progress: Callable[[float], None]) -> PulseTestResult:
    """Raises SimulatorError if code with right equations fails anywhere but near a lock."""
    if instability := model.instability():
        raise SimulatorError(f"no simulator can pass with these settings: {instability}.")
    calls_before = simulator.calls - (simulator.own_body.calls if simulator.own_body else 0)
    measured = simulator.measure(model)
    dt = min(model.integrator.dt, simulator.longest_step_s)
    model = replace(model, integrator=replace(model.integrator, dt=dt))
    pulses = _pulses(model)
    # How a pulse ends is the same at every attitude, so only a few are flown to rest, and then the worst.
    to_rest = [(q_WB, impulse) for q_WB, impulse in pulses if q_WB == pulses[0][0] and min(impulse) >= 0]
    calls_left = MOST_CALLS - 1 - (simulator.calls - calls_before)
    brief_steps, whole_steps = _affordable_steps(simulator, calls_left, len(pulses), len(to_rest) + 1)
    cases: list[PulseCase] = []
    halts_before = simulator.halts
    for count, (q_WB, impulse) in enumerate(pulses):
        progress(count / len(pulses))
        is_locked = is_near_lock(simulator.convention, q_WB)
        if is_locked and simulator.halts - halts_before >= _MOST_HALTS:
            halted = next(case for case in reversed(cases) if case.problem)
            cases.append(
                replace(halted, q_WB=q_WB, impulse=impulse, problem="it was not flown, after two such faults.")
            )
            continue
        case = try_pulse(simulator, model, q_WB, impulse, whole_steps if (q_WB, impulse) in to_rest else brief_steps)
        # Where the equations are wrong, an overflow is only one more symptom.
        is_explained = measured and measured.findings and simulator.halts - halts_before < _MOST_HALTS
        if case.problem and not is_locked and not is_explained:
            raise SimulatorError(case.problem)
        cases.append(case)
    worst = result_of(cases, simulator, model, measured, 0).worst
    if not (worst.passed or worst.problem):
        whole = try_pulse(simulator, model, worst.q_WB, worst.impulse, whole_steps)
        cases[cases.index(worst)] = worst if whole.passed or whole.problem else whole
    return result_of(cases, simulator, model, measured, simulator.calls - calls_before)


def pulse_test(
    step: StepFunction | None = None,
    attitude: str = "quaternion",
    *,
    scenario: Scenario | None = None,
    progress: Callable[[float], None] | None = None,
) -> PulseTestResult:
    """Sweep `step(attitude, rates, torque, dt, body) -> (attitude, rates)`, or with none the scenario's own method.

    `attitude` is "euler" for (yaw, pitch, roll), "quaternion" for q_WB with the scalar first, or "dcm" for R_BW. The
    scenario gives the body, dt and the impulse. `progress` gets the fraction done. Raises SimulatorError, which is a
    ValueError, if `step` raises, hangs, or returns a NaN or a wrong shape.

    >>> pulse_test(scenario=Scenario(integrator=Integrator(dt=0.05))).passed
    True
    """
    simulator = CodeSimulator(FunctionCode(step, attitude)) if step else OURS
    return sweep(simulator, Model.of(scenario or Scenario()), progress or (lambda _: None))
