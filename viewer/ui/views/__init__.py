"""The views. A `View` with a `name`, in any file of this folder, gets a tab."""

import pkgutil
from functools import cache
from importlib import import_module
from typing import Any

from viewer.ui.views.base import View


@cache
def view_types() -> tuple[type[View[Any]], ...]:
    """Return them in the order of their tabs. The first is the default view."""
    modules = [import_module(f"{__name__}.{found.name}") for found in pkgutil.iter_modules(__path__)]
    classes = {member for module in modules for member in vars(module).values() if isinstance(member, type)}
    kinds = [kind for kind in classes if issubclass(kind, View) and hasattr(kind, "name")]
    return tuple(sorted(kinds, key=lambda kind: (kind.tab_order, kind.name)))
