"""How often `check_trace` names the mistake: python benchmarks/check_accuracy.py [--first-seed N] [--cases N]

Motions are made and spoilt with scipy alone. The tests use the same ones.
"""

import argparse
import time
from collections import Counter

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.spatial.transform import Rotation

from viewer.analysis.check import check_trace

# In the order in which they would happen to a trace: the clock, the integration, the axes, and then the file.
CAUSES = (
    "time-offset",
    "time-scale",
    "body-rates-as-euler-rates",
    "drift",
    "mounting",
    "heading-offset",
    "frame",
    "inverse",
    "sequence",
    "angle-sign",
    "angle-unit",
    "quaternion-order",
)
FINE_S = 0.005
FLU = Rotation.from_euler("x", 180, degrees=True)
ENU = Rotation.from_matrix([[0, 1, 0], [1, 0, 0], [0, 0, -1]])


def random_motion(rng):
    """Return the attitude as a function of time: three smooth turns, from gentle to tumbling."""
    start = Rotation.random(rng=rng) if rng.random() < 0.5 else Rotation.identity()
    sizes_rad = rng.uniform(0.3, 1.0, (3, 3)) * rng.uniform(0.3, 1.0)
    frequencies_rad_s = rng.uniform(0.15, 1.3, (3, 3))
    phases_rad = rng.uniform(0, 2 * np.pi, (3, 3))
    spin_rad_s = rng.normal(0, 0.25, 3) * (rng.random() < 0.5)

    def attitude(time_s):
        waves = np.sin(frequencies_rad_s * time_s[:, None, None] + phases_rad) - np.sin(phases_rad)
        angles_rad = (sizes_rad * waves).sum(axis=-1) + spin_rad_s * time_s[:, None]
        return start * Rotation.from_euler("ZYX", angles_rad)

    return attitude


def random_times(rng, duration_s, rates_hz):
    """Even or uneven steps, sometimes with a gap."""
    step_s = 1 / rng.choice(rates_hz)
    time_s = np.arange(0, duration_s, step_s)
    if rng.random() < 0.4:
        time_s[1:] += rng.uniform(-0.3, 0.3, len(time_s) - 1) * step_s
    if rng.random() < 0.2:
        gap_s = rng.uniform(0.2, 0.7) * duration_s
        time_s = time_s[(time_s < gap_s) | (time_s > gap_s + 1)]
    return time_s


def signed(rng, low, high):
    return rng.choice([-1, 1]) * rng.uniform(low, high)


def direction(rng):
    return Rotation.random(rng=rng).apply([1, 0, 0])


def body_steps(turns):
    return (turns[:-1].inv() * turns[1:]).as_rotvec()


def integrated(start, steps_rad):
    """Compose turns in body axes, by doubling."""
    turns = Rotation.concatenate([start, Rotation.from_rotvec(steps_rad)])
    reach = 1
    while reach < len(turns):
        turns = Rotation.concatenate([turns[:reach], turns[:-reach] * turns[reach:]])
        reach *= 2
    return turns


def spoil(cause, turns, time_s, rng):
    """Make one mistake that is not of the clock."""
    if cause == "body-rates-as-euler-rates":
        rates_rad_s = body_steps(turns) / np.diff(time_s)[:, None]
        sums_rad = cumulative_trapezoid(np.vstack([rates_rad_s[:1], rates_rad_s]), time_s, axis=0, initial=0)
        return Rotation.from_euler("ZYX", turns[0].as_euler("ZYX") + sums_rad[:, ::-1])
    if cause == "drift":
        rate_rad_s = direction(rng) * np.radians(rng.uniform(8, 25)) / time_s[-1]
        if rng.random() < 0.5:
            return Rotation.from_rotvec(np.outer(time_s, rate_rad_s)) * turns
        return integrated(turns[0], body_steps(turns) + np.outer(np.diff(time_s), rate_rad_s))
    if cause == "mounting":
        return turns * Rotation.from_rotvec(
            direction(rng) * rng.choice([rng.uniform(5, 20), rng.uniform(20, 180)]), True
        )
    if cause == "heading-offset":
        return Rotation.from_euler("z", signed(rng, 5, 180), degrees=True) * turns
    if cause == "frame":
        world, body = [(FLU, FLU), (ENU, FLU), (ENU, ENU)][rng.integers(3)]
        return world * turns * body
    if cause == "inverse":
        return turns.inv()
    if cause == "quaternion-order":
        if rng.random() < 0.7:
            return Rotation.from_quat(turns.as_quat(), scalar_first=True)
        return Rotation.from_quat(turns.as_quat(scalar_first=True))
    angles_rad = turns.as_euler("ZYX")
    if cause == "angle-sign":
        return Rotation.from_euler("ZYX", angles_rad * np.where(np.arange(3) == rng.integers(3), -1, 1))
    if cause == "angle-unit":
        return Rotation.from_euler("ZYX", np.degrees(angles_rad) if rng.random() < 0.5 else np.radians(angles_rad))
    other = str(rng.choice(["ZXY", "YXZ", "YZX", "XYZ", "XZY"]))
    if rng.random() < 0.5:
        return Rotation.from_euler(other, angles_rad[:, ["ZYX".index(letter) for letter in other]])
    return Rotation.from_euler("ZYX", turns.as_euler(other)[:, [other.index(letter) for letter in "ZYX"]])


