"""How large the interface is drawn."""

from typing import NamedTuple

# The layout needs this many interface pixels. In a smaller window everything is drawn smaller.
_LEAST_SIZE = (1000, 600)
_LEAST_PRESENTING_SIZE = (960, 560)


def _in_sixteenths(scale: float) -> float:
    """So that resizing the window does not bake a font for every size on the way."""
    return max(int(16 * scale), 4) / 16


class Scaling(NamedTuple):
    """In pixels to an interface pixel."""

    usual: float  # It follows the display's density, and grows with a large window.
    largest: float  # That the layout still fits at.

    @staticmethod
    def of(size_px: tuple[int, int], dpi_scale: float, is_presenting: bool) -> "Scaling":
        width, height = size_px
        least_width, least_height = _LEAST_PRESENTING_SIZE if is_presenting else _LEAST_SIZE
        largest = _in_sixteenths(min(width / least_width, height / least_height))
        usual = _in_sixteenths(max(dpi_scale, 0.85 * min(width / 1280, height / 720), 1))
        return Scaling(min(usual, largest), largest)

    def with_text_size(self, user_scale: float) -> float:
        return min(self.usual * user_scale, self.largest)

    @property
    def largest_text_size(self) -> float:
        return self.largest / self.usual
