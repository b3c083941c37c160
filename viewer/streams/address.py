"""Where live input comes from, as the user writes it."""

import re
from typing import NamedTuple

from viewer.formats.errors import InputError

FORMS = "-, serial:PORT[:BAUD], udp:[HOST:]PORT, tcp:HOST:PORT or phone[:HOST[:PORT]]"
_HOST = r"(?P<host>[\w.-]{1,253})"
_PORT = r"(?P<number>[0-9]{1,5})"
_PATTERNS = {
    "-": "",
    "serial": r":(?P<host>[^\0]{1,300}?)(:(?P<number>[1-9][0-9]{2,6}))?",
    "udp": rf"(:{_HOST})?:{_PORT}",
    "tcp": rf":{_HOST}:{_PORT}",
    "phone": rf"(:{_HOST}(:{_PORT})?)?",
}


class Address(NamedTuple):
    kind: str
    host: str = ""  # Or the serial port.
    number: int = 0  # The port, or the baud rate. Zero leaves it to us.

    def __str__(self) -> str:
        return ":".join(str(part) for part in self if part)


def parse_address(text: str) -> Address:
    """Raises InputError."""
    text = text.strip()
    for kind, pattern in _PATTERNS.items():
        if found := re.fullmatch(kind + pattern, text, re.IGNORECASE):
            parts = found.groupdict()
            address = Address(kind, parts.get("host") or "", int(parts.get("number") or 0))
            if kind in ("udp", "tcp", "phone") and not (kind != "phone") <= address.number < 2**16:
                raise InputError(f"{text}: a port is a number from 1 to 65535.")
            return address
    guess = f" For a serial port, write serial:{text[:60]}." if re.match(r"(?i)com\d|/dev/", text) else ""
    raise InputError(f"'{text[:80]}' is not a source. Expected {FORMS}.{guess}")
