"""Keys and the clock."""

import numpy as np
import pytest

from tests.support import built_in, degrees_apart, from_ypr, rotation
from viewer.app.input.actions import ACTIONS
from viewer.dynamics.flight import Flight
from viewer.render.quality import AutoQuality
from viewer.render.renderer import Renderer


def test_no_key_has_two_actions():
    keys = [key for action in ACTIONS.values() for key in action.usual_keys]
    assert len(keys) == len(set(keys))


def test_each_flight_key_pulses_its_axis(user):
    user.press("right", "d", "left", "a", "up", "w", "down", "s", "e", "q")
    x, y, z = 0.2 * np.eye(3)
    np.testing.assert_array_equal(user.impulses, [x, x, -x, -x, y, y, -y, -y, z, -z])


def test_a_key_shows_in_the_very_next_frame(user):
    user.input.on_key_press(ord("d"), 0)
    user.frame()
    assert user.lab.display.pulses == (1, 0, 0)


def test_presses_while_paused_all_act_on_the_next_step_alone(user):
    user.open_built_in("hoffmann").press("space", "d", "d", "e")
    user.wait(0.5)
    assert user.flight.state.step == 0
    user.press("period")
    assert user.flight.state.torque == (4, 0, 2)
    user.press("period")
    assert user.flight.state.torque == (0, 0, 0)


def set_speed(user, speed):
    user.press(*{0.25: ["minus"] * 2, 1: [], 4: ["equal"] * 2, 8: ["equal"] * 3}[speed])


@pytest.mark.parametrize(("frame_s", "speed"), [(1 / 144, 1), (1 / 60, 1), (0.09, 1), (1 / 60, 0.25), (1 / 60, 8)])
def test_the_flight_is_the_same_at_any_frame_rate_and_speed(user, frame_s, speed):
    set_speed(user.open_built_in("loop"), speed)
    user.wait(100 * frame_s, frame_s)
    assert user.flight.state.step == pytest.approx(100 * frame_s * speed / 0.01, abs=1)
    exact = Flight(built_in("loop").scenario)
    exact.seek_step(user.flight.state.step)
    assert user.flight.state == exact.state


def test_time_spent_paused_is_not_caught_up(user):
    user.press("space")
    user.input.on_key_press(ord(" "), 0)
    user.frame(0.25)
    assert (user.lab.playback.paused, user.flight.state.step) == (False, 0)


def test_the_picture_moves_smoothly_between_coarse_steps(user):
    user.open_built_in("near-miss").click("Scheme, correction and dt", "Step dt, s0")
    user.type("0.1\n")
    user.wait(0.1)
    drawn = []
    for _ in range(40):
        user.frame(0.02)
        drawn.append(user.lab.display.state.q_WB)
    np.testing.assert_allclose(degrees_apart(rotation(drawn[:-1]), rotation(drawn[1:])), 1.2, atol=0.01)


@pytest.mark.parametrize(("dt", "speed"), [(0.01, 1), (0.1, 1), (0.01, 4), (0.01, 0.25)])
def test_a_held_key_repeats_ten_times_a_simulated_second(user, dt, speed):
    set_speed(user.open_text(f"integrator.dt = {dt}"), speed)
    user.hold("up")
    user.wait(0.3, 0.02)
    assert len(user.impulses) == 1
    user.wait(3, 0.02)
    user.release("up")
    count = len(user.impulses)
    user.wait(1)
    assert len(user.impulses) == count > 6
    np.testing.assert_allclose(np.diff([event.time for event in user.flight.events[1:]]), 0.1, atol=1e-9)


def test_pausing_at_each_switch(user):
    user.open_built_in("loop").click("View", "Pause at each A/B switch")
    stops = []
    for _ in range(4):
        user.wait_for_rest()
        stops.append((user.flight.state.sequence, round(user.numbers["sin_pitch"], 1)))
        user.press("space")
    assert stops == [("B", 0.7), ("A", 0.7)] * 2


def test_keys_reach_every_method_in_the_comparison(user):
    user.click("Four methods")
    user.press("d")
    user.wait(5)
    for entrant in user.lab.view.comparison.standing.entrants:
        assert degrees_apart(rotation(entrant.state.q_WB), from_ypr(0, 0, 5.7296)) < 0.01


def test_plots_and_panels_stay_with_the_views_that_they_were_opened_in(user):
    user.click("Body rates and Euler rates", "Four methods")
    assert user.lab.view_layout.has_plots
    user.click("A and B")
    assert (user.lab.view_layout.has_plots, user.lab.view_layout.open_panels) == (False, {"rates"})
    user.click("Pose")
    assert not user.lab.view_layout.open_panels


def test_a_flight_key_takes_over_from_a_lesson(user):
    lab = user.open_built_in("keystroke").lab
    assert lab.playback.paused
    user.press("d")
    user.wait(0.3)
    assert user.flight.state.step == pytest.approx(30, abs=1)
    user.press("pagedown")
    assert (lab.lesson.index, user.flight.state.step, lab.playback.paused) == (1, 0, True)


def test_a_key_after_a_rewind_flies_on_from_the_pose_on_show(user):
    user.open_built_in("gimbal-lock").press("pagedown", "pagedown")
    user.wait(1.5)
    user.press("d")
    user.wait(1)
    user.click("timeline", across=0.002)
    assert (user.numbers["time"], user.numbers["pitch"]) == (0, pytest.approx(33.75))
    user.press("d")
    assert user.numbers["pitch"] == pytest.approx(33.75)
    assert user.impulses == [(0.2, 0, 0)]


def test_rebinding_takes_a_key_from_its_old_action(user):
    user.press("f1")
    user.click("AZERTY", "E")
    user.press("r")
    user.click("Swap nose up and down, like a stick", "Close")
    user.press("q", "a", "z", "r", "e", "w")
    assert user.impulses == [(-0.2, 0, 0), (0, 0, -0.2), (0, -0.2, 0), (0, 0, 0.2)]
    assert not any(event.reset for event in user.flight.events)


def test_what_is_no_number_gets_a_warning(user):
    user.click("Body and pulse size", "Pulse, N m s0")
    user.type("a lot\n")
    assert "expected a number such as 0.5, got 'a lot'" in user.notices
    assert user.flight.events == []


def test_quality_follows_the_machine():
    assert AutoQuality("llvmpipe (LLVM 15)", lambda: True).resolve("auto") == "outline"
    assert AutoQuality("llvmpipe (LLVM 15)", lambda: True).resolve("multisample") == "multisample"
    gpu = AutoQuality("Mesa Intel(R) UHD Graphics", lambda: True)
    for frame_s, expected in ((1 / 60, "multisample"), (1 / 20, "outline")):
        for _ in range(200):
            gpu.note_frame(frame_s)
        assert gpu.resolve("auto") == expected


@pytest.mark.parametrize("draws", [True, False])
def test_multisampling_that_comes_out_empty_is_given_up(user, monkeypatch, draws):
    if not draws:
        monkeypatch.setattr(Renderer, "_resolve", lambda *_: None)
    # All tests share one screen, which may have made its trial already.
    monkeypatch.setattr(user.screen, "auto_quality", AutoQuality("llvmpipe", user.screen._renderer.can_multisample))
    user.click("View", "Edge smoothing", "Multisample")
    user.screen.capture(user.lab)
    assert user.screen.quality == ("multisample" if draws else "outline")


def test_a_blank_flights_timeline_is_only_what_has_been_flown(user):
    user.wait(2)
    user.click("pause", "timeline")
    assert user.numbers["time"] == pytest.approx(1, abs=0.03)
