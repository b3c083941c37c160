"""Standard input."""

import os

from viewer.streams.links.base import Link


class PipeLink(Link):
    silence_advice = "Most programs hold their output back in a pipe. Flush after each line, or run Python with -u."

    def serve(self) -> None:
        self.connected()
        try:
            last = b"\n"
            while (data := os.read(0, 2**14)) and not self._closed.is_set():
                self.put(last := data)
            if not last.endswith(b"\n"):
                self.put(b"\n")
        finally:
            self.has_ended = True

    def close(self) -> None:
        """A read of a pipe cannot be interrupted, so the thread is left to end by itself."""
        self._closed.set()
