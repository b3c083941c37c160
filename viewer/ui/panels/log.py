"""What was understood of a log."""

from typing import TYPE_CHECKING

from viewer.ui import controls, widgets
from viewer.ui.log_source import LogSource
from viewer.ui.panels import Panel
from viewer.ui.style import SMALL

if TYPE_CHECKING:
    from viewer.ui.lab import Lab


def _draw(lab: "Lab") -> None:
    source = lab.source
    assert isinstance(source, LogSource)
    if controls.buttons("Read it another way…"):
        from viewer.ui.log_dialog import LogDialog

        lab.dialog = LogDialog(source.path, source.options)
    widgets.note(f"{source.name}: {len(source.log.time_s):,} rows")
    for finding in source.log.understood:
        colour = lab.palette.warning if finding.assumed else None
        widgets.text(f"{finding.topic}: {finding.value}{' (assumed)' * finding.assumed}", colour, SMALL)
    for note in source.log.notes:
        widgets.note(note)


LOG_PANEL = Panel("log", "How the log was read", _draw, lambda lab: isinstance(lab.source, LogSource))
