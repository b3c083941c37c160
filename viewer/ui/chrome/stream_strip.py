"""The strip above a live picture, and the words that stand there when nothing moves."""

from typing import TYPE_CHECKING

from viewer.app.commands.dialogs import PhoneDialog
from viewer.app.commands.live import Connect, Disconnect, FindAxes, GoLive
from viewer.app.commands.messages import ShowDialog
from viewer.app.input.actions import ACTIONS
from viewer.app.lab import Command, Lab
from viewer.app.readouts.verdict import Tone, Verdict
from viewer.scene.camera import Rect
from viewer.ui.widgets import controls, layout, text
from viewer.ui.widgets.style import SMALL

if TYPE_CHECKING:
    from viewer.streams.stream import Stream

HEIGHT = 38.0
_MARGIN = 12.0


def stream_verdict(stream: "Stream") -> Verdict | None:
    if not (trouble := stream.trouble()):
        return None
    if (question := stream.question) and question.answers and not stream.link.problem:
        return Verdict(Tone.WAITING, trouble.headline, "Answer it under “Live input”, in the sidebar.")
    retry = " It connects by itself when it can." if stream.link.problem else ""
    return Verdict(Tone.BAD if trouble.is_failure else Tone.WAITING, trouble.headline, trouble.advice + retry)


def _state(lab: Lab, stream: "Stream") -> str:
    if stream.is_closed:
        return "Disconnected"
    if stream.link.has_ended and not stream.link.has_news:
        return "Ended"
    if not lab.is_playing or not lab.source.is_following:
        return "Recording"
    if stream.trouble():
        return "Waiting"
    return "Live" if lab.source.is_growing or (stream.link.page_url and stream.recording.size) else "Silent"


def _buttons(lab: Lab, stream: "Stream", state: str) -> dict[str, Command]:
    """From the right, so that those that come and go move no other."""
    buttons: dict[str, Command] = {}
    if stream.address.kind != "-":
        again = Connect(str(stream.address), stream.given)
        buttons |= {"Connect again": again} if stream.is_closed else {"Disconnect": Disconnect()}
    if stream.link.page_url and not stream.is_closed:
        buttons["QR code"] = ShowDialog(PhoneDialog())
    elif stream.recording.size and state not in ("Disconnected", "Ended"):
        buttons["Find my axes"] = FindAxes()
    if stream.recording.size:
        buttons["Zero heading"] = ACTIONS["zero_heading"].command
    return buttons | ({"Back to live": GoLive()} if state == "Recording" else {})


def draw_stream_strip(lab: Lab, stream: "Stream", rect: Rect) -> None:
    palette, state = lab.palette, _state(lab, stream)
    with layout.region("stream", rect):
        layout.rule(rect.x, rect.bottom - 1, rect.right, rect.bottom - 1)
        right = rect.right - _MARGIN
        for words, command in _buttons(lab, stream, state).items():
            right -= (width := text.measure(words, SMALL).x + 18) + 4
            layout.move_to(right + 4, rect.y + 7)
            if controls.button(words, words == "Back to live", width, is_flat=False, size=SMALL):
                lab.request(command)
        left = rect.x + _MARGIN
        text.put(left, rect.y + 12, state, palette.accent if state == "Live" else palette.warning, SMALL, bold=True)
        left += text.measure(state, SMALL, True).x + _MARGIN
        rate_hz = stream.rate_hz if lab.source.is_growing else 0
        rate = f"{rate_hz:.{1 if 0 < rate_hz < 9 else 0}f} Hz"
        made = f". {stream.decoder.method}" if stream.decoder.method else ""
        figures = text.shortened(f"{rate}, {stream.dropped:,} dropped{made}", right - left, SMALL)
        text.put(left, rect.y + 12, figures, palette.dim, SMALL)
