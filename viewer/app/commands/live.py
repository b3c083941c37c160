"""Commands that connect to live input, and say how it is to be read. No file can ask for one of them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from viewer.app.commands.messages import ShowDialog
from viewer.app.dialogs import AxesDialog, ConnectDialog, PhoneDialog
from viewer.app.lab import Lab
from viewer.app.references import flags_of
from viewer.app.replacing import replace_source
from viewer.app.sources.live import LiveSource
from viewer.app.view_table import apply_view_table
from viewer.formats.errors import InputError

if TYPE_CHECKING:
    from viewer.formats.logs import LogOptions


def live_source(lab: Lab) -> LiveSource | None:
    return lab.source if isinstance(lab.source, LiveSource) else None


def _needed_source(lab: Lab) -> LiveSource:
    if not (source := live_source(lab)):
        raise InputError("That is for live input. Choose Connect in the File menu.")
    return source


class AskWhatToConnect:
    def apply(self, lab: Lab) -> None:
        ShowDialog(ConnectDialog()).apply(lab)


@dataclass(frozen=True)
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
        if (source := live_source(lab)) and not source.revision:
            lab.layout.body = "aircraft" if source.stream.link.page_url else source.stream.log.body


class Disconnect:
    def apply(self, lab: Lab) -> None:
        lab.source.close()


class GoLive:
    def apply(self, lab: Lab) -> None:
        lab.source.seek(lab.source.end_s)
        lab.playback.resume()


class ZeroHeading:
    def apply(self, lab: Lab) -> None:
        _needed_source(lab).zero_heading()


@dataclass(frozen=True)
class ReadStreamWith:
    """Add these fields of LogOptions to the stream's, and remember them for this sender. None forgets them all."""

    settings: Mapping[str, Any] | None

    def apply(self, lab: Lab) -> None:
        from viewer.formats.logs import LogOptions
        from viewer.formats.logs.options import for_other_rows
        from viewer.streams import connections

        source = _needed_source(lab)
        stream, options = source.stream, None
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


@dataclass(frozen=True)
class TakeGesture:
    """The sensor is being held as the dialog asks."""

    dialog: AxesDialog

    def apply(self, lab: Lab) -> None:
        from viewer.streams.axes import GESTURES, find_convention

        dialog, stream = self.dialog, _needed_source(lab).stream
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
