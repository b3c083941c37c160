"""The views, in the order of their tabs. A new view is a new file and a line here."""

from typing import Any

from viewer.ui.views.align import AlignView
from viewer.ui.views.base import View
from viewer.ui.views.compare import CompareView
from viewer.ui.views.earth import EarthView
from viewer.ui.views.fit import FitView
from viewer.ui.views.fly import FlyView
from viewer.ui.views.free_body import FreeBodyView
from viewer.ui.views.line import LineView
from viewer.ui.views.orders import OrdersView
from viewer.ui.views.pose import PoseView
from viewer.ui.views.projection import ProjectionView
from viewer.ui.views.rigs import RigsView
from viewer.ui.views.slerp import SlerpView
from viewer.ui.views.turns import TurnsView
from viewer.ui.views.wind import WindView

_TYPES: tuple[type[View[Any]], ...] = (
    FlyView,
    RigsView,
    CompareView,
    FreeBodyView,
    PoseView,
    TurnsView,
    OrdersView,
    SlerpView,
    AlignView,
    LineView,
    EarthView,
    WindView,
    ProjectionView,
    FitView,
)
VIEW_TYPES = {kind.name: kind for kind in _TYPES}


def make_views() -> dict[str, View[Any]]:
    return {name: kind() for name, kind in VIEW_TYPES.items()}
