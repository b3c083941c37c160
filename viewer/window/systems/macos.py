"""macOS. This follows the source of pyglet's Cocoa back end, and has not been run on a Mac."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from viewer.app.state.host import KeyNames
from viewer.window.systems.base import System, Window

# In the order of their key codes, from 0. A dash stands for a key that is no letter, digit or sign.
_BY_CODE = (
    "A S D F H G Z X C V - B Q W E R Y T 1 2 3 4 6 5 EQUAL 9 7 MINUS 8 0 BRACKETRIGHT O U BRACKETLEFT I P - L J "
    "APOSTROPHE K SEMICOLON - COMMA SLASH N M PERIOD"
)
_US_KEYS = {code: name for code, name in enumerate(_BY_CODE.split()) if name != "-"}
_VS_CODE = "/Applications/Visual Studio Code.app/Contents/Resources/app/bin/code"
_KEY_EVENT_TYPES = (10, 11)  # NSEventTypeKeyDown and NSEventTypeKeyUp
_FULL_SCREEN_PRIMARY = 1 << 7  # NSWindowCollectionBehaviorFullScreenPrimary
_FULL_SCREEN_STYLE = 1 << 14  # NSWindowStyleMaskFullScreen


def _cocoa() -> Any:
    from pyglet.libs.darwin import cocoapy

    return cocoapy


class MacOS(System):
    key_names = KeyNames(control="Cmd", taken_by_system=("F11",))
    opengl_advice = "Every Mac that runs macOS 14 has it, but a virtual machine or a login over ssh may not."
    loop_interval_s = 1 / 120  # Cocoa's own loop calls pyglet's clock from a timer, and with none given never rests.
    frame_wait_share = 0.75  # A wait ends at the timer's next tick, so a whole frame would take three ticks.
    scroll_direction = -1
    loses_releases_under_command = True

    def suggested_path(self, folder: Path, name: str) -> str:
        return name or str(folder)  # AppleScript is given a name or a folder, never both.

    def editors(self) -> list[list[str]]:
        return [*super().editors(), [_VS_CODE], ["open", "-t"]]

    def configure_pyglet(self, options: Any) -> None:
        options.osx_alt_loop = True  # pyglet avoids polling only on the M1, but later chips share the fault.

    def units_per_point(self, screen: Any) -> float:
        return 1.0

    def on_forced_exit(self, save: Callable[[], None]) -> None:
        """Quit in the menu or the Dock, and logging out, end the process from inside Cocoa."""
        cocoa = _cocoa()
        subclass = cocoa.ObjCSubclass("NSObject", "GimbalLabExitObserver")

        def willTerminate_(observer: Any, notification: Any) -> None:
            save()

        subclass.method("v@")(willTerminate_)
        self._observer = cocoa.ObjCClass("GimbalLabExitObserver").alloc().init()
        self._observer_class = subclass  # It holds the callback, which must outlive this call.
        name = cocoa.get_NSString("NSApplicationWillTerminateNotification")
        centre = cocoa.ObjCClass("NSNotificationCenter").defaultCenter()
        centre.addObserver_selector_name_object_(self._observer, cocoa.get_selector("willTerminate:"), name, None)

    def us_key(self, window: Window, symbol: int | None) -> str | None:
        event = window._nswindow.currentEvent()
        return _US_KEYS.get(event.keyCode()) if event and event.type() in _KEY_EVENT_TYPES else None

    def is_full_screen(self, window: Window) -> bool:
        return bool(window._nswindow.styleMask() & _FULL_SCREEN_STYLE)

    def set_full_screen(self, window: Window, is_wanted: bool) -> None:
        """Cocoa's own stays on the window's monitor and restores its size. pyglet's does neither."""
        window._nswindow.setCollectionBehavior_(_FULL_SCREEN_PRIMARY)
        window._nswindow.toggleFullScreen_(None)

    def refresh_rate_hz(self, window: Window) -> float:
        return 0.0  # Vsync sets the pace.
