import gc
import tomllib

import numpy as np
import pytest

from tests.support import built_in, degrees_apart, from_ypr, rotation, start
from viewer.dynamics import Autopilot, Body, Scenario, checkpoints, simulate
from viewer.dynamics import flight as flight_module
from viewer.dynamics.comparison import Comparison
from viewer.dynamics.flight import Flight
from viewer.dynamics.methods import METHODS
from viewer.dynamics.schemes import SCHEMES
from viewer.dynamics.simulation import Snapshot, advance
from viewer.formats.scenarios.recorder import Recorder
from viewer.formats.scenarios.scenario import read_scenario
from viewer.formats.trace import HEADER, row_from_state


def meddle(flight, random):
    choice = random.integers(14)
    if choice < 5:
        flight.pulse(np.eye(3)[choice % 3] * random.choice([-1, 1]))
    elif choice < 11:
        flight.act(
            **[
                {"integrator": {"dt": float(random.choice([0.01, 0.1, 0.003, 1 / 30]))}},
                {"integrator": {"method": random.choice([*METHODS]), "scheme": random.choice([*SCHEMES])}},
                {"body": {"inertia": random.uniform(0.8, 1.4, 3)}},
                {"autopilot": Autopilot(mode=random.choice(["off", "heading"]), yaw_deg=random.uniform(-90, 90))},
                {"keys": {"impulse": random.uniform(0, 1)}},
                {"start": start(*random.uniform(-90, 90, 3))},
            ][choice - 5]
        )
    elif choice == 11:
        flight.reset() if random.random() < 0.6 else flight.act(stop=True)
    else:
        flight.seek_step(int(random.integers(flight.frontier.state.step * 0.7, flight.frontier.state.step + 1)))


@pytest.mark.parametrize("seed", range(12))
def test_rewind_replay_and_the_files_agree_to_the_bit(seed, tmp_path):
    random = np.random.default_rng(seed)
    flight = Flight(built_in("loop").scenario if seed % 2 else Scenario())
    recorder = Recorder()
    recorder.follow(flight, {})
    recorder.start(tmp_path / "flight.toml", tmp_path / "flight.csv")
    flown = {0: flight.state}
    for turn in range(120):
        meddle(flight, random)
        for _ in range(random.choice([0, 0, 1, 40])):
            flight.step()
            flown[flight.state.step] = flight.state
        if turn % 10 == 0:
            recorder.save()
    recorder.close()

    replayed = list(simulate(read_scenario(tomllib.loads((tmp_path / "flight.toml").read_text()))))
    assert len(replayed) > 100
    assert replayed == [flown[count] for count in range(flight.frontier.state.step + 1)]
    assert (tmp_path / "flight.csv").read_text() == HEADER + "".join(map(row_from_state, replayed))
    for count in random.integers(len(replayed), size=10):
        flight.seek_time(replayed[count].time_s)
        assert flight.state == replayed[count]


def test_checkpoints_thin_out_and_every_step_can_still_be_reached_to_the_bit(monkeypatch):
    monkeypatch.setattr(flight_module, "_MOST_CHECKPOINTS", 4)
    monkeypatch.setattr(checkpoints, "_SPACING_STEPS", 5)
    monkeypatch.setattr(checkpoints, "_MOST_RECENT", 3)
    random = np.random.default_rng(0)
    flight = Flight(Scenario())
    for _ in range(60):
        meddle(flight, random)
        fly(flight, 40)
    assert len(snapshots_held_by(flight)) < 12
    replayed = list(simulate(flight.recording()))
    assert len(replayed) > 500
    for count in random.integers(len(replayed), size=30).tolist():
        flight.seek_step(count) if count % 2 else flight.seek_time(replayed[count].time_s)
        assert flight.state == replayed[count]


def snapshots_held_by(flight):
    """Whatever attribute holds them."""
    seen, waiting = {}, [flight]
    while waiting:
        thing = waiting.pop()
        if id(thing) not in seen and not callable(thing):
            seen[id(thing)] = thing
            waiting += gc.get_referents(thing)
    return [thing for thing in seen.values() if isinstance(thing, Snapshot)]


