"""The [lesson] table of a scenario file. Each step says only what changes from the step before."""

import re
from dataclasses import dataclass, field
from typing import Annotated, Any, NamedTuple

from viewer.dynamics.checks import FieldError
from viewer.dynamics.scenario import Scenario
from viewer.formats import tables
from viewer.formats.scenarios.formula import read_formula
from viewer.formats.scenarios.scenario import SCENARIO_KEYS, read_scenario
from viewer.formats.tables import Range, Table

MAX_LESSON_STEPS = 200


@dataclass(frozen=True)
class _StepTable:
    title: str = ""
    text: str = ""
    during: str = ""
    during_title: str = ""
    formula: str = ""
    run: Annotated[float, Range(0, 3600)] = 0.0
    speed: Annotated[float, Range(0.01, 16)] = 1.0
    restart: bool = False
    view: dict[str, Any] = field(default_factory=dict)
    animate: dict[str, Any] = field(default_factory=dict)


class LessonStep(NamedTuple):
    """A step with all that it inherits filled in, so that it can be entered from anywhere."""

    title: str
    text: str
    scenario: Scenario
    start_s: float
    run_s: float
    speed: float
    view: Table
    animate: Table  # View options that glide to these values during the run.
    during: str = ""  # Said in place of the text until that is revealed.
    formula: str = ""
    during_title: str = ""  # For a title that would give the answer away.


class Lesson(NamedTuple):
    title: str
    summary: str
    steps: tuple[LessonStep, ...]
    topic: str = ""  # Its heading in the gallery.
    picture_step: int = 1  # The step whose end is its picture there.


def _overlay(base: Table, changes: Table) -> Table:
    merged = {
        key: base[key] | v for key, v in changes.items() if isinstance(v, dict) and isinstance(base.get(key), dict)
    }
    return base | changes | merged


def _checked_formula(latex: str, place: str) -> str:
    if re.search(r"[\x08\x0c\r]|\t(heta|ext|imes|an)", latex):
        raise FieldError(place, "double quotes swallow a backslash; put the formula in single quotes")
    try:
        if latex.strip():
            read_formula(latex)
    except ValueError as error:
        raise FieldError(place, str(error)) from None
    return latex.strip()


def read_lesson(file_table: Table, scenario: Scenario, view: Table) -> Lesson:
    table = tables.check_keys(file_table["lesson"], ("title", "summary", "topic", "picture", "step"), "lesson")
    entries = tables.read_tables(table.get("step", []), "lesson.step")
    if not 1 <= len(entries) <= MAX_LESSON_STEPS:
        raise FieldError("lesson.step", f"expected 1 to {MAX_LESSON_STEPS} of [[lesson.step]], got {len(entries)}")
    steps, time_s = [], 0.0
    scenario_table = {key: file_table[key] for key in SCENARIO_KEYS if key in file_table}
    for number, entry in enumerate(entries, 1):
        place = f"lesson.step[{number}]"
        tables.check_keys(entry, (*tables.hints_of(_StepTable), *SCENARIO_KEYS), place)
        changes = {key: value for key, value in entry.items() if key in SCENARIO_KEYS}
        own = tables.read_value({key: v for key, v in entry.items() if key not in changes}, _StepTable, place)
        if changes:
            scenario_table = _overlay(scenario_table, changes)
            scenario = read_scenario(scenario_table, place)
        if changes or own.restart:
            time_s = 0.0
        view = own.view if "name" in own.view else view | own.view
        formula = _checked_formula(own.formula, f"{place}.formula")
        motion = scenario, time_s, own.run, own.speed, view, own.animate
        steps.append(LessonStep(own.title, own.text, *motion, own.during, formula, own.during_title))
        time_s, view = time_s + own.run, view | own.animate
        if time_s / scenario.integrator.dt > 100_000:
            raise FieldError(f"{place}.run", "the steps so far fly over 100,000 time steps; shorten them or raise dt")
    words = (tables.read_value(table.get(key, ""), str, f"lesson.{key}") for key in ("title", "summary", "topic"))
    title, summary, topic = words
    picture_step = tables.read_value(table.get("picture", 1), int, "lesson.picture")
    if not 1 <= picture_step <= len(steps):
        raise FieldError("lesson.picture", f"expected the number of a step, from 1 to {len(steps)}, got {picture_step}")
    return Lesson(title, summary, tuple(steps), topic, picture_step)
