"""Short messages shown over the picture."""

import time
from dataclasses import dataclass

_NEWS_S = 4.0
_MOST = 3


@dataclass(frozen=True)
class Notice:
    text: str
    is_warning: bool
    until_s: float


class Notices:
    """News fades by itself. A warning stays until it is dismissed, since it may take a while to read."""

    def __init__(self) -> None:
        self.shown: list[Notice] = []

    def tell(self, text: str) -> None:
        self._add(Notice(text, False, time.monotonic() + _NEWS_S))

    def warn(self, text: str) -> None:
        self._add(Notice(text, True, float("inf")))

    def _add(self, notice: Notice) -> None:
        self.shown = [*(other for other in self.shown if other.text != notice.text), notice][-_MOST:]

    def expire(self) -> bool:
        """Return whether any has gone."""
        count = len(self.shown)
        self.shown = [notice for notice in self.shown if notice.until_s > time.monotonic()]
        return len(self.shown) != count
