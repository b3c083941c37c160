"""Windows and macOS from any system. The events are those in the source of pyglet's back ends."""

import errno
import math
import os
import re
import subprocess
import sys
from types import SimpleNamespace

import pytest
from imgui_bundle import imgui

from tests.conftest import virtual_screen
from tests.support import ROOT
from viewer.app.input import keymap
from viewer.cli import main as cli
from viewer.window.keys import key
from viewer.window.opening import first_size
from viewer.window.systems import Linux, MacOS, Windows, macos
from viewer.window.systems.base import screen_of

CODES = {
    "s": 0x01,
    "d": 0x02,
    "e": 0x0E,
    "2": 0x13,
    "3": 0x14,
    "=": 0x18,
    "f": 0x03,
    "v": 0x09,
    "up": 0x7E,
    "cmd": 0x37,
}


class Mac:
    """Sends what cocoa/pyglet_view.py does, while the window's current event has the key's code."""

    def __init__(self, user):
        self.user, self.code = user, 0
        event = SimpleNamespace(type=lambda: 10, keyCode=lambda: self.code)
        user._nswindow = SimpleNamespace(currentEvent=lambda: event)

    def down(self, place, symbol, modifiers=0, text=""):
        self.code = CODES[place]
        if text:
            self.user.input.on_text(text)  # Cocoa sends it before the key.
        self.user.input.on_key_press(symbol, modifiers)
        self.user.settle()

    def up(self, place, symbol, modifiers=0):
        self.code = CODES[place]
        self.user.input.on_key_release(symbol, modifiers)
        self.user.settle()

    def tap(self, place, symbol, text=""):
        self.down(place, symbol, text=text)
        self.up(place, symbol)

    def command(self, place, symbol, modifiers=0):
        """No key-up comes for the letter."""
        self.down("cmd", key.LCOMMAND, key.MOD_COMMAND)
        self.down(place, symbol, key.MOD_COMMAND | modifiers)
        self.up("cmd", key.LCOMMAND)


@pytest.fixture
def mac(new_user):
    return Mac(new_user(system=MacOS()))


def test_a_flight_key_let_go_under_cmd_does_not_stick(mac):
    mac.down("up", key.UP, key.MOD_FUNCTION)
    mac.down("cmd", key.LCOMMAND, key.MOD_COMMAND)
    mac.up("cmd", key.LCOMMAND)
    mac.user.wait(2)
    assert mac.user.impulses == [(0, 0.2, 0)]


def test_cmd_v_in_a_field_pastes_once_and_again(mac):
    mac.user.lab.clipboard.write("1")
    mac.user.click("Body and pulse size", "Pulse, N m s0")
    imgui.get_io().config_mac_osx_behaviors = True  # ImGui sets it itself on a Mac.
    for _ in range(2):
        mac.command("v", key.V)
        mac.user.rest()
    mac.user.press("enter")
    assert mac.user.lab.source.model.keys.impulse == 11


def test_keys_with_no_symbol_go_by_their_place(mac):
    mac.tap("d", None, "в")
    mac.tap("e", None, "у")
    mac.tap("2", None, "é")
    mac.user.wait(1)
    assert mac.user.impulses == [(0.2, 0, 0), (0, 0, 0.2)]
    assert mac.user.lab.view.orbit.azimuth_deg == 90
    mac.tap("3", key.DOUBLEQUOTE, '"')
    assert mac.user.lab.view.orbit.elevation_deg == -90
    mac.command("s", None)
    mac.tap("d", None, "в")
    mac.user.press("enter")
    assert mac.user.notices.startswith("Saved в.toml in")


def test_a_key_that_shift_renames_while_it_is_down_is_released(mac):
    mac.user.lab.preferences.change(keys={"roll_right": ("EQUAL",)})
    mac.down("=", key.EQUAL)
    mac.up("=", key.PLUS, key.MOD_SHIFT)
    mac.user.wait(2)
    assert len(mac.user.impulses) == 1


def test_scrolling_goes_the_same_way_as_elsewhere(mac):
    mac.user.input.on_mouse_scroll(800, 400, 0, -1)  # pyglet negates Cocoa's deltaY.
    mac.user.settle()
    assert mac.user.lab.view.orbit.zoom > 1


def test_shortcuts_read_cmd_and_full_screen_does_not_need_f11(mac):
    lab = mac.user.lab
    assert [keymap.first_caption(lab, name) for name in ("save_flight", "full_screen")] == ["Cmd+S", "Cmd+F"]
    mac.command("f", key.F, key.MOD_CTRL)
    assert lab.layout.is_full_screen


