"""A lesson in progress."""

import re
from typing import Any

from viewer.app.live_numbers import Quantity
from viewer.app.view_model import ViewModel
from viewer.formats.lesson import Lesson

LIVE_NUMBER = re.compile(r"\{(\w+)\}")


class LessonRun:
    """One step of a lesson. `follow` takes its live numbers in each frame, and `text` fills them in."""

    def __init__(self, lesson: Lesson, index: int, view: ViewModel[Any]) -> None:
        self.lesson = lesson
        self.index = index
        self.step = lesson.steps[index]
        self.has_strayed = False
        self._view = view
        self._numbers: dict[str, Quantity] = {}

    @property
    def is_last(self) -> bool:
        return self.index + 1 == len(self.lesson.steps)

    def follow(self, shown: ViewModel[Any]) -> None:
        """Once the step's view is left its numbers hold still, since those of another view may mean something else."""
        self.has_strayed |= shown is not self._view
        if not self.has_strayed or (shown.follows_time and self._view.follows_time):
            self._numbers |= shown.values()

    def text(self) -> str:
        """Fill each {name} with its live value. Any other braces are the writer's own text."""

        def filled(found: re.Match[str]) -> str:
            number = self._numbers.get(found[1])
            return number.text if number else found[0]

        return LIVE_NUMBER.sub(filled, self.step.text)
