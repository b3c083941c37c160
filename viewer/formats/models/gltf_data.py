"""Reads the bytes and numbers behind a glTF tree, and packs them again as a GLB file."""

import base64
import json
import struct
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from viewer.formats.errors import InputError

Json = dict[str, Any]

_COMPONENT_TYPES = {5120: "<i1", 5121: "<u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
_UNSIGNED_INT, _FLOAT = 5125, 5126
_WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4}
_GLB_HEADER = struct.Struct("<4sII")
_CHUNK_HEADER = struct.Struct("<I4s")
# A small file can ask for any amount, since accessors may overlap or be sparse.
_MAX_UNPACKED_BYTES = 512 * 2**20


def split_glb(raw: bytes) -> tuple[bytes, bytes]:
    """Return the JSON chunk and the binary chunk, which may be empty."""
    if not raw.startswith(b"glTF\2\0\0\0"):
        raise InputError("does not start as a GLB file of glTF 2 does. Export it again as glTF 2.")
    chunks: dict[bytes, bytes] = {}
    end = _GLB_HEADER.size
    while end + _CHUNK_HEADER.size <= len(raw) and b"BIN\0" not in chunks:
        length, kind = _CHUNK_HEADER.unpack_from(raw, end)
        start = end + _CHUNK_HEADER.size
        end = start + length
        chunks[kind] = raw[start:end]
    return chunks.get(b"JSON", b""), chunks.get(b"BIN\0", b"")


class GltfData:
    """The buffer views and accessors of one file."""

    def __init__(self, tree: Json, binary_chunk: bytes, read_neighbour: Callable[[str], bytes]) -> None:
        self._tree = tree
        self._buffers = [
            _read_uri(buffer["uri"], read_neighbour) if "uri" in buffer else binary_chunk
            for buffer in tree.get("buffers", [])
        ]

    def view(self, index: int) -> memoryview:
        view = self._tree["bufferViews"][index]
        content = memoryview(self._buffers[view["buffer"]])[view.get("byteOffset", 0) :][: view["byteLength"]]
        if len(content) != view["byteLength"]:
            raise InputError("its data is cut short. Copy or export it again.")
        return content

    def stored(self, index: int) -> NDArray[Any]:
        """Return an accessor's rows in their stored type, with its sparse changes made."""
        accessor = self._tree["accessors"][index]
        component, width = accessor["componentType"], _WIDTHS[accessor["type"]]
        if "bufferView" in accessor:
            rows = self._rows(accessor, component, accessor["count"], width)
        else:
            rows = np.zeros((accessor["count"], width), _COMPONENT_TYPES[component])
        if sparse := accessor.get("sparse"):
            changed = self._rows(sparse["indices"], sparse["indices"]["componentType"], sparse["count"], 1)
            rows[changed.ravel()] = self._rows(sparse["values"], component, sparse["count"], width)
        return rows

    def floats(self, index: int, is_colour: bool = False) -> NDArray[np.float32]:
        """Return the values that an accessor's rows stand for. A colour is a fraction even if it does not say so."""
        rows = self.stored(index)
        if rows.dtype.kind != "f" and (is_colour or self._tree["accessors"][index].get("normalized")):
            rows = np.maximum(rows / np.iinfo(rows.dtype).max, -1)
        return rows.astype(np.float32)

    def _rows(self, place: Json, component: int, count: int, width: int) -> NDArray[Any]:
        dtype = np.dtype(_COMPONENT_TYPES[component])
        row_bytes = width * dtype.itemsize
        content = self.view(place["bufferView"])
        offset = place.get("byteOffset", 0)
        stride = self._tree["bufferViews"][place["bufferView"]].get("byteStride") or row_bytes
        if offset < 0 or stride < row_bytes or offset + (count - 1) * stride + row_bytes > len(content):
            raise InputError("an accessor does not fit the data behind it. Export it again.")
        return np.ndarray((count, width), dtype, content, offset, (stride, dtype.itemsize)).copy()


def _read_uri(uri: str, read_neighbour: Callable[[str], bytes]) -> bytes:
    _, marker, encoded = uri.partition("base64,")
    return base64.b64decode(encoded) if marker else read_neighbour(uri)


class GlbWriter:
    """Collects new buffer views and accessors, to stand in place of a tree's own."""

    def __init__(self) -> None:
        self._binary = bytearray()
        self._views: list[Json] = []
        self._accessors: list[Json] = []

    def add_view(self, content: bytes | memoryview) -> int:
        if len(self._binary) + len(content) > _MAX_UNPACKED_BYTES:
            raise InputError(f"unpacks to more than the limit of {_MAX_UNPACKED_BYTES // 2**20} MiB. Simplify it.")
        self._views.append({"buffer": 0, "byteOffset": len(self._binary), "byteLength": len(content)})
        self._binary += content
        self._binary += bytes(-len(content) % 4)
        return len(self._views) - 1

    def add_accessor(self, rows: NDArray[Any]) -> int:
        component = _FLOAT if rows.dtype.kind == "f" else _UNSIGNED_INT
        view = self.add_view(rows.astype(_COMPONENT_TYPES[component]).tobytes())
        kind = next(name for name, width in _WIDTHS.items() if width == rows.shape[1])
        self._accessors.append({"bufferView": view, "componentType": component, "count": len(rows), "type": kind})
        return len(self._accessors) - 1

    def pack(self, tree: Json) -> bytes:
        buffers = [{"byteLength": len(self._binary)}]
        text = json.dumps(tree | {"buffers": buffers, "bufferViews": self._views, "accessors": self._accessors})
        header = (text + " " * (-len(text) % 4)).encode()
        chunks = [_CHUNK_HEADER.pack(len(header), b"JSON"), header]
        chunks += [_CHUNK_HEADER.pack(len(self._binary), b"BIN\0"), bytes(self._binary)]
        return b"".join([_GLB_HEADER.pack(b"glTF", 2, _GLB_HEADER.size + sum(map(len, chunks))), *chunks])
