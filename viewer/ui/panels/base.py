"""What a panel is, and the parts that panels share."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from viewer.app.commands.messages import Warn
from viewer.app.lab import Lab
from viewer.formats.errors import InputError
from viewer.ui.widgets import controls


class Panel(NamedTuple):
    """A folding section of the sidebar. A view lists those that it offers, and each is shown where it `applies`."""

    name: str  # As a scenario's `panels` list gives it.
    title: str
    draw: Callable[[Lab], None]
    applies: Callable[[Lab], bool] = lambda _: True


def can_fly(lab: Lab) -> bool:
    return lab.source.can_fly


def number_fields(
    lab: Lab, label: str, values: Sequence[float], label_width: float = controls.LABEL_WIDTH
) -> tuple[float, ...] | None:
    """Return the numbers once one has been changed. What is no number gets a warning."""
    try:
        return controls.number_fields(label, values, label_width)
    except InputError as error:
        lab.request(Warn(str(error)))
        return None
