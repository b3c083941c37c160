"""Settles how a table is read from its first rows, and then reads later rows in the same way. Streams need that."""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from viewer.formats.errors import InputError
from viewer.formats.logs.columns.choice import column_choices
from viewer.formats.logs.columns.groups import Group
from viewer.formats.logs.conventions import GYRO_UNITS, TIME_UNITS
from viewer.formats.logs.log import THOUGH_ALL_ZERO, WITH_ONE_SAMPLE, Report
from viewer.formats.logs.motion.assembly import attitude_decoder, build_log
from viewer.formats.logs.motion.frame import expected_frame
from viewer.formats.logs.motion.gyro_fit import Decoder, inverted
from viewer.formats.logs.options import LogOptions
from viewer.formats.logs.progress import StagedProgress, unwatched
from viewer.formats.logs.samples import streams, timing
from viewer.formats.logs.samples.by_content import are_rotations, groups_by_content
from viewer.formats.logs.samples.rows import best_samples
from viewer.formats.logs.tables.table import Table
from viewer.geometry.arrays import Array
from viewer.geometry.unchecked import norm

_LARGEST = 1e30


class Rows(NamedTuple):
    """The good rows of one source, in NED and FRD. None stands for what the table does not have."""

    size: int
    time_s: Array | None  # (N,), by the sender's clock
    q_WB: Array | None  # (N, 4)
    rates_rad_s: Array | None  # (N, 3), NaN where missing
    force_B: Array | None  # (N, 3), the accelerometer of a table with no attitude, in any unit
    bad_rows: int


class Recipe:
    """The constructor reads a table as `read_log` would, and raises what that would. `log` is the result.

    `read` then takes any table with the same columns.
    """

    def __init__(self, table: Table, options: LogOptions, name: str) -> None:
        choices = partial(column_choices, table.header, table.dialect, "", options, partial(groups_by_content, table))
        samples, report = best_samples(table, choices(), options, unwatched)
        self.log = log = build_log(name, samples, table, options, report, StagedProgress(None))
        self._choice = choice = next(each for each in choices() if each.played == samples.group)
        self._time_base = timing.choose_time_base(table, choice, options, Report())
        self._time_unit_s = TIME_UNITS[log.interpretation.time_unit or "s"]
        self._to_ned, self._R_BS = log.interpretation.frame.to_ned(), log.interpretation.frame.R_BS
        self._usual_length = float(np.median(norm(samples.values.T)))
        self._decode: Decoder | None = None
        self._gyro = choice.gyro if log.interpretation.gyro_unit else None
        self._accelerometer: Group | None = None
        self._force_sign = table.dialect.accelerometer_sign
        if not log.gyro_only:
            decode = attitude_decoder(samples, table, expected_frame(samples, table, options), options, Report())
            self._decode = inverted(decode) if log.is_inverted else decode
        elif not log.interpretation.gyro_unit:
            raise InputError("the gyro's three axes have different units. Give --gyro-unit.")
        else:
            self._gyro = choice.played
            self._accelerometer = choice.witnesses.get("accelerometer") if self._force_sign else None
        self._labels = self._own_labels(table, options)

    @property
    def has_accelerometer(self) -> bool:
        return self._accelerometer is not None

    @property
    def lacks_a_step(self) -> bool:
        """Whether the unit of time is a guess that a second row would settle."""
        return self._has_reason(WITH_ONE_SAMPLE)

    @property
    def lacks_an_angle(self) -> bool:
        """Whether the unit of the angles is a guess that any motion would settle."""
        return self._has_reason(THOUGH_ALL_ZERO)

    def _has_reason(self, reason: str) -> bool:
        return any(reason in finding.value for finding in self.log.understood)

    def _own_labels(self, table: Table, options: LogOptions) -> list[tuple[streams.LabelColumn, float]]:
        """Return each column that says whose a row is, with its value in the rows that are played."""
        labels = streams.label_columns(table, [*self._choice.columns, *self._time_base.columns], options)
        played, clock, codes = self._columns(table, [self._choice.played], labels)
        own = streams.one_stream(labels, codes, played, self._time_base.times(clock), self._choice, table, Report())
        if own.all() and not any(label.wanted for label in labels):
            return []
        own &= np.isfinite(played).all(axis=0)
        kept = [np.unique(code[own]) for code in codes]
        return [(label, float(values[0])) for label, values in zip(labels, kept, strict=True) if len(values) == 1]

    def _columns(self, table: Table, groups: list[Group], labels: list[streams.LabelColumn]) -> list[Array]:
        """Return the numbers of each group, and then those of the clock and of the labels."""
        parts = [*(group.columns for group in groups), self._time_base.columns, [label.column for label in labels]]
        readers = self._time_base.readers | {label.column: label.cells for label in labels}
        numbers = table.read([column for part in parts for column in part], readers, Report(), unwatched)
        numbers[~(np.abs(numbers) < _LARGEST)] = np.nan
        split = np.split(numbers, np.cumsum([len(part) for part in parts[:-1]]))
        for group, values in zip(groups, split, strict=False):
            if group.signs:
                values *= np.array(group.signs)[:, None]
        return split

    def read(self, table: Table) -> Rows:
        played = self._choice.played
        groups = [played, self._gyro or played, self._accelerometer or played]
        values, gyro, force, clock, codes = self._columns(table, groups, [label for label, _ in self._labels])
        is_own = np.ones(values.shape[1], bool)
        for code, (_, own_code) in zip(codes, self._labels, strict=True):
            is_own &= code == own_code
        good = is_own & self._is_sound(values.T) & np.isfinite(clock).all(axis=0)
        gyro_unit_rad_s = GYRO_UNITS[self.log.interpretation.gyro_unit or "rad/s"]
        return Rows(
            size=int(good.sum()),
            time_s=self._seconds(clock[:, good]),
            q_WB=self._decode(values.T[good]) @ self._to_ned if self._decode and good.any() else None,
            rates_rad_s=gyro_unit_rad_s * gyro.T[good] @ self._R_BS.T if self._gyro else None,
            force_B=self._force_sign * force.T[good] @ self._R_BS.T if self._accelerometer else None,
            bad_rows=int(is_own.sum() - good.sum()),
        )

    def _is_sound(self, rows: Array) -> NDArray[np.bool_]:
        if self._choice.played.kind == "matrix":
            return np.asarray(are_rotations(rows) == 1)
        if rows.shape[1] == 4:
            return np.asarray(np.abs(norm(rows) / self._usual_length - 1) < 0.1)
        return np.asarray(np.isfinite(rows).all(axis=1))

    def _seconds(self, clock: Array) -> Array | None:
        if len(clock) == 2:
            return np.asarray(clock[0] + 1e-9 * clock[1])
        return np.asarray(clock[0] * self._time_unit_s) if len(clock) else None
