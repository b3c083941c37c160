"""The [view] table of a scenario or lesson step: checked, put into effect, and written back."""

from dataclasses import dataclass, replace
from typing import Any

from viewer.dynamics.checks import FieldError
from viewer.formats import tables
from viewer.formats.document import Document
from viewer.formats.settings import Overlay
from viewer.formats.tables import Table, join
from viewer.scene.bodies import BodyName
from viewer.scene.camera import ORBITS, Orbit
from viewer.ui.lab import Lab
from viewer.ui.views import VIEW_TYPES


@dataclass(frozen=True)
class _Common:
    """The keys that every view takes."""

    name: str = "fly"
    body: BodyName = "aircraft"
    panels: tuple[str, ...] = ()
    plots: bool = False
    show: tuple[Overlay, ...] = ()
    hide: tuple[Overlay, ...] = ()


def _read(table: Table, place: str) -> tuple[_Common, Orbit, Table]:
    name = tables.read_choice(table.get("name", "fly"), VIEW_TYPES, join(place, "name"))
    kind, shared = VIEW_TYPES[name], tables.hints_of(_Common)
    own = tables.hints_of(kind.Options)
    tables.check_keys(table, (*shared, "camera", *own), place)
    common = tables.read_value({key: value for key, value in table.items() if key in shared}, _Common, place)
    known = [panel.name for panel in kind.panels]
    panels = tuple(tables.read_choice(panel, known, join(place, "panels")) for panel in common.panels)
    camera, where = table.get("camera", {}), join(place, "camera")
    if isinstance(camera, str):
        orbit = ORBITS[tables.read_choice(camera, ORBITS, where)]
    else:
        orbit = replace(kind.home, **tables.read_fields(camera, Orbit, where))
    options = tables.read_fields({key: value for key, value in table.items() if key in own}, kind.Options, place)
    tables.build(kind.Options, options, place)
    return replace(common, name=name, panels=panels), orbit, options


def read_targets(view: Table, animate: Table, place: str = "animate") -> Table:
    kind = VIEW_TYPES[_read(view, "view")[0].name].Options
    targets = tables.read_fields(animate, kind, place)
    tables.build(kind, targets, place)
    return targets


def check_presentation(document: Document) -> None:
    """Raises InputError."""
    try:
        _read(document.view, "view")
        for number, step in enumerate(document.lesson.steps if document.lesson else (), 1):
            _read(step.view, f"lesson.step[{number}].view")
            read_targets(step.view, step.animate, f"lesson.step[{number}].animate")
    except FieldError as error:
        raise tables.input_error(str(document.path), error) from None


def present(lab: Lab, table: Table) -> None:
    common, orbit, options = _read(table, "view")
    lab.view = view = lab.views[common.name]
    view.options, view.orbit, lab.glide = view.Options(**options), orbit, None
    room = lab.room
    room.body, room.plots, room.panels, room.featured = common.body, common.plots, list(common.panels), common.panels
    room.overlays = {**dict.fromkeys(common.show, True), **dict.fromkeys(common.hide, False)}


def _plain(value: Any) -> Any:
    return [_plain(part) for part in value] if isinstance(value, tuple) else value


def present_table(lab: Lab) -> Table:
    """Return the table that brings back what is on show, without the keys that are at their defaults."""
    view, room = lab.view, lab.room
    panels = tuple(panel.name for panel in view.panels if panel.name in room.panels)
    shown, hidden = (tuple(name for name, on in room.overlays.items() if on == wanted) for wanted in (True, False))
    now = {"name": view.name, "body": room.body, "panels": panels, "plots": room.plots, "show": shown, "hide": hidden}
    now |= {"camera": vars(view.orbit), **vars(view.options)}
    usual = {**vars(_Common()), "camera": vars(view.home), **vars(view.Options())}
    return {key: _plain(value) for key, value in now.items() if value != usual[key]}
