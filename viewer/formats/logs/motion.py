"""Whole-log kinematics, a block of rows at a time so that the work stays in cache and can be cancelled."""

from collections.abc import Iterator

import numpy as np

from viewer.formats.logs.source import Progress
from viewer.geometry.arrays import Array
from viewer.geometry.euler import LOCK_RAD, euler_from_quaternion
from viewer.geometry.quaternion import conjugate_quaternion, multiply_quaternions

BLOCK_ROWS = 16384
_TURN_RAD = 2 * np.pi


def blocks(start: int, stop: int, progress: Progress) -> Iterator[slice]:
    for first in range(start, stop, BLOCK_ROWS):
        progress(first / stop)
        yield slice(first, min(first + BLOCK_ROWS, stop))


def _with_previous(block: slice) -> slice:
    return slice(block.start - 1, block.stop)


def lengths(vectors: Array) -> Array:
    return np.asarray(np.sqrt(np.einsum("ij,ij->i", vectors, vectors)))


def remove_sign_jumps(q_WB: Array, progress: Progress) -> None:
    for block in blocks(1, len(q_WB), progress):
        q = q_WB[_with_previous(block)]
        jumps = np.einsum("ij,ij->i", q[1:], q[:-1]) < 0
        if jumps.any():
            q[1:] *= np.where(np.logical_xor.accumulate(jumps), -1.0, 1.0)[:, None]


def integrate_rates(time_s: Array, rates_rad_s: Array, progress: Progress) -> Array:
    """Return q_WB from a level start, turning exactly by the mean of each step's two rates."""
    q_WB = np.empty((len(time_s), 4))
    q_WB[0] = 1, 0, 0, 0
    for block in blocks(1, len(time_s), progress):
        rates, q = rates_rad_s[_with_previous(block)], q_WB[_with_previous(block)]
        half_turns_rad = (rates[1:] + rates[:-1]) * (np.diff(time_s[_with_previous(block)]) / 4)[:, None]
        half_angles_rad = lengths(half_turns_rad)
        q[1:, 0] = np.cos(half_angles_rad)
        q[1:, 1:] = half_turns_rad * np.sinc(half_angles_rad / np.pi)[:, None]
        _accumulate(q)
        q /= lengths(q)[:, None]
    return q_WB


def _accumulate(q: Array) -> None:
    """Replace each quaternion by the product of all up to it, in linear time, by multiplying pairs first."""
    if len(q) > 1:
        pairs = multiply_quaternions(q[:-1:2], q[1::2])
        _accumulate(pairs)
        q[1::2] = pairs
        q[2::2] = multiply_quaternions(pairs[: (len(q) - 1) // 2], q[2::2])


def step_rates(q_before: Array, q_after: Array, steps_s: Array) -> Array:
    """Return the steady body rates that turn each attitude into the next, the short way."""
    change = multiply_quaternions(conjugate_quaternion(q_before), q_after)
    sines = np.maximum(lengths(change[:, 1:]), 1e-150)
    scales = np.copysign(2 * np.arctan2(sines, np.abs(change[:, 0])) / sines, change[:, 0]) / steps_s
    return np.asarray(change[:, 1:] * scales[:, None])


def difference_rates(time_s: Array, q_WB: Array, progress: Progress) -> Array:
    """Return body rates at each sample from the steps on both sides, to second order on uneven steps."""
    rates_rad_s = np.zeros((len(time_s), 3))
    for block in blocks(1, len(time_s), progress):
        rows = slice(block.start - 1, block.stop + 1)
        q, steps_s = q_WB[rows], np.diff(time_s[rows])
        steady = step_rates(q[:-1], q[1:], steps_s)
        weights = (steps_s[:-1] / (steps_s[:-1] + steps_s[1:]))[:, None]
        rates_rad_s[block.start : block.start + len(weights)] = steady[:-1] + weights * (steady[1:] - steady[:-1])
        if block.start == 1:
            rates_rad_s[0] = steady[0]
        if block.stop == len(time_s):
            rates_rad_s[-1] = steady[-1]
    return rates_rad_s


def follow_angles(q_WB: Array, sequence: str, progress: Progress) -> Array:
    """Return continuous Tait-Bryan angles, (N, 3) in the order of the letters: always the nearer triple."""
    angles_rad = np.empty((3, len(q_WB)))
    angles_rad[:, 0] = euler_from_quaternion(q_WB[0], sequence)
    # At lock, raising the third angle is undone by moving the first this way, times the middle angle's sign.
    coupling = -1.0 if sequence in ("XYZ", "YZX", "ZXY") else 1.0
    for block in blocks(1, len(q_WB), progress):
        angles = angles_rad[:, _with_previous(block)]
        angles[:, 1:] = euler_from_quaternion(q_WB[block], sequence).T
        locked = np.abs(angles[1]) > np.pi / 2 - LOCK_RAD
        locked[0] = False
        if locked.any():
            kept = angles[2, np.maximum.accumulate(np.where(locked, 0, np.arange(len(locked))))]
            angles[0] += coupling * np.sign(angles[1]) * (kept - angles[2])
            angles[2] = kept
        _take_nearer_triples(angles)
    return angles_rad.T


def _take_nearer_triples(angles: Array) -> None:
    """Two neighbours are as far apart as their alternates, so each step decides alone whether the branch changes."""
    steps = np.diff(angles)
    if np.abs(steps).max() < np.pi / 2:
        return
    steps = np.abs(steps - _TURN_RAD * np.rint(steps / _TURN_RAD))
    across = np.pi - angles[1, 1:] - angles[1, :-1]
    across -= _TURN_RAD * np.rint(across / _TURN_RAD)
    changes = (np.pi - steps[0]) ** 2 + across**2 + (np.pi - steps[2]) ** 2 < (steps**2).sum(axis=0)
    if changes.any():
        alternate = np.logical_xor.accumulate(changes)
        angles[:, 1:] = np.where(alternate, np.pi + angles[:, 1:] * [[1], [-1], [1]], angles[:, 1:])
    angles[:, 1:] -= _TURN_RAD * np.cumsum(np.rint(np.diff(angles) / _TURN_RAD), axis=1)
