"""Open CASCADE and meshio find the shapes that polypatch means."""

import json
import math
import subprocess
from pathlib import Path

import meshio
import numpy
import pytest
from common import BINARY, DOME, HOLE, ROOT, point_of, run
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeVertex
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepExtrema import BRepExtrema_DistShapeShape
from OCP.BRepGProp import BRepGProp
from OCP.gp import gp_Pnt
from OCP.GProp import GProp_GProps
from OCP.IGESControl import IGESControl_Reader
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_FACE, TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer


def read_shape(name):
    reader = STEPControl_Reader() if name.endswith("step") else IGESControl_Reader()
    reader.ReadFile(name)
    reader.TransferRoots()
    assert BRepCheck_Analyzer(reader.OneShape()).IsValid()
    return reader.OneShape()


def count(shape, kind):
    explorer, found = TopExp_Explorer(shape, kind), 0
    while explorer.More():
        found += 1
        explorer.Next()
    return found


def distance(shape, point):
    return BRepExtrema_DistShapeShape(BRepBuilderAPI_MakeVertex(gp_Pnt(*point)).Vertex(), shape).Value()


@pytest.mark.parametrize("name", ["hole.step", "hole.igs"])
@pytest.mark.parametrize(("target", "faces"), [("tensor", 1), ("quads", 5)])
def test_open_cascade_reads_faces_on_the_surface(name, target, faces):
    run(BINARY, "convert", HOLE, "--as=gregory", f"--to={target}", "-o", name)
    shape, (x, y, z) = read_shape(name), point_of(HOLE, "--as=gregory")
    assert count(shape, TopAbs_FACE) == faces
    assert distance(shape, (x, y, z)) < 1e-7
    assert distance(shape, (x, y, z + 1)) > 0.01


@pytest.mark.parametrize("order", [2, 3])
def test_open_cascade_reads_a_spline_surface_as_one_solid(order):
    run(BINARY, "spline", ROOT / "examples/cube.obj", f"--order={order}", "-o", "cube.json")
    run(BINARY, "convert", "cube.json", "--to=quads", "-o", "cube.step")
    run(BINARY, "mesh", "cube.json", "-o", "cube.stl")
    shape, properties = read_shape("cube.step"), GProp_GProps()
    BRepGProp.VolumeProperties_s(shape, properties)
    triangles = numpy.fromfile("cube.stl", dtype=[("vectors", "<f4", (4, 3)), ("flags", "<u2")], offset=84)
    assert count(shape, TopAbs_SOLID) == 1
    assert properties.Mass() == pytest.approx(numpy.linalg.det(triangles["vectors"][:, 1:]).sum() / 6, rel=1e-3)
    assert properties.Mass() > 0


def volume(name):
    if name.endswith("obj"):
        mesh = meshio.read(name)
        return numpy.linalg.det(mesh.points[mesh.cells_dict["triangle"]]).sum() / 6
    properties = GProp_GProps()
    BRepGProp.VolumeProperties_s(read_shape(name), properties)
    return properties.Mass()


def write_cubes(name, *cubes):
    """Each cube is a scale and whether it is wound inwards."""
    rows = [line.split() for line in (ROOT / "examples/cube.obj").read_text().splitlines()]
    lines = []
    for k, (scale, inwards) in enumerate(cubes):
        lines += ["v " + " ".join(str(scale * int(x)) for x in row[1:]) for row in rows if row[0] == "v"]
        faces = [row[:0:-1] if inwards else row[1:] for row in rows if row[0] == "f"]
        lines += ["f " + " ".join(str(8 * k + int(i)) for i in face) for face in faces]
    Path(name).write_text("\n".join(lines))


@pytest.mark.parametrize("suffix", ["step", "igs", "obj"])
@pytest.mark.parametrize(
    ("cubes", "solids", "size"),
    [
        ([(1, True)], 1, 1),
        ([(1, True), (2, False)], 1, 7),
        ([(2, True), (1, False)], 1, 7),
        ([(3, False), (2, True), (1, False)], 2, 20),
        ([(2, False), (1, False)], 2, 9),
    ],
)
def test_solids_face_outwards_and_keep_their_cavities(suffix, cubes, solids, size):
    for name, parts in (("unit", [(1, False)]), ("nested", cubes)):
        write_cubes("mesh.obj", *parts)
        run(BINARY, "spline", "mesh.obj", "--order=2", "-o", "surface.json")
        run(
            BINARY,
            *(["mesh"] if suffix == "obj" else ["convert", "--to=quads"]),
            "surface.json",
            "-o",
            f"{name}.{suffix}",
        )
    assert volume(f"nested.{suffix}") == pytest.approx(size * abs(volume(f"unit.{suffix}")), rel=1e-4)
    assert suffix == "obj" or count(read_shape(f"nested.{suffix}"), TopAbs_SOLID) == solids


