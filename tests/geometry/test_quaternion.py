import numpy as np
import pytest
from scipy.spatial.transform import Slerp

from tests.geometry.helpers import (
    close,
    random_quaternions,
    rotation,
    same_rotation,
)
from viewer import geometry as g

Q, P = random_quaternions(seed=1), random_quaternions(seed=2)


def test_algebra_matches_scipy():
    same_rotation(rotation(g.multiply_quaternions(Q, P)), rotation(Q) * rotation(P))
    same_rotation(rotation(g.conjugate_quaternion(Q)), rotation(Q).inv())
    close(g.matrix_from_quaternion(3 * Q), rotation(Q).as_matrix())
    close(g.angle_between_attitudes(Q, P), (rotation(Q).inv() * rotation(P)).magnitude())


def test_the_product_is_hamiltons():
    close(g.multiply_quaternions([0, 1, 0, 0], [0, 0, 1, 0]), [0, 0, 0, 1])


def test_quaternion_from_matrix_including_half_turns():
    attitudes = rotation(np.concatenate([Q, Q * [0, 1, 1, 1], np.eye(4)]))
    q = g.quaternion_from_matrix(attitudes.as_matrix())
    same_rotation(rotation(q), attitudes)
    assert (q[:, 0] >= 0).all()


def test_a_tiny_angle_between_attitudes_is_not_lost():
    assert g.angle_between_attitudes([1, 0, 0, 0], [-1, 5e-13, 0, 0]) == pytest.approx(1e-12, rel=1e-12, abs=0)


def test_slerp_matches_scipy():
    fractions = np.linspace(0, 1, 7)
    for start, end in zip(Q[:30], P[:30], strict=True):
        same_rotation(rotation(g.slerp(start, end, fractions)), Slerp([0, 1], rotation([start, end]))(fractions))


def test_slerp_takes_the_short_way_between_opposite_signs():
    close(g.slerp([1, 0, 0, 0], [-np.cos(0.2), 0, 0, -np.sin(0.2)], 0.5), [np.cos(0.1), 0, 0, np.sin(0.1)])
    close(g.slerp(Q, -Q, 0.3), Q)


def test_a_zero_quaternion_is_refused():
    with pytest.raises(ValueError, match="non-zero quaternion"):
        g.matrix_from_quaternion([[1, 0, 0, 0], [0, 0, 0, 0]])
