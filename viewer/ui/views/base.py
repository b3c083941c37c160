"""What a view draws: a picture, readouts, panels and plots."""

from abc import abstractmethod
from collections.abc import Callable, Mapping
from typing import Annotated, Any, ClassVar, NamedTuple

from viewer.app.lab import Lab
from viewer.app.readouts.sheets import Sheet
from viewer.app.readouts.verdict import Verdict
from viewer.app.views.view_model import OptionsT, ViewModel
from viewer.formats.tables import Range
from viewer.geometry.arrays import Array
from viewer.scene.camera import Framing, Rect, Stage, orbit_camera
from viewer.scene.floor import floor
from viewer.scene.gimbal_scene import NED_COMPASS, RIG_FRAMING, Z_UP_COMPASS
from viewer.scene.palette import Colour
from viewer.scene.shapes import IDENTITY, Shape
from viewer.ui.panels.base import Panel

Drag = Callable[[float, float], Mapping[str, Any]]  # From the mouse's movement, right and down, to changed options.
Hints = dict[str, tuple[str, ...]]  # Words for the foot of the picture, each with the actions whose keys go before it.

Angle = Annotated[float, Range(-360, 360)]
Angles = tuple[Angle, Angle, Angle]
Fraction = Annotated[float, Range(0, 1)]
Coordinate = Annotated[float, Range(-1, 1)]
Direction = tuple[Coordinate, Coordinate, Coordinate]


class Figure(NamedTuple):
    label: str
    text: str
    colour: Colour


class View(ViewModel[OptionsT]):
    """One tab of the window.

    In each frame the screen calls `draw_readouts`, the open `panels`, `sheet`, `draw_plots` and `stages`. They change
    nothing: a control asks for a command, as those of `option_controls` do.
    """

    tab_order: ClassVar[int]
    panels: ClassVar[tuple[Panel, ...]] = ()
    is_wide: ClassVar[bool] = False  # Its plots go below the picture, never beside it.
    pins_readouts: ClassVar[bool] = False  # They stay in sight while the panels scroll.

    @classmethod
    def panel_names(cls) -> list[str]:
        return [panel.name for panel in cls.panels]

    @abstractmethod
    def stages(self, lab: Lab, rect: Rect) -> list[Stage]: ...

    @abstractmethod
    def draw_readouts(self, lab: Lab) -> None:
        """The top of the sidebar."""

    def headline(self, lab: Lab) -> list[Figure] | None:
        """The numbers that a presentation shows in place of the sidebar. None keeps the sidebar."""
        return None

    def verdict(self, lab: Lab) -> Verdict | None:
        """What a test has found, to stand above all else."""
        return None

    def sheet(self, lab: Lab) -> Sheet | None:
        """Live formulas, to stand beside the picture."""
        return None

    def has_plots(self, lab: Lab) -> bool:
        return self.follows_time and lab.view_layout.has_plots

    def draw_plots(self, lab: Lab, rect: Rect) -> None:
        """Only a view that follows time has plots."""

    def moving_numbers(self, lab: Lab) -> list[float]:
        """Those that the source's time moves and the picture follows. While they hold still the window draws seldom."""
        return []

    def grab(self, lab: Lab, stages: list[Stage], x: float, y: float) -> Drag | None:
        """Return what a drag from here does, or None to let it orbit the camera."""
        return None

    def hints(self, lab: Lab) -> Hints:
        hints: Hints = {}
        if self.playable:
            hints["stop" if lab.tween else "play"] = ("pause",)
        return hints | {"reset": ("reset",), "all keys": ("keys",)}

    def stage(
        self, lab: Lab, rect: Rect, shapes: list[Shape], R_WB: Array = IDENTITY, framing: Framing = RIG_FRAMING
    ) -> Stage:
        """A stage seen by this view's own camera."""
        compass = Z_UP_COMPASS if framing.is_z_up else NED_COMPASS
        compass = () if "world axes" in lab.look.hidden else compass
        return Stage(rect, orbit_camera(self.orbit, framing, rect, R_WB), shapes, compass=compass)


def floor_under(lab: Lab, body_size: float) -> list[Shape]:
    """A floor close below a body with no rings, to judge its attitude against."""
    return [] if "floor" in lab.look.hidden else [*floor(lab.palette, 0.78 * body_size, 0.85 * body_size)]


def shown_view(lab: Lab) -> View[Any]:
    assert isinstance(lab.view, View)
    return lab.view
