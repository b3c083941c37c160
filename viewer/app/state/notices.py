"""Short messages, which stand at the foot of the window."""

from dataclasses import dataclass
from math import inf
from pathlib import Path
from typing import Generic, TypeVar

from viewer.app.state.clock import Clock

OfferT = TypeVar("OfferT")

MISTAKE = "mistake"  # The topic of a command that was refused. It is stale once the person has moved on.
LOG_WARNINGS = "log"
_NEWS = "news"  # Plain news replaces the last, so that it does not pile up and shrink the picture.
_NEWS_S = 4.0
_OFFER_S = 15.0
_MOST = 3


@dataclass(frozen=True, eq=False)
class Notice(Generic[OfferT]):
    text: str
    topic: str  # A notice takes the place of any other on its topic.
    is_warning: bool
    until_s: float
    offer: OfferT | None = None
    holds_everywhere: bool = False  # As for a file that cannot be saved.


class Notices(Generic[OfferT]):
    """News fades by itself, later if it has a button. A warning stays until it is dismissed.

    Both go when the person moves to another view or lesson step.
    """

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self.shown: list[Notice[OfferT]] = []
        self._seen: list[Notice[OfferT]] = []

    def tell(self, text: str, offer: OfferT | None = None, lasting_s: float = 0, topic: str = "") -> None:
        until_s = self._clock.now_s + (lasting_s or (_OFFER_S if offer else _NEWS_S))
        self._add(Notice(text, topic or (text if offer else _NEWS), is_warning=False, until_s=until_s, offer=offer))

    def tell_saved(self, path: Path) -> None:
        self.tell(f"Saved {path.name} in {path.absolute().parent}", lasting_s=_OFFER_S)

    def warn(self, text: str, topic: str = "", holds_everywhere: bool = False) -> None:
        self._add(Notice(text, topic or text, is_warning=True, until_s=inf, holds_everywhere=holds_everywhere))

    def forget(self, topic: str) -> None:
        self.shown = [notice for notice in self.shown if notice.topic != topic]

    def _add(self, notice: Notice[OfferT]) -> None:
        self.forget(notice.topic)
        self.shown = [*self.shown, notice][-_MOST:]

    def expire(self, has_moved_on: bool) -> bool:
        """Call it once a frame. Return whether any has gone."""
        count = len(self.shown)
        left_behind = [notice for notice in self._seen if has_moved_on and not notice.holds_everywhere]
        self.shown = [each for each in self.shown if each.until_s > self._clock.now_s and each not in left_behind]
        self._seen = self.shown.copy()
        return len(self.shown) != count