def test_quit_from_the_dock_saves_before_cocoa_ends_the_process(monkeypatch):
    methods, observers, saves = {}, {}, []
    centre = SimpleNamespace(
        addObserver_selector_name_object_=lambda observer, selector, name, _: observers.update({name: selector})
    )
    instance = SimpleNamespace(alloc=lambda: instance, init=lambda: instance, defaultCenter=lambda: centre)
    # pyglet makes a method's selector from its name.
    subclass = SimpleNamespace(
        method=lambda _: lambda method: methods.update({method.__name__.replace("_", ":"): method})
    )
    cocoa = SimpleNamespace(
        ObjCSubclass=lambda *_: subclass, ObjCClass=lambda _: instance, get_NSString=str, get_selector=str
    )
    monkeypatch.setattr(macos, "_cocoa", lambda: cocoa)
    MacOS().on_forced_exit(lambda: saves.append(True))
    methods[observers["NSApplicationWillTerminateNotification"]](instance, None)
    assert saves == [True]


def test_the_macs_key_codes_are_those_that_pyglet_lists():
    import pyglet

    source = (ROOT / pyglet.__path__[0] / "libs/darwin/quartzkey.py").read_text()
    listed = {int(code, 16): name.upper() for name, code in re.findall(r"QZ_(\w) = (0x\w+)", source)}
    assert len(listed) == 36
    assert {code: macos._US_KEYS[code] for code in listed} == listed


def test_on_windows_a_russian_layouts_signs_go_by_their_place(new_user):
    user = new_user(system=Windows())
    for event in (user.input.on_key_press, user.input.on_key_release):
        event(key.user_key(0xBE), 0)
    user.settle()
    assert user.flight.state.step == 1


def test_the_number_pad_works_with_num_lock_on_or_off(user):
    user.press("num_3", "num_add", "num_left", "num_decimal")
    assert (user.lab.view.orbit.elevation_deg, user.lab.playback.speed) == (-90, 2)
    assert (user.impulses, user.flight.state.step) == ([(-0.2, 0, 0)], 1)


@pytest.mark.parametrize(("screen", "scale"), [((1920, 1080), 1.5), ((1920, 1080), 1.25), ((1366, 768), 1)])
def test_the_first_window_fits_above_the_task_bar(screen, scale):
    width, height = first_size(screen, scale)
    assert width + 16 * scale <= screen[0]
    assert 600 * scale <= height <= screen[1] - (48 + 32 + 8) * scale  # The task bar, the title and the frame.


def test_full_screen_goes_to_the_monitor_with_most_of_the_window():
    laptop, projector = (SimpleNamespace(x=x, y=0, width=1920, height=1080) for x in (0, 1920))
    display = SimpleNamespace(get_screens=lambda: [laptop, projector])
    for left, expected in ((100, laptop), (1500, projector)):
        window = SimpleNamespace(
            display=display, get_location=lambda left=left: (left, 50), get_size=lambda: (1280, 720)
        )
        assert screen_of(window) is expected


@pytest.mark.parametrize(
    ("error", "status", "said"),
    [
        (ImportError("DLL load failed", name="_imgui_bundle"), 2, "MSVCP140.dll"),
        (OSError(errno.EINVAL, "Invalid argument"), 0, ""),
    ],
)
def test_on_windows_a_missing_runtime_is_named_and_a_closed_pipe_is_no_error(monkeypatch, capsys, error, status, said):
    def fail(_):
        raise error

    monkeypatch.setattr(cli, "this_system", Windows)
    monkeypatch.setattr(cli, "_discard_output", lambda: None)
    monkeypatch.setattr("viewer.cli.lessons.run", fail)
    assert cli.main(["lessons"]) == status
    assert said in capsys.readouterr().err


def test_only_linux_is_told_of_apt_and_only_one_folder_asks_which_system_this_is():
    assert ["apt-get" in system.opengl_advice for system in (Linux, Windows, MacOS)] == [True, False, False]
    asking = re.compile(r"apt-get|os\.name|compat_platform|sys\.platform\b(?!\})")
    found = [path for path in ROOT.glob("viewer/**/*.py") if asking.search(path.read_text(encoding="utf-8"))]
    # The library may not import the window, and must end a user's process on each system.
    assert [path.name for path in found if path.parent.name != "systems"] == ["process.py"]


def test_a_macs_timer_gives_sixty_frames_a_second():
    ticks = math.ceil(MacOS.frame_wait_share / 60 / MacOS.loop_interval_s)
    assert 1 / (ticks * MacOS.loop_interval_s) == pytest.approx(60)


@pytest.mark.parametrize(("stated", "dpi"), [("96.0", 96), ("144", 144)])
def test_a_desktops_density_may_have_a_decimal_point(stated, dpi):
    with virtual_screen() as name:
        from Xlib import Xatom, display

        connection = display.Display(name)
        resources = f"Xft.antialias:\t1\nXft.dpi:\t{stated}\n".encode()
        connection.screen().root.change_property(Xatom.RESOURCE_MANAGER, Xatom.STRING, 8, resources)
        connection.sync()
        script = (
            "from viewer.window.opening import open_window; from viewer.window.systems import Linux;"
            "print(open_window(Linux(), (200, 100))[0].screen.get_dpi())"
        )
        done = subprocess.run([sys.executable, "-c", script], env=os.environ | {"DISPLAY": name}, capture_output=True)
        connection.close()
    assert done.stdout.strip() == str(dpi).encode(), done.stderr
