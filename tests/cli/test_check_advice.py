"""Whoever follows the advice of `gimbal-lab check` to the letter ends with two files that agree."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise, product

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tests.cli.check_support import (
    ALL_AXES,
    ANGLES_HEADER,
    TIME_S,
    WXYZ_HEADER,
    XYZW_HEADER,
    assert_agrees,
    best,
    check,
    flight,
    in_frame,
    noisy,
    rotation,
    write,
    write_ros,
)
from viewer.formats.frames import FRAMES

MISTAKES = ("order", "inverse", "frame", "heading", "world", "mounting", "time")
KINDS = ("quaternion", "euler")
# The last two have a frame that was not given beside two other mistakes, which simpler names nearly fit.
CASES = [*product(ALL_AXES, KINDS, [5]), ("unreal", "quaternion", 1), ("nwu", "quaternion", 4)]
# The axes of yaw, pitch and roll, where they are not z, y and x.
SEQUENCES = {"phone": "ZXY", "iphone": "ZXY", "y-up": "YXZ", "optical": "YXZ", "unity": "YXZ"}


@dataclass(frozen=True)
class Reading:
    """How a file's numbers stand for an attitude in its own axes."""

    kind: str
    frame: str = "ned"
    order: str = "wxyz"
    is_inverted: bool = False
    sequence: str | None = None
    columns: tuple[int, ...] = (2, 3, 4)

    def given(self, flags):
        """The last of each flag counts."""
        values = dict(pairwise(flags))
        directions = [flag == "--invert" for flag in flags if flag in ("--invert", "--no-invert")]
        return replace(
            self,
            frame=values.get("--frame", self.frame),
            order=values.get("--quaternion-order", self.order),
            is_inverted=[self.is_inverted, *directions][-1],
            sequence=values.get("--sequence"),
            columns=tuple(map(int, values.get("--euler-columns", "2,3,4").split(","))),
        )

    @property
    def _euler(self):
        signs = np.sign(self.columns) * ([1, -1, -1] if self.frame == "unreal" else 1)
        return self.sequence or SEQUENCES.get(self.frame, "ZYX"), np.abs(self.columns) - 2, signs

    def numbers(self, attitudes):
        attitudes = attitudes.inv() if self.is_inverted else attitudes
        if self.kind == "quaternion":
            return attitudes.as_quat(scalar_first=self.order == "wxyz")
        sequence, places, signs = self._euler
        return (attitudes.as_euler(sequence, degrees=True) * signs)[:, np.argsort(places)]

    def attitudes(self, numbers):
        if self.kind == "quaternion":
            attitudes = Rotation.from_quat(numbers, scalar_first=self.order == "wxyz")
        else:
            sequence, places, signs = self._euler
            attitudes = Rotation.from_euler(sequence, numbers[:, places] * signs, degrees=True)
        return attitudes.inv() if self.is_inverted else attitudes


def random_mistakes(rng, frame, kind):
    """One to three, of which at most one rotates the world."""
    cannot = {"order"} if kind == "euler" else set()
    reads_like_ned = frame == "ned" or (kind == "euler" and frame in ("optical", "unreal"))
    cannot |= {"frame"} if reads_like_ned else set()
    cannot.add(rng.choice(["heading", "world"]))
    return set(rng.choice([each for each in MISTAKES if each not in cannot], rng.integers(1, 4), False).tolist())


def spoilt(rng, motion, frame, mistakes):
    """Return the attitudes in the frame's own axes."""

    def either_way(least, most):
        return rng.choice([-1, 1]) * rng.uniform(least, most)

    attitudes = motion(TIME_S - (either_way(0.15, 1.5) if "time" in mistakes else 0))
    if "heading" in mistakes:
        attitudes = rotation(either_way(10, 175)) * attitudes
    if "world" in mistakes:
        attitudes = Rotation.random(rng=rng) * attitudes
    if "mounting" in mistakes:
        attitudes = attitudes * Rotation.random(rng=rng)
    return in_frame(noisy(attitudes, 0.05, rng), frame)


def on_the_advised_clock(time_s, advice):
    words = re.search(r"(Subtract|Add) ([\d.e+-]+) s (?:from|to) your times", advice)
    return time_s + float(words[2]) * (1 if words[1] == "Add" else -1) if words else time_s


def generator(frame, kind, seed):
    return np.random.default_rng([seed, list(ALL_AXES).index(frame), KINDS.index(kind)])


