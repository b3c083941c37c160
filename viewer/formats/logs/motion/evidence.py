"""What a log's own sensors show of its attitude's direction, and of where up and north lie in its world.

Turned by the right attitude, gravity and the Earth's field stand still, and the attitude turns as the gyro says.
Each sensor is also tried as if it were mounted in other axes. If that fits better, the sensor proves nothing.
"""

from dataclasses import dataclass
from itertools import permutations, product
from math import cos, radians

import numpy as np

from viewer.formats.logs.motion.gyro_fit import Decoder, fit_rates, inverted, paired_rates
from viewer.formats.logs.samples.rows import Samples, Witness
from viewer.geometry.arrays import Array
from viewer.geometry.euler import quaternion_from_euler
from viewer.geometry.quaternion import angle_between_attitudes, matrix_from_quaternion
from viewer.geometry.unchecked import norm

# As the body is; then with y and z reversed, and as a phone's axes are to an aircraft's.
_MOUNTINGS = np.array([np.eye(3), np.diag([1, -1, -1]), [[0, 1, 0], [1, 0, 0], [0, 0, -1]]])
_WORST_FITS_RAD = {"gyro": 0.63, "accelerometer": 0.35, "magnetometer": 0.25}  # The first is a likeness of 0.8.
# One g in g, m/s² and ft/s², or as milli-g or counts. A reading of any other size has had gravity taken out.
_GRAVITIES = ((0.8, 1.25), (7.8, 12.3), (26, 40), (90, np.inf))
_MOST_OFF_AXIS_RAD = radians(20)  # Enough for the magnetic declination where most people live.
_MOST_DISAGREEMENT_RAD = radians(3)
_WELL_TURNED_RAD = radians(20)


@dataclass(frozen=True)
class Reading:
    """What the sensors show if the attitude is taken in one direction. Vectors are unit axes of the file's world."""

    up_V: Array | None = None
    north_V: Array | None = None
    shares_axes: bool = False  # The motion proves that the sensors have the attitude's own axes.
    has_turned: bool = False  # Far enough to show that the field is the Earth's, and not the device's own.
    field_points_up: bool = False


class Evidence:
    """Weighs the sensors once. Ask `inversion` first, and then `reading` for the direction that was taken."""

    def __init__(self, samples: Samples, decode: Decoder, accelerometer_sign: int) -> None:
        self._decoders = decode, inverted(decode)
        self._vectors = _steady_vectors(samples, accelerometer_sign)
        # For each sensor, an angle for each direction and mounting.
        self._misfits_rad = {name: self._vector_misfits(name) for name in self._vectors}
        pairs = [paired_rates(samples, each) for each in self._decoders]
        likeness = [[fit_rates(turning, measured @ R.T).likeness for R in _MOUNTINGS] for turning, measured in pairs]
        if len(pairs[0][0]):
            self._misfits_rad["gyro"] = np.sqrt(np.maximum(2 - 2 * np.array(likeness), 0))

    def _in_world(self, name: str, is_inverted: bool, mounting: Array) -> Array:
        witness = self._vectors[name]
        R_VS = matrix_from_quaternion(self._decoders[is_inverted](witness.played))
        return np.asarray(np.einsum("nij,nj->ni", R_VS, witness.values @ mounting.T))

    def _vector_misfits(self, name: str) -> Array:
        misfits_rad = np.empty((2, len(_MOUNTINGS)))
        for direction, place in np.ndindex(misfits_rad.shape):
            units_V = self._in_world(name, bool(direction), _MOUNTINGS[place])
            mean_V = units_V.mean(axis=0)
            misfits_rad[direction, place] = _usual_angle_rad(
                units_V, _nearest_axis(mean_V) if name == "accelerometer" else mean_V
            )
        return misfits_rad

    def fits(self, name: str, is_inverted: bool) -> bool:
        if name not in self._misfits_rad:
            return False
        misfits_rad = self._misfits_rad[name]
        own_rad = misfits_rad[int(is_inverted), 0]
        return own_rad < _WORST_FITS_RAD[name] and not is_clearly_worse(own_rad, misfits_rad.min())

    def least_misfit_rad(self, name: str) -> float:
        return float(self._misfits_rad[name][:, 0].min()) if name in self._misfits_rad else np.inf

    def mean_misfit_rad(self) -> float:
        """The mean over the sensors, for the attitude as it is written."""
        own_rad = [misfits_rad[0, 0] for misfits_rad in self._misfits_rad.values()]
        return float(np.mean(own_rad)) if own_rad else np.inf

    def inversion(self) -> tuple[bool, str] | None:
        """Return whether the attitude rotates world to body, and which sensor says so; None unless they agree."""
        votes = {
            is_inverted: name
            for name, misfits_rad in self._misfits_rad.items()
            for is_inverted in (False, True)
            if self.fits(name, is_inverted)
            and is_clearly_worse(misfits_rad[int(not is_inverted), 0], misfits_rad[int(is_inverted), 0])
        }
        return votes.popitem() if len(votes) == 1 else None

    def reading(self, is_inverted: bool) -> Reading:
        if not self.fits("accelerometer", is_inverted):
            return Reading()
        ups_V = self._in_world("accelerometer", is_inverted, _MOUNTINGS[0])
        mean_V = ups_V.mean(axis=0)
        up_V = _nearest_axis(mean_V)
        # Where the reading hardly varies, it may lie near an axis by chance, so it must lie very near.
        if _usual_angle_rad(mean_V[None], up_V) > 0.06 + 3 * _usual_angle_rad(ups_V, mean_V):
            return Reading()
        shares_axes = any(
            self.fits(name, is_inverted)
            and is_clearly_worse(misfits[int(is_inverted), 1:].min(), misfits[int(is_inverted), 0])
            for name, misfits in self._misfits_rad.items()
        )
        if not self.fits("magnetometer", is_inverted):
            return Reading(up_V, None, shares_axes)
        field_V = self._in_world("magnetometer", is_inverted, _MOUNTINGS[0]).mean(axis=0)
        level_V = field_V - (field_V @ up_V) * up_V
        north_V, level = _nearest_axis(level_V), float(np.linalg.norm(level_V))
        is_along_an_axis = level > 0.1 and level_V @ north_V > level * cos(_MOST_OFF_AXIS_RAD)
        q_VS = self._decoders[0](self._vectors["magnetometer"].played)
        has_turned = bool(angle_between_attitudes(q_VS, q_VS[0]).max() > _WELL_TURNED_RAD)
        return Reading(up_V, north_V if is_along_an_axis else None, shares_axes, has_turned, bool(field_V @ up_V > 0.3))


