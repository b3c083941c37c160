"""Checks on the numbers of a scenario, shared by the library and the file reader."""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass

Vector = tuple[float, float, float]
Numbers = tuple[float, ...]
ZERO: Vector = (0.0, 0.0, 0.0)

# Far past any real value, yet small enough that sums and products of inputs stay finite.
LARGEST = 1e30


@dataclass(frozen=True, eq=False)
class OneOf:
    """Annotates a name with those that it may be."""

    names: Collection[str]


class FieldError(ValueError):
    """A bad value. `key` is the field's name, which is also its key in a scenario file."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(f"{key}: {problem}")
        self.key, self.problem = key, problem


def checked_number(key: str, value: float, least: float = -LARGEST, most: float = LARGEST) -> float:
    if not math.isfinite(value):
        raise FieldError(key, f"expected a finite number, got {value}")
    if value < least:
        wanted = "zero or more" if least == 0 else f"a number above zero (at least {least:g})"
        raise FieldError(key, f"expected {wanted if least >= 0 else f'at least {least:g}'}, got {value:g}")
    if value > most:
        raise FieldError(key, f"expected at most {most:g}, got {value:g}")
    return float(value)


def checked_vector(key: str, values: Iterable[float], least: float = -LARGEST, most: float = LARGEST) -> Vector:
    numbers = [checked_number(key, value, least, most) for value in values]
    if len(numbers) != 3:
        raise FieldError(key, f"expected 3 numbers, got {len(numbers)}")
    return numbers[0], numbers[1], numbers[2]


def checked_choice(key: str, value: str, choices: Iterable[str]) -> str:
    if value.lower() not in choices:
        raise FieldError(key, f"expected one of {', '.join(choices)}, got {value!r}")
    return value.lower()


def store(instance: object, **fields: object) -> None:
    """Put checked values into a frozen dataclass."""
    for name, value in fields.items():
        object.__setattr__(instance, name, value)
