"""Reads the two inputs of a check, in each way that their files leave open."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from viewer.analysis.check.scenarios import FlownScenario
from viewer.analysis.wording import AGAINST
from viewer.dynamics import Scenario
from viewer.formats.errors import InputError
from viewer.formats.file_kinds import FileKind, kind_of
from viewer.formats.interpretation import Interpretation
from viewer.formats.logs import OVERRIDES, Log, LogOptions, describe, read_log
from viewer.formats.logs.questions import Question
from viewer.formats.logs.tables.ulog import SET_POINT_TOPIC
from viewer.formats.scenarios.document import find_document, load_document
from viewer.geometry.arrays import Array
from viewer.geometry.unchecked import is_level

Progress = Callable[[float], None] | None

DETECT = LogOptions()
_TRIED_FIELDS = {"angle_unit", "gyro_unit", "time_unit", "quaternion_order"}
_FIELDS_BY_MATTER = {"Frame": "frame", "Direction": "invert", "Order": "quaternion_order", "Time unit": "time_unit"}
_SETTLED_BY_DATA = ("quaternion order", "angle unit", "gyro unit", "time unit")
_FLAG = re.compile("|".join(rf"{override.flag}\b(?!-)" for override in OVERRIDES))


def about_the_reference(words: str) -> str:
    """The reader names its flags as `play` has them."""
    return _FLAG.sub(lambda flag: AGAINST + flag[0][2:], words)


@dataclass(frozen=True, eq=False)
class Trace:
    """An attitude over time from 0, in NED and FRD. Its own clock reads `start_s` then."""

    name: str
    time_s: Array
    q_WB: Array
    account: tuple[str, ...]  # Lines that tell how it was read or flown.
    start_s: float = 0.0
    interpretation: Interpretation = field(default_factory=Interpretation)
    warnings: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()  # What the reader settled from the data, and so may have fixed unasked.
    answers: tuple[str, ...] = ()  # Flags that were tried, where the file left a matter open.
    path: Path | None = None
    options: LogOptions = DETECT
    given: LogOptions | None = None  # The user's own, where `options` has answers that were tried too.
    flown: FlownScenario | None = None  # Unless it is a log.
    is_set_point: bool = False

    def starts_level(self, within_deg: float = 2.0) -> bool:
        """Whether its own numbers start at no rotation."""
        return is_level(self.interpretation.frame.to_ned() @ self.q_WB[0], within_deg)

    @property
    def span_s(self) -> tuple[float, float]:
        return self.start_s, self.start_s + float(self.time_s[-1])


def trace_of_log(log: Log, path: Path | None, options: LogOptions) -> Trace:
    remarks = tuple(
        f"The {finding.topic} of {log.name} was taken as {finding.value}."
        for finding in log.understood
        if finding.assumed
        and (finding.topic in _SETTLED_BY_DATA or (finding.topic == "direction" and log.is_inverted))
        and "fits" in finding.value
    )
    taken = log.interpretation
    if taken.kind == "euler" and (options.frame or "Frame" in taken.unknown):
        taken = _of_unknown_direction(taken)  # The reader does not ask, but no format has stated it.
    return Trace(
        log.name,
        log.time_s,
        log.q_WB,
        tuple(describe(log)),
        log.start_s,
        taken,
        log.warnings,
        remarks,
        path=path,
        options=options,
        is_set_point=options.rows == SET_POINT_TOPIC
        or (bool(log.set_point) and all(getattr(options, name) == value for name, value in log.set_point.items())),
    )


def as_written(log: Log, path: Path, options: LogOptions, progress: Progress) -> Trace:
    """For the log under test. An attitude that its own gyro shows to be inverted is a fault to be named."""
    if not log.is_mended:
        return trace_of_log(log, path, options)
    options = replace(options, no_invert=True)
    trace = trace_of_log(read_log(path, options, progress), path, options)
    return replace(trace, interpretation=_of_unknown_direction(trace.interpretation))


def _of_unknown_direction(interpretation: Interpretation) -> Interpretation:
    return replace(interpretation, unknown=interpretation.unknown | {"Direction"})


def trace_of_scenario(scenario: Scenario, name: str, progress: Progress) -> Trace:
    """For a scenario under test, which is flown by its own method and scheme."""
    track = FlownScenario(scenario, name).as_written(progress)
    how = f"the method {scenario.integrator.method} and the scheme {scenario.integrator.scheme}"
    return Trace(name, track.time_s, track.q_WB, (_flown_account(name, track.time_s, f"with {how}"),))


def _flown_account(name: str, time_s: Array, how: str) -> str:
    return f"{name}: {len(time_s)} samples over {time_s[-1]:.6g} s, flown {how}"


def _find(name_or_path: str) -> tuple[Path, Scenario | None]:
    path = find_document(name_or_path)
    kind = kind_of(path)
    if kind is FileKind.MODEL:
        raise InputError(f"{path}: this is a 3D model. Give a log or a scenario.")
    return path, load_document(path).scenario if kind is FileKind.DOCUMENT else None


def read_traces(name_or_path: str, options: LogOptions, progress: Progress) -> list[Trace]:
    """Read the trace under test. Where the reader would ask for a unit or an order, every answer is read."""
    path, scenario = _find(name_or_path)
    if scenario:
        return [replace(trace_of_scenario(scenario, Path(name_or_path).name, progress), path=path)]
    return _readings(lambda each: as_written(read_log(path, each, progress), path, each, progress), options, DETECT)


def read_references(name_or_path: str, options: LogOptions, traces: list[Trace], progress: Progress) -> list[Trace]:
    """A scenario gives its accurate motion. What a log leaves open is settled by the trace's flags, if they do."""
    path, scenario = _find(name_or_path)
    if scenario:
        name = Path(name_or_path).name
        # A clock that starts after the scenario's end is another clock, and its start will be moved.
        until_s = max(trace.span_s[1] if trace.start_s < scenario.duration else trace.time_s[-1] for trace in traces)
        flown = FlownScenario(scenario, name, float(until_s))
        track = flown.accurate(progress)
        account = (_flown_account(name, track.time_s, "accurately, by RK4"),)
        return [Trace(name, track.time_s, track.q_WB, account, path=path, flown=flown)]
    try:
        return _readings(
            lambda each: trace_of_log(read_log(path, each, progress), path, each),
            options,
            traces[0].given or traces[0].options,
        )
    except InputError as error:
        if isinstance(error, Question) or str(error).startswith(f"{path}: "):
            raise UnreadableReferenceError(path, options, error) from None
        raise


