"""The colours of the two themes, as sRGB from 0 to 1."""

from dataclasses import dataclass

Colour = tuple[float, float, float]


def rgb(code: str) -> Colour:
    red, green, blue = bytes.fromhex(code.removeprefix("#"))
    return red / 255, green / 255, blue / 255


def mix(a: Colour, b: Colour, part: float) -> Colour:
    return a[0] + (b[0] - a[0]) * part, a[1] + (b[1] - a[1]) * part, a[2] + (b[2] - a[2]) * part


@dataclass(frozen=True, eq=False)
class Palette:
    background: Colour
    control: Colour
    rule: Colour
    dim: Colour
    text: Colour
    accent: Colour
    warning: Colour
    yaw: Colour
    pitch: Colour
    roll: Colour
    floor: Colour
    shadow: Colour
    stand: Colour
    series: tuple[Colour, Colour, Colour, Colour]  # For things compared side by side.
    paint_gain: float  # Colours dark enough for text on white would be muddy on a lit solid.

    @property
    def angles(self) -> tuple[Colour, Colour, Colour]:
        return self.yaw, self.pitch, self.roll

    @property
    def axes(self) -> tuple[Colour, Colour, Colour]:
        """The colours of turns about x, y and z."""
        return self.roll, self.pitch, self.yaw

    def paint(self, colour: Colour) -> Colour:
        gain = min(self.paint_gain, 1 / max(colour))
        return colour[0] * gain, colour[1] * gain, colour[2] * gain


DARK = Palette(
    background=rgb("#131820"),
    control=rgb("#242d3a"),
    rule=rgb("#303a49"),
    dim=rgb("#9daabb"),
    text=rgb("#eaeef4"),
    accent=rgb("#63d6bb"),
    warning=rgb("#ff9166"),
    yaw=rgb("#58adff"),
    pitch=rgb("#ffc64d"),
    roll=rgb("#ee6593"),
    floor=rgb("#263040"),
    shadow=rgb("#141a23"),
    stand=rgb("#66738a"),
    series=(rgb("#ff8a5c"), rgb("#5fd9c0"), rgb("#b79bff"), rgb("#d4e86a")),
    paint_gain=1.0,
)
LIGHT = Palette(
    background=rgb("#f7f8fa"),
    control=rgb("#e3e7ed"),
    rule=rgb("#cbd2dc"),
    dim=rgb("#556274"),
    text=rgb("#172030"),
    accent=rgb("#08776a"),
    warning=rgb("#bb3d0c"),
    yaw=rgb("#0a68cc"),
    pitch=rgb("#986500"),
    roll=rgb("#a81f5c"),
    floor=rgb("#dde2ea"),
    shadow=rgb("#b9c1cd"),
    stand=rgb("#8592a6"),
    series=(rgb("#c2440f"), rgb("#08776a"), rgb("#6b45c9"), rgb("#5f7300")),
    paint_gain=1.45,
)
THEMES = {"dark": DARK, "light": LIGHT}
STEEL = rgb("#c3cad4")
