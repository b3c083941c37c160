import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tests.geometry.helpers import (
    close,
    rotation,
    uniform,
)
from viewer import geometry as g


def test_turning_about_a_line_matches_scipy():
    points, origins, directions = uniform(-5, 5, (3, 100, 3))
    angles = uniform(-7, 7, 100, seed=1)
    turn = Rotation.from_rotvec(directions * (angles / np.linalg.norm(directions, axis=-1))[:, None])
    close(g.rotate_about_line(points, origins, directions, angles), origins + turn.apply(points - origins))


def test_z_is_aligned_with_no_roll():
    normals = uniform(-5, 5, (100, 3))
    R_WB = rotation(g.quaternion_aligning_z(normals)).as_matrix()
    close(R_WB[:, :, 2], normals / np.linalg.norm(normals, axis=-1, keepdims=True))
    close(R_WB[:, 2, 1], np.zeros(100))


@pytest.mark.parametrize("zero", [0.0, -0.0])
def test_a_vertical_normal_has_no_yaw(zero):
    close(g.quaternion_aligning_z([[zero, zero, 2], [zero, zero, -2]]), [[1, 0, 0, 0], [0, 0, 1, 0]])


@pytest.mark.parametrize("angle", [0, 1e-12, 1, np.pi / 2, np.pi - 1e-12, np.pi])
def test_the_angle_between_vectors_is_accurate_at_both_ends(angle):
    close(g.angle_between_vectors([3, 0, 0], [np.cos(angle), 0, np.sin(angle)]), angle, 1e-15)


def test_a_zero_vector_has_no_angle():
    with pytest.raises(ValueError, match="non-zero vector"):
        g.angle_between_vectors([1, 0, 0], [0, 0, 0])
