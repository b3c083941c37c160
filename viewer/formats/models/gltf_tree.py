"""Rewrites a glTF model in the narrow form that trimesh reads rightly: lists of triangles, with floats at each corner.

Left to itself, trimesh passes over fans, normalization, sparse accessors and required extensions without a word.
"""

import json
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from viewer.formats.errors import InputError
from viewer.formats.models.gltf_data import GlbWriter, GltfData, Json

_TRIANGLES, _TRIANGLE_STRIP, _TRIANGLE_FAN = 4, 5, 6
_POINT_AND_LINE_MODES = (0, 1, 2, 3)
_COMPRESSIONS = ("draco", "meshopt")
_INSTANCING = "EXT_mesh_gpu_instancing"
# How the names of extensions go on, after the vendor's prefix, when they leave the shape alone.
_SHAPELESS_TOPICS = ("materials_", "texture_", "lights_", "techniques_", "animation_", "audio", "xmp")


def plain_glb(
    text: bytes, binary_chunk: bytes, read_neighbour: Callable[[str], bytes], check_triangles: Callable[[int], None]
) -> tuple[bytes, list[str]]:
    """Return a GLB file for trimesh, and warnings of what will not be drawn as meant. Raises InputError."""
    tree = json.loads(text)
    if str(tree.get("asset", {}).get("version")).startswith("1"):
        raise InputError("is in glTF 1, which cannot be read. Export it again as glTF 2.")
    for extension in tree.get("extensionsRequired", []):
        _check_extension(extension)
    # An accessor with no data behind it is filled with zeros, however many it asks for.
    check_triangles(max((accessor["count"] for accessor in tree.get("accessors", [])), default=0) // 3)
    data = GltfData(tree, binary_chunk, read_neighbour)
    nodes = _mesh_nodes(tree)
    warnings = _pose_warnings(tree, nodes) + _check_primitives(tree, nodes, check_triangles)
    return _Rewriter(tree, data).pack({node["mesh"] for node in nodes}), warnings


def _check_extension(name: str) -> None:
    if any(word in name for word in _COMPRESSIONS):
        raise InputError(f"its mesh is compressed ({name[:100]}). Export it again without compression.")
    if name != "KHR_mesh_quantization" and not name.partition("_")[2].startswith(_SHAPELESS_TOPICS):
        raise InputError(f"needs the extension {name[:100]}, which cannot be read. Export it again without that.")


def _mesh_nodes(tree: Json) -> list[Json]:
    """Return the nodes that show a mesh in the scene that the file opens with."""
    scenes = tree.get("scenes") or [{}]
    waiting = list(set(scenes[tree.get("scene", 0)].get("nodes", [])))
    reached: dict[int, Json] = {}
    while waiting:
        index = waiting.pop()
        if index in reached:
            raise InputError(f"node {index} has more than one place in the scene. Export it again.")
        node = reached[index] = tree["nodes"][index]
        # A file need not list this one as required, though all copies but one go missing without it.
        if _INSTANCING in node.get("extensions", {}):
            _check_extension(_INSTANCING)
        waiting.extend(set(node.get("children", [])))
    return [node for node in reached.values() if "mesh" in node]


def _pose_warnings(tree: Json, nodes: list[Json]) -> list[str]:
    warnings = []
    if any("skin" in node for node in nodes):
        warnings.append("its skeleton is ignored, so parts may be out of place.")
    if any(any(node.get("weights", tree["meshes"][node["mesh"]].get("weights", []))) for node in nodes):
        warnings.append("its morph targets are ignored, so parts may be out of shape.")
    return warnings


def _check_primitives(tree: Json, nodes: list[Json], check_triangles: Callable[[int], None]) -> list[str]:
    """Refuse a scene with too many triangles or only points and lines, before any is unpacked. Return warnings."""
    triangle_count, has_lines = 0, False
    for node in nodes:
        for primitive in tree["meshes"][node["mesh"]]["primitives"]:
            has_lines |= primitive.get("mode") in _POINT_AND_LINE_MODES
            triangle_count += _count_triangles(tree, primitive)
        check_triangles(triangle_count)
    if has_lines and not triangle_count:
        raise InputError("holds only points or lines, and no triangles. Export it again with its surfaces.")
    return ["its points and lines are not drawn."] if has_lines else []


def _count_triangles(tree: Json, primitive: Json) -> int:
    mode = primitive.get("mode", _TRIANGLES)
    if mode in _POINT_AND_LINE_MODES or "POSITION" not in primitive["attributes"]:
        return 0
    corner_count: int = tree["accessors"][primitive.get("indices", primitive["attributes"]["POSITION"])]["count"]
    return max(0, corner_count // 3 if mode == _TRIANGLES else corner_count - 2)


def _triangles(corners: NDArray[Any], mode: int) -> NDArray[Any]:
    if mode == _TRIANGLES:
        return corners.reshape(-1, 3)
    triangles = np.stack([corners[:-2], corners[1:-1], corners[2:]], axis=1)
    if mode == _TRIANGLE_STRIP:
        triangles[1::2] = triangles[1::2, ::-1]  # Every other one runs the wrong way round.
    elif mode == _TRIANGLE_FAN:
        triangles[:, 0] = corners[0]
    else:
        raise InputError(f"a part has the mode {mode}, which glTF does not define. Export it again.")
    return triangles


def _colour_texture(material: Json) -> Json:
    glossy = material.get("extensions", {}).get("KHR_materials_pbrSpecularGlossiness", {})
    return glossy.get("diffuseTexture") or material.get("pbrMetallicRoughness", {}).get("baseColorTexture") or {}


def _transformed(uv: NDArray[np.float32], transform: Json) -> NDArray[np.float32]:
    """Apply KHR_texture_transform, which is how quantized texture coordinates get their scale back."""
    angle_rad = transform.get("rotation", 0)
    rotation = np.array([[np.cos(angle_rad), np.sin(angle_rad)], [-np.sin(angle_rad), np.cos(angle_rad)]])
    return np.asarray((uv * transform.get("scale", 1)) @ rotation.T + transform.get("offset", 0), np.float32)


class _Rewriter:
    def __init__(self, tree: Json, data: GltfData) -> None:
        self._tree = tree
        self._data = data
        self._writer = GlbWriter()
        self._written: dict[str, int] = {}

    def pack(self, shown_meshes: set[int]) -> bytes:
        for index, mesh in enumerate(self._tree.get("meshes", [])):
            shown = mesh["primitives"] if index in shown_meshes else []
            mesh["primitives"] = [self._primitive(each) for each in shown if _count_triangles(self._tree, each)]
        for image in self._tree.get("images", []):
            if "bufferView" in image:
                image["bufferView"] = self._writer.add_view(self._data.view(image["bufferView"]))
        for node in self._tree.get("nodes", []):
            node.pop("camera", None)  # trimesh drops a camera's node, with its mesh and its children's place.
        return self._writer.pack(self._tree)

    def _primitive(self, primitive: Json) -> Json:
        given = primitive["attributes"]
        attributes = {"POSITION": self._attribute(given["POSITION"])}
        plain = {"attributes": attributes, "indices": self._indices(primitive)}
        if "COLOR_0" in given:
            attributes["COLOR_0"] = self._attribute(given["COLOR_0"], is_colour=True)
        if "material" in primitive:
            plain["material"] = primitive["material"]
            texture = _colour_texture(self._tree["materials"][primitive["material"]])
            transform = texture.get("extensions", {}).get("KHR_texture_transform", {})
            uv_name = f"TEXCOORD_{transform.get('texCoord', texture.get('texCoord', 0))}"
            if uv_name in given:
                attributes["TEXCOORD_0"] = self._attribute(given[uv_name], uv_transform=transform)
        return plain

    def _attribute(self, index: int, is_colour: bool = False, uv_transform: Json | None = None) -> int:
        key = repr((index, is_colour, uv_transform))  # Many parts can share one large accessor.
        if key not in self._written:
            rows = self._data.floats(index, is_colour)
            self._written[key] = self._writer.add_accessor(_transformed(rows, uv_transform) if uv_transform else rows)
        return self._written[key]

    def _indices(self, primitive: Json) -> int:
        positions = self._tree["accessors"][primitive["attributes"]["POSITION"]]
        if "bufferView" not in positions and "sparse" not in positions:
            for extension in primitive.get("extensions", {}):
                _check_extension(extension)
            raise InputError("a part has no data for its positions. Export it again.")
        vertex_count = positions["count"]
        corners = self._data.stored(primitive["indices"]).ravel() if "indices" in primitive else np.arange(vertex_count)
        if corners.min() < 0 or corners.max() >= vertex_count:
            raise InputError("a triangle names a vertex that is not in the file. Export it again.")
        triangles = _triangles(corners.astype(np.uint32), primitive.get("mode", _TRIANGLES))
        return self._writer.add_accessor(triangles.reshape(-1, 1))
