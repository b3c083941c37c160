"""The ways to carry an attitude. A method knows nothing of time schemes, and a scheme nothing of methods."""

from collections.abc import Callable

from viewer.dynamics.methods.base import Method
from viewer.dynamics.methods.dcm import DcmMethod, SixEquationDcmMethod
from viewer.dynamics.methods.euler import EulerMethod, PoleAwareEulerMethod
from viewer.dynamics.methods.quaternion import QuaternionMethod
from viewer.dynamics.parameters import Integrator

_MAKERS: dict[str, Callable[[Integrator, str], Method]] = {
    "euler": lambda settings, _: PoleAwareEulerMethod() if settings.pole_limits else EulerMethod("A"),
    "euler-ab": lambda _, sequence: EulerMethod(sequence),
    "dcm": lambda settings, _: (SixEquationDcmMethod if settings.dcm_form == "six" else DcmMethod)(settings.dcm_upkeep),
    "quaternion": lambda settings, _: QuaternionMethod(settings.quaternion_upkeep, settings.dt),
}


def make_method(settings: Integrator, sequence: str) -> Method:
    """Return the method for steps on which `sequence` is active."""
    return _MAKERS[settings.method](settings, sequence)
