"""The [view] table of a scenario or lesson step: checked, put into effect, and written back."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from viewer.app.lab import Lab
from viewer.app.views.view_keys import CommonKeys, table_of
from viewer.app.views.view_model import ViewModel
from viewer.dynamics.checks import FieldError
from viewer.formats import tables
from viewer.formats.scenarios.document import Document
from viewer.formats.tables import Table, join
from viewer.scene.camera import ORBITS, Orbit

ViewTypes = Iterable[type[ViewModel[Any]]]


class _SetUp(NamedTuple):
    kind: type[ViewModel[Any]]
    common: CommonKeys
    orbit: Orbit
    plots: bool | tuple[str, ...]
    options: Any


def _only(table: Table, keys: Iterable[str]) -> Table:
    return {key: value for key, value in table.items() if key in keys}


def _read(table: Table, view_types: ViewTypes, place: str) -> _SetUp:
    kinds = {kind.name: kind for kind in view_types}
    kind = kinds[tables.read_choice(table.get("name", CommonKeys.name), kinds, join(place, "name"))]
    common_keys = tables.hints_of(CommonKeys)
    own_keys = tables.hints_of(kind.Options)
    tables.check_keys(table, (*common_keys, "camera", "plots", *own_keys), place)
    common = tables.read_value(_only(table, common_keys), CommonKeys, place)
    panels = tuple(tables.read_choice(panel, kind.panel_names(), join(place, "panels")) for panel in common.panels)
    orbit = _read_camera(table.get("camera", {}), kind.home, join(place, "camera"))
    options = tables.read_value(_only(table, own_keys), kind.Options, place)
    for name, label in (common.numbers or {}).items():
        tables.read_value(label, str, join(place, f"numbers.{name[:60]}"))
    if common.equations and not kind.follows_time:
        raise FieldError(join(place, "equations"), f"{kind.name} shows no flight, and so has none")
    plots = _read_plots(table.get("plots", False), kind, join(place, "plots"))
    return _SetUp(kind, replace(common, panels=panels), orbit, plots, options)


def _read_plots(plots: object, kind: type[ViewModel[Any]], place: str) -> bool | tuple[str, ...]:
    if isinstance(plots, list) and kind.plot_captions:
        return tuple(dict.fromkeys(tables.read_choice(name, kind.plot_captions, place) for name in plots))
    return bool(tables.read_value(plots, bool, place))


def _read_camera(camera: object, home: Orbit, place: str) -> Orbit:
    if isinstance(camera, str):
        return ORBITS[tables.read_choice(camera, ORBITS, place)]
    return replace(home, **tables.read_fields(camera, Orbit, place))


def read_targets(animate: Table, kind: type[ViewModel[Any]], place: str = "animate") -> Table:
    targets = tables.read_fields(animate, kind.Options, place)
    tables.build(kind.Options, targets, place)
    return targets


def check_view_tables(document: Document, view_types: ViewTypes) -> None:
    """Raises InputError."""
    view_types = list(view_types)
    steps = document.lesson.steps if document.lesson else ()
    try:
        _read(document.view, view_types, "view")
        for number, step in enumerate(steps, 1):
            kind = _read(step.view, view_types, f"lesson.step[{number}].view").kind
            read_targets(step.animate, kind, f"lesson.step[{number}].animate")
    except FieldError as error:
        raise tables.input_error(str(document.path), error) from None


def apply_view_table(lab: Lab, table: Table) -> None:
    kind, common, orbit, plots, options = _read(table, map(type, lab.views.values()), "view")
    lab.tween = None
    lab.view = lab.views[kind.name]
    lab.view.options = options
    lab.view.orbit = orbit
    lab.layout.body = common.body
    lab.layout.overlays = {name: name not in common.hide for name in (*common.show, *common.hide)}
    lab.layout.of_views = lab.usual_view_layouts()
    lab.view_layout.has_plots = bool(plots)
    lab.view_layout.plot_names = plots if isinstance(plots, tuple) else ()
    lab.view_layout.equations = common.equations
    lab.view_layout.numbers = common.numbers
    lab.view_layout.open_panels = frozenset(common.panels)
    lab.view_layout.featured_panels = common.panels


def view_table_of(lab: Lab) -> Table:
    return table_of(lab.view, lab.layout)