def follow_the_advice(folder, frame, kind, seed):
    rng = generator(frame, kind, seed)
    mistakes = random_mistakes(rng, frame, kind)
    phases, time_s = rng.uniform(0, 2 * np.pi, 3), TIME_S + rng.choice([0, 1234.5])
    order, other_order = rng.permutation(["wxyz", "xyzw"]).tolist()
    header = ANGLES_HEADER if kind == "euler" else WXYZ_HEADER if order == "wxyz" else XYZW_HEADER
    written = Reading(kind, frame, other_order if "order" in mistakes else order, "inverse" in mistakes)
    numbers = written.numbers(spoilt(rng, lambda times_s: flight(times_s, phases), frame, mistakes))
    log = write(folder / "log.csv", numbers, time_s, header)
    reference_frame = rng.choice(["", "ned", "enu"])
    reference = write(folder / "reference.csv", in_frame(flight(TIME_S, phases), reference_frame or "ned"), time_s)
    against = ["--against-frame", str(reference_frame)] if reference_frame else []
    flags = against if "frame" in mistakes else ["--frame", frame, *against]

    report = check(log, reference, *flags, "--fixed", folder / "fixed.csv")
    print(sorted(mistakes), flags, report["verdict"], report["explanations"][:1], sep="\n")
    advice = best(report)
    flags = [*flags, *advice["flags"]]
    if mistakes <= {"order", "inverse"} or mistakes == {"frame"}:
        assert_agrees(check(log, reference, *flags))

    reading = Reading(kind, order=order).given(flags)
    world, mounting = (rotation(**advice.get(key, {})) for key in ("world_deg", "mounting_deg"))
    corrected = reading.numbers(world.inv() * reading.attitudes(numbers) * mounting.inv())
    by_hand = write(folder / "by_hand.csv", corrected, on_the_advised_clock(time_s, advice["advice"]), header)
    assert_agrees(check(by_hand, reference, *flags))

    assert_agrees(check(folder / "fixed.csv", reference, *against))


def test_every_frame_and_every_mistake_is_tried():
    assert ALL_AXES.keys() == FRAMES.keys()
    made = [each for frame, kind, seed in CASES for each in random_mistakes(generator(frame, kind, seed), frame, kind)]
    assert min(map(made.count, MISTAKES)) >= 3


@pytest.mark.parametrize(("frame", "kind", "seed"), CASES)
def test_the_flags_the_rotations_and_the_fixed_file_all_work(tmp_path, frame, kind, seed):
    follow_the_advice(tmp_path, frame, kind, seed)


@pytest.mark.parametrize("heading_deg", [20, -20, 135])
def test_the_words_about_a_heading_work_on_a_ros_file(tmp_path, heading_deg):
    attitudes = rotation(heading_deg) * noisy(flight(TIME_S))
    reference = write_ros(tmp_path / "reference.csv", flight(TIME_S))
    advice = best(check(write_ros(tmp_path / "log.csv", attitudes), reference))["advice"]
    verb, amount = re.search(r"(Subtract|Add) ([\d.]+)° (?:from|to) your file's yaw", advice).groups()
    assert ("too large" if heading_deg > 0 else "too small") in advice
    angles_deg = attitudes.as_euler("ZYX", degrees=True)
    angles_deg[:, 0] += float(amount) if verb == "Add" else -float(amount)
    corrected = write_ros(tmp_path / "corrected.csv", Rotation.from_euler("ZYX", angles_deg, degrees=True))
    assert_agrees(check(corrected, reference))


@pytest.mark.parametrize("frame", ["y-up", "optical", "unity"])
def test_the_words_about_a_heading_work_where_y_is_vertical(tmp_path, frame):
    attitudes = in_frame(rotation(35) * noisy(flight(TIME_S)), frame)
    reference, flags = write(tmp_path / "reference.csv", flight(TIME_S)), ("--frame", frame, "--against-frame", "ned")
    advice = best(check(write(tmp_path / "log.csv", attitudes), reference, *flags))["advice"]
    amount, axis = re.search(r"on the left by a rotation of ([\d.+-]+)° about ([xyz])", advice).groups()
    corrected = Rotation.from_euler(axis, float(amount), degrees=True) * attitudes
    assert_agrees(check(write(tmp_path / "corrected.csv", corrected), reference, *flags))
