"""Text that is copied and pasted."""


class Clipboard:
    """This one keeps its text to itself. A window puts the system's in its place."""

    def __init__(self) -> None:
        self._text = ""

    def read(self) -> str:
        return self._text

    def write(self, text: str) -> None:
        self._text = text
