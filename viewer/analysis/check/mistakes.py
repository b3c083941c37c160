"""The mistakes with no number to fit: how each is undone or made, what to tell its maker, and which flag undoes it.

All of them work on a file's own numbers, so they depend on how the two files were taken.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import combinations, permutations

import numpy as np

from viewer.analysis.check.track import Track
from viewer.formats.frames import FRAMES, Frame
from viewer.formats.interpretation import Interpretation
from viewer.geometry.arrays import Array
from viewer.geometry.euler import SEQUENCES, euler_from_quaternion
from viewer.geometry.unchecked import composed, inverse, is_level

# Likeliest first, each with what a sentence calls it.
CAUSES = {
    "quaternion-order": "a wrong quaternion order",
    "inverse": "an inverted attitude",
    "frame": "a wrong frame",
    "heading-offset": "a heading offset",
    "world-frame": "a rotated world frame",
    "mounting": "a rotated mounting",
    "angle-unit": "a wrong angle unit",
    "angle-sign": "a wrong sign",
    "sequence": "a wrong Euler sequence",
    "time-offset": "a time offset",
    "time-scale": "a wrong clock rate",
    "body-rates-as-euler-rates": "body rates used as Euler rates",
    "world-axes": "rates applied in world axes",
    "rate-scale": "wrongly scaled rates",
    "gyroscopic-term": "a wrong gyroscopic term",
    "drift": "drift",
}
DEGREES_PER_RADIAN = 180 / np.pi
_CONJUGATE = inverse(np.eye(4))
_ANGLES = ("yaw", "pitch", "roll")
# What each costs in the search, where a fitted number costs about 1. Only the order of these matters.
_GUESSED, _GUESSED_IN_REFERENCE, _USUAL, _RARE, _STATED_IN_REFERENCE = 0.7, 0.75, 0.8, 0.88, 1.15
_STARTS_LEVEL = 0.3
_LIKE_A_FRAME = 1.2
_SWAPPED_TWICE = 1.55  # No flag reads a quaternion that way, so the code that wrote it is at fault.
_CONVERTED_TWICE = 0.95
_ONE_SIDED = 1.05  # A frame that is only a heading, or only a mounting, is better called that.
_USUAL_FRAMES = ("ned", "nwu", "enu")
_LESS_USUAL = {"y-up": 0.06, "unreal": 0.1}  # Than another frame that gives the same numbers.
_FRAME_WORDS = {"optical": "a camera's optical axes", "unity": "Unity's axes", "unreal": "Unreal's axes"}
_DIRECTIONS = dict(zip("NEDSWUFRBL", "north east down south west up forward right backward left".split(), strict=True))  # noqa: SIM905

Map = Callable[[Array], Array]
Change = Callable[[Interpretation], Interpretation]


def _unchanged(interpretation: Interpretation) -> Interpretation:
    return interpretation


@dataclass(frozen=True, eq=False)
class Mistake:
    """`undo` takes the trace's attitudes (K, 4) to the one or two (1 or 2, K, 4) that they came from.

    `make` takes the reference's to wrong ones, and `motion` replaces its whole track. Each is None where it would lose
    what tells this mistake from others. `in_trace` and `in_reference` are what flags can do about it.
    """

    cause: str
    fault: str
    fix: str  # For where no flag can undo it.
    undo: Map | None = None
    make: Map | None = None
    motion: Callable[[Track], Track] | None = None
    cost: float = _USUAL
    is_unusual: bool = False  # There are so many such that one will always fit beside two other causes.
    matrix: Array | None = None  # Of `make`, where it is linear, and so keeps the angle between any two attitudes.
    gain: float = 1.0  # How much `make` magnifies an error.
    in_trace: Change = _unchanged
    in_reference: Change = _unchanged
    frame: Frame | None = None  # The trace's true one, where that is the mistake.

    @property
    def is_of_reference(self) -> bool:
        return self.in_reference is not _unchanged and self.in_trace is _unchanged


def _linear(cause: str, fault: str, fix: str, made: Array, cost: float) -> Mistake:
    return Mistake(cause, fault, fix, lambda q: (q @ made.T)[None], lambda q: q @ made, cost=cost, matrix=made)


@dataclass(frozen=True)
class Sides:
    """How the two were taken. A scenario has no interpretation, but can be flown with ω × Jω times a factor."""

    trace: Interpretation = field(default_factory=lambda: Interpretation(quaternion_order="wxyz"))
    reference: Interpretation | None = None
    flown_with: Mapping[float, Callable[[], Track]] = field(default_factory=dict)
    are_files: bool = False
    is_one_file: bool = False  # Then they have one clock.
    is_set_point: bool = False  # Then they have the same axes too.
    moved_s: float = 0.0  # What was added to the trace's times, where the two clocks had no time in common.


class Catalogue:
    """The mistakes that these two sides may have, by kind. The reference is given in the trace's axes."""

    def __init__(self, sides: Sides, first_q: Array) -> None:
        self._trace, self._reference = sides.trace, sides.reference
        self._are_files = sides.are_files
        sequence = sides.trace.sequence or "ZYX"
        self._sequence = sequence if sequence[0] != sequence[2] else "ZYX"
        self._has_columns = sides.trace.sequence == self._sequence
        is_attitude = sides.trace.kind != "gyro"
        self.orders = [_favoured_if_level(each, first_q) for each in self._orders()] if is_attitude else []
        self.inverses = [self._inverse()] if is_attitude else []
        self.of_reference = [*self._of_reference()]
        self.frames = [*self._frames(renames_angles=False)]
        self.frames_of_named_angles = [(self._renamed(each), each) for each in self._frames(renames_angles=True)]
        self.shrunk = [self._shrunk()] if is_attitude else []
        self.magnified = [*self._magnified()] if is_attitude else []
        self.signs = [self._sign(places) for count in (1, 2, 3) for places in combinations(range(3), count)]
        self.sequences = [*self._sequences()]
        if not is_attitude:
            self.signs = self.sequences = []
        self.motions = [*_motions(sides)]

    def _cost(self, matter: str) -> float:
        return _GUESSED if matter in self._trace.unknown else _USUAL

    def _on_numbers(self, function: Map) -> Map:
        """An attitude that was inverted as it was read is inverted back first."""
        return (lambda q: inverse(function(inverse(q)))) if self._trace.is_inverted else function

    def _orders(self) -> Iterator[Mistake]:
        to_numbers = _CONJUGATE if self._trace.is_inverted else np.eye(4)
        for made, written, taken, flag in _ORDERS:
            made_on_numbers = to_numbers @ made @ to_numbers
            if self._trace.quaternion_order in (None, flag):
                really = ", ".join("wxyz"[place] for place in made.argmax(axis=0))
                fault = f"Your quaternion is out of order: what was read as w, x, y, z is really {really}."
                fix = "Look for a change of order that was not needed."
                cost = _SWAPPED_TWICE if self._are_files else _USUAL
                yield replace(_linear("quaternion-order", fault, fix, made_on_numbers, cost), is_unusual=True)
            else:
                fault = f"Your quaternion is {written}, but was read as {taken}."
                mistake = _linear("quaternion-order", fault, "", made_on_numbers, self._cost("Order") - 0.01)
                yield replace(mistake, in_trace=_setting(quaternion_order=flag))

    def _inverse(self) -> Mistake:
        is_inverted = self._trace.is_inverted
        fault = "Your attitude rotates world to body, not body to world."
        if is_inverted:
            fault = "Your attitude rotates body to world, but was inverted as it was read."
        mistake = _linear("inverse", fault, "", _CONJUGATE, _USUAL)
        return replace(mistake, in_trace=_setting(is_inverted=not is_inverted))

    def _of_reference(self) -> Iterator[Mistake]:
        """Its order and its direction. They are made on it, in its own axes."""
        reference = self._reference
        if not reference or reference.kind == "gyro":
            return
        to_own = self._trace.frame.to_ned() @ reference.frame.to_ned().T

        def mistake(cause: str, fault: str, matter: str, read_again: Array, change: Change) -> Mistake:
            is_only_its_guess = matter in reference.unknown - self._trace.unknown
            cost = _GUESSED_IN_REFERENCE if is_only_its_guess else _STATED_IN_REFERENCE
            linear = _linear(cause, fault, "", to_own @ read_again @ to_own.T, cost)
            return replace(linear, undo=None, in_reference=change, is_unusual=not is_only_its_guess)

        fault = f"The reference rotates {'body to world' if reference.is_inverted else 'world to body'}."
        yield mistake("inverse", fault, "Direction", _CONJUGATE, _setting(is_inverted=not reference.is_inverted))
        to_numbers = _CONJUGATE if reference.is_inverted else np.eye(4)
        for made, written, taken, flag in _ORDERS:
            if reference.quaternion_order not in (None, flag):
                fault = f"The reference's quaternion is {written}, but was read as {taken}."
                read_again = to_numbers @ made.T @ to_numbers
                yield mistake("quaternion-order", fault, "Order", read_again, _setting(quaternion_order=flag))

    def _frames(self, renames_angles: bool) -> Iterator[Mistake]:
        """Other frames for the trace, the reference or both. Named angles are about other axes in some of them."""
        trace, reference = self._trace, self._reference
        for frame in FRAMES.values():
            if frame.name != trace.frame.name and _renames_angles(trace, frame) == renames_angles:
                if renames_angles and trace.sequence != trace.frame.yaw_pitch_roll:
                    continue
                yield self._frame(frame, None)
                # With nothing to say otherwise, a reference is as likely to have z up.
                if reference and frame.name in _FRAME_WORDS and not _renames_angles(reference, FRAMES["nwu"]):
                    is_open = "Frame" in reference.unknown
                    names = ("nwu", "enu") if is_open else ("nwu",) * (reference.frame.name == "enu")
                    yield from (self._frame(frame, FRAMES[name]) for name in names)
            is_other = reference and frame.name != reference.frame.name and not _renames_angles(reference, frame)
            if is_other and not renames_angles:
                yield self._frame(None, frame)
        if trace.frame.name == "ned" and not renames_angles:
            yield from _mixed_frames()

    def _frame(self, of_trace: Frame | None, of_reference: Frame | None) -> Mistake:
        trace, reference = self._trace, self._reference
        made = trace.frame.to_ned()
        faults = []
        cost = self._cost("Frame") if of_trace else 0.0
        if of_trace:
            faults.append(f"Your trace has {_axes(of_trace)}, but was read as {_short(trace.frame)}.")
            cost += 0.02 * (of_trace.name not in _USUAL_FRAMES) + _LESS_USUAL.get(of_trace.name, 0.0)
        if of_reference and reference:
            made = made @ reference.frame.to_ned().T @ of_reference.to_ned()
            faults.append(f"The reference has {_axes(of_reference)}, but was read as {_short(reference.frame)}.")
            alone = _GUESSED_IN_REFERENCE if "Frame" in reference.unknown else _STATED_IN_REFERENCE
            cost += 0.05 if of_trace else alone + 0.02 * (of_reference.name not in _USUAL_FRAMES)
        made = made @ (of_trace or trace.frame).to_ned().T
        old, new = (
            (trace.frame, of_trace) if of_trace else (reference.frame if reference else trace.frame, of_reference)
        )
        if new and not (of_trace and of_reference) and (old.world == new.world or old.body == new.body):
            cost = max(cost, _ONE_SIDED)
        return replace(
            _linear("frame", " ".join(faults), "", made, cost),
            undo=None,
            frame=of_trace,
            is_unusual=any(each and each.name not in _USUAL_FRAMES for each in (of_trace, of_reference)),
            in_trace=_setting(frame=of_trace) if of_trace else _unchanged,
            in_reference=_setting(frame=of_reference) if of_reference else _unchanged,
        )

    def _renamed(self, mistake: Mistake) -> Mistake:
        """Return the part of a change of frame that puts yaw, pitch and roll about its axes."""
        old, new = self._trace.frame, mistake.frame
        assert new
        signs = np.multiply(old.angle_signs, new.angle_signs)
        undo = self._recomposed(old.yaw_pitch_roll, (0, 1, 2), new.yaw_pitch_roll, signs)
        return Mistake("frame", "", "", undo, cost=0.0)

    def _recomposed(self, read: str, places: tuple[int, ...], made: str, signs: Array | float = 1.0) -> Map:
        """Take an attitude apart in one sequence, and put some order of those angles together in another."""

        def recomposed(q: Array) -> Array:
            angles_rad = euler_from_quaternion(q, read)
            others_rad = angles_rad * [1, -1, 1] + [np.pi, np.pi * (read[0] != read[2]), np.pi]
            return composed(signs * np.stack([angles_rad, others_rad])[..., places], made)

        return self._on_numbers(recomposed)

    def _in_unit(self, taken: str, written: str) -> Change:
        return _setting(angle_unit=written) if self._trace.angle_unit == taken else _unchanged

    def _shrunk(self) -> Mistake:
        def undo(q: Array) -> Array:
            angles_rad = euler_from_quaternion(q, self._sequence)
            return composed(angles_rad * DEGREES_PER_RADIAN, self._sequence)[None]

        words = "Your angles are radians, but were taken for degrees.", "Multiply them by 180/π."
        return Mistake("angle-unit", *words, self._on_numbers(undo), in_trace=self._in_unit("deg", "rad"))

    def _magnified(self) -> Iterator[Mistake]:
        """360 radians is no whole number of turns, so it matters where the angles wrap."""
        words = "Your angles are degrees, but were taken for radians.", "Multiply them by π/180."
        wrappings: tuple[Map, ...] = (
            lambda angles: angles,
            lambda angles: np.where([True, False, False], angles % (2 * np.pi), angles),
            lambda angles: np.unwrap(angles, axis=-2),
        )
        for wrapped in wrappings:

            def make(q: Array, wrapped: Map = wrapped) -> Array:
                angles_rad = wrapped(euler_from_quaternion(q, self._sequence))
                return composed(angles_rad * DEGREES_PER_RADIAN, self._sequence)

            change = self._in_unit("rad", "deg")
            yield Mistake("angle-unit", *words, make=self._on_numbers(make), gain=DEGREES_PER_RADIAN, in_trace=change)

    def _angle_name(self, place: int) -> str:
        return _ANGLES[self._trace.frame.yaw_pitch_roll.index(self._sequence[place])]

    def _sign(self, places: tuple[int, ...]) -> Mistake:
        signs = np.where(np.isin(range(3), places), -1, 1)

        def flipped(q: Array) -> Array:
            return composed(euler_from_quaternion(q, self._sequence) * signs, self._sequence)

        def change(was: Interpretation) -> Interpretation:
            return replace(was, euler_columns=tuple((signs * was.euler_columns).tolist()))

        *others, last = map(self._angle_name, places)
        names = f"{', '.join(others)} and {last} have" if others else f"{last} has"
        flip = self._on_numbers(flipped)
        return Mistake(
            "angle-sign",
            f"Your {names} the wrong sign.",
            f"Negate {'them' if others else 'it'}.",
            lambda q: flip(q)[None],
            flip,
            cost=_USUAL + 0.005 * len(places)
            if len(places) != 2
            else _RARE
            if self._has_columns
            else _ONE_SIDED,  # Two make another frame.
            is_unusual=len(places) == 2,
            in_trace=change if self._has_columns else _unchanged,
        )

    def _sequence_mistake(self, fault: str, fix: str, read: str, places: tuple[int, ...], made: str) -> Mistake:
        """The angles that `read` composes are, in the order `places`, those of `made`."""
        back = self._recomposed(made, tuple(np.argsort(places).tolist()), read)
        mistake = Mistake("sequence", fault, fix, self._recomposed(read, places, made), lambda q: back(q)[0])
        is_by_axis = all(read[place] == letter for place, letter in zip(places, made, strict=True))
        # Columns that are called yaw, pitch and roll mean that, in whatever order they are listed.
        if not (self._has_columns and read == self._sequence and (is_by_axis or not self._trace.has_named_angles)):
            # Angles in another place about another axis are much the same as another frame, which is likelier.
            is_like_a_frame = self._trace.kind != "euler" and made != read and not is_by_axis
            return replace(mistake, cost=_LIKE_A_FRAME if is_like_a_frame else _USUAL + 0.01, is_unusual=True)

        def change(was: Interpretation) -> Interpretation:
            return replace(was, euler_columns=tuple(was.euler_columns[place] for place in places), sequence=made)

        return replace(mistake, in_trace=change)

    def _sequences(self) -> Iterator[Mistake]:
        own = self._sequence
        for other in (sequence for sequence in SEQUENCES[:6] if sequence != own):
            name = f"{other} (extrinsic {other[::-1]})"
            fault = f"Your angles are of the sequence {name}, but were read as {own}."
            yield self._sequence_mistake(fault, "Convert them.", own, tuple(map(own.index, other)), other)
            fault = f"Your angles were composed in the order {name}."
            yield self._sequence_mistake(fault, f"Compose them as {own}.", other, tuple(map(other.index, own)), own)
        for places in [*permutations(range(3))][1:]:
            names = [self._angle_name(place) for place in places]
            moved = [self._angle_name(place) for place in range(3) if places[place] != place]
            fault = f"Your {' and '.join(moved)} are swapped." if len(moved) == 2 else "Your angles are out of order."
            wanted = ", ".join(map(self._angle_name, range(3)))
            yield self._sequence_mistake(fault, f"Take your {', '.join(names)} as {wanted}.", own, places, own)
        for other in (sequence for sequence in SEQUENCES if sequence != own):
            fault = f"Your three angles are the first, second and third of the sequence {other}, not of {own}."
            yield self._sequence_mistake(fault, "Convert them.", own, (0, 1, 2), other)
            fault = f"Your three angles were used as rotations about {', '.join(other.lower())}."
            yield self._sequence_mistake(fault, f"Rotate about {', '.join(own.lower())}.", other, (0, 1, 2), own)


