"""The program's icon: three gimbal rings on a dark plate."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from viewer.scene.palette import DARK

# Half the width and half the height of each, with the icon reaching from -1 to 1.
_RINGS = ((DARK.roll, 0.28, 0.56), (DARK.pitch, 0.72, 0.3), (DARK.yaw, 0.74, 0.74))
_HALF_STROKE = 0.065


@cache
def icon_pixels(side_px: int) -> NDArray[np.uint8]:
    """Return RGBA rows from the top down."""
    y, x = (np.indices((side_px, side_px)) + 0.5) * 2 / side_px - 1

    def covered(depth: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.clip(depth * side_px / 2 + 0.5, 0, 1)[..., None]

    across, down = 0.94 * x - 0.34 * y, 0.34 * x + 0.94 * y
    colours = np.broadcast_to(DARK.background, (side_px, side_px, 3))
    for colour, half_width, half_height in _RINGS:
        radius = np.hypot(across / half_width, down / half_height)
        slope = np.hypot(across / half_width**2, down / half_height**2) / radius
        colours = colours + (colour - colours) * covered(_HALF_STROKE - np.abs(radius - 1) / slope)
    from_corner = np.hypot(np.maximum(np.abs(x) - 0.6, 0), np.maximum(np.abs(y) - 0.6, 0))
    return (255 * np.dstack([colours, covered(0.38 - from_corner)])).round().astype(np.uint8)
