"""Where the attitude and the rates stand in an author's state vector."""

from collections.abc import Sequence
from math import isfinite
from typing import NamedTuple

from viewer.geometry.euler import SEQUENCES

ATTITUDE_NAMES = {
    "quaternion": ("qw", "qx", "qy", "qz"),
    "euler": ("yaw", "pitch", "roll"),
    "dcm": tuple(f"r{row}{column}" for row in "123" for column in "123"),
}
RATE_NAMES = ("p", "q", "r")
DIRECTIONS = ("body-to-world", "world-to-body")
_MOST_NAMES = 500


class StateLayout(NamedTuple):
    """`attitude_at` follows `ATTITUDE_NAMES[form]`. `sequence` and `direction` are empty unless they were declared."""

    names: tuple[str, ...]
    start: tuple[float, ...]
    form: str
    attitude_at: tuple[int, ...]
    rates_at: tuple[int, ...]
    sequence: str = ""
    direction: str = ""

    @staticmethod
    def read(words: Sequence[str]) -> "StateLayout":
        """Each word is a name, a `name=value`, or declares SEQUENCE or DIRECTION. Raises ValueError."""
        pairs = [word.partition("=")[::2] for word in words]
        declared = {name: value for name, value in pairs if name in ("SEQUENCE", "DIRECTION")}
        pairs = [(name, value) for name, value in pairs if name not in declared]
        if len(pairs) > _MOST_NAMES:
            raise ValueError(f"STATE has {len(pairs)} names, which is past the limit of {_MOST_NAMES}.")
        names = tuple(name for name, _ in pairs)
        form = _form_of(names)
        return StateLayout(
            names,
            tuple(_start_of(name, value) for name, value in pairs),
            form,
            _places(names, ATTITUDE_NAMES[form]),
            _places(names, RATE_NAMES),
            _choice("SEQUENCE", declared.get("SEQUENCE", "").upper(), SEQUENCES),
            _choice("DIRECTION", declared.get("DIRECTION", "").lower().replace("_", "-").replace(" ", "-"), DIRECTIONS),
        )

    @staticmethod
    def of_form(form: str) -> "StateLayout":
        """That of `step(attitude, rates, torque, dt, body)`, whose convention is ours."""
        direction = DIRECTIONS[form == "dcm"]
        return StateLayout.read([*ATTITUDE_NAMES[form], *RATE_NAMES, "SEQUENCE=ZYX", f"DIRECTION={direction}"])

    @property
    def has_other_states(self) -> bool:
        return len(self.names) > len(self.attitude_at) + 3

    def attitude(self, x: Sequence[float]) -> list[float]:
        return [x[place] for place in self.attitude_at]

    def rates(self, x: Sequence[float]) -> tuple[float, float, float]:
        p, q, r = self.rates_at
        return x[p], x[q], x[r]

    def placed(self, x: Sequence[float], attitude: Sequence[float], rates_rad_s: Sequence[float]) -> list[float]:
        """Return a copy of a state with this attitude and these rates."""
        placed = list(x)
        for place, value in zip(self.attitude_at + self.rates_at, [*attitude, *rates_rad_s], strict=True):
            placed[place] = float(value)
        return placed


def _form_of(names: Sequence[str]) -> str:
    given = {name.lower() for name in names}
    whole = [form for form, needed in ATTITUDE_NAMES.items() if given.issuperset(needed)]
    if len(whole) > 1:
        first, second = (" ".join(ATTITUDE_NAMES[form]) for form in whole[:2])
        raise ValueError(f"STATE has two attitudes, {first} and {second}. Rename the one that is only an output.")
    begun = [form for form, needed in ATTITUDE_NAMES.items() if given.intersection(needed)]
    if not begun:
        raise ValueError("STATE names no attitude. Call its numbers qw qx qy qz, or roll pitch yaw, or r11 to r33.")
    return (whole or begun)[0]


def _places(names: Sequence[str], wanted: Sequence[str]) -> tuple[int, ...]:
    """Capitals serve too, unless the name is there in lower case."""
    places = []
    for name in wanted:
        spellings = names if name in names else [each.lower() for each in names]
        if spellings.count(name) != 1:
            fault = "has more than one" if name in spellings else "has no"
            raise ValueError(f"STATE {fault} {name}. It needs each of {' '.join(wanted)} once.")
        places.append(spellings.index(name))
    return tuple(places)


def _start_of(name: str, value: str) -> float:
    try:
        if isfinite(number := float(value or 0)):
            return number
    except ValueError:
        pass
    raise ValueError(f"STATE: expected a number such as {name}=25, got {name}={value[:40]}.")


def _choice(key: str, value: str, choices: Sequence[str]) -> str:
    if value and value not in choices:
        raise ValueError(f"{key} must be one of {', '.join(choices)}; got {value[:40]!r}.")
    return value
