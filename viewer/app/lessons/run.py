"""A lesson in progress."""

import re
from collections.abc import Mapping
from copy import copy
from typing import Any

from viewer.app.readouts.live_numbers import Quantity
from viewer.app.state.tween import Tween
from viewer.app.views.view_model import ViewModel
from viewer.formats.scenarios.lesson import Lesson

LIVE_NUMBER = re.compile(r"\{(\w+)\}")


class LessonRun:
    """One step of a lesson. It waits to be run, and then for its answer to be revealed.

    `follow` takes its live numbers in each frame, and `text` fills them in.
    """

    def __init__(self, lesson: Lesson, index: int, view: ViewModel[Any], targets: Mapping[str, Any]) -> None:
        """`targets` are the options that the step glides to."""
        self.lesson = lesson
        self.index = index
        self.step = lesson.steps[index]
        self.targets = targets
        self.animation = Tween(vars(view.options), targets, self.step.run_s)
        self.has_strayed = False
        self.has_run = not self.step.run_s
        self.is_revealed = False
        self.numbers: dict[str, Quantity] = {}
        self._view = view

    @property
    def is_last(self) -> bool:
        return self.index + 1 == len(self.lesson.steps)

    @property
    def hides_answer(self) -> bool:
        return bool(self.step.during and self.step.run_s) and not (self.is_revealed and self.has_run)

    def follow(self, shown: ViewModel[Any], numbers: Mapping[str, Quantity], time_s: float) -> None:
        """Once the step's view is left its numbers hold still, since those of another view may mean something else."""
        self.has_strayed |= shown is not self._view
        if self.has_strayed:
            return
        self.numbers = dict(numbers)
        step = self.step
        if self._view.follows_time and step.run_s:
            self.has_run = time_s >= step.start_s + step.run_s - 0.501 * step.scenario.integrator.dt
        elif step.run_s:
            self.has_run = all(getattr(self._view.options, name) == target for name, target in self.targets.items())

    def shown_in(self, view: ViewModel[Any]) -> "LessonRun":
        """Return a copy for another lab."""
        other = copy(self)
        other._view = view
        return other

    def title(self) -> str:
        return (self.hides_answer and self.step.during_title) or self.step.title

    def text(self) -> str:
        """Fill each {name} with its live value. Any other braces are the writer's own text."""

        def filled(found: re.Match[str]) -> str:
            number = self.numbers.get(found[1])
            return number.text if number else found[0]

        return LIVE_NUMBER.sub(filled, self.step.during if self.hides_answer else self.step.text)
