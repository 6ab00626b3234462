"""The checker expands scheme files itself, agrees with the product on their sides, and rejects forgeries of that."""

import json
import random
import shlex
import subprocess
from pathlib import Path

import pytest
from common import BINARY, ROOT
from statements import outcome

EXAMPLES = ROOT / "examples"
PENTAGON = "--polygon '0,0 4,0 5,3 2,5 -1,2'"
FILES = {
    "fan": """net labels
        points [i] for i in 0..n-1 if i >= 0
        points centre
        require d == 1
        let row(side, j, k) = P[mod(side - 1 + j, n)]
        surface bump*P[centre] + (1 - bump)*sum(i, lambda[i]*P[i])
        let bump = n^n*prod(i, lambda[i])/2""",
    "bernstein": """net simplex
        let term(m) = prod(i, lambda[i]^m[i]/factorial(m[i]))
        surface over(m, P[m]*factorial(d)*term(m))""",
    "even": """title "no centre, # m ²"
        net ribbons
        require cos(pi/n) > 1/2
        param c[j] = 1
        surface over(m, P[m]*(c[0] + a))/over(m, 1)
        let a = 0""",
    # Its weights have poles on the sides, and the factor of its cross-derivative is a parabola.
    "inverse": """net ribbons
        param a = 0
        param b = 0
        let R(i, t, x) = sum(j, 0, d, (P[i,j,0] + d*x*(P[i,j,1] - P[i,j,0]))*B(d, j, t))
        surface sum(i, R(i, s[i], h[i]*(1 - b - a*s[i]*(1 - s[i])))/L[i]^2)/sum(i, 1/L[i]^2)""",
}
G1 = f"verify g1 --scheme {EXAMPLES}/gregory.scheme --sides 5 --degree 3"
G2 = "verify g2 --scheme gb-g2 --sides 6 --degree 5"
GAP = "verify g1 --scheme c0-coons --sides 4 --degree 3"
TURN = "verify g1 --scheme inverse.scheme --set a=5 --sides 4 --degree 3"
TYPED = "prove --scheme bernstein.scheme --sides 4 --degree 2 'over(m, blend[m]*m[0]) == d*lambda[0]'"


