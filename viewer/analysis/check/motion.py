"""What the reference's motion can show: a body at rest, or one that turns about one axis, hides many mistakes."""

from dataclasses import dataclass

import numpy as np

from viewer.analysis.check.hypothesis import Hypothesis, Pair
from viewer.analysis.check.track import spread
from viewer.geometry.arrays import Array
from viewer.geometry.unchecked import norm, rotvec_between

_PROBES = 400
_FLIP_RAD = np.radians(90)  # Motion capture that confuses its markers jumps this far, and that is no speed.


def extents_rad(q: Array) -> tuple[float, float]:
    """Return the root mean square rotation of attitudes (K, 4) about their main axis, and about the next."""
    # The quaternions of a rotation about one fixed axis lie in a plane, and those of a body at rest on a line.
    extents = 2 * np.linalg.svd(np.pad(q, ((0, 3), (0, 0))), compute_uv=False) / np.sqrt(len(q))
    return float(extents[1]), float(extents[2])


@dataclass(frozen=True)
class Motion:
    """The reference's motion over the overlap."""

    extent_rad: float  # The root mean square turn about its main axis.
    second_extent_rad: float  # And about the next.
    speed_rad_s: float

    @staticmethod
    def of(pair: Pair, hypothesis: Hypothesis) -> "Motion":
        start_s, end_s = pair.reference_times(hypothesis, np.array(pair.overlap_s(hypothesis)))
        reference = pair.reference
        first, last = reference.locate(np.array([start_s, end_s]))[0]
        steps = spread(np.arange(first, last + 1), _PROBES)
        q = reference.q_WB[np.append(steps, last + 1)]
        extents = extents_rad(q)
        turns_rad = norm(rotvec_between(reference.q_WB[steps], reference.q_WB[steps + 1]))
        turns_rad[turns_rad > max(_FLIP_RAD, 10 * np.median(turns_rad))] = 0.0
        return Motion(*extents, float(turns_rad.sum() / reference.steps_s[steps].sum()))

    def weakness(self, floor_rad: float) -> str:
        """Return what keeps this motion from telling mistakes apart, if anything, where errors reach `floor_rad`."""
        if self.extent_rad < floor_rad:
            return "the body hardly moves"
        if self.second_extent_rad < floor_rad:
            return "the body rotates about one axis only"
        return ""
