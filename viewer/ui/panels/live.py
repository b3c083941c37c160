"""How a live stream is read, and its raw lines."""

import textwrap
from typing import TYPE_CHECKING

from viewer.app.commands.live import ReadStreamWith
from viewer.app.lab import Lab
from viewer.app.readouts.log_words import FRAME_LABELS
from viewer.ui.panels.base import Panel
from viewer.ui.panels.log import TOPIC_WIDTH, draw_findings
from viewer.ui.widgets import controls, layout, readouts, text
from viewer.ui.widgets.style import SMALL

if TYPE_CHECKING:
    from viewer.streams.stream import Stream

_RAW_ROWS = 5
_ROW_LETTERS = 38


def _raw_rows(lines: list[str]) -> list[str]:
    """Return the newest lines that fit, with long ones wrapped. The count is fixed, so that what is below stays put."""
    rows: list[str] = []
    for line in reversed(lines):
        printable = "".join(letter if letter.isprintable() else " " for letter in line[: _RAW_ROWS * _ROW_LETTERS])
        parts = textwrap.wrap(printable, _ROW_LETTERS, break_on_hyphens=False)[:_RAW_ROWS]
        if len(parts) + len(rows) > _RAW_ROWS:
            break
        rows = parts + rows
    return rows + [""] * (_RAW_ROWS - len(rows)) if rows else []


def _draw_live(lab: Lab) -> None:
    stream = lab.source.stream
    assert stream
    if (question := stream.question) and question.answers and not stream.is_closed:
        text.warning(question.words[0].upper() + question.words[1:])
        for answer in question.answers:
            if controls.button_row(text.as_label(answer.label.partition(": ")[0])):
                lab.request(ReadStreamWith(answer.settings))
    readouts.fact("source", ", ".join(filter(None, (stream.name, stream.link.detail))), TOPIC_WIDTH)
    for words in _raw_rows([*stream.raw_lines]):
        row = layout.claim(SMALL)
        text.put(row.x, row.y, text.shortened(words, row.width, SMALL), lab.palette.dim, SMALL)
    if stream.decoder.log:
        if not stream.is_closed:
            _draw_choices(lab, stream)
        if stream.decoder.log.unknowns and not stream.options.frame:
            remedy = "" if stream.is_closed else " “Find my axes” settles them with four gestures."
            text.warning(f"The sensor's axes are only a guess.{remedy}")
        for warning in stream.decoder.log.warnings:
            text.warning(warning)
        draw_findings(stream.decoder.log)


def _draw_choices(lab: Lab, stream: "Stream") -> None:
    log = stream.decoder.log
    assert log
    if rows := stream.other_rows and controls.dropdown("Or show", "another sender", stream.other_rows, TOPIC_WIDTH):
        lab.request(ReadStreamWith({"rows": rows}))
    frames = {label: name for name, label in FRAME_LABELS.items()}
    if picked := controls.dropdown("Frame", FRAME_LABELS.get(log.frame, log.frame), frames, TOPIC_WIDTH):
        lab.request(ReadStreamWith({"frame": frames[picked]}))
    if not log.gyro_only and controls.switch("Inverse", log.is_inverted) is not None:
        lab.request(ReadStreamWith({"invert": not log.is_inverted, "no_invert": log.is_inverted}))
    if stream.is_read_as_remembered:
        text.note("It is read as it was the last time.")
    if any(vars(stream.options).values()) and not stream.link.frame and controls.button_row("Detect it again"):
        lab.request(ReadStreamWith(None))


LIVE_PANEL = Panel(
    "live", "Live input", _draw_live, lambda lab: bool(lab.source.stream) and not lab.layout.is_presenting
)
