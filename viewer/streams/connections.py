"""The recent connections, and what was found out about the sender on each, in the config folder."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from viewer.formats import tables
from viewer.formats.atomic import cannot_write, save_text
from viewer.formats.errors import InputError
from viewer.formats.logs.options import BY_FIELD, LogOptions, parse_override
from viewer.formats.settings import config_folder
from viewer.streams.address import Address

_MOST = 8
Readings = dict[str, dict[str, Any]]  # Fields of LogOptions, by a sender's signature.


def _path() -> Path:
    return config_folder() / "connections.toml"


def recent_connections() -> dict[str, Readings]:
    """Return them by address, newest first. A file that is damaged counts as empty."""
    with suppress(InputError, OSError, KeyError, AttributeError):
        return {
            address: {
                signature: {field: parse_override(field, str(value)) for field, value in fields.items()}
                for signature, fields in readings.items()
            }
            for address, readings in tables.load_toml(_path())["connections"].items()
        }
    return {}


def remember(address: Address, signature: str = "", options: LogOptions | None = None) -> None:
    """Put it first, with the options if there are any. Raises InputError."""
    import tomli_w

    if address.kind == "-":  # It says nothing of who sends.
        return
    connections = recent_connections()
    readings = connections.pop(str(address), {})
    if signature and options:
        readings[signature] = {f: value for f in BY_FIELD if (value := getattr(options, f)) and f != "rows"}
    older = [(name, each) for place, (name, each) in enumerate(connections.items(), 1) if place < _MOST or each]
    try:
        _path().parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise cannot_write(_path().parent, error) from None
    save_text(_path(), tomli_w.dumps({"format": 1, "connections": {str(address): readings, **dict(older)}}))
