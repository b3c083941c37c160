"""Leaving a lesson brings back what was there before it."""

from copy import deepcopy

import numpy as np
import pytest

from tests.support import write_gyro_log
from viewer.formats.scenarios.document import built_in_lessons, load_document


def all_that_shows(lab):
    set_ups = {name: (view.options, view.orbit) for name, view in lab.views.items()}
    playback = lab.playback.speed, lab.playback.paused, lab.playback.stop_at_s
    state = lab.display.state.time_s, tuple(lab.display.state.q_WB)
    return lab.source, lab.source.model, lab.view.name, set_ups, deepcopy(lab.layout), playback, state, lab.lesson


@pytest.mark.parametrize("lesson", built_in_lessons())
def test_leaving_from_any_step_restores_all(user, lesson):
    user.press("d", "w", "equal")
    user.wait(0.3)
    user.press("space")
    user.click("Autopilot")
    before = all_that_shows(user.lab)
    is_last, turns = False, 0
    while not is_last:
        user.open_built_in(lesson)
        user.click(str(turns + 1))
        assert user.lab.lesson.index == turns
        is_last, turns = user.lab.lesson.is_last, turns + 1
        user.press(*["pagedown"] * (2 if is_last else user.sees("Run ›")))
        user.click("Done" if is_last else "×")
        assert all_that_shows(user.lab) == before


def test_a_checked_log_comes_back_with_its_verdict(user, tmp_path):
    user.drop(write_gyro_log(tmp_path / "mine.csv"))
    user.show("check")
    user.click("Against", "brick")
    user.wait_for_tasks()
    verdict = user.lab.view.verdict(user.lab)
    user.open_built_in("four-methods").click("×")
    assert user.lab.source.name == "mine.csv" and user.lab.view.verdict(user.lab) == verdict


def test_one_click_keeps_the_lessons_flight(user):
    user.open_built_in("principal-axes")
    flight = user.flight
    user.click("×")
    assert user.flight is not flight
    user.click("Keep the lesson's flight")
    assert user.flight is flight and not user.lab.lesson and not user.lab.view_layout.numbers


def test_a_recorded_flight_goes_on_after_a_lesson(user, tmp_path):
    user.lab.recorder.start(tmp_path / "flight.toml", tmp_path / "flight.csv")
    user.lab.recorder.follow(user.flight, {})
    user.press("d")
    user.wait(0.5)
    user.open_built_in("principal-axes").click("×")
    user.press("w")
    user.wait(0.5)
    scenario_path, trace_path = user.lab.recorder.paths[-2:]
    user.lab.recorder.close()
    assert len(load_document(scenario_path).scenario.events) == 2
    assert len(np.genfromtxt(trace_path, delimiter=",", names=True)) == user.flight.state.step + 1
