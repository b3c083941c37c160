"""What the pulse test can try: one of our own methods, or somebody's step function."""

from abc import ABC, abstractmethod
from contextlib import AbstractContextManager, nullcontext
from copy import copy
from dataclasses import replace
from typing import Any, NamedTuple

from viewer.dynamics.angles import Quaternion, principal_angles
from viewer.dynamics.checks import ZERO, Vector
from viewer.dynamics.model import Model
from viewer.dynamics.parameters import Autopilot
from viewer.dynamics.state import State
from viewer.dynamics.step import reseed, step


class SimulatorError(ValueError):
    """A step function raised, hung, or returned what is no state. The message gives its file and line."""


class Motion(NamedTuple):
    attitude: Any  # In the simulator's own form.
    rates_rad_s: Any


class Simulator(ABC):
    """`start` it, `step` it any number of times inside `watched`, and read its `q_WB`. All may raise SimulatorError."""

    form: str  # euler, quaternion or dcm.

    @abstractmethod
    def start(self, model: Model, q_WB: Quaternion, rates_rad_s: Vector = ZERO) -> Motion: ...

    @abstractmethod
    def step(self, model: Model, motion: Motion, torque: Vector) -> Motion:
        """The torque is the commanded one. The dampers are the simulator's own business, and there is no autopilot."""

    @abstractmethod
    def q_WB(self, motion: Motion) -> Quaternion: ...

    def twin(self) -> "Simulator":
        """Return one that may be stepped in another thread meanwhile."""
        return copy(self)

    def watched(self) -> AbstractContextManager[None]:
        return nullcontext()


def unpiloted(model: Model) -> Model:
    return model if model.autopilot.mode == "off" else replace(model, autopilot=Autopilot())


class OwnSimulator(Simulator):
    """Whichever method and scheme the model names."""

    form = "ours"

    def start(self, model: Model, q_WB: Quaternion, rates_rad_s: Vector = ZERO) -> Motion:
        angles = principal_angles(q_WB, "A"), principal_angles(q_WB, "B")
        return Motion(reseed(model, State(0, 0.0, "A", q_WB, rates_rad_s, *angles, ZERO, ())), rates_rad_s)

    def step(self, model: Model, motion: Motion, torque: Vector) -> Motion:
        state = step(model, motion.attitude, torque, model.integrator.dt, 0.0)
        if state.divergence:
            raise SimulatorError(f"it diverged: {state.divergence.cause}.")
        return Motion(state, state.rates_rad_s)

    def q_WB(self, motion: Motion) -> Quaternion:
        state: State = motion.attitude
        return state.q_WB


OURS = OwnSimulator()
