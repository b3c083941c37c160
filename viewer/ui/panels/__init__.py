"""The folding sections of the sidebar. A view lists the ones that it offers."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from viewer.ui.lab import Lab


@dataclass(frozen=True)
class Panel:
    name: str  # As a scenario's `panels` list gives it.
    title: str
    draw: Callable[["Lab"], None]
    applies: Callable[["Lab"], bool] = lambda _: True


def is_flying(lab: "Lab") -> bool:
    return lab.flight is not None
