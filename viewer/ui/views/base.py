"""What a view provides: a picture, readouts, panels, and live numbers for lessons."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Generic, NamedTuple, TypeVar

from viewer.dynamics.state import Divergence
from viewer.formats.tables import Range
from viewer.geometry.arrays import Array
from viewer.scene.camera import Framing, Orbit, Rect, Stage, orbit_camera
from viewer.scene.gimbal_scene import NED_COMPASS, RIG_FRAMING
from viewer.scene.numbers import fixed, significant, small_degrees
from viewer.scene.shapes import IDENTITY, Shape
from viewer.ui.glide import Glide
from viewer.ui.panels import Panel

if TYPE_CHECKING:
    from viewer.ui.lab import Lab

OptionsT = TypeVar("OptionsT")
Drag = Callable[[float, float], None]  # Takes the mouse's movement, right and down.

Angle = Annotated[float, Range(-360, 360)]
Angles = tuple[Angle, Angle, Angle]
Fraction = Annotated[float, Range(0, 1)]
Coordinate = Annotated[float, Range(-1, 1)]
Direction = tuple[Coordinate, Coordinate, Coordinate]


class Quantity(NamedTuple):
    value: float
    text: str


def quantity(value: float, unit: str = "", decimals: int | None = 1) -> Quantity:
    """With no decimals given, three significant figures are shown."""
    if unit == "°" and decimals is None:
        return Quantity(float(value), small_degrees(value))
    digits = significant(value) if decimals is None else fixed(value, decimals)
    return Quantity(float(value), digits + unit.replace(" ", "\u00a0"))


def quantities(names: str, values: Iterable[float], unit: str = "", decimals: int = 1) -> dict[str, Quantity]:
    return {name: quantity(value, unit, decimals) for name, value in zip(names.split(), values, strict=True)}


class View(ABC, Generic[OptionsT]):
    name: ClassVar[str]
    title: ClassVar[str]
    group: ClassVar[str]
    Options: ClassVar[type[Any]]  # A dataclass whose fields are the view's own keys in a scenario's [view] table.
    home: ClassVar[Orbit] = Orbit()
    panels: ClassVar[tuple[Panel, ...]] = ()
    follows_time: ClassVar[bool] = False
    playable: ClassVar[tuple[str, float, float, float] | None] = None  # An option, from, to, and over how many seconds.
    is_wide: ClassVar[bool] = False  # Its plots go below the picture, never beside it.
    has_compass: ClassVar[bool] = True
    is_busy = False

    def __init__(self) -> None:
        self.options: OptionsT = self.Options()
        self.orbit = self.home

    @abstractmethod
    def stages(self, lab: "Lab", rect: Rect) -> list[Stage]: ...

    @abstractmethod
    def draw_readouts(self, lab: "Lab") -> None:
        """The top of the sidebar."""

    @abstractmethod
    def values(self, lab: "Lab") -> dict[str, Quantity]:
        """The numbers that a lesson's text may name."""

    def enter(self, lab: "Lab", previous: "View[Any]") -> None:
        """A person has come here from another view."""

    def update(self, lab: "Lab") -> None:
        """Catch up with the lab's reading."""

    def draw_plots(self, lab: "Lab", rect: Rect) -> None:
        """Only a view that follows time has plots."""

    def grab(self, lab: "Lab", stages: list[Stage], x: float, y: float) -> Drag | None:
        """Return what a drag from here does, or None to let it orbit the camera."""
        return None

    def divergence(self, lab: "Lab") -> Divergence | None:
        return None

    def take_controls(self, lab: "Lab") -> None:
        """A flight key has been pressed."""
        if not self.follows_time:
            lab.notices.tell("The flight keys act in the Fly views. This one has sliders.")

    def reset(self, lab: "Lab") -> None:
        self.options = self.Options()

    def play(self, lab: "Lab") -> None:
        if lab.glide or not self.playable:
            lab.glide = None
            return
        option, start, end, seconds = self.playable
        if not start <= getattr(self.options, option) < end:
            setattr(self.options, option, start)
        lab.glide = Glide(self.options, {option: end}, seconds * (end - getattr(self.options, option)) / (end - start))

    def hints(self, lab: "Lab") -> dict[str, tuple[str, ...]]:
        """Words for the foot of the picture, each with the actions whose keys go before it."""
        play = {"stop" if lab.glide else "play": ("pause",)} if self.playable else {}
        return {**play, "reset": ("reset",), "all keys": ("keys",)}

    def stage(
        self, lab: "Lab", rect: Rect, shapes: list[Shape], R_WB: Array = IDENTITY, framing: Framing = RIG_FRAMING
    ) -> Stage:
        """A stage seen by this view's own camera."""
        has_room = self.has_compass and rect.width > max(rect.height, 520) and not framing.is_z_up
        compass = NED_COMPASS if has_room and "world axes" not in lab.look.hidden else ()
        return Stage(rect, orbit_camera(self.orbit, framing, rect, R_WB), shapes, compass=compass)
