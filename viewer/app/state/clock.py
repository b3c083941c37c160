"""Real time as the lab knows it."""


class Clock:
    """It moves once a frame, just after the input has been read, so that nothing else asks the system for the time."""

    def __init__(self) -> None:
        self.now_s = 0.0