def make_case(seed, causes):
    """Return the four arguments of `check_trace`, with these mistakes in the trace."""
    rng = np.random.default_rng(seed)
    attitude = random_motion(rng)
    duration_s = rng.uniform(8, 30)
    reference_s = random_times(rng, duration_s, [20, 50, 100, 200])
    time_s = random_times(rng, duration_s * rng.uniform(0.7, 1.2), [5, 10, 25, 60, 100])
    # Mistakes of integration need fine steps, of which the trace then keeps some.
    integrates = {"drift", "body-rates-as-euler-rates"} & set(causes)
    fine_s = np.union1d(np.arange(FINE_S / 3, time_s[-1], FINE_S), time_s) if integrates else time_s
    kept = np.searchsorted(fine_s, time_s)
    offset_s = signed(rng, 0.15, 2) if "time-offset" in causes else 0
    scale = rng.choice([1 + signed(rng, 0.02, 0.2), 0.5, 2]) if "time-scale" in causes else 1
    turns = attitude(offset_s + scale * fine_s)
    noise_rad = np.radians(rng.choice([0, 0.01, 0.05, 0.2]))
    for cause in (cause for cause in CAUSES[2:] if cause in causes):
        before = turns
        turns = spoil(cause, turns, fine_s, rng)
        if cause == "angle-unit" and np.allclose(np.degrees(turns.as_euler("ZYX")), before.as_euler("ZYX")):
            noise_rad = np.radians(noise_rad)  # The noise is in the angles, and shrinks with them.
    turns = turns[kept] * Rotation.from_rotvec(rng.normal(0, noise_rad, (len(kept), 3)))
    q_WB = turns.as_quat(scalar_first=True) * rng.choice([-1, 1], (len(kept), 1))
    return time_s, q_WB, reference_s, attitude(reference_s).as_quat(scalar_first=True)


def make_right_case(seed):
    """A harder right trace: more noise, filtered or not, in both traces, and a reference as coarse as 2 Hz."""
    rng = np.random.default_rng(seed)
    attitude = random_motion(rng)
    duration_s = rng.uniform(8, 30)
    arguments = []
    for _ in range(2):
        time_s = random_times(rng, duration_s * rng.uniform(0.7, 1.2), [2, 5, 10, 50, 100, 200])
        noise_rad = rng.normal(0, np.radians(rng.choice([0, 0.01, 0.1, 0.5])), (len(time_s) + 4, 3))
        if rng.random() < 0.3:
            noise_rad[4:] = np.lib.stride_tricks.sliding_window_view(noise_rad, 5, axis=0).sum(axis=-1) / np.sqrt(5)
        q_WB = (attitude(time_s) * Rotation.from_rotvec(noise_rad[4:])).as_quat(scalar_first=True)
        arguments += [time_s, q_WB * rng.choice([-1, 1], (len(time_s), 1))]
    return arguments


def outcome(result, causes):
    named = [set(explanation.causes) for explanation in result.explanations]
    if result.agrees:
        return "passed"
    if named[:1] == [set(causes)]:
        return "named first" if result.is_certain else "named first, as uncertain"
    if result.is_certain:
        is_part = named[0] < set(causes)
        return "one of the two named, with confidence" if is_part else "named wrongly, with confidence"
    return "listed in a tie" if set(causes) in named else "not named, and said so"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first-seed", type=int, default=1_000_000)
    parser.add_argument("--cases", type=int, default=340, help="of each kind")
    parser.add_argument("--kinds", type=int, nargs="+", default=[0, 1, 2], help="the numbers of causes")
    parser.add_argument("--misses", action="store_true", help="list each case that was not named first")
    arguments = parser.parse_args()
    for count in arguments.kinds:
        tally = Counter()
        began_s = time.process_time()
        for number in range(arguments.cases):
            seed = arguments.first_seed + 3 * number + count
            causes = [str(cause) for cause in np.random.default_rng([seed, 1]).choice(CAUSES, count, replace=False)]
            result = check_trace(*(make_case(seed, causes) if count else make_right_case(seed)))
            found = outcome(result, causes) if count else "passed" if result.agrees else "failed"
            tally[found] += 1
            if arguments.misses and not found.startswith("named first" if count else "passed"):
                named = [(each.causes, round(each.residual_deg, 2)) for each in result.explanations]
                print(seed, sorted(causes), found, f"{result.worst_deg:.1f}/{result.tolerance_deg}", named)
        title = ("Right traces", "One cause", "Two causes")[count]
        print(f"{title}: {arguments.cases} motions in {time.process_time() - began_s:.0f} s")
        for found, cases in tally.most_common():
            print(f"  {found:40}{cases:5}{cases / arguments.cases:8.1%}")


if __name__ == "__main__":
    main()
