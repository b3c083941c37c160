"""The one question that a log leaves open, with its answers as buttons."""

from viewer.app.commands.dialogs import QuestionDialog
from viewer.app.commands.logs import AnswerQuestion
from viewer.app.lab import Lab
from viewer.app.readouts.log_words import in_window_terms
from viewer.formats.errors import InputError
from viewer.ui.dialogs.base import Form
from viewer.ui.widgets import controls, layout, text
from viewer.ui.widgets.style import SMALL


class QuestionForm(Form):
    title = "A question about this log"

    def __init__(self, dialog: QuestionDialog, lab: Lab) -> None:
        if dialog.reference:
            self.title = "A question about the reference"
        self._dialog = dialog
        self._problem = ""

    def draw(self, lab: Lab) -> None:
        dialog, question = self._dialog, self._dialog.question
        text.note(dialog.path.name)
        text.paragraph(question.words[0].upper() + question.words[1:])
        layout.gap(2)
        for place, answer in enumerate(question.answers):
            with layout.scope(str(place)):
                if controls.button(text.as_label(answer.label), width=-0.001, is_flat=False):
                    lab.request(AnswerQuestion(dialog, answer.settings))
        if question.typed:
            self._draw_field(lab, question.typed)
        if self._problem:
            text.warning(self._problem)
        layout.gap(2)
        if controls.button("Show me the columns…", is_flat=False, size=SMALL):
            lab.request(AnswerQuestion(dialog, None))

    def _draw_field(self, lab: Lab, field: str) -> None:
        from viewer.formats.logs.options import BY_FIELD, parse_override

        typed = controls.text_field("answer", "", hint=f"{BY_FIELD[field].label}: type another, and press Enter")
        if typed and typed.strip():
            try:
                lab.request(AnswerQuestion(self._dialog, {field: parse_override(field, typed)}))
            except InputError as error:
                self._problem = in_window_terms(str(error))
