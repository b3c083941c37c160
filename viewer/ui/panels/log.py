"""What was understood of a log, and of the one that it is checked against."""

import re
from pathlib import Path
from typing import TYPE_CHECKING

from viewer.analysis.wording import AGAINST
from viewer.app.commands.checking import CheckAgainst
from viewer.app.commands.logs import OpenLog
from viewer.app.commands.pointing import AskAboutColumns
from viewer.app.lab import Lab
from viewer.app.readouts.log_words import in_window_terms
from viewer.app.testing.references import flags_of, own_references
from viewer.ui.panels.base import Panel
from viewer.ui.widgets import controls, readouts, text
from viewer.ui.widgets.glossary import tooltip

if TYPE_CHECKING:
    from viewer.formats.logs import Log

TOPIC_WIDTH = 92.0
_SHORT_TOPICS = {"quaternion order": "order", "rotation vector": "axis × angle"}
_REASON = re.compile(r"(, (which|since|as |by |though|counted|[xyz] )|: ).*")


def offer_own_references(lab: Lab) -> None:
    references = own_references(lab.source.log_import) if lab.source.log_import else {}
    for part, reference in references.items():
        if controls.button_row(f"Check against its {part}"):
            lab.request(CheckAgainst(reference))


def _without_repeats(names: str) -> str:
    """Of orientation.x, orientation.y and so on, only the first needs its whole name."""
    first, *others = names.split(", ")
    stem = re.match(r".+\.|.+(?=\[)|", first)
    return ", ".join([first, *(name.removeprefix(stem[0] if stem else "") for name in others)])


def draw_findings(log: "Log") -> None:
    for finding in log.understood:
        # The reason for each is in its tooltip.
        value = _without_repeats(_REASON.sub("", finding.value)) + " (assumed)" * finding.assumed
        readouts.fact(_SHORT_TOPICS.get(finding.topic, finding.topic), value, TOPIC_WIDTH)
        tooltip(finding.value)


def _draw_log(lab: Lab) -> None:
    log_import = lab.source.log_import
    assert log_import
    log = log_import.log
    for doubt in (*log.warnings, *log.unknowns):
        text.warning(in_window_terms(doubt))
    readouts.fact("samples", f"{len(log.time_s):,}, over {log.time_s[-1]:.6g} s", TOPIC_WIDTH)
    draw_findings(log)
    for note in log.notes:
        if note not in log.warnings:
            text.note(in_window_terms(note).partition(" It also has ")[0])
    if log.other_rows and (
        rows := controls.dropdown("Or play", "another part", map(text.as_label, log.other_rows), TOPIC_WIDTH)
    ):
        from viewer.formats.logs.options import for_other_rows

        lab.request(OpenLog(log_import.path, for_other_rows(log_import.options, rows.replace("\u200a", ""))))
    if controls.button_row("Read it another way…"):
        lab.request(AskAboutColumns(log_import.path, log_import.options))


def _draw_played_log(lab: Lab) -> None:
    offer_own_references(lab)
    _draw_log(lab)


def _draw_checked_log(lab: Lab) -> None:
    log_import = lab.source.log_import
    assert log_import
    if log_import.log.is_mended and lab.bench.against:
        text.warning("It is checked as it is written. The other views play its inverse, as below.")
    _draw_log(lab)


def _draw_reference(lab: Lab) -> None:
    reference = lab.bench.against
    if not reference:
        text.note("No reference has been chosen.")
        return
    checked = lab.bench.check_of(lab.source)
    trace = checked.files.reference if checked else None
    is_log = not trace.flown if trace else Path(reference.path).suffix.lower() not in ("", ".toml")
    if is_log and controls.button_row("Read the reference another way…"):
        lab.request(AskAboutColumns(Path(reference.path), reference.reading, reference=reference))
    if flags := flags_of(reference.reading, AGAINST):
        text.note(f"Read with {' '.join(flags)}")
    for line in trace.account if trace else ():
        text.note(in_window_terms(" ".join(line.split())))


def _applies(lab: Lab) -> bool:
    return lab.source.log_import is not None and not lab.layout.is_presenting


LOG_PANEL = Panel("log", "How the log was read", _draw_played_log, _applies)
CHECKED_LOG_PANEL = LOG_PANEL._replace(draw=_draw_checked_log)
REFERENCE_PANEL = Panel("reference", "How the reference was read", _draw_reference)
