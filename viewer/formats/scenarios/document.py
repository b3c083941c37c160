"""Opens a scenario or lesson by its path or its built-in name."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from viewer.dynamics.checks import FieldError
from viewer.dynamics.scenario import Scenario
from viewer.formats import tables
from viewer.formats.errors import InputError, no_such_file, suggest
from viewer.formats.resources import ASSETS
from viewer.formats.scenarios.lesson import Lesson, read_lesson
from viewer.formats.scenarios.scenario import FORMAT, SCENARIO_KEYS, read_scenario
from viewer.formats.tables import Table


@dataclass(frozen=True)
class Document:
    """A whole scenario file. The keys of `view` belong to the window's views, which check them."""

    scenario: Scenario = field(default_factory=Scenario)
    view: Table = field(default_factory=dict)
    lesson: Lesson | None = None
    path: Path | None = None


def built_in_scenarios() -> dict[str, Path]:
    return {path.stem: path for path in sorted((ASSETS / "scenarios").glob("*.toml"))}


def built_in_lessons() -> dict[str, Path]:
    """The number at the front of a file's name gives its place in the list, and is not part of the lesson's name."""
    return {path.stem.lstrip("0123456789").removeprefix("-"): path for path in sorted(ASSETS.glob("lessons/*.toml"))}


def find_document(name: str, other_words: Iterable[str] = ()) -> Path:
    """`other_words` are what else a mistyped name might have meant."""
    built_in = built_in_scenarios() | built_in_lessons()
    # os.path, because pathlib raises for a name that is too long.
    if name.casefold() in built_in and not os.path.isfile(name):  # noqa: PTH113
        return built_in[name.casefold()]
    if os.path.exists(name):  # noqa: PTH110
        return Path(name)
    if Path(name).suffix or len(Path(name).parts) > 1:
        raise no_such_file(name)
    raise InputError(f"{name}: no such file or built-in scenario. {suggest(name, [*built_in, *other_words])}")


def load_document(path: Path) -> Document:
    table = tables.load_toml(path)
    try:
        tables.take_format(table, FORMAT)
        tables.check_keys(table, ("format", *SCENARIO_KEYS, "view", "lesson"), "")
        scenario = read_scenario(table)
        view = tables.read_value(table.get("view", {}), dict[str, Any], "view")
        return Document(scenario, view, read_lesson(table, scenario, view) if "lesson" in table else None, path)
    except FieldError as error:
        raise tables.input_error(path, error) from None
