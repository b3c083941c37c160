import numpy as np
import pytest

from tests.geometry.helpers import (
    X,
    Z,
    close,
    uniform,
)
from viewer import geometry as g


def test_the_check_value():
    close(g.tilted_from_image([0.7, -0.4], 5, [0.3, 0.2]), [0.755369, -0.489235], 5e-7)


def test_both_ways_match_a_ray_meeting_the_plane():
    for r, t, delta, epsilon in uniform(-0.8, 0.8, (50, 4)):
        right, _, up = Z(epsilon) @ X(delta)
        f, h, _ = np.linalg.solve(np.column_stack([right, up, [-r, -5, -t]]), [0, -5, 0])
        close(g.tilted_from_image([r, t], 5, [delta, epsilon]), [f, h])
        close(g.image_from_tilted([f, h], 5, [delta, epsilon]), [r, t])


@pytest.mark.parametrize("roll", [0, 0.4, -2.5])
def test_the_tilt_makes_verticals_parallel(roll):
    angles = [0.2, 0.5, roll]
    edges = [[[x, y, 0], [x, y, 6]] for x, y in [(-3, 10), (2, 9), (4, 14)]]
    image = g.project_perspective(g.camera_coordinates(edges, [0, 0, 1], angles), 2)
    tilted = g.tilted_from_image(image, 2, g.tilt_for_parallel_verticals(angles))
    plain_slants, slants = (np.arctan2(*(ends[:, 1] - ends[:, 0]).T) for ends in (image, tilted))
    assert np.ptp(plain_slants) > 0.1
    assert np.ptp(slants) < 1e-12


def test_without_roll_the_tilt_undoes_the_elevation():
    close(g.tilt_for_parallel_verticals([1, 0.5, 0]), [-0.5, 0])


def test_rays_that_miss_the_plane_give_nan():
    assert np.isnan(g.tilted_from_image([[0, -9], [np.nan, np.nan]], 1, [0.5, 0])).all()
    assert np.isnan(g.image_from_tilted([0, 9], 1, [0.5, 0])).all()


def test_an_edge_on_plane_is_refused():
    with pytest.raises(ValueError, match="expected tilts"):
        g.tilted_from_image([0, 0], 1, [np.pi / 2, 0])
    with pytest.raises(ValueError, match="straight up or down"):
        g.tilt_for_parallel_verticals([0, -np.pi / 2, 0])
