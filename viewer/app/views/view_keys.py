"""The keys of a [view] table that every view takes, and the table for what is on show."""

from dataclasses import dataclass
from typing import Any

from viewer.app.readouts.equations import EquationName
from viewer.app.state.layout import Layout
from viewer.app.views.view_model import ViewModel
from viewer.formats.settings import Overlay
from viewer.formats.tables import Table
from viewer.scene.bodies import BodyName


@dataclass(frozen=True)
class CommonKeys:
    name: str = "fly"
    body: BodyName = "aircraft"
    panels: tuple[str, ...] = ()
    equations: EquationName | None = None
    numbers: dict[str, str] | None = None
    show: tuple[Overlay, ...] = ()
    hide: tuple[Overlay, ...] = ()


def _with_lists(value: Any) -> Any:
    return [_with_lists(part) for part in value] if isinstance(value, tuple) else value


def table_of(view: ViewModel[Any], layout: Layout) -> Table:
    """Return the table that brings it back, without the keys that are at their defaults."""
    view_layout = layout.of_views[view.family or view.name]
    now = {
        "name": view.name,
        "body": layout.body,
        "panels": tuple(name for name in view.panel_names() if name in view_layout.open_panels),
        "plots": view_layout.has_plots and (view_layout.plot_names or True),
        "equations": view_layout.equations,
        "numbers": view_layout.numbers,
        "show": tuple(name for name, is_shown in layout.overlays.items() if is_shown),
        "hide": tuple(name for name, is_shown in layout.overlays.items() if not is_shown),
        "camera": vars(view.orbit),
        **vars(view.options),
    }
    usual = {**vars(CommonKeys()), "plots": False, "camera": vars(view.home), **vars(view.Options())}
    return {key: _with_lists(value) for key, value in now.items() if value != usual[key]}
