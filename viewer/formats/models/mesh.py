"""Reads a user's glTF, GLB, OBJ or STL model as one coloured mesh in body axes."""

import io
import logging
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
from numpy.typing import NDArray

from viewer.formats.errors import InputError
from viewer.formats.models.axes import MODEL_AXES, USUAL_AXES
from viewer.formats.models.gltf_data import split_glb
from viewer.formats.models.gltf_tree import plain_glb
from viewer.formats.models.obj_text import plain_obj, plain_statements
from viewer.formats.models.polygons import Indices
from viewer.formats.text import detect_encoding
from viewer.geometry.arrays import Array

MAX_BYTES = 128 * 2**20
MAX_TRIANGLES = 1_000_000
MAX_TEXTURE_PIXELS = 8192**2
PLAIN_COLOUR = (0.78, 0.79, 0.81)
_CREASE_COSINE = np.cos(np.radians(35))


@dataclass(frozen=True, eq=False)
class LoadedMesh:
    positions: NDArray[np.float32]  # (N, 3) in FRD, centred on the bounding box, the farthest at 1
    normals: NDArray[np.float32]  # (N, 3), unit
    colours: NDArray[np.float32]  # (N, 3), sRGB from 0 to 1
    triangles: NDArray[np.int32]  # (M, 3), counter-clockwise from outside
    nose: str
    up: str
    warnings: tuple[str, ...] = ()  # Of what the file holds that is not drawn as it was meant.


def read_mesh(
    path: Path, nose: str | None = None, up: str | None = None, progress: Callable[[float], None] = lambda _: None
) -> LoadedMesh:
    """`nose` and `up` are the model's own axes, such as "+x" or "-z". Raises InputError.

    `progress` is called between the stages, and may raise a BaseException to stop the read.
    """
    suffix = path.suffix.lower()
    if suffix not in USUAL_AXES:
        raise InputError(f"{path}: not a model. Expected a file that ends in {', '.join(USUAL_AXES)}.")
    nose, up = _choose_axes(nose, up, *USUAL_AXES[suffix])
    try:
        with np.errstate(all="ignore"):
            scene, warnings = _load_scene(path, suffix, progress)
            progress(0.6)
            corners_M, colours, patches = _read_corners(scene, suffix)
            progress(0.7)
            if not np.isfinite(corners_M).all():
                warnings.append("triangles with a corner that is not a finite number are not drawn.")
            forward_M, down_M = _direction(nose), -_direction(up)
            R_BM = np.stack([forward_M, np.cross(down_M, forward_M), down_M])
            loaded = _join_corners(corners_M @ R_BM.T, colours, patches, nose, up)
            return replace(loaded, warnings=tuple(f"{path.name}: {warning}" for warning in warnings))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except Exception as error:  # A damaged file can fail anywhere inside trimesh.
        reason = f"{type(error).__name__}: {str(error)[:100]}"
        raise InputError(f"{path}: not a readable {suffix[1:].upper()} model ({reason}). Export it again.") from None


def _choose_axes(nose: str | None, up: str | None, usual_nose: str, usual_up: str) -> tuple[str, str]:
    nose, up = (None if word is None else word.strip().lower().replace("−", "-").rjust(2, "+") for word in (nose, up))
    for flag, axis in (("--nose", nose), ("--up", up)):
        if axis is not None and axis not in MODEL_AXES:
            raise InputError(f"{flag}: expected one of {', '.join(MODEL_AXES)}, got '{axis}'.")
    up = up or next(axis for axis in (usual_up, "+z", "+y") if not nose or axis[1] != nose[1])
    nose = nose or next(axis for axis in (usual_nose, "+x", "+y") if axis[1] != up[1])
    if nose[1] == up[1]:
        raise InputError(f"--nose {nose} and --up {up} lie along one line. Give two different axes.")
    return nose, up


def _direction(axis: str) -> Array:
    return np.asarray(np.eye(3)["xyz".index(axis[1])] * (1 if axis[0] == "+" else -1))


def _read_bytes(path: Path) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise InputError("not an ordinary file. Name the model itself.")
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"larger than the limit of {MAX_BYTES // 2**20} MiB. Simplify the model.")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}. Check the name and its folder.") from None