def test_stepping_back_through_thinned_checkpoints_replays_little(monkeypatch):
    monkeypatch.setattr(flight_module, "_MOST_CHECKPOINTS", 2)
    monkeypatch.setattr(checkpoints, "_MOST_RECENT", 5)
    flight = fly(Flight(Scenario()), 3000)
    flight.seek_step(1450)
    replayed = []
    monkeypatch.setattr(flight_module, "advance", lambda *arguments: replayed.append(1) or advance(*arguments))
    flight.seek_step(1449)
    assert len(replayed) == 49


def fly(flight, steps):
    for _ in range(steps):
        flight.step()
    return flight


def test_playing_on_replays_and_a_press_starts_a_branch():
    flight = fly(Flight(Scenario()), 50)
    flight.pulse((1, 0, 0))
    end = fly(flight, 50).state
    flight.seek_step(20)
    assert fly(flight, 80).state == end
    flight.seek_step(20)
    flight.pulse((0, 1, 0))
    assert flight.frontier.state.step == 20
    assert [event.impulse for event in fly(flight, 80).recording().events] == [(0, 0.2, 0)]


@pytest.mark.parametrize("seed", range(6))
def test_a_new_branch_starts_from_exactly_what_was_on_show(seed):
    random = np.random.default_rng(seed)
    flight = Flight(built_in("loop").scenario if seed % 2 else Scenario())
    for _ in range(60):
        for _ in range(random.integers(6)):
            meddle(flight, random)
        busy_step = flight.state.step
        fly(flight, 5).seek_step(busy_step)
        shown = flight.upcoming
        flight.pulse((1, 0, 0))
        assert (flight.upcoming.state, flight.upcoming.event_state.model) == (shown.state, shown.event_state.model)
        fly(flight, 3)


def test_a_new_branch_drops_the_press_that_was_made_at_its_own_step():
    flight = Flight(Scenario())
    flight.pulse((1, 0, 0))
    flight.act(keys={"impulse": 0.5})
    fly(flight, 10).seek_step(0)
    flight.pulse((0, 1, 0))
    assert [event.keys or event.impulse for event in flight.events] == [{"impulse": 0.5}, (0, 0.5, 0)]


def test_reset_runs_the_script_again_and_keeps_the_panels_settings():
    flight = Flight(built_in("loop").scenario)
    first = fly(flight, 150).state
    flight.act(keys={"impulse": 0.5})
    flight.pulse((1, 0, 0))
    flight.reset()
    assert degrees_apart(rotation(flight.upcoming.state.q_WB), from_ypr(0, 0, 12)) < 1e-12
    assert fly(flight, 150).state.angles_a_rad == first.angles_a_rad
    assert flight.snapshot.event_state.model.keys.impulse == 0.5


def test_a_reset_revives_a_diverged_flight():
    flight = fly(Flight(Scenario(body=Body(damping=(500, 1, 1)), start=start(rates=(1, 0, 0)))), 50)
    assert flight.state.divergence
    flight.act(body={"damping": (2, 3, 2)})
    flight.reset()
    assert fly(flight, 50).state.divergence is None


def test_scrubbing_costs_a_bounded_number_of_steps(monkeypatch):
    flight, steps = fly(Flight(Scenario()), 5000), []
    monkeypatch.setattr(flight_module, "advance", lambda *both: steps.append(1) or advance(*both))
    for time_s in (0.99, 49.99, 23.456):
        flight.seek_time(time_s)
        assert flight.state.step == round(100 * time_s)
    assert len(steps) <= 300


def test_a_comparison_rewound_onto_a_branch_equals_a_fresh_one():
    flight = Flight(built_in("loop").scenario)

    def follow():
        return Comparison(flight.snapshot_at(0), lambda snapshot: advance(snapshot, flight.events), "methods")

    kept = follow()
    flight.on_branch.append(kept.drop_after)
    kept.go_to(fly(flight, 450).state.step)
    flight.seek_step(230)
    flight.pulse((0, 0, 1))
    flight.act(integrator={"method": "dcm", "scheme": "rk4"})
    fresh = follow()
    for comparison in (kept, fresh):
        comparison.go_to(420)
    assert kept.standing == fresh.standing
    assert [snapshot.event_state.model.integrator.method for snapshot in kept.standing.entrants] == list(METHODS)
