"""Scenario files, format 1."""

import dataclasses
from functools import partial
from typing import Any

from viewer.dynamics.checks import ZERO, FieldError
from viewer.dynamics.parameters import Start
from viewer.dynamics.scenario import CHANGEABLE, MAX_EVENTS, Event, Scenario, checked_changes
from viewer.formats import tables
from viewer.formats.tables import Table, join

FORMAT = 1
SCENARIO_KEYS = ("duration", "body", "start", "integrator", "keys", "event")
_SECTIONS: dict[str, type] = {**CHANGEABLE, "start": Start}


def read_scenario(table: Table, place: str = "") -> Scenario:
    """Read the scenario keys of a table. Raises FieldError."""
    fields: dict[str, Any] = {
        key: tables.read_value(table[key], hint, join(place, key))
        for key, hint in {"duration": float, **_SECTIONS}.items()
        if key in table
    }
    entries = tables.read_tables(table.get("event", []), join(place, "event"))
    if len(entries) > MAX_EVENTS:
        raise FieldError("event", f"{len(entries):,} events are past the limit of {MAX_EVENTS:,}")
    fields["events"] = [_read_event(entry, join(place, f"event[{n}]")) for n, entry in enumerate(entries, 1)]
    return tables.build(Scenario, fields, place)


def _read_event(table: Table, place: str) -> Event:
    table = dict(table)
    if isinstance(table.get("autopilot"), str):
        table["autopilot"] = {"mode": table["autopilot"]}
    elif isinstance(table.get("autopilot"), dict) and "mode" not in table["autopilot"]:
        tables.read_fields(table, Event, place)  # A misspelt key is the likelier mistake, so it is named first.
        raise FieldError(f"{place}.autopilot.mode", "is missing; give heading, attitude or off")
    changes = {}
    for name, kind in CHANGEABLE.items():
        if name in table:
            changes[name] = tables.read_fields(table.pop(name), kind, join(place, name))
            tables.build(partial(checked_changes, kind), changes[name], join(place, name))
    return tables.build(Event, tables.read_fields(table, Event, place) | changes, place)


def _inline(value: Any) -> str:
    """Write a number, name, list or small table on one line. Floats keep every bit."""
    if dataclasses.is_dataclass(value):
        value = vars(value)
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_inline(entry)}" for key, entry in value.items()) + " }"
    if isinstance(value, tuple):
        return "[" + ", ".join(map(_inline, value)) + "]"
    if isinstance(value, str):
        return f'"{value}"'  # Only the checked names of methods and modes come here, never a user's text.
    return str(value).lower() if isinstance(value, bool) else repr(value)


def event_text(event: Event) -> str:
    values = ((entry.name, getattr(event, entry.name)) for entry in dataclasses.fields(Event))
    lines = [f"{key} = {_inline(value)}\n" for key, value in values if value or isinstance(value, float)]
    return "\n[[event]]\n" + "".join(lines)


def head_text(scenario: Scenario, duration_s: float, view: Table) -> str:
    """Return all of the file that comes before the events. Defaults are written too, so the file stands alone."""
    text = f"format = {FORMAT}\nduration = {duration_s!r}\n"
    for name in ("body", "start", "integrator", "keys"):
        table = dict(vars(getattr(scenario, name)))
        if table.get("products") == ZERO:
            del table["products"]  # Releases 1 and 2 refuse the key.
        lines = [f"{key} = {_inline(value)}\n" for key, value in table.items()]
        text += f"\n[{name}]\n" + "".join(lines)
    if view:
        import tomli_w

        text += "\n" + tomli_w.dumps({"view": view})
    return text


def scenario_text(scenario: Scenario, view: Table) -> str:
    return head_text(scenario, scenario.duration, view) + "".join(map(event_text, scenario.events))
