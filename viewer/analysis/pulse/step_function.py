"""Runs somebody's step function, and says where in their file it goes wrong."""

import math
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from types import FrameType
from typing import Any, NamedTuple

import numpy as np

from viewer.analysis.pulse.simulator import Motion, Simulator, SimulatorError
from viewer.analysis.pulse.watchdog import StuckError, interrupting
from viewer.dynamics.angles import Quaternion, principal_angles, quaternion_from_angles
from viewer.dynamics.checks import ZERO, Vector
from viewer.dynamics.methods.dcm import DcmMethod
from viewer.dynamics.model import Model
from viewer.dynamics.parameters import Body
from viewer.geometry.arrays import Array
from viewer.geometry.quaternion import matrix_from_quaternion

SHAPES = {"euler": (3,), "quaternion": (4,), "dcm": (3, 3)}
StepFunction = Callable[[Any, Any, Any, float, Any], Any]

_PATIENCE_S = 3.0  # Enough for a first call to import a library.
_PATIENCE_ONCE_STUCK_S = 0.15
_LARGEST = 1e150  # Past this, a product of two numbers overflows.


class BodyArrays(NamedTuple):
    inertia: Array
    damping: Array


@lru_cache(maxsize=8)
def _arrays_of(body: Body) -> BodyArrays:
    arrays = BodyArrays(np.array(body.inertia), np.array(body.damping))
    for array in arrays:
        array.flags.writeable = False
    return arrays


def place_of(error: BaseException, file_name: str) -> str:
    """Return the innermost line of that file which the error passed through."""
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file_name]
    return f"{file_name}, line {lines[-1]}" if lines else file_name


class FunctionSimulator(Simulator):
    """A function `step(attitude, rates, torque, dt, body)`. It gets copies, so it may change its arguments."""

    def __init__(self, function: StepFunction, form: str) -> None:
        if form not in SHAPES:
            raise ValueError(f"expected an attitude form among {', '.join(SHAPES)}, got {form!r}")
        self.form = form
        self._function = function
        self._code = getattr(function, "__code__", None)
        self._file_name = self._code.co_filename if self._code else repr(function)
        self._calls = 0
        self._is_in_call = False
        self._patience_s = _PATIENCE_S

    def start(self, model: Model, q_WB: Quaternion, rates_rad_s: Vector = ZERO) -> Motion:
        if self.form == "euler":
            return Motion(np.array(principal_angles(q_WB, "A")), np.array(rates_rad_s))
        return Motion(matrix_from_quaternion(q_WB).T if self.form == "dcm" else np.array(q_WB), np.array(rates_rad_s))

    def q_WB(self, motion: Motion) -> Quaternion:
        if self.form == "euler":
            return quaternion_from_angles(motion.attitude.tolist(), "A")
        if self.form == "dcm":
            return DcmMethod("none").quaternion(tuple(motion.attitude.T.ravel().tolist()))
        w, x, y, z = motion.attitude.tolist()
        length = math.hypot(w, x, y, z)
        return w / length, x / length, y / length, z / length

    @contextmanager
    def watched(self) -> Iterator[None]:
        # A NaN is reported from what is returned, so numpy's own warning would only repeat it.
        with np.errstate(all="ignore"), interrupting(self._call_in_progress, self._patience_s):
            yield

    def _call_in_progress(self) -> int | None:
        return self._calls if self._is_in_call else None

    def step(self, model: Model, motion: Motion, torque: Vector) -> Motion:
        self._calls += 1
        try:
            self._is_in_call = True
            returned = self._call(model, motion, torque)
        except StuckError as error:
            self._patience_s = _PATIENCE_ONCE_STUCK_S
            raise SimulatorError(f"{place_of(error, self._file_name)}: step does not return from here.") from None
        except (Exception, SystemExit) as error:
            raise SimulatorError(f"{self._place_of(error)}: {type(error).__name__}: {error}") from error
        finally:
            self._is_in_call = False
        try:
            return self._checked(returned)
        except SimulatorError as error:
            raise SimulatorError(f"{self._line_at_fault(model, motion, torque)}: {error}") from None

    def _call(self, model: Model, motion: Motion, torque: Vector) -> object:
        attitude, rates_rad_s = motion
        body = _arrays_of(model.body)
        return self._function(attitude.copy(), rates_rad_s.copy(), np.array(torque), model.integrator.dt, body)

    def _place_of(self, error: BaseException) -> str:
        place = place_of(error, self._file_name)
        is_in_call_itself = place == self._file_name  # As when it takes other arguments.
        return f"{place}, line {self._code.co_firstlineno}" if is_in_call_itself and self._code else place

    def _checked(self, returned: Any) -> Motion:
        if not (isinstance(returned, tuple | list) and len(returned) == 2):
            got = "nothing" if returned is None else f"one {type(returned).__name__}"
            if isinstance(returned, tuple):
                got = f"{len(returned)} things"
            raise SimulatorError(f"step must return two things, the attitude and the rates, but returned {got}.")
        attitude = _checked_array(returned[0], SHAPES[self.form], f'an attitude, with ATTITUDE = "{self.form}",')
        if self.form != "euler" and not any(attitude.flat):
            raise SimulatorError("step returned an attitude that is all zeros.")
        return Motion(attitude, _checked_array(returned[1], (3,), "the rates"))

    def _line_at_fault(self, model: Model, motion: Motion, torque: Vector) -> str:
        """Run the step again, to find the line that first made a NaN, or else the one that returned."""
        lines = []

        def note_return(frame: FrameType, event: str, _: object) -> Any:
            if event == "return":
                lines.append(frame.f_lineno)
            return note_return if frame.f_code is self._code else None

        tracer = sys.gettrace()
        sys.settrace(note_return)
        try:
            with suppress(SystemExit), np.errstate(invalid="raise", divide="raise", over="raise"):
                self._call(model, motion, torque)
        except Exception as error:
            return self._place_of(error)
        finally:
            sys.settrace(tracer)
        return f"{self._file_name}, line {lines[-1]}" if lines else self._file_name


def _checked_array(value: object, shape: tuple[int, ...], name: str) -> Array:
    try:
        array = np.array(value)
    except (TypeError, ValueError):
        array = np.array(None)
    if array.dtype.kind not in "fiu":
        raise SimulatorError(f"{name} must be real numbers, but step returned {value!r:.60}.")
    if array.shape != shape:
        raise SimulatorError(f"{name} must have the shape {shape}, but step returned {array.shape}.")
    if not math.hypot(*array.flat) < _LARGEST:
        raise SimulatorError(f"step returned NaN or infinity in {name.partition(',')[0]}.")
    return array.astype(float, copy=False)
