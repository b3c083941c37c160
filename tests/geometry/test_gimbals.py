import numpy as np

from tests.geometry.helpers import (
    close,
    every_convention,
    locks,
    rotation_from_euler,
    uniform,
    with_middle,
)
from viewer import geometry as g

ANGLES = uniform(-3, 3, (50, 3))


@every_convention
def test_each_ring_adds_one_turn(sequence, extrinsic):
    frames = g.gimbal_frames(ANGLES, sequence, extrinsic=extrinsic)
    for ring, played in enumerate(np.tri(3)):
        expected = rotation_from_euler(ANGLES * (played[::-1] if extrinsic else played), sequence, extrinsic)
        close(frames[:, ring], expected.as_matrix())


@every_convention
def test_changing_one_angle_turns_the_body_about_its_axis(sequence, extrinsic):
    axes = g.gimbal_axes(ANGLES, sequence, extrinsic=extrinsic)
    before = rotation_from_euler(ANGLES, sequence, extrinsic)
    for place, change in enumerate(np.eye(3)):
        close(axes[:, place], (rotation_from_euler(ANGLES + change, sequence, extrinsic) * before.inv()).as_rotvec())


@every_convention
def test_the_blocked_direction_is_the_weakest_one(sequence, extrinsic):
    angles = np.concatenate([ANGLES, *(with_middle(lock) for lock, _ in locks(sequence))])
    weakest = np.linalg.svd(g.gimbal_axes(angles, sequence, extrinsic=extrinsic))[2][:, -1]
    blocked = g.blocked_direction(angles, sequence, extrinsic=extrinsic)
    close(blocked * np.sign((blocked * weakest).sum(axis=-1, keepdims=True)), weakest)


def test_pointing_straight_up_the_rings_cannot_turn_about_north():
    close(np.abs(g.blocked_direction([0, np.pi / 2, 0])), [1, 0, 0])