@pytest.mark.parametrize("scale", [1e-11, 1, 1e11])
def test_iges_keeps_tiny_and_huge_weights(scale):
    arc = [(1, 0, 1), (1, 1, 1), (0, 2, 2)]
    points = [[c * scale for c in (x, y, z * w, w)] for x, y, w in arc for z in (0, 1)]
    scheme = {"family": "tensor", "sides": 4, "degree": 2, "degree_v": 1}
    Path("arc.json").write_text(
        json.dumps({"format": "polypatch/1", "kind": "patch", "scheme": scheme, "points": points})
    )
    run(BINARY, "convert", "arc.json", "-o", "arc.igs")
    assert distance(read_shape("arc.igs"), (math.sqrt(0.5), math.sqrt(0.5), 0.5)) < 1e-9


@pytest.mark.parametrize("name", ["dome.obj", "dome.ply"])
def test_meshio_reads_a_mesh_with_its_net(name):
    run(BINARY, "mesh", DOME, "--net", "--resolution=4", "-o", name)
    mesh = meshio.read(name)
    assert (len(mesh.points), len(mesh.cells_dict["triangle"])) == (51 + 15, 80)


@pytest.mark.parametrize("name", ["faces.step", "faces.igs"])
def test_b_splines_lie_on_the_patch(name):
    run(BINARY, "convert", HOLE, "--to", "nurbs", "--tolerance", "1e-5", "-o", name)
    shape = read_shape(name)
    assert count(shape, TopAbs_FACE) == 5 and distance(shape, point_of(HOLE)) < 1e-5


@pytest.mark.parametrize("order", ["2", "3"])
def test_b_splines_of_a_creased_mesh_are_one_solid(order):
    Path("creased.obj").write_text((ROOT / "examples/prism.obj").read_text() + "t crease 2/1/0 0 1 10\n")
    run(BINARY, "spline", "creased.obj", "--order", order, "--to", "nurbs", "-o", "creased.step")
    assert count(read_shape("creased.step"), TopAbs_SOLID) == 1


def test_parts_that_touch_stay_two_solids():
    lines = (ROOT / "examples/cube.obj").read_text().splitlines()
    vertices, faces = ([line for line in lines if line.startswith(f"{key} ")] for key in "vf")
    copies = ["f " + " ".join(str(int(word) + len(vertices)) for word in face.split()[1:]) for face in faces]
    Path("twice.obj").write_text("\n".join(vertices * 2 + faces + copies))
    run(BINARY, "spline", "twice.obj", "--order", "2", "--to", "nurbs", "-o", "twice.step")
    assert count(read_shape("twice.step"), TopAbs_SOLID) == 2


def cube(gap):
    """Six bilinear faces, of which the top one has a corner raised."""
    faces = []
    for axis in range(3):
        for level in (0, 1):
            corners = [[a, b][:axis] + [level] + [a, b][axis:] for a in (0, 1) for b in (0, 1)]
            corners[3][2] += gap * (axis == 2 and level == 1)
            faces.append("4 1\n" + "".join(f"{x} {y} {z}\n" for x, y, z in corners))
    Path("cube.bv").write_text("".join(faces))


def notes(*words):
    return subprocess.run([BINARY, *words], check=True, capture_output=True, text=True).stderr


@pytest.mark.parametrize("name", ["cube.step", "cube.igs"])
@pytest.mark.parametrize(("gap", "solids", "note"), [(0, 1, ""), (3e-7, 1, "3.0e-7"), (1e-4, 0, "open at 2 narrow")])
def test_gaps_of_rounding_are_sewn_and_wider_ones_named(name, gap, solids, note):
    cube(gap)
    said = notes("convert", "cube.bv", "-o", name)
    assert note in said and ("sewn" in said) == bool(gap)
    assert count(read_shape(name), TopAbs_SOLID) == solids


def test_iges_faces_can_stay_separate():
    cube(0)
    assert "--separate-faces" in notes("convert", "cube.bv", "-o", "cube.igs")
    run(BINARY, "convert", "cube.bv", "--separate-faces", "-o", "cube.igs")
    entities = [line[:8].strip() for line in Path("cube.igs").read_text().splitlines() if line[72] == "D"][::2]
    assert entities.count("144") == 6 == count(read_shape("cube.igs"), TopAbs_FACE) and "514" not in entities


def test_a_plain_patch_is_one_face_beside_patches_that_are_split():
    # At order 2 the multi-sided patches have a tensor product form that CAD takes, so none would be split.
    run(BINARY, "spline", ROOT / "examples/prism.obj", "--order=3", "-o", "parts.json")
    sides = [part["scheme"]["sides"] for part in json.loads(Path("parts.json").read_text())["parts"]]
    said = notes("spline", ROOT / "examples/prism.obj", "--order=3", "-o", "prism.step")
    shape = read_shape("prism.step")
    assert "`quads`" in said and count(shape, TopAbs_SOLID) == 1
    assert count(shape, TopAbs_FACE) == sum(1 if n == 4 else n for n in sides)
