"""A rigid body under torques, stepped by four attitude methods and three time schemes. Needs no display."""

from viewer.dynamics.parameters import Autopilot, Body, Integrator, Start, YawPitchRoll
from viewer.dynamics.scenario import Event, Scenario
from viewer.dynamics.simulation import DivergedError, simulate
from viewer.dynamics.state import State

__all__ = [
    "Autopilot",
    "Body",
    "DivergedError",
    "Event",
    "Integrator",
    "Scenario",
    "Start",
    "State",
    "YawPitchRoll",
    "simulate",
]
