import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from tests.geometry.helpers import (
    ALL_SEQUENCES,
    close,
    every_convention,
    letters,
    locks,
    random_quaternions,
    rotation,
    rotation_from_euler,
    same_rotation,
    uniform,
    with_middle,
)
from viewer import geometry as g

Q = random_quaternions()
OFFSETS = [0.0, *(sign * size for size in [*10.0 ** np.arange(-15, -2), 9e-14, 2e-13] for sign in (1, -1))]
ANGLE = st.floats(-10, 10) | st.integers(-8, 8).map(lambda quarters: quarters * np.pi / 2)


def near_lock(sequence):
    return np.concatenate([with_middle(lock + offset, 20) for lock, _ in locks(sequence) for offset in OFFSETS])


def test_there_are_twelve_sequences():
    assert sorted(g.SEQUENCES) == ALL_SEQUENCES


@every_convention
def test_both_ways_match_scipy(sequence, extrinsic):
    angles = uniform(-7, 7, (200, 3))
    expected = rotation_from_euler(angles, sequence, extrinsic)
    same_rotation(rotation(g.quaternion_from_euler(angles, sequence, extrinsic=extrinsic)), expected)
    close(g.matrix_from_euler(angles, sequence, extrinsic=extrinsic), expected.as_matrix())
    principal = rotation(Q).as_euler(letters(sequence, extrinsic))
    close(g.euler_from_quaternion(Q, sequence, extrinsic=extrinsic), principal)
    close(g.euler_from_matrix(rotation(Q).as_matrix(), sequence, extrinsic=extrinsic), principal)
    same_rotation(rotation_from_euler(g.alternate_euler(principal, sequence), sequence, extrinsic), rotation(Q))


@every_convention
def test_a_round_trip_keeps_the_rotation_at_and_near_lock(sequence, extrinsic):
    start = rotation_from_euler(near_lock(sequence), sequence, extrinsic)
    q = start.as_quat(scalar_first=True)
    for angles in (
        g.euler_from_quaternion(q, sequence, extrinsic=extrinsic),
        g.euler_from_matrix(start.as_matrix(), sequence, extrinsic=extrinsic),
        g.nearest_euler(q, uniform(-9, 9, (len(q), 3)), sequence, extrinsic=extrinsic),
    ):
        same_rotation(rotation_from_euler(angles, sequence, extrinsic), start)


@settings(derandomize=True, deadline=None, database=None, max_examples=400)
@given(st.tuples(ANGLE, ANGLE, ANGLE), st.sampled_from(ALL_SEQUENCES), st.booleans())
def test_principal_angles_are_in_range_and_exact(angles, sequence, extrinsic):
    start = rotation_from_euler(angles, sequence, extrinsic)
    a, b, c = g.euler_from_quaternion(start.as_quat(scalar_first=True), sequence, extrinsic=extrinsic)
    (lowest, _), (highest, _) = locks(sequence)
    assert -np.pi < a <= np.pi and lowest <= b <= highest and -np.pi < c <= np.pi
    same_rotation(rotation_from_euler([a, b, c], sequence, extrinsic), start)


@every_convention
def test_the_contract_at_lock(sequence, extrinsic):
    third = 0 if extrinsic else 2
    for lock, inward in locks(sequence):
        angles = with_middle(lock) + 2 * np.pi
        q = rotation_from_euler(angles, sequence, extrinsic).as_quat(scalar_first=True)
        assert g.is_gimbal_locked(q, sequence, extrinsic=extrinsic).all()
        assert not g.euler_from_quaternion(q, sequence, extrinsic=extrinsic)[:, third].any()
        previous = angles + np.where(np.arange(3) == third, 0, 0.1)
        close(g.nearest_euler(q, previous, sequence, extrinsic=extrinsic), angles)

        near = rotation_from_euler(with_middle(lock + inward * 1e-9), sequence, extrinsic).as_quat(scalar_first=True)
        assert not g.is_gimbal_locked(near, sequence, extrinsic=extrinsic).any()
        close(g.distance_from_lock(near, sequence, extrinsic=extrinsic), np.full(50, 1e-9), 1e-14)


@every_convention
def test_nearest_angles_follow_a_motion_past_any_range(sequence, extrinsic):
    angles = uniform(-20, 20, (200, 3))
    q = rotation_from_euler(angles, sequence, extrinsic).as_quat(scalar_first=True)
    previous = angles + uniform(-0.5, 0.5, (200, 3), seed=1)
    close(g.nearest_euler(q, previous, sequence, extrinsic=extrinsic), angles, 1e-11)


@pytest.mark.parametrize(
    ("given_deg", "principal_deg"),
    [((45, -90, 0), (45, -90, 0)), ((0, 100, 0), (180, 80, 180)), ((-180, 20, -180), (180, 20, 180))],
)
def test_angles_that_other_tools_get_wrong(given_deg, principal_deg):
    close(np.degrees(g.euler_from_quaternion(g.quaternion_from_euler(np.radians(given_deg)))), principal_deg)
    close(np.degrees(g.euler_from_matrix(g.matrix_from_euler(np.radians(given_deg)))), principal_deg)


def test_straight_up_is_not_nan():
    close(g.euler_from_quaternion([0.5**0.5, 0, 0.5**0.5, 0]), [0, np.pi / 2, 0])


def test_the_alternate_triple():
    close(np.degrees(g.alternate_euler(np.radians([30, 20, -10]))), [-150, 160, 170])
    close(np.degrees(g.alternate_euler(np.radians([30, 20, -10]), "ZXZ")), [-150, -20, 170])


def test_interpolated_angles_go_the_short_way():
    path = g.interpolate_euler(np.radians([170, 0, 10]), np.radians([-170, 40, -30]), [0, 0.5, 1])
    close(np.degrees(path), [[170, 0, 10], [180, 20, -10], [190, 40, -30]])


def test_letter_case_is_no_hidden_flag():
    close(g.matrix_from_euler([1, 2, 3], "zyx"), Rotation.from_euler("ZYX", [1, 2, 3]).as_matrix())


@pytest.mark.parametrize("sequence", ["ZZX", "ZY", "", "ABC", None])
def test_a_bad_sequence_is_refused(sequence):
    with pytest.raises(ValueError, match="expected a sequence among"):
        g.quaternion_from_euler([0, 0, 0], sequence)
