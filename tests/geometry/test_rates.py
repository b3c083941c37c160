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

ANGLES, RATES = uniform(-3, 3, (2, 50, 3))


@every_convention
def test_both_ways_match_scipy_differentiated(sequence, extrinsic):
    step = 1e-5
    before, after = (rotation_from_euler(ANGLES + s * RATES, sequence, extrinsic) for s in (-step, step))
    body_rates = g.body_rates_from_euler_rates(ANGLES, RATES, sequence, extrinsic=extrinsic)
    close(body_rates, (before.inv() * after).as_rotvec() / (2 * step), 1e-8)
    close(g.euler_rates_from_body_rates(ANGLES, body_rates, sequence, extrinsic=extrinsic), RATES)


def test_yawing_the_body_at_sixty_degrees_of_pitch():
    rates = g.euler_rates_from_body_rates(np.radians([0, 60, 0]), np.radians([0, 0, 10]))
    close(np.degrees(rates), [20, 0, 10 * 3**0.5])


@every_convention
def test_at_lock_a_possible_turn_goes_to_the_first_two_rings(sequence, extrinsic):
    for lock, _ in locks(sequence):
        angles = with_middle(lock)
        rates = RATES * ([0, 1, 1] if extrinsic else [1, 1, 0])
        body_rates = g.body_rates_from_euler_rates(angles, rates, sequence, extrinsic=extrinsic)
        close(g.euler_rates_from_body_rates(angles, body_rates, sequence, extrinsic=extrinsic), rates)


@every_convention
def test_at_lock_a_blocked_turn_needs_infinite_rates(sequence, extrinsic):
    for lock, inward in locks(sequence):
        at, near = (
            g.euler_rates_from_body_rates(with_middle(middle), RATES, sequence, extrinsic=extrinsic)
            for middle in (lock, lock + inward * 1e-9)
        )
        assert np.abs(near[:, ::2]).min() > 1e5
        assert (at[:, ::2] == np.copysign(np.inf, near[:, ::2])).all()
        close(at[:, 1], near[:, 1])


def test_at_rest_at_lock_nothing_turns():
    close(g.euler_rates_from_body_rates([0, 0, 0], [0, 0, 0], "ZXZ"), [0, 0, 0])
