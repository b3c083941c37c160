"""Settles which of a log's four columns is the scalar."""

import numpy as np

from viewer.formats.errors import InputError
from viewer.formats.logs.columns.choice import numbers_of
from viewer.formats.logs.columns.metadata import stated_order
from viewer.formats.logs.columns.names import listing, parse_name
from viewer.formats.logs.conventions import ANGLE_UNITS
from viewer.formats.logs.log import Report
from viewer.formats.logs.motion.evidence import Evidence, is_clearly_worse
from viewer.formats.logs.motion.gyro_fit import Decoder, fit_gyro
from viewer.formats.logs.options import LogOptions
from viewer.formats.logs.questions import Answer, Question, answers_for
from viewer.formats.logs.samples.rows import Samples, Witness
from viewer.formats.logs.tables.table import Table
from viewer.geometry.arrays import Array
from viewer.geometry.euler import quaternion_from_euler
from viewer.geometry.quaternion import angle_between_attitudes
from viewer.geometry.unchecked import norm

# Where w, x, y and z stand in each order.
_PLACES = {"wxyz": [0, 1, 2, 3], "xyzw": [3, 0, 1, 2]}
_LABELS = {"wxyz": "First: w, x, y, z", "xyzw": "Last: x, y, z, w"}
_PACKED_ONE = 32767


def quaternion_decoder(samples: Samples, table: Table, options: LogOptions, report: Report) -> Decoder:
    if len(samples.group.columns) == 4:
        return _decoder_for(_choose_places(samples, table, options, report))
    family, title = samples.group.family, listing(table.header, samples.group.columns)
    if family == "rotation vector" or (family == "vector" and _is_axis_times_angle(samples, table, options)):
        unit = _unit_of_vector(samples, table, options)
        report.found("rotation vector", f"{title}: the axis times the angle in {unit}", assumed=not options.angle_unit)
        if unit == "rad" and not _stated_unit(samples, table, options):
            report.unknown(
                "Angle unit", "the rotation vector is taken in radians. If it tumbles, give --angle-unit deg."
            )
        return _from_rotation_vector(ANGLE_UNITS[unit])
    one = _PACKED_ONE if table.dialect.quaternion_names else 1
    report.found("quaternion", f"{title}, as x, y and z{f' times {one}' * (one > 1)}, with w positive", assumed=True)
    return _with_scalar(one)


def _with_scalar(one: float) -> Decoder:
    def decode(rows: Array) -> Array:
        q_VS = np.column_stack([np.sqrt(np.maximum(1 - norm(rows / one) ** 2, 0)), rows / one])
        return np.asarray(q_VS / norm(q_VS)[:, None])

    return decode


def _from_rotation_vector(unit_rad: float) -> Decoder:
    def decode(rows: Array) -> Array:
        halves_rad = rows * (unit_rad / 2)
        angles_rad = norm(halves_rad)
        return np.column_stack([np.cos(angles_rad), halves_rad * np.sinc(angles_rad / np.pi)[:, None]])

    return decode


def _stated_unit(samples: Samples, table: Table, options: LogOptions) -> str | None:
    unit = options.angle_unit or parse_name(table.header[samples.group.columns[0]]).unit
    return unit if unit in ANGLE_UNITS else None


def _unit_of_vector(samples: Samples, table: Table, options: LogOptions) -> str:
    return _stated_unit(samples, table, options) or ("deg" if norm(samples.values.T).max() > 2 * np.pi else "rad")


def _is_axis_times_angle(samples: Samples, table: Table, options: LogOptions) -> bool:
    """Android's "rotation vector" is instead the x, y and z of a quaternion. Raises a Question."""
    if _stated_unit(samples, table, options) or norm(samples.values.T).max() > 1.01:
        return True
    decoders = _from_rotation_vector(1.0), _with_scalar(1.0)
    of_vector, of_quaternion = (np.sqrt(max(2 - 2 * fit_gyro(samples, each).likeness, 0)) for each in decoders)
    if is_clearly_worse(of_vector, of_quaternion) or is_clearly_worse(of_quaternion, of_vector):
        return bool(of_vector < of_quaternion)
    columns = numbers_of(samples.group.columns)
    answers = [
        Answer("The axis times the angle, in radians", {"rotation_vector_columns": columns}),
        Answer("A quaternion's x, y and z, as on Android", {"quaternion_columns": columns}),
    ]
    title = listing(table.header, samples.group.columns)
    raise Question(f"a rotation vector such as [{title}] has two meanings. Which is it?", answers)


