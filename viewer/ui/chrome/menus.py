"""What is in each menu."""

from datetime import datetime
from typing import get_args

from imgui_bundle import imgui

from viewer.app.commands.dialogs import AboutDialog, WelcomeDialog
from viewer.app.commands.exporting import AskHowToExport
from viewer.app.commands.lessons import ShowGallery
from viewer.app.commands.live import AskWhatToConnect
from viewer.app.commands.messages import ShowDialog
from viewer.app.commands.opening import OpenFile, OpenModel, ShowDocument, UseModel
from viewer.app.commands.recent import OpenRecentFlight
from viewer.app.commands.saving import ASK_TO_EXPORT_TRACE, ASK_TO_SAVE_SET_UP
from viewer.app.commands.testing import ASK_TO_RUN_CODE, ASK_TO_RUN_PROGRAM, ASK_TO_START_CODE, CloseCode
from viewer.app.commands.viewing import ChangeSetting, ChooseBody, ShowOverlay
from viewer.app.input import keymap
from viewer.app.input.actions import ACTIONS
from viewer.app.lab import Command, Lab, UserModel
from viewer.formats.models.axes import MODEL_AXES
from viewer.formats.scenarios.document import Document, built_in_scenarios
from viewer.formats.scenarios.recent_flights import MOST_BYTES, MOST_FLIGHTS
from viewer.formats.settings import Overlay, Quality
from viewer.scene.bodies import BODIES
from viewer.streams.recent import MOST_STREAMS, recent_streams
from viewer.ui.widgets import controls, style, text
from viewer.ui.widgets.glossary import explain_item

_TEXT_SIZES = (0.8, 1.0, 1.15, 1.3, 1.5, 2.0)


def _item(lab: Lab, label: str, command: Command, is_on: bool = False, shortcut: str = "") -> None:
    if imgui.menu_item_simple(label, shortcut, is_on):
        lab.request(command)
    explain_item(label)


def _action_item(lab: Lab, name: str, is_on: bool = False) -> None:
    _item(lab, ACTIONS[name].label, ACTIONS[name].command, is_on, keymap.first_caption(lab, name))


def _file_menu(lab: Lab) -> None:
    _item(lab, "New flight", ShowDocument(Document()))
    _action_item(lab, "open")
    _item(lab, "Connect…", AskWhatToConnect())
    if imgui.begin_menu("Recent flights"):
        _recent_flights(lab)
        imgui.end_menu()
    if imgui.begin_menu("Built-in scenarios"):
        for name, path in built_in_scenarios().items():
            _item(lab, name, OpenFile(path))
        imgui.end_menu()
    if imgui.begin_menu("Your simulator"):
        _item(lab, "Run a Python file…", ASK_TO_RUN_CODE)
        _item(lab, "Run a compiled program or Octave script…", ASK_TO_RUN_PROGRAM)
        _item(lab, "Start from ours…", ASK_TO_START_CODE)
        if lab.bench.code:
            _item(lab, "Close it", CloseCode())
        imgui.end_menu()
    imgui.separator()
    _item(lab, "Save set-up…", ASK_TO_SAVE_SET_UP)
    _action_item(lab, "save_flight")
    _item(lab, "Export trace…", ASK_TO_EXPORT_TRACE)
    _action_item(lab, "save_picture")
    _item(lab, "Export video…", AskHowToExport(is_video=True))
    imgui.separator()
    _action_item(lab, "copy")
    _action_item(lab, "paste")
    imgui.separator()
    _action_item(lab, "quit")


