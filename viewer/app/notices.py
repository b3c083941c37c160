"""Short messages shown over the picture."""

from dataclasses import dataclass
from math import inf

from viewer.app.clock import Clock

_NEWS_S = 4.0
_MOST = 3


@dataclass(frozen=True)
class Notice:
    text: str
    is_warning: bool
    until_s: float


class Notices:
    """News fades by itself. A warning stays until it is dismissed, since it may take a while to read."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self.shown: list[Notice] = []

    def tell(self, text: str) -> None:
        self._add(Notice(text, is_warning=False, until_s=self._clock.now_s + _NEWS_S))

    def warn(self, text: str) -> None:
        self._add(Notice(text, is_warning=True, until_s=inf))

    def _add(self, notice: Notice) -> None:
        others = [other for other in self.shown if other.text != notice.text]
        self.shown = [*others, notice][-_MOST:]

    def expire(self) -> bool:
        """Return whether any has gone."""
        count = len(self.shown)
        self.shown = [notice for notice in self.shown if notice.until_s > self._clock.now_s]
        return len(self.shown) != count
