import numpy as np
import pytest

from tests.geometry.helpers import (
    close,
    uniform,
)
from viewer.geometry.arrays import as_array, as_unit, wrap_angle


def test_wrapping_keeps_the_direction_and_the_range():
    edges = np.pi * np.arange(-9, 10, 2)
    angles = np.concatenate([uniform(-50, 50, 500), edges, np.nextafter(edges, 99), np.nextafter(edges, -99)])
    wrapped = wrap_angle(angles)
    assert ((wrapped > -np.pi) & (wrapped <= np.pi)).all()
    close(np.exp(1j * wrapped), np.exp(1j * angles))


def test_angles_in_range_are_untouched():
    angles = [np.nextafter(-np.pi, 0), -1e-300, 0.1, np.pi]
    assert wrap_angle(angles).tolist() == angles


@pytest.mark.parametrize("size", [1e-320, 1e-200, 1, 1e300])
def test_unit_vectors_at_any_scale(size):
    close(as_unit([size, 0, -size], 3, "axis"), [0.5**0.5, 0, -(0.5**0.5)])


@pytest.mark.parametrize("values", [[1, 2], 5, [1, np.nan, 3], [1, np.inf, 3]])
def test_bad_arrays_say_what_was_expected(values):
    with pytest.raises(ValueError, match=r"expected .*rates.*, got"):
        as_array(values, (3,), "rates")