def certified(command):
    for name, text in FILES.items():
        Path(f"{name}.scheme").write_text(text, encoding="utf-8")
    Path("made.json").unlink(missing_ok=True)
    done = subprocess.run([BINARY, *shlex.split(command), "--certificate=made.json"], capture_output=True, check=False)
    return done.returncode, json.loads(Path("made.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    ("command", "finding"),
    [
        (G1, "contact: proved"),
        (G2, "contact: proved"),
        (GAP, "gap: refuted"),
        (TURN, "turn: refuted"),
        (TYPED, "expansion: proved"),
        (f"verify g1 --scheme {EXAMPLES}/gregory.scheme {PENTAGON} --degree 4", "contact: proved"),
        ("verify g1 --scheme gregory --sides 3 --degree 3", "contact: proved"),
        ("verify g1 --scheme gb --sides 5 --degree 4", "contact: proved"),
        ("verify g2 --scheme gb --sides 5 --degree 5", "gap: refuted"),
        ("verify g1 --scheme shk --sides 6 --degree 3", "contact: proved"),
        ("verify g1 --scheme sabin --sides 3 --degree 3", "contact: proved"),
        ("verify boundary --scheme sabin --sides 3 --degree 2", "contact: proved"),
        ("prove --scheme even.scheme --sides 4 --degree 3 --param a 'blend[0,0,0] == 1/16'", "expansion: proved"),
        ("verify g1 --scheme midpoint --set damped=1 --sides 4 --degree 3", "contact: proved"),
        (f"verify g1 --scheme {EXAMPLES}/shk.scheme --sides 5 --degree 3", "contact: proved"),
        (f"verify g1 --scheme {EXAMPLES}/shk.scheme --set a=sqrt(5) --sides 5 --degree 3", "gap: refuted"),
        (f"verify g1 --scheme {EXAMPLES}/hole.scheme --sides 4 --degree 3", "contact: proved"),
        ("verify g1 --scheme inverse.scheme --set a=4 --sides 4 --degree 3", "turn: refuted"),
        ("verify g1 --scheme inverse.scheme --set b=1 --sides 4 --degree 3", "gap: refuted"),
        ("verify boundary --scheme spatch --sides 5 --degree 2", "contact: proved"),
        ("verify boundary --scheme fan.scheme --sides 5 --degree 1", "contact: proved"),
        (f"verify boundary --scheme bernstein.scheme {PENTAGON} --degree 2", "contact: proved"),
        ("prove --scheme fan.scheme --sides 4 --degree 1 'blend[centre] >= 0'", "signs: proved"),
        ("prove --scheme fan.scheme --sides 4 --degree 1 'blend[0] >= 1/9'", "witness: refuted"),
        ("prove --scheme inverse.scheme --sides 4 --degree 3 --param a 'over(m, blend[m]) == 1'", "expansion: proved"),
    ],
)
def test_certificates_are_accepted(command, finding):
    status, certificate = certified(command)
    assert outcome(certificate).startswith(f"verified by {finding}") and status == ("refuted" in finding)
    assert certificate["scheme"]["lines"][-1].strip() in outcome(certificate)


@pytest.mark.parametrize("seed", range(8))
def test_the_factor_is_positive_just_where_its_parabola_is(seed):
    rng = random.Random(seed)
    a, b = rng.randint(-30, 50), rng.randint(-10, 12)
    status, certificate = certified(
        f"verify g1 --scheme inverse.scheme --set a={a}/10 --set b={b}/10 --sides 4 --degree 2"
    )
    holds = min(40 - 4 * b, 40 - 4 * b - a) > 0
    assert status == (not holds) and ("proved" if holds else "refuted") in outcome(certificate).partition("\n")[0]


def rewritten(old, new):
    def forge(certificate):
        lines = certificate["scheme"]["lines"]
        assert any(old in line for line in lines)
        lines[:] = [line.replace(old, new) for line in lines]

    return forge


def proved_by(factors):
    return lambda c: c.update(grounds={"kind": "contact", "factors": factors(c["grounds"])})


@pytest.mark.parametrize(
    ("command", "forge", "complaint"),
    [
        (G1, rewritten("L[j]^2", "L[j]"), "fails on side 0"),
        (G1, rewritten("sum(i, w(i)*I(i))", "sum(i, w(i)*I(i) + if(i == 2, P[0,1,1]*L[0]^2*L[1]^2, 0))"), "side 2"),
        (G1, rewritten("/sum(i, w(i))", "/sum(i, w(i))/L[0]"), "fails on side 0"),
        (G1, rewritten("/sum(i, w(i))", "/sum(i, w(i)) + L[0]"), "not linear"),
        (G1, rewritten("/sum(i, w(i))", "/sum(i, w(i))*P[0,0,0]"), "not linear"),
        (G1, rewritten("/sum(i, w(i))", "/sum(i, w(i)) + 0*P[0,0,0]/(u - u)"), "divides by zero"),
        (G1, rewritten("P[i,1,1]", "P[i,1,2]"), "outside the net"),
        (G1, rewritten("net ribbons", "net labels"), "`points` goes with"),
        (G1, rewritten("net ribbons", "net"), "expected a name"),
        (G1, lambda c: c["scheme"]["lines"].append("surface P[0,0,0]"), "one `surface`"),
        (G1, lambda c: c["scheme"]["lines"].append("require n > 5"), "`require` line"),
        (G1, lambda c: c["scheme"]["lines"].append("assume n > 5"), "declares nothing"),
        (G1, lambda c: c["scheme"]["lines"].append("# a\nsurface 0"), "expected a line"),
        (G1, lambda c: c["scheme"]["set"].append("a = 1"), "no `param`"),
        (G1, lambda c: c["scheme"]["lines"].extend(["param a = 1"] * 2), "declared twice"),
        (G1, lambda c: c["scheme"]["lines"].append("domain convex; let d = 2"), "unexpected `let`"),
        (G1, rewritten('patch"', 'patch" let d = 2'), "unexpected `let`"),
        (TURN, lambda c: c["scheme"].update(set=["a = 5 #, a = 0"]), "no `param`"),
        (TURN, lambda c: c["scheme"].update(set=["a = 0", "a = 5"]), "no `param`"),
        (TYPED, lambda c: c.update(parameters=["d=2..3"]), "one of the scheme's names"),
        (G1, lambda c: c["scheme"].update(degree=1), "no such net"),
        (G1, lambda c: c.update(claim="g2"), "too few rows"),
        (G1, lambda c: c.update(claim="g3"), "claim: expected"),
        (G1, lambda c: c.update(claim="boundary"), "too many factors"),
        (G1, lambda c: c.update(statement="1 == 2"), "'statement' is unknown"),
        (G1, lambda c: c["polygon"].update(kind="convex"), "polygon: expected one of the kinds"),
        (G1, lambda c: c["grounds"]["factors"].pop(), "too few"),
        (G1, lambda c: c["grounds"]["factors"][3][0].append(["1"]), "do not multiply"),
        (G1, lambda c: c["grounds"]["factors"][3].__setitem__(0, [["0"]]), "no positive multiple"),
        (G1, lambda c: c.update(grounds={"kind": "gap", "side": 1}), "identities hold"),
        (G1, lambda c: c.update(grounds={"kind": "gap", "side": 5}), "lacks that side"),
        (G1, lambda c: c.update(grounds={"kind": "expansion"}), "grounds: expected one of the kinds"),
        (G2, lambda c: c["scheme"].update(set=["power = 1"]), "fails on side 0"),
        (GAP, proved_by(lambda _: [[[["1"]], [["1"]]]] * 4), "fails on side 0"),
        (GAP, lambda c: c.update(claim="boundary"), "identities hold"),
        (TURN, proved_by(lambda grounds: [grounds["factor"]] * 4), "is not positive"),
        (TURN, lambda c: c["grounds"].update(at=["0"]), "is positive there"),
        (TURN, lambda c: c["grounds"].update(at=["-1/2"]), "not on the side"),
        (TURN, lambda c: c["grounds"].update(factor=[[["-1"]], [["1"]]]), "do not multiply"),
        (TURN, lambda c: c["scheme"].update(set=["a = 3"]), "do not multiply"),
        (TYPED, rewritten("lambda[i]", "L[i]"), "not zero"),
        (TYPED, lambda c: c["scheme"].update(statement="blend[2,0,0,0] == 1"), "not zero"),
        (TYPED, lambda c: c["scheme"].update(statement="blend[1,0,0,0] == 0"), "outside the net"),
        (TYPED, lambda c: c.update(statement="1 == 2"), "not zero"),
        (TYPED, lambda c: c.update(polygon=None), "needs a polygon"),
    ],
)
def test_forgeries_are_rejected(command, forge, complaint):
    _, certificate = certified(command)
    forge(certificate)
    assert outcome(certificate).startswith("rejected") and complaint in outcome(certificate)


def test_a_common_zero_of_the_hint_refutes_nothing():
    _, certificate = certified("verify g1 --scheme inverse.scheme --sides 4 --degree 3")
    certificate["grounds"] = {"kind": "turn", "side": 0, "factor": [[["0"], ["1"]]] * 2, "at": ["0"]}
    assert "is positive there" in outcome(certificate)
