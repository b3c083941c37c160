"""List the built-in lessons, one a line, name first. Open one with: gimbal-lab NAME"""

import argparse

from viewer.formats.scenarios.document import built_in_lessons, load_document


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """This command takes none."""


def run(arguments: argparse.Namespace) -> int:
    for name, path in built_in_lessons().items():
        if lesson := load_document(path).lesson:
            print(f"{name:18} {lesson.title}: {lesson.summary}")
    return 0