def _recent_flights(lab: Lab) -> None:
    source, folder = lab.source, lab.recent_flights.folder
    growing = source.kept_path if source.stream and not source.stream.is_closed else None
    entries: list[tuple[datetime, str, Command]] = [
        (flight.began, f"{flight.title} ({flight.duration_s:.0f} s)", OpenRecentFlight(flight.path, flight.title))
        for flight in lab.recent_flights.listing()
    ]
    streams = recent_streams(folder) if folder else ()
    entries += [(each.began, each.title, OpenFile(each.path)) for each in streams if each.path != growing]
    for index, (began, title, command) in enumerate(sorted(entries, key=lambda entry: entry[0], reverse=True)):
        _item(lab, f"{title}###{index}", command, shortcut=f"{began:%d %b, %H:%M:%S}")
    if entries:
        imgui.separator()
    imgui.text_disabled(f"The last {MOST_FLIGHTS} that you flew are kept, up to {MOST_BYTES >> 20} MB,")
    imgui.text_disabled(f"and the last {MOST_STREAMS} live streams.")


def _view_menu(lab: Lab) -> None:
    settings = lab.settings
    _action_item(lab, "theme")
    _action_item(lab, "presentation", lab.layout.is_presenting)
    _action_item(lab, "full_screen", lab.layout.is_full_screen)
    _action_item(lab, "plots", lab.view_layout.has_plots)
    _action_item(lab, "equations", bool(lab.view_layout.equations))
    imgui.separator()
    for camera in ("home", "front", "side", "top", "chase"):
        _action_item(lab, f"camera_{camera}")
    imgui.separator()
    if imgui.begin_menu("Show"):
        _overlay_switches(lab)
        imgui.end_menu()
    if imgui.begin_menu("Text size"):
        _text_sizes(lab)
        imgui.end_menu()
    if imgui.begin_menu("Edge smoothing"):
        for quality in get_args(Quality):
            _item(lab, quality.title(), ChangeSetting("quality", quality), quality == settings.quality)
        imgui.end_menu()
    if imgui.begin_menu("Body"):
        for body in BODIES:
            _item(lab, body.title(), ChooseBody(body), body == lab.layout.body and not lab.user_model)
        imgui.end_menu()
    if imgui.begin_menu("Your model", lab.user_model is not None) and lab.user_model:
        _model_menu(lab, lab.user_model)
        imgui.end_menu()
    imgui.separator()
    for name, label in (("continuous_angles", "Continuous angles"), ("pause_at_switch", "Pause at each A/B switch")):
        is_on = getattr(settings, name)
        _item(lab, label, ChangeSetting(name, not is_on), is_on)


def _text_sizes(lab: Lab) -> None:
    """Only those that this window has room for, and then the largest that it has."""
    largest = style.current.largest_text_size
    sizes = [size for size in _TEXT_SIZES if size <= largest]
    if sizes[-1] + 0.02 < largest < _TEXT_SIZES[-1]:
        sizes.append(largest)
    in_force = min(lab.settings.ui_scale, largest)
    for size in sizes:
        _item(lab, f"{size:.0%}", ChangeSetting("ui_scale", size), size == in_force)
    if largest < _TEXT_SIZES[-1]:
        imgui.text_disabled("A larger window has room for more.")


def _overlay_switches(lab: Lab) -> None:
    hidden = lab.look.hidden
    for name in get_args(Overlay):
        is_shown = controls.switch(name.capitalize(), name not in hidden)
        if is_shown is not None:
            lab.request(ShowOverlay(name, is_shown))


def _model_menu(lab: Lab, model: UserModel) -> None:
    imgui.dummy((330, 1))
    text.note(model.path.name)
    # Choosing the other's axis swaps the two, so that they always stay square.
    if nose := controls.choice("Nose axis", model.nose, MODEL_AXES):
        lab.request(OpenModel(model.path, nose, model.nose if nose[1] == model.up[1] else model.up))
    if up := controls.choice("Up axis", model.up, MODEL_AXES):
        lab.request(OpenModel(model.path, model.up if up[1] == model.nose[1] else model.nose, up))
    if controls.button_row("Use the built-in body"):
        lab.request(UseModel(None))


def _help_menu(lab: Lab) -> None:
    _item(lab, "Lessons…", ShowGallery())
    _item(lab, "Start here", ShowDialog(WelcomeDialog()))
    _action_item(lab, "keys")
    _item(lab, "About Gimbal Lab", ShowDialog(AboutDialog()))


MENUS = {"File": _file_menu, "View": _view_menu, "Help": _help_menu}
