"""No flight that has input is lost."""

import pytest

from tests.support import last_state, write_gyro_log
from viewer.app.commands.closing import Ending, close_lab
from viewer.app.commands.recent import OfferLostFlight
from viewer.formats.scenarios import recent_flights
from viewer.formats.scenarios.document import load_document
from viewer.formats.settings import config_folder


def fly(user, keys="dwe"):
    for key in keys:
        user.press(key)
        user.wait(0.3)
    user.lab.recent_flights.autosave()
    return user.flight.state


def kept():
    return [last_state(load_document(path).scenario) for path in (config_folder() / "recent").glob("*.toml")]


def open_recent(user, place=0):
    user.click("File", "Recent flights")
    user.drag([control for control in user.drawn if control.label.endswith(" s)")][place].point())
    user.wait_for_tasks()


ROUTES = {
    "new flight": lambda user, folder: user.click("File", "New flight"),
    "scenario": lambda user, folder: user.click("File", "Built-in scenarios", "loop"),
    "lesson": lambda user, folder: user.click("Lessons", "Gimbal lock"),
    "dropped scenario": lambda user, folder: user.open_text("duration = 1"),
    "log": lambda user, folder: user.drop(write_gyro_log(folder / "gyro.csv")),
    "preset button": lambda user, folder: user.click("Free body", "Brick"),
}


@pytest.mark.parametrize("comes_back_by", ["offer", "menu"])
@pytest.mark.parametrize("route", ROUTES)
def test_a_replaced_flight_comes_back_to_the_bit(user, tmp_path, route, comes_back_by):
    state, flight = fly(user), user.flight
    ROUTES[route](user, tmp_path)
    assert kept() == [state]
    user.click("Bring it back") if comes_back_by == "offer" else open_recent(user)
    user.wait_for_tasks()
    assert user.flight is not flight
    assert (user.flight.state, user.lab.playback.paused, user.lab.lesson) == (state, True, None)
    user.click("timeline", across=0.002)
    user.press(*["period"] * state.step)
    assert user.flight.state == state


def test_so_does_one_flown_from_a_lessons_pose_once_the_page_is_turned(user):
    state = fly(user.open_built_in("gimbal-lock"))
    user.click("Next ›")
    open_recent(user)
    assert (user.flight.state, user.lab.view.name) == (state, "fly")


def test_bringing_one_back_keeps_the_one_that_it_replaces(user):
    first = fly(user)
    user.click("File", "New flight")
    second = fly(user, "aq")
    for expected in (first, second):
        open_recent(user)
        assert user.flight.state == expected


def test_what_a_new_branch_replaces_is_kept_too(user):
    state = fly(user)
    user.click("timeline", across=0.002)
    user.press("a")
    open_recent(user)
    assert user.flight.state == state


def test_a_flight_with_no_input_is_neither_kept_nor_mentioned(user):
    user.open_built_in("loop").wait(1)
    user.click("File", "New flight")
    assert (kept(), user.notices) == ([], "")


@pytest.mark.parametrize(("ending", "is_offered"), [(Ending.QUIT, False), (Ending.CRASH, True)])
def test_closing_keeps_it_and_only_a_crash_is_mentioned_and_only_once(new_user, ending, is_offered):
    user = new_user()
    state = fly(user)
    close_lab(user.lab, ending)
    for expected in (is_offered, False):
        user = new_user()
        user.lab.request(OfferLostFlight())
        user.settle()
        assert user.sees("Bring it back") == expected
    open_recent(user)
    assert user.flight.state == state


def test_two_windows_keep_their_own_and_neither_takes_the_other_for_dead(new_user):
    first = new_user()
    states = [fly(first)]
    second = new_user()
    second.lab.request(OfferLostFlight())
    states.append(fly(second, "aq"))
    assert not second.notices
    for user in (first, second):
        close_lab(user.lab, Ending.QUIT)
    assert sorted(kept(), key=lambda state: -state.step) == states


@pytest.mark.parametrize(("limit", "value"), [("MOST_FLIGHTS", 3), ("MOST_BYTES", 1500)])
def test_the_oldest_go_first_at_either_limit(user, monkeypatch, limit, value):
    monkeypatch.setattr(recent_flights, limit, value)
    states = []
    for key in "dwase":
        states.append(fly(user, key))
        user.click("File", "New flight")
    assert sorted(kept(), key=states.index) == states[-3:]


def test_a_folder_that_cannot_be_written_is_reported_once_and_the_offer_still_works(user):
    config_folder().mkdir()
    (config_folder() / "recent").write_text("in the way")
    user.press("d")
    user.wait(0.3)
    state = user.flight.state
    user.click("File", "New flight")
    assert user.notices.count("not being kept") == 1
    user.click("Bring it back")
    user.wait_for_tasks()
    assert user.flight.state == state


def test_a_flight_comes_back_with_the_simulator_that_it_was_last_flown_against(user):
    user.open_built_in("guess-the-bug").click("2", "Show controls", "Simulator", "Mystery 3")
    user.press("d")
    user.wait(0.3)
    simulator = user.lab.view.options.simulator
    user.click("4", "×", "File", "Recent flights")
    user.click(next(control.label for control in user.drawn if "step 2" in control.label))
    user.wait_for_tasks()
    assert (user.lab.view.options.simulator, user.lab.view_layout.numbers) == (simulator, None) != ("wrong-sign", None)


def test_a_flight_that_goes_on_after_a_lesson_is_listed_once(user):
    fly(user)
    user.click("Lessons", "Gimbal lock", "×")
    state = fly(user)
    user.click("File", "New flight")
    assert kept() == [state]
