"""The differential equations of a flight, as LaTeX, with the numbers of its present step."""

from math import cos, degrees, inf, nan, sin
from typing import Literal

import numpy as np

from viewer.app.readouts.live_numbers import Quantity
from viewer.app.readouts.sheets import Sheet, live_matrix, steady, steady_elements, steady_term
from viewer.dynamics.angles import principal_angles
from viewer.dynamics.checks import ZERO
from viewer.dynamics.methods.dcm import DcmMethod
from viewer.dynamics.methods.quaternion import QuaternionMethod
from viewer.dynamics.model import Model
from viewer.dynamics.state import State
from viewer.dynamics.torques import autopilot_torque
from viewer.geometry.arrays import Array
from viewer.geometry.quaternion import matrix_from_quaternion
from viewer.scene.numbers import significant

EquationName = Literal["attitude", "euler-a", "euler-b", "dcm", "quaternion", "body"]

_LOCK_COSINE = 1e-8
_P, _Q, _R = r"\textcolor{roll}{p}", r"\textcolor{pitch}{q}", r"\textcolor{yaw}{r}"


def equation_sheet(name: EquationName, state: State, model: Model | None, continuous: bool) -> Sheet:
    """`attitude` is whichever equation is being integrated. `state` must be a whole step's."""
    in_use = _in_use(state, model)
    chosen = in_use if name == "attitude" else name
    if chosen == "body":
        return _body(state, model)
    if chosen in ("dcm", "quaternion"):
        sheet = (_dcm if chosen == "dcm" else _quaternion)(state, model or Model())
    else:
        sheet = _euler(state, chosen[-1].upper(), continuous)
    if not model:
        return sheet._replace(status="at this row")
    return sheet._replace(status="being integrated" if chosen == in_use else "not in use")


def _in_use(state: State, model: Model | None) -> str:
    method = model.method(state.sequence) if model else None
    if isinstance(method, DcmMethod):
        return "dcm"
    if isinstance(method, QuaternionMethod):
        return "quaternion"
    return f"euler-{((method and method.integrates) or state.sequence).lower()}"


def _euler_lines(sideways: str, middle: str, pitch_rate: str, roll_rate: str) -> tuple[str, ...]:
    def sum_of(name: str) -> str:
        return rf"\live{{{name}_1}} \; \live{{{name}_2}} = \textcolor{{{name}}}{{\live{{{name}_rate}}}}"

    return (
        rf"""\begin{{aligned}}
        \dot\psi &= \frac{{{sideways}}}{{\cos{middle}}} \\
        &= \frac{{\live{{sideways}}}}{{\live{{cosine}}}} = \textcolor{{yaw}}{{\live{{yaw_rate}}}} \\
        \dot\theta &= {pitch_rate} \\ &= {sum_of("pitch")} \\
        \dot\phi &= {roll_rate} \\ &= {sum_of("roll")}
        \end{{aligned}}""",
        r"\textcolor{dim}{\text{where }} \theta = \live{pitch}, \phi = \live{roll}",
        rf"1 / \cos{middle} = \textcolor{{warning}}{{\live{{gain}}}}",
    )


_EULER_LINES = {
    "A": _euler_lines(
        rf"{_Q}\sin\phi + {_R}\cos\phi", r"\theta", rf"{_Q}\cos\phi - {_R}\sin\phi", rf"{_P} + \dot\psi\sin\theta"
    ),
    "B": _euler_lines(
        rf"{_R}\cos\theta - {_P}\sin\theta", r"\phi", rf"{_Q} - \dot\psi\sin\phi", rf"{_P}\cos\theta + {_R}\sin\theta"
    ),
}


def _euler(state: State, sequence: str, continuous: bool) -> Sheet:
    carried = state.angles_a_rad if sequence == "A" else state.angles_b_rad
    _, pitch, roll = carried if continuous else principal_angles(state.q_WB, sequence)
    p, q, r = map(degrees, state.rates_rad_s)
    sideways = q * sin(roll) + r * cos(roll) if sequence == "A" else r * cos(pitch) - p * sin(pitch)
    cosine = cos(pitch if sequence == "A" else roll)
    is_locked = abs(cosine) < _LOCK_COSINE
    yaw_rate = nan if is_locked else sideways / cosine
    if sequence == "A":
        terms = {"pitch": (q * cos(roll), -r * sin(roll)), "roll": (p, yaw_rate * sin(pitch))}
    else:
        terms = {"pitch": (q, -yaw_rate * sin(roll)), "roll": (p * cos(pitch), r * sin(pitch))}
    gain = inf if is_locked else 1 / cosine
    numbers = {"sideways": steady(sideways), "cosine": steady(cosine), "gain": steady(gain)}
    numbers |= {"pitch": steady(degrees(pitch), "°"), "roll": steady(degrees(roll), "°")}
    numbers["yaw_rate"] = steady(yaw_rate, "°/s")
    for name, (first, second) in terms.items():
        numbers[f"{name}_1"] = steady(first)
        numbers[f"{name}_2"] = steady_term(second)
        numbers[f"{name}_rate"] = steady(first + second, "°/s")
    return Sheet(f"Euler rates of {sequence}", _EULER_LINES[sequence], numbers, swell=abs(gain))


