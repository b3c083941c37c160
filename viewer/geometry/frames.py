"""The same attitude under other names for the axes.

"NED" is a north-east-down world with a forward-right-down body. "NWU" (north-west-up) and "ENU" (east-north-up) both
go with a forward-left-up body.
"""

from numpy.typing import ArrayLike

from viewer.geometry.arrays import Array, as_unit
from viewer.geometry.quaternion import conjugate_quaternion, multiply_quaternions

FRAMES = ("NED", "NWU", "ENU")

_SAME = (1.0, 0.0, 0.0, 0.0)
_ABOUT_X = (0.0, 1.0, 0.0, 0.0)
_ABOUT_NORTH_EAST = (0.0, 0.5**0.5, 0.5**0.5, 0.0)
# For each name, the turns that take NED components to its world's and FRD components to its body's.
_TURNS = {"NED": (_SAME, _SAME), "NWU": (_ABOUT_X, _ABOUT_X), "ENU": (_ABOUT_NORTH_EAST, _ABOUT_X)}


def _turns(frame: str) -> tuple[tuple[float, ...], tuple[float, ...]]:
    if not isinstance(frame, str) or frame.upper() not in FRAMES:
        raise ValueError(f"expected a frame among {', '.join(FRAMES)}, got {frame!r}")
    return _TURNS[frame.upper()]


def convert_attitude(q_WB: ArrayLike, source: str, target: str) -> Array:
    """Return the unit q_WB, shape (..., 4), that describes in the `target` frames what `q_WB` does in the `source`.

    Each is "NED", "NWU" or "ENU", and both the world's and the body's axes change. A smooth series stays smooth.

    >>> q_WB = quaternion_from_euler(np.radians([30, 20, 10]))
    >>> np.degrees(euler_from_quaternion(convert_attitude(q_WB, "NED", "ENU"))).round(3)
    array([ 60., -20.,  10.])
    """
    (q_source_ned, q_source_frd), (q_target_ned, q_target_frd) = _turns(source), _turns(target)
    world = multiply_quaternions(q_target_ned, conjugate_quaternion(q_source_ned))
    body = multiply_quaternions(q_source_frd, conjugate_quaternion(q_target_frd))
    return multiply_quaternions(multiply_quaternions(world, as_unit(q_WB, 4, "quaternion")), body)
