"""Settles which of a log's four columns is the scalar."""

import numpy as np

from viewer.formats.errors import InputError
from viewer.formats.logs.columns.names import listing, parse_name
from viewer.formats.logs.log import Report
from viewer.formats.logs.motion.gyro_fit import Decoder, fit_gyro, inverted
from viewer.formats.logs.motion.kinematics import lengths
from viewer.formats.logs.options import LogOptions
from viewer.formats.logs.samples.rows import Samples
from viewer.formats.logs.samples.timing import thinned
from viewer.formats.logs.tables.table import Table
from viewer.geometry.arrays import Array
from viewer.geometry.euler import quaternion_from_euler
from viewer.geometry.quaternion import angle_between_attitudes

# Where w, x, y and z stand in each order.
_PLACES = {"wxyz": [0, 1, 2, 3], "xyzw": [3, 0, 1, 2]}


def quaternion_decoder(samples: Samples, table: Table, options: LogOptions, report: Report) -> Decoder:
    return _decoder_for(_choose_places(samples, table, options, report))


def _decoder_for(places: list[int]) -> Decoder:
    def decode(rows: Array) -> Array:
        q_VS = rows if places == _PLACES["wxyz"] else rows[:, places]
        return np.asarray(q_VS / lengths(q_VS)[:, None])

    return decode


def _choose_places(samples: Samples, table: Table, options: LogOptions, report: Report) -> list[int]:
    """Return where w, x, y and z are among the samples' values."""
    columns = samples.group.columns
    given = options.quaternion_order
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
    """Return the order and the reason for it, or raise InputError where nothing settles it."""
    if table.dialect.quaternion_order:
        return table.dialect.quaternion_order, ", as in this format"
    if samples.euler is not None:
        fitting = [order for order in _PLACES if _fits_euler(samples.values, samples.euler, order)]
        if len(fitting) == 1:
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


def _fits_euler(values: Array, roll_pitch_yaw: Array, order: str) -> bool:
    """Tell whether the quaternions, in this order, match the file's angles as either radians or degrees."""
    yaw_pitch_roll = thinned(roll_pitch_yaw, 500).T[:, ::-1]
    known = np.isfinite(yaw_pitch_roll).all(axis=1)
    if not known.any():
        return False
    q_VS = thinned(values, 500).T[known][:, _PLACES[order]]
    for unit_rad in (1, np.pi / 180):
        errors_rad = angle_between_attitudes(quaternion_from_euler(yaw_pitch_roll[known] * unit_rad), q_VS)
        if np.median(errors_rad) < 0.02:
            return True
    return False


def _gyro_likeness(samples: Samples, order: str, invert: bool) -> float:
    decode = _decoder_for(_PLACES[order])
    if invert:
        decode = inverted(decode)
    return fit_gyro(samples.time_s, samples.values, samples.gyro, decode).likeness
