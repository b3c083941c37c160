"""Draws the lab's dialog, as a plate in the middle of the window."""

from collections.abc import Callable
from functools import partial
from typing import Any

from imgui_bundle import imgui

from viewer.app.commands.dialogs import (
    AboutDialog,
    AxesDialog,
    ConnectDialog,
    ExportDialog,
    FileDialog,
    GalleryDialog,
    KeysDialog,
    LogDialog,
    PhoneDialog,
    QuestionDialog,
    WelcomeDialog,
)
from viewer.app.commands.messages import CloseDialog
from viewer.app.lab import Dialog, Lab
from viewer.scene.camera import Rect
from viewer.ui.dialogs.base import Form
from viewer.ui.dialogs.export import ExportForm, usual_choices
from viewer.ui.dialogs.files import file_form
from viewer.ui.dialogs.gallery import GalleryForm
from viewer.ui.dialogs.help import AboutForm, WelcomeForm
from viewer.ui.dialogs.keys import KeysForm
from viewer.ui.dialogs.live import AxesForm, ConnectForm, PhoneForm
from viewer.ui.dialogs.log import LogForm
from viewer.ui.dialogs.question import QuestionForm
from viewer.ui.thumbnails import Thumbnails
from viewer.ui.widgets import controls, layout, text
from viewer.ui.widgets.style import LEAD

_FORMS: dict[type[Dialog], Callable[[Any, Lab], Form]] = {
    AboutDialog: AboutForm,
    AxesDialog: AxesForm,
    ConnectDialog: ConnectForm,
    FileDialog: file_form,
    KeysDialog: KeysForm,
    LogDialog: LogForm,
    PhoneDialog: PhoneForm,
    QuestionDialog: QuestionForm,
    WelcomeDialog: WelcomeForm,
}


class DialogPlate:
    """Call `draw` last in every frame. It makes a new form whenever the lab has a new dialog."""

    def __init__(self, thumbnails: Thumbnails) -> None:
        self._forms = _FORMS | {
            GalleryDialog: partial(GalleryForm, thumbnails=thumbnails),
            ExportDialog: partial(ExportForm, choices=usual_choices()),
        }
        self._dialog: Dialog | None = None
        self._form: Form | None = None

    def draw(self, lab: Lab, window: Rect) -> None:
        if lab.dialog is not self._dialog:
            if imgui.is_popup_open("", imgui.PopupFlags_.any_popup):
                imgui.internal.close_popup_to_level(0, True)
            self._dialog = lab.dialog
            self._form = self._forms[type(lab.dialog)](lab.dialog, lab) if lab.dialog else None
        form = self._form
        if not (form and layout.begin_modal(form.title, window, min(form.width, window.width))):
            return
        corner = imgui.get_cursor_screen_pos()
        text.put(corner.x, corner.y + 2, form.title, lab.palette.text, LEAD, bold=True)
        imgui.set_cursor_pos_x(imgui.get_window_width() - 78)
        if controls.button("Close", width=60, is_flat=False):
            lab.request(CloseDialog())
        layout.gap(2)
        form.draw(lab)
        imgui.end_popup()
