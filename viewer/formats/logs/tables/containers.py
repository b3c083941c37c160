"""Opens MATLAB, NumPy, Excel and JSON files, and refuses other known containers by name. No pickle is ever loaded."""

import csv
import io
import json
import re
import warnings
import zipfile
from collections.abc import Iterable
from contextlib import closing, suppress
from dataclasses import replace
from datetime import date, time
from math import prod
from pathlib import Path
from typing import Any

import numpy as np

from viewer.formats.errors import InputError
from viewer.formats.logs.columns.dialects import PLAIN
from viewer.formats.logs.columns.groups import find_groups
from viewer.formats.logs.options import LogOptions
from viewer.formats.logs.progress import Progress
from viewer.formats.logs.tables import parts, source
from viewer.formats.logs.tables.arrays import table_of
from viewer.formats.logs.tables.delimited import TextTable
from viewer.formats.logs.tables.in_memory import ArrayTable, library_errors
from viewer.formats.logs.tables.layout import find_layout
from viewer.formats.logs.tables.table import Table

MAX_UNPACKED_BYTES = 512 * 2**20
_AS_CSV = "Export the attitude as CSV"
_UNPACK = "Unpack it first"
# How each starts, or how its name ends, and what to do with it.
_REFUSED: dict[bytes | str, str] = {
    b"MATLAB 7.3": "a MATLAB file of version 7.3. In MATLAB, save it again with -v7",
    b"\x89HDF": "an HDF5 file. Save the arrays with numpy.savez, or as CSV",
    b"PAR1": "a Parquet file. Export it with pandas: read_parquet, then to_csv",
    b"ARROW1": "an Arrow or Feather file. Export it with pandas: read_feather, then to_csv",
    b"\xd0\xcf\x11\xe0": "an old Excel workbook. Save it as .xlsx or CSV",
    b"\x1f\x8b": f"compressed with gzip. {_UNPACK}",
    b"BZh9": f"compressed with bzip2. {_UNPACK}",
    b"\xfd7zXZ": f"compressed with xz. {_UNPACK}",
    b"\x28\xb5\x2f\xfd": f"compressed with zstd. {_UNPACK}",
    b"7z\xbc\xaf": f"a 7-Zip archive. {_UNPACK}",
    b"Rar!": f"a RAR archive. {_UNPACK}",
    b"H Product:": "a blackbox log. Turn it into CSV with blackbox_decode",
    b"rosbag2_bagfile_information": "the index of a ROS 2 bag. Open the .db3 or .mcap file beside it",
    b"TDSm": f"a LabVIEW TDMS file. {_AS_CSV}",
    b"MDF     ": f"an ASAM MDF file. {_AS_CSV}",
    b"HIERARCHY": f"a BVH skeleton. {_AS_CSV}, for one joint",
    b"RRF2": f"a Rerun recording. {_AS_CSV}",
    b"glTF": "a model, not a log. Give it with --model",
    ".c3d": f"a C3D file of markers. {_AS_CSV}, for one rigid body",
    ".mtb": "an Xsens recording. Export it as text from MT Manager",
    ".tak": "an OptiTrack take. Export it as CSV from Motive",
    **dict.fromkeys((".pkl", ".pickle", ".pt", ".joblib"), "a pickle, which could run code. Save it with numpy.savez"),
    **dict.fromkeys((".mp4", ".mov", ".insv"), "a video. Export its gyro as CSV, with Gyroflow for example"),
}


def refuse_if_known(path: Path, head: bytes) -> None:
    for mark, words in _REFUSED.items():
        if head.startswith(mark) if isinstance(mark, bytes) else path.suffix.lower() == mark:
            raise InputError(f"this is {words}.")


def open_container(path: Path, head: bytes, options: LogOptions, progress: Progress) -> Table | None:
    """Return None for a file that is none of these."""
    if head.startswith(b"MATLAB "):
        return _read_matlab(path, options, progress)
    if head.startswith(b"\x93NUMPY"):
        with library_errors("NumPy file", progress):
            return table_of(_load_array(path), "NumPy file", options)
    if head.startswith(b"PK\x03\x04"):
        return _read_archive(path, options, progress)
    return None


def _check_unpacked(size_bytes: int) -> None:
    if size_bytes > MAX_UNPACKED_BYTES:
        raise InputError(
            f"it unpacks to over the limit of {MAX_UNPACKED_BYTES >> 20} MiB. Save only the part that you need."
        )


