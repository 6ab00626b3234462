"""Other programs read an exported matrix, and find the values of the functions that it rewrites."""

import math
import runpy
from pathlib import Path

import numpy
import pytest
import sympy
from common import BINARY, run

SUBDIVISION = [BINARY, "matrix", "bernstein(3)", "bernstein(3)", "--map=a*t", "--param=a"]


def left_piece(a):
    return [math.comb(i, j) * a**j * (1 - a) ** max(i - j, 0) for i in range(4) for j in range(4)]


def test_sympy_has_the_parameter():
    run(*SUBDIVISION, "-o", "left.py")
    entries = sympy.Matrix(runpy.run_path("left.py")["matrix"])
    (a,) = entries.free_symbols
    assert (entries - sympy.Matrix(4, 4, left_piece(a))).expand().is_zero_matrix


def test_numpy_has_the_doubles():
    run(BINARY, "matrix", "bernstein(3)", "bernstein(3)", "--map=t/3", "-o", "left.npy")
    assert numpy.load("left.npy") == pytest.approx(numpy.reshape(left_piece(1 / 3), (4, 4)))


def test_c_has_a_function_of_the_parameter():
    run(*SUBDIVISION, "--title=left", "-o", "left.h")
    body = (
        'double a = 0.3, m[4][4]; left_matrix(&a, m); for (int k = 0; k < 16; k++) printf("%.17g ", m[k / 4][k % 4]);'
    )
    Path("main.c").write_text(f'#include <stdio.h>\n#include "left.h"\nint main(void) {{ {body} }}')
    run("cc", "-Wall", "-Werror", "main.c", "-lm")
    assert [*map(float, run("./a.out").split())] == pytest.approx(left_piece(0.3))


def test_rust_has_a_function_of_the_parameter():
    run(*SUBDIVISION, "-o", "left.rs")
    Path("main.rs").write_text('mod left; fn main() { for x in left::matrix([0.3]).concat() { println!("{x}") } }')
    run("rustc", "-Dwarnings", "main.rs")
    assert [*map(float, run("./main").split())] == pytest.approx(left_piece(0.3))


@pytest.mark.parametrize(
    "words",
    [
        ["bernstein(40)", "legendre(40)"],
        ["bernstein(4)", "bernstein(4)", "--map=a + (b - a)*t", "--param=a", "--param=b"],
        ["power(3)", "lagrange([0, alpha, b_1, 1])", "--param=alpha", "--param=b_1"],
        ["bernstein(2)", "bspline(2, [0,0,0,a,1,1,1])", "--param=a"],
        ["[u, v]", "spatch(1)", "--sides=7"],
    ],
    ids=str,
)
def test_latex_fits_the_page(words):
    run(BINARY, "matrix", *words, "-o", "matrix.tex")
    Path("main.tex").write_text(
        r"\documentclass{article}\usepackage{amsmath}\begin{document}\input{matrix}\end{document}"
    )
    run("latex", "-halt-on-error", "-interaction=batchmode", "main")
    assert "Overfull" not in Path("main.log").read_text()


KITE = ["spatch", "--polygon=0,0 1,0 a,b 0,1", "--coordinates=wachspress", "--param=a", "--param=b"]


def test_c_and_sympy_have_a_table_as_a_function_of_its_vertex():
    for suffix in ("h", "py"):
        run(BINARY, "coefficients", *KITE, "--degree=1", "--to=quads", "-o", f"kite.{suffix}")
    table = runpy.run_path("kite.py")
    at = dict(zip(table["parameters"], (0.75, 1.5), strict=True))
    blends, weights = (numpy.array(sympy.Array(table[name]).subs(at), float) for name in ("blends", "weights"))
    # Wachspress' coordinates have linear precision, so the corner of piece 2 is the free vertex.
    vertices = numpy.array([(0, 0), (1, 0), (0.75, 1.5), (0, 1)])
    assert blends[2, :, 0, 0] @ vertices / weights[2, 0, 0] == pytest.approx([0.75, 1.5])
    shape = "".join(f"[{length}]" for length in blends.shape)
    body = f'double p[] = {{0.75, 1.5}}, m{shape}; polypatch_blends(p, m); fwrite(m, sizeof m, 1, fopen("m", "wb"));'
    Path("main.c").write_text(f'#include <stdio.h>\n#include "kite.h"\nint main(void) {{ {body} }}')
    run("cc", "-Wall", "-Werror", "main.c", "-lm")
    run("./a.out")
    assert numpy.fromfile("m") == pytest.approx(blends.ravel())


@pytest.mark.parametrize(
    "words",
    [
        ["coefficients", *KITE, "--degree=2"],
        ["coefficients", *KITE, "--degree=2", "--grids"],
        ["coefficients", "shk", "--sides=3", "--order=2", "--shape=e", "--param=e", "--to=triangle", "--grids"],
        ["coefficients", "spatch", "--sides=7", "--degree=1", "--to=quads", "--grids", "--one-piece"],
        ["matrix", "[(a + b + 2*t)^9 + t]", "bernstein(9)", "--param=a", "--param=b"],
        ["subdivide", "(a + t)^3/b", "--at=1/3", "--piece=0", "--param=a", "--param=b"],
        ["prove", "0 <= s[0] < 2", "--sides=4..5", "--interior"],
        ["prove", "lambda[0]*(a^2 - 1)/(a - 1)", "--sides=7", "--param=a"],
    ],
    ids=str,
)
def test_results_with_parameters_fit_the_page(words):
    run(BINARY, *words, "-o", "result.tex")
    Path("main.tex").write_text(
        r"\documentclass{article}\usepackage{amsmath,longtable}\begin{document}\input{result}\end{document}"
    )
    run("latex", "-halt-on-error", "-interaction=batchmode", "main")
    assert "Overfull" not in Path("main.log").read_text()
