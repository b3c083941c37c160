"""What draws one dialog."""

from abc import ABC, abstractmethod

from viewer.app.lab import Lab


class Form(ABC):
    """It lives as long as its dialog, and holds what has been typed or picked but not yet submitted."""

    title: str
    width = 560.0

    @abstractmethod
    def draw(self, lab: Lab) -> None: ...
