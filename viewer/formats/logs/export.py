"""Writes a log as a trace."""

from pathlib import Path

import numpy as np

from viewer.formats.atomic import replacing
from viewer.formats.logs.log import Log
from viewer.formats.logs.motion import kinematics
from viewer.formats.logs.motion.assembly import uses_sequence_b
from viewer.formats.logs.progress import Progress, blocks, unwatched
from viewer.formats.trace import HEADER, format_row
from viewer.geometry.arrays import Array


def write_trace(log: Log, path: Path, progress: Progress) -> None:
    """A log holds no commanded torque, so those columns are zero."""
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="\n") as file:
        file.write(HEADER)
        for block in blocks(0, len(log.time_s), progress):
            angular = np.hstack([log.rates_rad_s[block], log.angles_a_rad[block, ::-1], log.angles_b_rad[block, ::-1]])
            numbers = np.hstack([log.q_WB[block], np.degrees(angular), np.zeros((len(angular), 3))])
            sequences = np.where(log.uses_b[block], "B", "A")
            file.writelines(map(format_row, log.time_s[block].tolist(), sequences.tolist(), numbers.tolist()))


def write_attitudes(path: Path, time_s: Array, q_WB: Array) -> None:
    """Write a trace whose rates and angles are worked out from these attitudes."""
    q_WB = np.array(q_WB, order="C")
    kinematics.remove_sign_jumps(q_WB, unwatched)
    rates_rad_s = kinematics.difference_rates(time_s, q_WB, unwatched)
    angles_a_rad, angles_b_rad = (kinematics.follow_angles(q_WB, sequence, unwatched) for sequence in "AB")
    uses_b = uses_sequence_b(angles_a_rad)
    log = Log(path.name, time_s, q_WB, rates_rad_s, angles_a_rad, angles_b_rad, uses_b, False, np.empty((0, 2)), (), ())
    write_trace(log, path, unwatched)
