"""Runs a function again and again under pyglet's event loop."""

from collections.abc import Callable

import pyglet

from viewer.window.systems.base import System

# With no delay at all, pyglet would call again at once, and never read its events.
_LEAST_DELAY_S = 1e-4


class _News(pyglet.event.EventDispatcher):
    pass


_News.register_event_type("on_news")


class EventLoop:
    """`turn` returns the seconds from its own start until it is next wanted, or None to end the `run`."""

    def __init__(self, turn: Callable[[], float | None], system: System) -> None:
        self._interval_s = system.loop_interval_s
        self._turn = turn
        self._error: BaseException | None = None
        self._is_waiting = False
        self._news = _News()
        self._news.push_handlers(on_news=self.wake)

    def run(self) -> None:
        self._schedule(0)
        pyglet.app.run(self._interval_s)
        if self._error:
            raise self._error

    def wake(self) -> None:
        """Take the next turn as soon as the events now waiting have been read."""
        if self._is_waiting:
            pyglet.clock.unschedule(self._take_turn)
            self._schedule(0)

    def wake_from_any_thread(self) -> None:
        pyglet.app.platform_event_loop.post_event(self._news, "on_news")

    def _schedule(self, delay_s: float) -> None:
        self._is_waiting = True
        pyglet.clock.schedule_once(self._take_turn, max(delay_s, _LEAST_DELAY_S))

    def _take_turn(self, _: float) -> None:
        self._is_waiting = False
        try:
            delay_s = self._turn()
        except BaseException as error:  # Where the system calls back through ctypes, it would be swallowed.
            self._error = error
            delay_s = None
        if delay_s is None:
            pyglet.app.exit()
        else:
            self._schedule(delay_s)
