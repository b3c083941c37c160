import base64
import io
import itertools
import json
import struct
from pathlib import Path

import numpy as np
import pytest
import trimesh
from PIL import Image

from tests.formats.log_support import shared
from viewer.formats.errors import InputError
from viewer.formats.models import gltf_data, mesh, polygons
from viewer.formats.models.mesh import PLAIN_COLOUR, read_mesh

AXES = {sign + letter: np.eye(3)[i] * int(f"{sign}1") for i, letter in enumerate("xyz") for sign in "+-"}
# No two of its sides are alike, so any turn or mirror image shows.
WEDGE = trimesh.Trimesh([[0, 0, 0], [4, 0, 0], [0, 2, 0], [0, 0, 1]], [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]])
SQUARE = (
    "mtllib paint.mtl\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n"
    "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nusemtl café\nf 1/1 2/2 3/3 4/4\n"
)
CASES = Path(__file__).resolve().parent.parent / "cases" / "models"
TRIANGLE = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0]])
TWO_APART = np.array([TRIANGLE, TRIANGLE + np.array([3, 0, 0])])
CASE_TRIANGLES = {
    "negative_indices.obj": TWO_APART,
    "quantized.gltf": TWO_APART,
    "tabs.obj": [TRIANGLE],
    "fan.gltf": [TRIANGLE],
}
THREE_VERTICES = "v 0 0 0\nv 1 0 0\nv 0 1 0\n"
RED, BLUE = [1, 0, 0], [0, 0, 1]
COMPONENT_TYPES = {"int8": 5120, "uint8": 5121, "int16": 5122, "uint16": 5123, "uint32": 5125, "float32": 5126}


def saved(folder, model, name):
    model.export(folder / name)
    return folder / name


def fitted(points):
    centred = points - (points.min(axis=0) + points.max(axis=0)) / 2
    return centred / np.linalg.norm(centred, axis=1).max()


def same_points(ours, theirs):
    distances = np.linalg.norm(ours[:, None] - theirs, axis=2)
    return max(distances.min(axis=0).max(), distances.min(axis=1).max()) < 1e-6


def volume(loaded):
    return np.linalg.det(loaded.positions[loaded.triangles]).sum() / 6


@pytest.mark.parametrize(("nose", "up"), [pair for pair in itertools.permutations(AXES, 2) if pair[0][1] != pair[1][1]])
def test_nose_goes_to_x_and_up_to_minus_z_with_no_mirror(tmp_path, nose, up):
    loaded = read_mesh(saved(tmp_path, WEDGE, "wedge.stl"), nose.upper().lstrip("+"), up)
    right = np.cross(AXES[nose], AXES[up])
    assert same_points(loaded.positions, fitted(WEDGE.vertices @ np.array([AXES[nose], right, -AXES[up]]).T))
    assert volume(loaded) > 0 and (loaded.nose, loaded.up) == (nose, up)


@pytest.mark.parametrize(
    ("name", "given", "used"),
    [
        ("a.glb", (None, None), ("+z", "+y")),
        ("a.gltf", ("y", None), ("+y", "+z")),
        ("a.obj", (None, "-z"), ("+x", "-z")),
        ("a.STL", (None, None), ("+x", "+z")),
    ],
)
def test_formats_and_their_usual_axes(tmp_path, name, given, used):
    loaded = read_mesh(saved(tmp_path, WEDGE, name), *given)
    assert (loaded.nose, loaded.up) == used
    assert volume(loaded) == pytest.approx(8 / 6 / 5.25**1.5, rel=1e-5)
    assert np.allclose(loaded.colours, PLAIN_COLOUR)
    assert loaded.positions.dtype == np.float32 and loaded.triangles.dtype == np.int32


