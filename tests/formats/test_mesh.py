import itertools
import json

import numpy as np
import pytest
import trimesh
from PIL import Image

from tests.formats.test_log_support import shared
from viewer.formats import mesh
from viewer.formats.errors import InputError
from viewer.formats.mesh import PLAIN_COLOUR, read_mesh

AXES = {sign + letter: np.eye(3)[i] * int(f"{sign}1") for i, letter in enumerate("xyz") for sign in "+-"}
# No two of its sides are alike, so any turn or mirror image shows.
WEDGE = trimesh.Trimesh([[0, 0, 0], [4, 0, 0], [0, 2, 0], [0, 0, 1]], [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]])
SQUARE = (
    "mtllib paint.mtl\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n"
    "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nusemtl café\nf 1/1 2/2 3/3 4/4\n"
)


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
