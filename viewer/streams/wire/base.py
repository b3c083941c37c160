"""What every format on the wire provides."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from viewer.formats.logs.tables.table import Table


class Wire(ABC):
    """Makes a table of each run of bytes. All its tables have the same columns, and it keeps a torn end for the next.

    Empty data stands for a break in the connection.
    """

    dropped = 0  # Lines or packets that could not be read.
    sender = ""  # Whose attitude it takes, where there may be several.
    last_words: Sequence[str] = ()  # What it last took in, for a person to read.

    @abstractmethod
    def table(self, pieces: Sequence[tuple[bytes, object]]) -> Table | None:
        """Each piece is some bytes, with their sender if they are a datagram. None stands for no rows."""
