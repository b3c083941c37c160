"""Reads TOML tables into dataclasses by their type hints, with messages that name the key and the fix."""

import dataclasses
import tomllib
import types
from collections.abc import Callable, Iterable, Mapping
from functools import cache, partial
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple, TypeVar, Union, get_args, get_origin, get_type_hints

from viewer.dynamics.checks import FieldError, OneOf
from viewer.formats.errors import InputError, suggest
from viewer.formats.text import read_text

T = TypeVar("T")
Table = dict[str, Any]

MAX_FILE_BYTES = 32 * 2**20
MAX_NESTING = 12


class Range(NamedTuple):
    """Annotates a number with its least and greatest values."""

    least: float
    most: float


def load_toml(path: Path) -> Table:
    """Raises InputError. Keys are not yet checked."""
    text = read_text(path, MAX_FILE_BYTES)
    for number, line in enumerate(text.split("\n"), 1):
        # The parser takes quadratic time over a long dotted key.
        if line.count(".") > 1000 and line.partition("=")[0].count(".") > 1000 and not line.lstrip().startswith("#"):
            raise InputError(f"{path}: line {number}: nested more than {MAX_NESTING} deep. Flatten it.")
    try:
        table = _parse(text)
        too_deep = _is_too_deep(table, MAX_NESTING)
    except RecursionError:
        too_deep = True
    except ValueError as error:
        hint = "Text needs straight quotes, and numbers a decimal point."
        raise InputError(f"{path}: not valid TOML: {error}. {hint}") from None
    if too_deep:
        raise InputError(f"{path}: nested more than {MAX_NESTING} deep. Flatten it.")
    return table


def _parse(text: str) -> Table:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        # An example pasted from a web page brings no-break spaces, which look like plain ones.
        return tomllib.loads(text.replace("\u00a0", " "))


def _is_too_deep(value: object, room: int) -> bool:
    if not isinstance(value, dict | list):
        return False
    return room == 0 or any(_is_too_deep(v, room - 1) for v in (value.values() if isinstance(value, dict) else value))


def take_format(table: Table, newest: int) -> None:
    version: int = read_value(table.pop("format", 1), int, "format")
    if version > newest:
        raise FieldError(
            "format", f"{version} is newer than this Gimbal Lab reads (up to {newest}); upgrade Gimbal Lab"
        )
    if version < 1:
        raise FieldError("format", f"expected {newest}, got {version}")


def input_error(source: Path | str, error: FieldError) -> InputError:
    return InputError(f"{source}: {error}{'' if str(error)[-1] in '.?' else '.'}")


def join(place: str, key: str) -> str:
    return f"{place}.{key}" if place else key


def _mismatch(place: str, wanted: str, value: object) -> FieldError:
    got = "a table" if isinstance(value, dict) else str(value).lower() if isinstance(value, bool) else repr(value)
    return FieldError(place, f"expected {wanted}, got {got if len(got) < 60 else got[:57] + '...'}")


def check_keys(table: object, known: Iterable[str], place: str) -> Table:
    if not isinstance(table, dict):
        raise _mismatch(place, "a table", table)
    for key in table:
        if key not in known:
            raise FieldError(join(place, key[:60]), f"unknown key. {suggest(key, known)}")
    return table


def read_tables(value: object, place: str) -> list[Table]:
    if not isinstance(value, list) or not all(isinstance(entry, dict) for entry in value):
        raise _mismatch(place, f"a list of tables, each headed [[{place}]] with two brackets", value)
    return value


hints_of: Callable[[type], dict[str, Any]] = cache(partial(get_type_hints, include_extras=True))


def read_fields(table: object, kind: type, place: str) -> Table:
    """Check the keys and types of a table that gives some of a dataclass's fields."""
    hints = hints_of(kind)
    return {key: read_value(v, hints[key], join(place, key)) for key, v in check_keys(table, hints, place).items()}


def build(kind: Callable[..., T], fields: Mapping[str, Any], place: str) -> T:
    try:
        return kind(**fields)
    except FieldError as error:
        raise FieldError(join(place, error.key), error.problem) from None


def read_value(value: Any, hint: Any, place: str) -> Any:
    if hint is float or hint is int:
        return _read_number(value, hint, place)
    origin, arguments = get_origin(hint), get_args(hint)
    if origin in (Union, types.UnionType):
        return read_value(value, arguments[0], place)  # Only `X | None` occurs, and TOML has no None.
    if origin is Annotated and isinstance(arguments[1], OneOf):
        return read_choice(value, arguments[1].names, place)
    if origin is Annotated:
        number = read_value(value, arguments[0], place)
        least, most = arguments[1]
        if not least <= number <= most:
            raise _mismatch(place, f"a number from {least:g} to {most:g}", value)
        return number
    if origin is Literal:
        return read_choice(value, arguments, place)
    if origin is tuple:
        open_ended = arguments[-1] is ...
        if not isinstance(value, list) or not (open_ended or len(value) == len(arguments)):
            raise _mismatch(place, "a list" if open_ended else f"a list of {len(arguments)} numbers", value)
        return tuple(read_value(entry, arguments[0], place) for entry in value)
    if isinstance(hint, type) and dataclasses.is_dataclass(hint):
        return build(hint, read_fields(value, hint, place), place)
    plain = origin or hint
    if not isinstance(value, plain):
        raise _mismatch(place, {bool: "true or false", str: "text in quotes"}.get(plain, "a table"), value)
    return value


def _read_number(value: object, kind: type, place: str) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise _mismatch(place, "a number with no quotes" if isinstance(value, str) else "a number", value)
    if not abs(value) < 1e300:  # NaN fails this too.
        raise FieldError(place, f"expected a finite number, got {value if isinstance(value, float) else 'a huge one'}")
    if kind is int and value != int(value):
        raise _mismatch(place, "a whole number", value)
    return int(value) if kind is int else float(value)


def read_choice(value: object, choices: Iterable[str], place: str) -> str:
    if not isinstance(value, str):
        raise _mismatch(place, f"one of {', '.join(choices)}, in quotes", value)
    for choice in choices:
        if choice.casefold() == value.strip().casefold():
            return choice
    raise FieldError(place, f"'{value[:60]}' is not known. {suggest(value, choices)}")
