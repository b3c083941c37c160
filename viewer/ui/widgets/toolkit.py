"""ImGui and ImPlot, imported on first use.

Commands with no window load the views to check a [view] table, and so load the widgets, but never draw them.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__all__ = ["imgui", "implot"]


class _ImportedOnUse:
    def __init__(self, module_name: str) -> None:
        self._module_name = module_name

    def __getattr__(self, name: str) -> Any:
        found = getattr(import_module(self._module_name), name)
        setattr(self, name, found)  # Later uses cost no more than a module's attribute.
        return found


if TYPE_CHECKING:
    from imgui_bundle import imgui, implot
else:
    imgui = _ImportedOnUse("imgui_bundle.imgui")
    implot = _ImportedOnUse("imgui_bundle.implot")
