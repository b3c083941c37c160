"""An error of our own does not end a lecture."""

import pytest

from viewer.app.commands.viewing import ToggleTheme
from viewer.ui.chrome import top_bar
from viewer.ui.views.turns import TurnsView
from viewer.ui.widgets import plots, readouts


def fail(*_):
    raise ZeroDivisionError("on purpose")


@pytest.fixture
def user(new_user, renderer, error_log):
    """In a lesson that has been flown in, drawing through the safety net as the real window does."""
    user = new_user(is_live=True)
    target = renderer.ctx.simple_framebuffer(user.size)

    def frame(seconds=0.0):
        user.input.deliver()
        user.lab.advance(seconds)
        user.is_whole = user.screen.draw(user.lab, target, user.size, 0.02)

    user.frame = frame
    user.open_built_in("keystroke").press("d")
    user.wait(0.2)
    yield user
    error_log.unlink()


@pytest.mark.parametrize(
    ("owner", "name", "provoke"),
    [
        (TurnsView, "stages", lambda user: user.click("Pose", "Step by step")),
        (TurnsView, "update", lambda user: user.click("Pose", "Step by step")),
        (TurnsView, "enter", lambda user: user.click("Pose", "Step by step")),
        (readouts, "matrix", lambda user: user.click("Show controls", "Matrix, quaternion and axis")),
        (plots.implot, "setup_axes", lambda user: user.click("Four methods")),
        (ToggleTheme, "apply", lambda user: user.press("t")),
    ],
)
def test_it_is_reported_and_the_flight_goes_on(user, monkeypatch, capsys, error_log, owner, name, provoke):
    flight = user.flight
    monkeypatch.setattr(owner, name, fail)
    provoke(user)
    user.settle()
    assert user.is_whole
    assert (user.lab.view.name, user.flight) == ("fly", flight)
    assert f"(ZeroDivisionError). The flight is kept. The details are in {error_log}" in user.notices
    for report in (capsys.readouterr().err, error_log.read_text()):
        assert report.count("ZeroDivisionError: on purpose") == report.count("Traceback") == 1
    user.press("e")
    assert user.impulses == [(0.2, 0, 0), (0, 0, 0.2)]
    user.click("Next ›")
    assert user.lab.lesson.index == 1


def test_an_error_in_every_frame_ends_the_program_rather_than_fill_the_disk(user, monkeypatch):
    monkeypatch.setattr(top_bar.TopBar, "draw", fail)
    with pytest.raises(ZeroDivisionError):
        for _ in range(10):
            user.frame()