def _as_utf8(raw: bytes) -> bytes:
    text = raw.decode(detect_encoding(raw), errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n").encode()


def _check_triangles(count: int) -> None:
    if count > MAX_TRIANGLES:
        raise InputError(f"has more than the limit of {MAX_TRIANGLES:,} triangles. Simplify the model.")


class _Neighbours(dict[str, bytes]):
    """Serves trimesh the files that a model names, from the model's own folder and below, and nowhere else."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder.resolve()
        self.missing: list[str] = []

    def __bool__(self) -> bool:
        return True

    def __getitem__(self, name: str) -> bytes:
        spelled = name.strip().replace("\\", "/")
        for candidate in (spelled, unquote(spelled), spelled.rpartition("/")[2]):
            path = (self._folder / candidate).resolve()
            if path.is_relative_to(self._folder) and path.is_file():
                raw = _read_bytes(path)
                return plain_statements(_as_utf8(raw)) if path.suffix.lower() == ".mtl" else raw
        self.missing.append(name)
        raise FileNotFoundError(name)

    def get(self, name: str) -> bytes:  # type: ignore[override]
        return self[name]


def _plain_stl(raw: bytes) -> bytes:
    binary_count = int.from_bytes(raw[80:84], "little")
    if len(raw) >= 84 + 50 * binary_count > 84:
        _check_triangles(binary_count)
        return raw[: 84 + 50 * binary_count]
    text = _as_utf8(raw)
    _check_triangles(text.count(b"endfacet"))
    return text


def _plain_model(raw: bytes, suffix: str, neighbours: _Neighbours) -> tuple[bytes, list[str]]:
    """Return the model in a form that trimesh reads rightly, and warnings. A glTF file becomes a GLB."""
    if suffix == ".stl":
        return _plain_stl(raw), []
    if suffix == ".obj":
        return plain_obj(_as_utf8(raw), _check_triangles)
    text, binary_chunk = split_glb(raw) if suffix == ".glb" else (raw, b"")
    return plain_glb(_as_utf8(text), binary_chunk, neighbours.get, _check_triangles)


def _load_scene(path: Path, suffix: str, progress: Callable[[float], None]) -> tuple[Any, list[str]]:
    import trimesh

    logging.getLogger("trimesh").setLevel(logging.CRITICAL)  # It logs a traceback for each missing texture.
    neighbours: Any = _Neighbours(path.parent)
    file_type = "glb" if suffix == ".gltf" else suffix[1:]
    try:
        raw = _read_bytes(path)
        progress(0.05)
        plain, warnings = _plain_model(raw, suffix, neighbours)
        progress(0.3)
        return trimesh.load(io.BytesIO(plain), file_type, resolver=neighbours, force="scene", process=False), warnings
    except FileNotFoundError:
        raise InputError(f"needs the file '{neighbours.missing[-1][:100]}'. Put it in the model's folder.") from None


def _parts(scene: Any) -> Iterator[tuple[Array, Any]]:
    for node in scene.graph.nodes_geometry:
        transform, name = scene.graph[node]
        if len(getattr(part := scene.geometry.get(name), "faces", ())):
            yield transform, part


def _read_corners(scene: Any, suffix: str) -> tuple[Array, Array, Indices]:
    """Return each triangle's corners (M, 3, 3), their colours, and numbers that corners must share to be joined."""
    parts = list(_parts(scene))
    if not parts:
        raise InputError(f"holds no triangles. Is it really a model in the {suffix[1:].upper()} format?")
    _check_triangles(sum(len(part.faces) for _, part in parts))
    corners, colours, patches = [], [], []
    first_vertex = 2**24  # Below this, a patch's number is its colour.
    textures: dict[int, Any] = {}
    for transform, part in parts:
        # A mirrored part would be inside out.
        faces = np.asarray(part.faces)[:, :: -1 if np.linalg.det(transform[:3, :3]) < 0 else 1]
        corners.append((np.asarray(part.vertices) @ transform[:3, :3].T + transform[:3, 3])[faces])
        colour, textured = _corner_colours(part.visual, faces, suffix in (".glb", ".gltf"), textures)
        colours.append(np.broadcast_to(colour, (len(faces), 3, 3)).clip(0, 1))
        patches.append(faces + first_vertex if textured else np.rint(255 * colours[-1]).astype(int) @ [65536, 256, 1])
        first_vertex += len(part.vertices)
    return np.concatenate(corners), np.concatenate(colours), np.concatenate(patches)


def _corner_colours(visual: Any, faces: Indices, linear: bool, textures: dict[int, Any]) -> tuple[Array, bool]:
    """Return sRGB that broadcasts to (M, 3, 3), and whether it came from a texture. glTF's factors are linear."""
    material, tint = getattr(visual, "material", None), None
    if visual.kind == "vertex":
        tint = _fractions(visual.vertex_colors)[faces]
    elif visual.kind == "face":
        tint = _fractions(visual.face_colors)[:, None]
    elif linear and material is not None:
        factor, painted = getattr(material, "baseColorFactor", None), visual.vertex_attributes.get("color")
        tint = None if factor is None else _fractions(factor)
        if painted is not None:
            tint = _fractions(painted)[faces] * (1 if tint is None else tint)
    elif "kd" in getattr(material, "kwargs", ()):
        tint = _fractions(material.diffuse)  # type: ignore[union-attr]
    if linear and tint is not None:
        tint = np.where(tint <= 0.0031308, 12.92 * tint, 1.055 * tint ** (1 / 2.4) - 0.055)
    image, uv = getattr(material, "baseColorTexture" if linear else "image", None), getattr(visual, "uv", None)
    # trimesh makes up an image, which has no file format, for a model whose material is missing.
    if uv is not None and getattr(image, "format", None):
        if id(image) not in textures:
            textures[id(image)] = _texels(image)
        if (texels := textures[id(image)]) is not None:
            return _sample(texels, np.asarray(uv)[faces]) * (tint if linear and tint is not None else 1), True
    return np.array(PLAIN_COLOUR) if tint is None else tint, False


def _fractions(colours: Any) -> Array:
    rgb = np.asarray(colours)[..., :3]
    return np.asarray(rgb / np.iinfo(rgb.dtype).max if rgb.dtype.kind == "u" else np.nan_to_num(rgb), dtype=float)


def _texels(image: Any) -> NDArray[np.uint8] | None:
    """A texture that cannot be read costs the model its colour, not its place on screen."""
    try:
        return np.asarray(image.convert("RGB")) if image.width * image.height <= MAX_TEXTURE_PIXELS else None
    except (OSError, ValueError, SyntaxError):
        return None


def _sample(texels: NDArray[np.uint8], corner_uv: Array) -> Array:
    """Average a few points inside each corner. The corner itself lies on a seam, where the paint may have run out."""
    height, width = texels.shape[:2]
    total = np.zeros((len(corner_uv), 3, 3))
    blends = ((0.8, 0.1, 0.1), (0.55, 0.35, 0.1), (0.55, 0.1, 0.35), (0.5, 0.25, 0.25))
    for blend in blends:
        uv = np.nan_to_num(np.array([np.roll(blend, corner) for corner in range(3)]) @ corner_uv[..., :2] % 1)
        total += texels[((1 - uv[..., 1]) * height).astype(int) % height, (uv[..., 0] * width).astype(int) % width]
    return total / (255 * len(blends))


def _join_corners(corners_B: Array, colours: Array, patches: Indices, nose: str, up: str) -> LoadedMesh:
    keep = np.isfinite(corners_B).all(axis=(1, 2))
    if keep.any():
        corners_B = corners_B / np.abs(corners_B[keep]).max()  # Keeps the squares in range, whatever the unit.
        areas = np.cross(corners_B[:, 1] - corners_B[:, 0], corners_B[:, 2] - corners_B[:, 0])
        keep &= np.linalg.norm(areas, axis=1) > 0
    if not keep.any():
        raise InputError("none of its triangles has any area. Export it again.")
    points_B, areas = corners_B[keep].reshape(-1, 3), areas[keep]
    points_B -= (points_B.min(axis=0) + points_B.max(axis=0)) / 2
    points_B /= np.linalg.norm(points_B, axis=1).max()
    face_normals = areas / np.linalg.norm(areas, axis=1, keepdims=True)

    fans = _smooth_fans(points_B, face_normals)
    corner_normals = np.repeat(face_normals, 3, axis=0)
    sums = _sum_by(fans, corner_normals * _corner_angles_rad(points_B)[:, None])[fans]
    lengths = np.linalg.norm(sums, axis=1, keepdims=True)
    normals = np.where(lengths > 1e-9, sums / lengths, corner_normals)

    _, first, vertices = np.unique(fans << 32 | patches[keep].ravel(), return_index=True, return_inverse=True)
    mean_colours = _sum_by(vertices, colours[keep].reshape(-1, 3)) / np.bincount(vertices)[:, None]
    return LoadedMesh(
        points_B[first].astype(np.float32),
        normals[first].astype(np.float32),
        mean_colours.astype(np.float32),
        vertices.reshape(-1, 3).astype(np.int32),
        nose,
        up,
    )


def _sum_by(labels: Indices, vectors: Array) -> Array:
    return np.stack([np.bincount(labels, column) for column in vectors.T], axis=1, dtype=np.float64)


def _corner_angles_rad(points: Array) -> Array:
    """As weights, these make a normal independent of how the faces around it were cut into triangles."""
    corners = points.reshape(-1, 3, 3)
    onward, back = np.roll(corners, -1, axis=1) - corners, np.roll(corners, 1, axis=1) - corners
    return np.ravel(np.arctan2(np.linalg.norm(np.cross(onward, back), axis=2), (onward * back).sum(axis=2)))


def _smooth_fans(points: Array, face_normals: Array) -> Indices:
    """Give one label to the corners around a point that can be reached without crossing a crease."""
    cells = np.rint((points + 1) * (2**20 - 1)).astype(np.int64)
    starts = np.unique(cells[:, 0] << 42 | cells[:, 1] << 21 | cells[:, 2], return_inverse=True)[1]
    labels = np.arange(len(points))
    following = np.roll(labels.reshape(-1, 3), -1, axis=1).ravel()
    # The face across an edge runs along it the other way.
    edges, reverses = starts << 32 | starts[following], starts[following] << 32 | starts
    order = np.argsort(edges)
    across = order[np.searchsorted(edges[order], reverses).clip(max=len(order) - 1)]
    cosines = np.einsum("ij,ij->i", face_normals[labels // 3], face_normals[across // 3])
    smooth = (edges[across] == reverses) & (cosines > _CREASE_COSINE)
    one, other = labels[smooth], following[across[smooth]]
    while (apart := labels[one] != labels[other]).any():
        one, other = one[apart], other[apart]
        labels[np.maximum(labels[one], labels[other])] = np.minimum(labels[one], labels[other])
        while ((roots := labels[labels]) != labels).any():
            labels = roots
    return labels
