"""The checker accepts what the prover writes, and rejects each part of it once that is forged."""

import json
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from common import BINARY, ROOT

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
    return json.loads(Path("made.json").read_text())


def check(certificate):
    Path("given.json").write_text(json.dumps(certificate))
    return subprocess.run(
        [sys.executable, ROOT / "examples/checker.py", "given.json"], capture_output=True, text=True, check=False
    )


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
        "prove 'sqrt(2)*tan(pi/8) == 2 - √2 + 0*B(3, 1, u)'",
    ],
)
def test_certificates_are_accepted(command):
    result = check(certificate_of(command))
    assert result.returncode == 0 and result.stdout.startswith("verified"), result.stderr


def test_released_certificates_are_accepted():
    paths = sorted((ROOT / "tests/fixtures/certificate-1").glob("*.json"))
    assert paths and all(check(json.loads(path.read_text())).returncode == 0 for path in paths)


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
        (SIGNS, lambda c: c["grounds"].update(kind="expansion"), "not zero"),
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
        (REGULAR, lambda c: c.update(grounds=[]), "no certificate"),
    ],
)
def test_forgeries_are_rejected(command, forge, complaint):
    certificate = certificate_of(command)
    forge(certificate)
    result = check(certificate)
    assert result.returncode == 1 and result.stderr.startswith("rejected") and complaint in result.stderr
