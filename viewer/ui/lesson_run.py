"""A lesson in progress."""

import re

from viewer.formats.lesson import Lesson, LessonStep
from viewer.ui.glide import Glide
from viewer.ui.lab import Lab
from viewer.ui.presentation import present, read_targets


class LessonRun:
    def __init__(self, lesson: Lesson) -> None:
        self.lesson, self.index = lesson, 0

    @property
    def step(self) -> LessonStep:
        return self.lesson.steps[self.index]

    def go(self, lab: Lab, index: int) -> None:
        """Set a step up afresh, so that it shows the same whatever was done with the controls before."""
        if not 0 <= index < len(self.lesson.steps):
            return
        self.index = index
        step = self.step
        lab.start_flight(step.scenario, self.lesson.title, step.view).seek_time(step.start_s)
        present(lab, step.view)
        lab.playback.speed, lab.playback.stop_at_s = step.speed, step.start_s + step.run_s
        if not step.run_s:
            lab.playback.has_arrived()
        if step.animate:
            lab.glide = Glide(lab.view.options, read_targets(step.view, step.animate), step.run_s / step.speed)

    def text(self, lab: Lab) -> str:
        """Fill each {name} with its live value. Any other braces are the writer's own text."""
        values = lab.view.values(lab)
        return re.sub(
            r"\{(\w+)\}", lambda found: values[found[1]].text if found[1] in values else found[0], self.step.text
        )