def test_nested_and_mirrored_nodes(tmp_path):
    outer, inner = trimesh.transformations.rotation_matrix(0.7, [1, 2, 3], [5, 0, 0]), np.diag([-2.0, 1, 1, 1])
    scene = trimesh.Scene()
    scene.add_geometry(WEDGE, node_name="parent", transform=outer)
    scene.add_geometry(WEDGE.copy(), node_name="child", parent_node_name="parent", transform=inner)
    loaded = read_mesh(saved(tmp_path, scene, "a.glb"), "+x", "-z")
    points = np.vstack([trimesh.transform_points(WEDGE.vertices, matrix) for matrix in (outer, outer @ inner)])
    assert same_points(loaded.positions, fitted(points))
    scale = np.ptp(loaded.positions[:, 0]) / np.ptp(points[:, 0])
    assert volume(loaded) == pytest.approx(3 * WEDGE.volume * scale**3, rel=1e-5)


def test_normals_are_smooth_around_a_cylinder_and_split_at_its_rims(tmp_path):
    loaded = read_mesh(saved(tmp_path, trimesh.creation.cylinder(1, 2, sections=24), "a.stl"))
    on_cap = np.abs(loaded.normals[:, 2]) > 0.5
    assert (on_cap.sum(), (~on_cap).sum()) == (50, 48)
    outward = loaded.positions * np.where(on_cap[:, None], [0, 0, 1], [1, 1, 0])
    assert np.abs(loaded.normals - outward / np.linalg.norm(outward, axis=1, keepdims=True)).max() < 1e-5


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_material_colours(tmp_path, encoding):
    (tmp_path / "a.obj").write_text(SQUARE, encoding=encoding, newline="\r\n")
    assert np.allclose(read_mesh(tmp_path / "a.obj").colours, PLAIN_COLOUR)
    (tmp_path / "paint.mtl").write_text("newmtl café\nKd 1 0.2 0\nmap_Kd absent.png\n", encoding=encoding)
    assert np.allclose(read_mesh(tmp_path / "a.obj").colours, [1, 0.2, 0])


@pytest.mark.parametrize("name", ["a.obj", "a.glb"])
def test_a_texture_is_baked_the_right_way_up(tmp_path, name):
    Image.fromarray(np.array([[[255, 0, 0]], [[0, 0, 255]]], dtype=np.uint8)).save(tmp_path / "red top.png")
    (tmp_path / "paint.mtl").write_text("newmtl café\nKd 1 1 1\nmap_Kd red top.png\n", encoding="utf-8")
    (tmp_path / "a.obj").write_text(SQUARE, encoding="utf-8")
    trimesh.load(tmp_path / "a.obj").export(tmp_path / "a.glb")
    loaded = read_mesh(tmp_path / name)
    assert np.array_equal(loaded.colours[:, 0] > loaded.colours[:, 2], loaded.positions[:, 2] < 0)


def test_gltf_factors_are_linear(tmp_path):
    model = WEDGE.copy()
    model.visual = trimesh.visual.TextureVisuals(
        material=trimesh.visual.material.PBRMaterial(baseColorFactor=[55, 0, 255, 255])
    )
    assert np.abs(255 * read_mesh(saved(tmp_path, model, "a.glb")).colours - [128, 0, 255]).max() < 0.5


def test_files_outside_the_models_folder_are_not_read(tmp_path):
    (tmp_path / "paint.mtl").write_text("newmtl café\nKd 1 0 0\n", encoding="utf-8")
    (path := tmp_path / "inner" / "a.obj").parent.mkdir()
    path.write_text(SQUARE.replace("paint", "../paint"), encoding="utf-8")
    assert np.allclose(read_mesh(path).colours, PLAIN_COLOUR)


