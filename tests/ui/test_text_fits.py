"""At 1024x600, with the controls and presented, no text is cut off or printed over other text."""

import pytest

from tests.drawn_text import text_faults
from tests.support import write_gyro_log
from viewer.formats.scenarios.document import built_in_lessons
from viewer.ui.chrome import sidebar
from viewer.ui.views import view_types
from viewer.ui.widgets import annotations


@pytest.fixture
def user(new_user):
    return new_user(size=(1024, 600))


def faults_in_both_modes(user, place):
    faults = []
    for mode in ("with controls", "presented"):
        faults += [f"{place}, {mode}: {fault}" for fault in text_faults(user)]
        user.press("f5")
    return faults


def faults_of_view(user, name):
    user.show(name)
    faults = faults_in_both_modes(user, name)
    if user.lab.view.follows_time:
        for key, added in (("p", "plots"), ("f", "plots and equations"), ("p", "equations")):
            user.press(key)
            faults += faults_in_both_modes(user, f"{name} with {added}")
        user.press("f")
    for panel in user.lab.view.panels:
        if user.sees(panel.title):
            user.click(panel.title)
            faults += [f"{name}, {panel.name}: {fault}" for fault in text_faults(user)]
            user.click(panel.title)
    return faults


@pytest.mark.parametrize("name", [kind.name for kind in view_types()])
def test_in_every_view(user, name):
    user.press(*"ddwwwwwwwwwwwwwwwwe")
    user.wait(3)
    faults = faults_of_view(user, name)
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize("name", [kind.name for kind in view_types() if kind.follows_time])
def test_on_a_checked_log(user, name, tmp_path):
    user.drop(write_gyro_log(tmp_path / "mine.csv"))
    user.show("check")
    user.click("Against", "brick")
    user.wait_for_tasks()
    user.wait(1)
    faults = faults_of_view(user, name)
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize("lesson", built_in_lessons())
def test_in_every_lesson_step_before_and_after_its_answer(user, lesson):
    user.open_built_in(lesson)
    faults = []
    while True:
        faults += faults_in_both_modes(user, f"step {user.lab.lesson.index + 1}")
        if user.sees("Done"):
            break
        user.press(*["pagedown"] * (2 if user.sees("Run ›") else 1))
    assert not faults, "\n".join(faults)


def test_in_every_plot_at_once_and_below_the_torque_test(user):
    user.press(*"ddwwwwwwwwwwwwwwwwe")
    user.wait(3)
    user.press("p")
    user.click("Angles of B")
    faults = faults_in_both_modes(user, "three plots")
    user.show("compare")
    user.click("Constraint", "Energy", "Momentum", "correction")
    faults += faults_in_both_modes(user, "four plots")
    user.show("torque-test")
    user.click("Simulator", "Mystery 4", "Reveal its mistake", "Run the sweep")
    user.wait_for_tasks()
    for below in ("Presses", "Torques", "Sweep"):
        user.click(below)
        faults += faults_in_both_modes(user, below)
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize(
    "way", [["Lessons"], ["Help", "List of keys"], ["Help", "Start here"], ["File", "Export video…"]]
)
def test_in_dialogs(user, way):
    user.click(*way)
    user.rest()
    assert not text_faults(user)


def test_it_finds_text_that_overlaps(user, monkeypatch):
    monkeypatch.setattr(sidebar, "WIDTH", 200.0)
    assert "'Sequence A' overlaps 'ZYX: yaw, pitch, roll' in readouts fly" in text_faults(user)


def test_it_finds_text_that_is_cut_off(user, monkeypatch):
    user.show("rigs")
    monkeypatch.setattr(annotations, "_lines", lambda words, *_: [3 * words])
    assert any("from lock' is cut off in stage" in fault for fault in text_faults(user))
