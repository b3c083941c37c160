"""How often the window draws. The clock is the test's own, so nothing here is timed."""

import pytest

from viewer.window.pacing import Pacing

FRAME_S = 1 / 60


class Watcher:
    """Turns the loop as the window does."""

    def __init__(self, user):
        self.user = user
        self.now_s = self.drawn_s = self.rest_s = 0.0
        self.pacing = Pacing(user.lab, 0.0)

    def frames_in(self, seconds, is_visible=True):
        frames, end_s = 0, self.now_s + seconds
        while self.now_s < end_s:
            self.now_s += self.rest_s or FRAME_S
            self.pacing.note(self.now_s, self.user.lab.advance(self.rest_s or FRAME_S, self.rest_s))
            if is_visible and self.pacing.is_frame_due(self.now_s - self.drawn_s, had_input=False):
                frames, self.drawn_s, self.rest_s = frames + 1, self.now_s, 0.0
            else:
                self.rest_s = self.pacing.rest_s(is_visible, is_waiting=False)
        return frames

    def rate_after(self, seconds):
        self.frames_in(seconds)
        return self.frames_in(2) / 2


@pytest.fixture
def watcher(user):
    return Watcher(user)


def test_at_rest_only_the_clock_is_drawn_and_a_press_is_drawn_until_it_has_died_away(user, watcher):
    assert 2 <= watcher.rate_after(1) <= 4
    user.press("e")
    # The rate is 0.133 exp(-t / 0.75) rad/s, which is a tenth of a pixel in a frame at 1.8 s, with 45 such to go.
    assert watcher.frames_in(1.8) >= 106
    assert watcher.frames_in(2) <= 45
    assert watcher.rate_after(2) <= 4
    user.press("space")
    assert watcher.rate_after(1) == 0


@pytest.mark.parametrize("is_visible", [True, False])
def test_resting_loses_no_time(user, watcher, is_visible):
    watcher.frames_in(10, is_visible)
    assert user.numbers["time"] == pytest.approx(watcher.now_s, abs=0.011)


def test_a_scripted_motion_is_drawn_from_its_start(user, watcher):
    user.open_text("event = [{ time = 3, torque = [0.5, 0, 0], duration = 5 }]")
    assert watcher.frames_in(3) < 50
    assert watcher.frames_in(0.5) >= 26


@pytest.mark.parametrize("view", ["plots = true", 'show = ["nose trail"]', 'name = "free-body"'])
def test_a_motion_is_drawn_until_it_has_rolled_out_of_sight(user, watcher, view):
    user.open_view(view).press("d")
    assert watcher.rate_after(9) >= 59
    assert watcher.rate_after(6) <= 4


def test_code_that_goes_on_turning_is_drawn_though_ours_is_at_rest(user, watcher, tmp_path):
    code = 'ATTITUDE = "euler"\ndef step(angles, rates, torque, dt, body):\n    return angles + 0.1 * dt, rates\n'
    (tmp_path / "mine.py").write_text(code)
    user.click("File", "Your simulator", "Run a Python file…")
    user.type(f"{tmp_path / 'mine.py'}\n")
    user.wait_for_tasks()
    assert watcher.rate_after(5) >= 59
