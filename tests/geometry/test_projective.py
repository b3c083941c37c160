import numpy as np
import pytest

from tests.geometry.helpers import (
    close,
    uniform,
)
from viewer import geometry as g

SQUARE = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
MAPS = {
    2: np.array([[2, 0.3, 1], [-0.4, 1.5, -2], [0.1, -0.2, 1]]),
    3: np.array([[2, 0.3, -1, 1], [-0.4, 1.5, 0.6, -2], [0.1, -0.2, 0.15, 1]]),
}


def seen(points):
    a, b, c = (row[-1] + points @ row[:-1] for row in MAPS[points.shape[1]])
    return np.column_stack([a / c, b / c])


@pytest.mark.parametrize(("count", "dimensions"), [(4, 2), (5000, 2), (6, 3), (30, 3)])
def test_a_known_map_is_recovered(count, dimensions):
    points = uniform(-1, 1, (count, dimensions))
    close(g.fit_projective_map(points, seen(points)), MAPS[dimensions], 1e-10)
    close(g.apply_projective_map(MAPS[dimensions], points), seen(points))


def test_noise_is_averaged_out():
    points = uniform(-1, 1, (400, 3))
    fitted = g.fit_projective_map(points, seen(points) + uniform(-0.01, 0.01, (400, 2), seed=1))
    assert np.abs(g.apply_projective_map(fitted, points) - seen(points)).mean() < 0.002


def test_map_coordinates_far_from_the_origin():
    points, pixels = 100 * SQUARE + [500_000, 5_400_000], [[100, 700], [1200, 650], [900, 200], [350, 180]]
    close(g.apply_projective_map(g.fit_projective_map(points, pixels), points), pixels, 1e-6)


def test_a_camera_at_the_origin_is_recovered():
    points = uniform(1, 3, (8, 3))
    fitted = g.fit_projective_map(points, 2 * points[:, ::2] / points[:, 1:2])
    close(fitted / fitted[2, 1], [[2, 0, 0, 0], [0, 0, 2, 0], [0, 1, 0, 0]], 1e-10)


def test_corners_dragged_into_a_bow_tie_still_fit():
    crossed = SQUARE[[0, 1, 3, 2]]
    close(g.apply_projective_map(g.fit_projective_map(SQUARE, crossed), SQUARE), crossed)


def test_a_point_sent_to_infinity_gives_nan():
    assert np.isnan(g.apply_projective_map(MAPS[2], [0, 5])).all()


IN_LINE = np.array([[0, 0], [1, 1], [2, 2], [0, 1]])
FLAT = uniform(-1, 1, (8, 2)) @ [[1, 0, 0.3], [0, 1, -0.7]]
ONE_OFF_FLAT = np.vstack([FLAT, [0, 0, 1]])


@pytest.mark.parametrize(
    ("points", "image", "reason"),
    [
        (IN_LINE, SQUARE, "degenerate"),
        (SQUARE, IN_LINE, "degenerate"),
        (IN_LINE, IN_LINE, "degenerate"),
        (SQUARE, SQUARE[[0, 1, 2, 2]], "degenerate"),
        (np.ones((4, 2)), SQUARE, "degenerate"),
        (FLAT, seen(FLAT), "degenerate"),
        (FLAT, seen(FLAT).round(2), "degenerate"),
        (ONE_OFF_FLAT, seen(ONE_OFF_FLAT).round(2), "degenerate"),
        (SQUARE[:3], SQUARE[:3], "at least 4"),
        (FLAT[:5], seen(FLAT[:5]), "at least 6"),
        (SQUARE, SQUARE[:3], r"shape \(4, 2\)"),
        ([1, 2], SQUARE, r"shape \(n, 2\)"),
    ],
)
def test_points_that_fix_no_map_are_refused(points, image, reason):
    with pytest.raises(ValueError, match=reason):
        g.fit_projective_map(points, image)
