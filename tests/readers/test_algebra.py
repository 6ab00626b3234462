"""Computer algebra systems and spreadsheets load the exports exactly.

Sage is large, so it runs only if SAGE_PYTHON names an interpreter that has it.
"""

import csv
import os
import sys
from pathlib import Path

import pytest
from common import BINARY, DOME, SPHERE, run

TITLE = 'a", Print[666], "b\\ é: -- #1'


@pytest.mark.skipif("SAGE_PYTHON" not in os.environ, reason="set SAGE_PYTHON to run Sage")
def test_sage_finds_the_corner_exactly_on_the_sphere():
    run(BINARY, "convert", SPHERE, "--to=quads", "--title", TITLE, "-o", "sphere.py")
    script = """
from passagemath_symbolics import *
from sage.repl.preparse import preparse_file
exec(preparse_file(open("sphere.py").read()))
x, y, z, w = (AA(SR(c)) for c in points[1][-1][-1])
print(x**2 + y**2 + z**2 == w**2, x**2 + y**2 == w**2, title)
"""
    assert run(os.environ["SAGE_PYTHON"], "-c", script).strip() == f"True False {TITLE}"


def test_mathics_finds_that_the_blends_sum_to_the_weights():
    run(BINARY, "coefficients", "spatch", "--sides=5", "--degree=1", "--title", TITLE, "-o", "table.wl")
    script = r"""
from mathics.core.load_builtin import import_and_load_builtins
from mathics.session import MathicsSession
import_and_load_builtins()
session = MathicsSession()
session.evaluate('t = Get["table.wl"]')
for code in (
    'Union[Flatten[Expand[Total[t["blends"][[1]]] - t["weights"][[1]]]]]',
    'Dimensions[t["blends"]]',
    'ToCharacterCode[t["title"]]',
):
    print(*session.evaluate(code).to_python())
"""
    codes = " ".join(str(ord(c)) for c in TITLE)
    assert run(sys.executable, "-c", script).splitlines() == ["0", "1 5 4 4", codes]


@pytest.mark.parametrize("title", [[], ["--title", TITLE]])
def test_gnumeric_splits_at_commas(title):
    run(BINARY, "convert", DOME, *title, "-o", "dome.csv")
    run("ssconvert", "dome.csv", "again.csv")
    ours, theirs = (list(csv.reader(Path(name).read_text().splitlines())) for name in ("dome.csv", "again.csv"))
    value = next(row for row in ours if row[0] == "array").index("value")
    assert float(theirs[-1][value]) == pytest.approx(float(ours[-1][value]))
