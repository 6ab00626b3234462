"""Other programs read what polypatch exports, and find the surface that it evaluates.

POLYPATCH names the binary; the default is the one that `cargo test` builds.
"""

import csv
import json
import math
import os
import runpy
import subprocess
from pathlib import Path

import numpy
import pytest
import sympy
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

ROOT = Path(__file__).parents[2]
BINARY = Path(os.environ.get("POLYPATCH", ROOT / "target/debug/polypatch")).resolve()
DOME, HOLE, SPHERE = (ROOT / "examples" / name for name in ("dome.sp", "five-sided-hole.gbp", "sphere-triangle.sp"))
U, V = sympy.Rational(1, 2), sympy.Rational(2, 5)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def point_of(*source):
    return json.loads(run(BINARY, "eval", *source, f"--at={U},{V}", "--json"))["points"][0]


def bernstein(count, t):
    return [math.comb(count - 1, i) * t**i * (1 - t) ** (count - 1 - i) for i in range(count)]


def homogeneous_point(net):
    net = numpy.array(net, dtype=object)
    return [bernstein(net.shape[0], U) @ net[:, :, c] @ bernstein(net.shape[1], V) for c in range(4)]


def assert_is_the_dome(values):
    *point, weight = homogeneous_point(numpy.reshape(values, (7, 7, 4)))
    assert [float(x / weight) for x in point] == pytest.approx(point_of(DOME), abs=1e-12)


def test_sympy_finds_the_point_exactly_on_the_sphere():
    run(BINARY, "convert", SPHERE, "-o", "sphere.py")
    x, y, z, w = homogeneous_point(runpy.run_path("sphere.py")["points"][0])
    assert sympy.expand(x**2 + y**2 + z**2 - w**2) == 0
    assert [float(c / w) for c in (x, y, z)] == pytest.approx(point_of(SPHERE), abs=1e-14)


def test_sympy_finds_that_the_blends_sum_to_the_weights():
    run(BINARY, "coefficients", "spatch", "--sides=5", "--degree=1", "-o", "table.py")
    table = runpy.run_path("table.py")
    gaps = numpy.sum(table["blends"][0], axis=0) - table["weights"][0]
    assert gaps.shape == (4, 4)
    assert all(sympy.expand(gap) == 0 for gap in gaps.flat)


def test_numpy():
    run(BINARY, "convert", DOME, "-o", "dome.npy")
    assert_is_the_dome(numpy.load("dome.npy"))


def test_csv():
    run(BINARY, "convert", DOME, "-o", "dome.csv")
    rows = csv.DictReader(line for line in Path("dome.csv").read_text().splitlines() if not line.startswith("#"))
    assert_is_the_dome([float(row["value"]) for row in rows if row["array"] == "points"])


def test_c():
    run(BINARY, "convert", DOME, "--format=c", "-o", "dome.h")
    loop = 'for (int k = 0; k < 196; k++) printf("%.17g\\n", polypatch_points[0][k / 28][k / 4 % 7][k % 4]);'
    Path("main.c").write_text(f'#include <stdio.h>\n#include "dome.h"\nint main(void) {{ {loop} }}\n')
    run("cc", "-std=c99", "-pedantic", "-Wall", "-Werror", "main.c", "-o", "main")
    assert_is_the_dome([*map(float, run("./main").split())])


def test_rust():
    run(BINARY, "convert", DOME, "-o", "dome.rs")
    loop = 'for x in dome::POINTS[0].iter().flatten().flatten() { println!("{x}") }'
    Path("main.rs").write_text(f"pub mod dome; fn main() {{ {loop} }}")
    run("rustc", "main.rs")
    assert_is_the_dome([*map(float, run("./main").split())])


def test_latex():
    run(BINARY, "coefficients", "spatch", "--sides=5", "--degree=1", "--title=50% of a_b & Bézier", "-o", "table.tex")
    Path("main.tex").write_text(
        r"\documentclass{article}\usepackage{longtable}\begin{document}\input{table}\end{document}"
    )
    assert (
        "Output written on main.dvi"
        in run("latex", "-halt-on-error", "-interaction=batchmode", "main") + Path("main.log").read_text()
    )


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
