"""Whole-log kinematics, a block of rows at a time so that the work stays in cache and can be cancelled."""

import numpy as np

from viewer.dynamics.angles import principal_angles
from viewer.formats.logs.progress import Progress, blocks
from viewer.geometry.arrays import Array
from viewer.geometry.euler import half_angles
from viewer.geometry.unchecked import dot, from_rotvec, norm, rotvec_between, running_product

_TURN_RAD = 2 * np.pi
_LOCK_RAD = 1e-10


def _with_previous(block: slice) -> slice:
    return slice(block.start - 1, block.stop)


def remove_sign_jumps(q_WB: Array, progress: Progress) -> None:
    for block in blocks(1, len(q_WB), progress):
        q = q_WB[_with_previous(block)]
        jumps = dot(q[1:], q[:-1]) < 0
        if jumps.any():
            q[1:] *= np.where(np.logical_xor.accumulate(jumps), -1.0, 1.0)[:, None]


def integrate_rates(time_s: Array, rates_rad_s: Array, progress: Progress) -> Array:
    """Return q_WB from a level start, turning exactly by the mean of each step's two rates."""
    q_WB = np.empty((len(time_s), 4))
    q_WB[0] = 1, 0, 0, 0
    for block in blocks(1, len(time_s), progress):
        rows = _with_previous(block)
        rates = rates_rad_s[rows]
        turns_rad = (rates[1:] + rates[:-1]) * (np.diff(time_s[rows]) / 2)[:, None]
        q = running_product(q_WB[rows.start], from_rotvec(turns_rad))
        q_WB[rows] = q / norm(q)[:, None]
    return q_WB


def step_rates(q_before: Array, q_after: Array, steps_s: Array) -> Array:
    """Return the steady body rates that turn each attitude into the next, the short way."""
    return np.asarray(rotvec_between(q_before, q_after) / steps_s[:, None])


def difference_rates(time_s: Array, q_WB: Array, progress: Progress) -> Array:
    """Return body rates at each sample from the steps on both sides, to second order on uneven steps."""
    rates_rad_s = np.zeros((len(time_s), 3))
    for block in blocks(1, len(time_s), progress):
        rows = slice(block.start - 1, block.stop + 1)
        q = q_WB[rows]
        steps_s = np.diff(time_s[rows])
        steady = step_rates(q[:-1], q[1:], steps_s)
        weights = (steps_s[:-1] / (steps_s[:-1] + steps_s[1:]))[:, None]
        rates_rad_s[block.start : block.start + len(weights)] = steady[:-1] + weights * (steady[1:] - steady[:-1])
        if block.start == 1:
            rates_rad_s[0] = steady[0]
        if block.stop == len(time_s):
            rates_rad_s[-1] = steady[-1]
    return rates_rad_s


def follow_angles(q_WB: Array, sequence: str, progress: Progress, first_rad: Array | None = None) -> Array:
    """Return the continuous yaw, pitch and roll, (N, 3), of sequence "A" or "B": always the nearer triple."""
    angles_rad = np.empty((3, len(q_WB)))
    outer_middle_inner = [0, 1, 2] if sequence == "A" else [0, 2, 1]
    angles_rad[:, 0] = principal_angles(tuple(q_WB[0]), sequence) if first_rad is None else first_rad
    for block in blocks(1, len(q_WB), progress):
        previous_rad = angles_rad[outer_middle_inner, block.start - 1]
        gimbals_rad = _gimbal_angles(q_WB[_with_previous(block)], sequence, previous_rad)
        _take_nearer_triples(gimbals_rad)
        angles_rad[outer_middle_inner, block] = gimbals_rad[:, 1:]
    return angles_rad.T


def _gimbal_angles(q_WB: Array, sequence: str, first_rad: Array) -> Array:
    """Return the outer, middle and inner angles, (3, N), up to whole turns. The first sample's are given."""
    half_sum, half_difference, opening = half_angles(q_WB, (2, 1, 0) if sequence == "A" else (2, 0, 1))
    middle = opening - np.pi / 2 if sequence == "A" else np.pi / 2 - opening
    angles_rad = np.stack([half_sum + half_difference, middle, half_sum - half_difference])
    angles_rad[:, 0] = first_rad
    locked = np.abs(middle) > np.pi / 2 - _LOCK_RAD
    locked[0] = False
    if locked.any():
        # At lock the inner angle keeps its last free value, and the outer one takes up the rest.
        last_free = np.maximum.accumulate(np.where(locked, 0, np.arange(len(locked))))
        inner = angles_rad[2, last_free]
        outer = np.where(opening < 1, 2 * half_sum - inner, 2 * half_difference + inner)
        angles_rad[0, locked] = outer[locked]
        angles_rad[2] = inner
    return angles_rad


def _take_nearer_triples(angles_rad: Array) -> None:
    """Two neighbours are as far apart as their alternates, so each step decides alone whether the branch changes."""
    steps_rad = np.diff(angles_rad)
    steps_rad = np.abs(steps_rad - _TURN_RAD * np.rint(steps_rad / _TURN_RAD))
    if steps_rad.max() > np.pi / 2:  # Below this, the other triple cannot be nearer.
        across = np.pi - angles_rad[1, 1:] - angles_rad[1, :-1]
        across -= _TURN_RAD * np.rint(across / _TURN_RAD)
        changes = (np.pi - steps_rad[0]) ** 2 + across**2 + (np.pi - steps_rad[2]) ** 2 < (steps_rad**2).sum(axis=0)
        alternate = np.logical_xor.accumulate(changes)
        angles_rad[:, 1:] = np.where(alternate, np.pi + angles_rad[:, 1:] * [[1], [-1], [1]], angles_rad[:, 1:])
    angles_rad[:, 1:] -= _TURN_RAD * np.cumsum(np.rint(np.diff(angles_rad) / _TURN_RAD), axis=1)
