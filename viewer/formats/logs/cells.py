"""Reads one cell as a number, however a spreadsheet spelled it. This is the slow path."""

import csv
import math
import re
import unicodedata

COMMENT_MARKS = ("#", "%", "//")
BLANKS = ("", "NA", "N/A", "n/a", "null", "NULL", "None", "nan", "NaN")
_PLAIN = str.maketrans(
    {"−": "-", "–": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "’": "'", "\u200b": "", "\ufeff": ""}
)
_NUMBER = re.compile(r"[-+]?(\d+([.,]\d+|\.)?|[.,]\d+)([eE][-+]?\d+)?")
_LEDGER_NEGATIVE = re.compile(r"\((\d.*)\)|(\d.*)-")
_GROUPED = {
    decimal: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{group} ']\d{{3}})+([{decimal}]\d+)?")
    for decimal, group in ((".", ","), (",", "."))
}


def split_cells(line: str, delimiter: str | None) -> list[str]:
    """None stands for any run of spaces."""
    if '"' not in line:
        return line.split(delimiter)
    try:
        text = line if delimiter else " ".join(line.split())
        return next(csv.reader([text], delimiter=delimiter or " ", skipinitialspace=True))
    except csv.Error:
        return [line]


def parse_number(cell: str, decimal: str | None) -> float:
    """Return NaN for anything but a number. `decimal` is the file's mark, which settles 1,234 and 1.234."""
    text = cell.translate(_PLAIN).strip().strip("'[]").removesuffix("°")
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text)
    if text.endswith(("-", ")")) and (negative := _LEDGER_NEGATIVE.fullmatch(text)):
        text = f"-{negative[1] or negative[2]}"
    simple = _NUMBER.fullmatch(text)
    for mark in (decimal or "") if simple else (decimal or "") + ".,":
        if _GROUPED[mark].fullmatch(text):
            return float(re.sub(rf"[^-\d{mark}]", "", text).replace(",", "."))
    return float(text.replace(",", ".")) if simple else math.nan


def decimal_mark(cells: list[str]) -> str | None:
    """Return the decimal mark that the cells show beyond doubt, or None for neither or both."""
    marks = set()
    for text in (cell.strip(" \t()-−") for cell in cells):
        for mark, other in (".,", ",."):
            if mark in text and (_NUMBER.fullmatch(text) or _GROUPED[mark].fullmatch(text)):
                marks |= set() if _GROUPED[other].fullmatch(text) else {mark}
    return marks.pop() if len(marks) == 1 else None