def _dcm(state: State, model: Model) -> Sheet:
    method = model.method(state.sequence)
    C = (method.matrix(state.carried) if isinstance(method, DcmMethod) else matrix_from_quaternion(state.q_WB)).T
    p, q, r = state.rates_rad_s
    turning = np.array([[0, r, -q], [-r, 0, p], [q, -p, 0]])
    defect = float(np.linalg.norm(np.eye(3) - C @ C.T))
    numbers = steady_elements("w", turning) | steady_elements("c", C) | steady_elements("rate", turning @ C)
    numbers["defect"] = Quantity(defect, significant(defect))
    axes = [["dim", "yaw", "pitch"], ["yaw", "dim", "roll"], ["pitch", "roll", "dim"]]
    is_kept = model.integrator.dcm_upkeep == "correct"
    lines = (
        rf"""\begin{{aligned}}
        \dot C &= -[\omega]_\times \, C \quad \textcolor{{dim}}{{\text{{in rad/s}}}} \\
        &= {live_matrix("rate", 3, 3)} \\
        -[\omega]_\times &= {live_matrix("w", 3, 3, axes)} \\
        C &= {live_matrix("c", 3, 3)}
        \end{{aligned}}""",
        r"C \leftarrow C + \text{½} \, (I - C C^T) \, C" if is_kept else r"\textcolor{dim}{\text{with no correction}}",
        r"\|I - C C^T\| = \live{defect}",
    )
    return Sheet("The DCM's rate", lines, numbers)


def _quaternion(state: State, model: Model) -> Sheet:
    q_WB = np.array(state.carried if isinstance(model.method(state.sequence), QuaternionMethod) else state.q_WB)
    rates = np.array(state.rates_rad_s)
    upkeep, shortfall = model.integrator.quaternion_upkeep, 1 - float(q_WB @ q_WB)
    method = QuaternionMethod(upkeep, model.integrator.dt)
    rate = np.array(method.rate(tuple(q_WB.tolist()), state.rates_rad_s, ZERO))
    numbers = steady_elements("q", q_WB) | steady_elements("w", np.append(0, rates)) | steady_elements("rate", rate)
    numbers["shortfall"] = Quantity(shortfall, significant(shortfall))
    numbers["gain"] = Quantity(method.feedback_gain, significant(method.feedback_gain))
    feedback = r" + k \lambda \mathbf{q}" if upkeep == "feedback" else ""
    spin = live_matrix("w", 4, 1, [["dim"], ["roll"], ["pitch"], ["yaw"]])
    lines = (
        rf"""\begin{{aligned}}
        \dot{{\mathbf{{q}}}} &= \text{{½}} \, \mathbf{{q}} \otimes (0, \omega){feedback}
        \quad \textcolor{{dim}}{{\text{{in rad/s}}}} \\
        &= \text{{½}} {live_matrix("q", 4, 1)} \otimes {spin}{feedback} \\
        &= {live_matrix("rate", 4, 1)}
        \end{{aligned}}""",
        {
            "normalise": r"\mathbf{q} \leftarrow \mathbf{q} \, / \, |\mathbf{q}|",
            "feedback": r"k = \live{gain} \text{ per second}",
            "none": r"\textcolor{dim}{\text{with no correction}}",
        }[upkeep],
        (r"\lambda = " if feedback else "") + r"1 - |\mathbf{q}|^2 = \live{shortfall}",
    )
    return Sheet("The quaternion's rate", lines, numbers)


def _body(state: State, model: Model | None) -> Sheet:
    title, equation = "Euler's equation", r"J \dot\omega &= T - d \, \omega - \omega \times J \omega"
    if not model:
        return Sheet(title, (equation.replace("&", ""),), {}, status="a log gives no inertia")
    J, rates = model.body.tensor, np.array(state.rates_rad_s)
    torque = np.array(state.torque)
    if model.autopilot.mode != "off":
        torque = torque + autopilot_torque(model.autopilot, principal_angles(state.q_WB, state.sequence))
    parts: dict[str, Array] = {
        "torque": torque,
        "damper": rates * model.body.damping,
        "gyroscopic": np.cross(rates, J @ rates),
    }
    parts["acceleration"] = np.asarray(np.linalg.solve(J, torque - parts["damper"] - parts["gyroscopic"]), float)
    numbers = {key: number for name, part in parts.items() for key, number in steady_elements(name, part).items()}
    torques, dampers, gyroscopic, acceleration = (
        live_matrix(name, 3, 1, [["roll"], ["pitch"], ["yaw"]]) for name in parts
    )
    tensor = ""
    if any(model.body.products):  # Then J is what carries a torque about one axis over to another.
        numbers |= steady_elements("j", J)
        tensor = rf"J &= {live_matrix('j', 3, 3)} \, \text{{kg m}}^2 \\"
    lines = (
        rf"""\begin{{aligned}}
        {equation} \quad \textcolor{{dim}}{{\text{{in N m}}}} \\
        &= {torques} - {dampers} - {gyroscopic} \\
        {tensor}
        \dot\omega &= {acceleration} \, \text{{rad/s}}^2
        \end{{aligned}}""",
    )
    return Sheet(title, lines, numbers, status="being integrated")
