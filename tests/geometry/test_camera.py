import numpy as np
import pytest

from tests.geometry.helpers import (
    X,
    Y,
    Z,
    close,
    uniform,
)
from viewer import geometry as g


def test_an_aimed_camera_has_its_target_dead_ahead():
    eyes, targets = uniform(-9, 9, (2, 100, 3))
    angles, distance = g.aim_camera(eyes, targets)
    close(distance, np.linalg.norm(targets - eyes, axis=-1))
    close(g.camera_coordinates(targets, eyes, angles), distance[:, None] * [0, 1, 0])
    assert (g.camera_coordinates(targets + np.array([0, 0, 1]), eyes, angles)[:, 2] > 0).all()


def test_known_aims():
    angles, _ = g.aim_camera([0, 0, 0], [[-1, 0, 1], [0, -1, 0], [0, -0.0, -1]])
    close(np.degrees(angles), [[90, 45, 0], [180, 0, 0], [0, -90, 0]])


def test_camera_coordinates_follow_the_published_product():
    close(g.camera_coordinates([4, 6, 1], [1, 2, 3], [0.3, -0.5, 0.9]), Y(0.9) @ X(-0.5) @ Z(0.3) @ [3, 4, -2])


def test_only_perspective_shrinks_with_depth():
    points = [[2, 5, -1], [2, 10, -1]]
    close(g.project_perspective(points, 5), [[2, -1], [1, -0.5]])
    close(g.project_parallel(points), [[2, -1], [2, -1]])


def test_points_not_ahead_have_no_image():
    assert np.isnan(g.project_perspective([[1, 0, 1], [1, -2, 1]], 5)).all()


def test_impossible_cameras_are_refused():
    with pytest.raises(ValueError, match="same point"):
        g.aim_camera([1, 2, 3], [1, 2, 3])
    with pytest.raises(ValueError, match="distance above zero"):
        g.project_perspective([1, 2, 3], 0)
