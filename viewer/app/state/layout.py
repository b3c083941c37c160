"""How the window is arranged. None of it is kept in the settings."""

from dataclasses import dataclass, field
from typing import NamedTuple

from viewer.app.readouts.equations import EquationName


class PlotZoom(NamedTuple):
    length_s: float  # Infinity stands for the whole record.
    end_s: float | None = None  # None follows the present.


@dataclass
class ViewLayout:
    """What is open in one view, or in a family of views with the same sidebar."""

    has_plots: bool
    open_panels: frozenset[str] = frozenset()
    featured_panels: tuple[str, ...] = ()  # Those that a scenario asked for, which come first.
    plot_names: tuple[str, ...] = ()  # With none, the view's usual plots are shown.
    equations: EquationName | None = None
    numbers: dict[str, str] | None = None  # Live numbers and their labels, to show in place of the view's readouts.
    plot_zoom: PlotZoom | None = None

    @property
    def is_bare(self) -> bool:
        """Whether a lesson can do without the sidebar."""
        return self.numbers is not None and not self.open_panels


@dataclass
class Layout:
    of_views: dict[str, ViewLayout]
    overlays: dict[str, bool] = field(default_factory=dict)  # A scenario's say, over the user's settings.
    body: str = "aircraft"
    is_welcoming: bool = False
    is_presenting: bool = False
    is_full_screen: bool = False
    menu_calls: int = 0  # How often the keyboard has asked for the menus. The top bar answers each.
