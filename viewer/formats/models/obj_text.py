"""Rewrites OBJ and MTL text in the narrow form that trimesh reads rightly."""

import re
from collections.abc import Callable

import numpy as np

from viewer.formats.errors import InputError
from viewer.formats.models.polygons import Indices, covering_triangles, fan_triangles
from viewer.geometry.arrays import Array

_BLANKS_TO_SPACES = bytes.maketrans(b"\t\v\f", b"   ")
_NAMING_KEYWORDS = (b"mtllib", b"usemtl", b"newmtl", b"map_")
_REFUSED_KEYWORDS = {b"surf": "has free-form surfaces ('surf')", b"call": "takes parts from another file ('call')"}


def plain_statements(text: bytes) -> bytes:
    """Return one statement to a line, with no tabs or comments, and a line end before the first."""
    text = b"\n" + text.translate(_BLANKS_TO_SPACES) + b"\n"
    text = re.sub(rb"#.*", _rest_of_name, text)
    return re.sub(rb"\\ *\n", b" ", text) + b"\n"


def plain_obj(text: bytes, check_triangles: Callable[[int], None]) -> tuple[bytes, list[str]]:
    """Return the text for trimesh, and warnings of what will not be drawn. Raises InputError."""
    text = _single_spaced(plain_statements(text))
    text = re.sub(rb"\nvn .*", b"", text)  # Normals are worked out afresh, and trimesh is quicker without them.
    undrawn = set(re.findall(rb"\n(p|l|curv|surf|call) ", text))
    for keyword, reason in _REFUSED_KEYWORDS.items():
        if keyword in undrawn:
            raise InputError(f"{reason}, which cannot be read. Export it again as one mesh of polygons.")
    face_count = text.count(b"\nf ")
    check_triangles(face_count)
    if face_count:
        return _with_plain_faces(text, check_triangles), ["its points and lines are not drawn."] if undrawn else []
    if b"\nv " in text:
        raise InputError("holds only points or lines, and no triangles. Export it again with its surfaces.")
    return text, []


def _rest_of_name(comment: re.Match[bytes]) -> bytes:
    """Return the part of a seeming comment that belongs to a name, as in "Material #25" or "wing#left.png"."""
    line_start = comment.string.rfind(b"\n", 0, comment.start())
    head = comment.string[line_start : comment.start()]
    if not head.lstrip().lower().startswith(_NAMING_KEYWORDS):
        return b""
    return re.split(rb"(?<= )#(?!\d)", head + comment[0])[0][len(head) :]


def _single_spaced(text: bytes) -> bytes:
    # trimesh follows the first "mtllib", and a run of spaces in a file's name has to stay.
    library = re.search(rb"\n *(mtllib .*)", text)
    text = re.sub(rb"  +", b" ", text)
    text = re.sub(rb"\n ", b"\n", text).replace(b" \n", b"\n")
    return b"\n" + library[1] + text if library else text


def _with_plain_faces(text: bytes, check_triangles: Callable[[int], None]) -> bytes:
    """trimesh counts relative indices from the file's end, confuses unlike corners, and cuts every polygon as a fan."""
    pieces = re.split(rb"\nf (.+)", text)
    gaps, faces = pieces[0::2], pieces[1::2]
    sizes = np.array([face.count(b" ") + 1 for face in faces])
    check_triangles(int((sizes - 2).clip(min=0).sum()))
    written = _corner_numbers(faces)
    vertices = _absolute(written[:, 0], b"\nv ", gaps, sizes)
    if not vertices.all():
        missing = written[vertices.argmin(), 0]
        raise InputError(f"a face names vertex {missing}, which is not in the file. Export it again.")

    fans = fan_triangles(sizes)
    triangles = covering_triangles(sizes, _positions(text)[vertices - 1]) if sizes.max() > 3 else fans
    are_corners_alike = ((written > 0) == (written[0] > 0)).all()
    if written.min() >= 0 and are_corners_alike and sizes.min() >= 3 and np.array_equal(triangles, fans):
        return text
    texture_points = _absolute(written[:, 1], b"\nvt ", gaps, sizes)
    return _write_triangles(gaps, sizes, vertices[triangles], texture_points[triangles])


def _corner_numbers(faces: list[bytes]) -> Indices:
    """Return each corner's v, vt and vn as written, with 0 for one that is left out."""
    text = b" ".join([b"", *faces, b""]).replace(b"//", b"/0/").replace(b"/ ", b"/0 ")
    separators = text.translate(None, b"+-0123456789")
    if separators.translate(None, b" /") or b"///" in separators or b" /" in text:
        raise InputError("a face has a corner that is not written as v, v/vt, v//vn or v/vt/vn. Export it again.")
    numbers = np.fromstring(text.replace(b"/", b" "), dtype=np.int64, sep=" ")
    bounds = np.flatnonzero(np.frombuffer(separators, np.uint8) == ord(" "))
    is_written = np.arange(3) < np.diff(bounds)[:, None]
    corners = np.zeros(is_written.shape, np.int64)
    corners[is_written] = numbers
    return corners


def _absolute(numbers: Indices, marker: bytes, gaps: list[bytes], sizes: Indices) -> Indices:
    """Count from 1 at the file's first `marker`, with 0 for no such entry. `gaps` is the text around the faces."""
    seen = np.cumsum([gap.count(marker) if gap else 0 for gap in gaps])
    numbers = np.where(numbers < 0, numbers + np.repeat(seen[:-1], sizes) + 1, numbers)
    return np.where((numbers > 0) & (numbers <= seen[-1]), numbers, 0)


def _positions(text: bytes) -> Array:
    rows = re.findall(rb"\nv (\S+ \S+ \S+)", text)
    if len(rows) != text.count(b"\nv "):
        raise InputError("a vertex has fewer than three coordinates. Export it again.")
    return np.fromstring(b" ".join(rows), sep=" ").reshape(len(rows), 3)


def _write_triangles(gaps: list[bytes], sizes: Indices, vertices: Indices, texture_points: Indices) -> bytes:
    """Put each face's triangles in its place."""
    is_textured = np.asarray(texture_points.all(axis=1))
    numbers = np.stack([vertices, texture_points * is_textured[:, None]], axis=2)
    lines = [b"\nf %d/%d %d/%d %d/%d" if textured else b"\nf %d %d %d" for textured in is_textured.tolist()]
    bounds = [0, *np.cumsum((sizes - 2).clip(min=0)).tolist()]
    template = b"".join(
        gap.replace(b"%", b"%%") + b"".join(lines[start:end])
        for gap, start, end in zip(gaps, bounds, bounds[1:], strict=False)
    )
    return template % tuple(numbers[numbers > 0].tolist()) + gaps[-1]