def _decoder_for(places: list[int]) -> Decoder:
    def decode(rows: Array) -> Array:
        q_VS = rows if places == _PLACES["wxyz"] else rows[:, places]
        return np.asarray(q_VS / norm(q_VS)[:, None])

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
        report.flags["quaternion_order"] = given or (named if named in _PLACES else None)
        orders = {order: [in_file[place] for place in places] for order, places in _PLACES.items()}
        if not given and named in orders:
            _doubt_names(samples, orders, named, report)
        return orders[given] if given else _PLACES["wxyz"]
    order, reason = (given, "") if given else _guess_order(samples, table, report)
    report.found("quaternion", listing(table.header, columns), assumed=samples.group.family == "content")
    report.found("quaternion order", order + reason, assumed=not given)
    report.flags["quaternion_order"] = order
    return _PLACES[order]


def _doubt_names(samples: Samples, orders: dict[str, list[int]], named: str, report: Report) -> None:
    """A driver may have filled the named fields in the other order."""
    (other,) = orders.keys() - {named}
    as_named, as_other = (fit_gyro(samples, _decoder_for(orders[order])).likeness for order in (named, other))
    if as_named < 0.5 and as_other > 0.8:
        report.warn(f"the gyro follows the quaternion only in the other order. Try --quaternion-order {other}.")


def _guess_order(samples: Samples, table: Table, report: Report) -> tuple[str, str]:
    """Return the order and the reason for it, or raise a Question where nothing settles it."""
    if stated := stated_order(table.preamble):
        return stated, ", as stated above the header"
    usual = table.dialect.quaternion_order
    if usual and table.dialect.is_specified:
        return usual, ", as in this format"
    if angles := samples.witnesses.get("euler"):
        fitting = [order for order in _PLACES if _fits_euler(angles, order)]
        if len(fitting) == 1:
            return fitting[0], ", which fits the Euler angles"
    sign = table.dialect.accelerometer_sign
    first, last = (Evidence(samples, _decoder_for(places), sign) for places in _PLACES.values())
    for sensor in ("gyro", "accelerometer"):
        for order, own, other in (("wxyz", first, last), ("xyzw", last, first)):
            fits = own.fits(sensor, False) or own.fits(sensor, True)
            if fits and is_clearly_worse(other.least_misfit_rad(sensor), own.least_misfit_rad(sensor)):
                return order, f", which fits the {sensor}"
    if usual:
        return usual, ", as in this format"
    words = parse_name(table.header[samples.group.columns[0]]).words
    # Textbooks agree that q0 is the scalar, but a start at exactly (0, 0, 0, 1) suggests an array in the other order.
    if words[-2:] in (("q", "0"), ("e", "0"), ("q", "00")) and samples.values[:3, 0].any():
        report.unknown("Order", "the first of the four is taken as the scalar. If not, give --quaternion-order xyzw.")
        return "wxyz", ", since the first is numbered 0"
    title = listing(table.header, samples.group.columns)
    raise Question(
        f"the scalar of the quaternion [{title}] may be first or last. Which is it?",
        answers_for("quaternion_order", _LABELS),
    )


def _fits_euler(angles: Witness, order: str) -> bool:
    """Tell whether the quaternions, in this order, match the file's angles as either radians or degrees."""
    for unit_rad in (1, np.pi / 180):
        q_VS = quaternion_from_euler(angles.values[:, ::-1] * unit_rad)
        if np.median(angle_between_attitudes(q_VS, angles.played[:, _PLACES[order]])) < 0.02:
            return True
    return False
