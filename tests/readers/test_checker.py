"""The checker accepts what the prover writes, and rejects each part of it once that is forged."""

import json
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from common import BINARY, ROOT
from statements import CHECKER, forged, is_accepted, outcome, witness

ALL = "--polygon any --sides any"
SIGNS = "prove --sides 5 '(u - 1/3)^2 + (v - 2/5)^2 + l[0]/100 >= 0'"
STRICT = "prove --sides 5 --interior 'lambda[0] > 0'"
RAYS = "prove --param a --param e=0..1 'u^2 - a*u + a^2 + e + 1/100 > 0'"
SIDE = "prove --sides 6 --on-side 1 'h[0] == s[1]'"
WITNESS = "prove --sides 5 --param e=0..2 'e*l[0] <= 3/2'"
OTHER_POLYGON = "prove --polygon any --sides 5 'sum(i, l[i]*x[i]) == u'"
TELESCOPING = f"prove {ALL} 'sum(i, lambda[i]*x[i]) == u'"
REGULAR = "prove --sides any 'sum(i, l[i]*x[i]) == u'"


def certificate_of(command):
    subprocess.run([BINARY, *shlex.split(command), "--certificate", "made.json"], capture_output=True, check=False)
    return json.loads(Path("made.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    "command",
    [
        *(SIGNS, STRICT, RAYS, SIDE, WITNESS, OTHER_POLYGON, TELESCOPING, REGULAR),
        *(f"verify gb-deficiency --sides {n} --degree 3" for n in (3, 5, 6, 7, 8, 13)),
        f"verify three-point-linear-precision {ALL}",
        f"prove {ALL} 'sum(i, diff(lambda[i], u)*x[i]) + h[0] == 1 + sum(i, 1, n - 2, lambda[i])'",
        f"prove {ALL} 'L[0]*prod(j, 1, n - 1, L[j]) == prod(j, L[j])'",
        "prove --polygon any --sides 6 --on-side 1 'lambda[0]*x[0] + lambda[1]*x[1] == u'",
        "prove --polygon '0,0 4,0 5,3 2,5 -1,2' 'u^2 - u*v + v^2 >= 0'",
        "prove --scheme gb --sides 5 --degree 3 'blend[centre] >= 0'",
        "prove --scheme gb --sides 4 --degree 2 --param part_0=0..1 'blend[centre]*part_0 >= 0'",
        "prove 'u^2·3 − 2×u == 3*u**2 – 2*u'",
        "prove 'u^(√2*√2) + if(v/v < 2, 1, nothing) == u*u + cos(2*pi*u/u)'",
        "prove --sides 5 --on-side=-1 --interior 'lambda[3] > 0'",
        "prove --sides 8 --domain affine --rotate 45 --param r[]=0..1 --on-side 9 'r[0]*L[2] >= 0'",
        "prove --sides any --domain affine 'n*n == 7*n - 12'",
        "prove --sides 4 --param w=..-1 --param a=2..2 'w*L[0] + a <= 2'",
        "prove --polygon any --sides 100 'sum(i, lambda[i]*x[i]) == u'",
        f"prove {ALL} 'sum(i, x[(i + 1)^2 - i^2 - i]) == sum(i, x[i])'",
        "prove 'sqrt(2)*tan(pi/8) == 2 - √2 + 0*B(3, 1, u)'",
    ],
)
def test_certificates_are_accepted(command):
    assert outcome(certificate_of(command)).startswith("verified")


def test_released_certificates_are_accepted():
    paths = sorted((ROOT / "tests/fixtures").glob("certificate-1*/*.json"))
    assert paths and all(is_accepted(path.read_text(encoding="utf-8")) for path in paths)


def cut_factor(certificate):
    factors = (factor for cell in certificate["grounds"]["cells"] for factor in cell["factors"])
    return max(factors, key=lambda factor: len(factor["cuts"] or []))


def cell(certificate):
    return certificate["grounds"]["cells"][0]


@pytest.mark.parametrize(
    ("command", "forge", "complaint"),
    [
        (SIGNS, lambda c: c.update(format="other"), "format"),
        (SIGNS, lambda c: c.update(statement=c["statement"] + " + 1/10"), "do not multiply"),
        (SIGNS, lambda c: c.update(statement=c["statement"].replace(">=", "<=")), "wrong sign"),
        (SIGNS, lambda c: c.update(statement=c["statement"].replace(">=", "==")), "inequalities only"),
        (SIGNS, lambda c: c["polygon"].update(sides=6), "do not cover"),
        (SIGNS, lambda c: c.update(conductor=40), ""),
        (SIGNS, lambda c: c["grounds"]["cells"].pop(), "cells do not cover"),
        (SIGNS, lambda c: c["grounds"]["cells"][1].update(corners=[0]), "cells do not cover"),
        (SIGNS, lambda c: cell(c).update(weights=[["-1"]] * 4), "weight"),
        (SIGNS, lambda c: cell(c).update(factors=None), "do not multiply"),
        (SIGNS, lambda c: cut_factor(c)["cuts"].pop(), "pieces do not cover"),
        (SIGNS, lambda c: cut_factor(c).update(cuts=[["leaf"]]), "is negative"),
        (SIGNS, lambda c: cut_factor(c).update(exponent=2), "do not multiply"),
        (SIGNS, lambda c: cut_factor(c).update(polynomial=[[[0, 0], ["1"]]]), "do not multiply"),
        (SIGNS, lambda c: c.update(grounds={"kind": "expansion"}), "not zero"),
        (SIGNS, lambda c: cut_factor(c)["cuts"].append(["leaf"]), "more cuts than pieces"),
        (SIGNS, lambda c: cut_factor(c)["cuts"].insert(0, ["thirds", [0, 0]]), "kind of a cut"),
        (SIGNS, lambda c: cut_factor(c)["cuts"].insert(0, ["halves", [2]]), "cell lacks"),
        (SIGNS, lambda c: cut_factor(c).update(cuts=None), "pieces do not cover"),
        (SIGNS, lambda c: cut_factor(c).update(exponent=1.0), "exponent: expected an integer"),
        (SIGNS, lambda c: cut_factor(c).update(sign=1), "'sign' is unknown"),
        (SIGNS, lambda c: cut_factor(c)["polynomial"].append(cut_factor(c)["polynomial"][0]), "term twice"),
        (SIGNS, lambda c: cell(c)["corners"].append(-1), "corners: expected an integer from 0"),
        (SIGNS, lambda c: cell(c)["corners"].append(5), "polygon lacks"),
        (SIGNS, lambda c: cell(c)["corners"].append(False), "corners: expected an integer"),
        (SIGNS, lambda c: c["polygon"].update(kind="convex"), "every polygon"),
        (SIGNS, lambda c: c["polygon"].update(sides="any"), "number of sides"),
        (RAYS, lambda c: cell(c).update(directions=[1, 1]), "direction is wrong"),
        (STRICT, lambda c: c.update(interior=False), "has a zero"),
        (RAYS, lambda c: c.update(parameters=["a", "e=-1..1"]), "do not multiply"),
        (RAYS, lambda c: c["grounds"].update(cells=c["grounds"]["cells"][::2]), "cells do not cover"),
        (RAYS, lambda c: [own.update(directions=[0, 0]) for own in c["grounds"]["cells"]], "free parameter"),
        (SIDE, lambda c: c.update(side=3), "not zero"),
        (SIDE, lambda c: c.update(side=None), "not zero"),
        (WITNESS, lambda c: c["grounds"].update(point=[["1/2"], ["1/2"]]), "holds at the witness"),
        (WITNESS, lambda c: c["grounds"].update(point=[["2"], ["1/2"]]), "outside"),
        (WITNESS, lambda c: c["grounds"].update(values=[["3"]]), "out of range"),
        (OTHER_POLYGON, lambda c: c["grounds"]["polygon"]["vertices"].reverse(), "not convex"),
        (OTHER_POLYGON, lambda c: c["polygon"].update(sides=3), "other sides"),
        (OTHER_POLYGON, lambda c: c.update(grounds={"kind": "expansion"}), "not zero"),
        (TELESCOPING, lambda c: c["grounds"].update(terms=[]), "not zero"),
        (TELESCOPING, lambda c: c["grounds"].update(terms=[c["grounds"]["terms"][0] + "*2 + x[i]"]), "not zero"),
        (TELESCOPING, lambda c: c["grounds"].update(terms=["i"]), ""),
        (REGULAR, lambda c: c["polygon"].update(kind="convex"), "not zero"),
        (REGULAR, lambda c: c.pop("statement"), "'statement' is missing"),
        (REGULAR, lambda c: c.update(grounds=[]), "grounds: expected an object"),
    ],
)
def test_forgeries_are_rejected(command, forge, complaint):
    certificate = certificate_of(command)
    forge(certificate)
    assert outcome(certificate).startswith("rejected") and complaint in outcome(certificate)


def regular(sides):
    return {"kind": "inscribed", "sides": sides}


def convex(sides):
    return {"kind": "convex", "sides": sides}


def outline(*vertices):
    return {"kind": "vertices", "vertices": [[[str(x)], [str(y)]] for x, y in vertices]}


def for_every_n(statement, *terms, **others):
    return forged(statement, polygon=convex("any"), grounds={"kind": "telescoping", "terms": terms}) | others


def refuted(statement, u=0, v=0, **others):
    return forged(statement, grounds=witness(u, v)) | others


def at_corners(statement, corners):
    """A proof that 1/2 - u is not negative, which is right only at the square's left corners."""
    factor = {"polynomial": [[[0, 0], ["1"]], [[1, 0], ["-1"]]], "exponent": 1, "cuts": [["leaf"]]}
    cells = [{"corners": corners, "directions": [], "weights": [["1"]] * 4, "factors": [factor]}]
    return forged(statement, polygon=regular(4), grounds={"kind": "signs", "cells": cells})


TRIANGLE = outline((0, 0), (1, 0), (0, 1))
STAR = outline((0, 0), (5, 3), (-1, 2), (4, 0), (2, 5))
HOLES = {
    "a key twice": ('{"statement": "u == 1", ' + json.dumps(forged("u == u"))[1:], "'statement' is given twice"),
    "an unknown key": (forged("u/u == 1", everywhere=True), "'everywhere' is unknown"),
    "an unknown key in the grounds": (forged("u == u", grounds={"kind": "expansion", "terms": []}), "unknown"),
    "false for a side": (forged("L[0] == 0", polygon=regular(5), side=False), "side: expected an integer"),
    "a text for a truth value": (forged("u == u", interior="false"), "true or false"),
    "NaN": (forged("u == u", interior=float("nan")), "true or false"),
    "a decimal conductor": (forged("u == u", conductor=1.0), "conductor: expected an integer"),
    "an empty polygon": (forged("u == u", polygon={}), "one of the kinds"),
    "a kind and vertices": (forged("l[0] == lambda[0]", polygon=STAR | regular(5)), "'vertices' is unknown"),
    "two sides": (forged("x[0] == x[2]", polygon=convex(2)), "from 3 to 100"),
    "a star": (forged("u == u", polygon=STAR), "not convex"),
    "clockwise": (forged("u == u", polygon=outline((0, 0), (0, 1), (1, 0))), "clockwise"),
    "a flat corner": (forged("u == u", polygon=outline((0, 0), (1, 0), (2, 0), (0, 1))), "not convex"),
    "a side with no polygon": (forged("u == 0", side=0), "needs a polygon"),
    "a parameter twice": (forged("a == 5", parameters=["a=0..1", "a=5..5"]), "given twice"),
    "a parameter in two forms": (forged("a == a", parameters=["a", "a[]"], polygon=regular(3)), "given twice"),
    "a parameter for a coordinate": (forged("s[0] == 0", parameters=["s[]=0..0"], polygon=regular(3)), "meaning"),
    "a parameter for θ": (forged("θ == 0", parameters=["θ=0..0"]), "meaning"),
    "a vertex's parameter with no polygon": (forged("u == u", parameters=["r[]"]), "needs a polygon"),
    "an empty range": (forged("a == a", parameters=["a=1..0"]), "is empty"),
    "a carriage return": (forged("0 == 0 #\ru >= 2"), "carriage return"),
    "a control character": (forged("0 ==\x1c0"), "unexpected"),
    "another script's digit": (forged("\u0664 == 4"), "unexpected"),
    "a combining mark": (forged("let a\u0345 = 1; 1 == 1"), "expected"),
    "a dot above a power": (forged("u^2·3 == u^6"), "not zero"),
    "a superscript in a name": (forged("let u² = 1; u² == 1"), "expected `=`"),
    "two exponents": (forged("2√2²^2 == 16"), "two exponents"),
    "θ from a comment": (forged("θ == 2 # with θ = 2cos(2π/1)"), "`θ` is unknown"),
    "θ after where": (forged("θ == 2 where θ = 2cos(2π/1)"), "unexpected"),
    "a hidden root": (forged("let sqrt(t) = t; √4 == 4"), "not zero"),
    "a chain": (forged("0 == 0 == 0"), "exactly one"),
    "a statement of inequality": (refuted("u != 0"), "exactly one"),
    "a statement in a definition": (forged("let a = 1 == 1; a"), "exactly one"),
    "a parameter named twice": (forged("let f(t, t) = t; f(1, 2) == 2"), "named twice"),
    "a circle of definitions": (forged("let a = b; let b = 1; b == 1"), "before its definition"),
    "n with no polygon": (forged("n == 0"), "needs a polygon"),
    "a sum with no polygon": (forged("sum(i, 1) == 0"), "needs a polygon"),
    "pi as a number": (forged("diff(pi, u) == 0"), "only in an angle"),
    "pi remembered": (forged("let a = pi; cos(a) + 0*a == -1"), "only in an angle"),
    "a range between fractions": (forged("sum(i, 1/2, 3/2, i) == 2"), "expected an integer"),
    "a range that starts at u": (for_every_n("sum(i, u, u + n - 1, 1) == n"), "expected an integer"),
    "a negative modulus": (forged("mod(1, -3) == -2"), "expected an integer from 1"),
    "binom with a third argument": (forged("binom(2, 1, 0) == 0"), "these arguments"),
    "diff by a vertex": (for_every_n("diff(sum(i, x[i]), x[0]) == 0"), "diff needs"),
    "diff by n": (for_every_n("diff(sum(i, 1), n) == 0"), "diff needs"),
    "diff by another name": (forged("let t = u; diff(u, t) == 1"), "diff needs"),
    "diff by a hidden variable": (forged("let f(u) = diff(u^3, u); f(v) == 3*v^2"), "is hidden"),
    "diff through another argument": (forged("let f(u, t) = diff(u*t, u); f(u, u) == 2*u"), "is hidden"),
    "a captured counter": (
        for_every_n("let g(f) = sum(i, at(f, x[i], y[i])); g(sum(j, (u - x[j])^2)) == 0"),
        "cannot be taken at a point",
    ),
    "a counter as a number": (for_every_n("sum(i, i) == 0", "i*(i - 1)/2"), "used as a number"),
    "a sum in a telescoping term": (for_every_n("u == u", "sum(j, x[j])"), "has a sum"),
    "a divisor that is zero on triangles": (
        for_every_n("(x[3] - x[0])/(x[3] - x[0]) == 1", polygon=convex(3)),
        "divides by zero",
    ),
    "a divisor that a parameter makes zero": (for_every_n("a/a == 1", parameters=["a=0..0"]), "divides by zero"),
    "a zero divisor under diff": (forged("diff(at(1, 1/(u - u), 0), u) == 0"), "divides by zero"),
    "a zero divisor on the side": (forged("B(1, 2, 1/L[0]) == 0", polygon=regular(3), side=0), "divides by zero"),
    "a pole in a dropped point": (refuted("at(u, u, 1/u) > 0"), "divides by zero"),
    "a pole in an unread argument": (refuted("let f(t) = 0; f(1/u) > 0"), "divides by zero"),
    "a pole under B": (refuted("B(1, 2, 1/u) > 0"), "divides by zero"),
    "a pole times zero": (refuted("0*(1/u) > 0"), "divides by zero"),
    "a pole in an exponent": (refuted("u^(v/v) > 0"), "divides by zero"),
    "a pole in a condition": (refuted("if(v/v > 0, 0, 0) > 0"), "divides by zero"),
    "a pole in an angle": (refuted("sin(pi*v/v) > 0"), "divides by zero"),
    "a pole in an index": (refuted("0*x[v/v] > 0", polygon=TRIANGLE), "divides by zero"),
    "a pole in a built-in name": (refuted("0*s[0] > 0", 1, 0, polygon=TRIANGLE), "divides by zero"),
    "a pole that at has moved": (refuted("let f = 0/(v - 1); at(f, 0, u + 1) > 0"), "divides by zero"),
    "a pole used again outside at": (refuted("let f = 1/v; at(f, 1, 1) + 0*f > 1"), "divides by zero"),
    "a witness on another polygon": (
        forged("u > 0", polygon=regular("any"), grounds=witness(0, 0, polygon=TRIANGLE)),
        "another polygon",
    ),
    "a witness that names a polygon in vain": (
        forged("u < 1", polygon=regular(4), grounds=witness(1, 1, polygon=outline((0, 0), (2, 0), (2, 2), (0, 2)))),
        "another polygon",
    ),
    "a vertex taken for a number": (
        forged("u^x[1] > 0", polygon=convex(3), grounds=witness(0, 0, polygon=TRIANGLE)),
        "expected an integer",
    ),
    "a parameter's value in the point": (
        forged("a > 0", parameters=["a"], grounds=witness(0, 0) | {"point": [["0"]] * 3}),
        "a list of 2",
    ),
    "one corner": (at_corners("1/2 >= u with θ = 2cos(2π/4)", [0]), "do not cover"),
    "no symmetry in u": (at_corners("1/2 >= u", [0, 1, 2, 3]), "do not multiply"),
    "no symmetry in a side": (at_corners("1/2 >= L[0]", [0, 1, 2, 3]), "do not multiply"),
}


@pytest.mark.parametrize("hole", HOLES)
def test_named_forgeries_are_rejected(hole):
    certificate, complaint = HOLES[hole]
    assert outcome(certificate).startswith("rejected") and complaint in outcome(certificate)


@pytest.mark.parametrize(
    "certificate",
    [
        forged("let f(u) = diff(u^3, u); f(u) == 3*u²"),
        forged("let θ = 3; let sqrt(t) = t; 2θ + 1/2√4 + sqrt(4) == 41/4, with θ = 2cos(2π/5)"),
        forged("let sum(a, b) = a + b; let unused = nothing; sum(u, v) + prod(i, 1, 0, nothing) == u + v + 1"),
        forged("sum(j, -1, 4, if(0 <= j < 3, 1, 0)) + if(1 < 0 < 1/0, 1, 0) == 3"),
        refuted("let f(t) = at(t, 1, 1); f(1/v) > 1"),
    ],
)
def test_fine_points_of_the_language(certificate):
    assert outcome(certificate).startswith("verified")


def test_the_statement_is_printed_from_its_tree_with_its_scope():
    statement = "let \u03bd(t)\u200b= −t²; # \x1b[2J\n1/2√4·\u03bd(a) + 0.5÷2×r[1]*0 ⩽ -a^2/4 with θ = 2cos(2π/5)"
    scope = {"polygon": TRIANGLE, "side": 1, "interior": True, "parameters": ["a", "r[]=-1/2.."]}
    assert outcome(forged(statement, **scope)).splitlines() == [
        "verified by expansion: proved",
        "  let \\u{3bd}(t) = -(t^2);",
        "  (1/(2*√(4)))*\\u{3bd}(a) + ((1/2)/2)*r[1]*0 <= (-(a^2))/4 with θ = 2cos(2π/5)",
        "  polygon: the vertices (0, 0), (1, 0), (0, 1)",
        "  points: side 1, from vertex 0 to vertex 1, without its ends, wherever the statement is defined",
        "  parameters: every real a, -1/2 <= r[i] at each vertex i",
    ]


def test_a_witness_is_printed():
    scope = {"polygon": convex("any"), "parameters": ["r[]", "e=0..1"]}
    lines = outcome(forged("r[1] > e", grounds=witness(0, 1, "1/2", 3, 0, 5, polygon=TRIANGLE), **scope)).splitlines()
    assert lines[0] == "verified by witness: refuted" and lines[-2:] == [
        "  fails at: u = 0, v = 1, e = 1/2, r[0] = 3, r[1] = 0, r[2] = 5",
        "  on the polygon: the vertices (0, 0), (1, 0), (0, 1)",
    ]


@pytest.mark.parametrize(
    ("contents", "start"),
    [
        (json.dumps(forged("π_1 == π_1", parameters=["π_1"])).encode(), "verified by expansion"),
        (b"", "rejected: the file is not JSON"),
        (b"\xff", "rejected: "),
        (b"[" * 200_000, "rejected: "),
        (json.dumps(forged("(" * 200_000)).encode(), "rejected: "),
        (json.dumps(forged("9^9^9^9 == 0")).encode(), "rejected: expected an integer from"),
        (json.dumps(forged("u == u") | {"\n\x1b[2J": 0}).encode(), "rejected: the key '\\u{a}\\u{1b}[2J'"),
    ],
    ids=range(7),
)
def test_the_command_answers_by_its_status_and_rejects_in_one_line(contents, start):
    Path("given.json").write_bytes(contents)
    result = subprocess.run([sys.executable, CHECKER, "given.json"], capture_output=True, encoding="utf-8", check=False)
    assert (result.stdout + result.stderr).startswith(start)
    assert (result.returncode, len(result.stderr.splitlines())) == ((0, 0) if start.startswith("verified") else (1, 1))