def _read_matlab(path: Path, options: LogOptions, progress: Progress) -> ArrayTable:
    from scipy.io import loadmat, whosmat

    with library_errors("MATLAB file", progress), path.open("rb") as file, warnings.catch_warnings(action="ignore"):
        with suppress(TypeError):  # An object has no shape.
            _check_unpacked(sum(8 * prod(shape) for _, shape, _ in whosmat(file)))
        variables = loadmat(file, simplify_cells=True)
    arrays = {name: value for name, value in variables.items() if not name.startswith("__") and name != "None"}
    try:
        return table_of(arrays, "MATLAB file", options)
    except InputError as error:
        if "__function_workspace__" not in variables:
            raise
        raise InputError(f"{error} Only MATLAB can read its table, timetable and quaternion objects.") from None


def _load_array(file: Any) -> Any:
    try:
        return np.load(file, allow_pickle=False)
    except ValueError as error:
        if "allow_pickle" in str(error):
            raise InputError("it holds pickled objects, which could run code. Save plain arrays of numbers.") from None
        raise


def _read_archive(path: Path, options: LogOptions, progress: Progress) -> Table:
    noun = {".xlsx": "workbook", ".npz": "NumPy file"}.get(path.suffix.lower(), "ZIP file")
    with library_errors(noun, progress) as progress, zipfile.ZipFile(path) as archive:
        _check_unpacked(sum(member.file_size for member in archive.infolist()))
        names = archive.namelist()
        if "xl/workbook.xml" in names:
            return _read_workbook(path, options, progress)
        if not all(name.endswith(".npy") for name in names):
            raise InputError("this is a ZIP archive. Unpack it, and open the file that has the attitude.")
        arrays, refusal = {}, None
        for name in names:
            try:
                with archive.open(name) as member:
                    arrays[name.removesuffix(".npy")] = _load_array(member)
            except InputError as error:
                refusal = error
        if refusal and not arrays:
            raise refusal
        return table_of(arrays, "NumPy file", options)


def _read_workbook(path: Path, options: LogOptions, progress: Progress) -> TextTable:
    """A sheet is written out as text, since it has the same titles, headers and units as any other table."""
    import openpyxl

    with (
        path.open("rb") as file,
        warnings.catch_warnings(action="ignore"),
        closing(openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)) as book,
    ):
        sheets = {parts.as_tag(sheet.title): sheet for sheet in book.worksheets}
        for sheet in sheets.values():
            sheet.reset_dimensions()  # Some programs state them wrongly.
        ranks = {name: _rank(sheet.iter_rows(max_row=200, values_only=True)) for name, sheet in sheets.items()}
        tag = parts.wanted_part(options, sheets) or min(sheets, key=ranks.__getitem__)
        text = _as_text(sheets[tag].iter_rows(values_only=True), progress)
    table = TextTable(lambda: source.chunks_of(text), find_layout(text[: 2**20].split("\n")[:-1]))
    table.dialect = replace(PLAIN, name="Excel workbook") if table.dialect is PLAIN else table.dialect
    table.tag = tag
    table.other_tags = [name for name in sheets if name != tag and ranks[name] <= max(ranks[tag], 1)]
    table.notes = [parts.played_note(f"the sheet {tag}", table.other_tags)]
    return table


def _rank(rows: Iterable[tuple[Any, ...]]) -> int:
    """An attitude comes first, then a gyro, and then any numbers."""
    try:
        groups = find_groups(find_layout(_as_text(rows, lambda _: None).split("\n")).header)
    except InputError:
        return 3
    return min((int(group.kind == "gyro") for group in groups), default=2)


def _as_text(rows: Iterable[tuple[Any, ...]], progress: Progress) -> str:
    lines = []
    for count, row in enumerate(rows):
        if count % 200 == 0:
            progress(count / (count + 20_000))
            source.check_rows(count)
        lines.append([_cell_text(cell) for cell in row])
    width, text = max(map(len, lines[:2000]), default=0), io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(line + [""] * (width - len(line)) for line in lines)
    return text.getvalue()


def _cell_text(cell: Any) -> str:
    if isinstance(cell, date | time):
        return cell.isoformat()
    return "" if cell is None else " ".join(str(cell).split())


def read_json(path: Path, head: bytes, encoding: str, options: LogOptions) -> ArrayTable | None:
    """Return None unless the file is one JSON value. An object on each line is read as labelled lines are."""
    start = head.decode(encoding, errors="replace")
    is_one_value = re.match(r'\s*(\[\s*[\[{]|\{\s*")', start) and not re.search(r"^\{.*\}\s*\n\{", start, re.MULTILINE)
    if not is_one_value:
        return None
    _check_unpacked(4 * path.stat().st_size)
    try:
        data = json.loads(path.read_text(encoding, errors="replace"))
    except (ValueError, RecursionError) as error:
        if path.suffix.lower() != ".json" or "Extra data" in str(error):
            return None
        raise InputError(f"this JSON is damaged or cut short ({str(error)[:100]}).") from None
    return table_of(data, "JSON file", options)