def is_clearly_worse(misfit_rad: float, other_rad: float) -> bool:
    return bool(misfit_rad > 1.6 * other_rad + 0.03)


def angles_disagree(samples: Samples, decode: Decoder) -> bool:
    """Whether Euler angles beside an attitude show another motion, in whatever convention they may be.

    The angle between two attitudes of one record is the same in any frame, and for their inverses.
    """
    witness = samples.witnesses.get("euler")
    if witness is None or len(witness.values) < 10 or not np.ptp(witness.values, axis=0).any():
        return False
    rows = slice(None, None, len(witness.values) // 100 + 1)

    def chords_rad(q: Array) -> Array:
        return np.asarray(angle_between_attitudes(q, np.roll(q, q.shape[-2] // 3 + 1, axis=-2)))

    own_rad = chords_rad(decode(witness.played[rows]))
    factors = np.multiply.outer([1, np.pi / 180], list(product((1, -1), repeat=3))).reshape(-1, 1, 3)
    for sequence, places in product(("ZYX", "ZXY"), permutations(range(3))):
        others_rad = chords_rad(quaternion_from_euler(witness.values[rows][:, places] * factors, sequence))
        if np.quantile(np.abs(others_rad - own_rad), 0.8, axis=-1).min() < _MOST_DISAGREEMENT_RAD:
            return False
    return True


def up_at_start(samples: Samples, accelerometer_sign: int) -> Array | None:
    """For a gyro alone: the sensor's axis that points up in its first rows, if it starts level."""
    witness = _steady_vectors(samples, accelerometer_sign).get("accelerometer")
    if witness is None:
        return None
    up_S = _nearest_axis(witness.values[:5].mean(axis=0))
    return up_S if _usual_angle_rad(witness.values[:5], up_S) < _MOST_OFF_AXIS_RAD else None


def _steady_vectors(samples: Samples, accelerometer_sign: int) -> dict[str, Witness]:
    """Return the accelerometer, pointing up, and the magnetometer, as unit vectors."""
    vectors = {}
    for name, sign in (("accelerometer", accelerometer_sign), ("magnetometer", 1)):
        witness = samples.witnesses.get(name)
        if witness is None or not sign:
            continue
        sizes = norm(witness.values)
        usual = float(np.median(sizes))
        is_of_use = usual > 0 and (name == "magnetometer" or any(low < usual < high for low, high in _GRAVITIES))
        if is_of_use:
            kept = sizes > 0
            vectors[name] = Witness(witness.played[kept], sign * witness.values[kept] / sizes[kept, None])
    return vectors


def _nearest_axis(vector: Array) -> Array:
    place = np.abs(vector).argmax()
    return np.asarray(np.eye(3)[place] * (-1 if vector[place] < 0 else 1))


def _usual_angle_rad(vectors: Array, direction: Array) -> float:
    """The mean, since a log may rest for most of its length, and only the part that moves tells readings apart."""
    return float(np.arctan2(norm(np.cross(vectors, direction)), vectors @ direction).mean())
