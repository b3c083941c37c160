"""Every control changes something, and no click crashes the window."""

import pytest

from tests.crawl import SITUATIONS, crawl, in_a_flight, operate, unseen
from viewer.analysis.check import files
from viewer.app.commands.viewing import TogglePlots
from viewer.app.lab import Lab
from viewer.ui.views import view_types
from viewer.ui.views.compare import CompareView
from viewer.ui.views.timed import TimedView


@pytest.fixture
def checks_once(monkeypatch):
    """Many ways pass through the same check, whose search takes a second."""
    found, check_files = {}, files.check_files

    def check_once(traces, references, **named):
        key = traces[0].q_WB.tobytes(), references[0].q_WB.tobytes()
        if key not in found:
            found[key] = check_files(traces, references, **named)
        return found[key]

    monkeypatch.setattr(files, "check_files", check_once)


@pytest.fixture
def crawl_from(new_user, tmp_path, checks_once):
    def crawl_from(situation, is_live=True):
        def fresh_user():
            for saved in tmp_path.glob("*.py"):  # Or the same way would meet a question about replacing it.
                saved.unlink()
            with unseen():
                user = new_user(is_live=is_live)
                situation(user, tmp_path)
            user.settle()
            return user

        return crawl(fresh_user, is_whole=situation is in_a_flight)

    return crawl_from


@pytest.mark.parametrize("situation", SITUATIONS)
def test_every_control_works_from_a_fresh_window(crawl_from, situation):
    found = [way[-1] for way in crawl_from(situation).values()]
    print(f"{len(found)} controls")
    # The search itself is checked against what the views say that they have.
    labels = {control.label for control in found}
    assert {kind.title for kind in view_types() if kind.follows_time} | {"near-miss", "Horizon", "timeline"} <= labels
    if situation is not in_a_flight:
        assert {"Run ›", "Reveal ›", "Read it another way…"} & labels
        return
    assert {kind.title for kind in view_types()} <= labels
    assert {panel.title for kind in view_types() for panel in kind.panels} - labels <= {"How the log was read"}
    assert {"near-miss", "Near miss", "Next ›", "Horizon", "AZERTY", "Save", "YXY", "timeline"} <= labels


def test_it_fails_when_a_click_changes_the_state_during_a_frame(crawl_from, monkeypatch):
    monkeypatch.setattr(Lab, "request", lambda lab, command: command.apply(lab))
    with pytest.raises(AssertionError, match="drawing changed the state"):
        crawl_from(in_a_flight, is_live=False)


def test_it_tells_a_control_that_does_nothing(user, monkeypatch):
    assert operate(user, user.find("Equations"))
    monkeypatch.setattr(TogglePlots, "apply", lambda *_: None)
    assert not operate(user, user.find("Plots"))


def test_it_fails_when_a_view_is_not_whole(crawl_from, monkeypatch):
    monkeypatch.setattr(CompareView, "__init__", TimedView.__init__)
    with pytest.raises(AttributeError, match="'CompareView' object has no attribute 'comparison'"):
        crawl_from(in_a_flight, is_live=False)
