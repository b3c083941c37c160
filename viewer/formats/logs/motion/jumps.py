"""Notices rows of two sources that no column tells apart."""

from math import radians

import numpy as np

from viewer.geometry.arrays import Array
from viewer.geometry.quaternion import angle_between_attitudes

_MOST_ROWS = 2000
_LONGEST_BURST = 12
_LEAST_JUMP_RAD = radians(1.5)
_LEAST_SPEED_RAD_S = radians(90)


def keeps_jumping_back(time_s: Array, q_WB: Array) -> bool:
    """Whether the attitude often leaps, faster than a body would, and soon returns to where it was.

    A vibration returns too, but it gets there smoothly, and noise returns only now and then.
    """
    q_WB = q_WB[:_MOST_ROWS]
    rows = np.arange(1, len(q_WB) - _LONGEST_BURST)
    if len(rows) < 4:
        return False
    steps_rad = angle_between_attitudes(q_WB[rows], q_WB[rows + 1])
    leaps = rows[steps_rad > np.maximum(_LEAST_JUMP_RAD, _LEAST_SPEED_RAD_S * (time_s[rows + 1] - time_s[rows]))]
    if len(leaps) < 4:
        return False
    steps_rad = steps_rad[leaps - 1]
    onward_rad = [angle_between_attitudes(q_WB[leaps], q_WB[leaps + lag]) for lag in range(2, _LONGEST_BURST + 1)]
    over_two_rows_rad = np.maximum(onward_rad[0], angle_between_attitudes(q_WB[leaps - 1], q_WB[leaps + 1]))
    returns = (over_two_rows_rad < 1.15 * steps_rad) & (np.min(onward_rad, axis=0) < steps_rad / 2)
    if returns.sum() < max(4, len(rows) / 50):
        return False
    as_large = steps_rad > np.median(steps_rad[returns]) / 2
    return bool(returns.sum() >= 0.45 * as_large.sum())
