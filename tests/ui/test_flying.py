"""Keys and the clock, with no window."""

import numpy as np
import pytest

from tests.support import built_in, degrees_apart, from_ypr, make_lab, rotation
from viewer.dynamics import Scenario
from viewer.formats.document import Document
from viewer.render.quality import AutoQuality
from viewer.ui import flight_source, keymap
from viewer.ui.actions import ACTIONS, press
from viewer.ui.pilot import Pilot


@pytest.fixture(autouse=True)
def no_work_budget(monkeypatch):
    monkeypatch.setattr(flight_source, "_WORK_BUDGET_S", 1e9)


def tap(lab, *keys):
    for key in keys:
        press(lab, key)
        lab.pilot.release(key)


def impulses(lab):
    return [event.impulse for event in lab.flight.recording().events if event.impulse]


def test_every_action_has_a_key_and_no_key_has_two():
    keys = [key for keys in keymap.DEFAULT_KEYS.values() for key in keys]
    assert set(ACTIONS) == set(keymap.DEFAULT_KEYS)
    assert len(keys) == len(set(keys))


def test_each_flight_key_pulses_its_axis():
    lab = make_lab()
    tap(lab, "RIGHT", "D", "LEFT", "A", "UP", "W", "DOWN", "S", "E", "Q")
    x, y, z = 0.2 * np.eye(3)
    np.testing.assert_array_equal(impulses(lab), [x, x, -x, -x, y, y, -y, -y, z, -z])


def test_presses_while_paused_all_act_on_the_next_step_alone():
    lab = make_lab(built_in("hoffmann"))
    tap(lab, "SPACE", "D", "D", "E")
    lab.tick(0.5)
    assert lab.flight.state.step == 0
    tap(lab, "PERIOD")
    assert lab.flight.state.torque == (4, 0, 2)
    tap(lab, "PERIOD")
    assert lab.flight.state.torque == (0, 0, 0)


@pytest.mark.parametrize(("frame_s", "speed"), [(1 / 144, 1), (1 / 60, 1), (0.09, 1), (1 / 60, 0.25), (1 / 60, 8)])
def test_the_flight_is_the_same_at_any_frame_rate_and_speed(frame_s, speed):
    lab, exact = make_lab(built_in("loop")), make_lab(built_in("loop")).flight
    lab.playback.speed = speed
    for _ in range(100):
        lab.tick(frame_s)
    assert lab.flight.state.step == pytest.approx(100 * frame_s * speed / 0.01, abs=1)
    exact.seek_step(lab.flight.state.step)
    assert lab.flight.state == exact.state


def test_the_picture_moves_smoothly_between_coarse_steps():
    lab = make_lab(built_in("near-miss"))
    lab.flight.act(integrator={"dt": 0.1})
    lab.tick(0.1)
    drawn = []
    for _ in range(40):
        lab.tick(0.02)
        drawn.append(lab.source.reading().state.q_WB)
    np.testing.assert_allclose(degrees_apart(rotation(drawn[:-1]), rotation(drawn[1:])), 1.2, atol=0.01)


@pytest.mark.parametrize(("dt", "speed"), [(0.01, 1), (0.1, 1), (0.01, 4), (0.01, 0.25)])
def test_a_held_key_repeats_ten_times_a_simulated_second(dt, speed):
    lab, clock_s = make_lab(), [0.0]
    lab.pilot = Pilot(lambda: clock_s[0])
    lab.start_flight(Scenario(), "", {}).act(integrator={"dt": dt})
    lab.playback.speed = speed

    def wait(seconds):
        for _ in range(round(seconds * 50)):
            clock_s[0] += 0.02
            lab.tick(0.02)

    press(lab, "UP")
    wait(0.3)
    assert len(impulses(lab)) == 1
    wait(3)
    lab.pilot.release("UP")
    count = len(impulses(lab))
    wait(1)
    assert len(impulses(lab)) == count > 6
    np.testing.assert_allclose(np.diff([event.time for event in lab.flight.events[2:]]), 0.1, atol=1e-9)


def test_pausing_at_each_switch():
    lab, stops = make_lab(built_in("loop")), []
    lab.preferences.change(pause_at_switch=True)
    while lab.flight.state.time_s < 10:
        lab.tick(0.1)
        if lab.playback.paused:
            stops.append((lab.flight.state.sequence, round(abs(np.sin(lab.flight.state.angles_a_rad[1])), 1)))
            tap(lab, "SPACE")
    assert stops == [("B", 0.7), ("A", 0.7)] * 2


def test_keys_reach_every_method_in_the_comparison():
    lab = make_lab(view='name = "compare"')
    tap(lab, "D")
    lab.tick(5)
    lab.refresh()
    for entrant in lab.view.comparison.standing.entrants:
        assert degrees_apart(rotation(entrant.state.q_WB), from_ypr(0, 0, 5.7296)) < 0.01


def test_a_flight_key_takes_over_from_a_lesson():
    lab = make_lab(built_in("keystroke"))
    assert lab.playback.paused
    tap(lab, "D")
    lab.tick(0.3)
    assert lab.flight.state.step == pytest.approx(30, abs=1)
    tap(lab, "PAGEDOWN")
    assert (lab.lesson.index, lab.flight.state.step, lab.playback.paused) == (1, 0, True)


def test_rebinding_takes_a_key_from_its_old_action():
    lab = make_lab(Document())
    lab.preferences.change(keys=keymap.with_pitch_swapped(keymap.rebound(keymap.AZERTY, "yaw_right", 0, "R")))
    tap(lab, "Q", "A", "Z", "R", "E", "W")
    assert impulses(lab) == [(-0.2, 0, 0), (0, 0, -0.2), (0, -0.2, 0), (0, 0, 0.2)]
    assert keymap.bindings(lab.settings.keys)["reset"] == ()


def test_quality_follows_the_machine():
    assert AutoQuality("llvmpipe (LLVM 15)", 4).resolve("auto") == "outline"
    assert AutoQuality("llvmpipe (LLVM 15)", 4).resolve("multisample") == "multisample"
    gpu = AutoQuality("Mesa Intel(R) UHD Graphics", 16)
    for frame_s, expected in ((1 / 60, "multisample"), (1 / 20, "outline")):
        for _ in range(200):
            gpu.note_frame(frame_s)
        assert gpu.resolve("auto") == expected
