import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tests.geometry.helpers import (
    close,
    random_quaternions,
    rotation,
    same_rotation,
)
from viewer import geometry as g

Q = random_quaternions()


def test_both_forms_match_scipy():
    expected = rotation(Q).as_rotvec()
    axis, angle = g.axis_angle_from_quaternion(Q)
    close(angle, rotation(Q).magnitude())
    close(axis * angle[:, None], expected)
    close(g.rotation_vector_from_quaternion(Q), expected)
    same_rotation(rotation(g.quaternion_from_axis_angle(5 * axis, angle)), rotation(Q))
    same_rotation(rotation(g.quaternion_from_rotation_vector(3 * expected)), Rotation.from_rotvec(3 * expected))


def test_trap_the_skew_part_is_reversed_for_the_dcm():
    axis, angle = g.axis_angle_from_quaternion(Q[0])
    R_WB = rotation(Q[0]).as_matrix()
    for a, sign in ((R_WB, 1), (R_WB.T, -1)):
        close(sign * 2 * np.sin(angle) * axis, [a[2, 1] - a[1, 2], a[0, 2] - a[2, 0], a[1, 0] - a[0, 1]])


def test_trap_the_axis_survives_a_half_turn():
    n = np.array([2, -3, 6]) / 7
    axis, angle = g.axis_angle_from_quaternion(g.quaternion_from_matrix(2 * np.outer(n, n) - np.eye(3)))
    close(np.outer(axis, axis), np.outer(n, n))
    close(angle, np.pi)


def test_trap_no_turn_still_has_a_unit_axis():
    axis, angle = g.axis_angle_from_quaternion([-1, 0, 0, 0])
    assert (axis.tolist(), angle) == ([1, 0, 0], 0)
    close(g.quaternion_from_rotation_vector([0, 0, 0]), [1, 0, 0, 0])


def test_tiny_turns_keep_their_digits():
    tiny = np.array([3e-200, 0, -4e-200])
    close(g.rotation_vector_from_quaternion(g.quaternion_from_rotation_vector(tiny)) * 1e200, [3, 0, -4])


def test_a_zero_axis_is_refused():
    with pytest.raises(ValueError, match="non-zero axis"):
        g.quaternion_from_axis_angle([0, 0, 0], 1)
