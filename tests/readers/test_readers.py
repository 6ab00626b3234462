"""Other programs read what polypatch exports, and find the surface that it evaluates."""

import ast
import csv
import math
import runpy
from pathlib import Path

import numpy
import pytest
import sympy
from common import BINARY, DOME, SPHERE, U, V, point_of, run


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
    header = Path("dome.npy").read_bytes().split(b"\n")[0][10:].decode().rstrip()
    assert header.endswith("}") and set(ast.literal_eval(header)) == {"descr", "fortran_order", "shape"}


def test_csv():
    run(BINARY, "convert", DOME, "-o", "dome.csv")
    rows = csv.DictReader(line for line in Path("dome.csv").read_text().splitlines() if not line.startswith("#"))
    assert_is_the_dome([float(row["value"]) for row in rows if row["array"] == "points"])


def test_c():
    run(BINARY, "convert", DOME, "--format=c", "-o", "dome.h")
    loop = 'for (int k = 0; k < 196; k++) printf("%.17g\\n", polypatch_points[0][k / 28][k / 4 % 7][k % 4]);'
    Path("main.c").write_text(
        f'#include <stdio.h>\n#include "dome.h"\n#include "dome.h"\nint main(void) {{ {loop} }}\n'
    )
    run("cc", "-std=c99", "-pedantic", "-Wall", "-Werror", "main.c", "-o", "main")
    assert_is_the_dome([*map(float, run("./main").split())])


def test_rust():
    run(BINARY, "convert", DOME, "-o", "dome.rs")
    loop = 'for x in dome::POINTS[0].iter().flatten().flatten() { println!("{x}") }'
    Path("main.rs").write_text(f"pub mod dome; fn main() {{ {loop} }}")
    run("rustc", "main.rs")
    assert_is_the_dome([*map(float, run("./main").split())])


def test_latex():
    Path("long.sp").write_text(DOME.read_text().replace("0\n", "0." + "3" * 150 + "\n"))
    run(BINARY, "convert", "long.sp", '--title=50% of a_b & "Bézier" -- `it\'s`', "-o", "table.tex")
    Path("main.tex").write_text(
        r"\documentclass{article}\usepackage{longtable}\begin{document}\input{table}\end{document}"
    )
    assert (
        "Output written on main.dvi"
        in run("latex", "-halt-on-error", "-interaction=batchmode", "main") + Path("main.log").read_text()
    )
    assert "Overfull \\hbox" not in Path("main.log").read_text()
