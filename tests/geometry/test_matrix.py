import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tests.geometry.helpers import (
    X,
    Y,
    Z,
    close,
    random_quaternions,
    rotation,
)
from viewer import geometry as g

R = rotation(random_quaternions()).as_matrix()


@pytest.mark.parametrize(("axis", "printed"), [("X", X), ("Y", Y), ("z", Z)])
def test_elementary_matrices_are_passive(axis, printed):
    close(g.elementary_dcm(axis, [0.3, -2]), [printed(0.3), printed(-2)])


@pytest.mark.parametrize("axis", ["XY", "", "W", 0])
def test_a_bad_axis_is_refused(axis):
    with pytest.raises(ValueError, match="expected the axis"):
        g.elementary_dcm(axis, 1)


@pytest.mark.parametrize("size", [1e-2, 1e-4, 1e-6])
def test_small_turns_commute_to_first_order(size):
    x, y, z = size * np.array([1, -0.7, 0.4])
    for exact in (X(x) @ Y(y) @ Z(z), Z(z) @ Y(y) @ X(x)):
        close(g.small_angle_dcm([x, y, z]), exact, size**2)


def test_nearest_rotation_of_rounded_matrices_matches_scipy():
    for rounded, mended in zip(R.round(2), g.nearest_rotation(R.round(2)), strict=True):
        close(mended, Rotation.align_vectors(rounded.T, np.eye(3))[0].as_matrix())


@pytest.mark.parametrize(
    ("matrix", "reason"),
    [
        (np.diag([1, 1, -1]), "reflection"),
        ([R[0], -R[1]], "reflection"),
        (2 * R[0], "far from"),
        (np.zeros((3, 3)), "far from"),
        (np.full((3, 3), 1e308), "far from"),
        ([[1, 0.5, 0], [0, 1, 0], [0, 0, 1]], "far from"),
    ],
)
def test_what_is_no_rotation_is_refused(matrix, reason):
    with pytest.raises(ValueError, match=reason):
        g.nearest_rotation(matrix)


def test_the_tolerance_can_be_widened():
    close(g.nearest_rotation(2 * R, tolerance=1.5), R)
