"""The ways to carry an attitude. A method knows nothing of time schemes, and a scheme nothing of methods."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from viewer.dynamics.methods.base import Method
from viewer.dynamics.methods.dcm import DcmMethod, SixEquationDcmMethod
from viewer.dynamics.methods.euler import EulerMethod, PoleAwareEulerMethod
from viewer.dynamics.methods.quaternion import QuaternionMethod


class MethodOption(NamedTuple):
    """A field of `Integrator` that only one method reads, with its values by caption."""

    key: str
    label: str
    choices: Mapping[str, object]


class MethodKind(NamedTuple):
    """`make` takes the active sequence, dt, and the value of each option in turn."""

    make: Callable[..., Method]
    options: tuple[MethodOption, ...] = ()
    caption: str = ""  # For the window, where its name would read as code.


def _euler(sequence: str, dt: float, has_pole_limits: bool) -> Method:
    return PoleAwareEulerMethod() if has_pole_limits else EulerMethod("A")


def _euler_ab(sequence: str, dt: float) -> Method:
    return EulerMethod(sequence)


def _dcm(sequence: str, dt: float, upkeep: str, form: str) -> Method:
    return SixEquationDcmMethod(upkeep) if form == "six" else DcmMethod(upkeep)


def _quaternion(sequence: str, dt: float, upkeep: str) -> Method:
    return QuaternionMethod(upkeep, dt)


_POLE_LIMITS = MethodOption("pole_limits", "At the poles", {"limit rates": True, "none": False})
_DCM_UPKEEP = MethodOption("dcm_upkeep", "Correction", {"correct": "correct", "none": "none"})
_DCM_FORM = MethodOption("dcm_form", "Elements", {"nine": "nine", "six": "six"})
_NORM = MethodOption("quaternion_upkeep", "Norm", {"normalise": "normalise", "feedback": "feedback", "none": "none"})

# Files, flags, panels and the comparison all take their methods from here.
METHODS = {
    "euler": MethodKind(_euler, (_POLE_LIMITS,), "Euler angles"),
    "euler-ab": MethodKind(_euler_ab, (), "A and B"),
    "dcm": MethodKind(_dcm, (_DCM_UPKEEP, _DCM_FORM), "DCM"),
    "quaternion": MethodKind(_quaternion, (_NORM,), "Quaternion"),
}