class UnreadableReferenceError(InputError):
    def __init__(self, path: Path, options: LogOptions, cause: InputError) -> None:
        super().__init__(about_the_reference(str(cause)))
        self.path = path
        self.options = options
        self.cause = cause


def _readings(read: Callable[[LogOptions], Trace], options: LogOptions, others: LogOptions) -> list[Trace]:
    """`others` are the flags of the other file."""
    try:
        return [read(options)]
    except InputError as error:
        answers = error.answers if isinstance(error, Question) else ()
        asked = {name for answer in answers for name in answer.settings} or vars(others).keys() - {"frame", "invert"}
        asked |= {error.typed} if isinstance(error, Question) and error.typed else set()
        asked |= {"time_column"} if "sample_rate_hz" in asked else set()
        shared = {name: value for name in asked if (value := getattr(others, name)) and not getattr(options, name)}
        if shared:
            return _readings(read, replace(options, **shared), others)
        if not answers or not all(_TRIED_FIELDS.issuperset(answer.settings) for answer in answers):
            raise
    return [
        replace(trace, answers=(answer.flags, *trace.answers), given=options)
        for answer in answers
        for trace in _readings(read, answer.given_to(options), others)
    ]


def read_alike(trace: Trace, reference: Trace, progress: Progress) -> Iterator[tuple[Trace, Trace]]:
    """Yield the two again with what one file only guessed taken from the other, where that differs."""
    if not (trace.path and reference.path) or reference.flown:
        return
    guessed = (name for matter, name in _FIELDS_BY_MATTER.items() if matter in reference.interpretation.unknown)
    shared = {name: value for name in guessed if (value := getattr(trace.given or trace.options, name))}
    frames = trace.interpretation.frame.name, reference.interpretation.frame.name
    is_guessed = ["Frame" in each.interpretation.unknown for each in (trace, reference)]
    if all(is_guessed):
        is_guessed = [frame == "ned" for frame in frames]  # A guess from the file's layout is better than none.
    shared.pop("frame", None)
    if frames[0] != frames[1] and is_guessed == [False, True]:
        shared["frame"] = frames[0]
    if shared:
        yield trace, _read_again(reference, shared, progress)
    if frames[0] != frames[1] and is_guessed == [True, False]:
        yield _read_again(trace, {"frame": frames[1]}, progress), reference


def _read_again(trace: Trace, settings: dict[str, object], progress: Progress) -> Trace:
    assert trace.path
    options = replace(trace.options, **settings)  # type: ignore[arg-type]
    again = trace_of_log(read_log(trace.path, options, progress), trace.path, options)
    flags = " ".join(trace.interpretation.flags_for(again.interpretation))
    return replace(again, answers=(*trace.answers, *filter(None, [flags])))
