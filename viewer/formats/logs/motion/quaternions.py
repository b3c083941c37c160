"""Settles which of a log's four columns is the scalar."""

import numpy as np

from viewer.formats.errors import InputError
from viewer.formats.logs.columns.choice import listing
from viewer.formats.logs.columns.names import parse_name
from viewer.formats.logs.log import Report
from viewer.formats.logs.motion.gyro_fit import fit_gyro
from viewer.formats.logs.motion.kinematics import lengths
from viewer.formats.logs.options import LogOptions
from viewer.formats.logs.samples.rows import Samples
from viewer.formats.logs.samples.timing import thinned
from viewer.formats.logs.tables.table import Table
from viewer.geometry.arrays import Array
from viewer.geometry.euler import quaternion_from_euler
from viewer.geometry.quaternion import angle_between_attitudes, conjugate_quaternion

_PLACES = {"wxyz": [0, 1, 2, 3], "xyzw": [3, 0, 1, 2]}


def unit_quaternions(rows: Array, places: list[int]) -> Array:
    q = rows if places == _PLACES["wxyz"] else rows[:, places]
    return np.asarray(q / lengths(q)[:, None])


def choose_places(samples: Samples, table: Table, options: LogOptions, report: Report) -> list[int]:
    """Return where w, x, y and z are among the samples' values."""
    columns, given = samples.group.columns, options.quaternion_order
    if samples.group.family == "xyz":
        # The values come as the names say; an override is about their order in the file.
        in_file = sorted(range(4), key=lambda place: columns[place])
        named = "".join("wxyz"[place] for place in in_file)
        if given and named not in _PLACES:
            raise InputError(
                f"the columns stand as {named}, so --quaternion-order needs them listed with --quaternion-columns."
            )
        report.found("quaternion", listing(table.header, sorted(columns)), assumed=table.header_assumed)
        report.found("quaternion order", given or f"{named}, by name", assumed=table.header_assumed and not given)
        return [in_file[place] for place in _PLACES[given]] if given else _PLACES["wxyz"]
    order, reason = (given, "") if given else _guess_order(samples, table, options)
    report.found("quaternion", listing(table.header, columns))
    report.found("quaternion order", order + reason, assumed=not given)
    return _PLACES[order]


def _guess_order(samples: Samples, table: Table, options: LogOptions) -> tuple[str, str]:
    if table.dialect.quaternion_order:
        return table.dialect.quaternion_order, ", as in this format"
    if samples.euler is not None and len(fitting := [order for order in _PLACES if _fits_euler(samples, order)]) == 1:
        return fitting[0], ", which fits the Euler angles"
    likeness = {order: _gyro_likeness(samples, order, options.invert) for order in _PLACES}
    best = max(likeness, key=lambda order: likeness[order])
    if likeness[best] > 0.9 and min(likeness.values()) < 0.6:
        return best, ", which fits the gyro"
    words = parse_name(table.header[samples.group.columns[0]]).words
    # Textbooks agree that q0 is the scalar, but a start at exactly (0, 0, 0, 1) suggests an array in the other order.
    if words[-2:] in (("q", "0"), ("e", "0")) and samples.values[:3, 0].any():
        return "wxyz", ", since the first is numbered 0"
    raise InputError(
        f"the scalar of [{listing(table.header, samples.group.columns)}] may be first or last. "
        "Give --quaternion-order wxyz or --quaternion-order xyzw."
    )


def _fits_euler(samples: Samples, order: str) -> bool:
    assert samples.euler is not None
    angles, values = thinned(samples.euler, 500).T[:, ::-1], thinned(samples.values, 500).T
    known = np.isfinite(angles).all(axis=1)
    return bool(known.any()) and any(
        np.median(
            angle_between_attitudes(quaternion_from_euler(angles[known] * size), values[known][:, _PLACES[order]])
        )
        < 0.02
        for size in (1, np.pi / 180)
    )


def _gyro_likeness(samples: Samples, order: str, invert: bool) -> float:
    def reading(rows: Array) -> Array:
        q = unit_quaternions(rows, _PLACES[order])
        return conjugate_quaternion(q) if invert else q

    return fit_gyro(samples.time_s, samples.values, samples.gyro, reading).likeness
