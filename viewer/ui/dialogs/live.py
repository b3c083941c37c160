"""The dialogs of live input: what to connect to, the phone's QR code, and the gestures that find a sensor's axes."""

from functools import lru_cache
from itertools import groupby

from viewer.app.commands.dialogs import AxesDialog, ConnectDialog, PhoneDialog
from viewer.app.commands.live import Connect, TakeGesture
from viewer.app.commands.messages import CloseDialog
from viewer.app.lab import Lab
from viewer.formats.errors import InputError
from viewer.ui.dialogs.base import Form
from viewer.ui.widgets import controls, layout, text
from viewer.ui.widgets.style import LEAD, SMALL, TITLE, current

_USUAL = (
    {"MAVLink, UDP 14550": "udp:14550", "ArduPilot SITL, TCP 5760": "tcp:127.0.0.1:5760"},
    {"FlightGear, UDP 5550": "udp:5550", "Teleplot, UDP 47269": "udp:47269", "JSON, UDP 9870": "udp:9870"},
)
_MOST_LISTED = 4
_LOOK_EVERY_S = 1.5
_QR_SIDE, _QR_BORDER = 290.0, 4


class ConnectForm(Form):
    title = "Connect to live input"

    def __init__(self, dialog: ConnectDialog, lab: Lab) -> None:
        from viewer.streams.connections import recent_connections

        self._recent = [*recent_connections()][:_MOST_LISTED]
        self._problem = ""
        self._ports: dict[str, str] = {}
        self._look_at_s = 0.0

    def _look_for_ports(self) -> None:
        from viewer.streams.links.serial_port import list_ports

        self._ports = {f"{port} {kind[:40]}".strip(): f"serial:{port}" for port, kind in list_ports().items()}

    def draw(self, lab: Lab) -> None:
        if lab.clock.now_s >= self._look_at_s:
            self._look_at_s = lab.clock.now_s + _LOOK_EVERY_S
            self._look_for_ports()
        if controls.main_button("A phone, by QR code", -0.001):
            lab.request(Connect("phone"))
        text.subtitle("Serial ports")
        for label in [*self._ports][:_MOST_LISTED]:
            _offer(lab, {label: self._ports[label]})
        if not self._ports:
            text.note("None found. Plug the board in.")
        text.subtitle("Programs on this computer")
        for row in _USUAL:
            _offer(lab, row)
        if self._recent:
            text.subtitle("Recent")
            with layout.scope("recent"):
                for start in (0, 2):
                    _offer(lab, {address: address for address in self._recent[start : start + 2]})
        text.subtitle("Or type one, and press Enter")
        if typed := controls.text_field("source", "", hint="serial:PORT[:BAUD], udp:[HOST:]PORT or tcp:HOST:PORT"):
            self._take(lab, typed)
        if self._problem:
            text.warning(self._problem)

    def _take(self, lab: Lab, typed: str) -> None:
        from viewer.streams.address import parse_address

        try:
            if parse_address(typed).kind == "-":
                raise InputError("Standard input is for the command line: program | gimbal-lab live -")
            lab.request(Connect(typed))
        except InputError as error:
            self._problem = str(error)


def _offer(lab: Lab, addresses: dict[str, str]) -> None:
    labelled = {text.as_label(label): address for label, address in addresses.items()}
    if labelled and (clicked := controls.button_row(*labelled)):
        lab.request(Connect(labelled[clicked]))


@lru_cache(maxsize=1)
def _dark_runs(url: str) -> tuple[int, list[tuple[int, int, int]]]:
    """Return the code's size, and the row, start and end of each run of dark squares."""
    from viewer.streams.links.phone import qr_code

    rows, runs = qr_code(url), []
    for y, row in enumerate(rows):
        for is_dark, run in groupby(range(len(row)), row.__getitem__):
            places = [*run]
            runs += [(y, places[0], places[-1] + 1)] if is_dark else []
    return len(rows), runs


def _draw_qr_code(url: str) -> None:
    """Always dark on white, and in whole pixels, so that any camera reads it."""
    size, runs = _dark_runs(url)
    box, pixel = layout.claim(_QR_SIDE), 1 / current.scale
    square = max(_QR_SIDE / (size + 2 * _QR_BORDER) // pixel, 1) * pixel
    side = square * (size + 2 * _QR_BORDER)
    left, top = (box.x + (box.width - side) / 2) // pixel * pixel, box.y // pixel * pixel
    layout.rule(left, top, left + side, top + side, (1, 1, 1))
    left, top = left + _QR_BORDER * square, top + _QR_BORDER * square
    for row, start, end in runs:
        layout.rule(left + start * square, top + row * square, left + end * square, top + (row + 1) * square, (0, 0, 0))


class PhoneForm(Form):
    title = "Scan this with your phone"
    width = 620.0

    def __init__(self, dialog: PhoneDialog, lab: Lab) -> None:
        pass

    def draw(self, lab: Lab) -> None:
        if not lab.source.stream:
            return
        link = lab.source.stream.link
        if link.problem or not link.page_url:
            text.warning(link.problem or "Starting…")
            return
        _draw_qr_code(link.page_url)
        text.paragraph(link.page_url, size=SMALL)
        if link.page_url.startswith("https://127."):
            text.warning("This address works only on this computer. For a phone, join a network, and connect again.")
        text.paragraph(
            "The phone must be on the same network. Its browser warns of the certificate, which this computer has just "
            "made: choose to go on, and tap Start."
        )
        text.note("This has been tested in a browser with emulated sensors, and never on a real phone.")


class AxesForm(Form):
    title = "Find my axes"

    def __init__(self, dialog: AxesDialog, lab: Lab) -> None:
        self._dialog = dialog

    def draw(self, lab: Lab) -> None:
        from viewer.streams.axes import GESTURES

        dialog, stream = self._dialog, lab.source.stream
        if dialog.found:
            text.paragraph(f"{dialog.found}.", lab.palette.accent, LEAD)
            text.paragraph("Click Done, bank it to the right, and see that the picture follows.")
            is_kept = stream and stream.address.kind != "-"
            text.note(f"{'It is remembered for this sensor. ' if is_kept else ''}As flags: {dialog.flags}")
            if controls.main_button("Done"):
                lab.request(CloseDialog())
            return
        text.note(f"Gesture {len(dialog.poses) + 1} of {len(GESTURES)}. Choose any edge of the sensor as its nose.")
        box = layout.claim(3 * TITLE)  # Of one height, so that the button stays under the pointer.
        text.put(box.x, box.y, GESTURES[len(dialog.poses)], lab.palette.text, TITLE, wrap=box.width)
        if not lab.source.is_growing:
            text.warning("No data arrives from the sensor.")
        elif controls.main_button("Take this position"):
            lab.request(TakeGesture(dialog))
        if dialog.problem:
            text.warning(dialog.problem)
