"""Show one attitude as Euler angles, a quaternion, a matrix, and an axis and angle. Angles are in degrees."""

import argparse
import json
import sys
from collections.abc import Iterable
from typing import TypedDict

import numpy as np

from viewer import geometry
from viewer.cli.arguments import number
from viewer.formats import attitude_text
from viewer.formats.attitude_text import Attitude
from viewer.formats.errors import InputError


class Forms(TypedDict):
    """What --json prints."""

    quaternion_wxyz: list[float]
    dcm: list[list[float]]
    sequence: str
    euler_deg: list[float]
    euler_alternate_deg: list[float]
    axis: list[float]
    angle_deg: float
    gimbal_lock: bool
    note: str | None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    given = parser.add_mutually_exclusive_group(required=True)
    for flag, names, summary in (
        ("--euler", ("A", "B", "C"), "angles in the order of the sequence's letters: yaw, pitch, roll for ZYX"),
        ("--quaternion", ("Q",) * 4, "q_WB, which takes body components to world components (Hamilton)"),
        ("--dcm", tuple(f"C{i}{j}" for i in "123" for j in "123"), "R_BW, world components to body, by rows"),
        ("--axis-angle", ("X", "Y", "Z", "DEG"), "a right-handed rotation about an axis of any length"),
    ):
        given.add_argument(flag, nargs=len(names), metavar=names, type=number, help=summary)
    for flag, default, summary in (
        ("--sequence", None, f"the sequence of --euler: {', '.join(geometry.SEQUENCES)} (default ZYX)"),
        ("--to-sequence", "ZYX", "the intrinsic sequence of the angles shown (default ZYX)"),
    ):
        parser.add_argument(
            flag, type=str.upper, choices=geometry.SEQUENCES, default=default, metavar="ZYX", help=summary
        )
    parser.add_argument("--extrinsic", action="store_true", help="--euler rotates about the world's fixed axes")
    parser.add_argument(
        "--order", type=str.lower, choices=attitude_text.QUATERNION_ORDERS, help="of --quaternion (default wxyz)"
    )
    parser.add_argument("--json", action="store_true", help="print JSON at full precision")


def run(arguments: argparse.Namespace) -> int:
    attitude = _read(arguments)
    forms = _forms(attitude, arguments.to_sequence)
    if attitude.note:
        print(f"gimbal-lab: note: {attitude.note}", file=sys.stderr)
    print(json.dumps(forms) if arguments.json else _table(forms))
    return 0


def _read(arguments: argparse.Namespace) -> Attitude:
    if (arguments.sequence or arguments.extrinsic) and not arguments.euler:
        raise InputError(
            "--sequence and --extrinsic describe --euler only. To choose the angles shown, use --to-sequence."
        )
    if arguments.order and not arguments.quaternion:
        raise InputError("--order describes --quaternion only. Leave it out: the quaternion shown is always wxyz.")
    if arguments.euler:
        sequence = arguments.sequence or "ZYX"
        return attitude_text.attitude_from_euler(arguments.euler, sequence, extrinsic=arguments.extrinsic)
    if arguments.quaternion:
        return attitude_text.attitude_from_quaternion(arguments.quaternion, arguments.order or "wxyz")
    if arguments.dcm:
        return attitude_text.attitude_from_dcm(arguments.dcm)
    return attitude_text.attitude_from_axis_angle(arguments.axis_angle)


def _forms(attitude: Attitude, sequence: str) -> Forms:
    q_WB = -attitude.q_WB if attitude.q_WB[0] < 0 else attitude.q_WB
    angles_rad = geometry.euler_from_quaternion(q_WB, sequence)
    axis, angle_rad = geometry.axis_angle_from_quaternion(q_WB)
    # Adding zero turns -0.0 into 0.0.
    return Forms(
        quaternion_wxyz=(q_WB + 0.0).tolist(),
        dcm=(geometry.matrix_from_quaternion(q_WB).T + 0.0).tolist(),
        sequence=sequence,
        euler_deg=np.degrees(angles_rad).tolist(),
        euler_alternate_deg=np.degrees(geometry.alternate_euler(angles_rad, sequence)).tolist(),
        axis=(axis + 0.0).tolist(),
        angle_deg=float(np.degrees(angle_rad)),
        gimbal_lock=bool(geometry.is_gimbal_locked(q_WB, sequence)),
        note=attitude.note,
    )


def _table(forms: Forms) -> str:
    names = ": yaw, pitch, roll" if forms["sequence"] == "ZYX" else ""
    lines = [
        f"Euler angles in degrees, intrinsic {forms['sequence']}{names}",
        _row(forms["euler_deg"], 6) + "   principal",
        _row(forms["euler_alternate_deg"], 6) + "   alternate",
    ]
    if forms["gimbal_lock"]:
        lines.append(
            "  Gimbal lock: the first and third axes line up, so the first angle carries the rotation of both."
        )
    lines += [
        "Quaternion q_WB, body to world, Hamilton: w, x, y, z",
        _row(forms["quaternion_wxyz"], 9),
        "Direction cosine matrix R_BW, world to body",
        *(_row(row, 9) for row in forms["dcm"]),
        "Axis x, y, z and angle in degrees",
        _row(forms["axis"], 9) + _row([forms["angle_deg"]], 6),
    ]
    return "\n".join(lines)


def _row(numbers: Iterable[float], decimals: int) -> str:
    return "".join(f"{value:z14.{decimals}f}" for value in numbers)
