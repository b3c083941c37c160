"""Commands that connect to live input, and say how it is to be read. No file can ask for one of them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from viewer.app.commands import command
from viewer.app.commands.dialogs import AxesDialog, ConnectDialog, PhoneDialog
from viewer.app.commands.messages import ShowDialog
from viewer.app.commands.replacing import replace_source
from viewer.app.commands.view_table import apply_view_table
from viewer.app.commands.viewing import ShowView
from viewer.app.lab import Lab
from viewer.app.sources.live import LiveSource
from viewer.app.testing.references import flags_of
from viewer.formats.errors import InputError

if TYPE_CHECKING:
    from viewer.formats.logs import LogOptions


class AskWhatToConnect:
    def apply(self, lab: Lab) -> None:
        ShowDialog(ConnectDialog()).apply(lab)


@command
class Connect:
    address: str
    options: "LogOptions | None" = None

    def apply(self, lab: Lab) -> None:
        from viewer.formats.logs import LogOptions
        from viewer.streams import connections
        from viewer.streams.address import parse_address
        from viewer.streams.stream import Stream

        address = parse_address(self.address)
        with lab.safety_net():
            lab.source.close()  # It may hold the same port.
        stream = Stream(address, self.options or LogOptions(), connections.recent_connections().get(str(address)))
        stream.link.on_news = lambda: lab.host.wake()
        folder = lab.recent_flights.folder
        replace_source(lab, LiveSource(stream, folder, lambda: lab.request(_ShowFirstSample())))
        lab.lesson = None
        lab.dialog = PhoneDialog() if address.kind == "phone" else None
        apply_view_table(lab, {"panels": ["live"]})
        lab.layout.is_welcoming = False
        connections.remember(address)


class _ShowFirstSample:
    def apply(self, lab: Lab) -> None:
        if isinstance(lab.dialog, PhoneDialog):
            lab.dialog = None
        if stream := lab.source.stream:
            lab.layout.body = "aircraft" if stream.link.page_url else stream.log.body


class Disconnect:
    def apply(self, lab: Lab) -> None:
        lab.source.close()


class GoLive:
    def apply(self, lab: Lab) -> None:
        if not lab.view.follows_time:
            ShowView(lab.default_view.name).apply(lab)
        lab.source.seek(lab.source.end_s)
        lab.playback.resume()


class ZeroHeading:
    def apply(self, lab: Lab) -> None:
        lab.source.zero_heading()


@command
class ReadStreamWith:
    """Add these fields of LogOptions to the stream's, and remember them for this sender. None forgets them all."""

    settings: Mapping[str, Any] | None

    def apply(self, lab: Lab) -> None:
        from viewer.formats.logs import LogOptions
        from viewer.formats.logs.options import for_other_rows
        from viewer.streams import connections

        source, stream, options = lab.source, lab.source.stream, None
        if not stream:
            return
        if self.settings and "rows" in self.settings:
            options = for_other_rows(stream.given, self.settings["rows"])
        elif self.settings:
            options = replace(stream.options, **self.settings)
        signature = stream.decoder.signature
        source.read_with(options)
        lab.playback.resume()
        if not (self.settings and "rows" in self.settings):
            connections.remember(stream.address, signature, options or LogOptions())


class FindAxes:
    def apply(self, lab: Lab) -> None:
        GoLive().apply(lab)
        ShowDialog(AxesDialog()).apply(lab)


@command
class TakeGesture:
    """The sensor is being held as the dialog asks."""

    dialog: AxesDialog

    def apply(self, lab: Lab) -> None:
        from viewer.streams.axes import GESTURES, find_convention

        dialog, stream = self.dialog, lab.source.stream
        if not stream:
            return
        log, dialog.problem = stream.log, ""
        dialog.poses.append(log.q_WB[-1].copy())
        if len(dialog.poses) < len(GESTURES):
            return
        poses, dialog.poses = np.array(dialog.poses), []
        try:
            convention = find_convention(poses, log.interpretation)
        except InputError as error:
            dialog.problem = str(error)
            return
        dialog.found = str(convention)
        ReadStreamWith(convention.settings(log.interpretation)).apply(lab)
        dialog.flags = " ".join(flags_of(stream.given))
