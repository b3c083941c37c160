"""Controls on the options of the view on show. Each asks for its own change."""

from collections.abc import Mapping, Sequence
from typing import Any, get_args

from viewer.app.commands.viewing import SetOptions
from viewer.app.lab import Lab
from viewer.formats.tables import hints_of
from viewer.scene.palette import Colour
from viewer.ui.panels import angles, base
from viewer.ui.widgets import controls


def request_change(lab: Lab, **changes: Any) -> None:
    lab.request(SetOptions(lab.view, changes))


def _type_arguments(lab: Lab, name: str) -> tuple[Any, ...]:
    return get_args(hints_of(lab.view.Options)[name])


def slider(
    lab: Lab, name: str, label: str, shown: str = "%.1f°", colour: Colour | None = None, log: bool = False
) -> None:
    """Over the range that the option's type states."""
    least, most = _type_arguments(lab, name)[1]
    value = controls.slider(label, getattr(lab.view.options, name), least, most, shown, colour, log)
    if value is not None:
        request_change(lab, **{name: value})


def sliders(
    lab: Lab,
    name: str,
    labels: Sequence[str],
    colours: Sequence[Colour | None] = (None, None, None),
    limit: float = 180,
    shown: str = "%.1f°",
) -> None:
    """One for each part of a triple."""
    parts = list(getattr(lab.view.options, name))
    for index, (label, colour) in enumerate(zip(labels, colours, strict=True)):
        value = controls.slider(label, parts[index], -limit, limit, shown, colour)
        if value is not None:
            parts[index] = value
            request_change(lab, **{name: tuple(parts)})


def yaw_pitch_roll(lab: Lab) -> None:
    for name, label, colour in zip(angles.NAMES, angles.LABELS, lab.palette.angles, strict=True):
        slider(lab, f"{name}_deg", label, colour=colour)


def number_fields(lab: Lab, name: str, label: str) -> None:
    """One for each part of a triple, held to the range that its type states."""
    least, most = get_args(_type_arguments(lab, name)[0])[1]
    if typed := base.number_fields(lab, label, getattr(lab.view.options, name)):
        request_change(lab, **{name: tuple(float(min(max(part, least), most)) for part in typed)})


def choice(lab: Lab, name: str, label: str, named: Mapping[str, object] | None = None) -> None:
    """Buttons, one for each value that the option's type allows."""
    value = controls.choice(label, getattr(lab.view.options, name), named or _type_arguments(lab, name))
    if value is not None:
        request_change(lab, **{name: value})


def dropdown(lab: Lab, name: str, label: str) -> None:
    if value := controls.dropdown(label, getattr(lab.view.options, name), _type_arguments(lab, name)):
        request_change(lab, **{name: value})
