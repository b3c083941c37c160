"""Panels for the autopilot, the body and the integrator. Every change is an event of the flight."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from viewer.dynamics.checks import ZERO, FieldError
from viewer.dynamics.methods import METHODS
from viewer.dynamics.model import Model
from viewer.dynamics.parameters import Autopilot, Body, Integrator
from viewer.formats.errors import InputError
from viewer.ui import controls, widgets
from viewer.ui.panels import Panel, is_flying

if TYPE_CHECKING:
    from viewer.ui.lab import Lab

SCHEME_CAPTIONS = {"false Euler": "false-euler", "explicit Euler": "explicit-euler", "RK4": "rk4"}
_UPKEEPS: tuple[tuple[str, str, str, dict[str, Any]], ...] = (
    ("euler", "pole_limits", "At the poles", {"limit rates": True, "none": False}),
    ("dcm", "dcm_upkeep", "DCM upkeep", {"correct": "correct", "none": "none"}),
    ("dcm", "dcm_form", "Equations", {"nine": "nine", "six": "six"}),
    ("quaternion", "quaternion_upkeep", "Norm", {"normalise": "normalise", "feedback": "feedback", "none": "none"}),
)


def model_of(lab: "Lab") -> Model:
    assert lab.flight
    return lab.flight.upcoming.course.model


def act(lab: "Lab", **action: Any) -> None:
    assert lab.flight
    try:
        lab.flight.act(**action)
    except FieldError as error:
        raise InputError(f"{error}.") from None


def _autopilot(lab: "Lab") -> None:
    autopilot, palette = model_of(lab).autopilot, lab.palette
    changes: dict[str, Any] = {"mode": controls.choice("", autopilot.mode, ("off", "heading", "attitude"))}
    if autopilot.mode == "heading":
        changes["yaw_deg"] = controls.slider("yaw", autopilot.yaw_deg, -180, 180, "%.0f°", palette.yaw)
    if autopilot.mode != "off":
        changes["pitch_deg"] = controls.slider("pitch", autopilot.pitch_deg, -90, 90, "%.0f°", palette.pitch)
    if autopilot.mode == "attitude":
        changes["roll_deg"] = controls.slider("roll", autopilot.roll_deg, -90, 90, "%.0f°", palette.roll)
    if autopilot.mode != "off":
        names = ("roll_gain", "pitch_gain", "heading_gain", "turn_gain")
        if gains := controls.number_fields("Gains", [getattr(autopilot, name) for name in names]):
            changes |= dict(zip(names, gains, strict=True))
        widgets.note("The gains are for roll, pitch, heading and turn.")
        _limits(autopilot)
    if changed := {key: value for key, value in changes.items() if value is not None}:
        act(lab, autopilot=replace(autopilot, **changed))


def _limits(autopilot: Autopilot) -> None:
    if autopilot.mode == "heading":
        say = widgets.note if -80 <= autopilot.pitch_deg <= 40 else widgets.warning
        say("Heading mode settles for pitch from −80° to +40°, and hunts from +50° up.")
    else:
        say = widgets.warning if autopilot.roll_deg and 35 < abs(autopilot.pitch_deg) < 60 else widgets.note
        say("Banked near 44° of pitch, the law alternates between A and B, whose angles differ.")


def _body(lab: "Lab") -> None:
    model = model_of(lab)
    widgets.note("About body x, y and z")
    if inertia := controls.number_fields("Inertia, kg m²", model.body.inertia, 116):
        act(lab, body={"inertia": inertia})
    if damping := controls.number_fields("Damper, N m s", model.body.damping, 116):
        act(lab, body={"damping": damping})
    if impulse := controls.number_fields("Pulse, N m s", [model.keys.impulse], 116):
        act(lab, keys={"impulse": impulse[0]})
    if clicked := controls.buttons("Dampers off", "Hoffmann's body"):
        act(lab, body={"damping": ZERO} if clicked == "Dampers off" else vars(Body()))
    _warnings(model)


def _warnings(model: Model) -> None:
    for warning in model.warnings():
        widgets.warning(f"Warning: {warning}.")


def scheme_and_upkeep(settings: Integrator, methods: tuple[str, ...]) -> dict[str, Any]:
    """Draw the choices that apply to these methods, and return those that changed."""
    changes: dict[str, Any] = {"scheme": controls.choice("", settings.scheme, SCHEME_CAPTIONS)}
    for method, key, label, options in _UPKEEPS:
        if method in methods:
            changes[key] = controls.choice(label, getattr(settings, key), options)
    return {key: value for key, value in changes.items() if value is not None}


def draw_integrator(lab: "Lab", all_methods: bool = False) -> None:
    model = model_of(lab)
    settings = model.integrator
    if not all_methods and (method := controls.choice("", settings.method, METHODS)):
        act(lab, integrator={"method": method})
    if changes := scheme_and_upkeep(settings, METHODS if all_methods else (settings.method,)):
        act(lab, integrator=changes)
    if dt := controls.number_fields("Step dt, s", [settings.dt]):
        act(lab, integrator={"dt": dt[0]})
    _warnings(model)


AUTOPILOT_PANEL = Panel("autopilot", "Autopilot", _autopilot, is_flying)
BODY_PANEL = Panel("body", "Body and pulse size", _body, is_flying)
INTEGRATOR_PANEL = Panel("integrator", "Method, scheme and dt", draw_integrator, is_flying)
