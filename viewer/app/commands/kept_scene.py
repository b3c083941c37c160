"""All that a lesson replaces, kept so that it can be put back."""

from copy import copy, deepcopy
from dataclasses import replace

from viewer.app.commands.view_table import view_table_of
from viewer.app.lab import Lab


class KeptScene:
    """The source, each view's options and the layout as they are now. As a command, it brings them back."""

    def __init__(self, lab: Lab) -> None:
        self._source = lab.source
        self._flight = lab.recorded_flight
        self._playback = copy(lab.playback)
        self._view = lab.view
        self._set_ups = {name: (view.options, view.orbit) for name, view in lab.views.items()}
        self._layout = deepcopy(lab.layout)
        self._check = lab.bench.against, lab.bench.checked

    def apply(self, lab: Lab) -> None:
        lab.lesson = lab.tween = None
        lab.view = self._view
        for name, view in lab.views.items():
            view.options, view.orbit = self._set_ups[name]
        lab.use_source(self._source)
        kept = deepcopy(self._layout)
        lab.layout = replace(lab.layout, of_views=kept.of_views, overlays=kept.overlays, body=kept.body)
        if self._flight:
            lab.record(self._flight, view_table_of(lab))
        lab.playback = copy(self._playback)
        lab.bench.against, lab.bench.checked = self._check