# What each order does to a quaternion, how it was written and taken, and the flag that reads it rightly.
_ORDERS = (
    (np.eye(4)[:, [1, 2, 3, 0]], "x, y, z, w", "w, x, y, z", "xyzw"),
    (np.eye(4)[:, [3, 0, 1, 2]], "w, x, y, z", "x, y, z, w", "wxyz"),
)


def _favoured_if_level(order: Mistake, first_q: Array) -> Mistake:
    """An odometry starts at no rotation, so an order that gives it that start is likely its true one."""
    assert order.undo
    return replace(order, cost=_STARTS_LEVEL, is_unusual=False) if is_level(order.undo(first_q)[0]) else order


def _setting(**fields: object) -> Change:
    return lambda was: replace(was, **fields)  # type: ignore[arg-type]


def _renames_angles(interpretation: Interpretation, frame: Frame) -> bool:
    old = interpretation.frame
    is_alike = (old.yaw_pitch_roll, old.angle_signs) == (frame.yaw_pitch_roll, frame.angle_signs)
    return interpretation.has_named_angles and not is_alike


def _short(frame: Frame) -> str:
    return f"{frame.world} and {frame.body}"


def _axes(frame: Frame) -> str:
    if frame.name in _FRAME_WORDS:
        return f"{_FRAME_WORDS[frame.name]} ({frame.meaning})"
    world, body = ("-".join(_DIRECTIONS[letter] for letter in axes) for axes in (frame.world, frame.body))
    return f"a world that is {world} and a body that is {body}"


