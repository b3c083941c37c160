"""The built-in lessons by topic, and the scene that stands for each."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

from viewer.formats.scenarios.document import built_in_lessons, load_document
from viewer.formats.scenarios.lesson import Lesson


class Entry(NamedTuple):
    path: Path
    lesson: Lesson


@cache
def lessons_by_topic() -> dict[str, list[Entry]]:
    topics: dict[str, list[Entry]] = {}
    for path in built_in_lessons().values():
        if lesson := load_document(path).lesson:
            topics.setdefault(lesson.topic or "More lessons", []).append(Entry(path, lesson))
    return topics