@pytest.mark.parametrize("suffix", [".glb", ".gltf", ".obj", ".stl", ".csv"])
@pytest.mark.parametrize("content", [b"", b"t,qw\n0,1\n", np.random.default_rng(0).bytes(999)], ids=len)
def test_what_is_not_a_model(tmp_path, suffix, content):
    (path := tmp_path / f"a{suffix}").write_bytes(content)
    with pytest.raises(InputError, match=f"a{suffix}: "):
        read_mesh(path)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.obj", "v 0 0 0\nv 1 0 0\nv 2 0 0\nf 1 2 3\n", "area"),
        ("a.gltf", json.dumps({"extensionsRequired": ["KHR_draco_mesh_compression"]}), "compressed"),
        ("a.gltf", json.dumps({"accessors": [{"count": 10**10}]}), "limit"),
        ("a.gltf", json.dumps({"buffers": [{"uri": "a.bin", "byteLength": 4}]}), "needs the file 'a.bin'"),
    ],
)
def test_a_model_that_cannot_be_drawn_says_why(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=message):
        read_mesh(tmp_path / name)


@pytest.mark.parametrize(
    ("nose", "up", "message"), [("x", "-x", "one line"), ("front", None, "--nose"), (None, None, "cannot be read")]
)
def test_wrong_arguments(tmp_path, nose, up, message):
    with pytest.raises(InputError, match=message):
        read_mesh(tmp_path / "absent.stl", nose, up)


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_TRIANGLES"])
def test_limits(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(mesh, limit, 3)
    with pytest.raises(InputError, match="limit"):
        read_mesh(saved(tmp_path, WEDGE, "a.stl"))


@pytest.mark.parametrize("name", ["f15/f15.glb", "crazyflie/cf2_assembly.stl", "quadcopter/3dr_arducopter_quad_x.obj"])
def test_real_models(name):
    path = shared(f"samples/{name}")
    loaded, theirs = read_mesh(path, "+x", "-z"), trimesh.load(path, force="scene")
    assert np.ptp(loaded.positions, axis=0) / np.ptp(loaded.positions[:, 0]) == pytest.approx(
        theirs.extents / theirs.extents[0], rel=1e-5
    )
    assert np.linalg.norm(loaded.positions, axis=1).max() == pytest.approx(1)
    assert np.allclose(np.linalg.norm(loaded.normals, axis=1), 1)
    assert (np.ptp(loaded.colours, axis=0).max() > 0.3) == (path.suffix != ".stl")


def read_unturned(path):
    return read_mesh(path, "+x", "-z")


def read_obj(folder, text):
    (folder / "a.obj").write_bytes(text.encode())
    return read_unturned(folder / "a.obj")


def assert_triangles(positions, triangles, expected):
    """The same triangles with the same winding, in any order and from any corner."""
    expected = fitted(np.reshape(expected, (-1, 3))).reshape(-1, 3, 3)
    turned = np.concatenate([np.roll(positions[triangles], shift, axis=1) for shift in range(3)])
    assert len(triangles) == len(expected)
    assert np.abs(expected[:, None] - turned).max(axis=(2, 3)).min(axis=1).max() < 1e-6


def assert_shape(loaded, expected):
    assert_triangles(loaded.positions, loaded.triangles, expected)
    assert loaded.warnings == ()


def assert_red_then_blue(loaded):
    assert np.allclose(loaded.colours, np.where(loaded.positions[:, :1] < 0, RED, BLUE))


def red_over_blue_png():
    picture = io.BytesIO()
    Image.fromarray(255 * np.array([[RED], [BLUE]], dtype=np.uint8)).save(picture, "png")
    return picture.getvalue()


@pytest.mark.parametrize("name", CASE_TRIANGLES)
def test_small_cases(name):
    assert_shape(read_unturned(CASES / name), CASE_TRIANGLES[name])


@pytest.mark.parametrize("name", CASE_TRIANGLES)
def test_small_cases_dropped_on_the_window(user, name):
    user.drop(CASES / name)
    drawn = user.lab.user_model.mesh
    nose_z_up_y = np.array(CASE_TRIANGLES[name])[..., [2, 0, 1]] * [1, -1, -1]
    assert_triangles(drawn.vertices[:, :3], drawn.triangles, nose_z_up_y)


@pytest.mark.parametrize("face", ["1 2 3", "-3 -2 -1", "1 -2 3"])
@pytest.mark.parametrize(
    "respell",
    [
        pytest.param(lambda text: text.replace(" ", "\t"), id="tabs"),
        pytest.param(lambda text: " " + text.replace(" ", "  \t ").replace("\n", " \n\t "), id="blanks"),
        pytest.param(lambda text: text.replace(" ", "\\\n"), id="continued"),
        pytest.param(lambda text: text.replace(" ", " \\ \n  ").replace("\n", "\r\n"), id="continued on Windows"),
        pytest.param(lambda text: text.replace("\n", " # usemtl 100% f 1 2 3\n"), id="comments"),
        pytest.param(lambda text: text.replace("\n", "#C:\\models\\\n"), id="comments that end in a backslash"),
        pytest.param(str.strip, id="no last line end"),
    ],
)
def test_obj_spellings(tmp_path, respell, face):
    text = f"o 50%\n{THREE_VERTICES}f {face}\no b\nv 3 0 0\nv 4 0 0\nv 3 1 0\nf 4 5 6\n"
    assert_shape(read_obj(tmp_path, respell(text)), TWO_APART)


@pytest.mark.parametrize("corner", ["{}/-1", "{}/-1/-1", "{}/-1/"])
def test_obj_relative_texture_points_and_normals(tmp_path, corner):
    (tmp_path / "a.png").write_bytes(red_over_blue_png())
    (tmp_path / "a.mtl").write_text("newmtl paint\nmap_Kd a.png # the livery\n")
    face = "f " + " ".join(corner.format(index) for index in (-3, -2, -1))
    loaded = read_obj(
        tmp_path,
        f"mtllib a.mtl\nusemtl paint\no a\n{THREE_VERTICES}vt 0.5 0.75\nvn 0 0 1\n{face}\n"
        f"o b\nv 3 0 0\nvt 0.5 0.25\nv 4 0 0\nvn 0 0 1\nv 3 1 0\n{face}\nv 9 9 9\nvt 0.5 0.75\n",
    )
    assert_shape(loaded, TWO_APART)
    assert_red_then_blue(loaded)


def test_obj_names_keep_their_hashes_and_spaces_but_not_their_comments(tmp_path):
    (tmp_path / "a  b#c.mtl").write_text("newmtl Material #1 # red\n\tKd 1 0 0 #red\nnewmtl Material #2\nKd 0 0 \\\n1")
    loaded = read_obj(
        tmp_path,
        f"# mtllib old.mtl\nmtllib\ta  b#c.mtl # paints\n{THREE_VERTICES}vn 0 0 1\nusemtl\tMaterial #1\n"
        "f -3//-1 -2//-1 -1//-1\nv 3 0 0\nv 4 0 0\nv 3 1 0\n usemtl Material  #2 #blue\nf -3 -2 -1\n",
    )
    assert_shape(loaded, TWO_APART)
    assert_red_then_blue(loaded)


def test_obj_faces_of_unlike_corners_but_as_many_numbers(tmp_path):
    hexagon = np.array([[3, 0, 0], [4, 0, 0], [5, 1, 0], [4, 2, 0], [3, 2, 0], [2, 1, 0]])
    vertices = "".join(f"v {x} {y} {z}\n" for x, y, z in hexagon)
    loaded = read_obj(tmp_path, f"{THREE_VERTICES}{vertices}vt 0 0\nf 1/1 2/1 3/1\nf 4 5 6 7 8 9\n")
    assert_shape(loaded, [TRIANGLE, *(hexagon[[0, i, i + 1]] for i in range(1, 5))])


@pytest.mark.parametrize(
    ("outline", "area"),
    [
        pytest.param([(0, 0), (4, 0), (4, 1), (0, 1)], 4, id="quad"),
        pytest.param([(0, 0), (2, 1), (4, 0), (2, 3)], 4, id="dart"),
        pytest.param([(0, 0), (2, 0), (4, 0), (4, 3), (3, 3), (3, 1), (1, 1), (1, 3), (0, 3)], 8, id="U"),
        pytest.param([(0, 0), (1, 0), (2, 0), (4, 0), (4, 2), (3, 2), (3, 1), (2, 1), (2, 1), (0, 1)], 5, id="L"),
        pytest.param([(0, 0), (4, 0), (4, 4), (0, 4), (0, 0), (1, 1), (1, 3), (3, 3), (3, 1), (1, 1)], 12, id="frame"),
    ],
)
@pytest.mark.parametrize("sense", [1, -1])
def test_obj_polygons_are_covered_once_from_any_first_corner(tmp_path, outline, area, sense):
    vertices = "".join(f"v {x} 0 {z}\n" for x, z in outline[::sense])
    for shift in range(len(outline)):
        face = " ".join(map(str, np.roll(range(1, len(outline) + 1), shift)))
        loaded = read_obj(tmp_path, f"{vertices}f {face}\n")
        a, b, c = (loaded.positions * 4 / np.ptp(loaded.positions[:, 0]))[loaded.triangles].swapaxes(0, 1)
        areas = -sense * np.cross(b - a, c - a)[:, 1] / 2
        assert areas.min() > -1e-6 and areas.sum() == pytest.approx(area, rel=1e-5)


@pytest.mark.parametrize(
    ("statements", "message"),
    [
        ("f 0 1 2", "vertex 0,"),
        ("f 1 2 4", "vertex 4,"),
        ("f -4 -2 -1\nv 5 5 5", "vertex -4,"),
        ("f 1 2 x", "not written as"),
        ("v 1 1\nf 1 2 3 4", "three coordinates"),
        ("l 1 2 3", "only points or lines"),
        ("f 1 2 3\nsurf 0 1 0 1 1 2 3", "free-form"),
        ("f 1 2 3\ncall wing.obj", "another file"),
    ],
)
def test_obj_that_would_be_drawn_wrongly_is_refused(tmp_path, statements, message):
    with pytest.raises(InputError, match=message):
        read_obj(tmp_path, THREE_VERTICES + statements)


@pytest.mark.parametrize(
    ("statements", "warning"), [("l 1 2", "points and lines"), ("v nan 0 0\nf 1 2 4", "not a finite number")]
)
def test_obj_warns_of_what_is_left_out(tmp_path, statements, warning):
    loaded = read_obj(tmp_path, f"{THREE_VERTICES}f 1 2 3\n{statements}")
    assert_triangles(loaded.positions, loaded.triangles, [TRIANGLE])
    assert warning in loaded.warnings[0]


@pytest.mark.parametrize("faces", ["\tf\t1 2 3\n" * 4, "f 1 2 3 \\\n1 2 3\n"])
def test_obj_triangles_are_counted_before_loading(tmp_path, monkeypatch, faces):
    monkeypatch.setattr(mesh, "MAX_TRIANGLES", 3)
    monkeypatch.delattr(trimesh, "load")
    with pytest.raises(InputError, match="limit of 3 triangles"):
        read_obj(tmp_path, THREE_VERTICES + faces)


def test_obj_concave_faces_have_a_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(polygons, "_MAX_SQUARED_CORNERS", 24)
    with pytest.raises(InputError, match="too many corners"):
        read_obj(tmp_path, "v 0 0 0\nv 2 1 0\nv 4 0 0\nv 4 3 0\nv 0 3 0\nf 1 2 3 4 5\n")


class Gltf:
    """A file of one mesh, built without trimesh."""

    def __init__(self, **tree):
        self.binary = b""
        self.tree = {"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}]} | tree
        self.tree |= {"bufferViews": [], "accessors": [], "meshes": [{"primitives": []}]}

    def view(self, content, **fields):
        place = {"buffer": 0, "byteOffset": len(self.binary), "byteLength": len(content)}
        self.tree["bufferViews"].append(place | fields)
        self.binary += content + bytes(-len(content) % 4)
        return len(self.tree["bufferViews"]) - 1

    def accessor(self, rows, dtype="float32", stride=None, **fields):
        rows = np.array(rows, dtype).reshape(len(rows), -1)
        if stride:
            content = b"skip" + b"".join(row.tobytes().ljust(stride, b"U") for row in rows)
            place = {"bufferView": self.view(content, byteStride=stride), "byteOffset": 4}
        else:
            place = {"bufferView": self.view(rows.tobytes())}
        kind = "SCALAR" if rows.shape[1] == 1 else f"VEC{rows.shape[1]}"
        layout = {"componentType": COMPONENT_TYPES[dtype], "count": len(rows), "type": kind}
        self.tree["accessors"].append(place | layout | fields)
        return len(self.tree["accessors"]) - 1

    def part(self, positions, attributes=(), **fields):
        self.tree["meshes"][0]["primitives"].append({"attributes": dict(attributes, POSITION=positions)} | fields)
        return self

    def read(self, folder, suffix=".gltf"):
        buffer = {"byteLength": len(self.binary)}
        if suffix == ".gltf":
            buffer["uri"] = "data:application/octet-stream;base64," + base64.b64encode(self.binary).decode()
        content = json.dumps(self.tree | {"buffers": [buffer]}).encode()
        if suffix == ".glb":
            content += b" " * (-len(content) % 4)
            content = struct.pack("<I4s", len(content), b"JSON") + content
            content += struct.pack("<I4s", len(self.binary), b"BIN") + self.binary
            content = struct.pack("<4sII", b"glTF", 2, 12 + len(content)) + content
        (folder / f"a{suffix}").write_bytes(content)
        return read_unturned(folder / f"a{suffix}")


def one_triangle(**tree):
    gltf = Gltf(**tree)
    return gltf.part(gltf.accessor(TRIANGLE))


@pytest.mark.parametrize(("suffix", "stride"), [(".gltf", None), (".glb", 12)])
@pytest.mark.parametrize("normalized", [True, False])
@pytest.mark.parametrize("dtype", ["int8", "uint8", "int16", "uint16"])
def test_gltf_quantized_positions(tmp_path, dtype, normalized, suffix, stride):
    low, high = np.iinfo(dtype).min, np.iinfo(dtype).max
    scale = [1 if normalized else 1 / high] * 3
    nodes = [{"mesh": 0, "scale": scale, "translation": [x, 0, 0]} for x in (0, 3)]
    gltf = Gltf(nodes=nodes, scenes=[{"nodes": [0, 1]}], extensionsRequired=["KHR_mesh_quantization"])
    gltf.part(gltf.accessor([[low, 0, 0], [high, 0, 0], [0, high, 0]], dtype, stride, normalized=normalized))
    expected = TWO_APART.astype(float)
    expected[:, 0, 0] += max(low / high, -1) if normalized else low / high
    assert_shape(gltf.read(tmp_path, suffix), expected)


@pytest.mark.parametrize(
    ("dtype", "normalized", "red_uv", "blue_uv", "transform"),
    [
        ("uint8", True, (0, 64), (0, 192), {}),
        ("uint16", True, (0, 16384), (0, 49152), {}),
        ("int8", True, (0, -96), (0, -32), {}),
        ("int16", False, (0, 300), (0, 100), {"scale": [1, 1 / 400], "offset": [0, 0.5]}),
        ("uint16", False, (3, 0), (1, 0), {"scale": [0.25, 1], "rotation": np.pi / 2}),
    ],
)
def test_gltf_quantized_texture_coordinates(tmp_path, dtype, normalized, red_uv, blue_uv, transform):
    texture = {"index": 0, "texCoord": 1, "extensions": {"KHR_texture_transform": transform}}
    gltf = Gltf(materials=[{"pbrMetallicRoughness": {"baseColorTexture": texture}}], textures=[{"source": 0}])
    gltf.tree["extensionsRequired"] = ["KHR_mesh_quantization", "KHR_texture_transform"]
    uv = gltf.accessor([red_uv] * 3 + [blue_uv] * 3, dtype, stride=8, normalized=normalized)
    gltf.tree["images"] = [{"bufferView": gltf.view(red_over_blue_png()), "mimeType": "image/png"}]
    gltf.part(gltf.accessor(TWO_APART.reshape(-1, 3)), {"TEXCOORD_1": uv}, material=0)
    assert_red_then_blue(gltf.read(tmp_path, ".glb"))


@pytest.mark.parametrize(("dtype", "full"), [("uint8", 255), ("uint16", 65535), ("float32", 1)])
def test_gltf_vertex_colours(tmp_path, dtype, full):
    gltf = Gltf()
    colours = gltf.accessor([[0.2 * full, 0, full]] * 3, dtype, normalized=full > 1)
    loaded = gltf.part(gltf.accessor(TRIANGLE), {"COLOR_0": colours}).read(tmp_path)
    assert np.allclose(loaded.colours, [1.055 * 0.2 ** (1 / 2.4) - 0.055, 0, 1])


@pytest.mark.parametrize("index_type", [None, "uint8", "uint16", "uint32"])
@pytest.mark.parametrize(
    ("mode", "outline", "triangles"),
    [
        (5, [(0, 1), (0, 0), (1, 1), (1, 0), (3, 1)], [(0, 1, 2), (1, 3, 2), (2, 3, 4)]),
        (6, [(0, 0), (3, 0), (2, 1), (0, 2), (-1, 1)], [(0, 1, 2), (0, 2, 3), (0, 3, 4)]),
    ],
    ids=["strip", "fan"],
)
def test_gltf_strips_and_fans(tmp_path, mode, outline, triangles, index_type):
    points = np.pad(outline, ((0, 0), (0, 1)))
    gltf = one_triangle()
    if index_type:
        gltf.part(gltf.accessor(points[::-1]), mode=mode, indices=gltf.accessor([4, 3, 2, 1, 0], index_type))
    else:
        gltf.part(gltf.accessor(points), mode=mode)
    loaded = gltf.read(tmp_path)
    assert_shape(loaded, [TRIANGLE, *points[np.array(triangles)]])
    assert np.allclose(loaded.normals, [0, 0, 1])


@pytest.mark.parametrize("has_base", [True, False])
def test_gltf_sparse_positions(tmp_path, has_base):
    gltf = Gltf()
    changed = [3, 4, 5] if has_base else [1, 2, 3, 4, 5]
    indices = {"bufferView": gltf.view(bytes([0, *changed])), "byteOffset": 1, "componentType": 5121}
    values = {"bufferView": gltf.view(TWO_APART.reshape(-1, 3)[changed].astype("<f4").tobytes())}
    gltf.part(gltf.accessor([*TRIANGLE] * 2, sparse={"count": len(changed), "indices": indices, "values": values}))
    if not has_base:
        del gltf.tree["accessors"][0]["bufferView"]
    assert_shape(gltf.read(tmp_path), TWO_APART)


@pytest.mark.parametrize("mode", [0, 1, 2, 3])
def test_gltf_points_and_lines_are_refused_alone_and_warned_of_among_triangles(tmp_path, mode):
    gltf = Gltf()
    with pytest.raises(InputError, match="only points or lines"):
        gltf.part(gltf.accessor(TWO_APART.reshape(-1, 3)), mode=mode).read(tmp_path)
    loaded = gltf.part(gltf.accessor(TRIANGLE)).read(tmp_path)
    assert_triangles(loaded.positions, loaded.triangles, [TRIANGLE])
    assert loaded.warnings == ("a.gltf: its points and lines are not drawn.",)


@pytest.mark.parametrize(("fields", "warning"), [({"skin": 0}, "skeleton"), ({"weights": [0, 1]}, "morph targets")])
def test_gltf_warns_of_a_pose_that_is_ignored(tmp_path, fields, warning):
    assert warning in one_triangle(nodes=[{"mesh": 0} | fields]).read(tmp_path).warnings[0]


def test_gltf_parts_on_and_under_a_camera_keep_their_place(tmp_path):
    camera = {"type": "perspective", "perspective": {"znear": 1, "yfov": 1, "aspectRatio": 1}}
    nodes = [{"mesh": 0, "camera": 0, "children": [1]}, {"mesh": 0, "translation": [3, 0, 0]}]
    assert_shape(one_triangle(nodes=nodes, cameras=[camera]).read(tmp_path), TWO_APART)


def test_gltf_extensions_that_leave_the_shape_alone_are_let_through(tmp_path):
    required = ["KHR_materials_unlit", "KHR_texture_basisu", "KHR_lights_punctual"]
    assert_shape(one_triangle(extensionsRequired=required, extensionsUsed=["ACME_notes"]).read(tmp_path), [TRIANGLE])


@pytest.mark.parametrize(
    ("tree", "message"),
    [
        ({"extensionsRequired": ["KHR_materials_unlit", "ACME_bent_wings"]}, "extension ACME_bent_wings"),
        ({"extensionsRequired": ["EXT_meshopt_compression"]}, "compressed .EXT_meshopt_compression"),
        ({"nodes": [{"mesh": 0, "extensions": {"EXT_mesh_gpu_instancing": {}}}]}, "EXT_mesh_gpu_instancing"),
        ({"nodes": [{"mesh": 0, "children": [0]}]}, "more than one place"),
        ({"asset": {"version": "1.0"}}, "glTF 1"),
        ({"accessors": [{"componentType": 5126, "count": 3, "type": "VEC3"}]}, "no data for its positions"),
        ({"bufferViews": [{"buffer": 0, "byteLength": 40}]}, "cut short"),
        ({"bufferViews": [{"buffer": 0, "byteLength": 36, "byteStride": 16}]}, "does not fit"),
        ({"meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "mode": 7}]}]}, "mode 7"),
    ],
)
def test_gltf_that_would_be_drawn_wrongly_is_refused(tmp_path, tree, message):
    gltf = one_triangle()
    gltf.tree |= tree
    with pytest.raises(InputError, match=message):
        gltf.read(tmp_path)


def test_gltf_index_past_the_last_vertex_is_refused(tmp_path):
    gltf = one_triangle()
    with pytest.raises(InputError, match="vertex that is not in the file"):
        gltf.part(0, mode=5, indices=gltf.accessor([0, 1, 2, 255], "uint8")).read(tmp_path)


@pytest.mark.parametrize(
    ("module", "limit"), [(mesh, "MAX_TRIANGLES"), (gltf_data, "_MAX_UNPACKED_BYTES")], ids=["triangles", "bytes"]
)
def test_gltf_limits_hold_before_loading(tmp_path, monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 7)
    monkeypatch.delattr(trimesh, "load")
    gltf = Gltf(nodes=[{"mesh": 0, "children": [1]}, {"mesh": 0}])
    with pytest.raises(InputError, match="limit"):
        gltf.part(gltf.accessor(TWO_APART.reshape(-1, 3)), mode=6).read(tmp_path)


def test_gltf_buffers_are_read_only_from_the_models_folder(tmp_path):
    gltf = one_triangle()
    (path := tmp_path / "inner" / "a.gltf").parent.mkdir()
    path.write_text(json.dumps(gltf.tree | {"buffers": [{"uri": "../a.bin", "byteLength": 36}]}))
    (tmp_path / "a.bin").write_bytes(gltf.binary)
    with pytest.raises(InputError, match="needs the file"):
        read_mesh(path)
    (path.parent / "a.bin").write_bytes(gltf.binary)
    assert_shape(read_unturned(path), [TRIANGLE])
