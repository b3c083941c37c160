"""The numbers that a view offers to a lesson's text."""

from collections.abc import Iterable
from typing import NamedTuple

from viewer.scene.numbers import fixed, significant, small_degrees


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
