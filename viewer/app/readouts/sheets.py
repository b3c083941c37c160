"""A sheet of live formulas, and numbers that hold still in it."""

from collections.abc import Sequence
from math import isnan
from typing import NamedTuple

import numpy as np

from viewer.app.readouts.live_numbers import Quantity
from viewer.geometry.arrays import Array
from viewer.scene.numbers import fixed


class Sheet(NamedTuple):
    title: str
    lines: tuple[str, ...]  # LaTeX, in which \live{name} is one of the numbers.
    numbers: dict[str, Quantity]
    status: str = ""
    swell: float | None = None  # A factor of 1 or more, for a bar that shows it growing.


def steady(value: float, unit: str = "") -> Quantity:
    """With a place for the sign and four digits, so that it keeps its width as it changes."""
    if isnan(value):
        return Quantity(value, "undefined")
    decimals = next((places for places in (3, 2, 1) if abs(round(value, places)) < 10 ** (4 - places)), 0)
    words = fixed(value, decimals)
    return Quantity(float(value), ("" if words.startswith("−") else "\u2007") + words + unit)


def steady_term(value: float) -> Quantity:
    """The second term of a sum, with its sign."""
    words = steady(value).text
    return Quantity(value, f"+ {words}" if isnan(value) else f"{'−' if words.startswith('−') else '+'} {words[1:]}")


def steady_elements(name: str, values: Array) -> dict[str, Quantity]:
    """Of a matrix or a column, named as `live_matrix` names them."""
    matrix = values.reshape(len(values), -1)
    return {f"{name}_{i + 1}{j + 1}": steady(float(value)) for (i, j), value in np.ndenumerate(matrix)}


def live_matrix(name: str, rows: int, columns: int, colours: Sequence[Sequence[str]] = ()) -> str:
    def element(i: int, j: int) -> str:
        return rf"\textcolor{{{colours[i][j] if colours else 'text'}}}{{\live{{{name}_{i + 1}{j + 1}}}}}"

    return bracketed([[element(i, j) for j in range(columns)] for i in range(rows)])


def bracketed(rows: Sequence[Sequence[str]]) -> str:
    return r"\begin{bmatrix}" + r" \\ ".join(" & ".join(row) for row in rows) + r"\end{bmatrix}"