def _mixed_frames() -> Iterator[Mistake]:
    """A conversion that was made for the world alone, or that was not needed."""
    for world in ("ENU", "NWU"):
        frame = Frame(world, "FRD", "x forward, y right, z down")
        fault = f"Your trace has {_axes(frame)}, but was read as NED and FRD."
        mistake = _linear("frame", fault, "", frame.to_ned().T, _RARE)
        yield replace(mistake, undo=None, frame=frame, in_trace=_setting(frame=frame))
    for frame in (FRAMES[name] for name in ("camera", "y-up", "optical")):
        fault = f"Your trace was converted from {_axes(frame)}, though it was NED and FRD already."
        yield replace(
            _linear("frame", fault, "Leave that conversion out.", frame.to_ned(), _CONVERTED_TWICE),
            undo=None,
            is_unusual=True,
        )


def _motions(sides: Sides) -> Iterator[Mistake]:
    yield Mistake(
        "body-rates-as-euler-rates",
        "Your roll, pitch and yaw are the sums of the body rates p, q and r.",
        "Convert those to Euler rates first: "
        "ψ' = (q sin φ + r cos φ) / cos θ, θ' = q cos φ − r sin φ, φ' = p + ψ' sin θ.",
        motion=lambda track: track.with_rates_as_euler_rates,
    )
    yield Mistake(
        "world-axes",
        "Your body rates are applied about the world's axes.",
        "The product is on the wrong side: it must be q' = ½ q (0, ω), or R' = R [ω]×.",
        motion=lambda track: track.with_rates_about_world_axes,
        cost=_RARE,
    )
    for factor, fly in sides.flown_with.items():
        yield Mistake(
            "gyroscopic-term",
            f"The term ω × Jω {'has the wrong sign' if factor else 'is missing'}.",
            "It must be ω' = J⁻¹ (T - ω × Jω).",
            motion=lambda _, fly=fly: fly(),  # type: ignore[misc]
            cost=_RARE,
        )
