"""Finds a sensor's convention from four gestures, by trying every one.

A quaternion in the other order is exactly the inverse rotation in other axes. So no gesture can tell those two
apart, and both show the same attitude. Of the two, the one with the more usual axes is named.
"""

from collections.abc import Iterator
from itertools import permutations, product
from math import degrees, radians
from typing import Any, NamedTuple

import numpy as np

from viewer.formats.errors import InputError
from viewer.formats.frames import FRAMES, Frame, frame_named
from viewer.formats.interpretation import Interpretation
from viewer.formats.logs.columns.choice import OVER_NAMES
from viewer.geometry.arrays import Array
from viewer.geometry.euler import matrix_from_euler
from viewer.geometry.quaternion import conjugate_quaternion, matrix_from_quaternion

GESTURES = (
    "Hold it level, with its nose pointing away from you.",
    "Raise the nose by about 60°.",
    "Hold it level again, and point the nose a quarter turn to your right.",
    "Keep that heading, and raise the nose by about 60° again.",
)
_HEADINGS_RAD = np.radians([0, 0, 90, 90])
_PITCHES_RAD = np.radians([45, 60, 75, 90])
_WORLDS = ("NED", "NWU", "EUS", "EDN", "UEN", "DWN")  # One for each axis that may point up.
_WORST_FIT_RAD = radians(27)
_LEAST_LEAD = 1.25  # How much worse any other motion must fit.
_OTHER_ORDER = {"wxyz": ("xyzw", 1), "xyzw": ("wxyz", -1)}  # With the shift that reads w, x, y, z that way.


class Convention(NamedTuple):
    frame: Frame
    is_inverted: bool
    quaternion_order: str | None
    misfit_rad: float  # Of the gestures, as a root mean square.

    def __str__(self) -> str:
        direction = "world to body" if self.is_inverted else "body to world"
        order = f", in the order {self.quaternion_order}" if self.quaternion_order else ""
        return f"{self.frame}. It rotates {direction}{order}"

    def settings(self, before: Interpretation) -> dict[str, Any]:
        """Return the fields of LogOptions that read the sensor so."""
        settings: dict[str, Any] = {"frame": self.frame.name}
        if before.kind != "gyro":
            settings.update(invert=self.is_inverted, no_invert=not self.is_inverted)
        if self.quaternion_order:
            settings["quaternion_order"] = self.quaternion_order
        if before.has_named_angles and self.frame.yaw_pitch_roll != before.frame.yaw_pitch_roll:
            # A frame would change which axis each named angle is about.
            columns = OVER_NAMES + ",".join(map(str, before.euler_columns))
            settings.update(euler_columns=columns, sequence=before.sequence)
        if before.angle_unit:
            settings["angle_unit"] = before.angle_unit
        return settings


def _frames(before: Frame) -> Iterator[Frame]:
    """Every mounting, in a world for each axis that may point up. Gestures do not show where north is."""
    pairs = ("FB", "RL", "DU")
    bodies = ["".join(letters) for order in permutations(pairs) for letters in product(*order)]
    for world, body in product(_WORLDS, bodies):
        if frame := frame_named(f"{world}/{body}"):
            alike = (each for each in (before, *FRAMES.values()) if each.body == body and not each.is_left_handed)
            yield next((each for each in alike if np.array_equal(each.up_V, frame.up_V)), frame)


def _misfit_rad(R_WB: Array) -> Array:
    """From (..., 4, 3, 3) attitudes to the gestures, at the heading and the pitch that fit best."""
    misfits_rad = []
    for pitch_rad in _PITCHES_RAD:
        asked = matrix_from_euler(np.column_stack([_HEADINGS_RAD, [0, pitch_rad] * 2, np.zeros(4)]))
        apart = np.einsum("...nij,nkj->...ik", R_WB, asked) / 4
        level = np.hypot(apart[..., 0, 0] + apart[..., 1, 1], apart[..., 1, 0] - apart[..., 0, 1])
        misfits_rad.append(np.arccos(np.clip((level + apart[..., 2, 2] - 1) / 2, -1, 1)))
    return np.asarray(np.min(misfits_rad, axis=0))


def find_convention(q_WB: Array, before: Interpretation) -> Convention:
    """`q_WB`, (4, 4), is what the gestures showed as the sensor was read `before`. Raises InputError."""
    q_VS = q_WB @ before.frame.to_ned().T
    as_sent = conjugate_quaternion(q_VS) if before.is_inverted else q_VS
    orders = {before.quaternion_order: as_sent}
    if before.quaternion_order:
        other, shift = _OTHER_ORDER[before.quaternion_order]
        orders[other] = np.roll(as_sent, shift, axis=1)
    frames = [*_frames(before.frame)]
    R_WV, R_BS = np.array([frame.R_WV for frame in frames]), np.array([frame.R_BS for frame in frames])
    found = []
    for (order, q), is_inverted in product(orders.items(), (False,) if before.kind == "gyro" else (False, True)):
        R_VS = matrix_from_quaternion(conjugate_quaternion(q) if is_inverted else q)
        misfits_rad = _misfit_rad(np.einsum("fij,njk,flk->fnil", R_WV, R_VS, R_BS))
        found += [
            Convention(frame, is_inverted, order, m) for frame, m in zip(frames, misfits_rad.tolist(), strict=True)
        ]
    least_rad = min(each.misfit_rad for each in found)
    best = [each for each in found if each.misfit_rad < least_rad + 1e-5]
    next_rad = min(each.misfit_rad for each in found if each.misfit_rad >= least_rad + 1e-5)
    if least_rad > _WORST_FIT_RAD or next_rad < _LEAST_LEAD * least_rad:
        raise InputError(
            f"No convention fits clearly: the best is {degrees(least_rad):.0f}° off. Try the gestures again. "
            "If it fails again, one of the sensor's angles may have the opposite sign."
        )
    return min(best, key=lambda each: _oddness(each, before))


def _oddness(convention: Convention, before: Interpretation) -> tuple[int, bool, bool]:
    vertical = int(np.abs(convention.frame.up_V).argmax())
    return -vertical, convention.frame.name not in FRAMES, convention.quaternion_order != before.quaternion_order
